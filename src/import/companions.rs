//! The files that a glTF or an OBJ names.

use crate::bytes::shared::Shared;
use crate::error::Result;
use crate::file::home::refusal;
use crate::limits::Limits;

#[derive(Clone, Copy)]
pub(super) struct Companions<'h> {
    /// Reads the file with these names on its path, as [`Home`](crate::file::home::Home) does.
    pub home: &'h dyn Fn(&[&[u8]]) -> Result<Shared>,
    pub limits: Limits,
}

/// With either separator, and with `..` only at the start.
fn parts(path: &[u8]) -> Vec<&[u8]> {
    let mut parts = Vec::<&[u8]>::new();
    for part in
        path.split(|byte| matches!(byte, b'/' | b'\\')).filter(|part| !matches!(*part, b"" | b"."))
    {
        if part != b".." || parts.pop_if(|last| *last != b"..").is_none() {
            parts.push(part);
        }
    }
    parts
}

impl Companions<'_> {
    pub fn read(&self, path: &[u8]) -> Result<Shared> {
        match path {
            [b'/' | b'\\', ..] | [_, b':', b'/' | b'\\', ..] => {
                Err(refusal("it is an absolute path"))
            }
            _ if memchr::memmem::find(path, b"://").is_some() => Err(refusal("it is a URL")),
            _ => (self.home)(&parts(path)),
        }
    }

    /// A material library often has the paths of its author's disk. So the last parts of one are
    /// also looked for beside the model, and in the folder that downloads have for textures.
    pub fn search(&self, path: &[u8]) -> Result<Shared> {
        const MOST_PARTS: usize = 3;
        self.read(path).or_else(|error| {
            let parts = parts(path);
            let tails = (1..=parts.len().min(MOST_PARTS))
                .rev()
                .map(|count| parts[parts.len() - count..].to_vec());
            let usual = parts
                .last()
                .into_iter()
                .flat_map(|name| [vec![&b"textures"[..], name], vec![b"..", b"textures", name]]);
            tails.chain(usual).find_map(|path| (self.home)(&path).ok()).ok_or(error)
        })
    }
}
