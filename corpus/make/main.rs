//! Writes the sample meshes: `cargo run --example make-corpus [FOLDER]`.

#[allow(dead_code, reason = "the tests and benchmarks use more of it")]
mod makers;

use std::path::PathBuf;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).unwrap_or("corpus".into()));
    for (name, bytes) in makers::corpus() {
        let path = folder.join(name);
        std::fs::create_dir_all(path.parent().unwrap_or(&folder))?;
        zeromesh::convert::write_file(&path, &bytes)?;
        println!("{} ({} bytes)", path.display(), bytes.len());
    }
    Ok(())
}
