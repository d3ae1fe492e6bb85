//! Where a link leads among the members of an archive.

use crate::bytes::name::shown;
use crate::error::{Error, Result, Skip};
use std::collections::BTreeMap;

/// Linux follows no more links in a row than this.
const MOST_HOPS: usize = 40;
/// Linux has no longer paths than this.
pub(super) const LONGEST_PATH: usize = 4096;
/// Each step looks up a whole path, so a small archive could otherwise take minutes.
const MOST_STEPS: usize = 256;

/// Zip and 7z keep a Unix mode in the upper half of a member's attributes.
pub(super) fn is_symbolic(attributes: u32) -> bool {
    /// The top four bits of a mode are the type of file, and this is that of a link.
    const LINK_TYPE: u32 = 0xA;
    attributes >> 28 == LINK_TYPE
}

/// Whether the content of a link can be a path. If not, the member is a file with a wrong mode.
pub(super) fn is_path(content: &[u8]) -> bool {
    !content.iter().any(|byte| matches!(byte, 0 | b'\n'))
}

pub(super) fn to_no_mesh(target: &[u8]) -> Error {
    Error::unrecognised(format_args!("a link to `{}`, which is no mesh here", shown(target)))
}

pub(super) fn to_nowhere(target: &[u8]) -> Error {
    let why = format_args!("a link to `{}`, which is not in the archive", shown(target));
    Error::skipped(Skip::OutOfReach, why)
}

fn parts(path: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    path.split(|&byte| byte == b'/').filter(|part| !matches!(*part, b"" | b"."))
}

/// Returns the path without `./`, and without slashes that are doubled or stand at an end.
pub(crate) fn normal(path: &[u8]) -> Vec<u8> {
    Vec::from_iter(parts(path)).join(&b'/')
}

#[derive(Clone)]
pub(super) enum Node<T> {
    File(T),
    Symbolic(Vec<u8>),
    /// A folder or a device.
    Other,
}

/// What each name in an archive stands for. Of equal names the last counts.
pub(super) struct Index<T>(BTreeMap<Vec<u8>, Node<T>>);

impl<T> Index<T> {
    pub fn new() -> Self {
        Self(BTreeMap::new())
    }

    pub fn add(&mut self, name: &[u8], node: Node<T>) {
        self.0.insert(normal(name), node);
    }

    pub fn get(&self, name: &[u8]) -> Option<&Node<T>> {
        self.0.get(&normal(name))
    }

    /// The file that the symbolic link `name` leads to.
    pub fn follow(&self, name: &[u8], target: &[u8]) -> Result<&T> {
        let mut path = self.resolve(name, target).ok_or_else(|| to_nowhere(target))?;
        match self.0.get(&path) {
            Some(Node::File(file)) => return Ok(file),
            Some(_) => return Err(to_no_mesh(target)),
            None if path.is_empty() => {}
            None => path.push(b'/'),
        }
        let is_folder =
            self.0.range(path.clone()..).next().is_some_and(|(name, _)| name.starts_with(&path));
        Err(if is_folder { to_no_mesh(target) } else { to_nowhere(target) })
    }

    /// Works out the path that the link `name` leads to, through any further links. Returns `None`
    /// if it leaves the archive or goes round in a circle.
    pub fn resolve(&self, name: &[u8], target: &[u8]) -> Option<Vec<u8>> {
        let mut path = normal(name);
        // These are the names that have yet to be added to the path, last first.
        let mut ahead = Vec::new();
        // This is set while the path ends in a link, and is the target of that link.
        let mut link = Some(target);
        let mut steps = 0;
        for _ in 0..MOST_HOPS {
            let Some(target) = link.take() else { return Some(path) };
            if target.starts_with(b"/") || target.len().max(path.len()) > LONGEST_PATH {
                return None;
            }
            remove_last_name(&mut path);
            ahead.extend(parts(target).rev());
            while let Some(part) = ahead.pop() {
                steps += 1;
                if steps > MOST_STEPS || (part == b".." && path.is_empty()) {
                    return None;
                }
                if part == b".." {
                    remove_last_name(&mut path);
                    continue;
                }
                if !path.is_empty() {
                    path.push(b'/');
                }
                path.extend(part);
                if let Some(Node::Symbolic(target)) = self.0.get(&path) {
                    link = Some(target);
                    break;
                }
            }
        }
        None
    }
}

fn remove_last_name(path: &mut Vec<u8>) {
    path.truncate(memchr::memrchr(b'/', path).unwrap_or(0));
}
