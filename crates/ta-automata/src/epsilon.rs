//! Removing ε-rules.

use crate::raw::Groups;
use crate::{Automaton, Budget, Builder, StateId, Stop};

impl Automaton {
    /// Adds the effect of ε-rules: for each `(from, to)`, every tree of `from` is a tree of `to`.
    ///
    /// States and existing rules keep their identifiers, and the copied rules follow them.
    pub fn with_epsilon_rules(
        &self,
        epsilon: &[(StateId, StateId)],
        budget: &Budget,
    ) -> Result<Automaton, Stop> {
        let states = self.state_count();
        let targets = Groups::new(states, epsilon.iter().map(|&(from, to)| (from.index(), to)));
        let by_parent = self.rules.by_parent(states);
        let mut builder = Builder::with_states_of(self);
        for rule in self.rules() {
            builder.rule(rule.symbol, rule.children, rule.parent);
        }
        let mut reached_from = vec![None; states];
        for source in self.states().filter(|state| !by_parent[state.index()].is_empty()) {
            reached_from[source.index()] = Some(source);
            let mut stack = vec![source];
            while let Some(state) = stack.pop() {
                budget.spend(1 + targets[state.index()].len())?;
                for &target in &targets[state.index()] {
                    if reached_from[target.index()].replace(source) == Some(source) {
                        continue;
                    }
                    stack.push(target);
                    for &rule in &by_parent[source.index()] {
                        let rule = self.rules.get(rule as usize);
                        builder.rule(rule.symbol, rule.children, target);
                        builder.poll(budget)?;
                    }
                }
            }
        }
        Ok(builder.finish())
    }
}
