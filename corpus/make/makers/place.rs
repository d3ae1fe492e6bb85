//! Roblox models, binary and XML.

use super::{floats, integers, unions};
use base64::prelude::*;
use glam::Affine3A;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

#[derive(Clone)]
pub enum Value {
    Address(&'static str),
    Inline(Vec<u8>),
    Shared(Vec<u8>),
    Flag(bool),
    Token(u32),
    Number(f32),
    Vector([f32; 3]),
    Color([u8; 3]),
    Frame(Affine3A),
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

/// By byte plane, the most significant first.
fn column(values: impl Iterator<Item = u32> + Clone) -> Vec<u8> {
    (0..4).flat_map(|plane| values.clone().map(move |value| value.to_be_bytes()[plane])).collect()
}

fn referents(values: impl Iterator<Item = i32>) -> Vec<u8> {
    let mut last = 0;
    let steps = Vec::from_iter(values.map(|value| value - std::mem::replace(&mut last, value)));
    column(steps.iter().map(|step| ((step << 1) ^ (step >> 31)) as u32))
}

fn rows(frame: &Affine3A) -> [f32; 9] {
    frame.matrix3.transpose().to_cols_array()
}

/// The type and the bytes of one property of a class. Each value is a part that comes as it is,
/// and numbers that go into columns.
fn values<'v>(all: impl Iterator<Item = &'v Value>, shared: &mut Vec<Vec<u8>>) -> Vec<u8> {
    let turned = |numbers: &[f32]| {
        Vec::from_iter(numbers.iter().map(|number| number.to_bits().rotate_left(1)))
    };
    let parts = Vec::from_iter(all.map(|value| match value {
        Value::Address(text) => (0x01, string(text.as_bytes()), vec![]),
        Value::Inline(bytes) => (0x01, string(bytes), vec![]),
        Value::Flag(flag) => (0x02, vec![u8::from(*flag)], vec![]),
        Value::Number(number) => (0x04, vec![], turned(&[*number])),
        Value::Vector(vector) => (0x0E, vec![], turned(vector)),
        Value::Frame(frame) => {
            (0x10, [vec![0], floats(&rows(frame))].concat(), turned(&frame.translation.to_array()))
        }
        Value::Token(number) => (0x12, vec![], vec![*number]),
        Value::Color(color) => (0x1A, vec![], color.map(u32::from).into()),
        Value::Shared(bytes) => {
            shared.push([vec![0; 16], string(bytes)].concat());
            (0x1C, vec![], vec![shared.len() as u32 - 1])
        }
    }));
    let kind = parts[0].0;
    let columns = (0..parts[0].2.len()).flat_map(|at| {
        let planes = column(parts.iter().map(|part| part.2[at]));
        planes[if kind == 0x1A { 3 * parts.len() } else { 0 }..].to_vec()
    });
    [kind].into_iter().chain(parts.iter().flat_map(|part| part.1.clone())).chain(columns).collect()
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

/// Instances of one class that have different properties go into different chunks.
pub fn binary(instances: &[Instance], packing: Packing) -> Vec<u8> {
    let kind = |index: usize| {
        (
            instances[index].class,
            instances[index].properties.iter().map(|own| (own.0, std::mem::discriminant(&own.1))),
        )
    };
    let mut groups = Vec::<Vec<usize>>::new();
    for index in 0..instances.len() {
        match groups
            .iter_mut()
            .find(|group| kind(group[0]).0 == kind(index).0 && kind(group[0]).1.eq(kind(index).1))
        {
            Some(group) => group.push(index),
            None => groups.push(vec![index]),
        }
    }
    let mut shared = Vec::new();
    let mut classes = Vec::new();
    let mut properties = Vec::new();
    for (id, group) in groups.iter().enumerate() {
        let id = integers([id], 4);
        let first = &instances[group[0]];
        let own = [
            id.clone(),
            string(first.class.as_bytes()),
            vec![0],
            integers([group.len()], 4),
            referents(group.iter().map(|&index| index as i32)),
        ];
        classes.extend(chunk(b"INST", &own.concat(), packing));
        let mut add = |name: &str, values| {
            properties.extend(chunk(
                b"PROP",
                &[id.clone(), string(name.as_bytes()), values].concat(),
                packing,
            ))
        };
        for (at, (name, _)) in first.properties.iter().enumerate() {
            add(
                name,
                values(group.iter().map(|&index| &instances[index].properties[at].1), &mut shared),
            );
        }
        add(
            "Name",
            [1].into_iter()
                .chain(group.iter().flat_map(|&index| string(instances[index].name.as_bytes())))
                .collect(),
        );
    }
    let count = instances.len();
    let parents =
        instances.iter().map(|instance| instance.parent.map_or(-1, |parent| parent as i32));
    [
        b"<roblox!\x89\xff\r\n\x1a\n\0\0".to_vec(),
        integers([groups.len(), count, 0, 0], 4),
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

fn elements(numbers: &[f32]) -> String {
    let names = "X Y Z R00 R01 R02 R10 R11 R12 R20 R21 R22".split(' ');
    names.zip(numbers).map(|(name, number)| format!("<{name}>{number}</{name}>")).collect()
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
                Value::Flag(flag) => ("bool", flag.to_string()),
                Value::Token(number) => ("token", number.to_string()),
                Value::Number(number) => ("float", number.to_string()),
                Value::Vector(vector) => ("Vector3", elements(vector)),
                &Value::Color([r, g, b]) => {
                    ("Color3uint8", u32::from_be_bytes([255, r, g, b]).to_string())
                }
                Value::Frame(frame) => (
                    "CoordinateFrame",
                    elements(&[&frame.translation.to_array()[..], &rows(frame)].concat()),
                ),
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
