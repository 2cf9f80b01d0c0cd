//! Seeded random runs of the kernel against a model of its three promises.

use crate::world::{self, World};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

#[test]
fn everything_settles_no_caller_is_mistaken_and_no_fault_spreads() {
    let mut seen = world::Seen::default();
    for seed in 0..200 {
        let mut world = World::new(seed, &mut seen);
        for _ in 0..300 {
            world.step();
        }
        if seed % 4 == 0 {
            world.dispose();
        } else {
            world.let_everything_time_out();
            world.remove_all();
        }
        world.assert_empty();
    }
    for what in
        ["Run", "Resume", "Consult", "Started", "Stopped", "StartFailed", "Cycle", "Doubt", "Forget", "WakeFailed"]
            .into_iter()
            .chain([
                "Timeout",
                "Canceled",
                "Deactivated",
                "Inherited",
                "Disposed",
                "NeedFailed",
                "NeedCycle",
                "NeedMissing",
            ])
    {
        assert!(seen.contains(what), "no run came to {what}");
    }
}
