//! `--verify` and `--report`.

use super::destinations::Sources;
use crate::arguments::{Common, Evidence};
use crate::inputs::Input;
use crate::messages::{Halt, Log, Outcome, Status, undecided, usage};
use crate::output::deliver;
use crate::unit::Unit;
use serde_json::json;
use std::path::Path;
use std::time::Duration;
use ta_automata::{Automaton, Difference, Stop};
use ta_compiler::{AutomatonId, Code, Diagnostic, Disk, FileSystem, show_tree};
use ta_ide::Size;

/// Proves that `result` has the language of `input`, by code that no reduction uses to decide.
pub(super) fn verify(unit: &Unit, name: &str, input: &Automaton, result: &Automaton) -> Outcome {
    let subject = format!("`{name}` of {}", unit.file.path(&unit.db).display());
    match input.distinguish(result, &ta_compiler::budget(&unit.db)) {
        Ok(None) => Ok(()),
        Ok(Some(Difference::OnlyLeft(tree) | Difference::OnlyRight(tree))) => {
            let message = format!(
                "the result for {subject} differs on {}, which is a fault in tac; nothing is written",
                show_tree(&tree)
            );
            Err(Halt::Because(Status::Failed, message))
        }
        Err(stop) => Err(undecided(format!("cannot verify the result for {subject}: {stop}"))),
    }
}

pub(super) fn warn_if_stopped(
    unit: &Unit,
    id: AutomatonId,
    stop: Option<&Stop>,
    log: &mut Log,
) -> Outcome {
    let warning = stop.map(|stop| {
        let message = format!("`{}` is not fully reduced: {stop}", unit.name(id));
        Diagnostic::new(Code::IncompleteReduction, id.declared(&unit.db).name_span, message)
    });
    log.diagnostics(&unit.db, unit.file, &warning)
}

pub(super) fn record(
    input: &Input,
    name: &str,
    [before, after]: [Size; 2],
    [read, reduce]: [Duration; 2],
    log: &mut Log,
) {
    let line = json!({
        "input": input.path.to_string_lossy(),
        "automaton": name,
        "states_before": before.states,
        "rules_before": before.rules,
        "states": after.states,
        "rules": after.rules,
        "read_seconds": read.as_secs_f64(),
        "reduce_seconds": reduce.as_secs_f64(),
    });
    log.report += &format!("{line}\n");
}

/// Refuses a report that would replace an input, an import or the output.
pub(super) fn spare_from_report(
    common: &Common,
    evidence: &Evidence,
    inputs: &[Input],
    output: Option<&Path>,
) -> Outcome {
    let Some(report) = evidence.report.as_deref().filter(|path| path.is_file() || !path.exists())
    else {
        return Ok(());
    };
    if report != Path::new("-")
        && output.is_some_and(|output| Disk.identity(output) == Disk.identity(report))
    {
        return Err(usage(format!("{} is both the output and the report", report.display())));
    }
    let sources = Sources::of(inputs);
    sources.spare(report, None)?;
    // Only a file that is not an earlier report is worth reading the inputs for.
    let is_report = |bytes: Vec<u8>| bytes.is_empty() || bytes.starts_with(b"{\"automaton\"");
    if std::fs::read(report).map_or(true, is_report) {
        return Ok(());
    }
    inputs.iter().filter(|input| input.path.is_file()).try_for_each(|input| {
        let unit = Unit::load(common, input)?;
        ta_compiler::errors(&unit.db, unit.file);
        sources.spare(report, Some(&unit))
    })
}

pub(super) fn write_report(evidence: &Evidence, log: &mut Log) -> Outcome {
    let report = std::mem::take(&mut log.report);
    evidence.report.as_deref().map_or(Ok(()), |path| deliver(Some(path), report.into(), log))
}
