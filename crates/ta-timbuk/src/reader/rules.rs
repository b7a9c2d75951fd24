//! Rules and trees.

use super::Reader;
use crate::document::Outcome;
use crate::draft::Node;
use crate::scanner::{Known, plain_end};

impl<'a> Reader<'a, '_> {
    /// Reads a rule if it is a line such as `f(p, q) -> r`, as nearly all are. Any other text is
    /// left for [`Self::rule`], which would read this line the same.
    #[inline]
    pub(super) fn plain_rule(&mut self) -> Outcome<bool> {
        let (text, start) = (self.scanner.text, self.scanner.at);
        let bytes = text.as_bytes();
        let name_at = |start: usize| {
            let end = plain_end(bytes, start);
            let node = Node { name: text.get(start..end)?, start, children: None };
            (end > start && bytes[start] != b'*').then_some((node, end, *bytes.get(end)?))
        };
        self.term.clear();
        let Some((symbol, mut at, b'(')) = name_at(start) else { return Ok(false) };
        while bytes[at] != b')' {
            at += 1 + usize::from(bytes.get(at + 1) == Some(&b' '));
            let Some((child, end, b',' | b')')) = name_at(at) else { return Ok(false) };
            self.term.push(child);
            at = end;
        }
        let parent = bytes[at..].starts_with(b") -> ").then(|| name_at(at + 5)).flatten();
        let Some((mut parent, end, b'\n' | b'\r')) = parent else { return Ok(false) };
        self.term.push(Node { children: Some(self.term.len()), ..symbol });
        (self.scanner.at, self.end) = (end, end);
        parent.name = self.without_stop(parent.name);
        self.draft.rule(&self.term, parent, start..end).map(|()| true)
    }

    #[inline]
    pub(super) fn rule(&mut self, first: Node<'a>) -> Outcome<()> {
        if self.is_stop(&first) {
            return Ok(());
        }
        self.term(first)?;
        self.scanner.skip_blank(&self.draft)?;
        if !self.scanner.eat_arrow() {
            return Err(self.scanner.expected("`->`", self.end));
        }
        self.end = self.scanner.at;
        let arrow_end = self.end;
        let mut parent = self.name("a state")?;
        if parent.start > arrow_end + 1 || self.scanner.text.as_bytes()[arrow_end] != b' ' {
            // The next rule's symbol is not this rule's missing parent.
            if self.scanner.starts_line(parent.start) && self.word_is_applied() {
                self.scanner.at = parent.start;
                return Err(self.scanner.expected("a state", arrow_end));
            }
        }
        parent.name = self.without_stop(parent.name);
        // The comma of `a -> q,b -> q` would otherwise start the next symbol.
        self.end += usize::from(self.scanner.eat(b','));
        self.draft.rule(&self.term, parent, first.start..self.end)
    }

    pub(super) fn tree(&mut self, mut first: Node<'a>) -> Outcome<()> {
        if !self.is_stop(&first) {
            first.name = first
                .name
                .strip_suffix(['.', ','])
                .filter(|_| !self.draft.is_symbol(first.name))
                .unwrap_or(first.name);
            self.term(first)?;
            self.draft.tree(&self.term);
        }
        Ok(())
    }

    /// Reads the term that starts with `node` into `self.term`, without recursion.
    #[inline]
    fn term(&mut self, mut node: Node<'a>) -> Outcome<()> {
        if node.name.is_empty() {
            return Err(self.unexpected(&node, "a symbol"));
        }
        self.term.clear();
        self.open.clear();
        loop {
            if self.eat(b'(')? {
                node.children = Some(0);
                if !self.eat(b')')? {
                    self.open.push(node);
                    node = self.name("a state")?;
                    continue;
                }
            }
            loop {
                self.term.push(node);
                let Some(parent) = self.open.last_mut() else { return Ok(()) };
                parent.children = parent.children.map(|count| count + 1);
                node = *parent;
                if self.eat(b',')? {
                    node = self.name("a state")?;
                    break;
                }
                if !self.eat(b')')? {
                    return Err(self.scanner.expected("`,` or `)`", self.end));
                }
                self.open.pop();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use ta_automata::Budget;

    #[test]
    fn plain_lines_mean_what_the_general_reader_makes_of_them() {
        let names = ["f", "q", "q.", ".", ";", "Ops", "States", "*", "a*", "a", "<", "q>"];
        for index in 0..names.len().pow(3) {
            let [symbol, child, parent] =
                [0, 1, 2].map(|at| names[index / names.len().pow(at) % names.len()]);
            // A tab before the arrow keeps every offset, and is not plain.
            let [plain, general] = [' ', '\t'].map(|space| {
                let rule = format!("{symbol}({child}, q){space}-> {parent}");
                crate::read(
                    &format!("Ops a:0\nStates q\nTransitions\n{rule}\n{rule}\n"),
                    &Budget::default(),
                )
            });
            assert_eq!(plain, general, "{symbol} {child} {parent}");
        }
    }
}
