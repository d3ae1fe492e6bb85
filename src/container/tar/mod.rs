//! The members of a tar archive. The walk is ours, because the `tar` crate copies every member out
//! of a reader and stops at the first fault.

mod header;
mod input;
mod links;
mod sparse;
mod walk;

pub(super) use header::{BLOCK, has_magic, is_header, starts_damaged};

use super::effort::{Effort, Speed};
use super::member::{Member, Members, Rules};
use super::store::Volume;
use crate::error::{Error, Result, Skip};
use crate::file::wrapper::Wrapper;
use links::Links;
use walk::{Body, Walk};

pub(super) fn members(volume: Volume, wrapper: Option<Wrapper>, rules: Rules) -> Result<Members> {
    let effort = Effort::new(volume.store(), Speed::of(wrapper), "tar archive", &rules.limits);
    let links = Links::new(&volume, wrapper, effort.clone(), rules);
    Ok(Box::new(Tar { walk: Walk::new(volume, wrapper, &effort, rules)?, links }))
}

struct Tar {
    walk: Walk,
    links: Links,
}

impl Tar {
    fn member(&mut self) -> Result<Option<Member>> {
        while let Some(record) = self.walk.record()? {
            let (size, content) = match &record.body {
                Body::Folder => {
                    self.links.note_useless(&record.name);
                    continue;
                }
                Body::File(file) => {
                    let content = self.walk.content(file, &record.name)?;
                    self.links.note(&record.name, &content);
                    (file.real_size(), content)
                }
                Body::Link(link) => match self.links.follow(&record, link) {
                    Ok((size, content)) => (size, Ok(content)),
                    Err(error) => (0, Err(error)),
                },
                Body::Continued => {
                    let cause = "this is the rest of a file from an earlier volume";
                    (0, Err(Error::unsupported(header::place(record.offset), cause)))
                }
                Body::Special => (0, Err(Error::unrecognised("a pipe or device in an archive"))),
            };
            return Ok(Some(Member::new(record.name, size, content)));
        }
        // It may be another file that was joined to this one, so it gets a line of its own.
        Ok(self.walk.other_data.take().map(|from| {
            let what = format_args!("other data after the end of the tar, from byte {from}");
            Member::new(
                b"(trailing bytes)".to_vec(),
                0,
                Err(Error::skipped(Skip::OutOfReach, what)),
            )
        }))
    }
}

impl Iterator for Tar {
    type Item = Result<Member>;

    fn next(&mut self) -> Option<Self::Item> {
        self.member().transpose()
    }
}
