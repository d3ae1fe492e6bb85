use crate::common::*;
use crate::makers::stf::{Stf, worm};
use crate::makers::{floats, integers};
use serde_json::json;
use zeromesh::ErrorKind::*;
use zeromesh::scene::Topology;
use zeromesh::stf::{ColorDomain, Document};

const SQUARE: [f32; 12] = [0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 2.0, -0.5, 0.0, 0.0, -0.5, 0.0];

/// One face of two triangles, whose corners name the splits backwards.
fn square(float_width: usize, width: usize) -> Stf {
    let half = |x: &f32| {
        if *x == 2.0 {
            0x4000
        } else if *x == -0.5 {
            0xB800
        } else {
            0
        }
    };
    let vertices = match float_width {
        2 => integers(SQUARE.iter().map(half), 2),
        4 => floats(&SQUARE),
        _ => SQUARE.iter().flat_map(|&x| f64::from(x).to_le_bytes()).collect(),
    };
    let mut stf = Stf::default();
    *stf.resource("m") = json!({
        "type": "stf.mesh", "name": "Grün", "float_width": float_width, "indices_width": width,
        "vertices": stf.buffer(vertices),
        "splits": stf.buffer(integers(0..4, width)),
        "face_corners": stf.buffer(integers([3, 2, 1, 0], width)),
        "tris": stf.buffer(integers([1, 2, 3, 1, 3, 0], width)),
        "faces": stf.buffer(integers([2], width)),
        "material_indices": stf.buffer(integers([1], width)), "material_slots": [null, null],
    });
    stf
}

fn with(mut stf: Stf, id: &str, key: &str, value: serde_json::Value) -> Stf {
    stf.resource(id)[key] = value;
    stf
}

#[test]
fn every_legal_width() {
    for (float_width, width) in [2, 4, 8].into_iter().flat_map(|f| [1, 2, 4, 8].map(|i| (f, i))) {
        let file = square(float_width, width).to_bytes();
        let document = Document::parse(&file).unwrap();
        let mesh = &document.meshes()[0];
        assert_eq!(
            (document.validate().unwrap(), mesh.bounds().unwrap().min()),
            (vec![], [0.0, -0.5, 0.0])
        );
        assert_eq!(mesh.vertices.iter().flatten().collect::<Vec<_>>(), SQUARE);
        assert_eq!(
            (mesh.polygons().collect::<Vec<_>>(), mesh.triangle_slots().collect::<Vec<_>>()),
            (vec![vec![0, 1, 2, 3]], vec![1, 1])
        );
        assert!(file.as_ptr_range().contains(&mesh.vertices.as_bytes().as_ptr()));
        assert_eq!(scene(&file).meshes()[0].levels[0].primitives[0].indices, [2, 1, 0, 2, 0, 3]);
    }
    assert_fails(&square(4, 3).to_bytes(), Unsupported, "`indices_width`, found 3");
}

#[test]
fn the_earliest_layout() {
    let mut stf = square(4, 1);
    let record = |prefix: &[u8], weight: f32| [prefix, &weight.to_le_bytes()].concat();
    let interleaved = stf.buffer(floats(&[0.0, 0.1, 1.0, 1.1, 2.0, 2.1, 3.0, 3.1].repeat(2)));
    let extra = json!({
        "uvs": [{"name": "A", "uv": interleaved}, {"name": "A", "uv": interleaved}],
        "split_colors": [stf.buffer(floats(&[[1.0, 0.0, 0.0, 1.0], [0.5; 4], [0.5; 4], [0.5; 4]].concat()))],
        "armature": "a", "bones": ["b1", "b0"],
        "weights": [
            {"indexed": false, "buffer": stf.buffer([record(&[0], 1.0), record(&[1], 3.0), record(&[255], 0.0), record(&[0], 1.0)].concat())},
            {"indexed": true, "buffer": stf.buffer(record(&[1, 0], 1.0))},
        ],
        "vertex_groups": [{"name": "G", "indexed": true, "buffer": stf.buffer(record(&[2], 0.5))}],
    });
    stf.resource("m").as_object_mut().unwrap().extend(extra.as_object().unwrap().clone());
    *stf.resource("a") = json!({"type": "stf.armature", "root_bones": ["b0", "b1"]});
    (*stf.resource("b0"), *stf.resource("b1")) =
        (json!({"type": "stf.bone"}), json!({"type": "stf.bone"}));
    let file = stf.to_bytes();
    let document = Document::parse(&file).unwrap();
    let mesh = &document.meshes()[0];
    assert_eq!(
        (mesh.uv_sets[1].uvs.len(), mesh.uv_sets[1].uvs.get(1), mesh.colors[0].domain),
        (4, Some([3.0, 3.1]), ColorDomain::Corner)
    );
    assert_eq!(
        (mesh.vertex_groups[0].vertices.unwrap().get(0), mesh.vertex_groups[0].weights.get(0)),
        (Some(2), Some([0.5]))
    );

    // GPU vertex k is corner k here, and so vertex 3 - k. Vertex 2 has no bone and gets the root.
    let scene = scene(&file);
    let level = &scene.meshes()[0].levels[0];
    assert_eq!((level.colors[0], level.positions[0]), ([1.0, 0.0, 0.0, 1.0], [0.0, -0.5, 0.0]));
    assert_eq!(
        (level.joints[2], level.weights[2], level.joints[1]),
        ([0, 1, 0, 0], [0.75, 0.25, 0.0, 0.0], [2, 0, 0, 0])
    );
    assert_eq!(scene.skins()[0].joints[2], scene.skins()[0].root);
}

