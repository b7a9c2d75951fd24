//! What an automaton is to become.

use std::borrow::Cow;
use ta_automata::raw::{Groups, RuleSet, parts};
use ta_automata::{Automaton, Builder, Rule, StateId, SymbolId};
use ta_heavy::Reduction;

pub(super) struct Plan<'a> {
    /// Over the alphabet of the input.
    pub(super) result: Cow<'a, Automaton>,
    /// For each state of the input, what it becomes.
    images: Vec<Option<StateId>>,
    /// For each state of the result, the state of the input whose name it has.
    origins: Vec<Option<StateId>>,
    /// Whether a rule that was already repeated in the input goes too.
    pub(super) drops_repeats: bool,
    rules: RuleSet,
    by_parent: Groups<u32>,
}

impl<'a> Plan<'a> {
    pub(super) fn of(reduction: &'a Reduction, input: &Automaton) -> Self {
        let result = reduction.automaton();
        let images = input.states().map(|state| reduction.image(state)).collect();
        let origins = result.states().map(|state| reduction.origin(state)).collect();
        Self::new(Cow::Borrowed(result), images, origins, true)
    }

    /// Replaces each state by its representative, and drops those that have none.
    pub(super) fn collapsing(
        input: &Automaton,
        representative: impl Fn(StateId) -> Option<StateId>,
    ) -> Self {
        let (mut builder, mut origins) = (Builder::over(input.alphabet().clone()), Vec::new());
        let image = |state: StateId| {
            let kept = representative(state)?;
            let image = builder.state(input.state_name(kept));
            origins.resize(builder.state_count(), Some(kept));
            Some(image)
        };
        let images: Vec<Option<StateId>> = input.states().map(image).collect();
        input
            .finals()
            .filter_map(|state| images[state.index()])
            .for_each(|state| builder.set_final(state));
        for rule in input.rules() {
            let children: Option<Vec<StateId>> =
                rule.children.iter().map(|c| images[c.index()]).collect();
            if let (Some(children), Some(parent)) = (children, images[rule.parent.index()]) {
                builder.rule(rule.symbol, &children, parent);
            }
        }
        Self::new(Cow::Owned(builder.finish()), images, origins, false)
    }

    fn new(
        result: Cow<'a, Automaton>,
        images: Vec<Option<StateId>>,
        origins: Vec<Option<StateId>>,
        drops_repeats: bool,
    ) -> Self {
        let mut rules = RuleSet::default();
        result.rules().for_each(|rule| _ = rules.insert(rule));
        let by_parent = parts(&result).0.by_parent(result.state_count());
        Self { result, images, origins, drops_repeats, rules, by_parent }
    }

    pub(super) fn image(&self, state: StateId) -> Option<StateId> {
        self.images[state.index()]
    }

    pub(super) fn origin(&self, state: StateId) -> Option<StateId> {
        self.origins[state.index()]
    }

    /// Whether a state of the input stays, under its own name.
    pub(super) fn keeps(&self, state: StateId) -> bool {
        self.image(state).and_then(|image| self.origin(image)) == Some(state)
    }

    /// The index of a rule in the result.
    pub(super) fn find(
        &self,
        symbol: SymbolId,
        children: &[StateId],
        parent: StateId,
    ) -> Option<usize> {
        self.rules.find(Rule { symbol, children, parent })
    }

    /// The index in the result of what a rule of the input becomes.
    pub(super) fn rule_image(&self, rule: Rule<'_>) -> Option<usize> {
        let parent = self.image(rule.parent)?;
        let children: Option<Vec<StateId>> = rule.children.iter().map(|&c| self.image(c)).collect();
        self.find(rule.symbol, &children?, parent)
    }

    /// The rules of one state of the result, with their indices.
    pub(super) fn rules_of(
        &self,
        state: StateId,
    ) -> impl Iterator<Item = (usize, Rule<'_>)> + Clone {
        let rule = |&index: &u32| (index as usize, self.rules.rules().get(index as usize));
        self.by_parent[state.index()].iter().map(rule)
    }
}
