//! An automaton as an editor shows it beside the text: a diagram, or another format.

use crate::Refusal;
use ta_compiler::emit::{self, Marks};
use ta_compiler::{AutomatonId, Db, Effort, File, Language, automata};
use ta_heavy::Method;

/// Past these a layout takes long, and no one could read it.
const MOST_NODES: usize = 400;
const MOST_EDGES: usize = 1000;

/// The automaton that a cursor is in.
pub fn automaton_at(db: &dyn Db, file: File, offset: u32) -> Option<AutomatonId> {
    automata(db, file)
        .iter()
        .rfind(|declared| declared.span.touches(offset))
        .map(|declared| declared.id)
}

/// DOT with marks on what `method` removes, or the reason why the automaton is not drawn.
pub fn diagram(
    db: &dyn Db,
    id: AutomatonId,
    method: &Method,
) -> Result<Result<String, String>, Refusal> {
    let (automaton, name) = (ta_compiler::evaluate(db, id)?, &id.declared(db).name);
    let (states, rules) = (automaton.state_count(), automaton.rule_count());
    let edges: usize = automaton.rules().map(|rule| rule.children.len() + 1).sum();
    if states + rules > MOST_NODES || edges > MOST_EDGES {
        return Ok(Err(format!(
            "{name} is too large to draw: it has {states} states, {rules} rules and {edges} edges, \
             and a diagram holds {MOST_NODES} states and rules, and {MOST_EDGES} edges."
        )));
    }
    let reduction = ta_compiler::reduction(db, id, method, Effort::Full)?;
    Ok(Ok(emit::dot(name, &automaton, &Marks::of(&reduction, &automaton))))
}

/// These automata in a language, or the reason why not. Timbuk holds one.
pub fn convert(db: &dyn Db, ids: &[AutomatonId], language: Language) -> Result<String, String> {
    let value = |&id: &AutomatonId| Ok((&*id.declared(db).name, ta_compiler::evaluate(db, id)?));
    let values: Vec<_> = ids
        .iter()
        .map(value)
        .collect::<Result<_, Refusal>>()
        .map_err(|refusal| refusal.to_string())?;
    let named: Vec<_> = values.iter().map(|(name, automaton)| (*name, &**automaton)).collect();
    let with_remedy =
        |error: &dyn std::error::Error| format!("{error}; `tac build --portable-names` renames it");
    match (language, &named[..]) {
        (_, []) => Err("the file has no automaton".to_owned()),
        (Language::Ta, _) => emit::ta(&named).map_err(|error| with_remedy(&error)),
        (_, [(name, only)]) => ta_timbuk::write(name, only).map_err(|error| with_remedy(&error)),
        _ => {
            let names = ta_compiler::internal::listed(named.iter().map(|(name, _)| *name));
            Err(format!("a Timbuk file holds one automaton; put the cursor in one of {names}"))
        }
    }
}
