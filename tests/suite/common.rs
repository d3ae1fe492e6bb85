pub use crate::packing::*;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use zeromesh::{Asset, Error, ErrorKind, Scene};

pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(Path::new("corpus").join(name)).unwrap()
}

pub fn samples() -> Vec<(String, Vec<u8>)> {
    let entries = zeromesh::dump::Dump::new(["corpus"]).into_iter().filter(|entry| {
        entry.asset().is_ok() && !entry.path().contains('!') && !entry.path().contains("assets")
    });
    let samples: Vec<_> =
        entries.map(|entry| (entry.path().to_owned(), entry.bytes().unwrap().to_vec())).collect();
    assert_eq!(samples.len(), 20);
    samples
}

pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

pub fn scene(bytes: &[u8]) -> Scene {
    Scene::from_asset(&Asset::parse(bytes).unwrap()).unwrap()
}

/// The first error of unwrapping, parsing and validating.
#[track_caller]
pub fn failure(bytes: &[u8]) -> Error {
    zeromesh::unwrap(bytes, &Default::default())
        .and_then(|bytes| Asset::parse(&bytes)?.report())
        .unwrap_err()
}

#[track_caller]
pub fn assert_fails(bytes: &[u8], kind: ErrorKind, words: &str) {
    let error = failure(bytes);
    assert!(error.kind() == kind && error.to_string().contains(words), "{}: {error}", error.kind());
}

#[track_caller]
pub fn assert_mentions(items: &[impl ToString], words: &str) {
    let texts: Vec<_> = items.iter().map(ToString::to_string).collect();
    assert!(texts.iter().any(|text| text.contains(words)), "{texts:?}");
}

#[track_caller]
pub fn assert_near(found: &[f32], wanted: &[f32], tolerance: f32) {
    assert!(
        found.len() == wanted.len()
            && found.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= tolerance),
        "{found:?} is not {wanted:?}"
    );
}

pub fn patched(bytes: &[u8], offset: usize, patch: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[offset..][..patch.len()].copy_from_slice(patch);
    bytes
}

pub fn utf16(text: &str, big_endian: bool) -> Vec<u8> {
    text.encode_utf16()
        .flat_map(|unit| if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() })
        .collect()
}

/// A PNG of one red pixel that another program has written, with one entry of text.
pub fn painted_png(keyword: &str, text: &str) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    encoder.set_color(png::ColorType::Rgb);
    encoder.add_text_chunk(keyword.into(), text.into()).unwrap();
    encoder.write_header().unwrap().write_image_data(&[200, 30, 30]).unwrap();
    file
}

/// An OBJ whose one triangle has the material `m` from this library.
pub fn textured_triangle(library: &str) -> Vec<u8> {
    let corners = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\n";
    format!("mtllib {library}\n{corners}usemtl m\nf 1/1 2/2 3/3\n").into()
}

/// A Roblox model with one mesh part for each address.
pub fn model_of_meshes(addresses: impl IntoIterator<Item = String>) -> Vec<u8> {
    let mut xml = String::from("<roblox version=\"4\">");
    for address in addresses {
        xml += "<Item class=\"MeshPart\"><Properties><Content name=\"MeshId\">";
        xml += &format!("<url>{address}</url></Content></Properties></Item>");
    }
    (xml + "</roblox>").into()
}

/// A temporary folder in which the tool runs.
pub struct Sandbox(tempfile::TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> Vec<serde_json::Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Each line as `path status`.
    pub fn statuses(&self) -> Vec<String> {
        self.json()
            .iter()
            .map(|line| {
                format!(
                    "{} {}",
                    line["path"].as_str().unwrap().replace('\\', "/"),
                    line["status"].as_str().unwrap()
                )
            })
            .collect()
    }

    #[track_caller]
    pub fn exits(self, code: i32, words: &str) -> Self {
        assert!(
            self.code == Some(code) && self.err.contains(words),
            "{:?}: {}",
            self.code,
            self.err
        );
        self
    }
}

impl Sandbox {
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, bytes)| sandbox.put(name, bytes));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, bytes: &[u8]) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn get(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The files below a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = zeromesh::dump::Dump::new([self.path(folder)]).into_iter();
        entries.map(|entry| entry.relative_path().replace('\\', "/")).collect()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_zeromesh"));
        command.args(arguments.split(' ')).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        finish(&mut self.command(arguments))
    }

    /// Runs the tool after a line of shell, such as a `ulimit`.
    #[cfg(unix)]
    pub fn run_after(&self, setup: &str, arguments: &str) -> Run {
        finish(
            Command::new("sh")
                .arg("-c")
                .arg(format!("{setup} exec \"$0\" {arguments}"))
                .arg(env!("CARGO_BIN_EXE_zeromesh"))
                .current_dir(self.0.path()),
        )
    }
}

pub fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    Run {
        code: output.status.code(),
        out: String::from_utf8_lossy(&output.stdout).into(),
        err: String::from_utf8_lossy(&output.stderr).into(),
    }
}

#[cfg(target_os = "linux")]
pub fn terminate(child: &std::process::Child) {
    Command::new("sh").args(["-c", &format!("kill {}", child.id())]).status().unwrap();
}
