//! The distinct left sides of a list of rules.

use super::rules::hash_rule;
use super::{Groups, Rules};
use crate::{Rule, StateId};
use hashbrown::HashTable;

/// Left sides, each once, in the order of their symbols and then of their first children.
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
        let side = |index: u32| Rule { parent: StateId::default(), ..rules.get(index as usize) };
        // A side goes by the first rule that has it, until the sides are in order.
        let (mut table, mut distinct) = (HashTable::with_capacity(rules.len()), Vec::new());
        let mut first_with_side = |index: u32| {
            let own = side(index);
            let entry = table.entry(
                hash_rule(own),
                |&other| side(other) == own,
                |&other| hash_rule(side(other)),
            );
            let note = || {
                distinct.push((own.children.first().map_or(0, |child| child.index()), index));
                index
            };
            *entry.or_insert_with(note).get()
        };
        let firsts: Vec<u32> = (0..rules.len() as u32).map(&mut first_with_side).collect();
        let children = distinct.iter().map(|&(child, _)| child + 1).max().unwrap_or(0);
        let by_child = Groups::new(children, distinct.iter().copied());
        let in_order = Groups::new(
            symbols,
            by_child.values().iter().map(|&index| (side(index).symbol.index(), index)),
        );
        let (mut sides, mut number) =
            (Rules::with_capacity(distinct.len(), 2 * distinct.len()), vec![0; rules.len()]);
        for &index in in_order.values() {
            number[index as usize] = sides.len() as u32;
            let Rule { symbol, children, parent } = side(index);
            sides.push(symbol, children.iter().copied(), parent);
        }
        let numbered = firsts
            .iter()
            .zip(0u32..)
            .map(|(&first, index)| (number[first as usize] as usize, index));
        let numbers = Groups::new(sides.len(), numbered);
        let parents = numbers.map(|&index| rules.get(index as usize).parent);
        Self { sides, parents, rules: numbers.into_values() }
    }
}
