//! Files that hold other files. Each kind answers one question: what members do these bytes hold?

#[cfg_attr(not(feature = "roblox-cache"), path = "no_cache.rs")]
pub(crate) mod cache;
pub(crate) mod catalogue;
mod effort;
pub(crate) mod fetcher;
mod kind;
pub(crate) mod link;
pub(crate) mod member;
#[cfg_attr(not(feature = "roblox-models"), path = "no_model.rs")]
pub(crate) mod model;
#[cfg_attr(not(feature = "seven-zip"), path = "no_seven_zip.rs")]
mod seven_zip;
mod spill;
pub(crate) mod store;
mod tar;
mod zip;

pub(crate) use kind::{Kind, Location};
