//! Trees, their enumeration, and membership.

use super::{Plain, States, Symbol};
use std::collections::BTreeSet;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    pub symbol: String,
    pub children: Vec<Term>,
}

/// Every way to pick one item of each list.
pub fn product<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |picks, list| {
        let longer = |pick: &Vec<T>, item: &T| [&pick[..], std::slice::from_ref(item)].concat();
        picks.iter().flat_map(|pick| list.iter().map(move |item| longer(pick, item))).collect()
    })
}

/// All trees of at most `most` nodes, the smaller ones first.
pub fn all_trees(alphabet: &BTreeSet<Symbol>, most: usize) -> Vec<Term> {
    let mut by_size: Vec<Vec<Term>> = vec![Vec::new()];
    for size in 1..=most {
        let mut trees = Vec::new();
        for (symbol, rank) in alphabet {
            for sizes in product(&vec![(1..size).collect::<Vec<usize>>(); *rank]) {
                if sizes.iter().sum::<usize>() == size - 1 {
                    let lists: Vec<Vec<Term>> = sizes.iter().map(|&n| by_size[n].clone()).collect();
                    let node = |children| Term { symbol: symbol.clone(), children };
                    trees.extend(product(&lists).into_iter().map(node));
                }
            }
        }
        by_size.push(trees);
    }
    by_size.concat()
}

impl Term {
    /// Reads `f(a, g(b))`, where no name has a parenthesis, a comma or a space.
    pub fn parse(text: &str) -> Self {
        let mut open: Vec<Term> = vec![Term { symbol: String::new(), children: Vec::new() }];
        for piece in text.split_inclusive(['(', ',', ')']) {
            let symbol =
                piece.trim_end_matches(['(', ',', ')']).trim().trim_matches('`').to_owned();
            if !symbol.is_empty() {
                open.push(Term { symbol, children: Vec::new() });
            }
            if piece.ends_with([',', ')']) {
                let done = open.pop().expect("a child");
                open.last_mut().expect("a parent").children.push(done);
            }
        }
        assert_eq!(open.len(), 2, "{text} is no tree");
        open.remove(1)
    }

    pub fn size(&self) -> usize {
        1 + self.children.iter().map(Term::size).sum::<usize>()
    }

    pub fn is_over(&self, alphabet: &BTreeSet<Symbol>) -> bool {
        alphabet.contains(&(self.symbol.clone(), self.children.len()))
            && self.children.iter().all(|child| child.is_over(alphabet))
    }

    pub fn built(&self) -> ta_automata::Tree {
        fn add(term: &Term, builder: &mut ta_automata::TreeBuilder) -> ta_automata::NodeId {
            let children: Vec<_> = term.children.iter().map(|child| add(child, builder)).collect();
            builder.node(&term.symbol, &children)
        }
        let mut builder = ta_automata::TreeBuilder::new();
        let root = add(self, &mut builder);
        builder.tree(root)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let children: Vec<String> = self.children.iter().map(Term::to_string).collect();
        match children.len() {
            0 => write!(out, "{}", self.symbol),
            _ => write!(out, "{}({})", self.symbol, children.join(", ")),
        }
    }
}

impl Plain {
    pub fn states_of(&self, tree: &Term) -> States {
        let below: Vec<States> = tree.children.iter().map(|child| self.states_of(child)).collect();
        let applies = |rule: &&super::Rule| {
            rule.children.len() == below.len()
                && rule.symbol == tree.symbol
                && rule.children.iter().zip(&below).all(|(child, states)| states.contains(child))
        };
        self.rules.iter().filter(applies).map(|rule| rule.parent).collect()
    }

    pub fn accepts(&self, tree: &Term) -> bool {
        !self.states_of(tree).is_disjoint(&self.finals)
    }
}
