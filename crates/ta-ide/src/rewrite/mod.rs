//! A reduction as edits to the text.
//!
//! A [`plan::Plan`] says what the automaton is to become, `ta` and `timbuk` turn it into changes
//! to statements, and `surgery` turns those into edits that keep every comment. No edit is
//! trusted: the new text is compiled, and must have the language of the plan.

mod alternatives;
mod docs;
mod draft;
mod looks;
mod plan;
mod products;
mod single;
mod surgery;
mod ta;
mod timbuk;

pub(crate) use single::{merge_states, remove_rule, remove_useless_states};
pub(crate) use surgery::{Change, edits_of, indent_at, starts_line};

use draft::Draft;
use plan::Plan;
use std::fmt;
use ta_automata::{Automaton, Stop};
use ta_compiler::internal::{parsed, source_map};
use ta_compiler::{AutomatonId, Db, Edit, Effort, Failure, File, Span, automata, budget};
use ta_heavy::Method;
use ta_syntax::ast::DeclarationKind;

/// The size of an automaton as flat rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The states that occur in a rule.
    pub states: usize,
    /// The rules.
    pub rules: usize,
}

/// What a reduction gains.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gain {
    /// The size of the text as it is.
    pub before: Size,
    /// The size of the text after the edits.
    pub after: Size,
    /// The limit that kept the method from finishing, if one did.
    pub stopped: Option<Stop>,
}

/// A reduction of one automaton or several, as edits to their file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rewrite {
    /// The edits, in order. There are none if nothing shrinks.
    pub edits: Vec<Edit>,
    /// What they gain.
    pub gain: Gain,
}

/// Why there is no [`Rewrite`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The automaton has no value.
    Failed(Failure),
    /// No way to write the result was read back as that result.
    Unwritable,
}

impl Size {
    /// The size of an automaton.
    pub fn of(automaton: &Automaton) -> Self {
        Self { states: automaton.used_state_count(), rules: automaton.rule_count() }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        use ta_compiler::internal::counted;
        let (states, rules) =
            (counted(self.states, "state", "states"), counted(self.rules, "rule", "rules"));
        write!(formatter, "{states}, {rules}")
    }
}

impl Gain {
    fn new(input: &Automaton, result: &Automaton, stopped: Option<Stop>) -> Self {
        let (mut before, mut after) = (Size::of(input), Size::of(result));
        // States in no rule are not counted, unless they are all that goes.
        if before == after && result.state_count() < input.state_count() {
            (before.states, after.states) = (input.state_count(), result.state_count());
        }
        Self { before, after, stopped }
    }

    /// Whether anything goes.
    pub fn shrinks(&self) -> bool {
        self.after != self.before
    }

    fn add(&mut self, other: &Gain) {
        for (total, part) in [(&mut self.before, other.before), (&mut self.after, other.after)] {
            *total = Size { states: total.states + part.states, rules: total.rules + part.rules };
        }
        self.stopped = self.stopped.take().or(other.stopped.clone());
    }
}

impl fmt::Display for Gain {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { before, after, .. } = self;
        if self.shrinks() {
            write!(
                formatter,
                "{} → {} states, {} → {} rules",
                before.states, after.states, before.rules, after.rules
            )?;
        } else {
            write!(formatter, "{before}")?;
        }
        formatter.write_str(if self.stopped.is_some() { " so far" } else { "" })
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed(Failure::Stopped(stop, _)) => write!(formatter, "undecided: {stop}"),
            Self::Failed(_) => formatter.write_str("the automaton has errors; correct them first"),
            Self::Unwritable => formatter.write_str(
                "the result cannot be written into this text; `tac build --reduce` writes it afresh",
            ),
        }
    }
}

impl std::error::Error for Refusal {}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

/// The automata of a file that are written as rules: what reducing the whole file means.
pub fn written_automata(db: &dyn Db, file: File) -> Vec<AutomatonId> {
    let written = automata(db, file).iter().filter(|declared| !declared.is_derived);
    written.map(|declared| declared.id).filter(|&id| !timbuk::is_set(db, id)).collect()
}

/// The edits that reduce these automata of one file, which are in order.
pub fn rewrite(db: &dyn Db, ids: &[AutomatonId], method: &Method) -> Result<Rewrite, Refusal> {
    let mut all = Rewrite::default();
    for &id in ids {
        let one = rewritten(db, id.file(), id, method.clone()).as_ref().map_err(Refusal::clone)?;
        all.edits.extend_from_slice(&one.edits);
        all.gain.add(&one.gain);
    }
    Ok(all)
}

