//! An entry as a scene.

use super::Entry;
use crate::dump::origin::object_name;
use crate::error::Result;
use crate::scene::{Options, Scene};

impl Entry<'_> {
    /// Like [`Scene::from_asset_with`]. A mesh without a name takes the entry's, or that of
    /// [its part](crate::dump::Dump::with_part_sizes).
    ///
    /// It fails if the dump's [policy](crate::dump::Dump::with_warning_policy) denies a warning of
    /// the scene, or one of the entry's [own](Self::warnings).
    pub fn scene(&self, options: &Options) -> Result<Scene> {
        let mut scene = self.build_scene(options)?;
        self.judge(scene.warnings.clone())?;
        scene.warnings = self.policy.apply(scene.warnings)?;
        Ok(scene)
    }

    /// Builds the scene, with the warnings that the dump's policy has yet to judge.
    pub(crate) fn build_scene(&self, options: &Options) -> Result<Scene> {
        let options = &self.complete(options);
        let mut scene = match &self.import {
            #[cfg(feature = "interchange")]
            Some(super::Import::Interchange { format, home }) => crate::import::interchange::read(
                *format,
                self.bytes()?,
                home.as_deref(),
                options,
                &self.limits,
            )?,
            #[cfg(all(feature = "roblox-models", feature = "roblox-scenes"))]
            Some(super::Import::Model(assets)) => {
                assets.scene(self.shared_bytes()?, options, &self.limits)?
            }
            _ => Scene::from_asset_in(self.parsed()?, options, &self.scratch())?,
        };
        scene.warnings.extend_from_slice(&self.origin.notes.if_drawn);
        scene.warnings = options.warning_policy.apply(scene.warnings)?;
        Ok(scene)
    }

    /// Drops a scene, and leaves its arrays to the next entry of this one's thread.
    pub fn recycle(&self, scene: Scene) {
        scene.recycle(&self.scratch());
    }

    /// Those of `names` that [`Options::with_pose`] does not accept for this mesh.
    pub fn lacking_controls<'n>(
        &self,
        names: impl IntoIterator<Item = &'n str>,
    ) -> Result<Vec<&'n str>> {
        let mut names = Vec::from_iter(names);
        if self.import.is_some() && !names.is_empty() {
            let bare = Options { is_bare: true, ..Options::default() }.with_lenient_pose(true);
            let scene = self.build_scene(
                &names.iter().fold(bare, |options, name| options.with_pose(*name, 0.0)),
            )?;
            names.retain(|name| scene.unset_controls().iter().any(|unset| unset == name));
        } else if !names.is_empty() {
            let asset = self.parsed()?;
            names.retain(|name| !asset.has_control(name));
        }
        Ok(names)
    }

    /// Adds what only the entry knows.
    pub(crate) fn complete(&self, options: &Options) -> Options {
        let setting = self.origin.setting.as_deref();
        let given = setting.map(|setting| setting.name.clone()).filter(|name| !name.is_empty());
        Options {
            name: given
                .or_else(|| options.name.clone())
                .or_else(|| object_name(self.relative_path())),
            size: setting.map(|setting| setting.size),
            ..options.clone()
        }
    }

    /// Whether this is a glTF or an OBJ that the dump [imports](crate::dump::Dump::with_import), or a
    /// model that it draws whole.
    pub fn is_imported(&self) -> bool {
        self.import.is_some()
    }

    /// At rest, and without images.
    pub(super) fn bare_scene(&self) -> Result<Scene> {
        self.build_scene(&Options { is_bare: true, ..Options::default() })
    }

    /// What [`record`](Self::record) says of an imported entry, given its scene.
    pub fn report_of(&self, scene: &Scene) -> Result<crate::asset::report::Report> {
        let version = self.identity()?.version.unwrap_or_default();
        Ok(crate::asset::report::Report { version, ..scene.report()? })
    }
}
