//! Progress, on a terminal and nowhere else.

use crate::messages::Style;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

/// Shorter work is over before anyone could read a bar.
const DELAY: Duration = Duration::from_millis(300);
const FRAME: Duration = Duration::from_millis(100);

/// It is shown until it is dropped.
pub(crate) struct Progress {
    pub(crate) bar: ProgressBar,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub(crate) fn new(style: Style, files: usize) -> Self {
        let bar = ProgressBar::with_draw_target(Some(files as u64), ProgressDrawTarget::hidden());
        let painter = style.is_watched.then(|| {
            let count = if files > 1 { "{bar:30} {pos}/{len} " } else { "" };
            let look = ProgressStyle::with_template(&format!(
                "{{spinner}} {{elapsed}} {count}{{wide_msg}}"
            ));
            let (bar, (stop, stopped)) = (bar.clone(), mpsc::channel());
            look.into_iter().for_each(|look| bar.set_style(look));
            let goes_on =
                move |pause| stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
            let thread = std::thread::spawn(move || {
                if goes_on(DELAY) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while goes_on(FRAME) {
                        bar.tick();
                    }
                    bar.finish_and_clear();
                }
            });
            (stop, thread)
        });
        Self { bar, painter }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.painter.take() {
            drop(stop);
            _ = thread.join();
        }
    }
}
