//! The meshes that a model only names.

use super::look::Class;

/// A property that names a mesh or a union which is not in the file.
#[cfg(feature = "roblox-models")]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// The names from the root down to the instance, joined by `/`. They may hold any character.
    pub instance: String,
    /// Such as `MeshId`; for a union, `AssetId`.
    pub property: String,
    /// Whether the asset is a union rather than a FileMesh.
    pub is_union: bool,
    /// The address as stored.
    pub address: String,
    /// The asset's number, if the address has one.
    pub id: Option<u64>,
}

#[cfg(feature = "roblox-models")]
pub(super) const UNION_PROPERTY: &str = "AssetId";

pub(super) fn names_an_asset(class: Class, property: &[u8]) -> bool {
    match property {
        b"AssetId" => matches!(class, Class::Union | Class::Negation),
        b"MeshId" | b"MeshID" | b"MeshContent" => true,
        b"CageMeshId" | b"CageMeshContent" | b"ReferenceMeshId" | b"ReferenceMeshContent" => true,
        _ => false,
    }
}

pub(crate) fn id(address: &str) -> Option<u64> {
    let address = address.trim().to_ascii_lowercase();
    let after = |mark| Some(address.split_once(mark)?.1.trim_start());
    let Some(rest) = ["?id=", "&id=", "rbxassetid://"].into_iter().find_map(after) else {
        return address.parse().ok();
    };
    rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

#[test]
fn ids_are_found_in_each_form_of_address() {
    let addresses = [
        "https://www.roblox.com//asset/?id=12",
        "http://www.roblox.com/asset?version=1&ID=12 ",
        "rbxassetid://12",
        "12",
    ];
    assert_eq!(addresses.map(id), [Some(12); 4]);
    assert_eq!(id("rbxasset://fonts/head2.mesh"), None);
}
