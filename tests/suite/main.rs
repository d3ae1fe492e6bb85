//! All tests that use the crate from outside, in one binary so that it links once.

#[path = "../support/counting.rs"]
mod counting;
#[path = "../support/exercise.rs"]
mod exercise;
#[path = "../../corpus/make/makers/mod.rs"]
mod makers;
#[path = "../support/round_trip.rs"]
mod round_trip;

mod archives;
mod bombs;
mod cache;
mod cli;
mod common;
mod containers;
mod convert;
mod damage;
mod exports;
mod facs;
mod freelancer;
mod images;
mod import_gltf;
mod import_obj;
mod models;
mod platforms;
mod public_api;
mod real_files;
mod roblox;
mod roblox_output;
mod roblox_text;
mod roblox_write;
mod runs;
mod second_life;
mod second_life_scenes;
mod stf;
mod surfaces;
mod trees;
mod unions;
mod wrappers;
