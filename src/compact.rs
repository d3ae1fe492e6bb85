//! Dropping the vertices that no index uses.

/// Renumbers the indices of all `lists`, which are below `count`, so that unused vertices leave no
/// gaps. Returns the old number of each vertex that stays, in their old order.
pub(crate) fn compact(lists: &mut [&mut [u32]], count: usize) -> Vec<usize> {
    let mut numbers = vec![0u32; count];
    lists.iter().flat_map(|list| list.iter()).for_each(|&index| numbers[index as usize] = 1);
    let mut kept = Vec::new();
    for (old, number) in numbers.iter_mut().enumerate().filter(|(_, used)| **used == 1) {
        *number = kept.len() as u32;
        kept.push(old);
    }
    lists
        .iter_mut()
        .flat_map(|list| list.iter_mut())
        .for_each(|index| *index = numbers[*index as usize]);
    kept
}
