//! All tests that use the crate from outside, in one binary so that it links once.

#[path = "../support/counting.rs"]
mod counting;
#[path = "../support/exercise.rs"]
mod exercise;
#[path = "../../corpus/make/makers/mod.rs"]
mod makers;
#[path = "../support/packing.rs"]
mod packing;
#[path = "../support/promise.rs"]
mod promise;
#[path = "../support/round_trip.rs"]
mod round_trip;

mod accounting;
mod archives;
mod bombs;
mod buffers;
mod cache;
mod cli;
mod common;
mod containers;
mod convert;
mod damage;
mod details;
mod exports;
mod facs;
mod faulty_archives;
mod faulty_runs;
mod freelancer;
mod gltf_files;
mod image_work;
mod images;
mod import_files;
mod import_gltf;
mod import_limits;
mod import_losses;
mod import_materials;
mod import_obj;
mod import_shapes;
mod linear_work;
mod manual;
mod memory;
mod models;
mod named_files;
mod odd_inputs;
mod outputs;
mod parts;
mod platforms;
mod public_api;
mod public_api_items;
mod public_api_scenes;
mod real_files;
mod roblox;
mod roblox_output;
mod roblox_text;
mod roblox_write;
mod runs;
mod scene_assets;
mod scene_warnings;
mod scenes;
mod second_life;
mod second_life_scenes;
mod stf;
mod surfaces;
mod trees;
mod unions;
mod warning_flags;
mod ways_in;
mod wrappers;
mod wrong_parts;
