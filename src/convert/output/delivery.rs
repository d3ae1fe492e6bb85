//! Puts one conversion in its place, with its companions.

use super::guard::Guard;
use super::names::file_name;
use super::resume::{Trust, holds, starts_with};
use super::write::{cannot_write, is_stream, write_files, write_stream};
use crate::convert::report::Status;
use crate::error::{Result, Warning, WarningCode};
use crate::export::Exported;
use std::path::{Path, PathBuf};

/// Writes what `make` gives for the output's file name, unless `trust` finds it there already.
pub(crate) fn deliver(
    output: PathBuf,
    guard: &Guard,
    trust: Trust,
    make: impl FnOnce(&str) -> Result<Exported>,
) -> Result<Status> {
    let left_alone = |output, missing| Status {
        output,
        resumed: true,
        replaced: false,
        warnings: Vec::new(),
        missing,
    };
    if trust.is_current(&output) {
        return guard.check(&output).map(|()| left_alone(output, None));
    }
    let Exported { bytes, companions, mut warnings, missing } = make(&file_name(&output))?;
    if trust.is_same(&output, &bytes, &companions) {
        return Ok(left_alone(output, missing));
    }
    if is_stream(&output) {
        write_stream(&output, &bytes)?;
        let is_lost = !companions.is_empty() && output != Path::new("/dev/null");
        warnings.extend(is_lost.then(|| {
            Warning::new(
                WarningCode::DroppedMaterials,
                "materials",
                "not written, because the output is one stream",
            )
        }));
        return Ok(Status { output, resumed: false, replaced: false, warnings, missing });
    }
    let may_replace = |path: &Path| {
        guard.check(path)?;
        let companion = companions.iter().find(|(name, _)| path != output && path.ends_with(name));
        match companion {
            Some((_, new)) if !holds(path, new) && !names(&output, &companions[0].0) => {
                Err(cannot_write(
                    path,
                    "it exists, and belongs to no earlier output of this name; move it, or name another output",
                ))
            }
            _ => Ok(()),
        }
    };
    let replaced = write_files(&companions, &output, &bytes, may_replace)?;
    Ok(Status { output, resumed: false, replaced, warnings, missing })
}

/// Whether the file that is about to be replaced starts by naming `companion`, as ours do.
fn names(output: &Path, companion: &str) -> bool {
    starts_with(output, format!("mtllib {companion}\n").as_bytes())
}
