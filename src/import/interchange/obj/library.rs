//! Finds the definitions of an OBJ's materials in its libraries.

use super::lines::first_word;
use super::map::{Map, UvTransform};
use crate::bytes::name::shown;
use crate::bytes::text::Encoding;
use crate::error::{Error, ErrorKind, Result, WarningCode};
use crate::import::assembly::Assembly;
use crate::import::interchange::companions::{Companions, is_separator};
use crate::scene::Material;
use std::collections::{HashMap, HashSet};

pub(super) const SECTION: &str = "materials";
/// The steps that reading one byte of a library takes.
const BYTE_STEPS: usize = 8;

/// The program that wrote a library. They disagree on what its colours mean.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Writer {
    Blender,
    RobloxStudio,
    Zeromesh,
    #[default]
    Other,
}

impl Writer {
    fn of(library: &[u8]) -> Self {
        let mut lines = lines_of(library).filter(|(keyword, _)| !keyword.is_empty());
        let mut statements = lines.clone().filter(|(keyword, _)| !keyword.starts_with(b"#"));
        let first_line = lines.next();
        match (first_line, statements.next(), statements.next()) {
            (Some((b"#", comment)), ..) if comment.starts_with(b"Blender") => Self::Blender,
            (_, Some((b"newmtl", b"none")), Some((b"Kd", b"0.8 0.8 0.8"))) => Self::Zeromesh,
            // Studio writes no comment. It has a statement of its own, and names such as
            // `Part1Mtl`.
            (_, _, Some((b"Material", _))) => Self::RobloxStudio,
            (Some((b"newmtl", [.., b'0'..=b'9', b'M', b't', b'l'])), ..) => Self::RobloxStudio,
            _ => Self::Other,
        }
    }
}

/// Splits a library into lines, each as its first word and the rest.
fn lines_of(library: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> + Clone {
    library.split(|byte| b"\n\r\0\x1a".contains(byte)).map(first_word)
}

pub(super) struct Statement {
    /// The first word, in lower case.
    pub keyword: String,
    pub rest: Vec<u8>,
}

/// What a library says of one material.
#[derive(Default)]
pub(super) struct Definition {
    pub name: String,
    is_found: bool,
    /// The library's folder, with its separator.
    folder: Vec<u8>,
    pub writer: Writer,
    pub statements: Vec<Statement>,
}

impl Definition {
    pub fn has(&self, keyword: &str) -> bool {
        self.statements.iter().any(|statement| statement.keyword == keyword)
    }

    /// The texture that the last statement with any of these keywords names.
    pub fn map(&self, keywords: &[&str]) -> Option<Map> {
        let is_wanted = |statement: &&Statement| keywords.contains(&&*statement.keyword);
        let statement = self.statements.iter().rfind(is_wanted)?;
        Some(Map::parse(&statement.rest, &self.folder))
    }

    /// The transform that goes into the UVs. It is the colour map's, or else that of another map.
    pub fn uv_transform(&self) -> UvTransform {
        let keywords =
            ["map_kd", "map_ke", "norm", "map_kn", "map_bump", "bump", "map_pr", "map_pm"];
        let first_map = keywords.into_iter().find_map(|keyword| self.map(&[keyword]));
        first_map.map_or(UvTransform::IDENTITY, |map| map.transform)
    }
}

/// Returns the definition of each material in `names`. One that is not found is empty, and is
/// named in a warning. `libraries` has what follows each `mtllib`.
pub(super) fn read(
    names: &[&[u8]],
    libraries: &[&[u8]],
    companions: Companions<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<Vec<Definition>> {
    assembly.charge(names.len(), size_of::<(Material, Definition)>())?;
    let mut reader = Reader {
        numbers: names.iter().copied().zip(0..).collect(),
        definitions: Vec::new(),
        protected: HashSet::new(),
        companions,
        assembly,
    };
    for name in names {
        let name = reader.assembly.decode_name(name);
        reader.definitions.push(Definition { name, ..Definition::default() });
    }
    let mut unread_libraries = Vec::new();
    for line in libraries {
        if let Some(error) = reader.follow_mtllib(line)? {
            unread_libraries.push(format!("`{}` is not read: {error}", shown(line)));
        }
    }
    // A model that was renamed, or that names no library, often has one of its own name beside it.
    if reader.definitions.iter().any(|definition| !definition.is_found)
        && let Some(path) = companions.model_name.map(|name| format!("{name}.mtl"))
        && let Ok(file) = companions.read(path.as_bytes())
    {
        reader.add_library(path.as_bytes(), &file, false)?;
        if !unread_libraries.is_empty() && !reader.assembly.options.is_bare {
            let message = format_args!("`{path}` stands in for a library that was not found");
            reader.assembly.warn(WarningCode::StandIn, SECTION, message);
        }
    }

    let definitions = reader.definitions;
    let missing = definitions.iter().filter(|definition| !definition.is_found);
    // Blender writes these names for faces without a material.
    let missing = missing.filter(|definition| !matches!(&*definition.name, "" | "(null)" | "None"));
    let missing: Vec<_> = missing.map(|definition| format!("`{}`", definition.name)).collect();
    if !missing.is_empty() && !assembly.options.is_bare {
        let mut message = String::new();
        for library in unread_libraries {
            message += &format!("{library}; ");
        }
        message += "found in no library, and left plain";
        assembly.warn_of_items(WarningCode::MissingMaterial, SECTION, &message, missing);
    }
    Ok(definitions)
}

struct Reader<'r, 'o> {
    assembly: &'r mut Assembly<'o>,
    /// The position in `definitions` of each material that the model uses.
    numbers: HashMap<&'r [u8], usize>,
    definitions: Vec<Definition>,
    companions: Companions<'r>,
    /// The paths that have been protected from outputs. Many materials may name one image.
    protected: HashSet<Vec<u8>>,
}

/// Whether a statement names an image. That includes the maps which are not read.
fn names_image(keyword: &[u8]) -> bool {
    let starts = ["map_", "norm", "bump", "disp", "decal", "refl"].map(str::as_bytes);
    starts.iter().any(|start| {
        keyword.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start))
    })
}

