//! An OBJ's statements, gathered as they are written.

use super::lines::{Lines, SECTION};
use crate::bytes::text::excerpt;
use crate::error::{Result, Warning, WarningCode};
use crate::limits::Budget;
use crate::scene::Topology;
use std::collections::{BTreeSet, HashMap, HashSet};

const MOST_LIBRARIES: usize = 256;
/// Of the keywords that are not read.
const MOST_NAMED: usize = 20;
/// A name in a table.
const NAME_SIZE: usize = 64;
pub(super) const ABSENT: u32 = u32::MAX;

/// Indices from 0 of a position, a UV and a normal.
pub(super) type Corner = [u32; 3];

/// A face, a line through points, or some points.
pub(super) struct Element {
    pub topology: Topology,
    /// Its corners follow those of the element before.
    pub corners: u32,
    pub slot: u32,
    /// The smoothing group; 0 for none.
    pub group: u32,
    /// Where it is written.
    pub at: usize,
}

#[derive(Default)]
pub(super) struct Statements<'t> {
    pub positions: Vec<[f32; 3]>,
    /// For some of the positions, as written: from 0 to 1 or to 255.
    pub colors: Vec<(u32, [f32; 4])>,
    /// ZBrush's colours, one for each position.
    pub paint: Vec<[u8; 4]>,
    pub uvs: Vec<[f32; 2]>,
    pub normals: Vec<[f32; 3]>,
    pub corners: Vec<Corner>,
    pub elements: Vec<Element>,
    /// The names of the slots from 1 on.
    pub materials: Vec<&'t [u8]>,
    pub libraries: Vec<&'t [u8]>,
    /// The names of the objects that have faces, and of the groups.
    pub objects: HashSet<&'t [u8]>,
    pub groups: HashSet<&'t [u8]>,
    pub warnings: Vec<Warning>,
}

impl<'t> Statements<'t> {
    pub fn read(mut lines: Lines<'t>, budget: &mut Budget) -> Result<Self> {
        let mut all = Self::default();
        let mut slots = HashMap::new();
        let mut slot = 0;
        let mut group = 0;
        let mut object = None;
        let mut named_group = None;
        let mut unknown = None;
        let mut keywords = BTreeSet::new();
        while lines.start_line() {
            let at = lines.at;
            let topology = match lines.word() {
                b"v" => {
                    all.vertex(&mut lines, budget)?;
                    continue;
                }
                b"vt" => {
                    let mut numbers = [0.0; 3];
                    lines.numbers(&mut numbers, 1)?;
                    budget.charge(1, size_of::<[f32; 2]>(), SECTION)?;
                    all.uvs.push([numbers[0], 1.0 - numbers[1]]);
                    continue;
                }
                b"vn" => {
                    let mut normal = [0.0; 3];
                    lines.numbers(&mut normal, 3)?;
                    budget.charge(1, size_of::<[f32; 3]>(), SECTION)?;
                    all.normals.push(normal);
                    continue;
                }
                b"f" | b"fo" => Topology::Triangles,
                b"l" => Topology::Lines,
                b"p" => Topology::Points,
                word => {
                    let rest = lines.rest_of_line();
                    match word {
                        b"" if rest.starts_with(b"#") => all.comment(rest, budget)?,
                        b"s" => group = smoothing_group(rest),
                        b"usemtl" => {
                            budget.charge(
                                usize::from(!slots.contains_key(rest)),
                                NAME_SIZE,
                                SECTION,
                            )?;
                            slot = *slots.entry(rest).or_insert_with(|| {
                                all.materials.push(rest);
                                all.materials.len() as u32
                            })
                        }
                        b"mtllib" => all.libraries.extend(
                            (!all.libraries.contains(&rest)
                                && all.libraries.len() < MOST_LIBRARIES)
                                .then_some(rest),
                        ),
                        b"o" => object = Some(rest),
                        b"g" => named_group = Some(rest),
                        _ if rest.contains(&0) => {
                            return Err(lines.fault(at, "the text has NUL bytes in it"));
                        }
                        _ => {
                            unknown.get_or_insert((at, 0)).1 += 1;
                            keywords.extend((keywords.len() < MOST_NAMED).then_some(word));
                        }
                    }
                    continue;
                }
            };
            for (name, names) in
                [(object.take(), &mut all.objects), (named_group.take(), &mut all.groups)]
            {
                if let Some(name) = name.filter(|name| !matches!(*name, b"" | b"default")) {
                    budget.charge(1, NAME_SIZE, SECTION)?;
                    names.insert(name);
                }
            }
            budget.charge(1, size_of::<Element>(), SECTION)?;
            let corners = all.corners(&mut lines, budget)?;
            all.elements.push(Element { topology, corners, slot, group, at });
        }
        all.warnings.extend(unknown.map(|(at, count)| {
            let keywords = Vec::from_iter(keywords.into_iter().map(excerpt)).join(", ");
            let message = format_args!("left out {count} statements that are not read: {keywords}");
            Warning::demoted(WarningCode::DroppedData, lines.fault(at, message))
        }));
        Ok(all)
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

    fn comment(&mut self, text: &[u8], budget: &mut Budget) -> Result<()> {
        let Some(digits) = text.strip_prefix(b"#MRGB") else { return Ok(()) };
        budget.charge(digits.len(), 1, SECTION)?;
        let colors = digits.trim_ascii().as_chunks::<8>().0.iter().map_while(|digits| {
            let [_mask, r, g, b] =
                u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?.to_be_bytes();
            Some([r, g, b, 255])
        });
        self.paint.extend(colors);
        Ok(())
    }

    /// Returns how many the line has.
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

    fn any_corner(&self, lines: &mut Lines<'_>) -> Result<Corner> {
        let counts = [self.positions.len(), self.uvs.len(), self.normals.len()];
        let start = *lines;
        let mut corner = [ABSENT; 3];
        for (kind, index) in corner.iter_mut().enumerate() {
            let before = lines.at;
            let written = lines.integer();
            // A negative one counts back from those read so far.
            let from_0 = if written < 0 { counts[kind] as i64 + written } else { written - 1 };
            if (0..ABSENT.into()).contains(&from_0) {
                *index = from_0 as u32;
            } else if written < 0 {
                let message =
                    format_args!("index {written} counts back past the first of {}", counts[kind]);
                return Err(lines.fault(start.at, message));
            } else if kind == 0 || written > 0 || lines.at - before > 1 {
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
