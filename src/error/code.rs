//! The codes by which programs tell warnings apart. `docs/warnings.md` lists them for users.

use super::{Error, Result};
use std::fmt::{self, Display};
use std::str::FromStr;

/// Declares the enum, the list of its variants and their names from one table.
macro_rules! codes {
    ($($(#[$comment:meta])* $variant:ident = $name:literal,)*) => {
        /// What kind of thing a [`Warning`](crate::Warning) reports. It displays as its name in
        /// kebab case, and parses from that.
        ///
        /// ```
        /// use zeromesh::WarningCode;
        ///
        /// assert_eq!(WarningCode::RepairedPositions.to_string(), "repaired-positions");
        /// assert_eq!("dropped-tangents".parse::<WarningCode>()?, WarningCode::DroppedTangents);
        /// # Ok::<(), zeromesh::Error>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum WarningCode {
            $($(#[$comment])* $variant,)*
        }

        impl WarningCode {
            /// Every code, whichever features are on.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name in kebab case, as it stands in JSON output.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    // What is odd about the file itself.
    /// Bytes follow the end of the data, and were not read.
    TrailingBytes = "trailing-bytes",
    /// The file has a section, or a version of one, that is not known.
    UnknownData = "unknown-data",
    /// Two counts that should agree do not.
    CountMismatch = "count-mismatch",
    /// Some faces belong to no level of detail.
    UnusedFaces = "unused-faces",
    /// Skin weights name a bone that is not there, or contradict each other.
    OddWeights = "odd-weights",
    /// Vertices of a skinned mesh have no weight on any bone.
    UnweightedVertices = "unweighted-vertices",
    /// An optional part of the file is damaged, and was passed over.
    UnreadablePart = "unreadable-part",
    /// A name is not UTF-8, and the file does not say what it is.
    GuessedEncoding = "guessed-encoding",
    /// Several members of an archive have the name that was asked for, or several poses have one name.
    DuplicateName = "duplicate-name",
    /// The program that wrote the file is known to misplace some nodes.
    MisplacedNodes = "misplaced-nodes",
    /// The file does not say how large the mesh is.
    UnknownSize = "unknown-size",

    // What the file names but does not hold.
    /// A level of detail or another block is absent.
    MissingLevel = "missing-level",
    /// A material, or its library, was not found.
    MissingMaterial = "missing-material",
    /// A texture was not found.
    MissingTexture = "missing-texture",
    /// An asset that a Roblox model names was not found.
    MissingAsset = "missing-asset",
    /// A physics shape was asked for, and the file has none.
    MissingCollision = "missing-collision",
    /// A pose names a control that the mesh does not have.
    MissingControl = "missing-control",
    /// Some of the data is kept in another file, which was not read.
    ExternalData = "external-data",
    /// A texture is damaged or of an unknown format, and was left out.
    UnreadableTexture = "unreadable-texture",
    /// A texture was left out because the limit on bytes had no room for it.
    TextureOverLimit = "texture-over-limit",
    /// An asset, or an archive of assets, is damaged or exceeds a limit.
    UnreadableAsset = "unreadable-asset",
    /// Something else was taken in place of what the file asks for.
    StandIn = "stand-in",

    // What a run has passed over.
    /// A file that may hold meshes was not opened, such as a RAR archive or a dangling link.
    NotOpened = "not-opened",
    /// A filter on format and version matched no mesh.
    UnmatchedFilter = "unmatched-filter",

    // What was repaired.
    /// Positions were not finite, and were moved onto a neighbour.
    RepairedPositions = "repaired-positions",
    /// Normals were missing or unusable, and were worked out from the faces.
    RepairedNormals = "repaired-normals",
    /// Some tangents were unusable, and were worked out from the UVs.
    RepairedTangents = "repaired-tangents",
    /// UVs were missing or not finite, and were set to 0.
    RepairedUvs = "repaired-uvs",
    /// Vertex colours lay outside 0 to 1, and were clamped.
    RepairedColors = "repaired-colors",
    /// Matrices were singular or not finite, and were replaced by the identity.
    RepairedMatrices = "repaired-matrices",
    /// Polygons cross themselves, and may be filled wrongly.
    RepairedFaces = "repaired-faces",
    /// Values of a material were out of range, and were clamped.
    RepairedMaterials = "repaired-materials",
    /// Offsets or weights of a morph target were not finite, and were set to 0.
    RepairedMorphTargets = "repaired-morph-targets",
    /// Bone names were empty, repeated or too long, and were changed.
    RenamedBones = "renamed-bones",

    // What was rounded or changed to fit the output.
    /// Positions lie so far from the origin that rounding moves them visibly.
    RoundedPositions = "rounded-positions",
    /// The output stores normals with fewer bits.
    RoundedNormals = "rounded-normals",
    /// The output stores UVs in a way that changes their last bits.
    RoundedUvs = "rounded-uvs",
    /// Facial poses move the mesh differently in the output.
    ChangedPoses = "changed-poses",
    /// Several objects became one mesh.
    MergedObjects = "merged-objects",
    /// The mesh has more triangles than Roblox accepts.
    TooManyTriangles = "too-many-triangles",

    // What was left out.
    /// Further levels of detail were left out.
    DroppedLevels = "dropped-levels",
    /// Faces that are incomplete or have no area were left out.
    DroppedFaces = "dropped-faces",
    /// Vertices that nothing uses were left out of a scene that a program has built.
    DroppedVertices = "dropped-vertices",
    /// Lines and points were left out.
    DroppedLines = "dropped-lines",
    /// Tangents were left out, because most are junk or the output cannot hold them.
    DroppedTangents = "dropped-tangents",
    /// Further UV sets were left out.
    DroppedUvs = "dropped-uvs",
    /// Vertex colours that are all zero, their alpha or further layers of them were left out.
    DroppedColors = "dropped-colors",
    /// Bones and weights were left out.
    DroppedSkin = "dropped-skin",
    /// The smallest weights of some vertices were left out.
    DroppedWeights = "dropped-weights",
    /// A joint between two parts was left out.
    DroppedJoints = "dropped-joints",
    /// Facial poses were left out.
    DroppedPoses = "dropped-poses",
    /// Correctives between facial controls were left out.
    DroppedCorrectives = "dropped-correctives",
    /// Morph targets were left out.
    DroppedMorphTargets = "dropped-morph-targets",
    /// Animations were left out.
    DroppedAnimations = "dropped-animations",
    /// Materials were left out.
    DroppedMaterials = "dropped-materials",
    /// Some maps or settings of a material were left out.
    DroppedMaterialDetails = "dropped-material-details",
    /// An image was given or stored, but is not used.
    DroppedTexture = "dropped-texture",
    /// A union or a hull is given without the size, colour or place that it has in its model.
    DroppedTransforms = "dropped-transforms",
    /// Objects that are hidden, unused or of a kind that is not drawn were left out.
    DroppedObjects = "dropped-objects",
    /// Collision shapes were left out.
    DroppedCollision = "dropped-collision",
    /// Roblox's bits for the visibility of faces were left out.
    DroppedVisibility = "dropped-visibility",
    /// A copyright notice was left out.
    DroppedCopyright = "dropped-copyright",
    /// Other data was left out, such as an unknown chunk or an extension.
    DroppedData = "dropped-data",
}

impl Display for WarningCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl FromStr for WarningCode {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().copied().find(|code| code.as_str() == name);
        found.ok_or_else(|| Error::invalid("", format_args!("no warning has the code `{name}`")))
    }
}
