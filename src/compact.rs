//! Dropping the vertices that no index uses.

/// Renumbers `indices`, which are all below `count`, so that unused vertices leave no gaps.
/// Returns the old number of each vertex that stays, in their old order.
pub(crate) fn compact(indices: &mut [u32], count: usize) -> Vec<usize> {
    // Only the span in use is mapped, so that many small levels of one large mesh stay cheap.
    let first = indices.iter().min().map_or(count, |&low| low as usize);
    let end = indices.iter().max().map_or(count, |&high| high as usize + 1);
    let mut numbers = vec![None; end - first];
    indices.iter().for_each(|&index| numbers[index as usize - first] = Some(0));
    let mut kept = Vec::new();
    for (old, number) in (first..).zip(&mut numbers) {
        if let Some(number) = number {
            *number = kept.len() as u32;
            kept.push(old);
        }
    }
    indices.iter_mut().for_each(|index| *index = numbers[*index as usize - first].unwrap_or(0));
    kept
}
