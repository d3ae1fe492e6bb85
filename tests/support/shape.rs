//! The shape of real Roblox files, which stands in for a client that cannot be run here.

use std::collections::HashSet;
use zeromesh::roblox::{Face, Mesh, Version};

/// The first rule that every real skinned file keeps and this mesh breaks.
pub fn departure(mesh: &Mesh<'_>) -> Option<&'static str> {
    if mesh.version() >= Version::V4_00 && mesh.high_quality_lods() == 0 {
        return Some("no level is of high quality");
    }
    let skin = mesh.skin()?;
    mesh.validate().ok()?;
    let bones = skin.bones();
    let names: HashSet<_> = (0..bones.len()).map(|bone| skin.bone_name(bone)).collect();
    let subsets = skin.subsets();
    let is_covered = |face: usize| subsets.iter().any(|subset| subset.faces().contains(&face));
    let owns_vertices = |subset: &zeromesh::roblox::Subset| {
        let mut corners = mesh.faces()[subset.faces()].iter().flat_map(Face::indices);
        corners.all(|corner| subset.vertices().contains(&(corner as usize)))
    };
    let mut weights = skin.weights().iter().map(|record| record.weights().map(u32::from));
    let is_about_skin =
        |warning: &zeromesh::Warning| matches!(warning.section(), "subsets" | "skin weights");
    let rules = [
        (mesh.validate().is_ok_and(|all| !all.iter().any(is_about_skin)), "the skin is odd"),
        (
            bones.iter().filter(|bone| bone.parent().is_none()).count() == 1,
            "there is no single root",
        ),
        (
            (0..).zip(bones).all(|(own, bone)| bone.parent().is_none_or(|parent| parent < own)),
            "a parent comes late",
        ),
        (names.len() == bones.len(), "a bone's name is repeated"),
        (
            weights.clone().all(|weights| weights.iter().sum::<u32>() == 255),
            "weights do not sum to 255",
        ),
        (weights.all(|weights| weights.is_sorted_by(|a, b| a >= b)), "weights are not sorted"),
        (subsets.iter().all(|subset| !subset.faces().is_empty()), "a subset is empty"),
        (subsets.iter().all(owns_vertices), "a subset's face uses another's vertex"),
        ((0..mesh.level_faces(0)?.len()).all(is_covered), "the subsets do not cover level 0"),
    ];
    rules.into_iter().find(|(holds, _)| !holds).map(|(_, fault)| fault)
}

/// For what is made from another format, which always gets tangents and the smaller vertex.
#[track_caller]
pub fn assert_like_real(file: &[u8]) {
    let mesh = Mesh::parse(file).expect("what we write, we read");
    mesh.validate().expect("what we write is valid");
    assert_eq!(departure(&mesh), None);
    let is_unit = |[x, y, z, _]: [f32; 4]| (x * x + y * y + z * z - 1.0).abs() < 0.05;
    if mesh.version() >= Version::V2_00 {
        assert!(mesh.vertices().iter().all(|vertex| vertex.tangent().is_some_and(is_unit)));
    }
    if mesh.version() == Version::V2_00 {
        let is_white = mesh.vertices().iter().all(|vertex| vertex.color() == [255; 4]);
        assert_eq!(mesh.vertices().stride() == 36, is_white);
    }
}
