//! Jobs that may turn out to be more jobs, and going through them depth first.

pub(crate) type Jobs<J> = Box<dyn Iterator<Item = J> + Send>;

/// What a job turns out to be.
pub(crate) enum Step<J, L> {
    Leaf(L),
    /// The job holds more jobs, all of whose keys start with this text.
    Branch(String, Jobs<J>),
}

/// The branches that are open, innermost last.
pub(crate) struct Descent<J>(Vec<Jobs<J>>);

impl<J> Descent<J> {
    pub fn new(jobs: Jobs<J>) -> Self {
        Self(vec![jobs])
    }

    /// Opens jobs until one is a leaf, and returns that.
    pub fn next<L>(&mut self, mut open: impl FnMut(J) -> Step<J, L>) -> Option<L> {
        loop {
            match self.0.last_mut()?.next().map(&mut open) {
                Some(Step::Leaf(leaf)) => return Some(leaf),
                Some(Step::Branch(_, jobs)) => self.0.push(jobs),
                None => {
                    self.0.pop();
                }
            }
        }
    }
}
