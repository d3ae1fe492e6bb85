//! Where a symbolic link leads among the members of an archive.

use crate::error::Error;

// The same bounds as Linux has.
const MOST_HOPS: usize = 40;
pub(super) const LONGEST_PATH: usize = 4096;
/// Each step looks up a whole path, so a small archive could otherwise take minutes.
const MOST_STEPS: usize = 256;

/// Zip and 7z keep a Unix mode in the upper half of a member's attributes.
pub(super) fn is_symbolic(attributes: u32) -> bool {
    attributes >> 28 == 0xA
}

pub(super) fn no_file(target: &str) -> Error {
    Error::unrecognised(format_args!("a link to `{target}`, which is no mesh here"))
}

fn parts(path: &str) -> impl DoubleEndedIterator<Item = &str> {
    path.split('/').filter(|part| !matches!(*part, "" | "."))
}

pub(super) fn normal(path: &str) -> String {
    parts(path).collect::<Vec<_>>().join("/")
}

/// The member that the symbolic link `name` leads to, by way of those that `link_at` knows.
/// `None` if it leaves the archive or goes round in a circle.
pub(super) fn resolve<'a>(
    name: &'a str,
    target: &'a str,
    link_at: impl Fn(&str) -> Option<&'a str>,
) -> Option<String> {
    let mut path = normal(name);
    let climb = |path: &mut String| path.truncate(path.rfind('/').unwrap_or(0));
    let mut ahead = Vec::new();
    let mut link = Some(target);
    let mut steps = 0..MOST_STEPS;
    for _ in 0..MOST_HOPS {
        let Some(target) = link.take() else { return Some(path) };
        if target.starts_with('/') || target.len().max(path.len()) > LONGEST_PATH {
            return None;
        }
        climb(&mut path);
        ahead.extend(parts(target).rev());
        while link.is_none()
            && let Some(part) = ahead.pop()
        {
            steps.next()?;
            match part {
                ".." if path.is_empty() => return None,
                ".." => climb(&mut path),
                _ => {
                    path.extend([if path.is_empty() { "" } else { "/" }, part]);
                    link = link_at(&path);
                }
            }
        }
    }
    None
}
