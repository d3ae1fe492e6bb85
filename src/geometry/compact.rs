//! Dropping the vertices that no index uses.

/// How many of `count` vertices none of the `indices` names.
pub(crate) fn count_unused(count: usize, indices: impl Iterator<Item = usize>) -> usize {
    let mut is_used = vec![false; count];
    for index in indices {
        if let Some(is_used) = is_used.get_mut(index) {
            *is_used = true;
        }
    }
    is_used.iter().filter(|is_used| !**is_used).count()
}

/// Renumbers the indices of all `lists`, which are below `count`, so that unused vertices leave no
/// gaps. Returns the old number of each vertex that stays, in their old order.
pub(crate) fn compact(lists: &mut [&mut [u32]], count: usize) -> Vec<u32> {
    let mut is_used = vec![false; count];
    for list in &*lists {
        for &index in list.iter() {
            is_used[index as usize] = true;
        }
    }
    let used = is_used.iter().map(|&is_used| u32::from(is_used)).sum::<u32>();
    // Nearly always the used ones come first, and nothing changes.
    if is_used[..used as usize].iter().fold(true, |all, &is_used| all & is_used) {
        return (0..used).collect();
    }
    let mut numbers = vec![0u32; count];
    let mut kept = Vec::with_capacity(used as usize);
    for (old, number) in (0..).zip(&mut numbers).filter(|&(old, _)| is_used[old as usize]) {
        *number = kept.len() as u32;
        kept.push(old);
    }
    for list in lists {
        for index in list.iter_mut() {
            *index = numbers[*index as usize];
        }
    }
    kept
}
