//! From changes to statements to edits: comments are rescued, and emptied lines go.

use ta_syntax::{Edit, Span, line_end_of};

/// What happens to one statement.
#[derive(Clone, Debug, Default)]
pub(crate) struct Change {
    pub(crate) statement: Span,
    pub(crate) is_removed: bool,
    /// Edits within it. The comments that they cover move above the statement.
    pub(crate) cuts: Vec<Edit>,
    /// Parts that have lines to themselves, and go with them.
    lines: Vec<Span>,
    /// New statements to follow it.
    pub(crate) added: Vec<String>,
    /// What stands between statements on one line.
    separator: &'static str,
}

impl Change {
    pub(crate) fn in_ta(statement: Span) -> Self {
        Self { statement, separator: "; ", ..Self::default() }
    }

    pub(crate) fn in_timbuk(statement: Span) -> Self {
        Self { statement, separator: " ", ..Self::default() }
    }

    pub(crate) fn removed(self) -> Self {
        Self { is_removed: true, ..self }
    }

    /// Removes from a list the parts that are not kept, each with a separator. Some part is kept.
    pub(crate) fn drop_parts(&mut self, text: &str, parts: &[(Span, bool)]) {
        let mut first = 0;
        for run in parts.chunk_by(|a, b| a.1 == b.1) {
            let (span, after) = (run[0].0.to(run[run.len() - 1].0), first + run.len());
            let own_lines = || {
                run.iter()
                    .map(|&(part, _)| with_leading_bar(text, part))
                    .collect::<Option<Vec<_>>>()
            };
            if !run[0].1 {
                match first.checked_sub(1).map(|before| (parts[before].0, own_lines())) {
                    None => {
                        self.cuts.push(Edit::new(Span::new(span.start, parts[after].0.start), ""))
                    }
                    Some((_, Some(lines))) => self.lines.extend(lines),
                    Some((before, None)) => {
                        self.cuts.push(Edit::new(Span::new(before.end, span.end), ""))
                    }
                }
            }
            first = after;
        }
    }
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() && !is_line_end(character)
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

fn back_over(text: &str, offset: u32, skipped: impl Fn(char) -> bool) -> u32 {
    text[..offset as usize].trim_end_matches(skipped).len() as u32
}

fn forward_over(text: &str, offset: u32, skipped: impl Fn(char) -> bool) -> u32 {
    (text.len() - text[offset as usize..].trim_start_matches(skipped).len()) as u32
}

fn is_gap(character: char) -> bool {
    is_blank(character) || character == ';'
}

pub(crate) fn starts_line(text: &str, offset: u32) -> bool {
    text[..back_over(text, offset, is_blank) as usize].chars().next_back().is_none_or(is_line_end)
}

/// The white space before a statement that starts its line, and otherwise two spaces.
pub(crate) fn indent_at(text: &str, offset: u32) -> &str {
    if starts_line(text, offset) {
        Span::new(back_over(text, offset, is_blank), offset).of(text)
    } else {
        "  "
    }
}

/// Where the line ends, if no more than a comment follows `offset` on it.
fn rest_of_line(text: &str, offset: u32) -> Option<u32> {
    let next = forward_over(text, offset, is_gap);
    let rest = &text[next as usize..];
    let is_last = rest.chars().next().is_none_or(is_line_end)
        || rest.starts_with("//")
        || rest.starts_with(['#', '%']);
    is_last.then(|| forward_over(text, next, |character| !is_line_end(character)))
}

/// The part and the `|` before it, if they start a line and end one.
fn with_leading_bar(text: &str, part: Span) -> Option<Span> {
    let bar =
        text[..back_over(text, part.start, is_blank) as usize].strip_suffix('|')?.len() as u32;
    let is_alone = starts_line(text, bar) && rest_of_line(text, part.end).is_some();
    (is_alone && !part.of(text).contains('/')).then_some(Span::new(bar, part.end))
}

/// The edits for `changes`, in order, with adjacent ones joined.
pub(crate) fn edits_of(text: &str, comments: &[Span], changes: Vec<Change>) -> Vec<Edit> {
    let (mut edits, mut removals, line_end) = (Vec::new(), Vec::new(), line_end_of(text));
    let within = |span: Span| {
        let rest = &comments[comments.partition_point(|comment| comment.start < span.start)..];
        rest.iter()
            .take_while(move |comment| comment.end <= span.end)
            .map(|comment| comment.of(text))
    };
    for mut change in changes {
        let Change { statement, separator, .. } = change;
        let new_line = || format!("{line_end}{}", indent_at(text, statement.start));
        if change.is_removed {
            let rescued: Vec<&str> = within(statement).collect();
            if rescued.is_empty() && change.added.is_empty() {
                removals.push(statement);
                continue;
            }
            let is_inline = rest_of_line(text, statement.end).is_none();
            let added =
                change.added.join(&if is_inline { separator.to_owned() } else { new_line() });
            let mut lines = rescued
                .iter()
                .map(|comment| format!("{comment}{}", new_line()))
                .collect::<String>()
                + &added;
            if added.is_empty() && text[statement.end as usize..].starts_with(is_line_end) {
                lines.truncate(lines.len() - new_line().len());
            }
            edits.push(Edit::new(statement, lines));
            continue;
        }
        change.cuts.sort_by_key(|cut| cut.span);
        let rescued = change.cuts.iter().flat_map(|cut| within(cut.span));
        let above: String = rescued.map(|comment| format!("{comment}{}", new_line())).collect();
        edits.extend((!above.is_empty()).then(|| Edit::new(Span::at(statement.start), above)));
        edits.append(&mut change.cuts);
        if change.added.is_empty() {
            removals.append(&mut change.lines);
        } else {
            edits.extend(change.lines.iter().map(|&line| Edit::new(line, "")));
            let (at, lead) = rest_of_line(text, statement.end)
                .map_or((statement.end, separator.to_owned()), |end| (end, new_line()));
            edits.push(Edit::new(
                Span::at(at),
                change.added.iter().map(|new| format!("{lead}{new}")).collect::<String>(),
            ));
        }
    }
    edits.extend(tidy(text, removals).into_iter().map(|span| Edit::new(span, "")));
    edits.sort_by_key(|edit| edit.span);
    let mut joined = Vec::new();
    edits.into_iter().for_each(|edit| push_joined(&mut joined, edit));
    joined
}

pub(super) fn push_joined(edits: &mut Vec<Edit>, edit: Edit) {
    match edits.last_mut().filter(|last| edit.span.start <= last.span.end) {
        Some(last) => {
            last.span.end = last.span.end.max(edit.span.end);
            last.text.push_str(&edit.text);
        }
        None => edits.push(edit),
    }
}

/// Widens removals over the separators and the lines that they leave empty.
fn tidy(text: &str, mut removals: Vec<Span>) -> Vec<Span> {
    removals.sort();
    removals.dedup_by(|next, last| {
        let is_adjacent = forward_over(text, last.end, is_gap) >= next.start;
        last.end = if is_adjacent { next.end } else { last.end };
        is_adjacent
    });
    let mut widened: Vec<(Span, bool)> = Vec::new();
    for removal in removals {
        let next = forward_over(text, removal.end, is_gap);
        let rest = &text[next as usize..];
        let ends_line = rest.chars().next().is_none_or(is_line_end);
        if ends_line && starts_line(text, removal.start) {
            let lines =
                Span::new(back_over(text, removal.start, is_blank), past_line_end(text, next));
            match widened.last_mut() {
                Some((last, true))
                    if Span::new(last.end, lines.start).of(text).trim().is_empty() =>
                {
                    last.end = lines.end;
                }
                _ => widened.push((lines, true)),
            }
        } else if (ends_line || rest.starts_with('}')) && !starts_line(text, removal.start) {
            widened.push((Span::new(back_over(text, removal.start, is_gap), removal.end), false));
        } else {
            widened.push((Span::new(removal.start, next), false));
        }
    }
    widened
        .into_iter()
        .map(|(span, is_lines)| if is_lines { with_spare_line(text, span) } else { span })
        .collect()
}

fn past_line_end(text: &str, offset: u32) -> u32 {
    let rest = &text[offset as usize..];
    offset + if rest.starts_with("\r\n") { 2 } else { u32::from(rest.starts_with(is_line_end)) }
}

/// A paragraph that goes takes one of the empty lines around it along.
fn with_spare_line(text: &str, lines: Span) -> Span {
    let before = &text[..lines.start as usize];
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| before.ends_with(end)).unwrap_or("");
    let previous_end = lines.start - line_end.len() as u32;
    let follows_gap = !line_end.is_empty() && starts_line(text, previous_end);
    let next = forward_over(text, lines.end, is_blank);
    match text[next as usize..].chars().next() {
        Some('\n' | '\r')
            if follows_gap || before.is_empty() || before.trim_end().ends_with('{') =>
        {
            Span::new(lines.start, past_line_end(text, next))
        }
        Some('}') | None if follows_gap => {
            Span::new(back_over(text, previous_end, is_blank), lines.end)
        }
        _ => lines,
    }
}
