//! Against real files and their reference values. `cargo test -- --ignored` runs these.

use crate::common::*;
use crate::roblox_write::assert_survives_every_version;
use serde_json::{Value, json};
use std::path::Path;
use zeromesh::roblox::{self, BonePose, Version};
use zeromesh::{freelancer, second_life, stf};

/// Runs `check` on each file that a list of reference values names.
fn each(list: &str, check: impl Fn(&[u8], &Value)) {
    let folder = Path::new("../shared/corpus");
    let text = std::fs::read_to_string(folder.join(list)).unwrap();
    assert!(!text.is_empty());
    for wanted in text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        eprintln!("{}", wanted["file"]);
        check(
            zeromesh::MeshFile::read(folder.join(wanted["file"].as_str().unwrap()))
                .unwrap()
                .bytes(),
            &wanted,
        );
    }
}

/// Everything in `found` must be in `wanted`, and all of `wanted` but `unchecked` in `found`.
#[track_caller]
fn assert_matches(found: &Value, wanted: &Value, unchecked: &[&str]) {
    match (found, wanted) {
        (Value::Object(found), Value::Object(wanted)) => {
            assert_eq!(
                found.keys().collect::<Vec<_>>(),
                wanted.keys().filter(|key| !unchecked.contains(&key.as_str())).collect::<Vec<_>>()
            );
            found.iter().for_each(|(key, value)| assert_matches(value, &wanted[key], unchecked));
        }
        (Value::Array(found), Value::Array(wanted)) if found.len() == wanted.len() => {
            found.iter().zip(wanted).for_each(|(a, b)| assert_matches(a, b, unchecked))
        }
        (Value::Number(a), Value::Number(b)) => {
            let (a, b) = (a.as_f64().unwrap(), b.as_f64().unwrap());
            assert!(
                (a - b).abs() <= if found.is_u64() { 0.0 } else { 1e-4 * b.abs().max(1.0) },
                "{a} is not {b}"
            );
        }
        _ => assert_eq!(found, wanted),
    }
}

fn area_and_volume(triangles: impl Iterator<Item = [[f32; 3]; 3]>) -> (f64, f64) {
    let triangles =
        triangles.map(|corners| corners.map(|corner| glam::Vec3::from(corner).as_dvec3()));
    triangles.fold((0.0, 0.0), |(area, volume), [a, b, c]| {
        (area + (b - a).cross(c - a).length() / 2.0, volume + a.dot(b.cross(c)) / 6.0)
    })
}

#[test]
#[ignore = "needs the real files in ../shared/corpus"]
fn facial_poses() {
    each("expected-facs.jsonl", |file, wanted| {
        let mesh = roblox::Mesh::parse(file).unwrap();
        let facs = mesh.facs().unwrap();
        let weights: Vec<_> = facs
            .control_short_names()
            .map(|name| wanted["weights"][&*name].as_f64().unwrap_or(0.0) as f32)
            .collect();
        let mut poses = vec![BonePose::default(); facs.bone_count()];
        facs.evaluate(&weights, &mut poses);
        let bones = facs.bone_names().zip(poses).map(|(name, pose)| {
            (name, json!({"position": pose.translation(), "rotation": pose.rotation()}))
        });
        assert_matches(&bones.collect(), &wanted["bones"], &[]);
    });
}

#[test]
#[ignore = "needs the real files in ../shared/corpus"]
fn roblox_files_survive_every_version() {
    each("expected.jsonl", |file, wanted| {
        if wanted["format"] == "roblox" {
            assert_survives_every_version(file);
        }
        // Version 6 holds all that 4 and 5 do, but for one unused header byte.
        if let Ok(mesh) = roblox::Mesh::parse(file)
            && (Version::V4_00..=Version::V5_00).contains(&mesh.version())
            && mesh.validate().unwrap().is_empty()
        {
            let there = mesh.write(Version::V6_00).unwrap().bytes;
            assert!(
                roblox::Mesh::parse(&there).unwrap().write(mesh.version()).unwrap().bytes
                    == patched(file, 36, &[0])
            );
        }
        assert_eq!(crate::exercise::everything(file), wanted["refused"] != true);
    });
}