impl Reader<'_, '_> {
    /// Adds the libraries of one `mtllib`, which has one name with spaces in it or several names.
    /// Returns the reason if any of them cannot be read.
    fn follow_mtllib(&mut self, line: &[u8]) -> Result<Option<Error>> {
        self.protect(line.into())?;
        let error = match self.companions.search(line) {
            Ok(file) => {
                self.add_library(line, &file, true)?;
                return Ok(None);
            }
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            Err(error) => error,
        };
        let mut has_failed = false;
        for word in line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
            self.protect(word.into())?;
            match self.companions.search(word) {
                Ok(file) => self.add_library(word, &file, true)?,
                Err(_) => has_failed = true,
            }
        }
        Ok(has_failed.then_some(error))
    }

    /// Keeps outputs from replacing the file at a path.
    fn protect(&mut self, path: Vec<u8>) -> Result<()> {
        if self.companions.home.is_some() && !self.protected.contains(&path) {
            self.assembly.budget.charge(1, size_of::<Vec<u8>>() + path.len(), SECTION)?;
            self.companions.protect_searched(&path, &mut self.assembly.steps)?;
            self.protected.insert(path);
        }
        Ok(())
    }

    /// Takes the materials that the model uses from a library. `may_replace` says whether they
    /// replace earlier definitions.
    fn add_library(&mut self, path: &[u8], file: &[u8], may_replace: bool) -> Result<()> {
        self.assembly.steps.spend(BYTE_STEPS * file.len(), SECTION, "reading its libraries")?;
        let text = Encoding::of(file).decode(file);
        let writer = Writer::of(&text);
        let folder = &path[..path.iter().rposition(is_separator).map_or(0, |last| last + 1)];
        for (_, rest) in lines_of(&text).filter(|(keyword, _)| names_image(keyword)) {
            self.assembly.steps.spend(folder.len(), SECTION, "reading its libraries")?;
            self.protect(Map::parse(rest, folder).path)?;
        }
        let mut current = None;
        for (keyword, rest) in lines_of(&text) {
            if keyword == b"newmtl" {
                current = self.numbers.get(rest).map(|&number| &mut self.definitions[number]);
                current = current.filter(|definition| may_replace || !definition.is_found);
                if let Some(definition) = &mut current {
                    self.assembly.budget.charge(folder.len(), 1, SECTION)?;
                    definition.is_found = true;
                    definition.folder = folder.into();
                    definition.writer = writer;
                    definition.statements.clear();
                }
            } else if let Some(definition) = &mut current
                && !matches!(keyword, b"" | [b'#', ..])
            {
                let size = size_of::<Statement>() + keyword.len() + rest.len();
                self.assembly.budget.charge(1, size, SECTION)?;
                let keyword = shown(keyword).to_ascii_lowercase();
                definition.statements.push(Statement { keyword, rest: rest.into() });
            }
        }
        Ok(())
    }
}
