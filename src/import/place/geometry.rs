//! The shapes, meshes, unions and hulls of a model. Each is made once, and enters the scene only
//! when it is drawn.

use super::Stage;
use super::shapes::{Shape, Solid};
use crate::asset::format::Format;
use crate::bytes::F32;
use crate::bytes::shared::Shared;
use crate::error::{Error, Result};
use crate::geometry::bounds::Bounds;
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::import::request::{Request, Wanted};
use crate::roblox_csg::{Collision, Union};
use crate::roblox_model::look::{Purpose, Role};
use crate::roblox_model::tree::Value;
use crate::scene::{Level, Scene};
use glam::Vec3;
use md5::{Digest, Md5};
use std::collections::HashMap;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key {
    Shape(Shape),
    Asset((Wanted, String)),
    Blob(usize),
    WithoutColors(usize),
    /// Of a geometry and a side, with the bits of what is added to its UVs and multiplies them.
    Decal(usize, usize, [u32; 4]),
}

pub(super) struct Geometry {
    name: String,
    /// Moves into the scene as `mesh` when it is first drawn.
    level: Level,
    mesh: Option<usize>,
    /// Of the finest level.
    pub centre: Vec3,
    pub extent: Vec3,
}

impl Geometry {
    /// `None` if it has no faces.
    pub fn new(name: &str, level: Level, bounds: Option<Bounds>) -> Option<Self> {
        let bounds = bounds.or_else(|| Bounds::around(level.positions.iter().copied()))?;
        let [low, high] = [bounds.min(), bounds.max()].map(Vec3::from);
        let has_faces = level.primitives.iter().any(|primitive| !primitive.indices.is_empty());
        has_faces.then(|| Self {
            name: name.into(),
            level,
            mesh: None,
            centre: low / 2.0 + high / 2.0,
            extent: high - low,
        })
    }

    pub fn level<'g>(&'g self, scene: &'g Scene) -> &'g Level {
        self.mesh.map_or(&self.level, |mesh| &scene.meshes[mesh].levels[0])
    }
}

#[derive(Default)]
pub(super) struct Geometries {
    pub all: Vec<Geometry>,
    /// `None` where there is none to be had.
    known: HashMap<Key, Option<usize>>,
    /// The blobs by their MD5, once a key asks for one.
    digests: Option<HashMap<[u8; 16], usize>>,
}

/// For a level that was not paid for as it was made.
pub(super) fn paid(level: Level, assembly: &mut Assembly<'_>) -> Result<Level> {
    let indices =
        level.primitives.iter().map(|primitive| size_of_val(&*primitive.indices)).sum::<usize>();
    assembly
        .charge(1, 2 * OBJECT_SIZE + indices + level.positions.len() * size_of::<[f32; 8]>())
        .map(|()| level)
}

impl Stage<'_, '_> {
    pub(super) fn geometry(
        &mut self,
        key: Key,
        make: impl FnOnce(&mut Self) -> Result<Option<Geometry>>,
    ) -> Result<Option<usize>> {
        if let Some(&known) = self.geometries.known.get(&key) {
            return Ok(known);
        }
        self.assembly.charge(1, OBJECT_SIZE)?;
        let made = make(self)?.map(|geometry| {
            self.geometries.all.push(geometry);
            self.geometries.all.len() - 1
        });
        self.geometries.known.insert(key, made);
        Ok(made)
    }

    /// The scene's mesh for a geometry.
    pub(super) fn mesh(&mut self, geometry: usize) -> Result<usize> {
        let Geometry { name, level, mesh, .. } = &mut self.geometries.all[geometry];
        match *mesh {
            Some(mesh) => Ok(mesh),
            None => Ok(*mesh.insert(self.assembly.add_mesh(
                name.clone(),
                vec![std::mem::take(level)],
                0,
            )?)),
        }
    }

    pub(super) fn shape(&mut self, shape: Shape) -> Result<usize> {
        let make = |stage: &mut Self| {
            Ok(Geometry::new(shape.name(), paid(shape.level(), &mut stage.assembly)?, None))
        };
        Ok(self.geometry(Key::Shape(shape), make)?.expect("every shape has faces"))
    }

    pub(super) fn request(&self, instance: usize, role: Role, kind: Wanted) -> Option<Request> {
        self.tree.values(instance, role).find_map(|value| match value {
            Value::Address(address) => Request::of_address(self.tree.text(address), kind),
            _ => None,
        })
    }

    /// At rest, and without its skin.
    pub(super) fn mesh_asset(&mut self, request: &Request) -> Result<Option<usize>> {
        self.geometry(Key::Asset(request.key()), |stage| {
            let Some(file) = stage.assets.fetch(request) else { return Ok(None) };
            let parsed = crate::roblox::Mesh::parse_with(&file, &stage.assembly.scene.limits);
            let checked = parsed.and_then(|mesh| Ok((mesh.validate()?, mesh)));
            let Some((mut warnings, mesh)) = stage.assets.usable(request.name(), checked) else {
                return Ok(None);
            };
            warnings.retain(|warning| {
                !["skin", "subsets", "FACS", "bone"]
                    .iter()
                    .any(|unused| warning.section().starts_with(unused))
            });
            stage.assets.note_oddities(request.name(), warnings);
            let level = stage.assembly.nearest_level(mesh.level_count());
            let level = crate::import::roblox::level(&mesh, level, &[], &mut stage.assembly)?;
            Ok(stage.with_faces(request.name(), level, mesh.bounds()))
        })
    }