#[test]
#[ignore = "needs the real files in ../shared/corpus"]
fn real_skins_have_the_shape_that_we_write_and_so_does_all_that_we_make_of_real_files() {
    use crate::exercise::shape::{assert_like_real, departure};
    each("expected.jsonl", |file, wanted| {
        if let Ok(mesh) = roblox::Mesh::parse(file)
            && mesh.skin().is_some()
        {
            assert_eq!(departure(&mesh), None);
            for level in 0..mesh.level_count() {
                let written = mesh.write_level(level, Version::V5_00).unwrap().bytes;
                assert_eq!(departure(&roblox::Mesh::parse(&written).unwrap()), None);
            }
        }
        for version in
            [Version::V2_00, Version::V5_00].into_iter().filter(|_| wanted["refused"] != true)
        {
            match zeromesh::export::roblox(&scene(file), version) {
                Ok(written) => assert_like_real(&written.bytes),
                Err(error) => assert!(
                    file.starts_with(b"STF") && error.to_string().contains("only lines and points")
                ),
            }
        }
    });
}

#[test]
#[ignore = "needs the real files in ../shared/corpus"]
#[cfg(feature = "draco-rs")]
fn all_draco_decoders_agree() {
    use roblox::DracoDecoder::{Auto, Core, Cpp};
    each("expected.jsonl", |file, wanted| {
        if wanted["version"] == "7.00" {
            let meshes = [Auto, Core, Cpp].map(|decoder| {
                roblox::Mesh::parse_with_decoder(file, &Default::default(), decoder).unwrap()
            });
            assert!(
                meshes
                    .iter()
                    .all(|mesh| mesh.vertices().as_bytes() == meshes[0].vertices().as_bytes()
                        && mesh.faces() == meshes[0].faces())
            );
        }
    });
}

#[test]
#[ignore = "needs the real files in ../shared/corpus"]
fn second_life_values() {
    let counts = |level: second_life::Level<'_>| {
        let vertices: usize = level.submeshes().iter().map(|submesh| submesh.vertex_count()).sum();
        json!({"submeshes": level.submeshes().len(), "vertices": vertices, "triangles": level.triangle_count()})
    };
    each("expected-second-life.jsonl", |file, wanted| {
        let (mesh, buffer) =
            (second_life::Mesh::parse(file).unwrap(), &mut second_life::BlockBuffer::new());
        let (bounds, level) =
            (mesh.bounds(buffer).unwrap().unwrap(), mesh.level(0, buffer).unwrap());
        let (area, _) = area_and_volume(level.submeshes().iter().flat_map(|submesh| {
            let positions: Vec<_> = submesh.positions().collect();
            submesh
                .triangles()
                .iter()
                .map(move |triangle| triangle.map(|index| positions[usize::from(index.get())]))
        }));
        let (hulls, bounding) = mesh
            .hulls(buffer)
            .unwrap()
            .map_or((0, 0), |hulls| (hulls.parts().len(), hulls.bounding().len()));
        let found = json!({
            "lods": (0..4).map(|level| (second_life::Block::ALL[level].as_str(), counts(mesh.level(level, buffer).unwrap()))).collect::<Value>(),
            "bbox_min": bounds.min(), "bbox_max": bounds.max(), "area": area, "hulls": hulls, "bounding_verts": bounding,
            "physics_mesh": mesh.physics_mesh(buffer).unwrap().map(counts),
            "joints": mesh.skin(buffer).unwrap().map_or(0, |skin| skin.joint_count()),
        });
        assert_matches(&found, wanted, &["file"]);
    });
}

