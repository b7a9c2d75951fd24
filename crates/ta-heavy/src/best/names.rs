//! Familiar names for an automaton that was built anew.

use ta_automata::raw::{parts, productive_order};
use ta_automata::{Automaton, Builder, Rule, StateId};

/// Calls each state of `rival` after a state of `original` that has one of its trees, as far as
/// those names go. Both are trimmed and have one alphabet.
pub(super) fn familiar(rival: &Automaton, original: &Automaton) -> Automaton {
    let rules = parts(rival).0;
    let mut namesakes: Vec<Vec<StateId>> = vec![Vec::new(); rival.state_count()];
    for (state, rule) in productive_order(rules, rival.state_count()) {
        let rule = rules.get(rule as usize);
        let fits = |other: &Rule<'_>| {
            let mut pairs = rule.children.iter().zip(other.children);
            other.symbol == rule.symbol
                && pairs.all(|(mine, theirs)| namesakes[mine.index()].contains(theirs))
        };
        let mut parents: Vec<StateId> =
            original.rules().filter(fits).map(|other| other.parent).collect();
        parents.sort();
        parents.dedup();
        namesakes[state.index()] = parents;
    }
    // Those with the least choice choose first.
    let mut order: Vec<StateId> = rival.states().collect();
    order.sort_by_key(|state| namesakes[state.index()].len());
    let (mut builder, mut renamed) =
        (Builder::over(rival.alphabet().clone()), vec![None; order.len()]);
    for state in order {
        let mut names = namesakes[state.index()].iter().map(|&other| original.state_name(other));
        renamed[state.index()] =
            names.find(|name| builder.find_state(name).is_none()).map(|name| builder.state(name));
    }
    let or_fresh = |(state, new): (StateId, Option<StateId>)| {
        new.unwrap_or_else(|| builder.fresh_state(rival.state_name(state)))
    };
    let renamed: Vec<StateId> = rival.states().zip(renamed).map(or_fresh).collect();
    rival.finals().for_each(|state| builder.set_final(renamed[state.index()]));
    for rule in rival.rules() {
        let children: Vec<StateId> =
            rule.children.iter().map(|child| renamed[child.index()]).collect();
        builder.rule(rule.symbol, &children, renamed[rule.parent.index()]);
    }
    builder.finish()
}
