//! From left sides to their parents, which is the inner loop of every downward relation.

use crate::game::Arena;
use ta_automata::raw::{Set, SetBuilder, kernels};

/// Up to this many words, a union of bit rows stays in registers.
const MAX_WIDTH: usize = 32;
const WIDTHS: [usize; 8] = [1, 2, 4, 8, 12, 16, 24, MAX_WIDTH];

/// The parents of each left side as a bit row, if the automaton has few enough states.
pub(crate) struct ParentRows {
    width: usize,
    words: Vec<u64>,
}

impl ParentRows {
    pub(crate) fn new(arena: &Arena) -> Self {
        let Some(width) = WIDTHS.into_iter().find(|width| 64 * width >= arena.states) else {
            return Self { width: 0, words: Vec::new() };
        };
        let mut words = vec![0; width * arena.moves.len()];
        for (side, row) in words.chunks_exact_mut(width).enumerate() {
            arena.owners[side].iter().for_each(|p| row[p.index() / 64] |= 1 << (p.index() % 64));
        }
        Self { width, words }
    }

    /// Adds the parents of `sides` to `found`.
    #[inline]
    pub(crate) fn add(&self, arena: &Arena, sides: &Set, found: &mut SetBuilder) {
        match (self.width, sides.window()) {
            (1, Some(sides)) => self.add_rows::<1>(sides, found),
            (2, Some(sides)) => self.add_rows::<2>(sides, found),
            (4, Some(sides)) => self.add_rows::<4>(sides, found),
            (8, Some(sides)) => self.add_rows::<8>(sides, found),
            (12, Some(sides)) => self.add_rows::<12>(sides, found),
            (16, Some(sides)) => self.add_rows::<16>(sides, found),
            (24, Some(sides)) => self.add_rows::<24>(sides, found),
            (MAX_WIDTH, Some(sides)) => self.add_rows::<MAX_WIDTH>(sides, found),
            _ => sides.iter().flat_map(|s| &arena.owners[s]).for_each(|p| found.insert(p.index())),
        }
    }

    #[inline]
    fn add_rows<const WIDTH: usize>(
        &self,
        (first, sides): (usize, &[u64]),
        found: &mut SetBuilder,
    ) {
        let rows = &self.words.as_chunks::<WIDTH>().0[64 * first..];
        found.extend_words(&kernels::union_of(rows, sides));
    }
}
