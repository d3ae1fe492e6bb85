//! `zeromesh preview`

use crate::inputs::Inputs;
use crate::messages::print_warnings;
use crate::outputs::{beside_input, is_standard_output, is_stream};
use crate::progress::{Progress, until_error};
use crate::shaping::Shaping;
use crate::{CommandResult, Stop};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use zeromesh::convert::{Guard, write_file};
use zeromesh::dump::{Entry, Outcome};
use zeromesh::export::{self, Picture};
use zeromesh::scene::Options;
use zeromesh::{Result, Warning, printable};

const ONE_PICTURE: u32 = 512;
const TILE: u32 = 224;
/// A sheet holds as many tiles as fit in this width and height.
const SHEET: [u32; 2] = [1920, 1440];

/// Render a mesh as a PNG, or many as labelled contact sheets
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zeromesh preview head.mesh --pose JawDrop=1,LeftEyeClosed=0.5
  zeromesh preview models/ --scene -o sheet.png
  zeromesh preview dump/ -o sheet.png --size 128")]
pub struct Arguments {
    /// A .png file, or `-` for standard output. Further sheets get -2, -3 and so on [default:
    /// beside the only input]
    #[arg(short, long, value_name = "OUT.png")]
    output: Option<PathBuf>,
    /// The side of each picture in pixels [default: 512; on a sheet, 224]
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(16..=i64::from(Picture::MAX_SIZE)))]
    size: Option<u32>,
    #[command(flatten)]
    pub shaping: Shaping,
    #[command(flatten)]
    pub inputs: Inputs,
}

struct Drawn {
    picture: Picture,
    warnings: Vec<Warning>,
    /// The controls of the pose that the mesh lacks.
    unset_controls: Vec<String>,
}

impl Arguments {
    fn is_alone(&self, entry: &Entry<'_>) -> bool {
        entry.is_named() && self.inputs.only_path().is_some()
    }

    fn render(&self, entry: &Entry<'_>, options: &Options) -> Result<Drawn> {
        let is_alone = self.is_alone(entry);
        let mut options = options.clone().with_lenient_pose(!is_alone).with_pixels(false);
        if !self.shaping.has_level() {
            options = options.with_level(0);
        }
        let scene = entry.scene(&options)?;
        let size = self.size.unwrap_or(if is_alone { ONE_PICTURE } else { TILE });
        let drawn = Drawn {
            picture: export::preview(&scene, size)?,
            warnings: [scene.warnings(), entry.warnings()].concat(),
            unset_controls: scene.unset_controls().into(),
        };
        entry.recycle(scene);
        Ok(drawn)
    }

    fn output(&self) -> Result<PathBuf, Stop> {
        let is_png =
            |path: &Path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("png"));
        let usage = |message: String| Err(Stop::Usage(message));
        match (&self.output, self.inputs.only_path(), &self.inputs.paths[..]) {
            (Some(output), ..)
                if is_standard_output(output) || is_stream(output) || is_png(output) =>
            {
                Ok(output.clone())
            }
            (Some(_), ..) => usage("end the output's name in .png".into()),
            (None, Some(input), _) => beside_input(input, "png"),
            (None, _, [input, output]) if is_png(output) => usage(format!(
                "both paths are inputs; did you mean `zeromesh preview {} -o {}`?",
                input.display(),
                output.display()
            )),
            (None, ..) => {
                usage("there are several inputs; name the sheet, as in `-o sheet.png`".into())
            }
        }
    }
}

/// The pictures of one run.
struct Album {
    first: PathBuf,
    guard: Guard,
    count: usize,
}

impl Album {
    /// Writes the next picture, and returns its path unless that is standard output.
    fn save(&mut self, picture: &Picture) -> Result<Option<String>, Stop> {
        let png = picture.to_png()?;
        self.count += 1;
        if is_standard_output(&self.first) {
            if self.count > 1 {
                let advice = "standard output holds only one sheet; name a .png file";
                return Err(Stop::Usage(advice.into()));
            }
            io::stdout().write_all(&png).and_then(|()| io::stdout().flush())?;
            return Ok(None);
        }
        let mut name = self.first.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{}.png", self.count));
        let path = if self.count == 1 || is_stream(&self.first) {
            self.first.clone()
        } else {
            self.first.with_file_name(name)
        };
        self.guard.check(&path)?;
        write_file(&path, &png)?;
        Ok(Some(printable(&path.to_string_lossy()).into_owned()))
    }
}

pub fn run(arguments: &Arguments) -> CommandResult {
    let inputs = &arguments.inputs;
    let mut album = Album {
        first: arguments.output()?,
        guard: arguments.shaping.guard(&inputs.paths),
        count: 0,
    };
    let options = arguments.shaping.options()?;
    let [columns, rows] = SHEET.map(|side| (side / arguments.size.unwrap_or(TILE)).max(1) as usize);
    let mut progress = Progress::new(inputs, false);
    let mut tiles = Vec::new();
    let mut alone = None;
    let mut unknown = Vec::from_iter(arguments.shaping.pose.iter().map(|(name, _)| name));
    let mut save_sheet = |tiles: &mut Vec<_>, progress: &mut Progress| -> Result<(), Stop> {
        let path = album.save(&export::contact_sheet(&std::mem::take(tiles), columns))?;
        path.filter(|_| !inputs.quiet).inspect(|path| progress.log(path));
        Ok(())
    };

    let work = |entry: Entry<'_>| (arguments.render(&entry, &options), entry.without_bytes());
    let ended =
        inputs.dump().with_part_sizes().with_batch_size(1).for_each(work, |(drawn, entry)| {
            if arguments.is_alone(&entry) {
                alone = Some((drawn, entry));
                return until_error(Ok(()));
            }
            let warnings = match &drawn {
                Ok(drawn) => drawn.warnings.clone(),
                Err(_) => Vec::new(),
            };
            progress.count(
                entry.path(),
                entry.size(),
                Outcome::of(&drawn, entry.is_named()),
                &warnings,
            );
            if let Ok(Drawn { picture, unset_controls, .. }) = drawn {
                unknown.retain(|name| unset_controls.contains(name));
                tiles.push((entry.relative_path().to_owned(), picture));
            }
            let is_full = tiles.len() == columns * rows;
            until_error(if is_full { save_sheet(&mut tiles, &mut progress) } else { Ok(()) })
        });
    ended.break_value().map_or(Ok(()), Err)?;

    if let Some((drawn, entry)) = alone {
        drop(progress);
        let drawn = drawn.map_err(|error| Stop::at(entry.path(), &error))?;
        print_warnings(entry.path(), &drawn.warnings);
        let path = album.save(&drawn.picture)?;
        if let Some(path) = path.filter(|_| arguments.output.is_none() && !inputs.quiet) {
            writeln!(io::stdout(), "{path}")?;
        }
        return Ok(true);
    }
    if !tiles.is_empty() {
        save_sheet(&mut tiles, &mut progress)?;
    }
    let all_drawn = progress.finish("drawn", Vec::new())?;
    match unknown.first() {
        _ if album.count == 0 => {
            Err(Stop::Failed("no mesh was found, so no sheet was written".into()))
        }
        Some(name) => Err(Stop::Failed(format!("pose: no mesh has a control named `{name}`"))),
        None => Ok(all_drawn),
    }
}
