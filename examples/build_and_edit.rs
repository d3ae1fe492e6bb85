//! Builds one mesh from arrays, changes another that it has loaded, and writes both.
//!
//! ```sh
//! cargo run --example build_and_edit -- corpus/roblox/torus-3.00.mesh target/edited
//! ```

use std::error::Error;
use std::path::{Path, PathBuf};
use zeromesh::convert::{Converter, Guard, Target};
use zeromesh::roblox::Version;
use zeromesh::scene::{Level, Material};
use zeromesh::{Scene, Warning};

/// A pyramid whose tip is red. Its normals are worked out.
fn pyramid() -> zeromesh::Result<Scene> {
    let base = [[-1.0, 0.0, -1.0], [-1.0, 0.0, 1.0], [1.0, 0.0, 1.0], [1.0, 0.0, -1.0]];
    let tip = [0.0, 1.5, 0.0];
    let sides = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]];
    let floor = [[0, 2, 1], [0, 3, 2]];
    let mut level = Level::new([&base[..], &[tip]].concat(), [&sides[..], &floor].concat());
    level.colors = vec![[1.0; 4]; 5];
    level.colors[4] = [1.0, 0.0, 0.0, 1.0];
    Scene::from_level(level)
}

/// Keeps only the finest level of any file, twists it about Y, and gilds it.
fn twisted(path: &Path) -> zeromesh::Result<Scene> {
    let mut parts = Scene::open(path)?.into_parts();
    for mesh in &mut parts.meshes {
        mesh.levels.truncate(1);
        let level = &mut mesh.levels[0];
        for [x, y, z] in &mut level.positions {
            let (sin, cos) = y.sin_cos();
            (*x, *z) = (*x * cos + *z * sin, *z * cos - *x * sin);
        }
        // These no longer fit the shape. Normals that are left empty are worked out again.
        level.normals.clear();
        level.tangents.clear();
    }

    let mut gold = Material::default();
    gold.name = "Gold".into();
    gold.color = [1.0, 0.77, 0.34, 1.0];
    gold.roughness = 0.3;
    parts.materials = vec![gold];
    parts.images.clear();
    for node in &mut parts.nodes {
        node.materials = vec![Some(0); node.materials.len().max(1)];
    }
    Scene::from_parts(parts)
}

fn report(output: &Path, warnings: &[Warning]) {
    println!("{}", output.display());
    for warning in warnings {
        println!("  {warning} [{}]", warning.code());
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args_os().skip(1).map(PathBuf::from));
    let [input, folder] = &arguments[..] else {
        return Err("give a mesh to change, and a folder for the results".into());
    };

    let output = folder.join("pyramid.mesh");
    let for_old_clients = Converter::new(Target::Mesh).with_mesh_version(Version::V2_00);
    report(&output, &for_old_clients.save(&pyramid()?, &output, &Guard::new([input]))?);

    let output = folder.join("twisted.glb");
    report(&output, &twisted(input)?.save(&output)?);
    Ok(())
}
