//! UTF containers, and a deformable model in one.

use super::shape::Shape;
use super::{floats, integers};
use glam::Vec3;

/// A folder, or with bytes a leaf.
#[derive(Clone)]
pub struct Node {
    pub name: String,
    pub bytes: Option<Vec<u8>>,
    pub children: Vec<Node>,
}

pub fn folder(name: &str, children: impl IntoIterator<Item = Node>) -> Node {
    Node { name: name.into(), bytes: None, children: children.into_iter().collect() }
}

pub fn leaf(name: &str, bytes: Vec<u8>) -> Node {
    Node { name: name.into(), bytes: Some(bytes), children: Vec::new() }
}

pub fn text(name: &str, text: &str) -> Node {
    leaf(name, text.bytes().chain([0]).collect())
}

pub const HEADER: usize = 56;
pub const ENTRY: usize = 44;

impl Node {
    /// The node at a path such as `MultiLevel/Mesh0`.
    pub fn at(&mut self, path: &str) -> &mut Node {
        path.split('/').fold(self, |node, name| {
            node.children.iter_mut().find(|child| child.name == name).expect("the path exists")
        })
    }

    /// Payloads follow each other without padding, so most are unaligned.
    pub fn to_bytes(&self) -> Vec<u8> {
        let (mut tree, mut names, mut data) = (Vec::new(), vec![0], Vec::new());
        self.write(&mut tree, &mut names, &mut data);
        let tree = integers(tree.into_iter().flatten(), 4);
        let start = HEADER + tree.len();
        let header = integers(
            [
                0x101,
                HEADER,
                tree.len(),
                0,
                ENTRY,
                start,
                names.len(),
                names.len(),
                start + names.len(),
                0,
                0,
                0,
                0,
            ],
            4,
        );
        [b"UTF ", &header[..], &tree, &names, &data].concat()
    }

    fn write(&self, tree: &mut Vec<[usize; 11]>, names: &mut Vec<u8>, data: &mut Vec<u8>) {
        let (attributes, content, size) = match &self.bytes {
            Some(bytes) => (0x80, data.len(), bytes.len()),
            None => (0x10, if self.children.is_empty() { 0 } else { (tree.len() + 1) * ENTRY }, 0),
        };
        tree.push([
            0,
            names.len(),
            attributes,
            0,
            content,
            size.next_multiple_of(4),
            size,
            size,
            0,
            0,
            0,
        ]);
        names.extend(self.name.bytes().chain([0]));
        data.extend(self.bytes.iter().flatten());
        let mut previous = None;
        for child in &self.children {
            if let Some(previous) = previous.replace(tree.len()) {
                tree[previous][0] = tree.len() * ENTRY;
            }
            child.write(tree, names, data);
        }
    }
}

pub fn joint(parent: &str, child: &str, numbers: &[f32]) -> Vec<u8> {
    // Real files have junk after each name's terminator.
    let field = |name: &str| {
        name.bytes().chain([0]).chain(std::iter::repeat(b'?')).take(64).collect::<Vec<_>>()
    };
    [field(parent), field(child), floats(numbers)].concat()
}

pub const UPRIGHT: [f32; 9] = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];

/// A colour-mapped TGA of 4 by 4 pixels, stored from the bottom up: red above, white below.
fn scarf_texture() -> Vec<u8> {
    [
        &[0, 1, 1, 0, 0, 2, 0, 24, 0, 0, 0, 0, 4, 0, 4, 0, 8, 0][..],
        &[255, 255, 255, 30, 20, 220],
        &[0; 8],
        &[1; 8],
    ]
    .concat()
}

