//! Saves a finding before it is shrunk, and again as it gets smaller, so that an audit that is
//! killed loses nothing.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use crate::harness::report::Report;
use crate::harness::report::save::{FindingFolder, INPUT};

/// After a save, the next waits this many times as long as it took, and at least `MIN_PAUSE`.
const PAUSE_FACTOR: u32 = 5;
const MIN_PAUSE: Duration = Duration::from_millis(100);

pub(super) struct Checkpoint<'a> {
    pub parent: &'a Path,
    /// Whether each input gets its answer beside it.
    pub answers: bool,
    /// Gives the report its shell lines, from the path of the saved input.
    pub add_commands: &'a (dyn Fn(&mut Report, &Path) + Sync),
    pub folder: Option<FindingFolder>,
}

/// A finding, and a sender that is dropped once it is dealt with.
type Delivery = (Report, Sender<()>);

impl Checkpoint<'_> {
    /// If the folder cannot be replaced, as on Windows while a file in it is open, takes a new one.
    pub(super) fn save_at_last(&mut self, report: &mut Report) -> io::Result<()> {
        self.save(report).or_else(|error| {
            self.folder.take().ok_or(error)?;
            self.save(report)
                .inspect_err(|_| self.folder.take().into_iter().for_each(FindingFolder::remove))
        })
    }

    fn save(&mut self, report: &mut Report) -> io::Result<()> {
        let folder = match &mut self.folder {
            Some(folder) => folder,
            none => none.insert(FindingFolder::create(self.parent, report.problem)?),
        };
        (self.add_commands)(report, &folder.path.join(INPUT));
        folder.write(report, self.answers)
    }

    /// Runs `audit` with a callback that saves findings on another thread. Only the first call
    /// waits for its save.
    pub(super) fn during<T>(
        &mut self,
        audit: impl FnOnce(Arc<dyn Fn(Report) + Send + Sync>) -> T,
    ) -> T {
        let (sender, deliveries) = channel();
        let is_first = AtomicBool::new(true);
        let deliver = move |report| {
            let (done, wait) = channel();
            let _ = sender.send((report, done));
            if is_first.swap(false, Relaxed) {
                let _ = wait.recv();
            }
        };
        std::thread::scope(|scope| {
            // Without a thread nothing is delivered, and the finding is saved only in the end.
            let _ = std::thread::Builder::new().spawn_scoped(scope, || self.serve(deliveries));
            audit(Arc::new(deliver))
        })
    }

    fn serve(&mut self, deliveries: Receiver<Delivery>) {
        let mut next_save = Instant::now();
        while let Ok(mut latest) = deliveries.recv() {
            while let Some(pause) = next_save.checked_duration_since(Instant::now()) {
                match deliveries.recv_timeout(pause) {
                    Ok(better) => latest = better,
                    Err(RecvTimeoutError::Timeout) => break,
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
            let started = Instant::now();
            // The last save meets the same error, and reports it.
            let _ = self.save(&mut latest.0);
            next_save = Instant::now() + MIN_PAUSE.max(PAUSE_FACTOR * started.elapsed());
        }
    }
}
