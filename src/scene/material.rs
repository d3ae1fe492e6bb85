//! Materials and images.

/// A surface in glTF's metallic-roughness model. All factors are linear, and lie from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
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
    /// Multiplies the X and Y of those normals. It may be any finite number.
    pub normal_scale: f32,
    /// Its red says how much ambient light arrives.
    pub occlusion_texture: Option<Texture>,
    /// How much of the occlusion applies.
    pub occlusion_strength: f32,
    /// What the alpha of the colour, its texture and the vertices does.
    pub alpha_mode: AlphaMode,
    /// For [`AlphaMode::Mask`]: the least alpha that is drawn.
    pub alpha_cutoff: f32,
    /// Whether the backs of faces are drawn.
    pub double_sided: bool,
    /// Whether the base colour is shown as it is, whatever the light.
    pub unlit: bool,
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
            normal_scale: 1.0,
            occlusion_texture: None,
            occlusion_strength: 1.0,
            alpha_mode: AlphaMode::Opaque,
            alpha_cutoff: 0.5,
            double_sided: false,
            unlit: false,
        }
    }
}

impl Material {
    /// The textures that it has, the colour's first.
    pub fn textures(&self) -> impl Iterator<Item = Texture> + use<> {
        [
            self.color_texture,
            self.emission_texture,
            self.metallic_roughness_texture,
            self.normal_texture,
            self.occlusion_texture,
        ]
        .into_iter()
        .flatten()
    }

    pub(crate) fn textures_mut(&mut self) -> impl Iterator<Item = &mut Texture> {
        [
            &mut self.color_texture,
            &mut self.emission_texture,
            &mut self.metallic_roughness_texture,
            &mut self.normal_texture,
            &mut self.occlusion_texture,
        ]
        .into_iter()
        .flatten()
    }

    /// The UV set to keep in a format that holds only one.
    pub(crate) fn main_uv_set(&self) -> usize {
        self.textures().next().map_or(0, |texture| texture.uv_set)
    }

    /// Turns blending on if the colour's alpha is below 1, for formats that have no alpha mode.
    pub(crate) fn blended_if_translucent(self) -> Self {
        if self.color[3] < 1.0 { Self { alpha_mode: AlphaMode::Blend, ..self } } else { self }
    }
}

/// What alpha does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlphaMode {
    /// Nothing.
    Opaque,
    /// The surface is cut out where it lies below [`Material::alpha_cutoff`].
    Mask,
    /// What lies behind shows through.
    Blend,
}

/// How a value between two samples is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// The nearer is taken.
    Nearest,
    /// They are mixed.
    Linear,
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
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// The image.
    pub image: usize,
    /// The set of texture coordinates, which every level that uses the material has.
    pub uv_set: usize,
    /// For U and for V.
    pub wrap: [Wrap; 2],
    /// Where the image is enlarged. `None` leaves it to the renderer.
    pub mag_filter: Option<Filter>,
    /// Where it is reduced. `None` leaves that, and the use of mipmaps, to the renderer.
    pub min_filter: Option<Filter>,
    /// Between mipmaps. `None` beside a `min_filter` says to use none.
    pub mipmap_filter: Option<Filter>,
}

impl Texture {
    /// The use of an image that repeats over the first UV set.
    pub fn new(image: usize) -> Self {
        Self {
            image,
            uv_set: 0,
            wrap: [Wrap::Repeat; 2],
            mag_filter: None,
            min_filter: None,
            mipmap_filter: None,
        }
    }
}

/// An image.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Image {
    /// The name.
    pub name: String,
    /// The width in pixels: at least 1.
    pub width: u32,
    /// The height in pixels: at least 1.
    pub height: u32,
    /// RGBA, row by row from the top. Colours are sRGB; the other maps are plain numbers. Empty
    /// only after [`Options::with_pixels`](super::Options::with_pixels) has been turned off.
    pub pixels: Vec<[u8; 4]>,
    pub(crate) origin: Origin,
}

/// The form that an image came in. Exports write that form where it is smaller than the pixels.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Pixels,
    Png(Vec<u8>),
    Jpeg(Vec<u8>),
    Indexed { palette: Box<[[u8; 4]; 256]>, indices: Vec<u8> },
}

impl Image {
    /// The PNG or JPEG that it came as, if it did.
    pub fn file(&self) -> Option<&[u8]> {
        if let Origin::Png(file) | Origin::Jpeg(file) = &self.origin { Some(file) } else { None }
    }

    /// An image of `width` times `height` pixels, row by row from the top.
    ///
    /// ```
    /// use zeromesh::scene::{Image, Material, Scene, Texture};
    ///
    /// let mut parts = Scene::open("corpus/roblox/gem-2.00.mesh")?.into_parts();
    /// parts.images.push(Image::new(2, 1, vec![[255, 0, 0, 255], [255; 4]]));
    /// let mut striped = Material::default();
    /// striped.color_texture = Some(Texture::new(0));
    /// parts.materials.push(striped);
    /// parts.nodes[0].materials = vec![Some(0)];
    /// Scene::from_parts(parts)?;
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn new(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Self {
        Self { name: String::new(), width, height, pixels, origin: Origin::Pixels }
    }
}
