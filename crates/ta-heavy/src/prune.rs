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

/// A rule and a better one, each by its place among the owners of all left sides.
type Cover = (usize, usize);

impl Working {
    /// If RU comes next, rules that it removes anyway may be left to it.
    pub(crate) fn prune(
        &mut self,
        up: Order,
        down: Order,
        is_before_trim: bool,
        budget: &Budget,
    ) -> Result<(), Stop> {
        // The cheaper relation comes first. If its strict part is empty, the other is not needed.
        let first = if down.is_strict { down } else { up };
        if self.relation(first.preorder, budget)?.is_identity() {
            return Ok(());
        }
        let covered = if is_before_trim && up.preorder == Preorder::Identity {
            self.covered_from_above(down, budget)?
        } else {
            self.covered(up, down, budget)?
        };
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

    /// The rules that P(up, down) removes, each with one that is better.
    fn covered(&self, up: Order, down: Order, budget: &Budget) -> Result<Vec<Cover>, Stop> {
        let (arena, children) = (self.downward_arena(), self.relation(down.preorder, budget)?);
        let mut better = BetterSides::new(self, &children, down.is_strict);
        let mut parents: Option<Rc<Relation>> = None;
        let mut scratch = SetBuilder::new(arena.states);
        let mut covered = Vec::new();
        for side in 0..arena.moves.len() {
            let sides = better.of(side, budget)?;
            if sides.is_empty() {
                continue;
            }
            let offered = if better.matcher.is_none() {
                arena.owners[side].iter().for_each(|parent| scratch.insert(parent.index()));
                scratch.take()
            } else {
                self.ports().parents.of(arena, &sides, &mut scratch)
            };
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
                covered
                    .extend(better.and_then(|p| rule_among(arena, &sides, p)).map(|by| (rule, by)));
            }
        }
        Ok(covered)
    }

    /// The rules that P(id, down) removes, but only of the states that the final ones still reach.
    /// Pruning often cuts off nine states in ten, whose rules RU is about to remove anyway.
    fn covered_from_above(&self, down: Order, budget: &Budget) -> Result<Vec<Cover>, Stop> {
        let (arena, children) = (self.downward_arena(), self.relation(down.preorder, budget)?);
        let mut better = BetterSides::new(self, &children, down.is_strict);
        let (mut is_reached, mut covered) = (self.finals.clone(), Vec::new());
        let mut pending: Vec<usize> =
            (0..arena.states).filter(|&state| is_reached[state]).collect();
        while let Some(parent) = pending.pop() {
            for side in arena.moves_of[parent].iter().map(|&side| side as usize) {
                let sides = better.of(side, budget)?;
                budget.spend(4 + arena.moves_of[parent].len().min(8 * sides.len()))?;
                match rule_among(arena, &sides, parent) {
                    Some(by) => covered.extend(rule_of(arena, side, parent).map(|rule| (rule, by))),
                    None => {
                        let below = arena.successors(side).iter().map(|child| child.index());
                        pending.extend(
                            below.filter(|&child| !std::mem::replace(&mut is_reached[child], true)),
                        );
                    }
                }
            }
        }
        Ok(covered)
    }
}

/// The left sides whose children are at least as good as those of a given one, or strictly better.
struct BetterSides<'a> {
    arena: &'a Arena,
    children: &'a Relation,
    /// The identity needs none.
    matcher: Option<Matcher<'a>>,
    is_strict: bool,
    has_ties: bool,
}

impl<'a> BetterSides<'a> {
    fn new(working: &'a Working, children: &'a Relation, is_strict: bool) -> Self {
        let arena = working.downward_arena();
        let matcher = (!children.is_identity()).then(|| Matcher::new(arena, working.ports()));
        let has_ties = children.representatives().iter().enumerate().any(|(s, r)| r.index() != s);
        Self { arena, children, matcher, is_strict, has_ties }
    }

    fn of(&mut self, side: usize, budget: &Budget) -> Result<Set, Stop> {
        let Self { arena, children, is_strict, has_ties, .. } = *self;
        let is_improvable = |child: &StateId| children.rows[child.index()].len() > 1;
        let Some(matcher) =
            self.matcher.as_mut().filter(|_| arena.successors(side).iter().any(is_improvable))
        else {
            return Ok(if is_strict { Set::default() } else { Set::single(side) });
        };
        let is_no_better = |other: usize| {
            let mut pairs = arena.successors(other).iter().zip(arena.successors(side));
            pairs.all(|(&theirs, &mine)| children.holds(theirs, mine))
        };
        let sides = matcher.answers(side, None, &children.rows, budget)?;
        Ok(match (is_strict, has_ties) {
            (false, _) => sides,
            (true, false) => sides.without(side),
            (true, true) => sides.filter(|other| !is_no_better(other)),
        })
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
    rule_of(arena, side, parent)
}

fn rule_of(arena: &Arena, side: usize, parent: usize) -> Option<usize> {
    arena.owners.range(side).find(|&rule| arena.owners.values()[rule].index() == parent)
}
