//! The joints and weights of vertices: merged, ordered, and scaled to sum to 1.

use super::mesh::{InfluenceSet, Level};
use super::repair::Repairs;

/// The most joints that one vertex keeps. No real rig has a third as many.
pub(super) const MOST_INFLUENCES: usize = 32;
/// The bytes that four joints and their weights take.
pub(crate) const SET_SIZE: usize = size_of::<([u16; 4], [f32; 4])>();

/// The joints and weights of the vertex that is being added, heaviest first. The list is kept
/// between vertices so that it is allocated only once.
#[derive(Default)]
pub(crate) struct Influences(Vec<(u16, f32)>);

impl Influences {
    /// Appends the joints and weights of the level's next vertex. Returns about how many steps
    /// that took, and how many bytes it added to the level.
    #[inline]
    pub fn push(
        &mut self,
        level: &mut Level,
        influences: impl Iterator<Item = (u16, f32)>,
        repairs: &mut Repairs,
    ) -> (usize, usize) {
        let mut steps = 0;
        self.0.clear();
        for (joint, weight) in influences {
            steps += 1 + self.0.len();
            if weight.is_finite() && weight > 0.0 {
                self.insert(joint, weight);
            }
            if self.0.len() > MOST_INFLUENCES {
                self.0.pop();
                repairs.dropped_weights += 1;
            }
        }
        let vertex = level.joints.len();
        let (joints, weights) = self.set(0);
        level.joints.push(joints);
        level.weights.push(weights);
        let mut added = SET_SIZE;
        for number in 1..self.0.len().div_ceil(4) {
            if level.all_influences.len() <= number {
                level.all_influences.resize(number + 1, InfluenceSet::default());
            }
            let further = &mut level.all_influences[number];
            added += (vertex + 1 - further.joints.len()) * SET_SIZE;
            further.fill_to(vertex);
            let (joints, weights) = self.set(number);
            further.joints.push(joints);
            further.weights.push(weights);
        }
        (steps, added)
    }

    /// Adds weight to a joint, and keeps the list in order.
    #[inline]
    fn insert(&mut self, joint: u16, weight: f32) {
        let list = &mut self.0;
        let mut place = list.iter().position(|&(known, _)| known == joint).unwrap_or(list.len());
        match list.get_mut(place) {
            Some((_, total)) => *total = (*total + weight).min(f32::MAX),
            None => list.push((joint, weight)),
        }
        while place > 0 && list[place].1 > list[place - 1].1 {
            list.swap(place, place - 1);
            place -= 1;
        }
    }

    /// Returns one set of four joints and weights, filled up with zeros.
    #[inline]
    fn set(&self, number: usize) -> ([u16; 4], [f32; 4]) {
        let four: [(u16, f32); 4] = std::array::from_fn(|place| {
            self.0.get(4 * number + place).copied().unwrap_or_default()
        });
        (four.map(|(joint, _)| joint), four.map(|(_, weight)| weight))
    }
}

impl InfluenceSet {
    fn fill_to(&mut self, count: usize) {
        self.joints.resize(count, [0; 4]);
        self.weights.resize(count, [0.0; 4]);
    }
}

fn sum(weights: &[f32; 4]) -> f64 {
    weights.iter().copied().map(f64::from).sum()
}

/// Multiplies the weights. glTF wants joint 0 wherever a weight is 0.
fn scale(joints: &mut [u16; 4], weights: &mut [f32; 4], factor: f64) {
    for (joint, weight) in joints.iter_mut().zip(weights) {
        *weight = (f64::from(*weight) * factor) as f32;
        if *weight == 0.0 {
            *joint = 0;
        }
    }
}

/// Scales each vertex's weights to sum to 1. A vertex without any is bound to the joint `anchor`;
/// the result says whether there was such a vertex.
pub(crate) fn complete(level: &mut Level, anchor: u16, repairs: &mut Repairs) -> bool {
    const ONE_JOINT: [f32; 4] = [1.0, 0.0, 0.0, 0.0];
    let mut unweighted = 0;
    for (joints, weights) in level.joints.iter_mut().zip(&mut level.weights) {
        if weights[0] == 0.0 {
            *joints = [anchor, 0, 0, 0];
            *weights = ONE_JOINT;
            unweighted += 1;
        }
    }
    let sets = &mut level.all_influences;
    if let Some(first) = sets.first_mut() {
        *first = InfluenceSet { joints: level.joints.clone(), weights: level.weights.clone() };
        for set in sets.iter_mut() {
            set.fill_to(level.joints.len());
        }
        for vertex in 0..level.joints.len() {
            let total: f64 = sets.iter().map(|set| sum(&set.weights[vertex])).sum();
            for set in sets.iter_mut() {
                scale(&mut set.joints[vertex], &mut set.weights[vertex], total.recip());
            }
        }
    }
    for (joints, weights) in level.joints.iter_mut().zip(&mut level.weights) {
        if *weights != ONE_JOINT {
            scale(joints, weights, sum(weights).recip());
        }
    }
    repairs.unweighted += unweighted;
    unweighted > 0
}

impl Level {
    /// All joints of a vertex, each with its weight.
    pub(super) fn influences(&self, vertex: usize) -> impl Iterator<Item = (u16, f32)> {
        let only_set =
            self.all_influences.is_empty().then(|| (self.joints[vertex], self.weights[vertex]));
        let sets =
            self.all_influences.iter().map(move |set| (set.joints[vertex], set.weights[vertex]));
        only_set
            .into_iter()
            .chain(sets)
            .flat_map(|(joints, weights)| joints.into_iter().zip(weights))
    }
}
