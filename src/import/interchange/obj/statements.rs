//! An OBJ's statements, gathered as they are written.

use super::lines::{Lines, SECTION};
use crate::bytes::text::excerpt;
use crate::error::{Result, Warning, WarningCode, counted};
use crate::limits::Budget;
use crate::scene::Topology;
use std::collections::{BTreeSet, HashMap, HashSet};

/// The most `mtllib` statements that are followed. Each is a search on the disk.
const MOST_LIBRARIES: usize = 256;
/// The most unknown keywords that a warning names.
const MOST_NAMED: usize = 20;
/// The bytes that a name takes in a table.
const NAME_SIZE: usize = 64;

/// The indices, from 0, of a corner's [`POSITION`], [`UV`] and [`NORMAL`].
pub(super) type Corner = [u32; 3];
pub(super) const POSITION: usize = 0;
pub(super) const UV: usize = 1;
pub(super) const NORMAL: usize = 2;
/// The index of a UV or a normal that a corner does not have.
pub(super) const ABSENT: u32 = u32::MAX;

/// A face, a line through points, or some points.
pub(super) struct Element {
    pub topology: Topology,
    /// How many corners it has. They follow those of the element before.
    pub corners: u32,
    /// One more than the number of its material, or 0 if it has none.
    pub slot: u32,
    /// The smoothing group, or 0 if it is in none.
    pub group: u32,
    /// The offset of its statement in the text.
    pub at: usize,
}

/// Pairs each element with its corners.
pub(super) fn with_corners<'s>(
    elements: &'s [Element],
    mut corners: &'s mut [Corner],
) -> impl Iterator<Item = (&'s Element, &'s mut [Corner])> {
    elements.iter().map_while(move |element| {
        Some((element, corners.split_off_mut(..element.corners as usize)?))
    })
}

/// What statements say of the elements that follow them.
#[derive(Default)]
struct State<'t> {
    slot: u32,
    smoothing_group: u32,
    /// The names of an object and a group that have no element yet.
    new_object: Option<&'t [u8]>,
    new_group: Option<&'t [u8]>,
    /// The slot of each material that has been named.
    slots: HashMap<&'t [u8], u32>,
}

/// The statements that are not read.
#[derive(Default)]
struct Unknown<'t> {
    count: usize,
    first_offset: Option<usize>,
    keywords: BTreeSet<&'t [u8]>,
}

#[derive(Default)]
pub(super) struct Statements<'t> {
    pub positions: Vec<[f32; 3]>,
    /// The positions that have a colour, with that as it is written: from 0 to 1 or to 255.
    pub colors: Vec<(u32, [f32; 4])>,
    /// The colours that ZBrush writes into comments, one for each position.
    pub zbrush_colors: Vec<[u8; 4]>,
    pub uvs: Vec<[f32; 2]>,
    pub normals: Vec<[f32; 3]>,
    pub corners: Vec<Corner>,
    pub elements: Vec<Element>,
    /// The names of the materials, in the order of their first use.
    pub materials: Vec<&'t [u8]>,
    /// What follows each `mtllib`.
    pub libraries: Vec<&'t [u8]>,
    /// The names of the objects that have elements.
    pub objects: HashSet<&'t [u8]>,
    /// The names of the groups that have elements.
    pub groups: HashSet<&'t [u8]>,
    pub warnings: Vec<Warning>,
}

impl<'t> Statements<'t> {
    pub fn read(mut lines: Lines<'t>, budget: &mut Budget) -> Result<Self> {
        let mut obj = Self::default();
        let mut state = State::default();
        let mut unknown = Unknown::default();
        while lines.start_line() {
            let at = lines.at;
            match lines.word() {
                b"v" => obj.vertex(&mut lines, budget)?,
                b"vt" => {
                    let mut numbers = [0.0; 3];
                    lines.numbers(&mut numbers, 1)?;
                    budget.charge(1, size_of::<[f32; 2]>(), SECTION)?;
                    obj.uvs.push([numbers[0], 1.0 - numbers[1]]);
                }
                b"vn" => {
                    let mut normal = [0.0; 3];
                    lines.numbers(&mut normal, 3)?;
                    budget.charge(1, size_of::<[f32; 3]>(), SECTION)?;
                    obj.normals.push(normal);
                }
                keyword @ (b"f" | b"fo" | b"l" | b"p") => {
                    let topology = match keyword[0] {
                        b'f' => Topology::Triangles,
                        b'l' => Topology::Lines,
                        _ => Topology::Points,
                    };
                    obj.keep_names(&mut state, budget)?;
                    budget.charge(1, size_of::<Element>(), SECTION)?;
                    let corners = obj.corners(&mut lines, budget)?;
                    let (slot, group) = (state.slot, state.smoothing_group);
                    obj.elements.push(Element { topology, corners, slot, group, at });
                }
                keyword => {
                    let rest = lines.rest_of_line();
                    if obj.other_statement(keyword, rest, &mut state, budget)? {
                        continue;
                    }
                    if rest.contains(&0) {
                        return Err(lines.error(at, "the text has NUL bytes in it"));
                    }
                    unknown.count += 1;
                    unknown.first_offset.get_or_insert(at);
                    if unknown.keywords.len() < MOST_NAMED {
                        unknown.keywords.insert(keyword);
                    }
                }
            }
        }
        if let Unknown { count, first_offset: Some(at), keywords } = unknown {
            let statements = counted(count, "statement that is", "statements that are");
            let error = lines.error(at, format_args!("left out {statements} not read"));
            let warning = Warning::demoted(WarningCode::DroppedData, error);
            obj.warnings
                .push(warning.with_items(keywords.into_iter().map(excerpt)).with_count(count));
        }
        Ok(obj)
    }

