//! Fills a scene from a Freelancer model, in its bind pose.

#[cfg(feature = "textures")]
mod dds;

use crate::error::{Result, WarningCode};
use crate::freelancer::{self as fl, Addressing, Mesh, Name};
use crate::import::assembly::{Assembly, Joint, OBJECT_SIZE};
use crate::scene::color::to_linear;
use crate::scene::node::frame;
use crate::scene::{Level, Material, Node, Primitive, Scene, Texture, Wrap};
use std::collections::HashMap;

pub(super) fn convert(mesh: &Mesh<'_>, mut assembly: Assembly<'_>) -> Result<Scene> {
    assembly.refuse_pose()?;
    assembly.scene.warnings.extend(mesh.validate()?);
    let bones = mesh.bones();
    let is_head = bones
        .first()
        .is_some_and(|root| root.hardpoints.iter().any(|point| point.name == *"hp_head"));
    assembly.scene.front = [0.0, 0.0, if is_head { 1.0 } else { -1.0 }];

    let uv_sets = add_materials(mesh, &mut assembly)?;
    let slots: HashMap<_, _> = mesh
        .materials()
        .iter()
        .enumerate()
        .rev()
        .map(|(slot, material)| (material.name, slot))
        .collect();
    let levels = assembly
        .levels(mesh.level_count())?
        .map(|index| level(mesh, &mesh.levels()[index], &slots, uv_sets, &mut assembly));
    let levels = levels.collect::<Result<_>>()?;
    let added = assembly.add_mesh(String::new(), levels, bones.len())?;

    let joints = bones.iter().map(|bone| Joint {
        name: bone.name.to_string(),
        parent: bone.parent,
        frame: frame(&bone.inverse_bind_matrix()).inverse(),
    });
    let skin = (!bones.is_empty()).then(|| assembly.add_armature(joints)).transpose()?;
    let materials = (0..mesh.materials().len()).map(Some).collect();
    assembly.add_node(Node {
        name: assembly.name(),
        mesh: Some(added),
        skin,
        materials,
        ..Node::default()
    })?;
    assembly.finish()
}

/// Returns how many UV sets the materials need.
fn add_materials(mesh: &Mesh<'_>, assembly: &mut Assembly<'_>) -> Result<usize> {
    assembly.charge(mesh.materials().len(), OBJECT_SIZE)?;
    let stored: HashMap<_, _> =
        mesh.textures().iter().rev().map(|texture| (texture.name, texture)).collect();
    let (mut images, mut uv_sets) = (HashMap::new(), 0);
    for material in mesh.materials() {
        let mut texture = |used: Option<fl::TextureUse<'_>>| -> Result<Option<Texture>> {
            let Some(used) = used else { return Ok(None) };
            let Some(&source) = stored.get(&used.name) else {
                assembly.warn(
                    WarningCode::MissingTexture,
                    "Texture library",
                    format_args!("`{}` is not in this file", used.name),
                );
                return Ok(None);
            };
            let image = match images.get(&source.name) {
                Some(&image) => image,
                None => *images.entry(source.name).or_insert(add_image(source, assembly)?),
            };
            uv_sets = uv_sets.max(used.uv_set + 1);
            let wrap = used.addressing.map(|mode| match mode {
                Addressing::Repeat => Wrap::Repeat,
                Addressing::Mirror => Wrap::Mirror,
                Addressing::Clamp | Addressing::Border => Wrap::Clamp,
            });
            Ok(image.map(|image| Texture { uv_set: used.uv_set, wrap, ..Texture::new(image) }))
        };
        let (color_texture, emission_texture) =
            (texture(material.diffuse_texture)?, texture(material.emissive_texture)?);
        // The game multiplies its colours with the texels as they are stored.
        let [red, green, blue] = material.diffuse_color.map(to_linear);
        assembly.scene.materials.push(
            Material {
                name: material.name.to_string(),
                color: [red, green, blue, material.opacity],
                color_texture,
                emission: material
                    .emissive_color
                    .map(|color| color.map(to_linear))
                    .unwrap_or([if emission_texture.is_some() { 1.0 } else { 0.0 }; 3]),
                emission_texture,
                double_sided: material.is_two_sided(),
                ..Material::default()
            }
            .blended_if_translucent(),
        );
    }
    Ok(uv_sets)
}

fn add_image(texture: &fl::Texture<'_>, assembly: &mut Assembly<'_>) -> Result<Option<usize>> {
    #[cfg(feature = "textures")]
    let decoded = decode(texture, &mut assembly.budget);
    #[cfg(not(feature = "textures"))]
    let decoded = Err(crate::error::Error::needs_feature("", "textures"));
    let image = assembly.usable_image(decoded, "Texture library", texture.name)?;
    Ok(image.map(|image| assembly.add_image(image)))
}

fn level(
    mesh: &Mesh<'_>,
    source: &fl::Level<'_>,
    slots: &HashMap<Name<'_>, usize>,
    needed_uv_sets: usize,
    assembly: &mut Assembly<'_>,
) -> Result<Level> {
    assembly.budget.afford(source.triangle_count(), size_of::<[u32; 3]>(), "Face_groups")?;
    let primitives = source.groups.iter().map(|group| {
        let slot = slots.get(&group.material).copied().unwrap_or(mesh.materials().len());
        Primitive::of_triangles(group.triangles().flatten().map(u32::from).collect(), slot)
    });
    let uv_sets = needed_uv_sets
        .max(source.uv_sets.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
    let (mut level, kept) =
        assembly.start_level(primitives.collect(), source.vertex_count(), uv_sets)?;
    level.reserve(kept.len(), !mesh.bones().is_empty(), assembly.scratch);
    let kept = kept.iter().map(|&vertex| vertex as usize);
    level.positions.extend(kept.clone().filter_map(|vertex| source.position(vertex)));
    level.normals.extend(kept.clone().filter_map(|vertex| source.normal(vertex)));
    for set in &source.uv_sets[..uv_sets] {
        // A material may ask for a set that the level lacks.
        let set = set.or(source.uv_sets[0]);
        let flipped = kept.clone().map(|vertex| {
            set.and_then(|set| set.get(vertex)).map_or([0.0; 2], |[u, v]| [u, 1.0 - v])
        });
        level.uv_sets.push(assembly.scratch.collect(flipped));
    }
    if !mesh.bones().is_empty() {
        for vertex in kept {
            // Any number of vertices can share one long run.
            assembly.charge(source.influences(vertex).len(), 1)?;
            assembly.push_influences(
                &mut level,
                source.influences(vertex).map(|(bone, weight)| (bone as u16, weight)),
            )?;
        }
    }
    Ok(level)
}

#[cfg(feature = "textures")]
fn decode(
    texture: &fl::Texture<'_>,
    budget: &mut crate::limits::Budget,
) -> Result<crate::scene::Image> {
    let mut image = match texture.format {
        fl::TextureFormat::Dds => dds::decode_upside_down(texture.files[0], budget)?,
        fl::TextureFormat::Tga => crate::scene::image::tga::decode(texture.files[0], budget)?,
    };
    image.name = texture.name.to_string();
    Ok(image)
}
