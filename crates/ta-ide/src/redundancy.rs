//! The faded hints: what a reduction removes, and why.

use crate::simulation::simulation;
use foldhash::{HashMap, HashSet};
use std::cell::OnceCell;
use ta_automata::{RuleId, StateId, Usefulness};
use ta_compiler::internal::{
    Item, SourceMap, alphabet_named, parsed, source_map, written_usefulness,
};
use ta_compiler::{AutomatonId, Code, Db, Diagnostic, Effort, File, Span, automata};
use ta_heavy::{Method, RuleFate, StateFate};
use ta_syntax::ast::{DeclarationKind, Name, PatternKind, Statement, StatementKind};

/// Only the first few hundred hints are shown, so only they get a reason.
const EXPLAINED: usize = 300;
const SIMULATION_WORK: u64 = 50_000_000;
const UNEXPLAINED: &str = "the other rules accept the same trees without it";

/// The hints of a file.
pub fn hints(db: &dyn Db, file: File, method: &Method) -> Vec<Diagnostic> {
    let mut all = unused_symbols(db, file);
    automata(db, file).iter().for_each(|declared| {
        all.extend_from_slice(hints_of(db, file, declared.id, method.clone()))
    });
    all
}

/// The states of the text that merge into another, with where each is declared.
pub(crate) fn merges(
    db: &dyn Db,
    id: AutomatonId,
    method: &Method,
) -> Vec<(Span, StateId, StateFate)> {
    let Some(map) = source_map(db, id) else { return Vec::new() };
    let Ok(reduction) = ta_compiler::reduction(db, id, method, Effort::Full) else {
        return Vec::new();
    };
    let states =
        map.states.iter().zip(map.automaton.states()).zip(reduction.state_fates(&map.automaton));
    states
        .filter(|(_, fate)| fate.merged_into().is_some())
        .map(|((&span, state), fate)| (span, state, fate))
        .collect()
}

#[salsa::tracked]
pub(crate) fn hints_of(
    db: &dyn Db,
    file: File,
    id: AutomatonId,
    method: Method,
) -> Vec<Diagnostic> {
    let Some(map) = source_map(db, id) else { return Vec::new() };
    // An automaton that accepts nothing yet is being written, and fading all of it helps no one.
    let reduction = ta_compiler::reduction(db, id, &method, Effort::Full);
    let Some(reduction) = reduction.ok().filter(|reduction| reduction.automaton().rule_count() > 0)
    else {
        return Vec::new();
    };
    let explainer = Explainer {
        db,
        id,
        map,
        images: map.automaton.states().map(|state| reduction.image(state)).collect(),
        fates: reduction.rule_fates(&map.automaton),
        first_items: map.first_items(),
        usefulness: written_usefulness(map),
        line_ends: OnceCell::new(),
    };
    let faded = explainer.faded().into_iter().enumerate();
    let mut all: Vec<Diagnostic> = faded
        .map(|(index, (span, rule))| match index {
            ..EXPLAINED => explainer.explain(span, rule),
            _ => Diagnostic::new(Code::RedundantRule, span, UNEXPLAINED),
        })
        .collect();
    for (span, state, fate) in merges(db, id, &method) {
        let Some(into) = fate.merged_into() else { continue };
        let reason = match fate {
            StateFate::SameTrees(_) => ": they have the same trees",
            StateFate::SameContexts(_) => ": they stand in the same places",
            _ => "",
        };
        let (name, other) = (map.automaton.state_name(state), map.automaton.state_name(into));
        let hint = Diagnostic::new(
            Code::MergedState,
            span,
            format!("`{name}` merges into `{other}`{reason}"),
        );
        all.push(hint.with_related(file, map.states[into.index()], format!("`{other}` stays")));
    }
    all
}

struct Explainer<'a> {
    db: &'a dyn Db,
    id: AutomatonId,
    map: &'a SourceMap,
    images: Vec<Option<StateId>>,
    fates: Vec<RuleFate>,
    first_items: Vec<Option<u32>>,
    usefulness: Vec<Usefulness>,
    line_ends: OnceCell<Vec<u32>>,
}

