//! Pruning with P(U, D): a rule goes if another has a better parent and better children.

use crate::game::Arena;
use crate::matcher::Matcher;
use crate::preorder::{DW, Preorder, UP_ID};
use crate::relation::Relation;
use crate::step::Order;
use crate::working::Working;
use std::rc::Rc;
use ta_automata::raw::{Set, SetBuilder};
use ta_automata::{Budget, StateId, Stop};

impl Working {
    pub(crate) fn prune(&mut self, up: Order, down: Order, budget: &Budget) -> Result<(), Stop> {
        // The cheaper relation comes first. If its strict part is empty, the other is not needed.
        let first = if down.is_strict { down } else { up };
        if self.relation(first.preorder, budget)?.is_identity() {
            return Ok(());
        }
        let covered = self.covered(up, down, budget)?;
        if covered.is_empty() {
            return Ok(());
        }
        let mut is_removed = vec![false; self.rules.len()];
        let numbers = self.rule_numbers();
        let covers = covered.into_iter().filter_map(|(rule, by)| {
            let (rule, by) = (numbers[rule] as usize, numbers[by] as usize);
            is_removed[rule] = true;
            self.rule_origins[rule].zip(self.rule_origins[by])
        });
        let covers: Vec<_> = covers.collect();
        self.ledger.covers.extend(covers);
        // Each state still has an answer to all that it could answer, and no new attack.
        let survivor = match (up.preorder, down.preorder) {
            (Preorder::Identity, DW) => Some(DW),
            (UP_ID, Preorder::Identity) => Some(UP_ID),
            _ => None,
        };
        self.remove_rules(&is_removed, survivor);
        Ok(())
    }

    /// The rules that P(up, down) removes, each with one that is better. A rule is given by its
    /// place among the owners of all left sides.
    fn covered(
        &self,
        up: Order,
        down: Order,
        budget: &Budget,
    ) -> Result<Vec<(usize, usize)>, Stop> {
        let (arena, children) = (self.downward_arena(), self.relation(down.preorder, budget)?);
        let mut matcher = (!children.is_identity()).then(|| Matcher::new(arena, self.ports()));
        let is_below = |side: usize, better: usize| {
            let mut pairs = arena.successors(side).iter().zip(arena.successors(better));
            pairs.all(|(&mine, &theirs)| children.holds(mine, theirs))
        };
        let has_ties = children.representatives().iter().enumerate().any(|(s, r)| r.index() != s);
        let mut parents: Option<Rc<Relation>> = None;
        let mut scratch = SetBuilder::new(arena.states);
        let mut covered = Vec::new();
        for side in 0..arena.moves.len() {
            let is_improvable = |child: &StateId| children.rows[child.index()].len() > 1;
            let better_sides = match &mut matcher {
                Some(matcher) if arena.successors(side).iter().any(is_improvable) => {
                    let sides = matcher.answers(side, None, &children.rows, budget)?;
                    let sides = match (down.is_strict, has_ties) {
                        (false, _) => sides,
                        (true, false) => sides.without(side),
                        (true, true) => sides.filter(|other| !is_below(other, side)),
                    };
                    self.ports().parents.add(arena, &sides, &mut scratch);
                    sides
                }
                _ if down.is_strict => continue,
                _ => {
                    arena.owners[side].iter().for_each(|parent| scratch.insert(parent.index()));
                    Set::single(side)
                }
            };
            if better_sides.is_empty() {
                continue;
            }
            let offered = scratch.take();
            let parents = match &mut parents {
                Some(known) => known,
                unknown => unknown.insert(self.relation(up.preorder, budget)?),
            };
            for (rule, &parent) in arena.owners.range(side).zip(&arena.owners[side]) {
                let row = &parents.rows[parent.index()];
                let (fewer, more) =
                    if row.len() < offered.len() { (row, &offered) } else { (&offered, row) };
                budget.spend(4 + fewer.len())?;
                let is_better = |&other: &usize| {
                    more.contains(other)
                        && !(up.is_strict && parents.rows[other].contains(parent.index()))
                };
                let better = fewer.iter().find(is_better);
                covered.extend(
                    better.and_then(|p| rule_among(arena, &better_sides, p)).map(|by| (rule, by)),
                );
            }
        }
        Ok(covered)
    }
}

/// A rule with this parent and one of `sides`.
fn rule_among(arena: &Arena, sides: &Set, parent: usize) -> Option<usize> {
    let own = &arena.moves_of[parent];
    let side = if own.len() < 8 * sides.len() {
        own.iter().map(|&side| side as usize).find(|&side| sides.contains(side))?
    } else {
        sides.iter().find(|&side| own.binary_search(&(side as u32)).is_ok())?
    };
    arena.owners.range(side).find(|&rule| arena.owners.values()[rule].index() == parent)
}
