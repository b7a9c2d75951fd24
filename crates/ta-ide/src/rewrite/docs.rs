//! Keeping the `///` comments of a removed statement from documenting another state.

use super::surgery::push_joined;
use ta_syntax::ast::{Statement, StatementKind};
use ta_syntax::{Edit, Parsed, Span, line_end_of};

/// Adds to `edits` an empty line below each such comment. The comment stays as it is.
pub(super) fn set_apart(
    text: &str,
    parsed: &Parsed,
    statements: &[Statement],
    edits: Vec<Edit>,
) -> Vec<Edit> {
    let subject = |statement: &Statement| match &statement.kind {
        StatementKind::Rule(rule) => Some(rule.parent.of(text)),
        StatementKind::Final(names) | StatementKind::States(names) => Some(names.first()?.of(text)),
        _ => None,
    };
    let mut all = Vec::new();
    for edit in edits {
        let at = |offset: u32| statements.partition_point(|one| one.span.start < offset);
        let (first, next) = (at(edit.span.start), at(edit.span.end));
        if edit.text.is_empty()
            && let [removed, .., heir] = statements.get(first..=next).unwrap_or_default()
            && removed.span.end <= edit.span.end
            && subject(removed) != subject(heir)
            && let Some(docs) = parsed.docs_upward(text, removed.span.start).next()
            && docs.end <= edit.span.start
            && would_join(text, Span::new(edit.span.end, heir.span.start))
        {
            push_joined(&mut all, Edit::new(Span::at(docs.end), line_end_of(text)));
        }
        push_joined(&mut all, edit);
    }
    all
}

/// Whether docs before the line that starts `gap` would document what follows it.
fn would_join(text: &str, gap: Span) -> bool {
    let rest = gap.of(text).trim_start_matches([' ', '\t']);
    rest.is_empty() || rest.starts_with("///")
}
