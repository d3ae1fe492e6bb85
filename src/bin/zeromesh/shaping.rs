//! The arguments that say what to take from each mesh, for `convert` and `preview`.

use crate::Stop;
use crate::inputs::Reading;
use crate::messages::{advice, parsed, warn_about_run};
use std::path::PathBuf;
use zeromesh::dump::Assets;
use zeromesh::scene::{Lod, Options};

#[derive(clap::Args)]
pub struct Shaping {
    /// The level of detail: a number, or `last` for the coarsest [default: 0; for .mesh, all]
    #[arg(long, value_name = "N", value_parser = parsed::<Lod>)]
    lod: Option<Lod>,
    /// FACS controls or STF blendshapes. Among many meshes, each takes those that it has
    #[arg(long, value_name = "NAME=WEIGHT", value_delimiter = ',', value_parser = parse_control)]
    pub pose: Vec<(String, f32)>,
    /// Take a Second Life asset's physics shape instead of what is drawn
    #[arg(long)]
    collision: bool,
    /// Draw each Roblox model or place whole, with its parts placed and coloured
    #[arg(long)]
    scene: bool,
    /// A folder or an archive that holds the meshes and images which models name. May be repeated,
    /// and implies --scene
    #[arg(long, value_name = "PATH")]
    assets: Vec<PathBuf>,
    /// A PNG, JPEG or TGA, as the base colour of a mesh that has no texture
    #[arg(long, value_name = "IMAGE")]
    pub texture: Option<PathBuf>,
}

fn parse_control(text: &str) -> Result<(String, f32), &'static str> {
    const EXPECTED: &str = "expected a name and a weight, such as JawDrop=0.5";
    let (name, weight) = text.rsplit_once('=').ok_or(EXPECTED)?;
    let weight = weight.trim().parse().map_err(|_| EXPECTED)?;
    Options::default().with_pose(name, weight).check().map_err(|_| EXPECTED)?;
    Ok((name.trim().to_owned(), weight))
}

impl Shaping {
    /// Lists the assets, if Roblox models are drawn whole.
    pub fn index_assets(&self, reading: &Reading) -> Result<Option<Assets>, Stop> {
        if !self.scene && self.assets.is_empty() {
            return Ok(None);
        }
        let assets = Assets::new(&self.assets, &reading.limits())?;
        for warning in assets.warnings() {
            let text = format!("{warning}{}", advice(warning.remedy()));
            warn_about_run(reading.policy(), warning.code(), &text)?;
        }
        Ok(Some(assets))
    }

    pub fn options(&self) -> Result<Options, Stop> {
        let mut options = Options::default().with_collision(self.collision);
        if let Some(lod) = self.lod {
            options = options.with_lod(lod);
        }
        for (name, weight) in &self.pose {
            options = options.with_pose(name, *weight);
        }
        let Some(path) = &self.texture else { return Ok(options) };
        options.with_texture_file(path).map_err(|error| Stop::at(&path.to_string_lossy(), &error))
    }

    pub fn has_level(&self) -> bool {
        self.lod.is_some()
    }
}
