//! Facial poses: how far each control moves and turns each face bone.

use super::controls;
use super::names::NameTable;
use crate::bytes::{Cursor, F32, U16, U32};
use crate::error::{Error, Result};
use std::borrow::Cow;
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

#[derive(FromBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Header {
    bone_name_bytes: U32,
    control_name_bytes: U32,
    /// The matrices state their own sizes, so this one is redundant.
    _matrix_bytes: [u8; 8],
    pair_bytes: U32,
    triple_bytes: U32,
}

const _: () = assert!(size_of::<Header>() == 24);

/// The numbers of a [`Matrix`] as stored, row by row.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum MatrixValues<'a> {
    /// Plain floats.
    Raw(&'a [F32]),
    /// Each value means `min + value * (max - min) / 65535`.
    #[non_exhaustive]
    Quantised {
        /// The meaning of 0.
        min: f32,
        /// The meaning of 65535.
        max: f32,
        /// The stored values.
        values: &'a [U16],
    },
}

/// One channel of movement, with a row for each face bone and a column for each pose.
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a> {
    rows: u32,
    columns: u32,
    values: MatrixValues<'a>,
}

impl<'a> Matrix<'a> {
    fn parse(data: &mut Cursor<'a>) -> Result<Self> {
        const SECTION: &str = "FACS matrix";
        let start = data.offset();
        let version = data.record::<U16>(SECTION)?.get();
        let [rows, columns] = data.record::<[U32; 2]>(SECTION)?.map(U32::get);
        let count = (rows as usize).saturating_mul(columns as usize);
        let values = match version {
            1 => MatrixValues::Raw(data.slice(count, SECTION)?),
            2 => {
                let [min, max] = data.record::<[F32; 2]>(SECTION)?.map(F32::get);
                MatrixValues::Quantised { min, max, values: data.slice(count, SECTION)? }
            }
            _ => {
                let message = format!("expected matrix version 1 or 2, found {version}");
                return Err(Error::unsupported((SECTION, start), message));
            }
        };
        Ok(Self { rows, columns, values })
    }

    /// The number of face bones.
    pub fn rows(&self) -> usize {
        self.rows as usize
    }

    /// The number of poses: controls, then two-pose and three-pose correctives.
    pub fn columns(&self) -> usize {
        self.columns as usize
    }

    /// The numbers as stored.
    pub fn values(&self) -> MatrixValues<'a> {
        self.values
    }

    /// One value, dequantised.
    #[inline]
    pub fn get(&self, bone: usize, pose: usize) -> Option<f32> {
        (bone < self.rows() && pose < self.columns()).then(|| {
            let index = bone * self.columns() + pose;
            match self.values {
                MatrixValues::Raw(values) => values[index].get(),
                MatrixValues::Quantised { min, max, values } => {
                    min + f32::from(values[index].get()) * ((max - min) / 65535.0)
                }
            }
        })
    }
}

/// How a face bone leaves its rest frame: `local = rest_local * [Rx * Ry * Rz | translation]`.
///
/// It is laid out as six `f32`: the translation, then the rotation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(transparent)]
pub struct BonePose([f32; 6]);

impl BonePose {
    /// The movement, in the bone's own rest frame.
    pub fn translation(&self) -> [f32; 3] {
        [self.0[0], self.0[1], self.0[2]]
    }

    /// The angles about X, Y and Z, in degrees.
    pub fn rotation(&self) -> [f32; 3] {
        [self.0[3], self.0[4], self.0[5]]
    }
}

/// The facial poses of a head, after the Facial Action Coding System.
///
/// ```
/// use zeromesh::roblox::{BonePose, Mesh};
///
/// let bytes = std::fs::read("corpus/roblox/head-5.00.mesh")?;
/// let mesh = Mesh::parse(&bytes)?;
/// let facs = mesh.facs().unwrap();
/// let mut weights = vec![0.0; facs.control_count()];
/// let mut poses = vec![BonePose::default(); facs.bone_count()];
///
/// weights[facs.control_index("JawDrop").unwrap()] = 0.5;
/// facs.evaluate(&weights, &mut poses);
/// let jaw = facs.bone_names().position(|name| name == "Jaw").unwrap();
/// assert!((poses[jaw].rotation()[0] + 12.5).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Facs<'a> {
    /// The whole section, for writing it again.
    pub(super) bytes: &'a [u8],
    pub(super) bones: NameTable<'a>,
    pub(super) controls: NameTable<'a>,
    matrices: [Matrix<'a>; 6],
    pairs: &'a [[U16; 2]],
    triples: &'a [[U16; 3]],
}

