//! `tac build --watch`. Each input keeps its database, so only what an edit touches runs again.

use super::build::Job;
use crate::arguments::{Build, Common};
use crate::batch;
use crate::inputs::Input;
use crate::messages::{Log, Outcome, Status, usage};
use crate::unit::Unit;
use notify::{RecursiveMode, Watcher};
use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};
use ta_compiler::Level;

/// Editors save in several steps.
const SETTLING: Duration = Duration::from_millis(50);
/// Some file systems send no events.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

type Key = (PathBuf, Option<String>);

struct Built {
    unit: Unit,
    report: String,
}

pub(crate) fn watch(common: &Common, options: &Build, log: &mut Log) -> Outcome {
    if options.inputs.iter().any(|path| Input::named(path).is_stdin()) {
        return Err(usage("standard input cannot be watched"));
    }
    let (sender, events) = mpsc::channel();
    let on_event = move |event: notify::Result<notify::Event>| {
        if event.is_ok_and(|event| !event.kind.is_access()) {
            _ = sender.send(());
        }
    };
    let mut watcher = notify::recommended_watcher(on_event)
        .map_err(|error| usage(format!("cannot watch files: {error}")))?;
    for folder in options.inputs.iter().filter(|path| path.is_dir()) {
        _ = watcher.watch(folder, RecursiveMode::Recursive);
    }
    let (mut built, mut watched) = (HashMap::new(), BTreeSet::new());
    let mut job = Job::plan(common, options, log)?;
    loop {
        if round(common, &job, &mut built, log) {
            log.say(Level::Note, "waiting for changes");
            log.flush();
        }
        let files = built.values().flat_map(|Built { unit, .. }| {
            unit.db.files().into_iter().map(|file| file.identity(&unit.db))
        });
        for folder in files.filter_map(|path| path.parent()) {
            if !watched.contains(folder)
                && watcher.watch(folder, RecursiveMode::NonRecursive).is_ok()
            {
                watched.insert(folder.to_owned());
            }
        }
        let has_news = events.recv_timeout(LONGEST_WAIT).is_ok();
        std::thread::sleep(SETTLING);
        events.try_iter().for_each(drop);
        if has_news {
            match Job::plan(common, options, log) {
                Ok(new) => job = new,
                Err(halt) => log.settle(Err(halt)),
            }
            log.flush();
        }
    }
}

/// Builds the inputs that are new or have changed, and says whether there were any.
fn round(common: &Common, job: &Job<'_>, built: &mut HashMap<Key, Built>, log: &mut Log) -> bool {
    let key = |input: &Input| (input.path.clone(), input.automaton.clone());
    let is_due =
        |input: &&Input| built.get_mut(&key(input)).is_none_or(|known| known.unit.db.refresh());
    let due: Vec<Input> = job.inputs.iter().filter(is_due).cloned().collect();
    if due.is_empty() {
        return false;
    }
    let shared = Mutex::new(&mut *built);
    let units = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    log.status = Status::Done;
    batch::each(common, &due, log, |input, log| {
        let (start, known) = (Instant::now(), units().remove(&key(input)));
        let unit = known.map_or_else(|| Unit::load(common, input), |known| Ok(known.unit))?;
        let outcome = job.build(input, &unit, start, log);
        units().insert(key(input), Built { unit, report: std::mem::take(&mut log.report) });
        outcome
    });
    log.report = job
        .inputs
        .iter()
        .filter_map(|input| Some(built.get(&key(input))?.report.as_str()))
        .collect();
    let outcome = job.finish(log);
    log.settle(outcome);
    true
}
