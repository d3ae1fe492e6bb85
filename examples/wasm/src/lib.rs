//! An example for the web: JavaScript puts a file into the module's memory, and gets the arrays of
//! its first mesh back as views of that memory. `read.mjs` is the other side.

use std::cell::RefCell;
use zeromesh::{Asset, Limits, Scene};

#[derive(Default)]
struct State {
    file: Vec<u8>,
    positions: Vec<[f32; 3]>,
    indices: Vec<u32>,
    error: String,
    /// The address and the length of each of the last three.
    views: [usize; 6],
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

impl State {
    fn read(&mut self) -> zeromesh::Result<()> {
        let bytes = zeromesh::unwrap(&self.file, &Limits::default())?;
        let scene = Scene::from_asset(&Asset::parse(&bytes)?)?;
        if let Some(level) = scene.meshes().first().map(|mesh| &mesh.levels[0]) {
            self.positions.extend(&level.positions);
            self.indices
                .extend(level.primitives.iter().flat_map(|part| part.triangles()).flatten());
        }
        Ok(())
    }
}

/// Makes room for a file, and returns where to put it.
#[unsafe(no_mangle)]
pub extern "C" fn prepare(size: usize) -> *mut u8 {
    STATE.with_borrow_mut(|state| {
        *state = State { file: vec![0; size], ..State::default() };
        state.file.as_mut_ptr()
    })
}

/// Reads that file. Returns where to find its positions, its indices and any error.
#[unsafe(no_mangle)]
pub extern "C" fn read_mesh() -> *const usize {
    STATE.with_borrow_mut(|state| {
        state.error = state.read().err().map(|error| error.to_string()).unwrap_or_default();
        let State { positions, indices, error, views, .. } = state;
        *views = [
            positions.as_ptr().expose_provenance(),
            3 * positions.len(),
            indices.as_ptr().expose_provenance(),
            indices.len(),
            error.as_ptr().expose_provenance(),
            error.len(),
        ];
        views.as_ptr()
    })
}