    fn with_faces(&mut self, name: &str, level: Level, bounds: Option<Bounds>) -> Option<Geometry> {
        self.assets.usable(
            name,
            Geometry::new(name, level, bounds).ok_or_else(|| Error::invalid("", "it has no faces")),
        )
    }

    /// The first blob of this format that an instance holds, or names by its key.
    fn blob(&mut self, instance: usize, format: Format) -> Option<usize> {
        let blobs = &self.tree.blobs;
        let digest = |(number, blob): (usize, &Result<Shared>)| {
            Some((Md5::digest(blob.as_ref().ok()?).into(), number))
        };
        let held =
            self.tree.properties_of(instance).iter().filter_map(|property| match property.value {
                Value::Blob(blob) => Some(blob),
                Value::Key(key) => self
                    .geometries
                    .digests
                    .get_or_insert_with(|| blobs.iter().enumerate().filter_map(digest).collect())
                    .get(&key)
                    .copied(),
                _ => None,
            });
        held.into_iter().find(|&blob| {
            blobs[blob].as_ref().map_or(true, |bytes| Format::detect(bytes) == Some(format))
        })
    }

    fn of_union(&mut self, name: &str, blob: Result<Shared>) -> Result<Option<Geometry>> {
        let Some(blob) = self.assets.usable(name, blob) else { return Ok(None) };
        let checked = Union::parse_with(&blob, &self.assembly.scene.limits)
            .and_then(|union| Ok((union.validate()?, union)));
        let Some((warnings, union)) = self.assets.usable(name, checked) else { return Ok(None) };
        self.assets.note_oddities(name, warnings);
        let level = self.assembly.nearest_level(union.level_count());
        let mut level = crate::import::roblox_csg::level(&union, level, &mut self.assembly)?;
        // Its UVs are those of a material's pattern, and its alpha is the part's.
        level.uv_sets = Vec::new();
        level.tangents = Vec::new();
        level.colors.iter_mut().for_each(|color| color[3] = 1.0);
        Ok(self.with_faces(name, level, None))
    }

    /// A union's own mesh, or else that of its asset.
    pub(super) fn union(&mut self, instance: usize) -> Result<Option<usize>> {
        if let Some(blob) = self.blob(instance, Format::RobloxUnion) {
            return self.geometry(Key::Blob(blob), |stage| {
                stage.of_union(&stage.tree.path(instance), stage.tree.blobs[blob].clone())
            });
        }
        let Some(request) = self.request(instance, Role::Mesh, Wanted::Union) else {
            return Ok(None);
        };
        self.geometry(Key::Asset(request.key()), |stage| {
            let Some(file) = stage.assets.fetch(&request) else { return Ok(None) };
            if Format::detect(&file).is_some() {
                return stage.of_union(request.name(), Ok(file));
            }
            let asset =
                crate::roblox_model::read(&file, Purpose::Blobs, &stage.assembly.scene.limits);
            let drawn = asset.blobs.into_iter().find(|blob| {
                blob.as_ref().map_or(true, |blob| Format::detect(blob) == Some(Format::RobloxUnion))
            });
            stage.of_union(
                request.name(),
                drawn.unwrap_or_else(|| {
                    Err(asset.fault.unwrap_or_else(|| Error::invalid("", "it holds no union")))
                }),
            )
        })
    }

    pub(super) fn without_colors(&mut self, geometry: usize) -> Result<usize> {
        let make = |stage: &mut Self| {
            let own = &stage.geometries.all[geometry];
            let level = Level { colors: Vec::new(), ..own.level(&stage.assembly.scene).clone() };
            Ok(Geometry::new(&own.name, paid(level, &mut stage.assembly)?, None))
        };
        Ok(self.geometry(Key::WithoutColors(geometry), make)?.unwrap_or(geometry))
    }

    pub(super) fn hulls(&mut self, instance: usize) -> Result<Option<usize>> {
        let Some(blob) = self.blob(instance, Format::RobloxCollision) else { return Ok(None) };
        self.geometry(Key::Blob(blob), |stage| {
            let bytes = stage.tree.blobs[blob].as_ref().map_err(Clone::clone);
            let parsed = bytes.and_then(|bytes| {
                Collision::parse_in(bytes, &stage.assembly.scene.limits, stage.assembly.scratch)
            });
            let collision =
                match parsed.and_then(|collision| collision.validate().map(|_| collision)) {
                    // It collides as a box.
                    Err(error) if error.skip().is_some() => return Ok(None),
                    Err(error) => {
                        return Ok(stage.assets.usable(&stage.tree.path(instance), Err(error)));
                    }
                    Ok(collision) => collision,
                };
            let mut solid = Solid::default();
            for hull in collision.hulls() {
                stage
                    .assembly
                    .charge(hull.triangles().len(), 3 * size_of::<([[f32; 3]; 2], u32)>())?;
                for corners in hull.triangles() {
                    solid.polygon(
                        &corners
                            .map(|corner| hull.positions()[corner.index()].map(F32::get).into()),
                    );
                }
            }
            Ok(Geometry::new("Collision hulls", solid.finish(), None))
        })
    }
}
