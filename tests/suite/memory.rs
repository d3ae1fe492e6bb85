//! The library holds no memory that its caller cannot see.

use crate::common::*;
use crate::counting::measure;
use crate::makers::place::{Instance, Packing, Value, binary};
use zeromesh::{Asset, Limits, Scene, Scratch};

#[test]
fn dropping_gives_all_memory_back() {
    for (name, bytes) in samples() {
        // Tables that are made once for the process.
        std::thread::scope(|scope| drop(scope.spawn(|| scene(&bytes)).join()));
        assert_eq!(measure(|| drop(scene(&bytes))).held, 0, "{name}");
    }
}

#[test]
fn a_scratch_saves_the_next_mesh_its_arrays_and_frees_them_when_dropped() {
    let bytes = sample("roblox/pawn-1.00.mesh");
    let load = |scratch: &Scratch| {
        let asset = Asset::parse_in(&bytes, &Limits::default(), scratch).unwrap();
        Scene::from_asset_in(&asset, &Default::default(), scratch).unwrap().recycle(scratch);
        asset.recycle(scratch);
    };
    let scratch = Scratch::default();
    let [first, second] = [(); 2].map(|()| measure(|| load(&scratch)));
    assert!(second.peak * 5 < first.peak, "{first:?}, then {second:?}");
    assert_eq!(measure(|| load(&Scratch::default())).held, 0);
}

#[test]
fn the_json_of_a_place_is_written_without_being_held() {
    let union = |number: u16| {
        let hulls =
            patched(&crate::makers::unions::csgphs(7), 11, &f32::from(number).to_le_bytes());
        Instance::new("UnionOperation", "Union", None).with("PhysicsData", Value::Inline(hulls))
    };
    let sandbox =
        Sandbox::with(&[("m", &binary(&Vec::from_iter((0..2000).map(union)), Packing::Stored))]);
    let entry = zeromesh::dump::Dump::new([sandbox.path("m")]).into_single().unwrap();
    let model = entry.model().unwrap();
    assert!(measure(|| assert!(model.write_json(std::io::sink()).unwrap())).peak < 20_000);
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&model.to_json()).unwrap()["members"][1999]["status"],
        "ok"
    );
}
