//! A plan as changes to a Timbuk entry. Its other sections and its comments stay.

use super::draft::Draft;
use super::looks::Style;
use super::plan::Plan;
use super::surgery::Change;
use foldhash::HashSet;
use ta_automata::{Alphabet, Automaton, Budget, Rule, RuleId, StateId};
use ta_compiler::{AutomatonId, Db, Edit, Span};
use ta_timbuk::{Entry, Listed};

/// A `Set` lists trees, and has no rules to edit.
pub(super) fn is_set(db: &dyn Db, id: AutomatonId) -> bool {
    let entries = &ta_compiler::internal::timbuk(db, id.file()).entries;
    entries.get(id.declared(db).position).is_some_and(|entry| entry.layout.is_set)
}

pub(super) fn changes(
    draft: &Draft<'_>,
    entry: &Entry,
    plan: &Plan<'_>,
    style: Style,
) -> Vec<Change> {
    let (text, input, statements) = (draft.text(), &entry.automaton, &entry.layout.statements);
    let is_intact = |rule: RuleId| {
        let rule = input.rule(rule);
        rule.children.iter().chain([&rule.parent]).all(|&state| plan.keeps(state))
    };
    let images: Vec<Option<usize>> = input.rules().map(|rule| plan.rule_image(rule)).collect();
    let mut written = vec![false; plan.result.rule_count()];
    let mut changes: Vec<Change> =
        statements.iter().map(|s| Change::in_timbuk(s.span.clone().into()).removed()).collect();
    for must_be_intact in [true, false] {
        for (statement, change) in statements.iter().zip(&mut changes) {
            let Some(rule) = statement.rule.filter(|&rule| is_intact(rule) == must_be_intact)
            else {
                continue;
            };
            let Some(image) = images[rule.index()] else { continue };
            let is_repeat = std::mem::replace(&mut written[image], true);
            change.is_removed = is_repeat && (plan.drops_repeats || !must_be_intact);
            if !must_be_intact {
                let new = print(
                    &plan.result,
                    plan.result.rule(RuleId::new(image)),
                    change.statement.of(text),
                    style,
                );
                change.cuts.push(Edit::new(change.statement, new));
            }
        }
    }

    // Nested rules and ε-rules stay if all that they give does, and are written flat otherwise.
    let flat: HashSet<RuleId> = statements.iter().filter_map(|statement| statement.rule).collect();
    let implied = || (0..input.rule_count()).map(RuleId::new).filter(|rule| !flat.contains(rule));
    let keeps_shorthand = style == Style::Original
        && implied().all(|rule| is_intact(rule) && images[rule.index()].is_some());
    if keeps_shorthand {
        implied().filter_map(|rule| images[rule.index()]).for_each(|image| written[image] = true);
        statements
            .iter()
            .zip(&mut changes)
            .filter(|(s, _)| s.rule.is_none())
            .for_each(|(_, c)| c.is_removed = false);
    }
    let anchor = statements
        .iter()
        .rposition(|statement| statement.rule.is_none())
        .or(statements.len().checked_sub(1));
    if let Some(change) = anchor.map(|anchor| &mut changes[anchor]) {
        let missing = plan.result.rules().zip(&written).filter(|(_, is_written)| !**is_written);
        change.added.extend(
            missing.map(|(rule, _)| print(&plan.result, rule, change.statement.of(text), style)),
        );
    }

    let was_listed: HashSet<StateId> =
        entry.layout.states.iter().map(|listed| listed.state).collect();
    let was_written = |state| plan.origin(state).is_some_and(|origin| was_listed.contains(&origin));
    let states = plan
        .result
        .states()
        .filter(|&state| !keeps_shorthand || was_written(state) || plan.origin(state).is_none());
    changes.extend(list(text, &entry.layout.states, states.collect(), plan));
    changes.extend(list(text, &entry.layout.finals, plan.result.finals().collect(), plan));
    changes
}