/// What [`rewrite`] gains on one automaton, found without the edits where that is possible.
pub fn gain(db: &dyn Db, id: AutomatonId, method: &Method) -> Result<Gain, Refusal> {
    let reduction = ta_compiler::reduction(db, id, method, Effort::Full)?;
    let is_flat = source_map(db, id).is_none_or(|map| {
        map.epsilon.is_empty() && map.states.len() == map.automaton.state_count()
    });
    if is_flat && *method != Method::Best {
        let input = ta_compiler::evaluate(db, id)?;
        return Ok(Gain::new(&input, reduction.automaton(), reduction.stopped().cloned()));
    }
    rewrite(db, &[id], method).map(|rewrite| rewrite.gain)
}

pub(crate) fn is_smaller(result: &Automaton, input: &Automaton) -> bool {
    let size = |automaton: &Automaton| (automaton.state_count(), automaton.rule_count());
    size(result) != size(input)
        && size(result).0 <= size(input).0
        && size(result).1 <= size(input).1
}

#[salsa::tracked]
fn rewritten(db: &dyn Db, file: File, id: AutomatonId, method: Method) -> Result<Rewrite, Refusal> {
    let input = ta_compiler::evaluate(db, id)?;
    let reduction = ta_compiler::reduction(db, id, &method, Effort::Full)?;
    let mut stopped = reduction.stopped().cloned();
    if !is_smaller(reduction.automaton(), &input) || timbuk::is_set(db, id) {
        return Ok(Rewrite { edits: Vec::new(), gain: Gain::new(&input, &input, stopped) });
    }
    let Some(original) = Draft::of(db, id) else {
        let gain = Gain::new(&input, reduction.automaton(), stopped);
        return Ok(Rewrite { edits: wrap_in_reduce(db, id, &method), gain });
    };
    let (mut edits, mut draft) = original.carry_out(&Plan::of(&reduction, &input))?;
    // The text can be a little smaller than the plan, or list things in an order in which `best`
    // finds more. These methods promise that a second run changes nothing.
    let budget = budget(db);
    while stopped.is_none() && matches!(method, Method::Heavy(..) | Method::Best) {
        let current = draft.automaton().clone();
        let again = ta_heavy::reduce(&current, &method, &budget);
        stopped = again.stopped().cloned();
        if !is_smaller(again.automaton(), &current) {
            break;
        }
        draft = draft.carry_out(&Plan::of(&again, &current))?.1;
        edits = line_edits(original.region(), file.text(db), draft.text());
    }
    let edits = original.keeping_alphabet(edits, &draft).ok_or(Refusal::Unwritable)?;
    Ok(Rewrite { edits, gain: Gain::new(&input, draft.automaton(), stopped) })
}

fn wrap_in_reduce(db: &dyn Db, id: AutomatonId, method: &Method) -> Vec<Edit> {
    let declaration = &parsed(db, id.file()).declarations[id.declared(db).position];
    let DeclarationKind::Derived(_, value) = &declaration.kind else { return Vec::new() };
    let close = match method {
        _ if *method == Method::default() => ")".to_owned(),
        Method::Heavy(x, y) => format!(", heavy({x}, {y}))"),
        Method::Steps(_) => format!(", \"{method}\")"),
        _ => format!(", {method})"),
    };
    vec![
        Edit::new(Span::at(value.span.start), "reduce("),
        Edit::new(Span::at(value.span.end), close),
    ]
}

/// Edits of whole lines that turn one `region` of `text` into `new`.
pub(crate) fn line_edits(region: Span, text: &str, new: &str) -> Vec<Edit> {
    let (old, new): (Vec<&str>, Vec<&str>) =
        (region.of(text).split_inclusive('\n').collect(), new.split_inclusive('\n').collect());
    let mut starts = vec![region.start];
    old.iter().for_each(|line| starts.push(starts[starts.len() - 1] + line.len() as u32));
    // Past the deadline the edits are coarser, and give the same text.
    let deadline = std::time::Instant::now() + std::time::Duration::from_millis(200);
    let steps = similar::capture_diff_slices_deadline(
        similar::Algorithm::Myers,
        &old,
        &new,
        Some(deadline),
    );
    let changes = steps
        .iter()
        .map(|step| step.as_tag_tuple())
        .filter(|(tag, ..)| *tag != similar::DiffTag::Equal);
    let mut edits: Vec<Edit> = Vec::new();
    for (_, from, to) in changes {
        surgery::push_joined(
            &mut edits,
            Edit::new(Span::new(starts[from.start], starts[from.end]), new[to].concat()),
        );
    }
    edits
}
