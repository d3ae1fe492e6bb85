//! Finds FACS controls by the names that animations have after a trip through an editor.

use crate::roblox::controls::{full_name, short_name};
use crate::scene::Scene;

/// The full name of the control that an animation is named after. Editors add to a name, as in
/// `JawDrop_Armature`, `Armature|JawDrop` and `JawDrop.001`.
pub(super) fn of_animation(name: &str) -> Option<&'static str> {
    // Within a longer name only a full name counts, since a short one may be there by chance.
    let if_full_name = |word| full_name(short_name(word)?.as_bytes());
    full_name(name.as_bytes()).or_else(|| name.split(['_', '|', '.']).find_map(if_full_name))
}

/// The position in the scene's poses of the control with this name.
pub(super) fn find_pose(scene: &Scene, name: &str) -> Option<usize> {
    let control = of_animation(name)?;
    scene.poses.iter().position(|pose| pose.name == control)
}
