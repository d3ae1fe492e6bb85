//! Writes version 1, with the shortest decimals that read back the same.

use crate::error::{Error, Result, Warning, WarningCode};
use crate::roblox::{Face, Mesh, Version};
use std::io::Write;

pub(super) fn write(
    mesh: &Mesh<'_>,
    version: Version,
    out: &mut Vec<u8>,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let faces = mesh.level_faces(0).unwrap_or_default();
    let scale = if version == Version::V1_00 { 2.0 } else { 1.0 };
    let mut budget = mesh.limits.budget();
    let mut rounded = false;
    writeln!(out, "{}", faces.len())?;
    for vertex in
        faces.iter().flat_map(Face::indices).filter_map(|index| mesh.vertices().get(index as usize))
    {
        if vertex.position().iter().any(|x| x.is_finite() && !(x * scale).is_finite()) {
            return Err(Error::unsupported(
                "vertices",
                "a position is too large to double for version 1.00; use 1.01",
            ));
        }
        let ([u, v], before) = (vertex.uv(), out.len());
        let flipped = flip(v);
        rounded |= 1.0 - flipped != v && !v.is_nan();
        for triple in [vertex.position().map(|x| x * scale), vertex.normal(), [u, flipped, 0.0]] {
            for (before, number) in b"[,,".iter().zip(triple) {
                out.push(*before);
                // Plain notation is the shorter one between these bounds.
                if number == 0.0 || (1e-3..1e9).contains(&number.abs()) {
                    write!(out, "{number}")?;
                } else {
                    write!(out, "{number:e}")?;
                }
            }
            out.push(b']');
        }
        budget.charge(out.len() - before, 1, "version 1 text")?;
    }
    if faces.is_empty() {
        // Other readers insist on a third line.
        out.push(b'\n');
    }
    if rounded {
        warnings.push(Warning::new(
            WarningCode::RoundedUvs,
            "UVs",
            "V is rounded in its last bits, because version 1 stores 1 - V as a float",
        ));
    }
    Ok(())
}

/// The number with the fewest decimals that a reader, taking `1 - number`, turns into `v`; or,
/// if no float does, into the nearest that one can.
fn flip(v: f32) -> f32 {
    let exact = 1.0 - v;
    let shortened = (0..9)
        .map(|decimals| 10f64.powi(decimals))
        .map(|unit| ((f64::from(exact) * unit).round() / unit) as f32);
    shortened.into_iter().find(|short| 1.0 - short == 1.0 - exact).unwrap_or(exact)
}
