//! The thread that owns the database. It takes events in order, and computes nothing itself.

use crate::abilities::Abilities;
use crate::analysis::{self, Finding, Stage};
use crate::diagnostics::Publisher;
use crate::documents::Documents;
use crate::jobs::Job;
use crate::outbox::Outbox;
use crate::settings::Settings;
use crate::snapshot::Snapshot;
use crate::threads;
use serde_json::Value;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};
use ta_compiler::{Database, Disk};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, MessageType, TextDocumentItem, Url};

/// Not every client watches files, and none watches those outside its workspace.
const DISK_INTERVAL: Duration = Duration::from_secs(1);

pub(crate) enum Event {
    Start(Abilities),
    Roots {
        added: Vec<PathBuf>,
        removed: Vec<PathBuf>,
    },
    Configure(Value),
    Open(TextDocumentItem),
    Change(DidChangeTextDocumentParams),
    Close(Url),
    /// Files may have changed on disk.
    Disk,
    Job(Job),
    Found(Finding),
    /// The analysis of this generation is complete.
    Analysed(u64),
}

struct Workspace {
    state: Snapshot,
    outbox: Outbox,
    events: Sender<Event>,
    publisher: Publisher,
    /// Counts changes, so that findings about an earlier state are known as such.
    generation: u64,
    analysed: u64,
    /// Whether hints are out of date in a document that the client has not itself changed.
    needs_refresh: bool,
}

pub(crate) fn start(outbox: Outbox) -> Sender<Event> {
    let (events, inbox) = mpsc::channel();
    let (mut db, settings) = (Database::new(Disk), Settings::default());
    db.set_time_limit(Some(settings.time_limit));
    let state = Snapshot {
        db,
        documents: Documents::default(),
        settings,
        abilities: Abilities::default(),
        roots: Vec::new(),
    };
    let publisher = Publisher::default();
    let workspace = Workspace {
        state,
        outbox,
        events: events.clone(),
        publisher,
        generation: 0,
        analysed: 0,
        needs_refresh: false,
    };
    threads::spawn(move || workspace.run(&inbox));
    events
}

impl Workspace {
    fn run(mut self, inbox: &Receiver<Event>) -> ! {
        let mut next_look = Instant::now() + DISK_INTERVAL;
        loop {
            let first = inbox.recv_timeout(next_look.saturating_duration_since(Instant::now()));
            first.into_iter().chain(inbox.try_iter()).for_each(|event| self.take(event));
            if Instant::now() >= next_look {
                self.take(Event::Disk);
                next_look = Instant::now() + DISK_INTERVAL;
            }
            if self.analysed != self.generation {
                self.analysed = self.generation;
                analysis::start(
                    self.state.clone(),
                    self.generation,
                    self.events.clone(),
                    self.outbox.clone(),
                );
            }
        }
    }

    fn take(&mut self, event: Event) {
        let Snapshot { db, documents, settings, abilities, roots } = &mut self.state;
        let mut is_own_edit = false;
        match event {
            Event::Start(given) => return *abilities = given,
            Event::Roots { added, removed } => {
                roots.retain(|root| !removed.contains(root));
                return roots.extend(added);
            }
            Event::Job(job) => {
                let snapshot = self.state.clone();
                return threads::spawn(move || job(snapshot));
            }
            Event::Found(finding) if finding.generation == self.generation => {
                return self.publisher.take(&self.state, &self.outbox, finding);
            }
            Event::Analysed(generation) if generation == self.generation && self.needs_refresh => {
                self.needs_refresh = false;
                return self.outbox.refresh(abilities);
            }
            Event::Found(_) | Event::Analysed(_) => return,
            Event::Disk if !db.refresh() => return,
            Event::Disk => {}
            Event::Configure(value) => {
                let before = settings.clone();
                settings
                    .update(&value)
                    .into_iter()
                    .for_each(|fault| self.outbox.show(MessageType::WARNING, fault));
                if *settings == before {
                    return;
                }
                db.set_time_limit(Some(settings.time_limit));
                // The work for another method may be long, and is no longer wanted.
                salsa::Database::trigger_cancellation(db);
                self.publisher.forget_stage(Stage::Hints);
            }
            Event::Open(item) => {
                self.publisher.forget(&item.uri);
                documents.open(
                    db,
                    item,
                    &roots.first().cloned().unwrap_or_default(),
                    abilities.utf8,
                );
            }
            Event::Change(params) => {
                self.publisher.forget(&params.text_document.uri);
                documents.change(db, params);
                is_own_edit = documents.all().len() == 1;
            }
            Event::Close(uri) => {
                documents.close(db, &uri);
                self.publisher.clear(&self.outbox, uri);
            }
        }
        self.generation += 1;
        self.needs_refresh |= !is_own_edit;
    }
}
