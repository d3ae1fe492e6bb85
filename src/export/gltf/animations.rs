//! Poses as animations. Each goes from rest to full in one second, so that the time is the
//! control's weight. All their numbers share one view, and equal curves one accessor.

use super::buffer::{Buffer, OTHER, accessor};
use super::schema::{Accessor, Animation, Channel, Curve, Target, push};
use crate::scene::Scene;
use std::collections::HashMap;

struct Keys {
    /// The view that `numbers` will become.
    view: usize,
    numbers: Vec<[f32; 1]>,
    known: HashMap<[u32; 8], usize>,
}

impl Keys {
    fn add<const N: usize>(&mut self, ends: [[f32; N]; 2], buffer: &mut Buffer<'_>) -> usize {
        let numbers = ends.as_flattened();
        // No key is NaN, so that tells the lengths apart.
        let bits = std::array::from_fn(|at| numbers.get(at).unwrap_or(&f32::NAN).to_bits());
        *self.known.entry(bits).or_insert_with(|| {
            let byte_offset = size_of_val(&self.numbers[..]);
            self.numbers.extend(numbers.as_chunks().0);
            push(
                &mut buffer.accessors,
                Accessor { byte_offset, ..accessor::<f32, N>(Some(self.view), 2) },
            )
        })
    }
}

pub(super) fn build<'s>(scene: &'s Scene, buffer: &mut Buffer<'s>) -> Vec<Animation<'s>> {
    if scene.poses().is_empty() {
        return Vec::new();
    }
    let moves = scene.poses().iter().map(|pose| pose.transforms.len()).sum::<usize>();
    let mut keys = Keys {
        view: buffer.views.len(),
        numbers: Vec::new(),
        known: HashMap::with_capacity(2 * moves),
    };
    buffer.accessors.reserve(2 * moves);
    let input = keys.add([[0.0], [1.0]], buffer);
    buffer.accessors[input].min = vec![0.0];
    buffer.accessors[input].max = vec![1.0];
    let animations = scene.poses().iter().map(|pose| {
        let mut animation = Animation { name: &pose.name, ..Animation::default() };
        let mut add = |node, path, output| {
            let sampler = push(&mut animation.samplers, Curve { input, output });
            animation.channels.push(Channel { sampler, target: Target { node, path } });
        };
        for &(node, posed) in &pose.transforms {
            let rest = scene.nodes()[node].transform;
            // An animation needs a channel, even if its control moves nothing.
            if posed.translation != rest.translation || posed.rotation == rest.rotation {
                add(node, "translation", keys.add([rest.translation, posed.translation], buffer));
            }
            if posed.rotation != rest.rotation {
                // Of the two quaternions for a rotation, the nearer avoids the long way round.
                let is_far = glam::Vec4::from(rest.rotation).dot(posed.rotation.into()) < 0.0;
                let rotation = posed.rotation.map(|x| if is_far { -x } else { x });
                add(node, "rotation", keys.add([rest.rotation, rotation], buffer));
            }
        }
        animation
    });
    let animations = animations.collect();
    buffer.view(keys.numbers.into(), OTHER);
    animations
}
