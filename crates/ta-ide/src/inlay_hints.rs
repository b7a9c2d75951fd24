//! The inline preview: sizes on each automaton, and merges on states.

use crate::redundancy::merges;
use ta_compiler::internal::{parsed, source_map};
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
                offset: span.end
                    + if file.text(db)[span.end as usize..].starts_with(":0") { 2 } else { 0 },
                label: format!("merges into {into}"),
                tooltip,
            });
        }
    }
    hints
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
