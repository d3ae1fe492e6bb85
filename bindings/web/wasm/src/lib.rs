//! The WebAssembly inside the npm package. `src/engine.ts` is the other side.
//!
//! JavaScript fills slots with bytes, of which the first is a request in JSON, and calls `run`. The
//! answer is JSON too. Arrays stand in it as an address and a length, and last until `release`.

#[cfg(feature = "converter")]
mod converter;
mod describe;

use describe::{Memory, Problem};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use zeromesh::scene::{Lod, Options};
use zeromesh::{Asset, Format, Limits, Scene, Scratch, Warning, WarningPolicy};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[cfg_attr(not(feature = "converter"), expect(dead_code, reason = "all builds take one request"))]
struct Request {
    verb: String,
    name: Option<String>,
    lod: Option<String>,
    pose: Option<BTreeMap<String, f32>>,
    collision: Option<bool>,
    scale: Option<f32>,
    turn: Option<f32>,
    center: Option<bool>,
    max_decoded_bytes: Option<usize>,
    max_depth: Option<usize>,
    max_wrappers: Option<usize>,
    deny: Vec<String>,
    allow: Vec<String>,
    to: Option<String>,
    mesh_version: Option<String>,
    vertex_size: Option<u32>,
    /// The details that a report is to have.
    with: Vec<String>,
    /// In the place of the input, one of the archive that is open.
    entry: Option<usize>,
    /// The paths of the files in the slots after the texture.
    files: Vec<String>,
}

impl Request {
    /// Refuses options that are wrong whatever the file, and returns the rules for warnings.
    fn check_usage(&self) -> zeromesh::Result<WarningPolicy> {
        self.lod.as_deref().map(str::parse::<Lod>).transpose()?;
        #[cfg(feature = "converter")]
        self.details()?;
        WarningPolicy::from_names(&self.deny, &self.allow)
    }
}

struct Call<'c> {
    request: Request,
    policy: WarningPolicy,
    input: &'c [u8],
    #[allow(dead_code, reason = "a call with one goes to a build that reads images")]
    texture: &'c [u8],
    files: HashMap<String, &'c [u8]>,
    /// The files that were asked for and not given.
    wanted: Vec<Wanted>,
}

#[derive(Serialize)]
struct Wanted {
    address: String,
    id: Option<String>,
    path: String,
}

#[derive(Default)]
struct State {
    slots: Vec<Vec<u8>>,
    answer: Vec<u8>,
    /// Its address and its length.
    answer_span: [usize; 2],
    memory: Memory,
    scene: Option<Scene>,
    scratch: Scratch,
    #[cfg(feature = "converter")]
    archive: converter::Archive,
}

thread_local!(static STATE: RefCell<State> = RefCell::default());

impl Call<'_> {
    fn limits(&self) -> Limits {
        let Request { max_decoded_bytes, max_depth, max_wrappers, .. } = self.request;
        let default = Limits::default();
        default
            .with_max_decoded_bytes(max_decoded_bytes.unwrap_or(default.max_decoded_bytes()))
            .with_max_depth(max_depth.unwrap_or(default.max_depth()))
            .with_max_wrappers(max_wrappers.unwrap_or(default.max_wrappers()))
    }

    fn options(&self) -> zeromesh::Result<Options> {
        let Request { lod, pose, collision, scale, turn, center, name, .. } = &self.request;
        let mut options = Options::default();
        if let Some(lod) = lod {
            options = options.with_lod(lod.parse()?);
        }
        for (control, weight) in pose.iter().flatten() {
            options = options.with_pose(control, *weight);
        }
        if let Some(name) = name {
            options = options.with_name(name);
        }
        let options = options
            .with_collision(collision.unwrap_or(false))
            .with_scale(scale.unwrap_or(1.0))
            .with_turn(turn.unwrap_or(0.0))
            .with_center(center.unwrap_or(false));
        #[cfg(any(feature = "others", feature = "models"))]
        if !self.texture.is_empty() {
            return options.with_texture(self.texture);
        }
        Ok(options)
    }

    fn find(&mut self, request: &zeromesh::import::Request) -> std::io::Result<Option<Vec<u8>>> {
        let found = self.files.get(request.path());
        if found.is_none() {
            self.wanted.push(Wanted {
                address: request.address().into(),
                id: request.id().map(|id| id.to_string()),
                path: request.path().into(),
            });
        }
        Ok(found.map(|file| file.to_vec()))
    }

    fn scene(&mut self, scratch: &Scratch) -> zeromesh::Result<Scene> {
        let limits = self.limits();
        let options = self.options()?;
        let bytes = zeromesh::unwrap(self.input, &limits)?;
        if Format::detect(&bytes).is_none() {
            return zeromesh::import::with_files(
                &bytes,
                |request| self.find(request),
                &options,
                &limits,
            );
        }
        let asset = Asset::parse_in(&bytes, &limits, scratch)?;
        let scene = Scene::from_asset_in(&asset, &options, scratch);
        asset.recycle(scratch);
        scene
    }
}

