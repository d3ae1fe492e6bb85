//! Normals for the corners that have none.

use super::polygon;
use super::statements::{ABSENT, NORMAL, POSITION, Statements, with_corners};
use crate::scene::Topology;
use glam::DVec3;
use std::collections::HashMap;

/// A face without normals is flat, or smooth with the other faces of its smoothing group.
pub(super) fn add_missing(obj: &mut Statements<'_>) {
    let Statements { positions, normals, elements, corners, .. } = obj;
    // Each new normal is the sum of the normals of the faces that share it.
    let mut sums = Vec::<DVec3>::new();
    let mut smooth = SmoothNormals::default();
    let mut outline = Vec::new();
    for (element, corners) in with_corners(elements, corners) {
        if corners.iter().all(|corner| corner[NORMAL] != ABSENT) {
            continue;
        }
        smooth.first_groups.resize(positions.len(), (0, 0));
        polygon::outline(positions, corners, &mut outline);
        let mut face_normal = polygon::normal(&outline);
        if element.topology != Topology::Triangles || !face_normal.is_finite() {
            face_normal = DVec3::ZERO;
        }
        let flat_sum = sums.len() as u32;
        for corner in corners.iter_mut().filter(|corner| corner[NORMAL] == ABSENT) {
            let unused = sums.len() as u32;
            let sum = match element.group {
                0 => flat_sum,
                group => smooth.number(corner[POSITION], group, unused),
            };
            if sum == unused {
                sums.push(DVec3::ZERO);
            }
            sums[sum as usize] += face_normal;
            corner[NORMAL] = normals.len() as u32 + sum;
        }
    }
    normals.extend(sums.iter().map(|sum| sum.normalize_or(DVec3::Y).as_vec3().to_array()));
}

/// The number of the normal that each smoothing group has at each position.
#[derive(Default)]
struct SmoothNormals {
    /// For each position, its first group and that group's normal. Most have no other group, and
    /// a list is quicker than the map.
    first_groups: Vec<(u32, u32)>,
    further_groups: HashMap<(u32, u32), u32>,
}

impl SmoothNormals {
    /// Returns the normal's number, which is `unused` if the group is new at this position.
    fn number(&mut self, position: u32, group: u32, unused: u32) -> u32 {
        let (first_group, normal) = &mut self.first_groups[position as usize];
        if *first_group == 0 {
            (*first_group, *normal) = (group, unused);
        }
        if *first_group == group {
            *normal
        } else {
            *self.further_groups.entry((position, group)).or_insert(unused)
        }
    }
}
