//! The inline preview: sizes on each automaton, and merges on states.

use crate::redundancy::merges;
use ta_compiler::internal::{parsed, source_map, timbuk};
use ta_compiler::{Db, Declared, File, Span, automata};
use ta_heavy::Method;
use ta_syntax::ast::DeclarationKind;

const MOST_MERGES: usize = 1000;

pub struct InlayHint {
    pub offset: u32,
    pub label: String,
    pub tooltip: String,
}

/// The sizes before and after reduction, for the automata that start in `range`.
pub fn sizes(db: &dyn Db, file: File, range: Span, method: &Method) -> Vec<InlayHint> {
    let hint = |declared: &Declared| {
        let offset = Some(heading_end(db, declared)).filter(|&end| range.touches(end))?;
        let gain = crate::gain(db, declared.id, method).ok()?;
        let tooltip = match &gain.stopped {
            Some(stop) => format!("What {method} had reached when it stopped: {stop}"),
            None if gain.shrinks() => format!("Flat sizes now, and after reduction by {method}"),
            None => format!("Flat size; {method} finds nothing to remove"),
        };
        Some(InlayHint { offset, label: gain.to_string(), tooltip })
    };
    automata(db, file).iter().filter_map(hint).collect()
}

/// What each merged state in `range` merges into.
pub fn merged_states(db: &dyn Db, file: File, range: Span, method: &Method) -> Vec<InlayHint> {
    let mut hints = Vec::new();
    for declared in automata(db, file).iter().filter(|declared| declared.span.meets(range)) {
        let Some(map) = source_map(db, declared.id) else { continue };
        let shown =
            merges(db, declared.id, method).into_iter().filter(|(span, ..)| span.meets(range));
        for (span, state, fate) in shown.take(MOST_MERGES) {
            let into = map.automaton.state_name(fate.merged_into().unwrap_or(state));
            let tooltip =
                format!("The reduction merges {} into {into}", map.automaton.state_name(state));
            hints.push(InlayHint {
                offset: item_end(db, declared, span),
                label: format!("merges into {into}"),
                tooltip,
            });
        }
    }
    hints
}

/// The end of a state's name, or of its item in a Timbuk list, which may have a rank.
fn item_end(db: &dyn Db, declared: &Declared, name: Span) -> u32 {
    let entry = timbuk(db, declared.id.file()).entries.get(declared.position);
    let lists = entry.into_iter().flat_map(|entry| [&entry.layout.states, &entry.layout.finals]);
    let mut items = lists.filter_map(|list| {
        list.get(list.partition_point(|item| item.span.end <= name.start as usize))
    });
    items
        .find(|item| item.span.start <= name.start as usize)
        .map_or(name.end, |item| item.span.end as u32)
}

fn heading_end(db: &dyn Db, declared: &Declared) -> u32 {
    let file = declared.id.file();
    match parsed(db, file).declarations.get(declared.position).map(|declaration| &declaration.kind)
    {
        Some(DeclarationKind::Explicit(explicit)) => {
            let after_brace = explicit.body.span.start + 1;
            let rest = file
                .text(db)
                .get(after_brace as usize..)
                .unwrap_or_default()
                .trim_start_matches([' ', '\t']);
            let is_block = rest.starts_with(['\n', '\r', '/']);
            if is_block { after_brace } else { declared.span.end }
        }
        Some(_) => declared.span.end,
        None => declared.name_span.end,
    }
}
