//! What a caller can change to get past an error or a warning.

/// What a caller can change to get past an error or a warning.
///
/// Messages name no flag and no method, because these differ from one program to the next. A
/// program matches on the remedy, and adds advice in its own words.
///
/// ```
/// use zeromesh::{Limits, Remedy, roblox::Mesh};
///
/// let bytes = std::fs::read("corpus/roblox/goblet-1.01.mesh")?;
/// let tight = Limits::default().with_max_decoded_bytes(1000);
/// let error = Mesh::parse_with(&bytes, &tight).unwrap_err();
/// let Some(Remedy::MaxDecodedBytes(enough)) = error.remedy() else { panic!() };
/// Mesh::parse_with(&bytes, &tight.with_max_decoded_bytes(enough as usize))?;
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Raise [`Limits::max_decoded_bytes`](crate::Limits::max_decoded_bytes) to this many bytes,
    /// a whole number of MiB. Where reading stopped before the whole need was known, the value
    /// leaves room for the rest.
    MaxDecodedBytes(u64),
    /// Raise [`Limits::max_depth`](crate::Limits::max_depth).
    MaxDepth,
    /// Raise [`Limits::max_wrappers`](crate::Limits::max_wrappers).
    MaxWrappers,
    /// Build the crate with this cargo feature.
    Feature(&'static str),
    /// Move the scene's centre to the origin.
    Center,
    /// Read the Roblox model or place as one scene, and not as a container of unions.
    Scene,
    /// Give a folder or an archive that holds the assets which the model names.
    Assets,
    /// Write to a folder, because the input holds more than one mesh.
    OutputFolder,
    /// Give the output another name, because a file that has to stay has this one.
    OtherOutput,
    /// Ask for glTF and OBJ files to be read too.
    Import,
}
