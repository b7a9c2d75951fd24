//! The paper's figures: each unsafe step does change the language, and is refused.

use crate::reductions::{METHODS, offered_steps, pruned};
use crate::relations::computed;
use ta_automata::Automaton;
use ta_heavy::{Method, NotationError};
use tac_tests::corpus::{reduced, timbuk};
use tac_tests::naive::trees::Term;
use tac_tests::naive::{Plain, has_same_language};

fn check_refusal(automaton: &Automaton, step: &str) {
    assert!(matches!(step.parse::<Method>(), Err(NotationError::Unsafe(_))), "{step}");
    for method in offered_steps().iter().map(String::as_str).chain(METHODS) {
        assert!(has_same_language(automaton, &reduced(automaton, method)), "{method}");
    }
}

fn check_pruning(text: &str, up: &str, down: &str, lost: &str) {
    let (automaton, lost) = (timbuk(text), Term::parse(lost));
    assert!(Plain::of(&automaton).accepts(&lost));
    assert!(!pruned(&automaton, up, down).accepts(&lost));
    check_refusal(&automaton, &format!("prune({up}, {down})"));
}

#[test]
fn better_parents_over_better_siblings_are_not_enough() {
    let text = "Final States q1 Transitions a(q3, q6) -> q1  a(q4, q5) -> q1
        b(q4) -> q3  c -> q3  c -> q4  b(q6) -> q5  d -> q5  d -> q6";
    check_pruning(text, "<up(<dw)", "id", "a(c, d)");
}

#[test]
fn upward_traces_do_not_mix_with_downward_simulation() {
    let text =
        "Final States i Transitions b(p1) -> i  c(p1) -> i  a(p2) -> i  a(p3) -> i  b(p3) -> i
        a(q1) -> p1  a(q1) -> p2  a(q2) -> p3  a(r1) -> q1  a(r2) -> q2  end -> r1  end -> r2";
    check_pruning(text, "<up:trace", "dw", "a(a(a(end)))");
}

#[test]
fn upward_simulation_does_not_mix_with_strict_downward_traces() {
    let text = "Final States i Transitions a(p1) -> i  a(p2) -> i
        a(q1) -> p1  a(q2) -> p2  a(q3) -> p2
        a(f1) -> q1  b(f1) -> q1  a(f2) -> q2  b(f3) -> q3  c(f3) -> q3
        end -> f1  end -> f2  end -> f3";
    check_pruning(text, "up", "<dw:trace", "a(a(a(end)))");
}

#[test]
fn siblings_may_not_be_compared_by_traces() {
    let text = "Final States q1 Transitions a(q3, q6) -> q1  a(q4, q5) -> q1
        a(p1, p4) -> q3  a(p3, p4) -> q3  b(q4) -> q3  a(p2, p5) -> q4
        a(p6, p10) -> q5  a(p6, p8) -> q5  b(q6) -> q5  a(p7, p9) -> q6
        c -> p1  c -> p2  d -> p2  d -> p3  c -> p4  c -> p5
        c -> p6  c -> p7  c -> p8  c -> p9  d -> p9  d -> p10";
    check_pruning(text, "<up(<dw:trace)", "<dw", "a(a(c, c), a(c, c))");
}

#[test]
fn children_may_not_be_compared_by_traces_when_siblings_differ() {
    let mut text = String::from("Final States q1 q2 q3 q4 q5 q6 Transitions\n");
    for root in 1..=6 {
        text += &format!("a(q{}, r{}) -> q{root}\n", root + 6, (root + 4) % 6 + 7);
    }
    // The right side, `r`, is downward what the left side is.
    for side in ["q", "r"] {
        let below = [(13, 15), (14, 16), (17, 19), (18, 20), (21, 23), (22, 24)];
        for (state, (left, right)) in (7..).zip(below) {
            text += &format!("a(q{left}, q{right}) -> {side}{state}\n");
        }
        text += &format!(
            "z(end) -> {side}7  z(end) -> {side}9  z(end) -> {side}11  z({side}8) -> up\n"
        );
    }
    text += "z(q18) -> up  z(q24) -> up  b -> end  b -> both  c -> both  b -> one  c -> other\n";
    let macros = ["1y", "2xy", "1", "2x", "2xy", "1", "2x", "2xy", "1", "1y", "2xy", "1"];
    for (state, parts) in (13..).zip(macros) {
        for part in parts.chars() {
            text += &match part {
                '1' => format!("d(both) -> q{state}\n"),
                '2' => format!("d(one) -> q{state}  d(other) -> q{state}\n"),
                symbol => format!("{symbol}(end) -> q{state}\n"),
            };
        }
    }
    check_pruning(&text, "<up(<dw)", "<dw:trace", "a(a(d(b), d(b)), a(d(b), d(b)))");
}

#[test]
fn a_quotient_by_upward_simulation_over_downward_adds_a_tree() {
    let automaton = timbuk(
        "Final States i Transitions c(p, q) -> i  c(q, r) -> i  c(r, s) -> i
         a -> p  a -> q  b -> r  b -> s",
    );
    let (plain, added) = (Plain::of(&automaton), Term::parse("c(b, a)"));
    assert!(!plain.accepts(&added));
    assert!(plain.quotient(&computed(&automaton, "up(dw)")).accepts(&added));
    check_refusal(&automaton, "quotient(up(dw))");
}
