//! An entry as a scene.

use super::{Entry, Import};
use crate::asset::format::Format;
use crate::asset::report::Report;
use crate::dump::{Dump, assets, interchange};
use crate::error::Result;
use crate::file::naming::object_name;
use crate::scene::{Options, Scene};

impl Dump {
    /// Gives each static Second Life mesh in an `.oar` or `.iar` the size and name of the first
    /// part that uses it, in [`Entry::scene`]. Such an archive is then read twice.
    #[must_use]
    pub fn with_part_sizes(mut self) -> Self {
        self.settings.has_part_sizes = true;
        self
    }

    /// Makes [`Entry::record`] also build the scene of every level, and report what that repairs
    /// or leaves out. It then takes about as long as a conversion.
    #[must_use]
    pub fn with_deep(mut self, is_deep: bool) -> Self {
        self.settings.is_deep = is_deep;
        self
    }
}

impl Entry<'_> {
    /// Like [`Scene::from_asset_with`]. A mesh without a name takes the entry's, or that of
    /// [its part](crate::dump::Dump::with_part_sizes).
    ///
    /// It fails if the dump's [policy](crate::dump::Dump::with_warning_policy) denies a warning of
    /// the scene, or one of the entry's [warnings](Self::warnings).
    pub fn scene(&self, options: &Options) -> Result<Scene> {
        let mut scene = self.build_scene(options)?;
        self.apply_policy(scene.warnings.clone())?;
        scene.warnings = self.policy.apply(scene.warnings)?;
        Ok(scene)
    }

    /// Builds the scene, with the warnings that the dump's policy has yet to judge.
    pub(crate) fn build_scene(&self, options: &Options) -> Result<Scene> {
        let options = &self.complete_options(options);
        let mut scene: Scene = match self.import.as_deref() {
            None => Scene::from_asset_in(self.parsed()?, options, &self.scratch())?,
            Some(Import { format: Format::RobloxModel, assets, read_log, .. }) => assets::draw(
                assets.as_ref(),
                self.shared_bytes()?,
                options,
                &self.limits,
                read_log,
            )?,
            Some(Import { format, home, .. }) => {
                interchange::read(*format, self.bytes()?, home.as_deref(), options, &self.limits)?
            }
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
        if names.is_empty() {
            return Ok(names);
        }
        if self.is_imported() {
            let mut options =
                Options { is_bare: true, ..Options::default() }.with_lenient_pose(true);
            for name in &names {
                options = options.with_pose(*name, 0.0);
            }
            let scene = self.build_scene(&options)?;
            names.retain(|name| scene.unset_controls().iter().any(|unset| unset == name));
        } else {
            let asset = self.parsed()?;
            names.retain(|name| !asset.has_control(name));
        }
        Ok(names)
    }

    /// Adds to the options what only the entry knows: the mesh's name, and the size of its part.
    pub(crate) fn complete_options(&self, options: &Options) -> Options {
        let part = self.origin.part.as_deref();
        let part_name = part.map(|part| part.name.clone()).filter(|name| !name.is_empty());
        let name = part_name
            .or_else(|| options.name.clone())
            .or_else(|| object_name(self.relative_path()));
        Options { name, size: part.map(|part| part.size), ..options.clone() }
    }

    /// Whether this is a glTF or an OBJ that the dump [imports](crate::dump::Dump::with_import), or a
    /// Roblox model that it takes whole.
    pub fn is_imported(&self) -> bool {
        self.import.is_some()
    }

    /// Makes the report of an imported file, or of any file in a deep scan.
    pub(super) fn report_from_scene(&self) -> Result<Report> {
        // Only a deep scan loads the images, and like a conversion it decodes no more than it must.
        let options = Options { is_bare: !self.is_deep, ..Options::default() }.with_pixels(false);
        if self.is_imported() {
            return self.report_of(&self.build_scene(&options)?);
        }
        let mut report = self.report_from_asset()?;
        let scene = Scene::from_asset_in(self.parsed()?, &options, &self.scratch())?;
        // Where both tell of one kind of thing, the scene's warning covers every level.
        let is_told_again = |code| scene.warnings().iter().any(|warning| warning.code() == code);
        report.warnings.retain(|warning| !is_told_again(warning.code()));
        report.warnings.extend_from_slice(scene.warnings());
        self.recycle(scene);
        Ok(report)
    }

    /// What [`record`](Self::record) says of an imported entry, given its scene.
    pub fn report_of(&self, scene: &Scene) -> Result<Report> {
        let version = self.identity()?.version.unwrap_or_default();
        Ok(Report { version, ..scene.report()? })
    }
}
