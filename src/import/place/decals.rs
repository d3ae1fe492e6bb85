//! Decals and Textures. Each is drawn on a copy of one side of its part, lifted a little.

use super::geometry::{Geometry, Key, charge_level};
use super::paint::Paint;
use super::parts::{Body, BodyKind};
use super::{Builder, Omission};
use crate::error::Result;
use crate::geometry::compact::compact;
use crate::roblox_model::look::{Class, Look, Role};
use crate::scene::repair::face_normal;
use crate::scene::{Level, Node, Primitive, Transform};
use glam::{Vec2, Vec3};

/// A decal lies this many studs above its part, so that renderers can tell which is in front.
const LIFT: f32 = 0.01;
/// Each further decal on a side lies this much higher again.
const LAYER_LIFT: f32 = 0.004;
/// Beyond this many layers decals are lifted no further, or the stack would visibly float.
const MOST_LAYERS: f32 = 5.0;
/// The steps that sorting out one index of a part's triangles takes.
const INDEX_STEPS: usize = 8;

/// The sides in the order of Roblox's numbers. Each has its outward direction, and those of U and
/// V.
const SIDES: [[Vec3; 3]; 6] = [
    [Vec3::X, Vec3::NEG_Z, Vec3::NEG_Y],
    [Vec3::Y, Vec3::NEG_X, Vec3::NEG_Z],
    [Vec3::Z, Vec3::X, Vec3::NEG_Y],
    [Vec3::NEG_X, Vec3::Z, Vec3::NEG_Y],
    [Vec3::NEG_Y, Vec3::X, Vec3::NEG_Z],
    [Vec3::NEG_Z, Vec3::NEG_X, Vec3::NEG_Y],
];
const FRONT: usize = 5;

/// Copies the triangles on one side of a level. `uv` gets each vertex's place on the side, from 0
/// at the top left to 1, and returns its UV.
fn side_of(
    geometry: &Geometry,
    whole: &Level,
    side: usize,
    kind: BodyKind,
    uv: impl Fn(Vec2) -> Vec2,
) -> Level {
    let [out, u, v] = SIDES[side];
    let mut indices = Vec::new();
    for triangle in whole.triangles() {
        let normal = face_normal(triangle.map(|corner| whole.positions[corner as usize]));
        // Shortening Y a little makes a slope of 45 degrees count as a side, and not as the top.
        let normal = Vec3::from(normal) * Vec3::new(1.0, 0.99, 1.0);
        let faces_this_way = normal.dot(out) > 1e-4;
        let is_nearest_side = normal.dot(out) >= normal.abs().max_element();
        if faces_this_way && (kind == BodyKind::Mesh || is_nearest_side) {
            indices.extend(triangle);
        }
    }
    if indices.is_empty() {
        return Level::default();
    }
    let kept = compact(&mut [&mut indices], whole.positions.len());
    let pick = |all: &[[f32; 3]]| {
        Vec::from_iter(kept.iter().map_while(|&vertex| all.get(vertex as usize).copied()))
    };
    let positions = pick(&whole.positions);
    let uvs = positions.iter().map(|&position| {
        let share =
            (Vec3::from(position) - geometry.centre) / geometry.extent.max(Vec3::splat(1e-9));
        uv(Vec2::new(share.dot(u), share.dot(v)) + 0.5).into()
    });
    Level {
        uv_sets: vec![uvs.collect()],
        positions,
        normals: pick(&whole.normals),
        primitives: vec![Primitive::of_triangles(indices, 0)],
        ..Level::default()
    }
}

impl<'s> Builder<'s, '_> {
    /// The decals and textures of a part that are not wholly transparent.
    pub(super) fn decals_of(&self, part: usize) -> impl Iterator<Item = usize> + use<'s> {
        let (tree, family) = (self.tree, self.family);
        family.children(Some(part)).filter(move |&child| {
            tree.instances[child].kind.is_decal() && tree.look(child).opacity() > 0.0
        })
    }

    /// Returns each decal that is drawn, with a node that is to go below the part's.
    pub(super) fn decals(&mut self, part: usize, body: &Body) -> Result<Vec<(usize, Node)>> {
        let mut nodes = Vec::new();
        let mut layers = [0f32; 6];
        for decal in self.decals_of(part) {
            if self.assembly.options.is_bare {
                self.leave_out(Omission::Decal);
                continue;
            }
            let look = self.tree.look(decal);
            let side = match look.variant {
                Some(face) if (face as usize) < SIDES.len() => face as usize,
                _ => FRONT,
            };
            // The image is asked for even on a stand-in, so that it is named if it is missing.
            let Some(image) = self.image(decal, Role::Color)? else { continue };
            if body.kind == BodyKind::StandIn {
                continue;
            }
            let is_tiled = self.tree.instances[decal].kind == Class::Texture;
            let tiling =
                if is_tiled { self.tiling(look, body, side) } else { [Vec2::ZERO, Vec2::ONE] };
            let Some(geometry) = self.decal_geometry(body, side, tiling)? else { continue };
            let Some(image) = self.show(image) else { continue };
            let height = LIFT + LAYER_LIFT * layers[side].min(MOST_LAYERS);
            layers[side] += 1.0;
            // The node inherits its part's scale, which must not stretch the lift.
            let lift = SIDES[side][0] * height / body.scale.abs();
            let translation = lift.min(Vec3::MAX).max(Vec3::MIN).into();
            let node = Node {
                transform: Transform { translation, ..Transform::default() },
                mesh: Some(self.mesh(geometry)?),
                materials: vec![Some(self.material(Paint::of_decal(look, image, is_tiled))?)],
                ..Node::default()
            };
            nodes.push((decal, node));
        }
        Ok(nodes)
    }

    /// The UV at which a Texture starts on one side of a body, and how often it repeats there.
    fn tiling(&self, look: &Look, body: &Body, side: usize) -> [Vec2; 2] {
        let [_, u, v] = SIDES[side];
        let size = self.geometries.all[body.geometry].extent * body.scale;
        let studs = Vec2::new(size.dot(u), size.dot(v)).abs();
        // A tile without size counts as one stud.
        let tile =
            Vec2::from(look.tile_size).map(|side| if side.abs() > 1e-6 { side } else { 1.0 });
        [Vec2::from(look.tile_offset) / tile, studs / tile]
    }

    /// The geometry for a decal on one side of a body. Its UVs begin at `start`, and the image
    /// `repeats` so many times.
    fn decal_geometry(
        &mut self,
        body: &Body,
        side: usize,
        [start, repeats]: [Vec2; 2],
    ) -> Result<Option<usize>> {
        let tiling = [start.x, start.y, repeats.x, repeats.y].map(f32::to_bits);
        let key = Key::Decal { geometry: body.geometry, side, tiling };
        self.geometry(key, |builder| {
            let geometry = &builder.geometries.all[body.geometry];
            let whole = geometry.level(&builder.assembly.scene);
            let steps = INDEX_STEPS * whole.primitives[0].indices.len();
            let level = side_of(geometry, whole, side, body.kind, |share| start + share * repeats);
            builder.assembly.steps.spend(steps, super::SECTION, "laying decals on meshes")?;
            Ok(Geometry::new("Decal", charge_level(level, &mut builder.assembly)?, None))
        })
    }
}