/// Declares all symbols of one entry, so that one whose last rule goes still counts for `!`. A
/// second edit gives later entries back the list that they shared.
pub(super) fn declarations(text: &str, entries: &[Entry], position: usize) -> Option<Vec<Edit>> {
    let Entry { automaton, layout, .. } = &entries[position];
    let line_end = ta_syntax::line_end_of(text);
    let list = |alphabet: &Alphabet, from: usize, gap: &str| -> String {
        let symbols = alphabet.symbols().skip(from);
        symbols
            .map(|symbol| format!("{gap}{}:{}", alphabet.name(symbol), alphabet.rank(symbol)))
            .collect()
    };
    // On one line, a stray quote or bracket in one name can reach into the next.
    let reads_back = |gap: &&str| {
        let trial = format!("Ops{}\nTransitions", list(automaton.alphabet(), 0, gap));
        let read = ta_timbuk::read(&trial, &Budget::default());
        read.entries.first().is_some_and(|entry| entry.automaton.alphabet() == automaton.alphabet())
    };
    let gap = [" ", line_end].into_iter().find(reads_back)?;
    let section = |entry: &Entry, alphabet: &Alphabet| {
        Edit::new(
            Span::at(entry.layout.span.start as u32),
            format!("Ops{}{line_end}", list(alphabet, 0, gap)),
        )
    };
    let sharer = |at: usize| entries.get(at).filter(|other| other.layout.ops_end == layout.ops_end);
    Some(match (layout.ops_end, sharer(position.wrapping_sub(1)), sharer(position + 1)) {
        (Some(end), None, None) => vec![Edit::new(
            Span::at(end as u32),
            list(automaton.alphabet(), layout.declared.len(), gap),
        )],
        (.., next) => {
            let own = section(&entries[position], automaton.alphabet());
            [own].into_iter().chain(next.map(|next| section(next, &layout.declared))).collect()
        }
    })
}

/// A rule in the manner of `model`.
fn print(automaton: &Automaton, rule: Rule<'_>, model: &str, style: Style) -> String {
    let children: Vec<&str> =
        rule.children.iter().map(|&child| automaton.state_name(child)).collect();
    let children = children.join(if model.contains(", ") { ", " } else { "," });
    let has_parentheses = !children.is_empty() || model.contains("()") || style == Style::Flat;
    let children = if has_parentheses { format!("({children})") } else { children };
    let (symbol, parent) =
        (automaton.alphabet().name(rule.symbol), automaton.state_name(rule.parent));
    let has_full_stop = model.ends_with('.') && !parent.ends_with('.');
    format!("{symbol}{children} -> {parent}{}", if has_full_stop { "." } else { "" })
}

/// Makes a list name the `wanted` states. A list that the author left empty stays empty.
fn list(text: &str, items: &[Listed], wanted: Vec<StateId>, plan: &Plan<'_>) -> Vec<Change> {
    let mut unplaced: HashSet<StateId> = wanted.iter().copied().collect();
    let stays = |item: &Listed| {
        plan.keeps(item.state)
            && plan.image(item.state).is_some_and(|image| unplaced.contains(&image))
    };
    let staying: HashSet<StateId> =
        items.iter().filter(|item| stays(item)).map(|item| item.state).collect();
    staying
        .iter()
        .filter_map(|&state| plan.image(state))
        .for_each(|image| _ = unplaced.remove(&image));
    let mut changes = Vec::new();
    // The states of a range share one item.
    for item in items.chunk_by(|a, b| a.span == b.span) {
        let span = Span::from(item[0].span.clone());
        let mut change = Change::in_timbuk(span);
        if !item.iter().all(|listed| staying.contains(&listed.state)) {
            let name = |listed: &Listed| {
                let image = plan.image(listed.state)?;
                (staying.contains(&listed.state) || unplaced.remove(&image))
                    .then(|| plan.result.state_name(image))
            };
            let names: Vec<&str> = item.iter().filter_map(name).collect();
            let suffix = if span.of(text).ends_with(":0") { ":0" } else { "" };
            change.cuts.push(Edit::new(span, names.join(" ") + suffix));
            change.is_removed = names.is_empty();
        }
        if change.is_removed && text[span.end as usize..].starts_with(',') {
            change.statement.end += 1;
        }
        changes.push(change);
    }
    let names: Vec<&str> = wanted
        .iter()
        .filter(|s| unplaced.contains(s))
        .map(|&s| plan.result.state_name(s))
        .collect();
    if let Some(last) = changes.last_mut().filter(|_| !names.is_empty()) {
        let end = if last.is_removed { last.statement } else { Span::at(last.statement.end) };
        last.cuts.retain(|_| !last.is_removed);
        last.cuts.push(Edit::new(
            end,
            format!("{}{}", if last.is_removed { "" } else { " " }, names.join(" ")),
        ));
        last.is_removed = false;
    }
    changes
}
