//! The C interface. `include/zeromesh.h` is generated from this crate and states the contract.
#![allow(non_camel_case_types, reason = "the names are those of the header")]
#![allow(clippy::missing_safety_doc, reason = "one contract, at the top of the header, covers all")]

mod asset;
mod boundary;
mod details;
mod fill;
mod geometry;
mod skeleton;
mod surfaces;
mod tables;
mod warnings;
mod whole;
