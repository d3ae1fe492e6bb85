//! The material and texture libraries.

use super::Name;
use super::utf::Node;

/// How a surface looks.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Material<'a> {
    /// The name that face groups use.
    pub name: Name<'a>,
    /// The shader, such as `DcDtTwo`. It does not tell which of the other fields are set.
    pub kind: Name<'a>,
    /// The diffuse colour; white if the file has none.
    pub diffuse_color: [f32; 3],
    /// The diffuse texture.
    pub diffuse_texture: Option<TextureUse<'a>>,
    /// The emitted colour.
    pub emissive_color: Option<[f32; 3]>,
    /// The emissive texture.
    pub emissive_texture: Option<TextureUse<'a>>,
    /// The opacity; 1 if the file has none.
    pub opacity: f32,
}

impl<'a> Material<'a> {
    pub(super) fn read(folder: Node<'_, 'a>) -> Self {
        let texture = |name, flags| {
            let name = folder.text(name).filter(|name| !name.as_bytes().is_empty())?;
            let flags = folder.integer(flags).unwrap_or(0) as usize;
            let modes =
                [Addressing::Repeat, Addressing::Mirror, Addressing::Clamp, Addressing::Border];
            Some(TextureUse {
                name,
                addressing: [modes[flags & 3], modes[flags >> 2 & 3]],
                uv_set: usize::from(flags >> 4 & 15 == 5),
            })
        };
        Self {
            name: folder.name(),
            kind: folder.text("Type").unwrap_or_default(),
            diffuse_color: folder.floats("Dc").unwrap_or([1.0; 3]),
            diffuse_texture: texture("Dt_name", "Dt_flags"),
            emissive_color: folder.floats("Ec"),
            emissive_texture: texture("Et_name", "Et_flags"),
            opacity: folder.floats("Oc").map_or(1.0, |[opacity]| opacity),
        }
    }

    /// Whether both sides of each face are drawn.
    pub fn is_two_sided(&self) -> bool {
        self.kind.as_bytes().windows(3).any(|part| part.eq_ignore_ascii_case(b"Two"))
    }
}

/// What happens to coordinates outside 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Addressing {
    /// The texture repeats.
    Repeat,
    /// Every other repetition is mirrored.
    Mirror,
    /// The edge is stretched.
    Clamp,
    /// A border colour is used.
    Border,
}

/// A material's use of a texture.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TextureUse<'a> {
    /// The name of a [`Texture`]. It is not a path.
    pub name: Name<'a>,
    /// For U and for V.
    pub addressing: [Addressing; 2],
    /// 0 or 1. A level may lack the set that is asked for.
    pub uv_set: usize,
}

/// The kind of file that a texture is stored as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextureFormat {
    /// One TGA file for each mip level.
    Tga,
    /// One DDS file with all levels, stored upside down.
    Dds,
}

/// An embedded image.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Texture<'a> {
    /// The name that materials use.
    pub name: Name<'a>,
    /// The kind of the files.
    pub format: TextureFormat,
    /// One or more complete files, the largest image first.
    pub files: Vec<&'a [u8]>,
}

impl<'a> Texture<'a> {
    pub(super) fn read(folder: Node<'_, 'a>) -> Option<Self> {
        let name = folder.name();
        if let Some(dds) = folder.child("MIPS") {
            return Some(Self { name, format: TextureFormat::Dds, files: vec![dds.bytes()] });
        }
        let mut mips: Vec<_> = folder.children().filter(|leaf| leaf.starts_with("MIP")).collect();
        // Shorter first, so that MIP10 follows MIP9.
        mips.sort_by_key(|leaf| {
            Some(&leaf.name().as_bytes()[3..]).map(|number| (number.len(), number))
        });
        (!mips.is_empty()).then(|| Self {
            name,
            format: TextureFormat::Tga,
            files: mips.into_iter().map(Node::bytes).collect(),
        })
    }
}
