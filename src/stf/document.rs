//! A whole file.

use super::container::{self, Container};
use super::json::{self, Json};
use super::resources::{Kind, Resources};
use super::{Armature, Image, Material, Mesh, Node, armature, node, read_mesh};
use crate::bytes::{offset_in, text::Encoding};
use crate::error::{Error, Result, Warning};
use crate::limits::Limits;

/// What a file says about itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// The major and minor version of the definition.
    pub version: [u32; 2],
    /// The program that wrote the file; empty if unknown.
    pub generator: String,
    /// That program's version; empty if unknown.
    pub generator_version: String,
    /// When the file was written; empty if unknown.
    pub timestamp: String,
    /// Units per metre. Known exporters write 1, and no importer applies it.
    pub metric_multiplier: f32,
    /// The entries of `asset_info`, such as `author`, then those of `asset_properties`.
    pub properties: Vec<(String, String)>,
}

impl Info {
    fn read(stf: Json<'_>) -> Self {
        let mut pair = stf.get("version").items();
        let version = ["version_major", "version_minor"]
            .map(|key| pair.next().unwrap_or(stf.get(key)).index().unwrap_or(0) as u32);
        let properties =
            stf.get("asset_info").entries().chain(stf.get("asset_properties").entries());
        Self {
            version,
            generator: stf.get("generator").string(),
            generator_version: stf.get("generator_version").string(),
            timestamp: stf.get("timestamp").string(),
            metric_multiplier: stf.get("metric_multiplier").float().unwrap_or(1.0),
            properties: properties.map(|(key, value)| (key.to_owned(), value.string())).collect(),
        }
    }
}

/// An STF file. Its parts refer to each other by position in the lists given here.
#[derive(Clone, Debug)]
pub struct Document<'a> {
    pub(crate) source: &'a [u8],
    pub(crate) limits: Limits,
    /// Where the last buffer ends.
    pub(super) end: usize,
    json: &'a [u8],
    info: Info,
    meshes: Vec<Mesh<'a>>,
    materials: Vec<Material>,
    images: Vec<Image<'a>>,
    /// Each type of resource that is not read, with how many there are.
    pub(crate) unread: Vec<(String, usize)>,
    pub(super) version_warnings: Vec<Warning>,
    armatures: Vec<Armature>,
    nodes: Vec<Node>,
    root_nodes: Vec<usize>,
}

impl<'a> Document<'a> {
    /// Reads the definition and resolves its references. The time does not depend on the size of
    /// the buffers.
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::parse_with(bytes, &Limits::default())
    }

    /// Like [`parse`](Self::parse), under other limits.
    pub fn parse_with(bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        let mut budget = limits.budget();
        let Container { json, buffers, trailing } = Container::parse(bytes, &mut budget)?;
        let (start, json) = (json.offset(), json.rest());
        let (text, encoding) = (json::text(json, start)?, Encoding::of(json));
        let locate = |offset: usize| start + encoding.file_offset(offset);
        let tokens = json::tokenise(&text, &mut budget, locate)?;
        let (root, mut budget) = (Json(&tokens), budget.with_credit(bytes.len()));
        let stf = root.get("stf");
        if stf.is_null() {
            return Err(match root.get("nodes").is_null() {
                true => Error::invalid(("JSON", start), "expected an object with the key `stf`"),
                false => container::prototype(),
            });
        }

        let resources = Resources::index(root, &buffers, |id| {
            locate(offset_in(text.as_bytes(), id).unwrap_or(0))
        });
        let (armatures, bones) = armature::read_all(&resources, &mut budget)?;
        let meshes =
            resources.scopes(Kind::Mesh).map(|scope| read_mesh::read(&scope, &bones, &mut budget));
        let meshes = meshes.collect::<Result<_>>()?;
        let prefab = stf.get("root").text().and_then(|id| resources.position(id, Kind::Prefab));
        let root_nodes = prefab
            .map(|prefab| resources.scope(Kind::Prefab, prefab).find_all("root_nodes", Kind::Node));
        Ok(Self {
            source: bytes,
            limits: *limits,
            end: trailing.offset(),
            json,
            info: Info::read(stf),
            meshes,
            materials: resources
                .scopes(Kind::Material)
                .map(|scope| Material::read(&scope))
                .collect(),
            images: resources
                .scopes(Kind::Image)
                .map(|scope| Image::read(&scope, &mut budget))
                .collect::<Result<_>>()?,
            unread: resources.unread.iter().map(|(&name, &count)| (name.into(), count)).collect(),
            version_warnings: resources.version_warnings().collect(),
            armatures,
            nodes: node::read_all(&resources, &bones, &mut budget)?,
            root_nodes: root_nodes.transpose()?.into_iter().flatten().flatten().collect(),
        })
    }

    /// The JSON definition as stored, for resources that are not read here.
    pub fn json(&self) -> &'a [u8] {
        self.json
    }

    /// The version, generator and credits.
    pub fn info(&self) -> &Info {
        &self.info
    }

    /// Every `stf.mesh`, in file order.
    pub fn meshes(&self) -> &[Mesh<'a>] {
        &self.meshes
    }

    /// Every `stf.material`.
    pub fn materials(&self) -> &[Material] {
        &self.materials
    }

    /// Every `stf.image`.
    pub fn images(&self) -> &[Image<'a>] {
        &self.images
    }

    /// Every `stf.armature`.
    pub fn armatures(&self) -> &[Armature] {
        &self.armatures
    }

    /// Every `stf.node`. They form a forest.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The top nodes of the file's root prefab.
    pub fn root_nodes(&self) -> &[usize] {
        &self.root_nodes
    }
}
