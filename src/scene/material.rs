//! Materials and images.

/// A surface in glTF's metallic-roughness model. All factors are linear, and lie from 0 to 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// The name, which may be empty.
    pub name: String,
    /// RGBA, multiplied with the texture.
    pub color: [f32; 4],
    /// The base colour's texture.
    pub color_texture: Option<Texture>,
    /// The emitted RGB, multiplied with its texture.
    pub emission: [f32; 3],
    /// The emission's texture.
    pub emission_texture: Option<Texture>,
    /// How metallic the surface is.
    pub metallic: f32,
    /// How rough the surface is.
    pub roughness: f32,
    /// Multiplies the roughness by its green, and the metalness by its blue.
    pub metallic_roughness_texture: Option<Texture>,
    /// Normals in tangent space, with green up.
    pub normal_texture: Option<Texture>,
    /// Whether the backs of faces are drawn.
    pub double_sided: bool,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            name: String::new(),
            color: [1.0; 4],
            color_texture: None,
            emission: [0.0; 3],
            emission_texture: None,
            metallic: 0.0,
            roughness: 1.0,
            metallic_roughness_texture: None,
            normal_texture: None,
            double_sided: false,
        }
    }
}

/// What happens to coordinates outside 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrap {
    /// The image repeats.
    Repeat,
    /// Every other repetition is mirrored.
    Mirror,
    /// The edge is stretched.
    Clamp,
}

/// A material's use of an image.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Texture {
    /// The image.
    pub image: usize,
    /// The set of texture coordinates, which every level that uses the material has.
    pub uv_set: usize,
    /// For U and for V.
    pub wrap: [Wrap; 2],
}

/// A decoded image.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Image {
    /// The name.
    pub name: String,
    /// The width in pixels: at least 1.
    pub width: u32,
    /// The height in pixels: at least 1.
    pub height: u32,
    /// RGBA, row by row from the top. Colours are sRGB; the other maps are plain numbers.
    pub pixels: Vec<[u8; 4]>,
    #[cfg_attr(not(feature = "export"), expect(dead_code, reason = "only exports read it"))]
    pub(crate) origin: Origin,
}

/// A smaller form of the pixels, for exports.
#[derive(Clone, Debug)]
#[allow(dead_code, reason = "some formats make each kind, and only exports read them")]
pub(crate) enum Origin {
    Pixels,
    Png(Vec<u8>),
    Jpeg(Vec<u8>),
    Indexed { palette: Box<[[u8; 4]; 256]>, indices: Vec<u8> },
}

impl Image {
    #[cfg(any(feature = "stf", feature = "textures"))]
    pub(super) fn new(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Self {
        Self { name: String::new(), width, height, pixels, origin: Origin::Pixels }
    }
}
