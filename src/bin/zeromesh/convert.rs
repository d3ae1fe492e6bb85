//! `zeromesh convert`

use crate::batch::{self, Batch};
use crate::inputs::Inputs;
use crate::messages::{USE_A_FOLDER, print_warnings, warn_about_run};
use crate::outputs::{
    beside_input, is_folder, is_standard_output, is_stream_for_one, looks_like_a_file,
};
use crate::shaping::Shaping;
use crate::{CommandResult, Stop};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use zeromesh::WarningCode;
use zeromesh::convert::{Conversion, Converter, Target};
use zeromesh::roblox::Version;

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
    #[arg(long, value_name = "FORMAT", value_parser = PossibleValuesParser::new(["glb", "gltf", "obj", "mesh"]).try_map(|name| name.parse::<Target>()))]
    to: Option<Target>,
    /// The version of .mesh output, from 1.00 to 7.00; 2 is 2.00 [default: the input's, or 4.01]
    #[arg(long, value_name = "VERSION")]
    mesh_version: Option<Version>,
    /// The bytes of a vertex in version 2.00: 40 with a colour, 36 without [default: 36 if all is
    /// white]
    #[arg(long, value_name = "BYTES", value_parser = PossibleValuesParser::new(["36", "40"]))]
    vertex_size: Option<String>,
    /// Multiply all lengths by this
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = parse_scale)]
    scale: f32,
    /// Turn about Y, counter-clockwise seen from above
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0, allow_negative_numbers = true, value_parser = parse_number)]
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

fn parse_number(text: &str) -> Result<f32, &'static str> {
    match text.parse::<f32>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ => Err("expected a number, such as 2.5"),
    }
}

fn parse_scale(text: &str) -> Result<f32, &'static str> {
    let factor = parse_number(text)?;
    if factor.is_normal() && factor > 0.0 { Ok(factor) } else { Err("expected a factor above 0") }
}

impl Arguments {
    /// The version that was asked for. `--vertex-size` implies the only one that has a choice.
    fn version(&self) -> Option<Version> {
        self.mesh_version.or(self.vertex_size.as_ref().map(|_| Version::V2_00))
    }

    fn conversion(&self, target: Target) -> Result<Conversion, Stop> {
        let mut converter = Converter::new(target).with_resume(self.batch.resume);
        if let Some(size) = &self.vertex_size {
            if target != Target::Mesh || self.version() != Some(Version::V2_00) {
                let message = "--vertex-size applies only to .mesh output of version 2.00";
                return Err(Stop::Usage(message.into()));
            }
            converter = converter.with_vertex_colors(size == "40");
        }
        if let Some(version) = self.version() {
            if target != Target::Mesh {
                return Err(Stop::Usage("--mesh-version applies only to .mesh output".into()));
            }
            converter = converter.with_mesh_version(version);
        }
        let options = self.shaping.options()?;
        let options = options.with_scale(self.scale).with_turn(self.turn).with_center(self.center);
        Ok(Conversion::new(converter).with_options(options))
    }

    fn default_target(&self) -> Target {
        self.to.unwrap_or(if self.version().is_some() { Target::Mesh } else { Target::Glb })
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
    let Arguments { inputs, to, .. } = arguments;
    if is_standard_output(output) {
        if to.is_none() && output == Path::new("-") {
            return Err(Stop::Usage("give the format for standard output with --to".into()));
        }
        return to_standard_output(arguments, arguments.default_target());
    }
    let named_target = Target::of_path(output);
    if is_stream_for_one(output) {
        let target = to.or(named_target).unwrap_or(arguments.default_target());
        return to_file(arguments, target, output);
    }
    // With `--to` and many inputs, even a name such as `all.glb` is that of a folder.
    let may_be_file = to.is_none() || inputs.only_path().is_some_and(|input| !input.is_dir());
    if let Some(named_target) = named_target
        && may_be_file
        && !is_folder(output)
    {
        if let Some(to) = to.filter(|&to| to != named_target) {
            let (format, name) = (to.extension(), output.display());
            return Err(Stop::Usage(format!("--to {format} contradicts the name {name}")));
        }
        return to_file(arguments, named_target, output);
    }
    if to.is_none() && looks_like_a_file(output) {
        let message = "end the output's name in .glb, .gltf, .obj or .mesh, or in / for a folder";
        return Err(Stop::Usage(message.into()));
    }
    let conversion = arguments.conversion(arguments.default_target())?;
    batch::run(&conversion, inputs, &arguments.batch, output, "converted")
}

fn to_default_file(arguments: &Arguments) -> CommandResult {
    let Arguments { inputs, batch, to, .. } = arguments;
    let Some(input) = inputs.only_path() else {
        return Err(Stop::Usage(arguments.advice_without_output()));
    };
    let target = match Target::of_path(input) {
        Some(Target::Mesh) | None => arguments.default_target(),
        // A user who names only a glTF or an OBJ wants a Roblox mesh of it.
        Some(_) => to.unwrap_or(Target::Mesh),
    };
    let conversion = arguments.conversion(target)?;
    let entry = inputs.one(USE_A_FOLDER)?;
    let output = beside_input(input, target.extension())?;
    batch::run_one(&conversion, &entry, &output, true, inputs, batch)
}

fn to_file(arguments: &Arguments, target: Target, output: &Path) -> CommandResult {
    let Arguments { inputs, batch, .. } = arguments;
    let conversion = arguments.conversion(target)?;
    batch::run_one(&conversion, &inputs.one(USE_A_FOLDER)?, output, false, inputs, batch)
}

fn to_standard_output(arguments: &Arguments, target: Target) -> CommandResult {
    if arguments.batch.json {
        return Err(Stop::Usage("standard output cannot hold both the mesh and --json".into()));
    }
    let conversion = arguments.conversion(target)?;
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
