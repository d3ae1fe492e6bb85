//! The avatar's bones and collision volumes at rest, which belong to the viewer and not to a file.

use std::collections::BTreeMap;
use std::sync::LazyLock;

pub(crate) struct Joint {
    pub name: &'static str,
    /// Always earlier in the list. Only the pelvis, which is first, has none.
    pub parent: Option<usize>,
    pub position: [f32; 3],
    /// In degrees, applied about X, then Y, then Z.
    pub rotation: [f32; 3],
    pub scale: [f32; 3],
}

pub(crate) struct Skeleton {
    pub joints: Vec<Joint>,
    /// By name or alias.
    pub numbers: BTreeMap<&'static str, usize>,
}

pub(crate) static SKELETON: LazyLock<Skeleton> = LazyLock::new(|| {
    let mut skeleton = Skeleton { joints: Vec::new(), numbers: BTreeMap::new() };
    for line in include_str!("skeleton.tsv").lines().skip(1) {
        let mut fields = line.split('\t');
        let [name, parent, position, rotation, scale, aliases] =
            std::array::from_fn(|_| fields.next().unwrap_or_default());
        let [position, rotation, scale] = [position, rotation, scale].map(|text| {
            let mut numbers = text.split(' ').flat_map(str::parse);
            std::array::from_fn(|_| numbers.next().expect("the table has three numbers here"))
        });
        let parent = skeleton.numbers.get(parent).copied();
        let names = aliases.split_whitespace().chain([name]);
        skeleton.numbers.extend(names.map(|name| (name, skeleton.joints.len())));
        skeleton.joints.push(Joint { name, parent, position, rotation, scale });
    }
    skeleton
});

#[test]
fn there_is_one_tree_of_133_bones_and_26_volumes() {
    let joints = &SKELETON.joints;
    assert_eq!(joints.len(), 133 + 26);
    assert!(joints[1..].iter().all(|joint| joint.parent.is_some()));
}
