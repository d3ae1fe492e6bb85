//! Reads an `stf.mesh`. Its layouts differ in the shape of their JSON, not in any version field.

use super::armature::BonePlaces;
use super::arrays::Strided;
use super::json::Json;
use super::mesh::Channel;
use super::resources::{Kind, Scope};
use super::{Blendshape, ColorDomain, Colors, Floats, Indices, Mesh, Skin, UvSet, VertexGroup};
use crate::error::{Error, Result};
use crate::limits::Budget;

const INTEGER_WIDTHS: &[usize] = &[1, 2, 4, 8];
const FLOAT_WIDTHS: &[usize] = &[2, 4, 8];

pub(super) fn read<'a>(
    scope: &Scope<'_, '_, 'a>,
    bones: &BonePlaces,
    budget: &mut Budget,
) -> Result<Mesh<'a>> {
    budget.charge(1, size_of::<Mesh<'_>>(), scope.place())?;
    let float = width(scope, "float_width", FLOAT_WIDTHS)?.unwrap_or(4);
    let index = width(scope, "indices_width", INTEGER_WIDTHS)?.unwrap_or(4);
    let (mut reader, mesh) = (Reader { scope, budget, float, index }, scope.resource.json);
    let splits = reader.indices(mesh, "splits", index)?.unwrap_or_default();
    let faces = reader.indices(mesh, "faces", index)?.unwrap_or_default();
    Ok(Mesh {
        id: scope.resource.id.to_owned(),
        name: mesh.get("name").string(),
        vertices: reader.floats(mesh, "vertices")?,
        splits,
        face_corners: reader.indices(mesh, "face_corners", index)?,
        tris: reader.indices(mesh, "tris", index)?.unwrap_or_default(),
        faces,
        material_indices: reader.material_indices(faces.len())?,
        material_slots: scope.find_all("material_slots", Kind::Material)?,
        split_normals: reader.floats(mesh, "split_normals")?,
        uv_sets: reader.uv_sets(splits.len())?,
        colors: reader.colors()?,
        sharp_faces: reader.indices(mesh, "sharp_face_indices", index)?.unwrap_or_default(),
        sharp_edges: reader.indices(mesh, "sharp_edges", index)?.unwrap_or_default(),
        lines: reader.indices(mesh, "lines", index)?.unwrap_or_default(),
        skin: reader.skin(bones)?,
        blendshapes: reader.each("blendshapes", Reader::blendshape)?,
        vertex_groups: reader.each("vertex_groups", Reader::vertex_group)?,
        offset: scope.resource.offset,
    })
}

fn width(scope: &Scope<'_, '_, '_>, key: &str, legal: &[usize]) -> Result<Option<usize>> {
    let value = scope.get(key);
    match value.index() {
        _ if value.is_null() => Ok(None),
        Some(width) if legal.contains(&width) => Ok(Some(width)),
        Some(width) => Err(Error::unsupported(
            scope.place(),
            format_args!("expected one of {legal:?} in `{key}`, found {width}"),
        )),
        None => Err(scope.invalid(format_args!("expected a whole number in `{key}`"))),
    }
}

struct Reader<'s, 't, 'a> {
    scope: &'s Scope<'s, 't, 'a>,
    budget: &'s mut Budget,
    /// The widths of floats and of indices.
    float: usize,
    index: usize,
}

