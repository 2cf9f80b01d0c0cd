//! Which watches a change in the shared state wakes.

/// One step of a path: an interned key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Segment(pub u32);

/// One plugin's interest in one path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WatchId(pub u32);

/// The longest path that can be watched or written. It bounds the recursion below.
pub const MAX_DEPTH: usize = 32;

/// The watched paths, as a tree. A branch lasts only while a watch is on it or under it.
#[derive(Debug, Default)]
pub struct WatchTree {
    watches: Vec<WatchId>,
    /// Sorted by segment.
    branches: Vec<(Segment, WatchTree)>,
}

impl WatchTree {
    /// Puts a watch on `path`, which must be no longer than [`MAX_DEPTH`].
    pub fn insert(&mut self, path: &[Segment], watch: WatchId) {
        let mut node = self;
        for &segment in path {
            let index = node.find(segment).unwrap_or_else(|index| {
                node.branches.insert(index, (segment, Self::default()));
                index
            });
            node = &mut node.branches[index].1;
        }
        node.watches.push(watch);
    }

    /// Takes a watch off `path`, if it is there.
    pub fn remove(&mut self, path: &[Segment], watch: WatchId) {
        let Some((&segment, rest)) = path.split_first() else {
            self.watches.retain(|&other| other != watch);
            return;
        };
        if let Ok(index) = self.find(segment) {
            let branch = &mut self.branches[index].1;
            branch.remove(rest, watch);
            if branch.is_empty() {
                self.branches.remove(index);
            }
        }
    }

    /// Whether nothing is watched.
    pub fn is_empty(&self) -> bool {
        self.watches.is_empty() && self.branches.is_empty()
    }

    /// Whether a watch lies strictly under `path`, so that it matters which part of it changed.
    pub fn branches_at(&self, path: &[Segment]) -> bool {
        path.iter().try_fold(self, |node, &segment| node.branch(segment)).is_some_and(|node| !node.branches.is_empty())
    }

    /// Calls `wake` for each watch that a change at `path` touches: those above it, on it and under it.
    pub fn touch(&self, path: &[Segment], wake: &mut impl FnMut(WatchId)) {
        self.watches.iter().copied().for_each(&mut *wake);
        match path.split_first() {
            Some((&segment, rest)) => {
                if let Some(branch) = self.branch(segment) {
                    branch.touch(rest, wake);
                }
            }
            None => {
                for (_, branch) in &self.branches {
                    branch.touch(path, wake);
                }
            }
        }
    }

    fn find(&self, segment: Segment) -> Result<usize, usize> {
        self.branches.binary_search_by_key(&segment, |branch| branch.0)
    }

    fn branch(&self, segment: Segment) -> Option<&Self> {
        Some(&self.branches.get(self.find(segment).ok()?)?.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_path(rng: &mut fastrand::Rng) -> Vec<Segment> {
        (0..rng.usize(..5)).map(|_| Segment(rng.u32(..3))).collect()
    }

    #[test]
    fn a_change_wakes_exactly_the_watches_on_its_line_and_the_tree_ends_empty() {
        for seed in 0..50 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut tree = WatchTree::default();
            let mut model: Vec<(Vec<Segment>, WatchId)> = Vec::new();
            for id in 0..200 {
                if model.is_empty() || rng.u8(..5) < 3 {
                    let path = random_path(&mut rng);
                    tree.insert(&path, WatchId(id));
                    model.push((path, WatchId(id)));
                } else {
                    let (path, watch) = model.remove(rng.usize(..model.len()));
                    tree.remove(&path, watch);
                }

                let changed = random_path(&mut rng);
                let mut woken = Vec::new();
                tree.touch(&changed, &mut |watch| woken.push(watch));
                woken.sort();
                let expected: Vec<_> = model
                    .iter()
                    .filter(|(path, _)| path.starts_with(&changed) || changed.starts_with(path))
                    .map(|&(_, watch)| watch)
                    .collect();
                assert_eq!(woken, expected, "seed {seed}");
                let deeper = model.iter().any(|(path, _)| path.len() > changed.len() && path.starts_with(&changed));
                assert_eq!(tree.branches_at(&changed), deeper, "seed {seed}");
            }
            for (path, watch) in model {
                tree.remove(&path, watch);
            }
            assert!(tree.is_empty(), "seed {seed}");
        }
    }
}
