//! A FACS section, made from named poses. It has no correctives.

use crate::roblox::controls;
use std::collections::BTreeMap;

/// For each bone that it moves: a translation, then degrees about X, Y and Z.
pub(crate) struct Control {
    pub name: String,
    pub bones: Vec<(u16, [f32; 6])>,
}

/// The matrices are quantised, as in all real files.
pub(crate) fn section<'n>(controls: &[Control], name_of: impl Fn(u16) -> &'n str) -> Vec<u8> {
    let mut rows = BTreeMap::new();
    for (column, control) in controls.iter().enumerate() {
        for &(bone, pose) in &control.bones {
            rows.entry(bone).or_insert_with(|| vec![[0.0; 6]; controls.len()])[column] = pose;
        }
    }
    let bones: String = rows.keys().flat_map(|&bone| [name_of(bone), "\0"]).collect();
    let short_names =
        controls.iter().map(|control| controls::short_name(&control.name).unwrap_or(&control.name));
    let names: String = short_names.flat_map(|name| [name, "\0"]).collect();

    let mut matrices = Vec::new();
    for channel in 0..6 {
        let values = || rows.values().flatten().map(|pose| f64::from(pose[channel]));
        // The range is stretched a little, so that 0 falls on a step.
        let low = values().fold(0.0, f64::min);
        let step = (values().fold(0.0, f64::max) - low) / 65534.0;
        let min = if step > 0.0 { (low / step).floor() * step } else { 0.0 };
        matrices.extend(2u16.to_le_bytes());
        matrices.extend(
            [rows.len(), controls.len()].map(|count| (count as u32).to_le_bytes()).as_flattened(),
        );
        matrices.extend(
            [min, min + 65535.0 * step].map(|end| (end as f32).to_le_bytes()).as_flattened(),
        );
        matrices.extend(
            values().flat_map(|value| (((value - min) / step).round() as u16).to_le_bytes()),
        );
    }
    let sizes = [bones.len(), names.len()].map(|size| (size as u32).to_le_bytes());
    let matrix_size = (matrices.len() as u64).to_le_bytes();
    [sizes.as_flattened(), &matrix_size, &[0; 8], bones.as_bytes(), names.as_bytes(), &matrices]
        .concat()
}