impl<'a> Facs<'a> {
    /// `None` for a section that names no bones and no controls.
    pub(super) fn parse(mut data: Cursor<'a>) -> Result<Option<Self>> {
        let bytes = data.rest();
        if bytes.is_empty() {
            return Ok(None);
        }
        let header: &Header = data.record("FACS header")?;
        let bones = NameTable(data.bytes(header.bone_name_bytes.index(), "FACS bone names")?);
        let controls =
            NameTable(data.bytes(header.control_name_bytes.index(), "FACS control names")?);
        let mut matrix = || Matrix::parse(&mut data);
        let matrices = [matrix()?, matrix()?, matrix()?, matrix()?, matrix()?, matrix()?];
        let pairs = correctives(&mut data, header.pair_bytes.index())?;
        let triples = correctives(&mut data, header.triple_bytes.index())?;
        let used = !bones.0.is_empty() || !controls.0.is_empty();
        Ok(used.then_some(Self { bytes, bones, controls, matrices, pairs, triples }))
    }

    /// For writing, a section of the same shape in the place of this one.
    pub(super) fn with_bytes(self, bytes: &'a [u8]) -> Self {
        Self { bytes, ..self }
    }

    /// The number of face bones.
    pub fn bone_count(&self) -> usize {
        self.bones.raw().count()
    }

    /// The face bones, which match the skeleton's by name and may be missing from it.
    pub fn bone_names(&self) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
        self.bones.iter()
    }

    /// The number of controls, without correctives.
    pub fn control_count(&self) -> usize {
        self.controls.raw().count()
    }

    /// The controls as the file abbreviates them, such as `c_JD`.
    pub fn control_short_names(&self) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
        self.controls.iter()
    }

    /// The controls in full, such as `JawDrop`. Non-standard ones keep their stored name.
    pub fn control_names(&self) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
        self.controls.raw().map(|short| {
            controls::full_name(short).map_or_else(|| String::from_utf8_lossy(short), Cow::Borrowed)
        })
    }

    /// Finds a control by its short or full name, ignoring case.
    pub fn control_index(&self, name: &str) -> Option<usize> {
        let find = |name: &str| {
            self.controls.raw().position(|stored| stored.eq_ignore_ascii_case(name.as_bytes()))
        };
        find(name).or_else(|| find(controls::short_name(name)?))
    }

    /// The matrices for X, Y and Z translation, then for X, Y and Z rotation in degrees.
    pub fn matrices(&self) -> &[Matrix<'a>; 6] {
        &self.matrices
    }

    /// The pairs of controls that have a corrective pose.
    pub fn two_pose_correctives(&self) -> &'a [[U16; 2]] {
        self.pairs
    }

    /// The triples of controls that have a corrective pose.
    pub fn three_pose_correctives(&self) -> &'a [[U16; 3]] {
        self.triples
    }

    /// Blends the poses without allocating. `weights` has a value for each control, usually from
    /// 0 to 1; missing ones count as 0. `poses` receives an entry for each face bone that fits.
    pub fn evaluate(&self, weights: &[f32], poses: &mut [BonePose]) {
        poses.fill(BonePose::default());
        let controls = self.control_count();
        let weight = |control: usize| weights.get(control).copied().unwrap_or(0.0);
        let product = |controls: &[U16]| controls.iter().map(|c| weight(c.index())).product();
        let columns = (0..controls)
            .map(weight)
            .chain(self.pairs.iter().map(|pair| product(pair)))
            .chain(self.triples.iter().map(|triple| product(triple)));
        for (column, weight) in columns.enumerate().filter(|&(_, weight)| weight != 0.0) {
            self.add_column(column, weight, poses);
        }
    }

    /// Adds one column of the matrices, times `weight`, to `poses`.
    pub(crate) fn add_column(&self, column: usize, weight: f32, poses: &mut [BonePose]) {
        for (channel, matrix) in self.matrices.iter().enumerate() {
            let values = (0..).map_while(|bone| matrix.get(bone, column));
            for (pose, value) in poses.iter_mut().zip(values) {
                pose.0[channel] += weight * value;
            }
        }
    }
}

fn correctives<'a, const N: usize>(data: &mut Cursor<'a>, bytes: usize) -> Result<&'a [[U16; N]]> {
    if !bytes.is_multiple_of(2 * N) {
        let message = format!("expected a multiple of {} bytes, found {bytes}", 2 * N);
        return Err(Error::invalid(("FACS correctives", data.offset()), message));
    }
    data.slice(bytes / (2 * N), "FACS correctives")
}
