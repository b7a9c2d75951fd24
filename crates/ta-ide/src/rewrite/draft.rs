//! The text of one automaton, as it is in its file or as edits would leave it.

use super::looks::Style;
use super::plan::Plan;
use super::surgery::{Change, edits_of};
use super::{Refusal, ta, timbuk};
use std::borrow::Cow;
use std::sync::Arc;
use ta_automata::Automaton;
use ta_compiler::internal::{self, SourceMap, lower_draft, source_map, untimed_budget};
use ta_compiler::{AutomatonId, Db, Edit, Language, Span};
use ta_syntax::ast::{DeclarationKind, Explicit};
use ta_syntax::{Parsed, apply_edits};
use ta_timbuk::{Document, Entry};

/// The work for showing that a text has the language of its plan. A text with a name for every
/// state needs next to none.
const CHECKING_WORK: u64 = 200_000_000;

pub(super) struct Draft<'a> {
    pub(super) db: &'a dyn Db,
    id: AutomatonId,
    text: Cow<'a, str>,
    /// The part of the text that is read again after edits.
    region: Span,
    /// The place of the automaton among the declarations or the entries.
    position: usize,
    pub(super) syntax: Syntax<'a>,
}

pub(super) enum Syntax<'a> {
    Ta(Cow<'a, Parsed>, Cow<'a, SourceMap>),
    Timbuk(Cow<'a, Document>),
}

