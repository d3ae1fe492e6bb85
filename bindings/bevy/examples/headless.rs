//! Loads one file through the asset server, without a window:
//! `cargo run --example headless -- FOLDER FILE`.

use bevy_app::{App, TaskPoolPlugin};
use bevy_asset::{AssetPlugin, AssetServer, Assets, Handle, LoadState};
use bevy_mesh::{Mesh, MeshPlugin};
use zeromesh_bevy::ZeromeshPlugin;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let (folder, file) =
        arguments.next().zip(arguments.next()).ok_or("give a folder and a file in it")?;
    let assets = AssetPlugin {
        file_path: std::path::absolute(folder)?.display().to_string(),
        ..Default::default()
    };
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), assets, MeshPlugin, ZeromeshPlugin::default()));

    let server = app.world().resource::<AssetServer>().clone();
    let handle: Handle<Mesh> = server.load(file);
    loop {
        app.update();
        if let LoadState::Failed(error) = server.load_state(&handle) {
            return Err(error.to_string().into());
        }
        if let Some(mesh) = app.world().resource::<Assets<Mesh>>().get(&handle) {
            println!("{} vertices", mesh.count_vertices());
            return Ok(());
        }
    }
}
