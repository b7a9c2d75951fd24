//! Between byte offsets and the protocol's positions. Whatever is out of range is clamped.

use line_index::{LineCol, LineIndex, WideEncoding, WideLineCol};
use ta_compiler::{Edit, Span};
use tower_lsp::lsp_types::{Position, Range, TextEdit};

/// A text, and where its lines are.
pub(crate) struct Lines {
    pub(crate) text: String,
    index: LineIndex,
    is_utf8: bool,
}

impl Lines {
    pub(crate) fn new(text: String, is_utf8: bool) -> Self {
        let is_lone = |at: usize| text.as_bytes().get(at + 1) != Some(&b'\n');
        let lone_returns: Vec<usize> =
            text.match_indices('\r').map(|(at, _)| at).filter(|&at| is_lone(at)).collect();
        // A carriage return by itself ends a line for the protocol, but not for the index.
        let index = if lone_returns.is_empty() {
            LineIndex::new(&text)
        } else {
            let mut bytes = text.clone().into_bytes();
            lone_returns.into_iter().for_each(|at| bytes[at] = b'\n');
            LineIndex::new(&String::from_utf8_lossy(&bytes))
        };
        Self { text, index, is_utf8 }
    }

    pub(crate) fn offset(&self, position: Position) -> u32 {
        let Some(line) = self.index.line(position.line) else { return self.text.len() as u32 };
        let content = self.text[line].trim_end_matches(['\n', '\r']);
        let wide =
            WideLineCol { line: position.line, col: position.character.min(content.len() as u32) };
        let narrow = self.index.to_utf8(WideEncoding::Utf16, wide).filter(|_| !self.is_utf8);
        let column = narrow.map_or(wide.col, |narrow| narrow.col);
        u32::from(line.start()) + content.floor_char_boundary(column as usize) as u32
    }

    pub(crate) fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub(crate) fn position(&self, offset: u32) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize) as u32;
        let narrow @ LineCol { line, col } = self.index.line_col(offset.into());
        let wide = self.index.to_wide(WideEncoding::Utf16, narrow).filter(|_| !self.is_utf8);
        Position::new(line, wide.map_or(col, |wide| wide.col))
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub(crate) fn edits(&self, edits: &[Edit]) -> Vec<TextEdit> {
        edits.iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text.clone())).collect()
    }

    /// The text after `changes`, each of which applies to the result of those before it.
    pub(crate) fn changed(&self, changes: Vec<(Option<Range>, String)>) -> Self {
        let (mut text, mut reindexed, mut first_changed) = (self.text.clone(), None, u32::MAX);
        for (range, new) in changes {
            let Some(range) = range else {
                (text, first_changed) = (new, 0);
                continue;
            };
            // Editors send many changes from the bottom up, and one index then serves for all.
            if range.start.line.max(range.end.line).saturating_add(1) >= first_changed
                && first_changed != u32::MAX
            {
                reindexed = Some(Self::new(text.clone(), self.is_utf8));
            }
            let lines: &Self = reindexed.as_ref().unwrap_or(self);
            let span = lines.span(range);
            first_changed = lines.position(span.start).line;
            text.replace_range(span.range(), &new);
        }
        Self::new(text, self.is_utf8)
    }
}
