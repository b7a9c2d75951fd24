//! The queries that read a text, and the automata that it declares.

use crate::database::untimed_budget;
use crate::{Code, Db, Diagnostic, File, Fix, Language, Span};
use std::sync::Arc;
use ta_syntax::ast::DeclarationKind;
use ta_syntax::{Parsed, SyntaxErrorKind};
use ta_timbuk::{Document, ProblemKind};

/// An automaton of a file, by its place among them. It is good until the file changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AutomatonId {
    pub(crate) file: File,
    pub(crate) index: usize,
}

impl AutomatonId {
    /// The file that declares it.
    pub fn file(self) -> File {
        self.file
    }

    /// Its declaration.
    pub fn declared(self, db: &dyn Db) -> &Declared {
        &automata(db, self.file)[self.index]
    }
}

/// The declaration of an automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declared {
    /// What to ask for it by.
    pub id: AutomatonId,
    /// Its name.
    pub name: Arc<str>,
    /// Where the name is.
    pub name_span: Span,
    /// Where all of it is.
    pub span: Span,
    /// Whether it is defined by an expression.
    pub is_derived: bool,
    /// Its place among the declarations of a `.ta` file, or the entries of a Timbuk file.
    #[doc(hidden)]
    pub position: usize,
}

#[salsa::tracked]
fn near_miss(db: &dyn Db, file: File) -> Option<Diagnostic> {
    file.source(db).near_miss()
}

fn text_in(db: &dyn Db, file: File, language: Language) -> Option<&str> {
    (file.language(db) == language && near_miss(db, file).is_none()).then(|| file.text(db))
}

/// The syntax tree of a `.ta` file. That of any other file is empty.
#[salsa::tracked(no_eq)]
pub fn parsed(db: &dyn Db, file: File) -> Parsed {
    text_in(db, file, Language::Ta).map(ta_syntax::parse).unwrap_or_default()
}

/// The contents of a Timbuk file. Those of any other file are empty.
#[salsa::tracked(no_eq)]
pub fn timbuk(db: &dyn Db, file: File) -> Document {
    let budget = untimed_budget(db).with_memory_limit(crate::lower::MAX_CLOSURE_BYTES);
    let read = |text| ta_timbuk::read(text, &budget);
    text_in(db, file, Language::Timbuk).map(read).unwrap_or_default()
}

/// The automata that a file declares, in order.
pub fn automata(db: &dyn Db, file: File) -> &[Declared] {
    declared(db, file)
}

#[salsa::tracked]
fn declared(db: &dyn Db, file: File) -> Vec<Declared> {
    let mut all = Vec::new();
    let mut add = |position, name: &str, name_span, span, is_derived| {
        let id = AutomatonId { file, index: all.len() };
        all.push(Declared { id, name: name.into(), name_span, span, is_derived, position });
    };
    for (position, entry) in timbuk(db, file).entries.iter().enumerate() {
        let (name, span) = (entry.layout.name.clone(), entry.layout.span.clone());
        add(position, &entry.name, name.into(), span.into(), false);
    }
    for (position, declaration) in parsed(db, file).declarations.iter().enumerate() {
        let (name, is_derived) = match &declaration.kind {
            DeclarationKind::Explicit(explicit) => (explicit.name, false),
            DeclarationKind::Derived(name, _) => (*name, true),
            _ => continue,
        };
        add(position, &name.of(file.text(db)), name.0, declaration.span, is_derived);
    }
    all
}

/// What is wrong with the form of a file.
pub(crate) fn syntax_diagnostics(db: &dyn Db, file: File) -> impl Iterator<Item = Diagnostic> {
    let of_ta = parsed(db, file).errors.iter().map(|error| {
        let code = match error.kind {
            SyntaxErrorKind::CutOff => Code::CutOff,
            SyntaxErrorKind::TooDeep => Code::Limit,
            _ => Code::Syntax,
        };
        let fixes = error.fix.iter().map(|(title, edit)| Fix::new(title, vec![edit.clone()]));
        let plain = Diagnostic::new(code, error.span, &error.message);
        Diagnostic { help: error.help.clone(), fixes: fixes.collect(), ..plain }
    });
    let of_timbuk = timbuk(db, file).problems.iter().map(|problem| {
        let code = match problem.kind {
            ProblemKind::CutOff => Code::CutOff,
            ProblemKind::Limit => Code::Limit,
            ProblemKind::TwoRanks => Code::TwoRanks,
            ProblemKind::Undeclared => Code::UndeclaredSymbol,
            ProblemKind::Renamed => Code::RenamedAutomaton,
            ProblemKind::Skipped => Code::SkippedSection,
            _ => Code::Syntax,
        };
        Diagnostic::new(code, problem.span.clone().into(), &problem.message)
    });
    near_miss(db, file).iter().cloned().chain(of_ta).chain(of_timbuk)
}