/// Applies the caller's rules. A part that this build cannot read fails the call whatever they say,
/// so that the converter gets its turn.
fn judged(warnings: &[Warning], policy: &WarningPolicy) -> zeromesh::Result<Vec<Warning>> {
    let lack = warnings.iter().find(|warning| describe::lacks_feature(warning.remedy()));
    let policy = lack.map_or(*policy, |warning| policy.deny(warning.code()));
    policy.apply(warnings.to_vec())
}

impl State {
    fn put_misuse(&mut self, error: &dyn std::fmt::Display) {
        self.answer.extend(b"{\"misuse\":");
        self.put(&error.to_string());
        self.answer.push(b'}');
    }

    fn put(&mut self, value: &impl Serialize) {
        serde_json::to_writer(&mut self.answer, value).expect("writing to memory cannot fail");
    }

    fn put_scene(&mut self, scene: Scene, policy: &WarningPolicy) -> zeromesh::Result<()> {
        let warnings = judged(scene.warnings(), policy)?;
        let described = describe::scene(&scene, &warnings, &mut self.memory);
        serde_json::to_writer(&mut self.answer, &described).expect("writing to memory cannot fail");
        self.scene = Some(scene);
        Ok(())
    }

    /// Appends the value of a call.
    fn serve(&mut self, call: &mut Call<'_>) -> zeromesh::Result<()> {
        #[cfg(feature = "converter")]
        if call.request.entry.is_some() || !matches!(&*call.request.verb, "read" | "report") {
            return self.serve_as_converter(call);
        }
        if call.request.verb == "read" {
            let scene = call.scene(&self.scratch)?;
            return self.put_scene(scene, &call.policy);
        }
        let bytes = zeromesh::unwrap(call.input, &call.limits())?;
        let mut report = match Asset::parse_with(&bytes, &call.limits()) {
            #[cfg(feature = "models")]
            Err(error) if error.skip().is_some() => call.scene(&self.scratch)?.report()?,
            asset => asset?.report()?,
        };
        report.warnings = judged(&report.warnings, &call.policy)?;
        self.put(&describe::report(&report));
        Ok(())
    }

    fn run(&mut self) {
        let slots = std::mem::take(&mut self.slots);
        let slot = |number: usize| slots.get(number).map_or(&[][..], Vec::as_slice);
        let request: Request = match serde_json::from_slice(slot(0)) {
            Ok(request) => request,
            Err(error) => return self.put_misuse(&error),
        };
        let policy = match request.check_usage() {
            Ok(policy) => policy,
            Err(error) => return self.put_misuse(&error),
        };
        let files = request.files.iter().cloned().zip((3..).map(slot)).collect();
        let mut call =
            Call { request, policy, input: slot(1), texture: slot(2), files, wanted: Vec::new() };
        self.answer.extend(b"{\"value\":");
        if let Err(error) = self.serve(&mut call) {
            self.answer.extend(b"null,\"error\":");
            let unwrapped = zeromesh::unwrap(call.input, &call.limits()).unwrap_or_default();
            self.put(&Problem::new(&error, &unwrapped));
        }
        self.answer.extend(b",\"wanted\":");
        self.put(&call.wanted);
        self.answer.push(b'}');
    }
}

/// Adds a slot of this size, and returns its address.
#[unsafe(no_mangle)]
pub extern "C" fn slot(size: usize) -> *mut u8 {
    STATE.with_borrow_mut(|state| state.slots.push_mut(vec![0; size]).as_mut_ptr())
}

/// Uses up the slots. Returns where to find the answer's address and length.
#[unsafe(no_mangle)]
pub extern "C" fn run() -> *const usize {
    STATE.with_borrow_mut(|state| {
        state.run();
        state.answer_span = [state.answer.as_ptr().expose_provenance(), state.answer.len()];
        state.answer_span.as_ptr()
    })
}

/// Frees the answer and its arrays.
#[unsafe(no_mangle)]
pub extern "C" fn release() {
    STATE.with_borrow_mut(|state| {
        state.answer = Vec::new();
        state.memory = Memory::default();
        if let Some(scene) = state.scene.take() {
            scene.recycle(&state.scratch);
        }
    });
}
