//! Where a Second Life mesh stands, how large it is, and what it collides as.

use crate::common::*;
use crate::exports::{glb_of, number};
use crate::makers::integers;
use crate::makers::second_life::*;
use base64::Engine;
use glam::{Mat4, Vec3};
use serde_json::json;
use zeromesh::scene::{Options, Scene};
use zeromesh::{Asset, ErrorKind};

/// One triangle with its corners at the origin, X and Y.
fn triangle(weights: &[u8]) -> Llsd {
    let domain = map(&[("Min", reals(&[0.0; 3])), ("Max", reals(&[1.0; 3]))]);
    array(&[map(&[
        ("Position", binary(&integers([0, 0, 0, 65535, 0, 0, 0, 65535, 0], 2))),
        ("PositionDomain", domain),
        ("Normal", binary(&integers([32767, 32767, 65535].repeat(3), 2))),
        ("TriangleList", binary(&integers([0, 1, 2], 2))),
        ("Weights", binary(weights)),
    ])])
}

fn plain() -> Vec<u8> {
    asset(&[], &[("high_lod", triangle(&[]))])
}

fn rigged(names: &[&str], extra: &[(&str, Llsd)]) -> Scene {
    let identities = vec![reals(&Mat4::IDENTITY.to_cols_array()); names.len()];
    let names = array(&Vec::from_iter(names.iter().map(string)));
    let skin =
        map(&[&[("joint_names", names), ("inverse_bind_matrix", array(&identities))], extra]
            .concat());
    let weights = [0, 1, 2].map(|joint| [joint, 0xFF, 0xFF, 0xFF]).concat();
    scene(&asset(&[], &[("skin", skin), ("high_lod", triangle(&weights))]))
}

/// Each vertex as glTF's skinning places it.
fn skinned(scene: &Scene) -> Vec<f32> {
    let (skin, world, level) =
        (&scene.skins()[0], scene.world_matrices(), &scene.meshes()[0].levels[0]);
    let placed = level.positions.iter().zip(&level.joints).map(|(&position, joints)| {
        let joint = usize::from(joints[0]);
        let [world, bind] = [world[skin.joints[joint]], skin.inverse_bind_matrices[joint]]
            .map(|m| Mat4::from_cols_array(&m));
        (world * bind).transform_point3(position.into())
    });
    placed.flat_map(|position| position.to_array()).collect()
}

fn ancestors(scene: &Scene, joint: usize) -> Vec<&str> {
    let nodes = std::iter::successors(Some(scene.skins()[0].joints[joint]), |&node| {
        scene.nodes()[node].parent
    });
    nodes.map(|node| scene.nodes()[node].name.as_str()).collect()
}

#[test]
fn a_rig_gets_the_viewers_hierarchy_and_stands_where_its_skinning_puts_it() {
    let scene = rigged(&["abdomen", "BUTT", "Tentacle"], &[]);
    assert_eq!(ancestors(&scene, 0), ["mTorso", "mSpine2", "mSpine1", "mPelvis", "Armature"]);
    assert_eq!(ancestors(&scene, 2), ["Tentacle", "mPelvis", "Armature"]);
    // The pelvis is 1.067 up and the torso 0.084 more. The volume is at (-0.06, 0, -0.1), a tenth the size.
    assert_near(&skinned(&scene), &[0.0, 1.151, 0.0, 0.04, 0.967, 0.0, 0.0, 1.067, -1.0], 1e-5);

    let arm = rigged(&["mWristLeft", "mShoulderLeft", "mShoulderLeft"], &[]);
    assert_eq!(arm.skins()[0].parents, [Some(1), None, Some(1)]);
}

