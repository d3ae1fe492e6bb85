//! No parts, however wrong, make an exporter panic.

use crate::common::*;
use crate::exercise::of_scene;
use crate::parts::{rigged, triangle};
use proptest::prelude::*;
use std::collections::HashSet;
use std::path::Path;
use zeromesh::roblox::Version;
use zeromesh::scene::{
    AlphaMode, Buffers, Corrective, Image, InfluenceSet, Level, Material, Mesh, MorphTarget, Node,
    Parts, Pose, Primitive, Skin, Texture, Topology, Transform,
};
use zeromesh::{ErrorKind, Scene, export};

/// Turns random bytes into the values that a careless program might store.
struct Dice(std::vec::IntoIter<u8>);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) % count
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn index(&mut self) -> usize {
        self.pick(&[0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 65_535, usize::MAX])
    }

    fn link(&mut self) -> Option<usize> {
        (self.below(3) > 0).then(|| self.index())
    }

    fn floats<const N: usize>(&mut self) -> [f32; N] {
        let odd = [f32::NAN, f32::INFINITY, f32::MAX, f32::MIN, 1e-45, -0.0, 1e19];
        std::array::from_fn(|_| {
            if self.below(4) == 0 { self.pick(&odd) } else { self.pick(&[0.0, 1.0, -1.0, 0.3]) }
        })
    }

    fn name(&mut self) -> String {
        let repeats = self.pick(&[1, 1, 1, 400]);
        self.pick(&["", "a", "JawDrop", "\0", "\n# é", "a;b+c:d"]).repeat(repeats)
    }

    fn transform(&mut self) -> Transform {
        let mut transform = Transform::default();
        match self.below(3) {
            0 => transform.translation = self.floats(),
            1 => transform.rotation = self.floats(),
            _ => transform.scale = self.floats(),
        }
        transform
    }

    /// Mostly changes an entry or fills the list up to `usual`, and sometimes gives it any length.
    fn change<T>(&mut self, list: &mut Vec<T>, usual: usize, mut make: impl FnMut(&mut Self) -> T) {
        let length = match self.below(6) {
            0 => 0,
            1 => self.below(5),
            _ => usual,
        };
        list.truncate(length);
        if !list.is_empty() {
            let entry = self.below(list.len());
            list[entry] = make(self);
        }
        while list.len() < length {
            list.push(make(self));
        }
    }

    fn entry<'l, T>(&mut self, list: &'l mut [T]) -> Option<&'l mut T> {
        let entry = self.below(list.len().max(1));
        list.get_mut(entry)
    }

    fn joints(&mut self) -> [u16; 4] {
        std::array::from_fn(|_| self.pick(&[0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, u16::MAX]))
    }
}

fn spoil_level(level: &mut Level, dice: &mut Dice) -> Option<()> {
    let count = level.positions.len();
    match dice.below(12) {
        0 => dice.change(&mut level.positions, count, Dice::floats),
        1 => dice.change(&mut level.normals, count, Dice::floats),
        2 => dice.change(&mut level.tangents, count, Dice::floats),
        3 => dice.change(&mut level.colors, count, Dice::floats),
        4 => dice.change(&mut level.joints, count, Dice::joints),
        5 => dice.change(&mut level.weights, count, Dice::floats),
        6 => dice.change(&mut level.uv_sets, 2, |dice| {
            vec![dice.floats(); dice.pick(&[count, count, 0])]
        }),
        7 => {
            (level.joints, level.weights) = Default::default();
            dice.change(&mut level.all_influences, 2, |dice| {
                let mut set = InfluenceSet::default();
                dice.change(&mut set.joints, count, Dice::joints);
                set.weights = vec![dice.floats(); count];
                set
            });
        }
        8 => {
            let target = dice.entry(&mut level.morph_targets)?;
            let count = target.vertices.len();
            match dice.below(3) {
                0 => dice.change(&mut target.vertices, count, |dice| dice.index() as u32),
                1 => dice.change(&mut target.positions, count, Dice::floats),
                _ => dice.change(&mut target.normals, count, Dice::floats),
            }
        }
        9 => dice.change(&mut level.morph_targets, 1, |_| MorphTarget::default()),
        10 => {
            let primitive = dice.entry(&mut level.primitives)?;
            dice.change(&mut primitive.indices, 6, |dice| dice.pick(&[0, 1, 2, 0, 1, 2, u32::MAX]));
        }
        _ => dice.change(&mut level.primitives, 2, |dice| {
            let topology = dice.pick(&[Topology::Triangles, Topology::Lines, Topology::Points]);
            Primitive::new(topology, vec![0, 1, 2, 2, 1, dice.index() as u32], dice.index())
        }),
    }
    Some(())
}

fn spoil_node(node: &mut Node, dice: &mut Dice) {
    match dice.below(7) {
        0 => node.parent = dice.link(),
        1 => node.mesh = dice.link(),
        2 => node.skin = dice.link(),
        3 => node.name = dice.name(),
        4 => dice.change(&mut node.materials, 2, Dice::link),
        5 => dice.change(&mut node.morph_weights, 1, |dice| dice.floats::<1>()[0]),
        _ => node.transform = dice.transform(),
    }
}

fn spoil_skin(skin: &mut Skin, dice: &mut Dice) {
    let count = skin.joints.len();
    match dice.below(4) {
        0 => skin.root = dice.index(),
        1 => dice.change(&mut skin.joints, count, Dice::index),
        2 => dice.change(&mut skin.parents, count, Dice::link),
        _ => dice.change(&mut skin.inverse_bind_matrices, count, Dice::floats),
    }
}

