//! Ranks the files of one name by how much of an address their paths end in.

use std::collections::HashMap;

/// Files that have the same name, in a tree of their paths read backwards. Finding the best for an
/// address then takes no longer when thousands of folders each have a file of that name.
pub(super) struct Namesakes {
    /// For each ending of a path, the files that have it, in the order of preference. The first
    /// ending is the empty one, which no address is satisfied with.
    endings: Vec<Vec<usize>>,
    /// The ending that results when a name is put before another ending.
    longer: HashMap<(usize, String), usize>,
}

impl Namesakes {
    /// Takes each file's number with its path, in the order of preference.
    pub fn new(files: impl IntoIterator<Item = (usize, String)>) -> Self {
        let mut namesakes = Self { endings: vec![Vec::new()], longer: HashMap::new() };
        for (file, path) in files {
            namesakes.endings[0].push(file);
            let mut ending = 0;
            for name in path.rsplit('/') {
                let unused = namesakes.endings.len();
                ending = *namesakes.longer.entry((ending, name.into())).or_insert(unused);
                if ending == unused {
                    namesakes.endings.push(Vec::new());
                }
                namesakes.endings[ending].push(file);
            }
        }
        namesakes
    }

    /// The first `most` files, whatever their paths.
    pub fn first(&self, most: usize) -> Vec<usize> {
        self.endings[0].iter().copied().take(most).collect()
    }

    /// The `most` files that have the most names in common with the end of `path`, best first.
    pub fn nearest(&self, path: &str, most: usize) -> Vec<usize> {
        let mut shared_endings = Vec::new();
        let mut ending = 0;
        for name in path.rsplit('/') {
            let Some(&longer) = self.longer.get(&(ending, name.into())) else { break };
            shared_endings.push(longer);
            ending = longer;
        }
        let mut files = Vec::new();
        for &file in shared_endings.iter().rev().flat_map(|&ending| &self.endings[ending]) {
            if files.len() == most {
                break;
            }
            if !files.contains(&file) {
                files.push(file);
            }
        }
        files
    }
}

#[test]
fn the_longest_shared_ending_wins_and_then_the_earlier_file() {
    let paths = ["x/a/m", "y/b/m", "z/b/m", "x/c/n"];
    let namesakes = Namesakes::new(paths.map(String::from).into_iter().enumerate());
    assert_eq!(namesakes.nearest("z/b/m", 9), [2, 1, 0]);
    assert_eq!(namesakes.nearest("q/b/m", 2), [1, 2]);
    assert_eq!(namesakes.nearest("m", 9), [0, 1, 2]);
    assert!(namesakes.nearest("x/a/o", 9).is_empty());
    assert_eq!(namesakes.first(9), [0, 1, 2, 3]);
}
