//! Small glTF files, and what becomes of them.

pub use crate::makers::lighthouse::png;
use crate::makers::{floats, integers};
use base64::prelude::*;
use serde_json::{Value, json};
use zeromesh::roblox::{Mesh, Version};
use zeromesh::scene::Options;
use zeromesh::{Limits, Result, Scene, export, import};

pub const FLOAT: u32 = 5126;

/// A strip of two triangles, the unit square, facing +Z.
pub fn square() -> Value {
    let mut file = json!({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"mode": 5, "attributes": {"POSITION": 0}}]}],
        "accessors": [], "bufferViews": [], "buffers": [],
    });
    add(&mut file, "VEC3", FLOAT, 4, &floats(&[0., 0., 0., 1., 0., 0., 0., 1., 0., 1., 1., 0.]));
    file
}

pub fn add(file: &mut Value, kind: &str, component: u32, count: usize, bytes: &[u8]) -> usize {
    let index = file["buffers"].as_array().unwrap().len();
    let uri = format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(bytes));
    let mut push = |list: &str, item| file[list].as_array_mut().unwrap().push(item);
    push("buffers", json!({"byteLength": bytes.len(), "uri": uri}));
    push("bufferViews", json!({"buffer": index, "byteLength": bytes.len()}));
    push(
        "accessors",
        json!({"bufferView": index, "type": kind, "componentType": component, "count": count}),
    );
    index
}

pub fn read(file: &Value) -> Result<Scene> {
    import::parse(file.to_string().as_bytes(), None, &Options::default(), &Limits::default())
}

pub fn written(file: &Value) -> Vec<u8> {
    export::roblox(&read(file).unwrap(), Version::V4_01).unwrap().bytes
}

/// The bounds of the mesh, and how far its triangles face +Z in all.
pub fn shape(file: &Value) -> ([f32; 3], [f32; 3], f32) {
    let bytes = written(file);
    let mesh = Mesh::parse(&bytes).unwrap();
    let areas = mesh.faces().iter().map(|face| {
        let [a, b, c] = face
            .indices()
            .map(|index| glam::Vec3::from(mesh.vertices().get(index as usize).unwrap().position()));
        (b - a).cross(c - a).z / 2.0
    });
    let bounds = mesh.bounds().unwrap();
    (bounds.min(), bounds.max(), areas.sum())
}

pub fn primitive(file: &mut Value) -> &mut Value {
    &mut file["meshes"][0]["primitives"][0]
}

/// Adds an accessor of floats, `N` for each element.
pub fn numbers<const N: usize>(file: &mut Value, elements: &[[f32; N]]) -> Value {
    let kind = ["SCALAR", "VEC2", "VEC3", "VEC4"].get(N - 1).unwrap_or(&"MAT4");
    add(file, kind, FLOAT, elements.len(), &floats(elements.as_flattened())).into()
}

pub fn attribute<const N: usize>(file: &mut Value, name: &str, elements: &[[f32; N]]) {
    primitive(file)["attributes"][name] = numbers(file, elements);
}

/// Binds each vertex wholly to one joint. The joints' nodes follow the mesh's.
pub fn rig(file: &mut Value, joints: &[usize], nodes: &[Value]) {
    let joints = integers(joints.iter().flat_map(|&joint| [joint, 0, 0, 0]), 1);
    let count = joints.len() / 4;
    primitive(file)["attributes"]["JOINTS_0"] = add(file, "VEC4", 5121, count, &joints).into();
    attribute(file, "WEIGHTS_0", &vec![[1.0, 0.0, 0.0, 0.0]; count]);
    file["nodes"][0]["skin"] = 0.into();
    file["nodes"].as_array_mut().unwrap().extend_from_slice(nodes);
    file["skins"] = json!([{"joints": Vec::from_iter(1..=nodes.len())}]);
    file["scenes"] = json!([]);
}

/// The square with normals, UVs, and a material whose colour is this image.
pub fn textured(image: &[u8]) -> Value {
    let mut file = square();
    attribute(&mut file, "NORMAL", &[[0.0, 0.0, 1.0]; 4]);
    attribute(&mut file, "TEXCOORD_0", &[[0., 1.], [1., 1.], [0., 0.], [1., 0.]]);
    primitive(&mut file)["material"] = 0.into();
    file["images"] =
        json!([{"uri": format!("data:image/png;base64,{}", BASE64_STANDARD.encode(image))}]);
    file["textures"] = json!([{"source": 0}]);
    file["materials"] =
        json!([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}}]);
    file
}

pub fn json_of(glb: &[u8]) -> Value {
    serde_json::from_slice(
        &glb[20..][..u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize],
    )
    .unwrap()
}

/// Sets a value at a JSON pointer, and makes the objects on the way.
pub fn set(file: &mut Value, pointer: &str, value: Value) {
    let step = |own, key: &str| match key.parse::<usize>() {
        Ok(index) => std::ops::IndexMut::index_mut(own, index),
        Err(_) => std::ops::IndexMut::index_mut(own, key),
    };
    *pointer.split('/').skip(1).fold::<&mut Value, _>(file, step) = value;
}
