//! `zeromesh convert`

use crate::batch::{self, Batch};
use crate::inputs::Inputs;
use crate::messages::{USE_A_FOLDER, print_warnings, warn_about_run};
use crate::outputs::{beside_input, is_standard_output};
use crate::shaping::Shaping;
use crate::{CommandResult, Stop};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use zeromesh::WarningCode;
use zeromesh::convert::{Conversion, Converter, Destination, OutputChoices, Target};
use zeromesh::roblox::Version;
use zeromesh::scene::Options;

/// Convert to glTF, OBJ or any Roblox mesh version
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zeromesh convert head.mesh
  zeromesh convert hat.mesh -o hat.obj --lod last
  zeromesh convert new.mesh -o old.mesh --mesh-version 2
  zeromesh convert hat.glb -o hat.mesh --turn 180 --center
  zeromesh convert hat.rbxm --assets dump/ -o hat.glb
  zeromesh convert dump.tar -o converted/ --only roblox:7 --unique --resume")]
pub struct Arguments {
    /// A .glb, .gltf, .obj or .mesh file, a folder, or `-` for standard output [default: beside the
    /// only input]
    #[arg(short, long, value_name = "OUTPUT")]
    output: Option<PathBuf>,
    /// The format, where OUTPUT's extension does not say it [default: glb]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = PossibleValuesParser::new(["glb", "gltf", "obj", "mesh"]).try_map(|name| name.parse::<Target>()))]
    to: Option<Target>,
    /// The version of .mesh output, from 1.00 to 7.00; 2 is 2.00 [default: the input's, or 4.01]
    #[arg(long, value_name = "VERSION")]
    mesh_version: Option<Version>,
    /// The bytes of a vertex in version 2.00: 40 with a colour, 36 without [default: 36 if all is
    /// white]
    #[arg(long, value_name = "BYTES", value_parser = PossibleValuesParser::new(["36", "40"]).try_map(|size| size.parse::<u32>()))]
    vertex_size: Option<u32>,
    /// Multiply all lengths by this
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = parse_scale)]
    scale: f32,
    /// Turn about Y, counter-clockwise seen from above
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0, allow_negative_numbers = true, value_parser = parse_turn)]
    turn: f32,
    /// Move the middle of the bounds to the origin
    #[arg(long, alias = "centre")]
    center: bool,
    #[command(flatten)]
    pub shaping: Shaping,
    #[command(flatten)]
    batch: Batch,
    #[command(flatten)]
    pub inputs: Inputs,
}

/// Parses a number, and has the library judge the options that `set` makes of it.
fn parse_number(text: &str, set: fn(Options, f32) -> Options) -> Result<f32, String> {
    let number = text.parse().map_err(|_| "expected a number, such as 2.5")?;
    set(Options::default(), number).check().map_err(|error| error.message().to_owned())?;
    Ok(number)
}

fn parse_scale(text: &str) -> Result<f32, String> {
    parse_number(text, Options::with_scale)
}

fn parse_turn(text: &str) -> Result<f32, String> {
    parse_number(text, Options::with_turn)
}

impl Arguments {
    fn choices(&self) -> OutputChoices {
        let mut choices = OutputChoices::default();
        choices.to = self.to;
        choices.mesh_version = self.mesh_version;
        choices.vertex_size = self.vertex_size;
        choices
    }

    fn conversion(&self, converter: Converter) -> Result<Conversion, Stop> {
        let options = self.shaping.options()?;
        let options = options.with_scale(self.scale).with_turn(self.turn).with_center(self.center);
        Ok(Conversion::new(converter).with_options(options).with_resume(self.batch.resume))
    }

    /// Says what to do about several inputs without `-o`. The last path is never taken for the
    /// output, because a wildcard can make it any file.
    fn advice_without_output(&self) -> String {
        match &self.inputs.paths[..] {
            [input, output] if Target::of_path(output).is_some() => format!(
                "both paths are inputs; did you mean `zeromesh convert {} -o {}`?",
                input.display(),
                output.display()
            ),
            _ => format!("there are several inputs; {USE_A_FOLDER}"),
        }
    }
}

pub fn run(arguments: &Arguments) -> CommandResult {
    let Some(output) = &arguments.output else { return to_default_file(arguments) };
    let Arguments { inputs, batch, to, .. } = arguments;
    if is_standard_output(output) {
        if to.is_none() && output == Path::new("-") {
            return Err(Stop::Usage("give the format for standard output with --to".into()));
        }
        return to_standard_output(arguments);
    }
    // A list or the cache counts as many inputs, as none at all does.
    let only_input = Vec::from_iter(inputs.only_path());
    match arguments.choices().destination(output, &only_input).map_err(Stop::usage)? {
        Destination::File(converter) => {
            let conversion = arguments.conversion(converter)?;
            batch::run_one(&conversion, &inputs.one(USE_A_FOLDER)?, output, false, inputs, batch)
        }
        Destination::Folder(converter) => {
            batch::run(&arguments.conversion(converter)?, inputs, batch, output, "converted")
        }
    }
}

fn to_default_file(arguments: &Arguments) -> CommandResult {
    let Arguments { inputs, batch, .. } = arguments;
    let Some(input) = inputs.only_path() else {
        return Err(Stop::Usage(arguments.advice_without_output()));
    };
    let mut choices = arguments.choices();
    // A user who names only a glTF or an OBJ wants a Roblox mesh of it.
    if Target::of_path(input).is_some_and(|format| format != Target::Mesh) {
        choices.to.get_or_insert(Target::Mesh);
    }
    let conversion = arguments.conversion(choices.converter().map_err(Stop::usage)?)?;
    let entry = inputs.one(USE_A_FOLDER)?;
    let output = beside_input(input, choices.target().extension())?;
    batch::run_one(&conversion, &entry, &output, true, inputs, batch)
}

fn to_standard_output(arguments: &Arguments) -> CommandResult {
    if arguments.batch.json {
        return Err(Stop::Usage("standard output cannot hold both the mesh and --json".into()));
    }
    let conversion = arguments.conversion(arguments.choices().converter().map_err(Stop::usage)?)?;
    let entry = arguments.inputs.one(USE_A_FOLDER)?;
    let exported =
        conversion.export(&entry, "mesh.obj").map_err(|error| Stop::at(entry.path(), &error))?;
    if !exported.companions.is_empty() {
        let text = "materials: left out, because standard output is one file";
        warn_about_run(arguments.inputs.reading.policy(), WarningCode::DroppedMaterials, text)?;
    }
    print_warnings(entry.path(), &exported.warnings);
    io::stdout().write_all(&exported.bytes).and_then(|()| io::stdout().flush())?;
    Ok(true)
}
