//! `zeromesh preview`

use crate::inputs::Inputs;
use crate::messages::print_warnings;
use crate::outputs::{beside_input, is_standard_output, is_stream, numbered, stop_writing};
use crate::progress::{Progress, until_error};
use crate::shaping::Shaping;
use crate::{CommandResult, Stop};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use zeromesh::convert::Guard;
use zeromesh::dump::{Dump, Entry, Outcome};
use zeromesh::export::{self, Picture};
use zeromesh::scene::Options;
use zeromesh::{Result, Warning, printable};

/// The side in pixels of a picture that stands alone, and of one on a contact sheet.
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
    /// Whether this entry is the whole input, and so gets a picture instead of a tile.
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
        if let Some(output) = &self.output {
            if is_standard_output(output) || is_stream(output) || is_png(output) {
                return Ok(output.clone());
            }
            return Err(Stop::Usage("end the output's name in .png".into()));
        }
        if let Some(input) = self.inputs.only_path() {
            return beside_input(input, "png");
        }
        Err(Stop::Usage(match &self.inputs.paths[..] {
            [input, output] if is_png(output) => format!(
                "both paths are inputs; did you mean `zeromesh preview {} -o {}`?",
                input.display(),
                output.display()
            ),
            _ => "there are several inputs; name the sheet, as in `-o sheet.png`".into(),
        }))
    }
}

/// Writes the pictures of one run: `OUT.png`, then `OUT-2.png` and so on.
struct PictureWriter {
    first_path: PathBuf,
    /// Whether the user has chosen the first path.
    is_first_named: bool,
    guard: Guard,
    /// The guard for the names that the tool has chosen, which also protects foreign files.
    strict_guard: Guard,
    /// The pictures so far. One that went to standard output has no path.
    count: usize,
    paths: Vec<PathBuf>,
    /// A first picture that replaces a file. It is written last, because a mesh that is read later
    /// may have that file as its texture.
    postponed: Option<Vec<u8>>,
}

impl PictureWriter {
    fn new(arguments: &Arguments, dump: &Dump) -> Result<Self, Stop> {
        let guard = Guard::for_dump(dump);
        Ok(Self {
            first_path: arguments.output()?,
            is_first_named: arguments.output.is_some(),
            strict_guard: guard.clone().with_foreign_files(),
            guard,
            count: 0,
            paths: Vec::new(),
            postponed: None,
        })
    }

    fn add(&mut self, picture: &Picture) -> Result<(), Stop> {
        let png = picture.to_png()?;
        self.count += 1;
        if is_standard_output(&self.first_path) {
            if self.count > 1 {
                let advice = "standard output holds only one sheet; name a .png file";
                return Err(Stop::Usage(advice.into()));
            }
            return Ok(io::stdout().write_all(&png).and_then(|()| io::stdout().flush())?);
        }
        let path = if self.count == 1 || is_stream(&self.first_path) {
            self.first_path.clone()
        } else {
            numbered(&self.first_path, self.count)
        };
        if self.count == 1 && path.is_file() {
            self.guard.check(&path).map_err(|error| self.stop(&error))?;
            self.postponed = Some(png);
        } else {
            self.write(&path, &png)?;
        }
        self.paths.push(path);
        Ok(())
    }

    fn write(&self, path: &Path, png: &[u8]) -> Result<(), Stop> {
        let mut guard = &self.guard;
        if path != self.first_path || !self.is_first_named {
            if is_stream(path) {
                let path = path.display();
                return Err(Stop::Failed(format!("cannot write {path}: it is a pipe or a device")));
            }
            guard = &self.strict_guard;
        }
        guard.write_file(path, png).map_err(|error| self.stop(&error))
    }

    fn stop(&self, error: &zeromesh::Error) -> Stop {
        stop_writing(None, &self.first_path, error)
    }

    /// Writes what has been postponed, and returns the paths of all pictures, ready to print.
    fn finish(&mut self) -> Result<Vec<String>, Stop> {
        if let Some(png) = self.postponed.take() {
            self.write(&self.first_path, &png)?;
        }
        Ok(self.paths.iter().map(|path| printable(&path.to_string_lossy()).into()).collect())
    }
}

fn write_only_picture(
    picture: &Picture,
    writer: &mut PictureWriter,
    is_quiet: bool,
) -> Result<(), Stop> {
    writer.add(picture)?;
    for path in writer.finish()? {
        // A user who has named the output knows where it is.
        if !writer.is_first_named && !is_quiet {
            writeln!(io::stdout(), "{path}")?;
        }
    }
    Ok(())
}

/// Adds one tile to the totals, with its warnings, and returns it if it was drawn.
fn count(progress: &mut Progress, entry: &Entry<'_>, mut drawn: Result<Drawn>) -> Option<Drawn> {
    let warnings = match &mut drawn {
        Ok(drawn) => std::mem::take(&mut drawn.warnings),
        Err(error) => entry.warnings_beside(error),
    };
    progress.count(entry.path(), entry.size(), Outcome::of(&drawn, entry.is_named()), &warnings);
    drawn.ok()
}

pub fn run(arguments: &Arguments) -> CommandResult {
    let inputs = &arguments.inputs;
    let dump = inputs.dump().with_part_sizes().with_batch_size(1);
    let mut writer = PictureWriter::new(arguments, &dump)?;
    let options = arguments.shaping.options()?;
    let [columns, rows] = SHEET.map(|side| (side / arguments.size.unwrap_or(TILE)).max(1) as usize);
    let mut progress = Progress::new(inputs, false);
    let mut tiles = Vec::new();
    let mut alone = None;
    // These are the controls of the pose that no mesh has had so far.
    let mut unknown_controls: Vec<_> =
        arguments.shaping.pose.iter().map(|(name, _)| name).collect();

    let draw = |entry: Entry<'_>| (arguments.render(&entry, &options), entry.without_bytes());
    let ended = dump.for_each(draw, |(drawn, entry)| {
        if arguments.is_alone(&entry) {
            alone = Some((drawn, entry));
            return ControlFlow::Continue(());
        }
        if let Some(drawn) = count(&mut progress, &entry, drawn) {
            unknown_controls.retain(|name| drawn.unset_controls.contains(name));
            tiles.push((entry.relative_path().to_owned(), drawn.picture));
        }
        if tiles.len() < columns * rows {
            return ControlFlow::Continue(());
        }
        until_error(writer.add(&export::contact_sheet(&std::mem::take(&mut tiles), columns)))
    });
    if let ControlFlow::Break(stop) = ended {
        return Err(stop);
    }
    if let Some((drawn, entry)) = alone {
        drop(progress);
        let drawn = drawn.map_err(|error| Stop::at(entry.path(), &error))?;
        print_warnings(entry.path(), &drawn.warnings);
        write_only_picture(&drawn.picture, &mut writer, inputs.quiet)?;
        return Ok(true);
    }

    if !tiles.is_empty() {
        writer.add(&export::contact_sheet(&tiles, columns))?;
    }
    for path in writer.finish()? {
        if !inputs.quiet {
            progress.log(&path);
        }
    }
    let all_drawn = progress.finish("drawn", Vec::new())?;
    if writer.count == 0 {
        return Err(Stop::Failed("no mesh was drawn, so no sheet was written".into()));
    }
    if let Some(name) = unknown_controls.first() {
        return Err(Stop::Failed(format!("pose: no mesh has a control named `{name}`")));
    }
    Ok(all_drawn)
}