#[test]
fn joint_overrides_and_the_pelvis_offset_move_a_rig() {
    let places = [Vec3::new(0.5, 0.0, 0.084), Vec3::Z * 2.0, Vec3::X * 9.0];
    let overrides =
        array(&places.map(|place| reals(&Mat4::from_translation(place).to_cols_array())));
    let names = ["mTorso", "mPelvis", "unknown"];
    let moved =
        rigged(&names, &[("alt_inverse_bind_matrix", overrides), ("pelvis_offset", real(0.25))]);
    assert_near(&skinned(&moved), &[0.5, 2.334, 0.0, 1.0, 2.25, 0.0, 0.0, 2.25, -1.0], 1e-5);
    assert_eq!(
        skinned(&rigged(&names, &[("pelvis_offset", real(0.25))])),
        skinned(&rigged(&names, &[]))
    );
    assert_mentions(rigged(&["mPelvis"], &[]).warnings(), "uses joint 2, but the skin has 1 joint");
}

#[test]
fn a_static_mesh_takes_the_size_and_name_of_its_first_part() {
    let part = |name: &str, id: &str, kind: u8| {
        format!(
            "<SceneObjectPart xmlns:xmlns:a=\"b\"><Name>{name}</Name><Scale><X>4</X><Y>0.5</Y><Z>0.25</Z></Scale>\
            <TaskInventory><Name>no</Name></TaskInventory>\
            <Shape><SculptTexture><UUID>{id}</UUID></SculptTexture><SculptType>{kind}</SculptType></Shape></SceneObjectPart>"
        )
    };
    let objects = format!(
        "<Group>{}<Other>{}{}</Other></Group>",
        part("Sculpt", "a", 1),
        part("Plank &amp; nail", "A", 133),
        part("Late", "a", 5)
    );
    let inventory =
        format!("<?xml version=\"1.0\" encoding=\"utf-16\"?><Group>{}& <\0", part("Held", "b", 5));
    let mesh = plain();
    let archive = gzip(&tar(&[
        ("assets/a_mesh.llmesh", &mesh),
        ("assets/b_mesh.llmesh", &mesh),
        ("assets/c_mesh.llmesh", &mesh),
        ("objects/x.xml", objects.as_bytes()),
        ("assets/d_object.xml", inventory.as_bytes()),
    ]));
    let sandbox = Sandbox::with(&[("r.oar", &archive)]);
    let run = sandbox.run("convert r.oar -o out").exits(0, "c_mesh.llmesh: size: unknown");
    assert_eq!(run.err.matches("warning").count(), 1);
    sandbox.run("convert r.oar!assets/b_mesh.llmesh -o b.glb").exits(0, "");
    for (output, name) in [("out/assets/a_mesh.glb", "Plank & nail"), ("b.glb", "Held")] {
        assert_eq!(
            glb_of(&sandbox.get(output)).0["nodes"],
            json!([{"name": name, "mesh": 0, "scale": [4.0, 0.25, 0.5]}])
        );
    }
    // The first part's type has the bit that mirrors it.
    let [mirrored, plain] = ["out/assets/a_mesh.glb", "b.glb"].map(|name| {
        let scene =
            zeromesh::import::open(sandbox.path(name), &Default::default(), &Default::default());
        scene.unwrap().meshes()[0].levels[0].clone()
    });
    assert_eq!(
        mirrored.positions,
        Vec::from_iter(plain.positions.iter().map(|&[x, y, z]| [-x, y, z]))
    );
    let [a, b, c] = plain.primitives[0].triangles()[0];
    assert_eq!(mirrored.primitives[0].triangles()[0], [a, c, b]);
}

#[test]
fn slm_instances_are_placed() {
    let instance = |label: &str, mesh: i32, y: f32| {
        let matrix =
            Mat4::from_translation(Vec3::Y * y) * Mat4::from_scale(Vec3::new(1.0, 2.0, 3.0));
        map(&[
            ("label", string(label)),
            ("mesh_id", integer(mesh)),
            ("transform", reals(&matrix.to_cols_array())),
        ])
    };
    let instances =
        array(&[instance("A", 0, 0.0), instance("B", 0, 5.0), instance("lost", 7, 0.0)]);
    let scene = scene(&map(&[("instance", instances), ("mesh", array(&[string(plain())]))]));
    let [a, b] = scene.nodes() else { panic!() };
    assert_eq!(
        (&*a.name, &*b.name, b.transform.translation, b.transform.scale),
        ("A", "B", [0.0, 0.0, -5.0], [1.0, 3.0, 2.0])
    );
    assert_mentions(scene.warnings(), "dropped 1 that names none");
}

