//! Standard materials and their images, each made once.

use crate::Label;
use bevy_asset::{Handle, LoadContext, RenderAssetUsages};
use bevy_color::{ColorToComponents, LinearRgba};
use bevy_image::{Image, ImageAddressMode, ImageFilterMode, ImageSampler, ImageSamplerDescriptor};
use bevy_mesh::UvChannel;
use bevy_pbr::StandardMaterial;
use std::collections::HashMap;
use wgpu_types::{Extent3d, Face, TextureDimension, TextureFormat};
use zeromesh::Scene;
use zeromesh::scene::{AlphaMode, Filter, Texture, Wrap};

pub(super) struct Materials<'s> {
    scene: &'s Scene,
    made: HashMap<(Option<usize>, bool), Handle<StandardMaterial>>,
    images: HashMap<String, Handle<Image>>,
}

fn channel(texture: Option<Texture>) -> UvChannel {
    if texture.is_some_and(|texture| texture.uv_set == 1) { UvChannel::Uv1 } else { UvChannel::Uv0 }
}

fn sampler(texture: Texture) -> ImageSampler {
    let filter = |filter| match filter {
        Some(Filter::Nearest) => ImageFilterMode::Nearest,
        _ => ImageFilterMode::Linear,
    };
    let [address_mode_u, address_mode_v] = texture.wrap.map(|wrap| match wrap {
        Wrap::Mirror => ImageAddressMode::MirrorRepeat,
        Wrap::Clamp => ImageAddressMode::ClampToEdge,
        _ => ImageAddressMode::Repeat,
    });
    ImageSampler::Descriptor(ImageSamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter: filter(texture.mag_filter),
        min_filter: filter(texture.min_filter),
        ..Default::default()
    })
}

impl<'s> Materials<'s> {
    pub fn new(scene: &'s Scene) -> Self {
        Self { scene, made: HashMap::new(), images: HashMap::new() }
    }

    /// Bevy keeps the sampler and the colour space with the pixels.
    fn image(
        &mut self,
        texture: Texture,
        format: TextureFormat,
        context: &mut LoadContext<'_>,
    ) -> Handle<Image> {
        let number = self.images.len();
        let made = self.images.entry(format!("{texture:?} {format:?}")).or_insert_with(|| {
            let source = &self.scene.images()[texture.image];
            let size =
                Extent3d { width: source.width, height: source.height, depth_or_array_layers: 1 };
            let pixels = source.pixels.as_flattened().to_vec();
            let image = Image::new(
                size,
                TextureDimension::D2,
                pixels,
                format,
                RenderAssetUsages::default(),
            );
            let image = Image { sampler: sampler(texture), ..image };
            context.add_labeled_asset(format!("{}/Texture{number}", Label::Scene), image)
        });
        made.clone()
    }

    /// Under a mirroring transform, the other side of a triangle is its front.
    pub fn get(
        &mut self,
        index: Option<usize>,
        is_mirrored: bool,
        context: &mut LoadContext<'_>,
    ) -> Handle<StandardMaterial> {
        if let Some(made) = self.made.get(&(index, is_mirrored)) {
            return made.clone();
        }
        let source = index.map(|index| self.scene.materials()[index].clone()).unwrap_or_default();
        let mut image =
            |texture: Option<Texture>, format| Some(self.image(texture?, format, context));
        let (colors, numbers) = (TextureFormat::Rgba8UnormSrgb, TextureFormat::Rgba8Unorm);
        let material = StandardMaterial {
            base_color: LinearRgba::from_f32_array(source.color).into(),
            base_color_texture: image(source.color_texture, colors),
            base_color_channel: channel(source.color_texture),
            emissive: LinearRgba::from_f32_array_no_alpha(source.emission),
            emissive_texture: image(source.emission_texture, colors),
            emissive_channel: channel(source.emission_texture),
            metallic: source.metallic,
            perceptual_roughness: source.roughness,
            metallic_roughness_texture: image(source.metallic_roughness_texture, numbers),
            metallic_roughness_channel: channel(source.metallic_roughness_texture),
            normal_map_texture: image(source.normal_texture, numbers),
            normal_map_channel: channel(source.normal_texture),
            occlusion_texture: image(source.occlusion_texture, numbers),
            occlusion_channel: channel(source.occlusion_texture),
            alpha_mode: match source.alpha_mode {
                AlphaMode::Mask => bevy_material::AlphaMode::Mask(source.alpha_cutoff),
                AlphaMode::Blend => bevy_material::AlphaMode::Blend,
                _ => bevy_material::AlphaMode::Opaque,
            },
            double_sided: source.double_sided,
            cull_mode: (!source.double_sided).then_some(if is_mirrored {
                Face::Front
            } else {
                Face::Back
            }),
            ..Default::default()
        };
        let label = format!("{}/Material{}", Label::Scene, self.made.len());
        let handle = context.add_labeled_asset(label, material);
        self.made.insert((index, is_mirrored), handle.clone());
        handle
    }
}
