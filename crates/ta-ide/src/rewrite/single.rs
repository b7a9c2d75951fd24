//! One step of a reduction by itself. It is offered only if it is proved to keep the language.

use super::alternatives::drop_alternatives;
use super::draft::{Draft, Syntax};
use super::plan::Plan;
use super::surgery::Change;
use ta_automata::{Automaton, StateId, Usefulness};
use ta_compiler::internal::{source_map, untimed_budget, written_usefulness};
use ta_compiler::{AutomatonId, Db, Edit, Span};
use ta_syntax::ast::{Pattern, PatternKind, StatementKind};

/// Someone is waiting for a menu.
const PROOF_WORK: u64 = 60_000_000;

/// Removes the statement, or the alternative at any depth, that has this span.
pub(crate) fn remove_rule(db: &dyn Db, id: AutomatonId, span: Span) -> Option<Vec<Edit>> {
    let draft = Draft::of(db, id)?;
    let change = match &draft.syntax {
        Syntax::Timbuk(_) => Change::in_timbuk(span).removed(),
        Syntax::Ta(parsed, _) => {
            let statements = &draft.explicit(parsed)?.body.items;
            let statement =
                statements.get(statements.partition_point(|s| s.span.end < span.end))?;
            let StatementKind::Rule(rule) = &statement.kind else { return None };
            let mut change = Change::in_ta(statement.span);
            change.is_removed =
                statement.span == span || !drop_at(draft.text(), &rule.pattern, span, &mut change);
            change
        }
    };
    let edits = draft.edits_of(vec![change]);
    let next = draft.edited(&edits)?;
    is_same_language(db, draft.automaton(), next.automaton()).then_some(())?;
    draft.keeping_alphabet(edits, &next)
}

/// Whether something is left of `pattern` without the alternative at `span`.
fn drop_at(text: &str, pattern: &Pattern, span: Span, change: &mut Change) -> bool {
    let around =
        pattern.alternatives().into_iter().find(|part| part.span != span && part.span.meets(span));
    match around.map(|part| &part.kind) {
        Some(PatternKind::Apply(_, children)) => {
            children.iter().all(|child| drop_at(text, child, span, change))
        }
        _ => drop_alternatives(text, pattern, &|part| part.span != span, change),
    }
}

pub(crate) fn merge_states(
    db: &dyn Db,
    id: AutomatonId,
    state: StateId,
    into: StateId,
) -> Option<Vec<Edit>> {
    let draft = Draft::of(db, id)?;
    let plan = Plan::collapsing(draft.automaton(), |other| {
        Some(if other == state { into } else { other })
    });
    is_same_language(db, draft.automaton(), &plan.result).then_some(())?;
    draft.carry_out(&plan).ok().map(|(edits, _)| edits)
}

pub(crate) fn remove_useless_states(db: &dyn Db, id: AutomatonId) -> Option<Vec<Edit>> {
    let (draft, usefulness) = (Draft::of(db, id)?, written_usefulness(source_map(db, id)?));
    let useful =
        |state: StateId| (usefulness[state.index()] == Usefulness::Useful).then_some(state);
    let (edits, next) = draft.carry_out(&Plan::collapsing(draft.automaton(), useful)).ok()?;
    draft.keeping_alphabet(edits, &next)
}

fn is_same_language(db: &dyn Db, before: &Automaton, after: &Automaton) -> bool {
    before.distinguish(after, &untimed_budget(db).with_work_limit(PROOF_WORK)) == Ok(None)
}