impl Explainer<'_> {
    /// Each piece of text that goes, with one of the rules that it stands for.
    fn faded(&self) -> Vec<(Span, RuleId)> {
        let is_kept = |rule: &RuleId| matches!(self.fates[rule.index()], RuleFate::Kept(_));
        // The rules of these states live on in copies, whatever becomes of them here.
        let copied: HashSet<StateId> = self.map.epsilon.iter().map(|&(from, _)| from).collect();
        let mut faded: Vec<(Span, RuleId)> = Vec::new();
        for statement in self.map.items.chunk_by(|a, b| a.statement == b.statement) {
            for item in statement {
                let rules = self.map.rules_of(item);
                match rules.first() {
                    Some(&rule) if copied.contains(&self.map.automaton.rule(rule).parent) => {}
                    Some(&rule) if !rules.iter().any(is_kept) => faded.push((item.span, rule)),
                    _ if rules.iter().all(is_kept) => {}
                    _ => faded.extend(self.faded_children(item, &is_kept)),
                }
            }
        }
        faded
    }

    /// The states among the alternatives of a child that no kept rule has there.
    fn faded_children(
        &self,
        item: &Item,
        is_kept: &dyn Fn(&RuleId) -> bool,
    ) -> Vec<(Span, RuleId)> {
        let (file, mut faded) = (self.id.file(), Vec::new());
        let declaration =
            parsed(self.db, file).declarations.get(self.id.declared(self.db).position);
        let Some(DeclarationKind::Explicit(explicit)) =
            declaration.map(|declaration| &declaration.kind)
        else {
            return faded;
        };
        let Statement { kind: StatementKind::Rule(rule), .. } =
            &explicit.body.items[item.statement as usize]
        else {
            return faded;
        };
        let alternatives = rule.pattern.alternatives();
        let pattern =
            alternatives[alternatives.partition_point(|part| part.span.start < item.span.start)];
        let PatternKind::Apply(_, children) = &pattern.kind else { return faded };
        for (position, child) in children.iter().enumerate() {
            let mut witnesses: HashMap<StateId, Option<RuleId>> = HashMap::default();
            for rule in self.map.rules_of(item) {
                let witness = witnesses
                    .entry(self.map.automaton.rule(*rule).children[position])
                    .or_insert(Some(*rule));
                *witness = witness.filter(|_| !is_kept(rule));
            }
            child.each_alternative(&mut |part| {
                let named = || self.map.named_state(&Name(part.span).of(file.text(self.db)));
                let state = self.map.helpers.get(&part.span.start).copied().or_else(named);
                faded.extend(
                    state.and_then(|state| *witnesses.get(&state)?).map(|rule| (part.span, rule)),
                );
            });
        }
        faded
    }

    fn explain(&self, span: Span, rule: RuleId) -> Diagnostic {
        let hint = |message: String| Diagnostic::new(Code::RedundantRule, span, message);
        let (other, verb) = match self.fates[rule.index()] {
            RuleFate::Covered(by) => (by, "covered by"),
            RuleFate::Duplicate(of) => (of, "the same as"),
            RuleFate::WithState(state) => {
                let name = self.map.automaton.state_name(state);
                return hint(match self.usefulness[state.index()] {
                    Usefulness::AcceptsNothing => {
                        format!("never applies: no tree has state `{name}`")
                    }
                    Usefulness::Unreachable => {
                        format!("not needed: `{name}` is in no accepted tree")
                    }
                    Usefulness::Useful => {
                        format!("goes with `{name}`, which the reduced automaton does not need")
                    }
                });
            }
            _ => return hint(UNEXPLAINED.to_owned()),
        };
        let place = self.first_items[other.index()].map(|item| self.map.items[item as usize].span);
        let subject = place.map_or_else(
            || format!("`{}`", self.spell(other)),
            |place| format!("line {}", self.line(place)),
        );
        let reasons = self.reasons(rule, other);
        let hint = hint(format!(
            "{verb} {subject}{}{}",
            if reasons.is_empty() { "" } else { ": " },
            reasons.join(", and ")
        ));
        match place {
            Some(place) => hint.with_related(self.id.file(), place, "the rule that covers it"),
            None => hint,
        }
    }

    /// What lets `better` do the work of `rule`, state by state.
    fn reasons(&self, rule: RuleId, better: RuleId) -> Vec<String> {
        let automaton = &self.map.automaton;
        let (rule, better) = (automaton.rule(rule), automaton.rule(better));
        let children = rule.children.iter().zip(better.children).map(|(&a, &b)| (a, b, true));
        let mut seen = HashSet::default();
        let pairs = children
            .chain([(rule.parent, better.parent, false)])
            .filter(|&(a, b, _)| a != b && seen.insert((a, b)));
        let reason = |(state, other, is_child): (StateId, StateId, bool)| {
            let (name, better) = (automaton.state_name(state), automaton.state_name(other));
            let is_simulated = || {
                let relation = simulation(self.db, self.id.file(), self.id, SIMULATION_WORK);
                relation.as_ref().is_some_and(|relation| relation.holds(state, other))
            };
            if self.images[state.index()].is_some()
                && self.images[state.index()] == self.images[other.index()]
            {
                format!("`{name}` and `{better}` merge")
            } else if !is_child {
                format!("`{better}` can stand wherever `{name}` does")
            } else if is_simulated() {
                format!("every `{name}` tree is a `{better}` tree")
            } else {
                format!("`{better}` takes over the trees of `{name}`")
            }
        };
        pairs.take(3).map(reason).collect()
    }

    fn spell(&self, rule: RuleId) -> String {
        let (automaton, rule) = (&self.map.automaton, self.map.automaton.rule(rule));
        let children: Vec<&str> =
            rule.children.iter().map(|&child| automaton.state_name(child)).collect();
        let children =
            if children.is_empty() { String::new() } else { format!("({})", children.join(", ")) };
        format!(
            "{}{children} -> {}",
            automaton.alphabet().name(rule.symbol),
            automaton.state_name(rule.parent)
        )
    }

    fn line(&self, place: Span) -> usize {
        let ends = self.line_ends.get_or_init(|| {
            let text = self.id.file().text(self.db);
            let last = ta_syntax::line_end_of(text).chars().last().unwrap_or('\n');
            text.match_indices(last).map(|(at, _)| at as u32).collect()
        });
        1 + ends.partition_point(|&end| end < place.start)
    }
}

