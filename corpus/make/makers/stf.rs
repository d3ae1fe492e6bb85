//! STF files.

use super::{floats, integers, models};
use serde_json::{Value, json};

#[derive(Clone)]
pub struct Stf {
    pub definition: Value,
    pub buffers: Vec<Vec<u8>>,
}

impl Default for Stf {
    fn default() -> Self {
        let definition = json!({"stf": {"version": [0, 1], "generator": "zeromesh samples"}, "resources": {}, "buffers": {}});
        Self { definition, buffers: Vec::new() }
    }
}

impl Stf {
    /// Adds a buffer and returns its ID.
    pub fn buffer(&mut self, bytes: Vec<u8>) -> String {
        let id = format!("buffer{}", self.buffers.len());
        self.definition["buffers"][&id] =
            json!({"type": "stf.buffer.included", "index": self.buffers.len()});
        self.buffers.push(bytes);
        id
    }

    pub fn resource(&mut self, id: &str) -> &mut Value {
        &mut self.definition["resources"][id]
    }

    pub fn with_text(&self, text: &[u8]) -> Vec<u8> {
        let lengths = [text.len()].into_iter().chain(self.buffers.iter().map(Vec::len));
        [
            b"STF0",
            &integers([0, 0, 1 + self.buffers.len()], 4)[..],
            &integers(lengths, 8),
            text,
            &self.buffers.concat(),
        ]
        .concat()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.with_text(self.definition.to_string().as_bytes())
    }
}

/// A skinned, posed worm with a sparse blendshape. It mixes string and integer references.
pub fn worm(segments: usize) -> Stf {
    let (shape, mut stf) = (models::tube(|_| 0.35, segments), Stf::default());
    let (points, width) = (shape.points.len(), if shape.points.len() > 65536 { 4 } else { 2 });
    let belly: Vec<usize> = (0..points).filter(|&point| shape.points[point].bone == 1).collect();
    let swelling: Vec<f32> =
        belly.iter().flat_map(|&point| (shape.points[point].normal * 0.2).to_array()).collect();
    *stf.resource("mesh") = json!({
        "type": "stf.mesh", "name": "Worm", "indices_width": width,
        "referenced_resources": ["rig", "pink"], "armature": 0, "material_slots": [1],
        "referenced_buffers": [stf.buffer(floats(&shape.column(|point| point.position.into())))], "vertices": 0,
        "splits": stf.buffer(integers(0..points, width)),
        "split_normals": stf.buffer(floats(&shape.column(|point| point.normal.into()))),
        "uvs": [{"name": "UV", "uv": stf.buffer(floats(&shape.column(|point| point.uv)))}],
        "tris": stf.buffer(integers(shape.corners(), width)),
        "faces": stf.buffer(integers(vec![1; shape.triangles.len()], width)),
        "bones": ["head", "middle", "tail"],
        "weight_lens": stf.buffer(vec![1; points]),
        "bone_indices": stf.buffer(shape.points.iter().map(|point| 2 - point.bone as u8).collect()),
        "weights": stf.buffer(floats(&vec![0.5; points])),
        "blendshapes": [{"name": "Fed", "indices": stf.buffer(integers(belly, width)), "position_offsets": stf.buffer(floats(&swelling))}],
    });
    for (height, (id, children)) in
        [("tail", &["middle"][..]), ("middle", &["head"]), ("head", &[])].into_iter().enumerate()
    {
        *stf.resource(id) = json!({"type": "stf.bone", "name": id, "children": children, "translation": [0, height, 0], "rotation": [0, 0, 0, 1], "length": 1});
    }
    let bent = json!([[0, 1, 0], [0, 0, 0.28, 0.96], [1, 1, 1]]);
    *stf.resource("pink") = json!({"type": "stf.material", "name": "Pink", "properties": {"albedo.color": {"type": "color", "values": [[1, 0.35, 0.4, 1]]}}});
    *stf.resource("rig") = json!({"type": "stf.armature", "name": "Rig", "root_bones": ["tail"]});
    *stf.resource("posed") = json!({"type": "stf.instance.armature", "armature": "rig", "pose": {"middle": bent, "head": bent}});
    *stf.resource("shown") =
        json!({"type": "stf.instance.mesh", "mesh": "mesh", "armature_instance": "top"});
    *stf.resource("top") =
        json!({"type": "stf.node", "name": "Rig", "instance": "posed", "children": ["body"]});
    *stf.resource("body") = json!({"type": "stf.node", "name": "Worm", "instance": "shown"});
    *stf.resource("prefab") = json!({"type": "stf.prefab", "root_nodes": ["top"]});
    stf.definition["stf"]["root"] = json!("prefab");
    stf
}
