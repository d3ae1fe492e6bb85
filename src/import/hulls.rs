//! Turns collision hulls into a level. Each is flat-shaded, and has a colour of its own.

use crate::error::Result;
use crate::import::assembly::{Assembly, OBJECT_SIZE, VERTEX_SIZE};
use crate::scene::angles::sin_cos;
use crate::scene::repair::face_normal;
use crate::scene::{Level, Material, Primitive};

/// The bytes of a triangle that has three vertices of its own.
pub(super) const FLAT_TRIANGLE_SIZE: usize = 3 * (VERTEX_SIZE + size_of::<u32>());

/// The colour of the hull with this number.
fn color(hull: usize) -> [f32; 4] {
    /// Steps of the golden angle keep any few hues in a row far apart.
    const GOLDEN_ANGLE: f64 = 2.399_963;
    /// Red, green and blue peak a third of a turn apart.
    const PEAKS: [f32; 3] = [0.0, 2.094, 4.189];
    let hue = (hull as f64 * GOLDEN_ANGLE).rem_euclid(std::f64::consts::TAU) as f32;
    let [r, g, b] = PEAKS.map(|peak| 0.52 + 0.4 * sin_cos(hue - peak).1);
    [r, g, b, 1.0]
}

#[derive(Default)]
pub(super) struct Hulls {
    level: Level,
    count: usize,
}

impl Hulls {
    pub fn add(
        &mut self,
        triangles: impl ExactSizeIterator<Item = [[f32; 3]; 3]>,
        assembly: &mut Assembly<'_>,
    ) -> Result<()> {
        assembly.charge(1, size_of::<Material>() + OBJECT_SIZE)?;
        assembly.charge(triangles.len(), FLAT_TRIANGLE_SIZE)?;
        let first = self.level.positions.len() as u32;
        for corners in triangles {
            let normal = face_normal(corners);
            self.level.positions.extend(corners);
            self.level.normals.extend([normal; 3]);
        }
        let indices = Vec::from_iter(first..self.level.positions.len() as u32);
        if !indices.is_empty() {
            self.level.primitives.push(Primitive::of_triangles(indices, self.count));
        }
        self.count += 1;
        Ok(())
    }

    /// Adds the materials to the scene. Returns the level, and the material of each of its slots.
    pub fn finish(self, assembly: &mut Assembly<'_>) -> (Level, Vec<Option<usize>>) {
        let materials = &mut assembly.scene.materials;
        let first = materials.len();
        for hull in 0..self.count {
            let name = format!("Collision hull {hull}");
            materials.push(Material { name, color: color(hull), ..Material::default() });
        }
        (self.level, (first..materials.len()).map(Some).collect())
    }
}
