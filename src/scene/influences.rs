//! The joints and weights of vertices: merged, ordered, and scaled to sum to 1.

use super::mesh::{InfluenceSet, Level};
use super::repair::Repairs;

/// No real rig has a third of this on one vertex.
const MOST: usize = 32;
pub(crate) const SET_SIZE: usize = size_of::<([u16; 4], [f32; 4])>();

/// Room for those of one vertex.
#[derive(Default)]
pub(crate) struct Influences(Vec<(u16, f32)>);

impl Influences {
    /// Appends the next vertex. Returns about the steps that this took, and the bytes that it added.
    #[inline]
    pub fn push(
        &mut self,
        level: &mut Level,
        influences: impl Iterator<Item = (u16, f32)>,
        repairs: &mut Repairs,
    ) -> (usize, usize) {
        let all = &mut self.0;
        let mut steps = 0;
        all.clear();
        for (joint, weight) in influences {
            steps += 1 + all.len();
            if !(weight.is_finite() && weight > 0.0) {
                continue;
            }
            let mut place = all.iter().position(|own| own.0 == joint).unwrap_or(all.len());
            match all.get_mut(place) {
                Some(own) => own.1 = (own.1 + weight).min(f32::MAX),
                None => all.push((joint, weight)),
            }
            while place > 0 && all[place].1 > all[place - 1].1 {
                all.swap(place, place - 1);
                place -= 1;
            }
            repairs.overweighted += all.drain(all.len().min(MOST)..).len();
        }
        let set = |number: usize| {
            let own: [_; 4] = std::array::from_fn(|place| {
                all.get(4 * number + place).copied().unwrap_or_default()
            });
            (own.map(|own| own.0), own.map(|own| own.1))
        };
        let vertex = level.joints.len();
        let (joints, weights) = set(0);
        level.joints.push(joints);
        level.weights.push(weights);
        let mut added = SET_SIZE;
        for number in 1..all.len().div_ceil(4) {
            level
                .all_influences
                .resize(level.all_influences.len().max(number + 1), InfluenceSet::default());
            let further = &mut level.all_influences[number];
            added += (vertex + 1 - further.joints.len()) * SET_SIZE;
            further.fill_to(vertex);
            further.joints.push(set(number).0);
            further.weights.push(set(number).1);
        }
        (steps, added)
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

fn scale(joints: &mut [u16; 4], weights: &mut [f32; 4], factor: f64) {
    *weights = weights.map(|weight| (f64::from(weight) * factor) as f32);
    joints
        .iter_mut()
        .zip(weights)
        .filter(|(_, weight)| **weight == 0.0)
        .for_each(|(joint, _)| *joint = 0);
}

/// Scales weights to sum to 1. Returns whether any vertex had none and was bound to `anchor`.
pub(crate) fn complete(level: &mut Level, anchor: u16, repairs: &mut Repairs) -> bool {
    const WHOLE: [f32; 4] = [1.0, 0.0, 0.0, 0.0];
    let before = repairs.unweighted;
    for (joints, weights) in
        level.joints.iter_mut().zip(&mut level.weights).filter(|(_, weights)| weights[0] == 0.0)
    {
        *joints = [anchor, 0, 0, 0];
        *weights = WHOLE;
        repairs.unweighted += 1;
    }
    let sets = &mut level.all_influences;
    if let Some(first) = sets.first_mut() {
        *first = InfluenceSet { joints: level.joints.clone(), weights: level.weights.clone() };
        sets.iter_mut().for_each(|set| set.fill_to(level.joints.len()));
        for vertex in 0..level.joints.len() {
            let factor = sets.iter().map(|set| sum(&set.weights[vertex])).sum::<f64>().recip();
            sets.iter_mut()
                .for_each(|set| scale(&mut set.joints[vertex], &mut set.weights[vertex], factor));
        }
    }
    for (joints, weights) in
        level.joints.iter_mut().zip(&mut level.weights).filter(|(_, weights)| **weights != WHOLE)
    {
        scale(joints, weights, sum(weights).recip());
    }
    repairs.unweighted > before
}

impl Level {
    /// All joints of a vertex, each with its weight.
    pub(super) fn influences(&self, vertex: usize) -> impl Iterator<Item = (u16, f32)> {
        let four =
            self.all_influences.is_empty().then(|| (self.joints[vertex], self.weights[vertex]));
        let sets =
            self.all_influences.iter().map(move |set| (set.joints[vertex], set.weights[vertex]));
        four.into_iter().chain(sets).flat_map(|(joints, weights)| joints.into_iter().zip(weights))
    }
}
