//! Large automata of known shapes, as Timbuk.

use std::fmt::Write;
use ta_automata::{Automaton, Budget};

/// One tree, `states` high.
pub fn chain(states: usize) -> String {
    let mut text = format!("Final States q{}\nTransitions\na -> q0\n", states - 1);
    (1..states).for_each(|state| _ = writeln!(text, "g(q{}) -> q{state}", state - 1));
    text
}

/// One tree, of `2^(height + 1) - 1` nodes.
pub fn ladder(height: usize) -> String {
    let mut text = format!("Final States q{height}\nTransitions\na -> q0\n");
    (0..height).for_each(|below| _ = writeln!(text, "f(q{below}, q{below}) -> q{}", below + 1));
    text
}

/// Layers of `width` states. Each has two rules over random states of the layer below, and
/// stands in one of the layer above. The top layer is final.
pub fn layered(states: usize, width: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let finals: Vec<String> = (states - width..states).map(|state| format!("q{state}")).collect();
    let mut text = format!("Final States {}\nTransitions\n", finals.join(" "));
    (0..width).for_each(|state| _ = writeln!(text, "leaf{} -> q{state}", rng.usize(..8)));
    for state in width..states {
        let below = (state / width - 1) * width;
        for left in [state - width, below + rng.usize(..width)] {
            let (symbol, right) = (rng.usize(..2), below + rng.usize(..width));
            _ = writeln!(text, "f{symbol}(q{left}, q{right}) -> q{state}");
        }
    }
    text
}

/// The union of as many of `parts` as fit, in order, into about `rules` rules.
pub fn union(parts: &[Automaton], rules: usize) -> String {
    let mut whole = Automaton::default();
    for part in parts {
        if whole.rule_count() < rules && whole.rule_count() + part.rule_count() <= rules * 21 / 20 {
            whole = whole.union(part, &Budget::default()).expect("the union is within limits");
        }
    }
    ta_timbuk::write("Union", &whole).expect("the names came from Timbuk")
}