fn level(name: &str, segments: usize) -> Node {
    let ball = |radius, y, bone| Shape::ball(radius, segments).moved([0.0, y, 0.0]).on_bone(bone);
    let eye = |x| Shape::ball(0.05, 4).moved([x, 1.62, -0.3]);
    let parts = [
        ("snow", Shape::joined([ball(0.65, 0.0, 0), ball(0.48, 0.85, 0), ball(0.34, 1.52, 1)])),
        ("scarf", Shape::lathe(&[[0.25, 1.36], [0.38, 1.26], [0.3, 1.12]], segments)),
        (
            "coal",
            Shape::joined([
                eye(-0.12),
                eye(0.12),
                Shape::lathe(&[[0.0, 2.2], [0.24, 2.2], [0.22, 1.82], [0.42, 1.78]], segments),
            ])
            .on_bone(1),
        ),
        (
            "carrot",
            Shape::lathe(&[[0.0, 0.4], [0.07, 0.0]], 5)
                .turned(Vec3::X, -90.0)
                .moved([0.0, 1.5, -0.3])
                .on_bone(2),
        ),
    ];
    let mut first = 0;
    let groups = parts.iter().enumerate().map(|(index, (material, part))| {
        // Repeated indices stitch the triangles into one strip, each at an even place.
        let strip = part.triangles.iter().flat_map(|&[a, b, c]| [a, a, a, b, c, c]);
        let faces = match index {
            0 => leaf("Face_indices", integers(part.corners().map(|corner| first + corner), 2)),
            _ => leaf("Tristrip_indices", integers(strip.map(|corner| first + corner), 2)),
        };
        first += part.points.len();
        folder(&format!("Group{index}"), [text("Material_name", material), faces])
    });
    let groups: Vec<_> =
        [leaf("Count", integers([parts.len()], 4))].into_iter().chain(groups).collect();
    let all = Shape::joined(parts.map(|part| part.1));
    let count = all.points.len();
    let geometry = [
        leaf("Point_indices", integers(0..count, 4)),
        leaf("UV0_indices", integers(0..count, 4)),
        leaf("Points", floats(&all.column(|point| point.position.into()))),
        leaf("Point_bone_first", integers(0..count, 4)),
        leaf("Point_bone_count", integers(vec![1; count], 4)),
        leaf("Bone_id_chain", integers(all.points.iter().map(|point| point.bone), 4)),
        leaf("Bone_weight_chain", floats(&vec![1.0; count])),
        leaf("Vertex_normals", floats(&all.column(|point| point.normal.into()))),
        leaf("UV0", floats(&all.column(|point| [point.uv[0], 1.0 - point.uv[1]]))),
    ];
    folder(name, [folder("Face_groups", groups), folder("Geometry", geometry)])
}

/// Two levels, a texture, and three bones, of which the nose is detached.
pub fn snowman(segments: usize) -> Node {
    let bone = |name: &str, y: f32| {
        let matrix = leaf("Bone to root", floats(&[&UPRIGHT[..], &[0.0, -y, 0.0]].concat()));
        folder(&format!("{name}000000000000.3db"), [matrix, leaf("Lod Bits", vec![3])])
    };
    let part = |name: &str, object: &str, index| {
        folder(
            name,
            [
                text("Object name", object),
                text("File name", &format!("{object}000000000000.3db")),
                leaf("Index", integers([index], 4)),
            ],
        )
    };
    let material = |name: &str, color: [f32; 3]| {
        folder(name, [text("Type", "DcDt"), leaf("Dc", floats(&color))])
    };
    let scarf = folder(
        "scarf",
        [
            text("Type", "DcDtTwo"),
            text("Dt_name", "Scarf.tga"),
            leaf("Dt_flags", integers([0x4A], 4)),
        ],
    );
    let neck = leaf("Loose", joint("Root", "Head", &[&[0.0, 1.2, 0.0][..], &UPRIGHT].concat()));
    let mut head = bone("Head", 1.2);
    let hat = folder(
        "hp_hat",
        [leaf("Position", floats(&[0.0, 0.6, 0.0])), leaf("Orientation", floats(&UPRIGHT))],
    );
    head.children.push(folder("Hardpoints", [folder("Fixed", [hat])]));
    folder(
        "\\",
        [
            folder(
                "MultiLevel",
                [
                    leaf("Fractions", floats(&[1.0, 0.2])),
                    level("Mesh0", segments),
                    level("Mesh1", 4),
                ],
            ),
            folder(
                "Material library",
                [
                    material("snow", [1.0; 3]),
                    scarf,
                    material("coal", [0.04; 3]),
                    material("carrot", [1.0, 0.3, 0.0]),
                ],
            ),
            folder("Texture library", [folder("scarf.tga", [leaf("MIP0", scarf_texture())])]),
            folder(
                "Cmpnd",
                [part("Root", "Root", 0), part("Part_Head", "Head", 1), folder("Cons", [neck])],
            ),
            bone("Root", 0.0),
            head,
            bone("Nose", 1.5),
        ],
    )
}