impl<'t, 'a> Reader<'_, 't, 'a> {
    /// The buffer behind `reference`, as elements of `stride` bytes.
    fn strided(
        &mut self,
        reference: Json<'t>,
        key: &str,
        width: usize,
        stride: usize,
    ) -> Result<Option<Strided<'a>>> {
        let Some(bytes) = self.scope.buffer(reference, key, self.budget)? else { return Ok(None) };
        if !bytes.len().is_multiple_of(stride) {
            return Err(self.scope.invalid(format_args!(
                "expected a multiple of {stride} bytes in `{key}`, found {}",
                bytes.len()
            )));
        }
        Ok(Some(Strided { bytes, count: bytes.len() / stride, width, stride }))
    }

    fn indices(&mut self, owner: Json<'t>, key: &str, width: usize) -> Result<Option<Indices<'a>>> {
        Ok(self.strided(owner.get(key), key, width, width)?.map(Indices))
    }

    fn floats<const N: usize>(&mut self, owner: Json<'t>, key: &str) -> Result<Floats<'a, N>> {
        Ok(Floats(
            self.strided(owner.get(key), key, self.float, N * self.float)?.unwrap_or_default(),
        ))
    }

    fn each<T>(
        &mut self,
        key: &str,
        mut read: impl FnMut(&mut Self, Json<'t>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = self.scope.get(key).items();
        self.budget.charge(items.clone().count(), size_of::<T>(), self.scope.place())?;
        items.map(|item| read(self, item)).collect()
    }

    fn material_indices(&mut self, faces: usize) -> Result<Indices<'a>> {
        let (key, stated) =
            ("material_indices", width(self.scope, "material_indices_width", INTEGER_WIDTHS)?);
        let mut indices =
            self.indices(self.scope.resource.json, key, stated.unwrap_or(1))?.unwrap_or_default();
        // Importers disagree on the default, so go by the buffer's length.
        if stated.is_none()
            && let Some(&width) = INTEGER_WIDTHS
                .iter()
                .find(|&&width| faces.checked_mul(width) == Some(indices.len()))
        {
            indices.0 = Strided { count: faces, width, stride: width, ..indices.0 };
        }
        Ok(indices)
    }

    fn uv_sets(&mut self, splits: usize) -> Result<Vec<UvSet<'a>>> {
        let mut sets = self.each("uvs", |reader, set| {
            Ok(UvSet { name: set.get("name").string(), uvs: reader.floats(set, "uv")? })
        })?;
        let count = sets.len();
        for (index, UvSet { uvs: Floats(uvs), .. }) in sets.iter_mut().enumerate() {
            // The earliest exporter wrote all sets, interleaved, into the buffer of each.
            if count > 1 && splits > 0 && splits.checked_mul(count) == Some(uvs.count) {
                *uvs = Strided {
                    bytes: &uvs.bytes[index * uvs.stride..],
                    count: splits,
                    stride: uvs.stride * count,
                    ..*uvs
                };
            }
        }
        Ok(sets)
    }

    fn colors(&mut self) -> Result<Vec<Colors<'a>>> {
        let current = self.scope.get("split_colors");
        let old_width =
            width(self.scope, "vertex_color_width", FLOAT_WIDTHS)?.unwrap_or(self.float);
        let layer = |reader: &mut Self, reference, key, domain, width| {
            Ok(Colors {
                domain,
                values: Floats(
                    reader.strided(reference, key, width, 4 * width)?.unwrap_or_default(),
                ),
            })
        };
        let mut layers = match current.is_array() {
            true => self.each("split_colors", |reader, item| {
                layer(reader, item, "split_colors", ColorDomain::Corner, reader.float)
            })?,
            false => vec![layer(self, current, "split_colors", ColorDomain::Split, self.float)?],
        };
        layers.extend(self.each("colors", |reader, item| {
            layer(reader, item, "colors", ColorDomain::Vertex, old_width)
        })?);
        layers.retain(|layer| !layer.values.is_empty());
        Ok(layers)
    }

    fn skin(&mut self, places: &BonePlaces) -> Result<Option<Skin<'a>>> {
        let (scope, mesh) = (self.scope, self.scope.resource.json);
        if mesh.get("armature").is_null() {
            return Ok(None);
        }
        let armature = scope.require(mesh.get("armature"), Kind::Armature, "armature")?;
        let bones = mesh.get("bones").items().map(|bone| {
            let place = places.within(armature, scope.require(bone, Kind::Bone, "bones")?);
            place.ok_or_else(|| {
                scope.invalid("`bones` lists a bone that is not in the mesh's armature")
            })
        });
        let bone_width = width(scope, "bone_indices_width", INTEGER_WIDTHS)?.unwrap_or(1);
        let lens_width = width(scope, "weight_lens_width", INTEGER_WIDTHS)?.unwrap_or(1);
        Ok(Some(Skin {
            armature,
            bones: bones.collect::<Result<_>>()?,
            weight_lens: self.indices(mesh, "weight_lens", lens_width)?.unwrap_or_default(),
            bone_indices: self.indices(mesh, "bone_indices", bone_width)?.unwrap_or_default(),
            weights: if mesh.get("weights").is_array() {
                Floats::default()
            } else {
                self.floats(mesh, "weights")?
            },
            channels: self
                .each("weights", |reader, channel| reader.records(channel, bone_width))?,
        }))
    }

    /// Packed records of the earliest layout. A vertex group's have no bone: `bone_width` is 0.
    fn records(&mut self, owner: Json<'t>, bone_width: usize) -> Result<Channel<'a>> {
        let vertex_width =
            if owner.get("indexed").boolean() == Some(true) { self.index } else { 0 };
        let all = self
            .strided(owner.get("buffer"), "buffer", 0, vertex_width + bone_width + self.float)?
            .unwrap_or_default();
        let field = |offset: usize, width| Strided {
            bytes: all.bytes.get(offset..).unwrap_or_default(),
            width,
            ..all
        };
        Ok(Channel {
            vertices: (vertex_width > 0).then(|| Indices(field(0, vertex_width))),
            bones: Indices(field(vertex_width, bone_width)),
            weights: Floats(field(vertex_width + bone_width, self.float)),
        })
    }

    fn blendshape(&mut self, shape: Json<'t>) -> Result<Blendshape<'a>> {
        let number = |key, default| shape.get(key).float().unwrap_or(default);
        Ok(Blendshape {
            name: shape.get("name").string(),
            default_value: number("default_value", 0.0),
            limits: [number("limit_lower", 0.0), number("limit_upper", 1.0)],
            vertices: self.indices(shape, "indices", self.index)?,
            position_offsets: self.floats(shape, "position_offsets")?,
            normal_offsets: self.floats(shape, "normal_offsets")?,
            splits: self.indices(shape, "split_indices", self.index)?,
            split_normals: self.floats(shape, "split_normals")?,
        })
    }

    fn vertex_group(&mut self, group: Json<'t>) -> Result<VertexGroup<'a>> {
        let (vertices, weights) = match group.get("buffer").is_null() {
            true => (self.indices(group, "indices", self.index)?, self.floats(group, "weights")?),
            false => self.records(group, 0).map(|records| (records.vertices, records.weights))?,
        };
        Ok(VertexGroup { name: group.get("name").string(), vertices, weights })
    }
}
