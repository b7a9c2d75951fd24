//! The code actions at a place.

use crate::rewrite::is_smaller;
use crate::{gain, quick_fixes, written_automata};
use ta_compiler::{AutomatonId, Db, Diagnostic, Edit, Effort, File, Span, automata};
use ta_heavy::{Lookahead, Method};

pub struct QuickFix {
    pub title: String,
    pub edits: Vec<Edit>,
    pub diagnostic: Diagnostic,
    pub is_preferred: bool,
}

/// A reduction that is known to gain something. Its edits come from [`crate::rewrite`].
pub struct Offer {
    pub title: String,
    pub automaton: AutomatonId,
    pub method: Method,
}

pub use quick_fixes::{hint_fixes, plain_fixes};

/// The reductions of the automata in `range`: Heavy, Heavy(2,4), best, and the one in use.
///
/// With [`Effort::Quick`], a slow method is left out unless it is soon seen to gain.
pub fn reductions(
    db: &dyn Db,
    file: File,
    range: Span,
    in_use: &Method,
    effort: Effort,
) -> Vec<Offer> {
    /// A selection of a whole file should not give a menu of hundreds.
    const MOST_AUTOMATA: usize = 20;
    let heavy = Method::default();
    let deeper = Lookahead::new(2).zip(Lookahead::new(4)).map(|(down, up)| Method::Heavy(down, up));
    let mut methods: Vec<Method> =
        [Some(heavy.clone()), deeper, Some(Method::Best)].into_iter().flatten().collect();
    methods.extend((!methods.contains(in_use)).then(|| in_use.clone()));
    let mut offers = Vec::new();
    for declared in
        automata(db, file).iter().filter(|declared| declared.span.meets(range)).take(MOST_AUTOMATA)
    {
        let Ok(by_heavy) = gain(db, declared.id, &heavy) else { continue };
        let gains = |method: &&Method| match method {
            _ if **method == heavy => by_heavy.shrinks(),
            Method::Heavy(..) | Method::Best if by_heavy.shrinks() => true,
            _ => shrinks(db, declared.id, method, effort),
        };
        for method in methods.iter().filter(gains) {
            let name = &declared.name;
            let title = match method {
                _ if *method == heavy && declared.is_derived => {
                    format!("Wrap `{name}` in `reduce(...)`: {by_heavy}")
                }
                _ if *method == heavy => format!("Reduce `{name}`: {by_heavy}"),
                Method::Heavy(down, up) => format!("Reduce `{name}` with Heavy({down},{up})"),
                _ => format!("Reduce `{name}` with {method}"),
            };
            offers.push(Offer { title, automaton: declared.id, method: method.clone() });
        }
    }
    offers
}

fn shrinks(db: &dyn Db, id: AutomatonId, method: &Method, effort: Effort) -> bool {
    let (Ok(input), Ok(quick)) =
        (ta_compiler::evaluate(db, id), ta_compiler::reduction(db, id, method, Effort::Quick))
    else {
        return false;
    };
    if !id.declared(db).is_derived && !written_automata(db, id.file()).contains(&id) {
        return false;
    }
    let in_full = || {
        ta_compiler::reduction(db, id, method, Effort::Full)
            .is_ok_and(|full| is_smaller(full.automaton(), &input))
    };
    is_smaller(quick.automaton(), &input)
        || quick.stopped().is_some() && effort == Effort::Full && in_full()
}

/// The automata that `source.fixAll` reduces. It may run on every save, so it spares those that
/// have errors, and those that accept nothing yet, of which a reduction would leave no rule.
pub fn fix_all_targets(db: &dyn Db, file: File, method: &Method) -> Vec<AutomatonId> {
    let gains = |id: &AutomatonId| {
        gain(db, *id, method).is_ok_and(|gain| gain.shrinks() && gain.after.rules > 0)
    };
    written_automata(db, file).into_iter().filter(gains).collect()
}
