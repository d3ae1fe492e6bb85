//! Checks every block of an asset.

use super::mesh::LEVELS;
use super::{Block, BlockBuffer, Hulls, Level, Mesh, Skin};
use crate::error::{ErrorKind, Result, Warning, WarningCode, counted, merge_repeats};
use crate::geometry::bounds::Bounds;
use crate::limits::{Budget, Limits};

/// What checking learns on the way, kept so that a report need not inflate anything again.
#[derive(Debug, Default)]
pub(crate) struct Survey {
    pub vertices: usize,
    pub triangles: Vec<usize>,
    pub joints: usize,
    pub bounds: Option<Bounds>,
}

impl Mesh<'_> {
    /// Inflates and checks every block.
    ///
    /// It fails if level 0 cannot be read or a limit is exceeded. Damage to any other block is a
    /// warning, because the asset stays usable without it.
    pub fn validate(&self) -> Result<Vec<Warning>> {
        Self::survey_all(std::slice::from_ref(self), &self.limits).map(|(_, warnings)| warnings)
    }

    pub(crate) fn survey_all(
        meshes: &[Self],
        limits: &Limits,
    ) -> Result<(Vec<Survey>, Vec<Warning>)> {
        let (mut buffer, mut budget, mut warnings) =
            (BlockBuffer::new(), limits.budget(), Vec::new());
        let mut surveys = Vec::with_capacity(meshes.len());
        for mesh in meshes {
            surveys.push(mesh.survey_blocks(&mut buffer, &mut budget, &mut warnings)?);
        }
        merge_repeats(&mut warnings);
        Ok((surveys, warnings))
    }

    /// Turns the failure or absence of a block that can be done without into a warning.
    pub(crate) fn optional<T>(
        &self,
        block: Block,
        outcome: Result<Option<T>>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<T>> {
        match outcome {
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            Err(error) => warnings.push(error.into()),
            Ok(None) if self.is_declared(block) => warnings.push(Warning::new(
                WarningCode::MissingLevel,
                self.place(block),
                "was never fetched into this cache file",
            )),
            Ok(value) => return Ok(value),
        }
        Ok(None)
    }

    pub(crate) fn note_weights(
        &self,
        block: Block,
        level: &Level<'_>,
        joints: usize,
    ) -> Option<Warning> {
        let odd = (joints > 0).then(|| odd_weights(level, joints))??;
        Some(Warning::new(WarningCode::OddWeights, self.place(block), odd))
    }

    fn survey_blocks(
        &self,
        buffer: &mut BlockBuffer,
        budget: &mut Budget,
        warnings: &mut Vec<Warning>,
    ) -> Result<Survey> {
        let mut survey = Survey::default();
        let skin = self.decode(Block::Skin, buffer, budget, Skin::read);
        if let Some(skin) = self.optional(Block::Skin, skin, warnings)? {
            survey.joints = skin.joint_count();
            let matrices = skin.inverse_bind_matrices().count();
            if matrices != survey.joints {
                let message = format!(
                    "{} for {}",
                    counted(matrices, "inverse bind matrix", "inverse bind matrices"),
                    counted(survey.joints, "joint", "joints")
                );
                warnings.push(Warning::new(
                    WarningCode::CountMismatch,
                    self.place(Block::Skin),
                    message,
                ));
            }
        }

        let finest = self.level_block(0)?;
        let (mut triangles, mut slots) = ([None; LEVELS], 0);
        for (&block, triangles) in Block::ALL.iter().zip(&mut triangles) {
            let outcome = self.decode(block, buffer, budget, Level::read);
            let level =
                if block == finest { outcome? } else { self.optional(block, outcome, warnings)? };
            let Some(level) = level else { continue };
            *triangles = Some(level.triangle_count());
            if block == finest {
                survey.vertices =
                    level.submeshes().iter().map(|submesh| submesh.vertex_count()).sum();
                survey.bounds = level.bounds();
                slots = level.submeshes().len();
            } else if level.submeshes().len() != slots {
                let message = format!(
                    "{}, but the finest level has {slots}",
                    counted(level.submeshes().len(), "submesh", "submeshes")
                );
                warnings.push(Warning::new(WarningCode::CountMismatch, self.place(block), message));
            }
            warnings.extend(self.note_weights(block, &level, survey.joints));
        }
        survey.triangles = (0..LEVELS)
            .filter_map(|level| Self::fallbacks(level).find_map(|l| triangles[l]))
            .collect();

        let mesh = self.decode(Block::PhysicsMesh, buffer, budget, Level::read);
        self.optional(Block::PhysicsMesh, mesh, warnings)?;
        let hulls = self.decode(Block::PhysicsConvex, buffer, budget, Hulls::read);
        self.optional(Block::PhysicsConvex, hulls, warnings)?;
        // No cache file has this block.
        if let Err(error) = self.compressed(Block::PhysicsHavok)
            && !self.ends_before(Block::PhysicsHavok)
        {
            warnings.push(error.into());
        }
        Ok(survey)
    }
}

/// The first thing about a level's weights that the viewer has to paper over.
fn odd_weights(level: &Level<'_>, joints: usize) -> Option<String> {
    level.submeshes().iter().enumerate().find_map(|(index, submesh)| {
        let (records, highest) =
            submesh.influences().fold((0, 0), |(records, highest), influences| {
                (records + 1, influences.joints().into_iter().fold(highest, u8::max))
            });
        if records != submesh.vertex_count() {
            return Some(format!(
                "submesh {index} has weights for {records} of {} vertices",
                submesh.vertex_count()
            ));
        }
        (usize::from(highest) >= joints).then(|| {
            format!(
                "submesh {index} uses joint {highest}, but the skin has {}",
                counted(joints, "joint", "joints")
            )
        })
    })
}
