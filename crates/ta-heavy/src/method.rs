//! The reductions that have a name.

use crate::preorder::Lookahead;
use crate::step::Step;

/// How to reduce an automaton. Every method keeps the language.
///
/// It parses from, and prints as, the notation of the command line.
///
/// ```
/// use ta_heavy::Method;
///
/// assert_eq!("heavy".parse(), Ok(Method::default()));
/// assert!("ru; quotient(dw:2); prune(id, <dw:2)".parse::<Method>().is_ok());
/// assert!("prune(<up(dw), id)".parse::<Method>().is_err());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Removes useless states.
    Ru,
    /// Then merges states that simulate each other downward.
    Ruq,
    /// Then removes each rule for which its parent has one with better children.
    Ruqp,
    /// Removes useless states, and merges those equivalent under the combined preorder.
    Combined,
    /// Heavy(x,y), with this downward and this upward lookahead.
    Heavy(Lookahead, Lookahead),
    /// Heavy, saturation and exact reasoning, under a fixed amount of counted work.
    Best,
    /// These steps, in order.
    Steps(Vec<Step>),
}

impl Default for Method {
    /// Heavy(1,1).
    fn default() -> Self {
        Self::Heavy(Lookahead::SIMULATION, Lookahead::SIMULATION)
    }
}
