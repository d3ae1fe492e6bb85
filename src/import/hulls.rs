//! Collision hulls as a level: flat-shaded, each a primitive in a tint of its own.

use crate::error::Result;
use crate::geometry::angles::sin_cos;
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::scene::repair::face_normal;
use crate::scene::{Level, Material, Primitive};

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
        assembly.charge(2, OBJECT_SIZE)?;
        assembly.charge(triangles.len(), 3 * size_of::<([[f32; 3]; 2], u32)>())?;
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

    /// The level, and the material of each of its slots.
    pub fn finish(self, assembly: &mut Assembly<'_>) -> (Level, Vec<Option<usize>>) {
        let materials = &mut assembly.scene.materials;
        let first = materials.len();
        materials.extend((0..self.count).map(|hull| {
            // Steps of the golden angle keep any few hues in a row far apart.
            let hue = (hull as f64 * 2.399_963).rem_euclid(std::f64::consts::TAU) as f32;
            let [r, g, b] = [0.0, 2.094, 4.189].map(|phase| 0.52 + 0.4 * sin_cos(hue - phase).1);
            Material {
                name: format!("Collision hull {hull}"),
                color: [r, g, b, 1.0],
                ..Material::default()
            }
        }));
        (self.level, (first..materials.len()).map(Some).collect())
    }
}
