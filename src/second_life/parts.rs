//! The objects of a region or an inventory, which hold the sizes that mesh assets lack.

use crate::bytes::xml::{self, Step, Xml};
use crate::limits::Limits;
use std::collections::HashMap;

/// The first part that uses each mesh, by the mesh's ID in lower case.
#[derive(Default)]
pub(crate) struct Parts(HashMap<String, Part>);

#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub name: String,
    /// In metres, with Z up.
    pub size: [f32; 3],
    /// Along X.
    pub is_mirrored: bool,
}

/// A part whose closing tag has not come yet.
#[derive(Default)]
struct Unfinished {
    depth: usize,
    part: Part,
    asset: String,
    is_mesh: bool,
}

/// The ID in a member's name, if that is a mesh asset's.
pub(crate) fn mesh_id(member: &str) -> Option<&str> {
    member.strip_suffix("_mesh.llmesh")?.rsplit(['/', '\\']).next()
}

/// Whether a member may describe objects.
pub(crate) fn holds_objects(member: &str) -> bool {
    member.ends_with(".xml") && (member.ends_with("_object.xml") || member.contains("objects"))
}

impl Parts {
    pub fn get(&self, id: &str) -> Option<&Part> {
        self.0.get(&id.to_ascii_lowercase())
    }

    /// Many real files are not well-formed, so whatever comes before a fault counts.
    pub fn add(&mut self, file: &[u8], limits: &Limits) {
        const MESH: u8 = 5;
        const MIRRORED: u8 = 128;
        const LONGEST_TEXT: usize = 256;
        let text = xml::text(file).text;
        let mut xml = Xml::new(&text, "objects", limits);
        let mut open = Vec::<Unfinished>::new();
        while let Ok(Some(step)) = xml.next() {
            let path = xml.path();
            if let Step::Stray = step {
                continue;
            }
            if let Step::Open(_) = step {
                if path.last().is_some_and(|name| name == "SceneObjectPart") {
                    open.push(Unfinished { depth: path.len(), ..Unfinished::default() });
                }
                continue;
            }
            let Some(inner) = open.last_mut() else { continue };
            let text = xml.text().trim();
            let text = &text[..text.floor_char_boundary(LONGEST_TEXT)];
            let [first, second, third, fourth] =
                [0, 1, 2, 3].map(|step| path.get(inner.depth + step).map_or("", String::as_str));
            match [first, second, third, fourth] {
                ["Name", "", ..] => inner.part.name = text.into(),
                ["Scale", axis @ ("X" | "Y" | "Z"), "", _] => {
                    // Some servers wrote their numbers in the local way.
                    inner.part.size[usize::from(axis.as_bytes()[0] - b'X')] =
                        text.replace(',', ".").parse().unwrap_or(0.0);
                }
                ["Shape", "SculptType", "", _] => {
                    let kind: u8 = text.parse().unwrap_or(0);
                    inner.is_mesh = kind & 7 == MESH;
                    inner.part.is_mirrored = kind & MIRRORED != 0;
                }
                ["Shape", "SculptTexture", "UUID" | "Guid", ""] => {
                    inner.asset = text.to_ascii_lowercase();
                }
                ["", ..] => {
                    if let Some(part) = open.pop() {
                        self.finish(part);
                    }
                }
                _ => {}
            }
        }
        for part in open {
            self.finish(part);
        }
    }

    fn finish(&mut self, Unfinished { part, asset, is_mesh, .. }: Unfinished) {
        if is_mesh && part.size.iter().all(|side| side.is_normal() && *side > 0.0) {
            self.0.entry(asset).or_insert(part);
        }
    }
}
