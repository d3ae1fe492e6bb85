//! Putting the parts of two scenes together.

use super::Parts;

impl Parts {
    /// Adds all of `other` after what is here, and renumbers what its parts name. Its nodes keep
    /// their places; to move it, change those that have no parent first.
    ///
    /// ```
    /// use zeromesh::Scene;
    ///
    /// let mut parts = Scene::open("corpus/stf/worm.stf")?.into_parts();
    /// parts.append(Scene::open("corpus/freelancer/snowman.dfm")?.into_parts());
    /// assert_eq!(Scene::from_parts(parts)?.skins().len(), 2);
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn append(&mut self, mut other: Self) {
        self.add_nodes_if_none();
        other.add_nodes_if_none();
        other.make_room_for(self);
        self.meshes.append(&mut other.meshes);
        self.nodes.append(&mut other.nodes);
        self.skins.append(&mut other.skins);
        self.materials.append(&mut other.materials);
        self.images.append(&mut other.images);
        self.poses.append(&mut other.poses);
        self.correctives.append(&mut other.correctives);
        self.warnings.append(&mut other.warnings);
        self.missing.append(&mut other.missing);
        self.unset_controls.append(&mut other.unset_controls);
        if !self.copyright.contains(&other.copyright) {
            let separator = if self.copyright.is_empty() { "" } else { "; " };
            self.copyright = format!("{}{separator}{}", self.copyright, other.copyright);
        }
    }

    /// Raises every index by the length of the list in `before` that it will come after.
    fn make_room_for(&mut self, before: &Self) {
        // An index that is out of range stays so, for `from_parts` to refuse.
        fn raise<'i>(indices: impl IntoIterator<Item = &'i mut usize>, by: usize) {
            for index in indices {
                *index = index.saturating_add(by);
            }
        }
        let nodes = before.nodes.len();
        for node in &mut self.nodes {
            raise(&mut node.parent, nodes);
            raise(&mut node.mesh, before.meshes.len());
            raise(&mut node.skin, before.skins.len());
            raise(node.materials.iter_mut().flatten(), before.materials.len());
        }
        for skin in &mut self.skins {
            raise([&mut skin.root], nodes);
            raise(&mut skin.joints, nodes);
        }
        for material in &mut self.materials {
            raise(material.textures_mut().map(|texture| &mut texture.image), before.images.len());
        }
        for pose in &mut self.poses {
            raise(pose.transforms.iter_mut().map(|(node, _)| node), nodes);
        }
        for corrective in &mut self.correctives {
            raise(corrective.transforms.iter_mut().map(|(node, _)| node), nodes);
            raise(&mut corrective.controls, before.poses.len());
        }
    }
}
