//! The meshes that a model only names.

/// A property that names a mesh or a union which is not in the file.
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

pub(super) const UNION_PROPERTY: &str = "AssetId";

/// An asset as reports name it. Ids are listed first, and in the order of their numbers.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum AssetName {
    Id(u64),
    Address(String),
}

impl AssetName {
    pub fn of(address: &str) -> Self {
        id(address).map_or_else(|| Self::Address(address.into()), Self::Id)
    }

    pub fn into_text(self) -> String {
        match self {
            Self::Id(id) => id.to_string(),
            Self::Address(address) => address,
        }
    }
}

/// Whether an address is one of those that Studio leaves in a property which names nothing.
pub(crate) fn is_blank(address: &str) -> bool {
    let address = address.trim().to_ascii_lowercase();
    id(&address) == Some(0) || address.ends_with("?id=") || address.ends_with("://")
}

/// The asset's number, if the address has one.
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
