//! A FACS section, made from named poses.

use crate::roblox::controls;
use std::collections::BTreeMap;

/// A control or a corrective.
pub(crate) struct Column {
    /// A control has only its own number.
    pub controls: Vec<usize>,
    /// For each bone that it moves: a translation, then degrees about X, Y and Z.
    pub bones: Vec<(u16, [f32; 6])>,
}

/// The columns come by their number of controls. The matrices are quantised, as in all real files.
pub(crate) fn section<'n>(
    names: &[String],
    columns: &[Column],
    name_of: impl Fn(u16) -> &'n str,
) -> Vec<u8> {
    let mut rows = BTreeMap::new();
    for (column, control) in columns.iter().enumerate() {
        for &(bone, pose) in &control.bones {
            rows.entry(bone).or_insert_with(|| vec![[0.0; 6]; columns.len()])[column] = pose;
        }
    }
    let bones: String = rows.keys().flat_map(|&bone| [name_of(bone), "\0"]).collect();
    let short_names = names.iter().map(|name| controls::short_name(name).unwrap_or(name));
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
            [rows.len(), columns.len()].map(|count| (count as u32).to_le_bytes()).as_flattened(),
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
    let correctives = [2, 3].map(|count| {
        let controls = columns
            .iter()
            .filter(|column| column.controls.len() == count)
            .flat_map(|column| &column.controls);
        Vec::from_iter(controls.flat_map(|&control| (control as u16).to_le_bytes()))
    });
    let corrective_sizes = correctives.each_ref().map(|bytes| (bytes.len() as u32).to_le_bytes());
    [
        sizes.as_flattened(),
        &matrix_size,
        corrective_sizes.as_flattened(),
        bones.as_bytes(),
        names.as_bytes(),
        &matrices,
        &correctives.concat(),
    ]
    .concat()
}
