//! Fills a scene from a Freelancer model, in its bind pose.

#[cfg_attr(not(feature = "textures"), path = "no_textures.rs")]
mod textures;

use crate::error::{Result, WarningCode};
use crate::freelancer::{self as fl, Addressing, Mesh, Name};
use crate::import::assembly::{Assembly, Joint, OBJECT_SIZE};
use crate::import::asset::FillScene;
use crate::scene::color::to_linear;
use crate::scene::node::frame;
use crate::scene::{Level, Material, Node, Primitive, Texture, Wrap};
use std::collections::hash_map::{Entry, HashMap};

impl FillScene for Mesh<'_> {
    fn fill(&self, assembly: &mut Assembly<'_>) -> Result<()> {
        assembly.refuse_pose()?;
        assembly.scene.warnings.extend(self.validate()?);
        let bones = self.bones();
        let is_head = bones
            .first()
            .is_some_and(|root| root.hardpoints.iter().any(|point| point.name == *"hp_head"));
        assembly.scene.front = [0.0, 0.0, if is_head { 1.0 } else { -1.0 }];

        add_materials(self, assembly)?;
        let textures = assembly.scene.materials.iter().flat_map(Material::textures);
        let uv_sets = textures.map(|texture| texture.uv_set + 1).max().unwrap_or(0);
        let slots = material_slots(self);
        let mut levels = Vec::new();
        for index in assembly.levels(self.level_count())? {
            levels.push(level(self, &self.levels()[index], &slots, uv_sets, assembly)?);
        }
        let mesh = Some(assembly.add_mesh(String::new(), levels, bones.len())?);

        let joints = bones.iter().map(|bone| Joint {
            name: bone.name.to_string(),
            parent: bone.parent,
            frame: frame(&bone.inverse_bind_matrix()).inverse(),
        });
        let skin = if bones.is_empty() { None } else { Some(assembly.add_armature(joints)?) };
        let materials = (0..self.materials().len()).map(Some).collect();
        let name = assembly.default_name();
        assembly.add_node(Node { name, mesh, skin, materials, ..Node::default() })?;
        Ok(())
    }
}

/// The slot of each material by its name. Of several with one name, the first counts.
pub(super) fn material_slots<'m>(mesh: &Mesh<'m>) -> HashMap<Name<'m>, usize> {
    let mut slots = HashMap::new();
    for (slot, material) in mesh.materials().iter().enumerate() {
        slots.entry(material.name).or_insert(slot);
    }
    slots
}

fn add_materials(mesh: &Mesh<'_>, assembly: &mut Assembly<'_>) -> Result<()> {
    assembly.charge(mesh.materials().len(), OBJECT_SIZE)?;
    let mut library = TextureLibrary { stored: HashMap::new(), numbers: HashMap::new() };
    for texture in mesh.textures() {
        library.stored.entry(texture.name).or_insert(texture);
    }
    for stored in mesh.materials() {
        let color_texture = library.texture(stored.diffuse_texture, assembly)?;
        let emission_texture = library.texture(stored.emissive_texture, assembly)?;
        // The game multiplies its colours with the texels as they are stored, which is in sRGB.
        let [red, green, blue] = stored.diffuse_color.map(to_linear);
        let emission = match stored.emissive_color {
            Some(color) => color.map(to_linear),
            None if emission_texture.is_some() => [1.0; 3],
            None => [0.0; 3],
        };
        let material = Material {
            name: stored.name.to_string(),
            color: [red, green, blue, stored.opacity],
            color_texture,
            emission,
            emission_texture,
            double_sided: stored.is_two_sided(),
            ..Material::default()
        };
        assembly.scene.materials.push(material.blended_if_translucent());
    }
    Ok(())
}

/// The file's textures by name. Each is decoded when a material first uses it.
struct TextureLibrary<'m> {
    stored: HashMap<Name<'m>, &'m fl::Texture<'m>>,
    /// The scene's number for each that has been decoded, or `None` if that failed.
    numbers: HashMap<Name<'m>, Option<usize>>,
}

impl<'m> TextureLibrary<'m> {
    fn texture(
        &mut self,
        used: Option<fl::TextureUse<'m>>,
        assembly: &mut Assembly<'_>,
    ) -> Result<Option<Texture>> {
        let Some(used) = used else { return Ok(None) };
        let Some(&stored) = self.stored.get(&used.name) else {
            let name = [format!("`{}`", used.name)];
            let message = "not in this file, and left out";
            assembly.warn_of_items(WarningCode::MissingTexture, "textures", message, name);
            return Ok(None);
        };
        if let Entry::Vacant(entry) = self.numbers.entry(stored.name) {
            let decoded = textures::decode(stored, &mut assembly.budget);
            let image = assembly.or_leave_out_if_damaged(stored.name, decoded)?;
            entry.insert(image.map(|image| assembly.add_image(image)));
        }
        let wrap = used.addressing.map(|mode| match mode {
            Addressing::Repeat => Wrap::Repeat,
            Addressing::Mirror => Wrap::Mirror,
            Addressing::Clamp | Addressing::Border => Wrap::Clamp,
        });
        let number = self.numbers[&stored.name];
        Ok(number.map(|number| Texture { uv_set: used.uv_set, wrap, ..Texture::new(number) }))
    }
}

/// Copies one level. `slots` has the slot of each material, and the materials use `needed_uv_sets`.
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
        // The first set stands in for one that a material asks for and the level lacks.
        let set = set.or(source.uv_sets[0]);
        let flipped = kept.clone().map(|vertex| {
            set.and_then(|set| set.get(vertex)).map_or([0.0; 2], |[u, v]| [u, 1.0 - v])
        });
        level.uv_sets.push(assembly.scratch.collect(flipped));
    }
    if !mesh.bones().is_empty() {
        for vertex in kept {
            // Any number of vertices can share one long run of weights, so each pays for it.
            assembly.charge(source.influences(vertex).len(), 1)?;
            assembly.push_influences(
                &mut level,
                source.influences(vertex).map(|(bone, weight)| (bone as u16, weight)),
            )?;
        }
    }
    Ok(level)
}
