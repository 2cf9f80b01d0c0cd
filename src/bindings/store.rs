//! The shared state's rules, for `StorePlugin`. The state itself stays in JavaScript.

use wasm_bindgen::prelude::*;

use crate::kernel::store_access::{Place, Section};
use crate::kernel::store_tree::{Segment, WatchId, WatchTree};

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

    /// Puts a watch on `path`, or answers `false` if the path is too long.
    pub fn insert(&mut self, path: &[u32], watch: u32) -> bool {
        self.0.insert(&segments(path), WatchId(watch))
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

/// What a plugin sees at a place: 0 nothing, 1 a part, 2 the whole.
#[wasm_bindgen(js_name = storeSight)]
pub fn store_sight(depth: u32, section: u32, own: bool, public_part: bool, granted: bool) -> u8 {
    place(depth, section, own, public_part, granted).sight() as u8
}

/// Whether a plugin may write at a place.
#[wasm_bindgen(js_name = storeMayWrite)]
pub fn store_may_write(depth: u32, section: u32, own: bool, public_part: bool, granted: bool) -> bool {
    place(depth, section, own, public_part, granted).may_write()
}

fn place(depth: u32, section: u32, own: bool, public: bool, granted: bool) -> Place {
    let section = match section {
        0 => Section::Common,
        1 => Section::Widgets,
        2 => Section::Queries,
        _ => Section::Host,
    };
    Place { depth, section, own, public, granted }
}

fn segments(path: &[u32]) -> Vec<Segment> {
    path.iter().copied().map(Segment).collect()
}