/// The symbols of this file that automata here could use, and none does.
fn unused_symbols(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut is_used: HashMap<Span, bool> = HashMap::default();
    for declared in automata(db, file) {
        let declaration = parsed(db, file).declarations.get(declared.position);
        let Some(DeclarationKind::Explicit(explicit)) =
            declaration.map(|declaration| &declaration.kind)
        else {
            continue;
        };
        let signature = alphabet_named(db, file, &explicit.alphabet.of(file.text(db)));
        let Some((signature, map)) =
            signature.zip(source_map(db, declared.id).filter(|map| !map.has_errors))
        else {
            return Vec::new();
        };
        let used: HashSet<_> = map.automaton.rules().map(|rule| rule.symbol).collect();
        for (symbol, &(_, site)) in
            signature.alphabet.symbols().zip(&signature.sites).filter(|(_, site)| site.0 == file)
        {
            *is_used.entry(site).or_default() |= used.contains(&symbol);
        }
    }
    let hint = |site: Span| {
        Diagnostic::new(
            Code::UnusedSymbol,
            site,
            format!("no rule in this file uses `{}`", Name(site).of(file.text(db))),
        )
    };
    let mut unused: Vec<Span> =
        is_used.into_iter().filter(|(_, is_used)| !is_used).map(|(site, _)| site).collect();
    unused.sort();
    unused.into_iter().map(hint).collect()
}
