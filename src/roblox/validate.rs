//! Checks that every index and range of a mesh is in bounds.

use super::names::{LONGEST_NAME, NameTable};
use super::skin::{PALETTE_SIZE, Skin};
use super::{Face, Facs, Mesh};
use crate::bytes::offset_in;
use crate::error::{Error, Place, Result, Warning, WarningCode, counted};
use crate::geometry::hierarchy;
use crate::kernels;
use zerocopy::{Immutable, IntoBytes};

impl Mesh<'_> {
    /// Checks face indices, the LOD table, subsets, palettes, bone parents, name offsets and FACS
    /// dimensions. Returns what is odd but usable.
    pub fn validate(&self) -> Result<Vec<Warning>> {
        let mut warnings = Vec::new();
        self.check_faces()?;
        self.check_levels(&mut warnings)?;
        if let Some(skin) = &self.skin {
            self.check_bones(skin)?;
            self.check_subsets(skin)?;
            self.check_weights(skin, &mut warnings)?;
        }
        if let Some(facs) = &self.facs {
            self.check_facs(facs)?;
        }
        self.note_extras(&mut warnings);
        Ok(warnings)
    }

    fn place<T: IntoBytes + Immutable + ?Sized>(&self, section: &'static str, part: &T) -> Place {
        (section, offset_in(self.source, part).unwrap_or(self.geometry_offset)).into()
    }

    /// Chunks and name tables can state more of these than the 16 bits that number them elsewhere.
    fn check_count<T: IntoBytes + Immutable>(
        &self,
        section: &'static str,
        part: &[T],
        count: usize,
    ) -> Result<()> {
        match u16::try_from(count) {
            Ok(_) => Ok(()),
            Err(_) => Err(Error::invalid(
                self.place(section, part),
                format_args!("expected at most 65535, found {count}"),
            )),
        }
    }

    fn check_faces(&self) -> Result<()> {
        let (corners, vertices) = (Face::corners(self.faces()), self.vertices().len());
        let Some(at) = kernels::first_out_of_range(corners, vertices) else { return Ok(()) };
        let message = format!(
            "face {} uses vertex {}, but the mesh has {}",
            at / 3,
            corners[at].get(),
            counted(vertices, "vertex", "vertices")
        );
        Err(Error::invalid(self.place("faces", &corners[at]), message))
    }

    fn check_levels(&self, warnings: &mut Vec<Warning>) -> Result<()> {
        let (offsets, faces) = (self.levels.offsets, self.faces().len());
        self.check_count("LOD offsets", offsets, offsets.len())?;
        let mut previous = 0;
        for offset in offsets {
            if !(previous..=faces).contains(&offset.index()) {
                let message =
                    format!("expected a face from {previous} to {faces}, found {}", offset.get());
                return Err(Error::invalid(self.place("LOD offsets", offset), message));
            }
            previous = offset.index();
        }
        if self.levels.divides() {
            let unused = faces - (previous - offsets[0].index());
            if unused > 0 {
                let faces = counted(unused, "face belongs", "faces belong");
                let message = format!("{faces} to no level of detail");
                let place = self.place("LOD offsets", offsets);
                let warning = Warning::new(WarningCode::UnusedFaces, place, message);
                warnings.push(warning.with_count(unused));
            }
        }
        Ok(())
    }

    fn check_names(&self, section: &'static str, table: NameTable<'_>) -> Result<()> {
        if table.0.len() > LONGEST_NAME
            && let Some(name) = table.raw().find(|name| name.len() > LONGEST_NAME)
        {
            let message =
                format!("expected at most {LONGEST_NAME} bytes in a name, found {}", name.len());
            return Err(Error::invalid(self.place(section, name), message));
        }
        Ok(())
    }

    fn check_bones(&self, skin: &Skin<'_>) -> Result<()> {
        self.check_names("bone names", skin.names)?;
        let (count, names) = (skin.bones.len(), skin.names.0.len());
        self.check_count("bones", skin.bones, count)?;
        for (index, bone) in skin.bones.iter().enumerate() {
            if bone.name_offset.index() >= names {
                let offset = bone.name_offset.get();
                let message =
                    format!("bone {index} has its name at {offset} in a table of {names} bytes");
                return Err(Error::invalid(self.place("bones", bone), message));
            }
            for stored in [&bone.parent, &bone.lod_parent] {
                if stored.get() != super::skin::NO_BONE && stored.index() >= count {
                    let message = format!(
                        "bone {index} has parent {}, but the mesh has {}",
                        stored.get(),
                        counted(count, "bone", "bones")
                    );
                    return Err(Error::invalid(self.place("bones", stored), message));
                }
            }
        }
        match hierarchy::find_cycle(count, |bone| skin.bones[bone].parent()) {
            Some(bone) => Err(Error::invalid(
                self.place("bones", &skin.bones[bone].parent),
                format_args!("bone {bone} is its own ancestor"),
            )),
            None => Ok(()),
        }
    }

    fn check_subsets(&self, skin: &Skin<'_>) -> Result<()> {
        let (faces, vertices, bones) =
            (self.faces().len(), self.vertices().len(), skin.bones.len());
        for (index, subset) in skin.subsets.iter().enumerate() {
            let fault = if subset.faces().end > faces {
                format!("covers faces {:?}, but there are {faces}", subset.faces())
            } else if subset.vertices().end > vertices {
                format!("covers vertices {:?}, but there are {vertices}", subset.vertices())
            } else if subset.palette_len.index() > PALETTE_SIZE {
                format!(
                    "has a palette of {} bones, but {PALETTE_SIZE} fit",
                    subset.palette_len.get()
                )
            } else if let Some(bone) = subset.palette().iter().find(|bone| bone.index() >= bones) {
                format!("has bone {} in its palette, but there are {bones}", bone.get())
            } else {
                continue;
            };
            return Err(Error::invalid(
                self.place("subsets", subset),
                format_args!("subset {index} {fault}"),
            ));
        }
        Ok(())
    }

    fn check_weights(&self, skin: &Skin<'_>, warnings: &mut Vec<Warning>) -> Result<()> {
        let vertices = self.vertices().len();
        if skin.weights.len() != vertices {
            let message = format!(
                "expected {vertices} records, one per vertex, found {}",
                skin.weights.len()
            );
            return Err(Error::invalid(self.place("skin weights", skin.weights), message));
        }
        let mut strays = skin.strays();
        if let Some((vertex, palette)) = strays.next() {
            let count = 1 + strays.count();
            let message = format_args!(
                "{} weight on a slot past the palette, which is dropped; \
                 the first is vertex {vertex}, whose palette holds {palette}",
                counted(count, "vertex has", "vertices have")
            );
            let place = self.place("skin weights", &skin.weights[vertex]);
            warnings.push(Warning::new(WarningCode::OddWeights, place, message).with_count(count));
        }
        let covered: usize = skin.runs().map(|(_, run)| run.len()).sum();
        let place = self.place("subsets", skin.subsets);
        if covered < vertices {
            let count = vertices - covered;
            let subject = counted(count, "vertex is", "vertices are");
            let message = format_args!("{subject} in no subset, and so not moved by any bone");
            let warning = Warning::new(WarningCode::UnweightedVertices, place, message);
            warnings.push(warning.with_count(count));
        }
        let claimed: u64 = skin.subsets.iter().map(|subset| subset.vertices().len() as u64).sum();
        if claimed > covered as u64 {
            let message = "subsets overlap; the one that starts first is used";
            warnings.push(Warning::new(WarningCode::OddWeights, place, message));
        }
        Ok(())
    }

    fn check_facs(&self, facs: &Facs<'_>) -> Result<()> {
        self.check_names("FACS bone names", facs.bones)?;
        self.check_names("FACS control names", facs.controls)?;
        let (pairs, triples) = (facs.two_pose_correctives(), facs.three_pose_correctives());
        let (bones, controls) = (facs.bone_count(), facs.control_count());
        self.check_count("FACS bone names", facs.bones.0, bones)?;
        self.check_count("FACS control names", facs.controls.0, controls)?;
        let poses = controls + pairs.len() + triples.len();
        if let Some(matrix) =
            facs.matrices().iter().find(|m| (m.rows(), m.columns()) != (bones, poses))
        {
            let (rows, columns) = (matrix.rows(), matrix.columns());
            let message = format!(
                "expected matrices of {bones} bones by {poses} poses, found {rows} by {columns}"
            );
            return Err(Error::invalid(self.place("FACS data", facs.bytes), message));
        }
        for indices in [pairs.as_flattened(), triples.as_flattened()] {
            if let Some(at) = kernels::first_out_of_range(indices, controls) {
                let message = format!(
                    "control {} is named, but the mesh has {}",
                    indices[at].get(),
                    counted(controls, "control", "controls")
                );
                return Err(Error::invalid(self.place("FACS correctives", &indices[at]), message));
            }
        }
        Ok(())
    }

    fn note_extras(&self, warnings: &mut Vec<Warning>) {
        if let Some((format, offset)) = self.unknown_facs {
            warnings.push(Warning::new(
                WarningCode::UnknownData,
                ("FACS data", offset),
                format_args!("skipped: its format is {format}, not 1"),
            ));
        }
        if let Some(bits) = self.visibility.filter(|bits| bits.face_count() != self.faces().len()) {
            let message = format!(
                "{} for {}",
                counted(bits.face_count(), "bit", "bits"),
                counted(self.faces().len(), "face", "faces")
            );
            warnings.push(Warning::new(
                WarningCode::CountMismatch,
                self.place("HSRAVIS chunk", bits.as_bytes()),
                message,
            ));
        }
        let mut unknown = self.chunks().filter(|chunk| !chunk.is_known());
        if let Some(first) = unknown.next() {
            let count = 1 + unknown.count();
            let others = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
            let message = format!(
                "skipped the unknown chunk {} version {}{others}",
                first.name(),
                first.version()
            );
            let warning =
                Warning::new(WarningCode::UnknownData, ("chunks", first.offset()), message);
            warnings.push(warning.with_count(count));
        }
        if self.end < self.source.len() {
            let (place, count) = (("end of mesh", self.end), self.source.len() - self.end);
            warnings.push(Warning::trailing_bytes(place, count, "the last section"));
        }
    }
}
