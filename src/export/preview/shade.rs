//! The colour of a triangle at a sample.

use crate::scene::color::SRGB;
use crate::scene::placed::Placed;
use crate::scene::{AlphaMode, Filter, Image, Material, Primitive, Scene, Texture, Topology, Wrap};
use glam::{Vec2, Vec3, Vec4};
use std::borrow::Cow;

/// The light that falls on a surface without a texture, which leaves room for highlights on white.
const DIMMED: f32 = 0.72;

/// The steps that shading a sample takes, without a texture and with one.
const PLAIN_STEPS: usize = 32;
pub(super) const TEXTURED_STEPS: usize = 256;

/// One primitive of one instance, on the screen.
pub(super) struct Patch<'p> {
    placed: &'p Placed<'p>,
    primitive: &'p Primitive,
    material: Option<&'p Material>,
    images: &'p [Cow<'p, Image>],
    /// Of a line or a point.
    radius: f32,
}

impl<'p> Patch<'p> {
    pub fn all(
        scene: &'p Scene,
        placed: &'p [Placed<'p>],
        side: usize,
        images: &'p [Cow<'p, Image>],
    ) -> Vec<Self> {
        let radius = (side as f32 / 400.0).max(1.5);
        let patches = placed.iter().flat_map(|placed| {
            placed.level.primitives.iter().map(move |primitive| {
                let material = placed
                    .node
                    .material(primitive.slot)
                    .map(|material| &scene.materials()[material]);
                Self { placed, primitive, material, images, radius }
            })
        });
        patches.collect()
    }

    pub fn surfaces(&self) -> impl Iterator<Item = Surface<'_>> {
        let triangles = self.primitive.triangles().iter().map(|&vertices| Surface {
            patch: self,
            vertices,
            is_lit: true,
        });
        let lines = self.primitive.indices.chunks(if self.primitive.topology == Topology::Lines {
            2
        } else {
            1
        });
        let halves =
            lines.take_while(|_| self.primitive.topology != Topology::Triangles).flat_map(|ends| {
                let [from, to] = [ends[0], ends[ends.len() - 1]];
                [[from, to, 0], [to, from, 1]].map(|vertices| Surface {
                    patch: self,
                    vertices,
                    is_lit: false,
                })
            });
        triangles.chain(halves)
    }
}

/// A triangle on the screen. A line or a point is two thin ones, which are not lit.
pub(super) struct Surface<'p> {
    patch: &'p Patch<'p>,
    /// Of a thin one: its two ends, and which of the halves it is.
    vertices: [u32; 3],
    is_lit: bool,
}

impl<'p> std::ops::Deref for Surface<'p> {
    type Target = Patch<'p>;

    fn deref(&self) -> &Patch<'p> {
        self.patch
    }
}

