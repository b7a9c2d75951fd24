//! The distinct left sides of a list of rules.

use super::{Groups, RuleSet, Rules};
use crate::{Rule, StateId};

/// Left sides, each once, with those of one symbol next to each other.
pub struct Sides {
    /// The left sides. Their parents mean nothing.
    pub sides: Rules,
    /// For each left side, the parents of the rules that have it.
    pub parents: Groups<StateId>,
}

impl Sides {
    /// The left sides of `rules`, whose symbols are all below `symbols`.
    pub fn new(rules: &Rules, symbols: usize) -> Self {
        let by_symbol =
            Groups::new(symbols, rules.iter().zip(0u32..).map(|(r, i)| (r.symbol.index(), i)));
        let mut sides = RuleSet::default();
        sides.reserve(rules.len());
        let pairs: Vec<(usize, StateId)> = (by_symbol.values().iter())
            .map(|&index| rules.get(index as usize))
            .map(|rule| (sides.insert(Rule { parent: StateId::default(), ..rule }).0, rule.parent))
            .collect();
        let parents = Groups::new(sides.len(), pairs.iter().copied());
        Self { sides: sides.into_rules(), parents }
    }
}
