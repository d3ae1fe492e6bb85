//! `zeromesh convert`

use crate::inputs::Inputs;
use crate::progress::{Progress, until_error};
use crate::{Outcome, Stop, caution, note};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use zeromesh::convert::{Converter, Guard, Target};
use zeromesh::printable;
use zeromesh::roblox::Version;

/// Convert to glTF, OBJ or any Roblox mesh version
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zeromesh convert head.mesh -o head.glb
  zeromesh convert hat.mesh -o hat.obj --lod 1
  zeromesh convert new.mesh -o old.mesh --mesh-version 2.00
  zeromesh convert dump.tar -o converted/ --to glb --resume")]
pub struct Arguments {
    /// A .glb, .gltf, .obj or .mesh file; with --to, a folder, or `-` for standard output
    #[arg(short, long, value_name = "OUTPUT")]
    output: PathBuf,
    /// The format, where OUTPUT's extension cannot say it
    #[arg(long, value_name = "FORMAT", value_parser = PossibleValuesParser::new(["glb", "gltf", "obj", "mesh"]).try_map(|name| name.parse::<Target>()))]
    to: Option<Target>,
    /// The level of detail [default: 0; for .mesh, all]
    #[arg(long, value_name = "N")]
    lod: Option<usize>,
    /// The version of .mesh output [default: the input's, or 4.01]
    #[arg(long, value_name = "VERSION", value_parser = PossibleValuesParser::new(Version::ALL.iter().map(|v| v.as_str())).try_map(|name| name.parse::<Version>()))]
    mesh_version: Option<Version>,
    /// Leave alone the outputs that exist already
    #[arg(long)]
    resume: bool,
    #[command(flatten)]
    inputs: Inputs,
}

const USE_A_FOLDER: &str = "give a folder as the output, and the format with --to";

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { output, inputs, .. } = arguments;
    let by_extension = Target::of_path(output).filter(|_| !output.is_dir());
    let to_one_file = by_extension.is_some()
        && (arguments.to.is_none() || inputs.only_path().is_some_and(|input| !input.is_dir()));
    let target =
        match (arguments.to, by_extension) {
            (Some(to), Some(named)) if to_one_file && to != named => {
                return Err(Stop::Usage(format!(
                    "--to {} contradicts the name {}",
                    to.extension(),
                    output.display()
                )));
            }
            (Some(target), _) | (_, Some(target)) => target,
            (None, None) => return Err(Stop::Usage(
                "end the output's name in .glb, .gltf, .obj or .mesh, or give the format with --to"
                    .into(),
            )),
        };
    if arguments.mesh_version.is_some() && target != Target::Mesh {
        return Err(Stop::Usage("--mesh-version applies only to .mesh output".into()));
    }
    let converter = Converter::new(target).with_resume(arguments.resume);
    let converter = arguments.lod.into_iter().fold(converter, Converter::with_level);
    let converter =
        arguments.mesh_version.into_iter().fold(converter, Converter::with_mesh_version);
    if to_one_file || output == Path::new("-") {
        one(arguments, &converter)
    } else {
        many(arguments, &converter)
    }
}

fn one(Arguments { output, inputs, resume, .. }: &Arguments, converter: &Converter) -> Outcome {
    let entry = inputs.one(USE_A_FOLDER)?;
    let failed = |error| Stop::at(entry.path(), &error);
    let asset = entry.asset().map_err(failed)?;
    let warnings = if output == Path::new("-") {
        let exported = converter.export(&asset, "mesh.obj").map_err(failed)?;
        io::stdout().write_all(&exported.bytes).and_then(|()| io::stdout().flush())?;
        if !exported.companions.is_empty() {
            note("warning: materials: not written, because standard output is one file");
        }
        exported.warnings
    } else if *resume && output.is_file() {
        Vec::new()
    } else {
        converter.convert(&asset, output, &Guard::new(&inputs.paths)).map_err(failed)?
    };
    warnings.iter().for_each(|warning| note(&caution(entry.path(), warning)));
    Ok(true)
}

fn many(Arguments { output, inputs, .. }: &Arguments, converter: &Converter) -> Outcome {
    let (mut progress, mut resumed) = (Progress::new(inputs), 0);
    let ended = converter.convert_dump(&inputs.dump(), output, |converted| {
        progress.tally(
            &converted.path,
            converted.bytes,
            converted.is_named,
            converted.outcome.as_ref().err(),
        );
        until_error(converted.outcome.map_or(Ok(()), |status| {
            resumed += u64::from(status.resumed);
            status
                .warnings
                .iter()
                .for_each(|warning| progress.note(&caution(&converted.path, warning)));
            progress.print(&printable(&format!(
                "{} -> {}",
                converted.path,
                status.output.display()
            )))
        }))
    })?;
    ended.break_value().map_or(Ok(()), Err)?;
    Ok(progress.finish(
        "converted",
        (resumed > 0).then(|| format!("{resumed} outputs existed and were left alone")),
    )?)
}