#[test]
fn blendshapes_become_offsets() {
    let mut stf = square(4, 1);
    let normals = stf.buffer(floats(&[0.0, 0.0, 1.0].repeat(4)));
    let shapes = json!([
        {"name": "Sparse", "default_value": 0.25, "indices": stf.buffer(vec![2]), "position_offsets": stf.buffer(floats(&[0.0, 0.0, 7.0])),
         "split_indices": stf.buffer(vec![2]), "split_normals": stf.buffer(floats(&[1.0, 0.0, 0.0]))},
        {"name": "Dense", "position_offsets": normals},
        {"name": "Empty", "indices": stf.buffer(vec![]), "position_offsets": stf.buffer(vec![])},
    ]);
    let scene = scene(
        &with(with(stf, "m", "blendshapes", shapes), "m", "split_normals", json!(normals))
            .to_bytes(),
    );
    let targets = &scene.meshes()[0].levels[0].morph_targets;
    assert_eq!(
        (&targets[0].vertices[..], targets[0].positions[0], targets[0].normals[0]),
        (&[2][..], [0.0, 0.0, 7.0], [1.0, 0.0, -1.0])
    );
    assert_eq!(
        (targets[1].vertices.len(), targets[2].vertices.len(), &scene.nodes()[0].morph_weights[..]),
        (4, 0, &[0.25, 0.0, 0.0][..])
    );
}

#[test]
fn lines_and_points() {
    let faceless = ["tris", "faces", "material_indices"]
        .into_iter()
        .fold(square(4, 1), |stf, key| with(stf, "m", key, json!(null)));
    let topology = |stf: Stf| {
        scene(&stf.to_bytes()).meshes()[0].levels[0]
            .primitives
            .iter()
            .map(|p| (p.topology, p.indices.len()))
            .collect::<Vec<_>>()
    };
    assert_eq!(topology(faceless.clone()), [(Topology::Points, 4)]);
    assert_eq!(topology(with(faceless, "m", "lines", json!("buffer1"))), [(Topology::Lines, 4)]);
}

#[test]
fn nodes_follow_posed_bones() {
    let mut stf = with(worm(4), "top", "children", json!(["body", "hat"]));
    *stf.resource("hat") = json!({"type": "stf.node", "name": "Hat", "trs": [[0, 1, 0], [0, 0, 0, 1], [1, 1, 1]], "parent_binding": ["top", "instance", "middle"]});
    *stf.resource("unknown") = json!({"type": "com.example", "vertices": {"a": []}, "children": 5});
    let scene = scene(&stf.to_bytes());
    let hat = scene.nodes().iter().position(|node| node.name == "Hat").unwrap();
    // The quaternion (0, 0, 0.28, 0.96) turns +Y to (-0.5376, 0.8432, 0).
    assert_near(&scene.world_matrices()[hat][12..15], &[-0.5376, 1.8432, 0.0], 1e-5);
    assert_near(&scene.skins()[0].inverse_bind_matrices[2][12..15], &[0.0, -2.0, 0.0], 1e-6);
    assert_eq!(
        (scene.materials()[0].color, scene.meshes()[0].levels[0].weights[0][0]),
        ([1.0, 0.35, 0.4, 1.0], 1.0)
    );
}

#[test]
fn json_as_people_save_it() {
    let stf = with(square(4, 1), "m", "note", json!("\"NaN"));
    let text = serde_json::to_string_pretty(&stf.definition).unwrap();
    let marked = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
    let python = text.replace("ü", r"\u00fc").replacen('{', r#"{"a": NaN, "b": [-Infinity],"#, 1);
    for form in [
        marked.clone().into_bytes(),
        utf16(&marked, false),
        utf16(&text, true),
        python.into_bytes(),
    ] {
        assert_eq!(Document::parse(&stf.with_text(&form)).unwrap().meshes()[0].name, "Grün");
    }
    assert_fails(
        &stf.with_text(&text.chars().map(|c| c as u8).collect::<Vec<_>>()),
        Invalid,
        "not UTF-8",
    );
    assert_fails(&stf.with_text(b"{\n\"stf\": ?}"), Invalid, "JSON at byte 81");
}

#[test]
fn faults() {
    let broken = |id, key, value| with(worm(4), id, key, value).to_bytes();
    assert_fails(&broken("mesh", "vertices", json!(1)), Invalid, "one of 1 list positions");
    assert_fails(&broken("mesh", "tris", json!("gone")), Invalid, "not among the buffers");
    assert_fails(&broken("mesh", "armature", json!("pink")), Invalid, "expected an stf.armature");
    assert_fails(&broken("mesh", "bones", json!(["head"])), Invalid, "bone_indices at byte");
    assert_fails(&broken("mesh", "faces", json!("buffer1")), Invalid, "tris at byte");
    assert_fails(&broken("head", "children", json!(["tail"])), Invalid, "reached twice");
    assert_fails(&broken("body", "children", json!(["top"])), Invalid, "its own ancestor");
    assert_fails(&broken("top", "children", json!(["body", "body"])), Invalid, "listed twice");
    assert_fails(&patched(&worm(4).to_bytes(), 4, &[1]), Unsupported, "container version");
    assert_mentions(
        &Document::parse(&[worm(4).to_bytes(), vec![0]].concat()).unwrap().validate().unwrap(),
        "1 byte follows the last buffer",
    );
}

#[test]
fn the_prototype_is_refused_by_name() {
    let json = br#"{"nodes":{}}"#;
    let early = [b"STF0", &integers([0, 1, 4, json.len()], 4)[..], json].concat();
    let late = [
        b"STF0",
        &integers([0, 3], 4)[..],
        b"none",
        &integers([8], 4),
        &integers([json.len()], 8),
        json,
    ]
    .concat();
    [early, late, Stf::default().with_text(json)]
        .iter()
        .for_each(|file| assert_fails(file, Unrecognised, "prototype"));
}
