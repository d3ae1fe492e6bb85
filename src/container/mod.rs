//! Files that hold other files. Each kind answers one question: what members do these bytes hold?

#[cfg(feature = "roblox-cache")]
pub(crate) mod cache;
pub(crate) mod catalogue;
mod effort;
mod kind;
pub(crate) mod link;
pub(crate) mod listing;
pub(crate) mod member;
#[cfg(feature = "roblox-models")]
pub(crate) mod model;
#[cfg(feature = "seven-zip")]
mod seven_zip;
pub(crate) mod store;
mod tar;
mod zip;

pub(crate) use kind::{Kind, Whereabouts};
