//! The tests, in one program so that they link once.

mod algebra;
mod corpus;
mod counterexamples;
mod reductions;
mod relations;

use fastrand::Rng;

/// Runs `case` on `count` seeds, or `TAC_SEEDS` times as many, and names the one that fails.
fn for_seeds(count: u64, case: impl Fn(&mut Rng)) {
    let factor = std::env::var("TAC_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..count * factor {
        let run = std::panic::AssertUnwindSafe(|| case(&mut Rng::with_seed(seed)));
        assert!(std::panic::catch_unwind(run).is_ok(), "seed {seed} fails");
    }
}
