//! Trees that are stored as one parent for each item. Nothing here recurses.

/// An item that is its own ancestor, if there is one. Every parent must be below `count`.
pub(crate) fn find_cycle(count: usize, parent: impl Fn(usize) -> Option<usize>) -> Option<usize> {
    if (0..count).all(|item| parent(item).is_none_or(|parent| parent < item)) {
        return None;
    }
    // Each climb marks its path with its start, and stops at the first mark it meets.
    let mut marks = vec![usize::MAX; count];
    for start in 0..count {
        let mut next = Some(start);
        while let Some(item) = next.filter(|&item| marks[item] == usize::MAX) {
            marks[item] = start;
            next = parent(item);
        }
        if let Some(item) = next.filter(|&item| marks[item] == start) {
            return Some(item);
        }
    }
    None
}

/// Every item once, each after its parent. Every parent must be below `count`.
pub(crate) fn parents_first(count: usize, parent: impl Fn(usize) -> Option<usize>) -> Vec<usize> {
    let (mut order, mut placed) = (Vec::with_capacity(count), vec![false; count]);
    for start in 0..count {
        let (mut next, path) = (Some(start), order.len());
        while let Some(item) = next.filter(|&item| !placed[item]) {
            placed[item] = true;
            order.push(item);
            next = parent(item);
        }
        order[path..].reverse();
    }
    order
}