fn spoil_material(material: &mut Material, dice: &mut Dice) {
    let mut texture = Texture::new(dice.index());
    texture.uv_set = dice.index();
    match dice.below(5) {
        0 => material.color_texture = Some(texture),
        1 => material.normal_texture = Some(texture),
        2 => material.emission_texture = Some(texture),
        3 => material.alpha_mode = dice.pick(&[AlphaMode::Mask, AlphaMode::Blend]),
        _ => {
            material.color = dice.floats();
            [material.roughness, material.alpha_cutoff, material.normal_scale] = dice.floats();
        }
    }
}

fn spoil_image(image: &mut Image, dice: &mut Dice) {
    match dice.below(3) {
        0 => image.width = dice.index() as u32,
        1 => std::mem::swap(&mut image.width, &mut image.height),
        _ => dice.change(&mut image.pixels, 2, |_| [0; 4]),
    }
}

fn spoil(parts: &mut Parts, dice: &mut Dice) -> Option<()> {
    let moves = |dice: &mut Dice| {
        let mut moves = Vec::new();
        dice.change(&mut moves, 1, |dice| (dice.index(), dice.transform()));
        moves
    };
    match dice.below(16) {
        0..=4 => {
            let mesh = dice.entry(&mut parts.meshes)?;
            spoil_level(dice.entry(&mut mesh.levels)?, dice)?;
        }
        5..=7 => spoil_node(dice.entry(&mut parts.nodes)?, dice),
        8 => spoil_skin(dice.entry(&mut parts.skins)?, dice),
        9 => spoil_material(dice.entry(&mut parts.materials)?, dice),
        10 => spoil_image(dice.entry(&mut parts.images)?, dice),
        11 => dice.change(&mut parts.poses, 2, |dice| Pose::new(dice.name(), moves(dice))),
        12 => dice.change(&mut parts.correctives, 2, |dice| {
            let controls = (0..dice.below(5)).map(|_| dice.index()).collect();
            Corrective::new(controls, moves(dice))
        }),
        13 => {
            let levels = &mut dice.entry(&mut parts.meshes)?.levels;
            let choices = [levels.first()?.clone(), triangle(), Level::default()];
            dice.change(levels, 2, |dice| choices[dice.below(3)].clone());
        }
        14 => {
            let copy = dice.entry(&mut parts.nodes)?.clone();
            parts.nodes.push(copy);
            let copy = dice.entry(&mut parts.skins)?.clone();
            parts.skins.push(copy);
        }
        _ => match dice.below(5) {
            0 => parts.nodes.clear(),
            1 => parts.skins.clear(),
            2 => parts.meshes.push(Mesh::new(dice.name(), vec![triangle()])),
            3 => parts.copyright = dice.name(),
            _ => parts.front = dice.floats(),
        },
    }
    Some(())
}

/// Returns whether the parts were accepted, and then leaves them at `glb`.
fn export_everywhere(parts: Parts, glb: &Path) -> bool {
    let scene = match Scene::from_parts(parts) {
        Ok(scene) => scene,
        Err(error) => {
            assert_eq!((error.kind(), error.section()), (ErrorKind::Invalid, Some("parts")));
            return false;
        }
    };
    // This asserts what a scene promises, and writes it as GLB and OBJ.
    of_scene(&scene, 0);
    export::gltf(&scene).unwrap();
    for skin in scene.skins() {
        assert_eq!(HashSet::<_>::from_iter(&skin.joints).len(), skin.joints.len());
    }
    for node in scene.nodes() {
        let levels = node.mesh.iter().flat_map(|&mesh| &scene.meshes()[mesh].levels);
        assert!(
            levels
                .map(|level| level.morph_targets.len())
                .all(|count| count == node.morph_weights.len())
        );
    }
    std::fs::write(glb, export::glb(&scene).unwrap()).unwrap();
    export::preview(&scene, 4).unwrap();
    for version in [Version::V1_00, Version::V3_00, Version::V5_00, Version::V7_00] {
        if let Ok(written) = export::roblox(&scene, version) {
            zeromesh::roblox::Mesh::parse(&written.bytes).unwrap().validate().unwrap();
        }
    }
    scene.report().unwrap();
    scene.geometry_hash().unwrap();
    scene.posed_world_matrices(scene.face().pose(&[1.0, 0.5]));
    for level in scene.meshes().iter().flat_map(|mesh| &mesh.levels) {
        level.fill_buffers(&mut Buffers::default());
    }
    true
}

#[test]
fn wrong_parts_are_refused_or_every_exporter_takes_them() {
    const CASES: u32 = 6000;
    // CI gives these files to Khronos's validator.
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("wrong-parts");
    std::fs::create_dir_all(&folder).unwrap();
    let accepted = std::cell::Cell::new(0);
    proptest!(seeded(CASES), |(bytes in prop::collection::vec(any::<u8>(), 200), changes in 1..6)| {
        let mut dice = Dice(bytes.into_iter());
        let mut parts = match dice.below(4) {
            0 => Scene::from_level(triangle()).unwrap().into_parts(),
            1 => Scene::from_parts(rigged()).unwrap().into_parts(),
            _ => rigged(),
        };
        for _ in 0..changes {
            spoil(&mut parts, &mut dice);
        }
        let glb = folder.join(format!("{}.glb", accepted.get()));
        accepted.set(accepted.get() + u32::from(export_everywhere(parts, &glb)));
    });
    // Both outcomes have to be common, or the exporters are hardly tried.
    assert!((CASES / 5..CASES * 4 / 5).contains(&accepted.get()), "{accepted:?}");
}
