//! Useless states: those that accept no tree, or are in no accepted tree.

use crate::raw::Rules;
use crate::{Automaton, Builder, StateId};

/// Whether a state takes part in accepting some tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usefulness {
    /// Some accepting run passes through the state.
    Useful,
    /// No tree has the state.
    AcceptsNothing,
    /// Some trees have the state, but none of them within an accepted tree.
    Unreachable,
}

impl Automaton {
    /// The usefulness of each state, by its index.
    pub fn usefulness(&self) -> Vec<Usefulness> {
        usefulness(&self.rules, &self.finals)
    }

    /// Whether no tree is accepted.
    pub fn is_empty(&self) -> bool {
        !self.usefulness().contains(&Usefulness::Useful)
    }

    /// The automaton without its useless states and their rules.
    pub fn trim(&self) -> Automaton {
        let useful = self.usefulness();
        if useful.iter().all(|&state| state == Usefulness::Useful) {
            return self.clone();
        }
        self.collapse(|state| (useful[state.index()] == Usefulness::Useful).then_some(state))
    }

    /// Replaces each state by its representative, and drops those that have none.
    pub(crate) fn collapse(
        &self,
        representative: impl Fn(StateId) -> Option<StateId>,
    ) -> Automaton {
        let mut builder = Builder::over(self.alphabet.clone());
        let image: Vec<Option<StateId>> = self
            .states()
            .map(|state| representative(state).map(|kept| builder.state(self.state_name(kept))))
            .collect();
        self.finals().filter_map(|state| image[state.index()]).for_each(|s| builder.set_final(s));
        let mut children = Vec::new();
        for rule in self.rules() {
            children.clear();
            children.extend(rule.children.iter().filter_map(|child| image[child.index()]));
            if let Some(parent) = image[rule.parent.index()]
                && children.len() == rule.children.len()
            {
                builder.rule(rule.symbol, &children, parent);
            }
        }
        builder.finish()
    }
}

/// The states that accept some tree, lowest tree first, each with the rule at that tree's root.
pub fn productive_order(rules: &Rules, states: usize) -> Vec<(StateId, u32)> {
    let uses = rules.by_child(states);
    let mut missing: Vec<u32> = rules.iter().map(|rule| rule.children.len() as u32).collect();
    let mut seen = vec![false; states];
    let mut order = Vec::with_capacity(states);
    let mut fire = |rule: u32, order: &mut Vec<(StateId, u32)>| {
        let parent = rules.get(rule as usize).parent;
        if !std::mem::replace(&mut seen[parent.index()], true) {
            order.push((parent, rule));
        }
    };
    (0..)
        .zip(&missing)
        .filter(|(_, count)| **count == 0)
        .for_each(|(rule, _)| fire(rule, &mut order));
    let mut next = 0;
    while let Some(&(state, _)) = order.get(next) {
        next += 1;
        for &(rule, _) in &uses[state.index()] {
            missing[rule as usize] -= 1;
            if missing[rule as usize] == 0 {
                fire(rule, &mut order);
            }
        }
    }
    order
}

/// The usefulness of each state under these rules and final states.
pub fn usefulness(rules: &Rules, finals: &[bool]) -> Vec<Usefulness> {
    let mut result = vec![Usefulness::AcceptsNothing; finals.len()];
    let mut stack = Vec::new();
    for (state, _) in productive_order(rules, finals.len()) {
        result[state.index()] = Usefulness::Unreachable;
        if finals[state.index()] {
            result[state.index()] = Usefulness::Useful;
            stack.push(state);
        }
    }
    let by_parent = rules.by_parent(finals.len());
    while let Some(state) = stack.pop() {
        for &rule in &by_parent[state.index()] {
            let children = rules.get(rule as usize).children;
            if children.iter().any(|child| result[child.index()] == Usefulness::AcceptsNothing) {
                continue;
            }
            for &child in children {
                if std::mem::replace(&mut result[child.index()], Usefulness::Useful)
                    != Usefulness::Useful
                {
                    stack.push(child);
                }
            }
        }
    }
    result
}
