//! `zeromesh convert`

use crate::batch::{self, Batch};
use crate::inputs::Inputs;
use crate::messages::{USE_A_FOLDER, print_warnings, warn_about_run};
use crate::outputs::{beside_input, has_mesh_extension, is_folder, is_standard_output, is_stream};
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
    text.parse()
        .ok()
        .filter(|number: &f32| number.is_finite())
        .ok_or("expected a number, such as 2.5")
}

fn parse_scale(text: &str) -> Result<f32, &'static str> {
    Some(parse_number(text)?)
        .filter(|factor| factor.is_normal() && *factor > 0.0)
        .ok_or("expected a factor above 0")
}

/// An extension such as `fbx`, which was not meant for a folder.
fn has_foreign_extension(output: &Path) -> bool {
    let extension = output.extension().unwrap_or_default().to_string_lossy();
    has_mesh_extension(output)
        || (2..=5).contains(&extension.len()) && extension.chars().all(char::is_alphabetic)
}

impl Arguments {
    fn version(&self) -> Option<Version> {
        self.mesh_version.or(self.vertex_size.as_ref().map(|_| Version::V2_00))
    }

    fn conversion(&self, target: Target) -> Result<Conversion, Stop> {
        if self.vertex_size.is_some()
            && (self.version(), target) != (Some(Version::V2_00), Target::Mesh)
        {
            return Err(Stop::Usage(
                "--vertex-size applies only to .mesh output of version 2.00".into(),
            ));
        }
        if self.mesh_version.is_some() && target != Target::Mesh {
            return Err(Stop::Usage("--mesh-version applies only to .mesh output".into()));
        }
        let converter = Converter::new(target).with_resume(self.batch.resume);
        let converter = self.version().into_iter().fold(converter, Converter::with_mesh_version);
        let has_colors = self.vertex_size.iter().map(|size| size == "40");
        let converter = has_colors.fold(converter, Converter::with_vertex_colors);
        let options = self.shaping.options()?;
        let options = options.with_scale(self.scale).with_turn(self.turn).with_center(self.center);
        Ok(Conversion::new(converter).with_options(options))
    }

    fn default_target(&self) -> Target {
        self.to.unwrap_or(if self.version().is_some() { Target::Mesh } else { Target::Glb })
    }

    /// A wildcard can make the last path anything, so that is never taken for the output.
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
    let Arguments { inputs, to, .. } = arguments;
    let Some(output) = &arguments.output else {
        let input =
            inputs.only_path().ok_or_else(|| Stop::Usage(arguments.advice_without_output()))?;
        // Whoever names only a glTF or an OBJ has come for a mesh.
        let is_import = Target::of_path(input).is_some_and(|own| own != Target::Mesh);
        let target =
            if is_import { to.unwrap_or(Target::Mesh) } else { arguments.default_target() };
        return one(arguments, target, || beside_input(input, target.extension()));
    };
    if is_standard_output(output) {
        let needs_to = || Stop::Usage("give the format for standard output with --to".into());
        let by_default = (output != Path::new("-")).then(|| arguments.default_target());
        return to_standard_output(arguments, to.or(by_default).ok_or_else(needs_to)?);
    }
    // Only /dev/null can take many outputs.
    if is_stream(output) && output != Path::new("/dev/null") {
        return one(
            arguments,
            to.or(Target::of_path(output)).unwrap_or(arguments.default_target()),
            || Ok(output.clone()),
        );
    }
    let is_folder = is_folder(output);
    let is_one_file = to.is_none() || inputs.only_path().is_some_and(|input| !input.is_dir());
    match (Target::of_path(output).filter(|_| is_one_file && !is_folder), to) {
        (Some(named), Some(to)) if named != *to => Err(Stop::Usage(format!(
            "--to {} contradicts the name {}",
            to.extension(),
            output.display()
        ))),
        (Some(named), _) => one(arguments, named, || Ok(output.clone())),
        (None, None) if !is_folder && has_foreign_extension(output) => Err(Stop::Usage(
            "end the output's name in .glb, .gltf, .obj or .mesh, or in / for a folder".into(),
        )),
        (None, _) => {
            let conversion = arguments.conversion(arguments.default_target())?;
            batch::run(&conversion, inputs, &arguments.batch, output, "converted")
        }
    }
}

fn one(
    arguments: &Arguments,
    target: Target,
    output: impl FnOnce() -> Result<PathBuf, Stop>,
) -> CommandResult {
    let Arguments { inputs, batch, .. } = arguments;
    let conversion = arguments.conversion(target)?;
    let entry = inputs.one(USE_A_FOLDER)?;
    let converted = conversion.to_file(&entry, &output()?, &arguments.shaping.guard(&inputs.paths));
    batch::report_one(&converted, inputs, batch, arguments.output.is_none())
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
