//! The shapes, meshes, unions and hulls of a model. Each is made once, and enters the scene only
//! when it is drawn.

use super::Builder;
use super::shapes::{Shape, Solid};
use crate::asset::format::Format;
use crate::bytes::F32;
use crate::bytes::shared::Shared;
use crate::error::{Error, Result, WarningCode};
use crate::geometry::bounds::Bounds;
use crate::import::assembly::{Assembly, OBJECT_SIZE, UV_SIZE, VERTEX_SIZE};
use crate::import::hulls::FLAT_TRIANGLE_SIZE;
use crate::import::request::{Request, Wanted};
use crate::roblox_csg::{Collision, Union};
use crate::roblox_model::look::{Purpose, Role};
use crate::roblox_model::tree::Value;
use crate::scene::{Level, Scene};
use glam::Vec3;
use md5::{Digest, Md5};
use std::collections::HashMap;

/// The steps that parsing one byte of a mesh or a model takes.
const BYTE_STEPS: usize = 4;

/// What a geometry is made from. Equal keys give the same geometry.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key {
    Shape(Shape),
    /// An asset, by [`Request::key`].
    Asset((Wanted, String)),
    /// One of the model's blobs, which is a union's mesh or its hulls.
    Blob(usize),
    /// Another geometry, without its vertex colours.
    WithoutColors(usize),
    /// One side of another geometry, with the bits of the offset and the scale of its UVs.
    Decal {
        geometry: usize,
        side: usize,
        tiling: [u32; 4],
    },
}

pub(super) struct Geometry {
    name: String,
    /// The level, until it is first drawn. It then moves into the scene as `mesh`.
    level: Level,
    mesh: Option<usize>,
    /// The centre of the finest level's bounds.
    pub centre: Vec3,
    /// The size of those bounds.
    pub extent: Vec3,
}

impl Geometry {
    /// Returns `None` if the level has no faces. Without `bounds`, those of the level are taken.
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
    /// The position in `all` for each key, or `None` where there is no geometry to be had.
    by_key: HashMap<Key, Option<usize>>,
    /// The blobs by their MD5, once a key asks for one.
    digests: Option<HashMap<[u8; 16], usize>>,
}

/// Pays for a level that was not paid for as it was made, and passes it on.
pub(super) fn charge_level(level: Level, assembly: &mut Assembly<'_>) -> Result<Level> {
    let indices = level.primitives.iter().map(|primitive| primitive.indices.len()).sum();
    assembly.charge(1 + level.primitives.len(), OBJECT_SIZE)?;
    assembly.charge(indices, size_of::<u32>())?;
    assembly.charge(level.positions.len(), VERTEX_SIZE + UV_SIZE)?;
    Ok(level)
}

/// The name by which an old model refers again to a file that it has embedded once.
pub(super) fn hash_name(file: &[u8]) -> String {
    Md5::digest(file).iter().map(|byte| format!("{byte:02x}")).collect()
}

