//! One diagnostic as text: an ariadne report, or a line of JSON.

use crate::messages::Style;
use ariadne::{Color, Config, Fmt, IndexType, Label, Report, ReportKind, Source};
use serde_json::{Value, json};
use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::{self, Debug, Display};
use ta_compiler::{Db, Diagnostic, File, Level, Span};

/// Past these, a place is named and its text is not shown.
const LONGEST_LINE: usize = 400;
const MOST_LINES: usize = 12;

fn is_unprintable(character: char) -> bool {
    let is_layout = matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    is_layout || character.is_control() && !matches!(character, '\t' | '\n')
}

/// The text with a sign of the same length for each character that could act on a terminal.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let sign =
        |c: char| if is_unprintable(c) { ['?', '¿', '\u{FFFD}'][c.len_utf8() - 1] } else { c };
    if text.contains(is_unprintable) {
        text.chars().map(sign).collect::<String>().into()
    } else {
        text.into()
    }
}

fn color(level: Level) -> Color {
    match level {
        Level::Error => Color::Red,
        Level::Warning => Color::Yellow,
        _ => Color::Cyan,
    }
}

pub(crate) fn heading(level: Level, text: &str, has_color: bool) -> String {
    text.fg(has_color.then(|| color(level))).to_string()
}

pub(crate) struct Renderer<'a> {
    db: &'a dyn Db,
    style: Style,
    line_starts: HashMap<File, Vec<u32>>,
}

/// A few whole lines of a file. A report never sees more, so a huge file costs nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Excerpt {
    file: File,
    path: String,
    span: Span,
    first_line: usize,
}

impl Display for Excerpt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.path)
    }
}

impl Debug for Excerpt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, formatter)
    }
}

impl<'a> Renderer<'a> {
    pub(crate) fn new(db: &'a dyn Db, style: Style) -> Self {
        Self { db, style, line_starts: HashMap::new() }
    }