fn stf_mesh(document: &stf::Document<'_>, mesh: &stf::Mesh<'_>) -> Value {
    let position = |corner| {
        mesh.vertices.get(mesh.splits.get(mesh.split_of(corner).unwrap()).unwrap()).unwrap()
    };
    let (area, volume) = area_and_volume(mesh.triangles().map(|corners| corners.map(position)));
    let skeleton = mesh
        .skin
        .iter()
        .flat_map(|skin| &document.armatures()[skin.armature].bones)
        .collect::<Vec<_>>();
    let mut influences = vec![0; mesh.vertices.len()];
    mesh.skin
        .iter()
        .flat_map(|skin| skin.influences())
        .for_each(|influence| influences[influence.vertex] += 1);
    let slots = mesh.material_slots.len().max(usize::from(!mesh.faces.is_empty()));
    json!({
        "id": mesh.id, "name": mesh.name, "vertices": mesh.vertices.len(), "splits": mesh.splits.len(), "corners": mesh.corner_count(),
        "triangles": mesh.triangles().len(), "faces": mesh.polygons().count(), "area": area, "signed_volume": volume,
        "bbox_min": mesh.bounds().map(|bounds| bounds.min()), "bbox_max": mesh.bounds().map(|bounds| bounds.max()),
        "bones": mesh.skin.iter().flat_map(|skin| &skin.bones).map(|&bone| &*skeleton[bone].name).collect::<Value>(),
        "blendshapes": mesh.blendshapes.iter().map(|shape| &*shape.name).collect::<Value>(),
        "blendshape_entries": mesh.blendshapes.iter().map(|shape| shape.position_offsets.len()).collect::<Value>(),
        "blendshape_sparse": mesh.blendshapes.iter().map(|shape| shape.vertices.is_some()).collect::<Value>(),
        "uv_sets": mesh.uv_sets.iter().map(|set| &*set.name).collect::<Value>(),
        "materials": mesh.material_slots.iter().map(|slot| slot.map(|material| &*document.materials()[material].name)).collect::<Value>(),
        "vertex_groups": mesh.vertex_groups.iter().map(|group| &*group.name).collect::<Value>(),
        "triangles_per_material": (0..slots).map(|slot| mesh.triangle_slots().filter(|&s| s == slot).count()).collect::<Value>(),
        "has_colors": !mesh.colors.is_empty(), "lines": mesh.lines.len() / 2, "sharp_edges": mesh.sharp_edges.len() / 2, "flat_faces": mesh.sharp_faces.len(),
        "influences": influences.iter().sum::<usize>(), "max_influences": influences.iter().max().unwrap_or(&0), "indices_width": mesh.splits.width(),
        "skeleton": skeleton.iter().map(|b| json!({"name": b.name, "parent": b.parent, "translation": b.translation, "rotation": b.rotation, "length": b.length})).collect::<Value>(),
    })
}

#[test]
#[ignore = "needs the real files in ../shared/corpus"]
fn stf_values() {
    each("expected-stf.jsonl", |file, wanted| {
        let document = stf::Document::parse(file).unwrap();
        let meshes: Value =
            document.meshes().iter().map(|mesh| stf_mesh(&document, mesh)).collect();
        let found = json!({"generator_version": document.info().generator_version, "definition_version": document.info().version, "meshes": meshes});
        assert_matches(&found, wanted, &["file", "differs_from_blender"]);
    });
}

#[test]
#[ignore = "needs the real files in ../shared/corpus"]
fn freelancer_values() {
    each("expected-freelancer.jsonl", |file, wanted| {
        if wanted["deformable"] == false {
            return assert_fails(file, zeromesh::ErrorKind::Unrecognised, "rigid");
        }
        let mesh = freelancer::Mesh::parse(file).unwrap();
        let (level, bounds) = (&mesh.levels()[0], mesh.bounds().unwrap());
        let (area, volume) = area_and_volume(
            level
                .groups
                .iter()
                .flat_map(|group| group.triangles())
                .map(|triangle| triangle.map(|v| level.position(v.into()).unwrap())),
        );
        let origins = |frames: Vec<[f32; 16]>| {
            [12, 13, 14].map(|i| frames.iter().map(|frame| frame[i]).sum::<f32>())
        };
        let found = json!({
            "deformable": true, "bones": mesh.bones().len(), "parts": mesh.bones().iter().filter(|bone| !bone.detached).count(),
            "parents": mesh.bones().iter().map(|bone| bone.parent.map_or(-1, |parent| parent as i64)).collect::<Value>(),
            "bind_origin_sum": origins(mesh.bones().iter().map(|bone| bone.bind_matrix()).collect()), "chain_origin_sum": origins(mesh.chain_pose()),
            "fractions": mesh.fractions().iter().map(|fraction| fraction.get()).collect::<Value>(),
            "lods": mesh.levels().iter().map(|l| json!({"points": l.points.len(), "vertices": l.vertex_count(), "groups": l.groups.len(), "triangles": l.triangle_count()})).collect::<Value>(),
            "lod0": {"bbox_min": bounds.min(), "bbox_max": bounds.max(), "area": area, "signed_volume": volume},
        });
        assert_matches(&found, wanted, &["file"]);
    });
}

#[test]
#[ignore = "needs the real files in ../shared/corpus"]
fn every_roblox_mesh_comes_back_from_glb() {
    each("expected.jsonl", |file, wanted| {
        if roblox::Mesh::parse(file).is_ok_and(|mesh| mesh.validate().is_ok()) {
            crate::round_trip::check(&wanted["file"].to_string(), file);
        }
    });
}