impl<'s> Builder<'s, '_> {
    /// Returns the geometry for a key, and calls `make` only if that has not been asked for before.
    pub(super) fn geometry(
        &mut self,
        key: Key,
        make: impl FnOnce(&mut Self) -> Result<Option<Geometry>>,
    ) -> Result<Option<usize>> {
        if let Some(&known) = self.geometries.by_key.get(&key) {
            return Ok(known);
        }
        self.assembly.charge(1, OBJECT_SIZE)?;
        let mut number = None;
        if let Some(geometry) = make(self)? {
            number = Some(self.geometries.all.len());
            self.geometries.all.push(geometry);
        }
        self.geometries.by_key.insert(key, number);
        Ok(number)
    }

    /// Returns the scene's mesh for a geometry, and adds it if it has not been drawn before.
    pub(super) fn mesh(&mut self, geometry: usize) -> Result<usize> {
        let geometry = &mut self.geometries.all[geometry];
        if let Some(mesh) = geometry.mesh {
            return Ok(mesh);
        }
        let levels = vec![std::mem::take(&mut geometry.level)];
        let mesh = self.assembly.add_mesh(geometry.name.clone(), levels, 0)?;
        geometry.mesh = Some(mesh);
        Ok(mesh)
    }

    pub(super) fn shape(&mut self, shape: Shape) -> Result<usize> {
        let make = |builder: &mut Self| {
            Ok(Geometry::new(
                shape.name(),
                charge_level(shape.level(), &mut builder.assembly)?,
                None,
            ))
        };
        Ok(self.geometry(Key::Shape(shape), make)?.expect("every shape has faces"))
    }

    /// The request for the asset that an instance names for a role.
    pub(super) fn request(&self, instance: usize, role: Role, kind: Wanted) -> Option<Request> {
        self.tree.values(instance, role).find_map(|value| match value {
            Value::Address(address) => Request::of_address(self.tree.text(address), kind),
            _ => None,
        })
    }

    /// The file that an instance holds for a role, as the oldest models do.
    pub(super) fn embedded_file(&self, instance: usize, role: Role) -> Option<&'s Shared> {
        self.tree.values(instance, role).find_map(|value| match value {
            Value::File(file) => Some(file),
            _ => None,
        })
    }

    /// Pays for the time that parsing an asset takes. Many addresses can lead to one file.
    pub(super) fn count_asset_read(&mut self, file: &[u8]) -> Result<()> {
        self.assembly.steps.spend(BYTE_STEPS * file.len(), super::SECTION, "reading its assets")
    }

    /// Whether an instance embeds or names a mesh, whether or not that can be had.
    pub(super) fn has_mesh(&self, instance: usize) -> bool {
        self.embedded_file(instance, Role::Mesh).is_some()
            || self.request(instance, Role::Mesh, Wanted::Mesh).is_some()
    }

    /// The FileMesh that an instance embeds or names.
    pub(super) fn file_mesh(&mut self, instance: usize) -> Result<Option<usize>> {
        if let Some(file) = self.embedded_file(instance, Role::Mesh) {
            return self.geometry(Key::Asset((Wanted::Mesh, hash_name(file))), |builder| {
                builder.read_file_mesh(&builder.tree.path(instance), file)
            });
        }
        let Some(request) = self.request(instance, Role::Mesh, Wanted::Mesh) else {
            return Ok(None);
        };
        self.geometry(Key::Asset(request.key()), |builder| match builder.assets.fetch(&request) {
            Some(file) => builder.read_file_mesh(request.name(), &file),
            None => Ok(None),
        })
    }

    /// Reads a FileMesh at rest, and without its skin.
    fn read_file_mesh(&mut self, name: &str, file: &[u8]) -> Result<Option<Geometry>> {
        self.count_asset_read(file)?;
        let parsed = crate::roblox::Mesh::parse_with(file, &self.assembly.scene.limits);
        let checked = parsed.and_then(|mesh| Ok((mesh.validate()?, mesh)));
        let Some((mut warnings, mesh)) = self.assets.usable(name, checked) else { return Ok(None) };
        // What is odd about the skin or the poses does not matter, since neither is used.
        warnings.retain(|warning| {
            let is_about_weights =
                matches!(warning.code(), WarningCode::OddWeights | WarningCode::UnweightedVertices);
            let unused = ["skin", "subsets", "FACS", "bone"];
            !is_about_weights && !unused.iter().any(|part| warning.section().starts_with(part))
        });
        self.assets.pass_on(name, warnings);
        let level = self.assembly.nearest_level(mesh.level_count());
        let level = crate::import::roblox::level(&mesh, level, &[], &mut self.assembly)?;
        Ok(self.require_faces(name, level, mesh.bounds()))
    }

    /// Makes a geometry of an asset's level, or notes the asset as unreadable if it has no faces.
    fn require_faces(
        &mut self,
        name: &str,
        level: Level,
        bounds: Option<Bounds>,
    ) -> Option<Geometry> {
        let geometry = Geometry::new(name, level, bounds);
        self.assets.usable(name, geometry.ok_or_else(|| Error::invalid("", "it has no faces")))
    }

    /// The first blob of this format that an instance holds, or names by its key.
    pub(super) fn blob(&mut self, instance: usize, format: Format) -> Option<usize> {
        let blobs = &self.tree.blobs;
        for property in self.tree.properties_of(instance) {
            let blob = match property.value {
                Value::Blob(blob) => Some(blob),
                Value::Key(key) => {
                    self.geometries.digests.get_or_insert_with(|| digests(blobs)).get(&key).copied()
                }
                _ => None,
            };
            if blob.is_some_and(|blob| may_be(&blobs[blob], format)) {
                return blob;
            }
        }
        None
    }

    fn read_union(&mut self, name: &str, blob: Result<Shared>) -> Result<Option<Geometry>> {
        let Some(blob) = self.assets.usable(name, blob) else { return Ok(None) };
        self.count_asset_read(&blob)?;
        let checked = Union::parse_with(&blob, &self.assembly.scene.limits)
            .and_then(|union| Ok((union.validate()?, union)));
        let Some((warnings, union)) = self.assets.usable(name, checked) else { return Ok(None) };
        self.assets.pass_on(name, warnings);
        let level = self.assembly.nearest_level(union.level_count());
        let mut level = crate::import::roblox_csg::level(&union, level, &mut self.assembly)?;
        // Its UVs are those of a material's pattern, and its alpha is the part's.
        level.uv_sets = Vec::new();
        level.tangents = Vec::new();
        for color in &mut level.colors {
            color[3] = 1.0;
        }
        Ok(self.require_faces(name, level, None))
    }

    /// A union's own mesh, or else that of its asset.
    pub(super) fn union(&mut self, instance: usize) -> Result<Option<usize>> {
        if let Some(blob) = self.blob(instance, Format::RobloxUnion) {
            return self.geometry(Key::Blob(blob), |builder| {
                builder.read_union(&builder.tree.path(instance), builder.tree.blobs[blob].clone())
            });
        }
        let Some(request) = self.request(instance, Role::Mesh, Wanted::Union) else {
            return Ok(None);
        };
        self.geometry(Key::Asset(request.key()), |builder| {
            let Some(file) = builder.assets.fetch(&request) else { return Ok(None) };
            if Format::detect(&file).is_some() {
                return builder.read_union(request.name(), Ok(file));
            }
            // The asset is a small model that holds the union.
            builder.count_asset_read(&file)?;
            let model =
                crate::roblox_model::read(&file, Purpose::Blobs, &builder.assembly.scene.limits);
            let blob = match model.blobs.into_iter().find(|blob| may_be(blob, Format::RobloxUnion))
            {
                Some(blob) => blob,
                None => Err(model.fault.unwrap_or_else(|| Error::invalid("", "it holds no union"))),
            };
            builder.read_union(request.name(), blob)
        })
    }

    /// A copy of a union's geometry for a part that uses its own colour.
    pub(super) fn without_colors(&mut self, geometry: usize) -> Result<usize> {
        let make = |builder: &mut Self| {
            let colored = &builder.geometries.all[geometry];
            let level =
                Level { colors: Vec::new(), ..colored.level(&builder.assembly.scene).clone() };
            Ok(Geometry::new(&colored.name, charge_level(level, &mut builder.assembly)?, None))
        };
        Ok(self.geometry(Key::WithoutColors(geometry), make)?.unwrap_or(geometry))
    }

    /// The collision hulls of a MeshPart or a union, as a stand-in for its mesh.
    pub(super) fn hulls(&mut self, instance: usize) -> Result<Option<usize>> {
        let Some(blob) = self.blob(instance, Format::RobloxCollision) else { return Ok(None) };
        self.geometry(Key::Blob(blob), |builder| {
            let Self { tree, assembly, assets, .. } = builder;
            let parse = || {
                let bytes = tree.blobs[blob].as_ref().map_err(Clone::clone)?;
                let collision =
                    Collision::parse_in(bytes, &assembly.scene.limits, assembly.scratch)?;
                collision.validate()?;
                Ok::<_, Error>(collision)
            };
            let collision = match parse() {
                Ok(collision) => collision,
                // The blob only says that the part collides as a box.
                Err(error) if error.skip().is_some() => return Ok(None),
                Err(error) => return Ok(assets.usable(&tree.path(instance), Err(error))),
            };
            let mut solid = Solid::default();
            for hull in collision.hulls() {
                assembly.charge(hull.triangles().len(), FLAT_TRIANGLE_SIZE)?;
                for corners in hull.triangles() {
                    let corners = corners.map(|corner| hull.positions()[corner.index()]);
                    solid.polygon(&corners.map(|position| position.map(F32::get).into()));
                }
            }
            Ok(Geometry::new("Collision hulls", solid.finish(), None))
        })
    }
}

/// Whether a blob is of this format. One that is damaged may be of any.
fn may_be(blob: &Result<Shared>, format: Format) -> bool {
    blob.as_ref().map_or(true, |bytes| Format::detect(bytes) == Some(format))
}

/// The number of each blob by its MD5.
fn digests(blobs: &[Result<Shared>]) -> HashMap<[u8; 16], usize> {
    let mut digests = HashMap::new();
    for (number, blob) in blobs.iter().enumerate() {
        if let Ok(bytes) = blob {
            digests.insert(Md5::digest(bytes).into(), number);
        }
    }
    digests
}