impl Surface<'_> {
    #[inline(always)]
    pub fn corners(&self) -> [Vec3; 3] {
        let at = |corner: usize| Vec3::from(self.placed.positions[self.vertices[corner] as usize]);
        if self.is_lit {
            return [at(0), at(1), at(2)];
        }
        let for_point = if self.vertices[2] == 0 { Vec2::X } else { Vec2::NEG_X };
        let along = (at(1) - at(0)).truncate().normalize_or(for_point) * self.radius;
        let [along, across] = [along, along.perp()].map(|step| step.extend(0.0));
        [at(0) - along - across, at(0) - along + across, at(1) + along + across]
    }

    pub fn alpha_mode(&self) -> AlphaMode {
        self.material.map_or(AlphaMode::Opaque, |material| material.alpha_mode)
    }

    /// The steps that shading one sample takes. Looking up a texture is most of it.
    pub fn shading_steps(&self) -> usize {
        let is_textured = self.material.is_some_and(|material| material.color_texture.is_some());
        if is_textured { TEXTURED_STEPS } else { PLAIN_STEPS }
    }

    /// Whether the back of a surface with one side is what faces the viewer.
    pub fn faces_away(&self) -> bool {
        let normal = self.mix(Vec3::ONE, |vertex| Vec3::from(self.placed.normals[vertex]));
        self.is_lit
            && normal.z < 0.0
            && self.material.is_some_and(|material| !material.double_sided)
    }

    #[inline(always)]
    fn mix<T: std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>>(
        &self,
        shares: Vec3,
        value: impl Fn(usize) -> T,
    ) -> T {
        let vertices = if self.is_lit { self.vertices } else { [self.vertices[0]; 3] };
        let [a, b, c] = vertices.map(|vertex| value(vertex as usize));
        a * shares.x + b * shares.y + c * shares.z
    }

    #[inline(always)]
    fn shares(&self, at: Vec2) -> Vec3 {
        let [a, b, c] = self.corners().map(|corner| corner.truncate() - at);
        let areas = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        Some(areas / areas.element_sum()).filter(|shares| shares.is_finite()).unwrap_or(Vec3::X)
    }

    #[inline(always)]
    fn look_up(&self, texture: Texture, shares: Vec3) -> Vec4 {
        let uv = self
            .mix(shares, |vertex| Vec2::from(self.placed.level.uv_sets[texture.uv_set][vertex]));
        sample(&self.images[texture.image], uv, texture)
    }

    /// The colour before any light, with its alpha.
    #[inline(always)]
    fn base(&self, shares: Vec3) -> Vec4 {
        let texture = self.material.and_then(|material| material.color_texture);
        let mut color = texture
            .map_or(Vec3::splat(DIMMED).extend(1.0), |texture| self.look_up(texture, shares));
        color *= self.material.map_or(Vec4::ONE, |material| material.color.into());
        let colors = &self.placed.level.colors;
        if !colors.is_empty() {
            color *= self.mix(shares, |vertex| Vec4::from(colors[vertex]));
        }
        color
    }

    pub fn alpha(&self, at: Vec2) -> f32 {
        self.base(self.shares(at)).w.clamp(0.0, 1.0)
    }

    /// Whether a mask lets it be drawn there.
    pub fn is_solid(&self, at: Vec2) -> bool {
        self.material.is_none_or(|material| self.alpha(at) >= material.alpha_cutoff)
    }

    /// Linear light from 0 to 1.
    #[inline(always)]
    pub fn shade(&self, at: Vec2) -> Vec3 {
        let shares = self.shares(at);
        let mut color = self.base(shares).truncate();
        let glow = self.material.map_or(Vec3::ZERO, |material| {
            Vec3::from(material.emission)
                * material
                    .emission_texture
                    .map_or(Vec3::ONE, |texture| self.look_up(texture, shares).truncate())
        });
        if self.is_lit && !self.material.is_some_and(|material| material.unlit) {
            color = light(
                color,
                self.mix(shares, |vertex| Vec3::from(self.placed.normals[vertex]))
                    .normalize_or(Vec3::Z),
            );
        }
        (color + glow).clamp(Vec3::ZERO, Vec3::ONE)
    }
}

/// A key light, a fill light and the sky, all fixed to the camera.
#[inline(always)]
fn light(color: Vec3, normal: Vec3) -> Vec3 {
    // A normal that points well away from the viewer belongs to a back face.
    let normal = if normal.z < -0.2 { -normal } else { normal };
    let facing = |towards: Vec3| normal.dot(towards.normalize()).max(0.0);
    let diffuse = 0.1
        + 0.06 * normal.y
        + 0.9 * facing(Vec3::new(-0.5, 0.6, 0.7))
        + 0.22 * facing(Vec3::new(0.8, -0.1, 0.5));
    // Below this the highlight is invisible, and its powers would be slow denormals.
    let towards_highlight = facing(Vec3::new(-0.5, 0.6, 1.75)).max(0.5);
    color * diffuse + 0.06 * towards_highlight.powi(32)
}

fn sample(image: &Image, uv: Vec2, Texture { wrap, mag_filter, .. }: Texture) -> Vec4 {
    let size = [i64::from(image.width), i64::from(image.height)];
    let point = (uv * Vec2::new(size[0] as f32, size[1] as f32) - 0.5)
        .clamp(Vec2::splat(-1e9), Vec2::splat(1e9));
    let (corner, blend) = (point.floor(), point - point.floor());
    let blend = if mag_filter == Some(Filter::Nearest) { blend.round() } else { blend };
    let texel = |step: [i64; 2]| {
        let [x, y] = [0, 1].map(|axis| {
            let (index, size) = (corner[axis] as i64 + step[axis], size[axis]);
            match wrap[axis] {
                Wrap::Repeat => index.rem_euclid(size),
                Wrap::Mirror => index.rem_euclid(2 * size).min((-1 - index).rem_euclid(2 * size)),
                Wrap::Clamp => index.clamp(0, size - 1),
            }
        });
        Vec4::from(SRGB.decode(image.pixels[(y * size[0] + x) as usize]))
    };
    texel([0, 0])
        .lerp(texel([1, 0]), blend.x)
        .lerp(texel([0, 1]).lerp(texel([1, 1]), blend.x), blend.y)
}
