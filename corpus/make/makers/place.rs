//! Roblox models, binary and XML.

use super::{integers, unions};
use base64::prelude::*;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

#[derive(Clone)]
pub enum Value {
    Address(&'static str),
    Inline(Vec<u8>),
    Shared(Vec<u8>),
}

#[derive(Clone)]
pub struct Instance {
    pub class: &'static str,
    pub name: String,
    pub parent: Option<usize>,
    pub properties: Vec<(&'static str, Value)>,
}

#[derive(Clone, Copy)]
pub enum Packing {
    Stored,
    Lz4,
    Zstd,
}

impl Instance {
    pub fn new(class: &'static str, name: &str, parent: Option<usize>) -> Self {
        Self { class, name: name.into(), parent, properties: Vec::new() }
    }

    pub fn with(mut self, property: &'static str, value: Value) -> Self {
        self.properties.push((property, value));
        self
    }
}

/// A union with its mesh and its hulls, and two parts that only name theirs.
pub fn yard() -> Vec<Instance> {
    vec![
        Instance::new("Model", "Yard", None),
        Instance::new("UnionOperation", "Steps", Some(0))
            .with("MeshData2", Value::Shared(unions::csgmdl_5(&[unions::steps(4)])))
            .with("PhysicalConfigData", Value::Shared(unions::csgphs(7))),
        Instance::new("MeshPart", "Tree", Some(0))
            .with("MeshId", Value::Address("rbxassetid://1001")),
        Instance::new("UnionOperation", "Gate", Some(0))
            .with("AssetId", Value::Address("https://www.roblox.com//asset/?id=1002")),
    ]
}

fn string(bytes: &[u8]) -> Vec<u8> {
    [&integers([bytes.len()], 4), bytes].concat()
}

fn referents(values: impl Iterator<Item = i32>) -> Vec<u8> {
    let mut last = 0;
    let steps = Vec::from_iter(values.map(|value| value - std::mem::replace(&mut last, value)));
    let plane = |plane: usize| {
        steps.iter().map(move |step| ((step << 1) ^ (step >> 31)).to_be_bytes()[plane])
    };
    (0..4).flat_map(plane).collect()
}

pub fn chunk(name: &[u8; 4], content: &[u8], packing: Packing) -> Vec<u8> {
    let packed = match packing {
        Packing::Stored => Vec::new(),
        Packing::Lz4 => lz4_flex::block::compress(content),
        Packing::Zstd => compress_to_vec(content, CompressionLevel::Fastest),
    };
    let data = if packed.is_empty() { content } else { &packed };
    [name, &integers([packed.len(), content.len(), 0], 4)[..], data].concat()
}

/// Each instance is a class of its own.
pub fn binary(instances: &[Instance], packing: Packing) -> Vec<u8> {
    let mut shared = Vec::new();
    let mut classes = Vec::new();
    let mut properties = Vec::new();
    for (index, instance) in instances.iter().enumerate() {
        let id = integers([index], 4);
        let own = [
            id.clone(),
            string(instance.class.as_bytes()),
            vec![0, 1, 0, 0, 0],
            referents([index as i32].into_iter()),
        ];
        classes.extend(chunk(b"INST", &own.concat(), packing));
        let name = ("Name", Value::Inline(instance.name.clone().into()));
        for (name, value) in instance.properties.iter().chain([&name]) {
            let (kind, bytes) = match value {
                Value::Address(text) => (0x01, string(text.as_bytes())),
                Value::Inline(bytes) => (0x01, string(bytes)),
                Value::Shared(bytes) => {
                    shared.push([vec![0; 16], string(bytes)].concat());
                    (0x1C, (shared.len() as u32 - 1).to_be_bytes().to_vec())
                }
            };
            properties.extend(chunk(
                b"PROP",
                &[id.clone(), string(name.as_bytes()), vec![kind], bytes].concat(),
                packing,
            ));
        }
    }
    let count = instances.len();
    let parents =
        instances.iter().map(|instance| instance.parent.map_or(-1, |parent| parent as i32));
    [
        b"<roblox!\x89\xff\r\n\x1a\n\0\0".to_vec(),
        integers([count, count, 0, 0], 4),
        chunk(b"SSTR", &[integers([0, shared.len()], 4), shared.concat()].concat(), packing),
        classes,
        properties,
        chunk(
            b"PRNT",
            &[vec![0], integers([count], 4), referents(0..count as i32), referents(parents)]
                .concat(),
            packing,
        ),
        chunk(b"END\0", b"</roblox>", Packing::Stored),
    ]
    .concat()
}

fn base64_lines(bytes: &[u8]) -> String {
    Vec::from_iter(bytes.chunks(54).map(|line| BASE64_STANDARD.encode(line))).join("\n")
}

fn items(instances: &[Instance], parent: Option<usize>, shared: &mut Vec<String>) -> String {
    let mut text = String::new();
    for (index, instance) in instances.iter().enumerate().filter(|(_, item)| item.parent == parent)
    {
        let name = instance.name.replace('&', "&amp;").replace('<', "&lt;");
        text += &format!(
            "<Item class=\"{}\">\n<Properties>\n<string name=\"Name\">{name}</string>\n",
            instance.class
        );
        for (name, value) in &instance.properties {
            let (tag, content) = match value {
                Value::Address(address) => ("Content", format!("<url>{address}</url>")),
                Value::Inline(bytes) => {
                    ("BinaryString", format!("<![CDATA[{}]]>", base64_lines(bytes)))
                }
                Value::Shared(bytes) => {
                    let key = format!("key{}", shared.len());
                    shared.push(format!(
                        "<SharedString md5=\"{key}\">{}</SharedString>\n",
                        base64_lines(bytes)
                    ));
                    ("SharedString", key)
                }
            };
            text += &format!("<{tag} name=\"{name}\">{content}</{tag}>\n");
        }
        text += &format!("</Properties>\n{}</Item>\n", items(instances, Some(index), shared));
    }
    text
}

pub fn xml(instances: &[Instance]) -> String {
    let mut shared = Vec::new();
    let items = items(instances, None, &mut shared);
    format!(
        "<roblox version=\"4\">\n{items}<SharedStrings>\n{}</SharedStrings>\n</roblox>",
        shared.concat()
    )
}
