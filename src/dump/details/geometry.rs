//! The shape of a file's finest level, its hash, and the counts of its faults.

use super::{Quality, hex};
use crate::asset::Asset;
use crate::asset::view::{View, with_view};
use crate::dump::Entry;
use crate::error::Result;
use crate::geometry::shape::Shape;
use crate::roblox;
use crate::scene::placed::Cost;
use crate::scene::repair::count_non_finite;
use crate::scene::{Options, Scene};
use sha2::{Digest, Sha256};

pub(crate) struct Geometry {
    shape: Shape,
    /// The bad numbers that building a scene has repaired. Those of a Roblox mesh are counted from
    /// its view, and only if its quality is asked for.
    bad_numbers: usize,
    has_stand_ins: bool,
}

/// What a scene is built with if only its shape is wanted.
fn only_shape() -> Options {
    Options { is_bare: true, ..Options::default() }.with_level(0)
}

impl Geometry {
    /// Returns `None` for a Roblox model that is only listed.
    pub fn of_entry(entry: &Entry<'_>) -> Result<Option<Self>> {
        if entry.is_listed_model() {
            return Ok(None);
        }
        if !entry.is_imported()
            && let Some(mesh) = entry.parsed()?.as_roblox()
        {
            return Self::of_roblox(mesh).map(Some);
        }
        let scene = entry.build_scene(&only_shape())?;
        let geometry = Self::of_scene(&scene);
        entry.recycle(scene);
        geometry.map(Some)
    }

    /// A Roblox mesh lies in the scene's space already, so it needs no scene.
    fn of_roblox(mesh: &roblox::Mesh<'_>) -> Result<Self> {
        mesh.validate()?;
        let used = mesh.level_vertex_range(0).unwrap_or_default();
        let first = used.start as u32;
        let vertices = used.filter_map(|index| mesh.vertices().get(index));
        let positions = Vec::from_iter(vertices.map(|vertex| vertex.position()));
        let faces = mesh.level_faces(0).unwrap_or_default();
        let triangles = faces.iter().map(|face| face.indices().map(|index| index - first));
        let shape = Shape::new(&positions, triangles.collect());
        Ok(Self { shape, bad_numbers: 0, has_stand_ins: false })
    }

    fn of_scene(scene: &Scene) -> Result<Self> {
        const COPIES: Cost =
            Cost { vertex: Shape::VERTEX_SIZE, index: Shape::TRIANGLE_SIZE / 3, primitive: 0 };
        let (mut positions, mut triangles) = (Vec::new(), Vec::new());
        for placed in scene.place(0..1, COPIES)?.flatten() {
            let first = positions.len() as u32;
            positions.extend_from_slice(&placed.positions);
            for primitive in &placed.level.primitives {
                let corners = placed.triangles(primitive);
                triangles.extend(corners.map(|triangle| triangle.map(|index| first + index)));
            }
        }
        Ok(Self {
            shape: Shape::new(&positions, triangles),
            bad_numbers: scene.bad_numbers,
            has_stand_ins: !scene.missing().is_empty(),
        })
    }

    /// Whether the shape is that of a model which lacks some of its assets.
    pub fn has_stand_ins(&self) -> bool {
        self.has_stand_ins
    }

    /// Users store this hash, so what goes into it must never change. `docs/dumps.md` defines it.
    pub fn hash(&self) -> Option<[u8; 32]> {
        /// So many numbers at a time are turned into bytes.
        const BATCH: usize = 1024;
        let Shape { points, triangles, .. } = &self.shape;
        if triangles.is_empty() {
            return None;
        }
        let mut digest = Sha256::new_with_prefix((points.len() as u32).to_le_bytes());
        let mut bytes = Vec::with_capacity(BATCH);
        for list in [points, triangles] {
            for numbers in list.as_flattened().chunks(BATCH) {
                bytes.clear();
                bytes.extend(numbers.iter().map(|number| number.to_le_bytes()));
                digest.update(bytes.as_flattened());
            }
        }
        Some(digest.finalize().into())
    }

    /// The counts that need no view.
    fn quality_of_shape(&self) -> Quality {
        Quality {
            degenerate_faces: self.shape.degenerate_count,
            open_edges: self.shape.open_edge_count(),
            unused_vertices: None,
            bad_numbers: self.bad_numbers,
        }
    }

    /// `entry` is the one that this geometry is of.
    pub fn quality(&self, entry: &Entry<'_>) -> Result<Quality> {
        let mut quality = self.quality_of_shape();
        if entry.is_imported() {
            return Ok(quality);
        }
        let asset = entry.parsed()?;
        quality.unused_vertices = Some(with_view!(asset, view => view.unused_vertices())?);
        for vertex in asset.as_roblox().iter().flat_map(|mesh| mesh.vertices().iter()) {
            let ([x, y, z], [i, j, k], [u, v]) = (vertex.position(), vertex.normal(), vertex.uv());
            quality.bad_numbers += count_non_finite(&[x, y, z, i, j, k, u, v]);
        }
        Ok(quality)
    }
}

impl Asset<'_> {
    /// Validates the asset, and returns the [hash of its shape](super::Details::geometry).
    pub fn geometry_hash(&self) -> Result<Option<String>> {
        match self.as_roblox() {
            Some(mesh) => Ok(Geometry::of_roblox(mesh)?.hash().map(|hash| hex(&hash))),
            None => Scene::from_asset_with(self, &only_shape())?.geometry_hash(),
        }
    }
}

impl Scene {
    /// The [hash of the shape](super::Details::geometry) of the scene's first level, as it is placed
    /// and posed.
    pub fn geometry_hash(&self) -> Result<Option<String>> {
        Ok(Geometry::of_scene(self)?.hash().map(|hash| hex(&hash)))
    }

    /// Counts what is wrong with the scene's first level. Its bad numbers are those that were
    /// repaired as it was made.
    pub fn quality(&self) -> Result<Quality> {
        Ok(Geometry::of_scene(self)?.quality_of_shape())
    }
}