impl<'a> Draft<'a> {
    /// The automaton as it stands, unless it has errors or is defined by an expression.
    pub(super) fn of(db: &'a dyn Db, id: AutomatonId) -> Option<Self> {
        let map = source_map(db, id).filter(|map| !map.has_errors)?;
        let (file, declared) = (id.file(), id.declared(db));
        let (region, syntax) = if file.language(db) == Language::Ta {
            (
                declared.span,
                Syntax::Ta(Cow::Borrowed(internal::parsed(db, file)), Cow::Borrowed(map)),
            )
        } else {
            let next = ta_compiler::automata(db, file).get(declared.position + 1);
            let end = next.map_or(file.text(db).len() as u32, |next| next.span.start);
            (
                Span::new(declared.span.start, end),
                Syntax::Timbuk(Cow::Borrowed(internal::timbuk(db, file))),
            )
        };
        Some(Self {
            db,
            id,
            text: file.text(db).into(),
            region,
            position: declared.position,
            syntax,
        })
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn region(&self) -> Span {
        self.region
    }

    pub(super) fn automaton(&self) -> &Arc<Automaton> {
        match &self.syntax {
            Syntax::Ta(_, map) => &map.automaton,
            Syntax::Timbuk(document) => &self.entry(document).automaton,
        }
    }

    pub(super) fn entry<'d>(&self, document: &'d Document) -> &'d Entry {
        &document.entries[self.position]
    }

    pub(super) fn explicit<'p>(&self, parsed: &'p Parsed) -> Option<&'p Explicit> {
        explicit_at(parsed, self.position)
    }

    fn comments(&self) -> Cow<'_, [Span]> {
        match &self.syntax {
            Syntax::Ta(parsed, _) => Cow::Borrowed(&parsed.comments),
            Syntax::Timbuk(document) => document.comments.iter().cloned().map(Span::from).collect(),
        }
    }

    pub(super) fn edits_of(&self, changes: Vec<Change>) -> Vec<Edit> {
        let edits = edits_of(&self.text, &self.comments(), changes);
        let Syntax::Ta(parsed, _) = &self.syntax else { return edits };
        let statements = self.explicit(parsed).map_or(&[][..], |explicit| &explicit.body.items);
        super::docs::set_apart(&self.text, parsed, statements, edits)
    }

    /// The edits that bring the text to `plan`, in the style nearest to the author's that works.
    pub(super) fn carry_out(&self, plan: &Plan<'_>) -> Result<(Vec<Edit>, Draft<'a>), Refusal> {
        let attempt = |style: Style| {
            let changes = match &self.syntax {
                Syntax::Ta(parsed, map) => {
                    ta::changes(self, self.explicit(parsed)?, map, plan, style)?
                }
                Syntax::Timbuk(document) => {
                    timbuk::changes(self, self.entry(document), plan, style)
                }
            };
            let edits = self.edits_of(changes);
            let next = self.edited(&edits)?;
            let (written, wanted) = (next.automaton(), &plan.result);
            let is_as_small = written.state_count() <= wanted.state_count()
                && written.rule_count() <= wanted.rule_count();
            let budget = untimed_budget(self.db)
                .with_work_limit(CHECKING_WORK + 1000 * wanted.rule_count() as u64);
            (is_as_small && written.distinguish(wanted, &budget) == Ok(None))
                .then_some((edits, next))
        };
        Style::ALL.into_iter().find_map(attempt).ok_or(Refusal::Unwritable)
    }

    /// The edits that lead to `last`, and those that keep the alphabet as it is.
    pub(super) fn keeping_alphabet(
        &self,
        mut edits: Vec<Edit>,
        last: &Draft<'_>,
    ) -> Option<Vec<Edit>> {
        if let Syntax::Timbuk(document) = &self.syntax
            && last.automaton().alphabet().len() < self.automaton().alphabet().len()
        {
            let mut declarations =
                timbuk::declarations(&self.text, &document.entries, self.position)?.into_iter();
            edits.splice(0..0, declarations.next());
            edits.extend(declarations);
        }
        Some(edits)
    }

    /// The automaton after `edits`, if it then compiles and has all its comments.
    pub(super) fn edited(&self, edits: &[Edit]) -> Option<Draft<'a>> {
        let Self { db, id, region, .. } = *self;
        let shift = |edit: &Edit| {
            let span =
                Span::new(edit.span.start.checked_sub(region.start)?, edit.span.end - region.start);
            (edit.span.end <= region.end).then(|| Edit::new(span, &edit.text))
        };
        let text = apply_edits(
            region.of(&self.text),
            &edits.iter().map(shift).collect::<Option<Vec<_>>>()?,
        );
        let (position, syntax) = match &self.syntax {
            Syntax::Ta(..) => {
                let parsed =
                    Some(ta_syntax::parse(&text)).filter(|parsed| parsed.errors.is_empty())?;
                let map = lower_draft(db, id.file(), &text, explicit_at(&parsed, 0)?);
                let map = Some(map).filter(|map| !map.has_errors)?;
                (0, Syntax::Ta(Cow::Owned(parsed), Cow::Owned(map)))
            }
            Syntax::Timbuk(old) => {
                let declared = self.entry(old).layout.declared.clone();
                let new = ta_timbuk::read_after_ops(&text, declared, &untimed_budget(db));
                let is_sound = new.entries.len() == 1
                    && !new.problems.iter().any(|problem| problem.kind.is_error());
                (0, Syntax::Timbuk(Cow::Owned(is_sound.then_some(new)?)))
            }
        };
        let next =
            Draft { db, id, region: (0..text.len()).into(), text: text.into(), position, syntax };
        (next.sorted_comments() == self.sorted_comments()).then_some(next)
    }

    fn sorted_comments(&self) -> Vec<&str> {
        let comments = self.comments();
        let inside =
            comments.iter().filter(|c| self.region.start <= c.start && c.end <= self.region.end);
        let mut texts: Vec<&str> =
            inside.map(|comment| comment.of(&self.text).trim_end()).collect();
        texts.sort_unstable();
        texts
    }
}

fn explicit_at(parsed: &Parsed, position: usize) -> Option<&Explicit> {
    match &parsed.declarations.get(position)?.kind {
        DeclarationKind::Explicit(explicit) => Some(explicit),
        _ => None,
    }
}
