//! The shared state's rules, for `StorePlugin`. The state itself stays in JavaScript.

use wasm_bindgen::prelude::*;

use crate::access::{Place, Section, Sight};
use crate::tree::{MAX_DEPTH, Segment, WatchId, WatchTree};

/// The watched paths of one store. A path is a list of interned keys.
#[wasm_bindgen]
#[derive(Default)]
pub struct StoreTree(WatchTree);

#[wasm_bindgen]
impl StoreTree {
    /// An empty tree.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts a watch on `path`.
    pub fn insert(&mut self, path: &[u32], watch: u32) {
        self.0.insert(&segments(path), WatchId(watch));
    }

    /// Takes a watch off `path`.
    pub fn remove(&mut self, path: &[u32], watch: u32) {
        self.0.remove(&segments(path), WatchId(watch));
    }

    /// Whether a watch lies strictly under `path`.
    #[wasm_bindgen(js_name = branchesAt)]
    pub fn branches_at(&self, path: &[u32]) -> bool {
        self.0.branches_at(&segments(path))
    }

    /// The watches that a change at `path` wakes.
    pub fn touch(&self, path: &[u32]) -> Vec<u32> {
        let mut woken = Vec::new();
        self.0.touch(&segments(path), &mut |watch| woken.push(watch.0));
        woken
    }
}

/// The most keys in a path.
#[wasm_bindgen(js_name = maxDepth)]
pub fn max_depth() -> usize {
    MAX_DEPTH
}

/// What the first key of a path leads to.
#[wasm_bindgen(js_name = sectionNamed)]
pub fn section_named(name: &str) -> Section {
    Section::named(name)
}

/// What a plugin sees at a place.
#[wasm_bindgen(js_name = sightAt)]
pub fn sight_at(depth: u32, section: Section, own: bool, public_part: bool, granted: bool) -> Sight {
    Place { depth, section, own, public: public_part, granted }.sight()
}

/// Whether a plugin may write at a place.
#[wasm_bindgen(js_name = mayWriteAt)]
pub fn may_write_at(depth: u32, section: Section, own: bool, public_part: bool, granted: bool) -> bool {
    Place { depth, section, own, public: public_part, granted }.may_write()
}

fn segments(path: &[u32]) -> Vec<Segment> {
    path.iter().copied().map(Segment).collect()
}
