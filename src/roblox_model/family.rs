//! Which instances lie below which.

use super::tree::Tree;

pub(crate) struct Family {
    /// For each instance, and last for the file itself.
    first_child: Vec<Option<u32>>,
    next_sibling: Vec<Option<u32>>,
}

impl Family {
    /// Instances that were given no place come last among the roots.
    pub fn of(tree: &Tree) -> Self {
        let count = tree.instances.len();
        let mut family =
            Self { first_child: vec![None; count + 1], next_sibling: vec![None; count] };
        let mut is_placed = vec![false; count];
        for &instance in &tree.placed {
            is_placed[instance] = true;
        }
        for instance in tree
            .placed
            .iter()
            .copied()
            .chain((0..count).filter(|&instance| !is_placed[instance]))
            .rev()
        {
            let parent = tree.instances[instance].parent.unwrap_or(count);
            family.next_sibling[instance] = family.first_child[parent].replace(instance as u32);
        }
        family
    }

    /// `None` has the roots.
    pub fn children(&self, parent: Option<usize>) -> impl Iterator<Item = usize> {
        let first = self.first_child[parent.unwrap_or(self.next_sibling.len())];
        std::iter::successors(first, |&child| self.next_sibling[child as usize])
            .map(|child| child as usize)
    }

    /// Each instance before those below it, as an XML file has them.
    pub fn walk(&self) -> impl Iterator<Item = usize> {
        let mut pending = Vec::from_iter(self.children(None).next().map(|root| root as u32));
        std::iter::from_fn(move || {
            let instance = pending.pop()? as usize;
            pending.extend(
                [self.next_sibling[instance], self.first_child[instance]].into_iter().flatten(),
            );
            Some(instance)
        })
    }
}
