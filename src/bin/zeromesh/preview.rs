//! `zeromesh preview`

use crate::inputs::Inputs;
use crate::progress::{Progress, until_error};
use crate::{Outcome, Stop, caution, note};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use zeromesh::convert::{Guard, write_file};
use zeromesh::dump::Entry;
use zeromesh::export::{self, Picture};
use zeromesh::scene::{Options, Scene};
use zeromesh::{Result, Warning, printable};

const ONE_PICTURE: u32 = 512;
const TILE: u32 = 224;
/// A sheet holds as many tiles as fit in this width and height.
const SHEET: [u32; 2] = [1920, 1440];

/// Render a mesh as a PNG, or many as labelled contact sheets
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zeromesh preview head.mesh -o head.png --pose JawDrop=1,LeftEyeClosed=0.5
  zeromesh preview dump/ -o sheet.png --size 128")]
pub struct Arguments {
    /// A .png file, or `-` for standard output. Further sheets get -2, -3 and so on
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// The level of detail
    #[arg(long, value_name = "N", default_value_t = 0)]
    lod: usize,
    /// The side of each picture in pixels [default: 512; on a sheet, 224]
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(16..=i64::from(Picture::MAX_SIZE)))]
    size: Option<u32>,
    /// FACS controls or STF blendshapes. On a sheet, meshes that lack one stay at rest
    #[arg(long, value_name = "NAME=WEIGHT", value_delimiter = ',', value_parser = parse_control)]
    pose: Vec<(String, f32)>,
    #[command(flatten)]
    inputs: Inputs,
}

fn parse_control(text: &str) -> Result<(String, f32), String> {
    let parsed = text.rsplit_once('=').and_then(|(name, weight)| {
        Some((name.trim().to_owned(), weight.trim().parse::<f32>().ok()?))
    });
    parsed
        .filter(|(_, weight)| weight.is_finite())
        .ok_or_else(|| "expected a name and a weight, such as JawDrop=0.5".into())
}

impl Arguments {
    fn is_alone(&self, entry: &Entry<'_>) -> bool {
        entry.is_named() && self.inputs.only_path().is_some()
    }

    fn render(&self, entry: &Entry<'_>) -> Result<(Picture, Vec<Warning>)> {
        let (asset, rest) = (entry.asset()?, Options::default().with_level(self.lod));
        let posed = self
            .pose
            .iter()
            .fold(rest.clone(), |options, (name, weight)| options.with_pose(name, *weight));
        let scene = match Scene::from_asset_with(&asset, &posed) {
            Err(error) if error.section() == Some("pose") && !self.is_alone(entry) => {
                Scene::from_asset_with(&asset, &rest)
            }
            outcome => outcome,
        }?;
        let size = self.size.unwrap_or(if self.is_alone(entry) { ONE_PICTURE } else { TILE });
        Ok((export::preview(&scene, size)?, scene.warnings().to_vec()))
    }

    /// Writes picture `number`, counted from 1, and returns its path.
    fn save(&self, picture: &Picture, number: usize) -> Result<Option<PathBuf>, Stop> {
        let png = picture.to_png()?;
        if self.output == Path::new("-") {
            if number > 1 {
                return Err(Stop::Usage(
                    "standard output holds only one sheet; name a .png file".into(),
                ));
            }
            io::stdout().write_all(&png).and_then(|()| io::stdout().flush())?;
            return Ok(None);
        }
        let mut name = self.output.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}.png"));
        let path = if number == 1 { self.output.clone() } else { self.output.with_file_name(name) };
        Guard::new(&self.inputs.paths).check(&path)?;
        write_file(&path, &png)?;
        Ok(Some(path))
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    if arguments.output != Path::new("-")
        && !arguments
            .output
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("png"))
    {
        return Err(Stop::Usage("end the output's name in .png".into()));
    }
    let [columns, rows] = SHEET.map(|side| (side / arguments.size.unwrap_or(TILE)).max(1) as usize);
    let (mut progress, mut tiles, mut sheets, mut alone) =
        (Progress::new(&arguments.inputs), Vec::new(), 0, None);
    let mut save_sheet = |tiles: &mut Vec<_>, progress: &mut Progress| -> Result<(), Stop> {
        sheets += 1;
        let path =
            arguments.save(&export::contact_sheet(&std::mem::take(tiles), columns), sheets)?;
        Ok(path.map_or(Ok(()), |path| progress.print(&printable(&path.to_string_lossy())))?)
    };

    let work = |entry: Entry<'_>| (arguments.render(&entry), entry.without_bytes());
    let ended = arguments.inputs.dump().with_batch_size(1).for_each(work, |(rendered, entry)| {
        if arguments.is_alone(&entry) {
            alone = Some((rendered, entry));
            return until_error(Ok(()));
        }
        progress.tally(entry.path(), entry.size(), entry.is_named(), rendered.as_ref().err());
        tiles.extend(rendered.map(|(picture, _)| (entry.relative_path().to_owned(), picture)));
        until_error(if tiles.len() == columns * rows {
            save_sheet(&mut tiles, &mut progress)
        } else {
            Ok(())
        })
    });
    ended.break_value().map_or(Ok(()), Err)?;

    if let Some((rendered, entry)) = alone {
        drop(progress);
        let (picture, warnings) = rendered.map_err(|error| Stop::at(entry.path(), &error))?;
        warnings.iter().for_each(|warning| note(&caution(entry.path(), warning)));
        return arguments.save(&picture, 1).map(|_| true);
    }
    if !tiles.is_empty() {
        save_sheet(&mut tiles, &mut progress)?;
    }
    let all_drawn = progress.finish("drawn", None)?;
    if sheets == 0 {
        Err(Stop::Failed("no mesh was found, so no sheet was written".into()))
    } else {
        Ok(all_drawn)
    }
}