    pub(crate) fn render(&mut self, file: File, diagnostic: &Diagnostic) -> String {
        if self.style.is_json {
            return format!("{}\n", self.json(file, diagnostic));
        }
        let (level, mut span) = (diagnostic.code.level(), diagnostic.span);
        let title = format!("{}[{}]", level.name(), diagnostic.code.name());
        let first_line = self.lines(file, Span::at(span.start)).0;
        if self.excerpt(file, span).is_none() {
            span.end = span.end.min(first_line.end).max(span.start);
        }
        let Some(mut main) = self.excerpt(file, span) else {
            return self.without_text(file, &title, diagnostic);
        };
        let (mut labels, mut notes) = (Vec::new(), Vec::new());
        for related in &diagnostic.related {
            let both = Span::new(
                main.span.start.min(related.span.start),
                related.span.end.max(span.end).max(main.span.end.saturating_sub(1)),
            );
            match Some(file)
                .filter(|&file| file == related.file)
                .and_then(|file| self.excerpt(file, both))
            {
                Some(wider) => {
                    main = wider;
                    labels.push((None, related.span, &related.message));
                }
                None => match self.excerpt(related.file, related.span) {
                    Some(other) => labels.push((Some(other), related.span, &related.message)),
                    None => notes.push(format!(
                        "{}: {}",
                        self.place(related.file, related.span),
                        related.message
                    )),
                },
            }
        }
        let within = |excerpt: &Excerpt, span: Span| {
            let start = excerpt.span.start;
            (excerpt.clone(), (span.start - start) as usize..(span.end - start) as usize)
        };
        let (label, help) = match diagnostic.help.as_deref() {
            Some(short) if short.len() <= 50 => (short, None),
            help => ("here", help),
        };
        let config =
            Config::new().with_color(self.style.has_color).with_index_type(IndexType::Byte);
        let paint = if self.style.has_color { color(level) } else { Color::Primary };
        let mut report = Report::build(ReportKind::Custom(&title, paint), within(&main, span))
            .with_config(config)
            .with_message(printable(&diagnostic.message))
            .with_label(
                Label::new(within(&main, span))
                    .with_message(printable(label))
                    .with_color(color(level)),
            );
        for (order, (excerpt, span, message)) in (1..).zip(&labels) {
            let label =
                Label::new(within(excerpt.as_ref().unwrap_or(&main), *span)).with_order(order);
            report.add_label(label.with_message(printable(message)).with_color(Color::Blue));
        }
        notes.iter().for_each(|note| report.add_note(printable(note)));
        help.into_iter().for_each(|help| report.add_help(printable(help)));
        let (mut text, mut sources) =
            (Vec::new(), Excerpts { db: self.db, sources: HashMap::new() });
        _ = report.finish().write(&mut sources, &mut text);
        let text = String::from_utf8_lossy(&text);
        text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    fn without_text(&mut self, file: File, title: &str, diagnostic: &Diagnostic) -> String {
        let mut text = format!("{}: {}", self.place(file, diagnostic.span), diagnostic.message);
        text.extend(diagnostic.help.iter().map(|help| format!("\n  help: {help}")));
        for related in &diagnostic.related {
            text += &format!("\n  {}: {}", self.place(related.file, related.span), related.message);
        }
        format!(
            "{}: {}\n",
            heading(diagnostic.code.level(), title, self.style.has_color),
            printable(&text)
        )
    }

    fn place(&mut self, file: File, span: Span) -> String {
        let (path, (line, column)) =
            (file.path(self.db).display(), self.position(file, span.start));
        if file.text(self.db).is_empty() {
            path.to_string()
        } else {
            format!("{path}:{line}:{column}")
        }
    }

    /// The whole lines around `span`, and the numbers of the first and the last, from zero.
    fn lines(&mut self, file: File, span: Span) -> (Span, usize, usize) {
        let text = file.text(self.db);
        let starts = self.line_starts.entry(file).or_insert_with(|| {
            let bytes = text.as_bytes();
            let ends_line = |&at: &usize| {
                bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
            };
            [0].into_iter()
                .chain((0..bytes.len()).filter(ends_line).map(|at| at as u32 + 1))
                .collect()
        });
        let line = |offset: u32| starts.partition_point(|&start| start <= offset) - 1;
        let (first, last) = (line(span.start), line(span.end));
        let end = starts.get(last + 1).map_or(text.len(), |&next| next as usize);
        let end = text[..end]
            .strip_suffix("\r\n")
            .or(text[..end].strip_suffix(['\n', '\r']))
            .filter(|_| last + 1 < starts.len())
            .map_or(end, str::len);
        (Span::new(starts[first], (end as u32).max(span.end)), first, last)
    }

    fn excerpt(&mut self, file: File, span: Span) -> Option<Excerpt> {
        let (span, first_line, last_line) = self.lines(file, span);
        let is_small = last_line - first_line < MOST_LINES
            && span
                .of(file.text(self.db))
                .split(['\n', '\r'])
                .all(|line| line.len() <= LONGEST_LINE);
        let path = printable(&file.path(self.db).to_string_lossy()).into_owned();
        (is_small && !file.text(self.db).trim_start().is_empty()).then_some(Excerpt {
            file,
            path,
            span,
            first_line,
        })
    }

    /// The line and the column in characters, from one.
    fn position(&mut self, file: File, offset: u32) -> (usize, usize) {
        let (line, number, _) = self.lines(file, Span::at(offset));
        (number + 1, Span::new(line.start, offset).of(file.text(self.db)).chars().count() + 1)
    }

    fn located(&mut self, file: File, span: Span, mut object: Value) -> Value {
        let ((line, column), (end_line, end_column)) =
            (self.position(file, span.start), self.position(file, span.end));
        object["file"] = json!(file.path(self.db).to_string_lossy());
        for (name, value) in
            [("line", line), ("column", column), ("end_line", end_line), ("end_column", end_column)]
        {
            object[name] = json!(value);
        }
        object
    }

    fn json(&mut self, file: File, found: &Diagnostic) -> Value {
        let related: Vec<Value> = found
            .related
            .iter()
            .map(|one| self.located(one.file, one.span, json!({ "message": one.message })))
            .collect();
        let object = json!({
            "level": found.code.level().name(),
            "code": found.code.name(),
            "message": found.message,
            "help": found.help,
            "tree": found.tree,
            "related": related,
        });
        self.located(file, found.span, object)
    }
}

struct Excerpts<'a> {
    db: &'a dyn Db,
    sources: HashMap<Excerpt, Source>,
}

impl ariadne::Cache<Excerpt> for Excerpts<'_> {
    type Storage = String;

    fn fetch(&mut self, excerpt: &Excerpt) -> Result<&Source, impl Debug> {
        let source = self.sources.entry(excerpt.clone()).or_insert_with(|| {
            let text = excerpt
                .span
                .of(excerpt.file.text(self.db))
                .replace("\r\n", " \n")
                .replace('\r', "\n");
            // The space gives a place at the very end something to point at.
            Source::from(format!("{} ", printable(&text)))
                .with_display_line_offset(excerpt.first_line)
        });
        Ok::<_, ()>(&*source)
    }

    fn display<'b>(&self, excerpt: &'b Excerpt) -> Option<impl Display + 'b> {
        Some(excerpt)
    }
}