    /// Reads a statement that holds no geometry, and returns whether it is known.
    fn other_statement(
        &mut self,
        keyword: &[u8],
        rest: &'t [u8],
        state: &mut State<'t>,
        budget: &mut Budget,
    ) -> Result<bool> {
        match keyword {
            b"" if rest.starts_with(b"#") => self.comment(rest, budget)?,
            b"s" => state.smoothing_group = smoothing_group(rest),
            b"o" => state.new_object = Some(rest),
            b"g" => state.new_group = Some(rest),
            b"usemtl" => {
                let unused = self.materials.len() as u32 + 1;
                state.slot = *state.slots.entry(rest).or_insert(unused);
                if state.slot == unused {
                    budget.charge(1, NAME_SIZE, SECTION)?;
                    self.materials.push(rest);
                }
            }
            b"mtllib" if self.libraries.contains(&rest) => {}
            b"mtllib" if self.libraries.len() < MOST_LIBRARIES => self.libraries.push(rest),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Keeps the names of a new object and a new group, now that they have an element.
    #[inline]
    fn keep_names(&mut self, state: &mut State<'t>, budget: &mut Budget) -> Result<()> {
        let new_names = [
            (state.new_object.take(), &mut self.objects),
            (state.new_group.take(), &mut self.groups),
        ];
        for (name, names) in new_names {
            if let Some(name) = name
                && !matches!(name, b"" | b"default")
            {
                budget.charge(1, NAME_SIZE, SECTION)?;
                names.insert(name);
            }
        }
        Ok(())
    }

    #[inline]
    fn vertex(&mut self, lines: &mut Lines<'_>, budget: &mut Budget) -> Result<()> {
        let mut numbers = [f32::NAN; 7];
        let count = lines.numbers(&mut numbers, 3)?;
        let [x, y, z, color @ ..] = numbers;
        budget.charge(1, size_of::<[f32; 3]>(), SECTION)?;
        if count >= 6 {
            budget.charge(1, size_of::<(u32, [f32; 4])>(), SECTION)?;
            self.colors.push((self.positions.len() as u32, color));
        }
        self.positions.push([x, y, z]);
        Ok(())
    }

    /// Reads the colours in a comment of ZBrush's. Other comments are ignored.
    fn comment(&mut self, text: &[u8], budget: &mut Budget) -> Result<()> {
        let Some(digits) = text.strip_prefix(b"#MRGB") else { return Ok(()) };
        budget.charge(digits.len(), 1, SECTION)?;
        let colors = digits.trim_ascii().as_chunks::<8>().0.iter().map_while(|digits| {
            let [_mask, r, g, b] =
                u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?.to_be_bytes();
            Some([r, g, b, 255])
        });
        self.zbrush_colors.extend(colors);
        Ok(())
    }

    /// Reads the corners of an element, and returns how many there are.
    #[inline]
    fn corners(&mut self, lines: &mut Lines<'_>, budget: &mut Budget) -> Result<u32> {
        let mut corners = 0;
        loop {
            let corner = match lines.plain_corner() {
                Some(written) => written.map(|index| index.wrapping_sub(1)),
                None if lines.has_word() => self.any_corner(lines)?,
                None => return Ok(corners),
            };
            budget.charge(1, size_of::<Corner>(), SECTION)?;
            self.corners.push(corner);
            corners += 1;
            if lines.peek() == b'\n' {
                return Ok(corners);
            }
        }
    }

    /// Reads a corner in any form, which is slower than [`Lines::plain_corner`].
    fn any_corner(&self, lines: &mut Lines<'_>) -> Result<Corner> {
        let counts = [self.positions.len(), self.uvs.len(), self.normals.len()];
        let start = *lines;
        let mut corner = [ABSENT; 3];
        for (kind, index) in corner.iter_mut().enumerate() {
            let before = lines.at;
            let written = lines.integer();
            // A negative index counts back from those read so far.
            let from_0 = if written < 0 { counts[kind] as i64 + written } else { written - 1 };
            if (0..ABSENT.into()).contains(&from_0) {
                *index = from_0 as u32;
            } else if written < 0 {
                let message =
                    format_args!("index {written} counts back past the first of {}", counts[kind]);
                return Err(lines.error(start.at, message));
            } else if kind == POSITION || written > 0 || lines.at - before > 1 {
                return Err(start.expected("an index from 1"));
            }
            if lines.peek() != b'/' {
                break;
            }
            lines.at += 1;
        }
        if lines.is_after_word() {
            Ok(corner)
        } else {
            Err(start.expected("a corner such as `1/2/3`"))
        }
    }
}

fn smoothing_group(text: &[u8]) -> u32 {
    let word = text.split(|&byte| byte == b'#').next().unwrap_or_default().trim_ascii();
    let number = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
    number.unwrap_or_else(|| word.eq_ignore_ascii_case(b"on").into())
}
