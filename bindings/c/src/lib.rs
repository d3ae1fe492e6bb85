//! The C interface. `include/zeromesh.h` is generated from this crate and states the contract.
#![allow(non_camel_case_types, reason = "the names are those of the header")]
#![allow(clippy::missing_safety_doc, reason = "one contract, at the top of the header, covers all")]

mod asset;
mod boundary;
mod details;
mod face;
mod fill;
mod geometry;
mod nodes;
mod skeleton;
mod surfaces;
mod tables;
mod warnings;
mod whole;

/// The version of the library, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn zm_version() -> *const std::ffi::c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
