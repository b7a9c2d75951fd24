//! The distinct left sides of a list of rules.

use super::{Groups, RuleSet, Rules};
use crate::{Rule, StateId};

/// Left sides, each once, with those of one symbol next to each other.
pub struct Sides {
    /// The left sides. Their parents mean nothing.
    pub sides: Rules,
    /// For each left side, the parents of the rules that have it.
    pub parents: Groups<StateId>,
    /// The rule that each of all those parents comes from.
    pub rules: Vec<u32>,
}

impl Sides {
    /// The left sides of `rules`, whose symbols are all below `symbols`.
    pub fn new(rules: &Rules, symbols: usize) -> Self {
        let by_symbol =
            Groups::new(symbols, rules.iter().zip(0u32..).map(|(r, i)| (r.symbol.index(), i)));
        let mut sides = RuleSet::default();
        sides.reserve(rules.len());
        let side_of = |index: u32| Rule { parent: StateId::default(), ..rules.get(index as usize) };
        let pairs: Vec<(u32, u32)> = by_symbol
            .values()
            .iter()
            .map(|&index| (sides.insert(side_of(index)).0 as u32, index))
            .collect();
        let numbers =
            Groups::new(sides.len(), pairs.iter().map(|&(side, index)| (side as usize, index)));
        let parents = numbers.map(|&index| rules.get(index as usize).parent);
        Self { sides: sides.into_rules(), parents, rules: numbers.into_values() }
    }
}
