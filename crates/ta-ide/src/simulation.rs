//! Downward simulation on an automaton as it is written, for explanations.

use ta_compiler::internal::untimed_budget;
use ta_compiler::{AutomatonId, Db, File};
use ta_heavy::{Lookahead, Preorder, Relation};

/// The relation, if it can be had for this much work.
#[salsa::tracked(no_eq)]
pub(crate) fn simulation(db: &dyn Db, _file: File, id: AutomatonId, work: u64) -> Option<Relation> {
    let automaton = ta_compiler::evaluate(db, id).ok()?;
    let budget = untimed_budget(db).with_work_limit(work);
    Preorder::Downward(Lookahead::SIMULATION).compute(&automaton, &budget).ok()
}