#[test]
fn the_asset_service_answers_in_xml() {
    let data = base64::engine::general_purpose::STANDARD.encode(plain());
    let (start, end) = data.split_at(41);
    let answer = |kind: u8| {
        format!(
            "<?xml version=\"1.0\"?>\r\n<AssetBase a=\"b\"><Data>{start}\r\n {end}</Data><Type>{kind}</Type></AssetBase>"
        )
    };
    for file in [answer(49).into_bytes(), utf16(&format!("\u{feff}{}", answer(49)), false)] {
        assert!(zeromesh::unwrap(&file, &Default::default()).unwrap() == plain());
    }
    assert_fails(answer(0).as_bytes(), ErrorKind::Unrecognised, "asset of type 0");
    assert_fails(&answer(49).as_bytes()[..99], ErrorKind::Truncated, "asset service XML");
}

#[test]
fn cache_files_as_the_first_request_leaves_them() {
    let report = |file: &[u8]| Asset::parse(file).unwrap().report().unwrap();
    let mut old = mushroom(400);
    old[4096..].fill(0);
    assert_eq!(report(&old).meshes[0].triangles[0], report(&mushroom(400)).meshes[0].triangles[2]);
    assert_mentions(&report(&old).warnings, "never fetched");

    let havok = map(&[("offset", integer(9999)), ("size", integer(20))]);
    let small = asset(&[("physics_havok", havok)], &[("high_lod", triangle(&[]))]);
    for file in [[integers([1, 0, 0], 4), small.clone()].concat(), small] {
        assert_eq!((report(&file).meshes[0].triangles[0], report(&file).warnings), (1, vec![]));
    }
}

#[test]
fn the_collision_shape_is_the_hulls_or_the_physics_mesh_or_the_bounding_hull() {
    let cube = integers((0..24).map(|i| ((i / 3) >> (i % 3) & 1) * 65535), 2);
    let bounding = ("physics_convex", map(&[("BoundingVerts", binary(&cube))]));
    let hulls = (
        "physics_convex",
        map(&[("HullList", binary(&[8; 9])), ("Positions", binary(&cube.repeat(9)))]),
    );
    let file =
        |blocks: &[(&str, Llsd)]| asset(&[], &[&[("high_lod", triangle(&[]))], blocks].concat());
    let triangles = |blocks: &[(&str, Llsd)]| {
        let scene = Scene::from_asset_with(
            &Asset::parse(&file(blocks))?,
            &Options::default().with_collision(true),
        )?;
        Ok::<_, zeromesh::Error>(Vec::from_iter(
            scene.meshes()[0].levels[0].primitives.iter().map(|part| part.triangles().len()),
        ))
    };
    let physics = ("physics_mesh", triangle(&[]));
    assert_eq!(triangles(&[hulls.clone(), physics.clone()]).unwrap(), [12; 9]);
    assert_eq!(triangles(&[bounding.clone(), physics]).unwrap(), [1]);
    assert_eq!(triangles(&[bounding]).unwrap(), [12]);
    assert_mentions(&[triangles(&[]).unwrap_err()], "no physics shape");

    let sandbox = Sandbox::with(&[("m", &file(&[hulls]))]);
    sandbox.run("convert m --collision").exits(0, "");
    let (document, _) = glb_of(&sandbox.get("m.glb"));
    let last = &document["meshes"][0]["primitives"][8];
    assert_eq!(document["accessors"][number(&last["attributes"]["POSITION"])]["count"], 36);
    assert_eq!(document["materials"][number(&last["material"])]["name"], "Collision hull 8");
}
