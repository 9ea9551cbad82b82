//! Watches one run on any system: collects its output, and stops it at a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, Instant};

use super::clock::Clock;
use super::os::Process;
use super::{Ending, Limits, MIB, Run, RunError, RunRequest, keep_ends};

/// Room for a deep trace, or a sanitizer's whole report.
const ERRORS_KEPT: usize = 512 * 1024;
pub(super) const TICK: Duration = Duration::from_millis(10);
/// Standard error is ignored, as judges ignore it. This much of it only explains a timeout.
const ERROR_FLOOD: u64 = 16 * MIB;

/// The run of a process that has just started.
pub(super) fn supervise(
    mut process: Box<dyn Process + '_>,
    request: &RunRequest<'_>,
) -> Result<Run, RunError> {
    let RunRequest { output_file, limits, .. } = *request;
    let rooms = [usize::try_from(limits.output).unwrap_or(usize::MAX), ERRORS_KEPT];
    let mut streams = rooms.map(Capture::new);

    let (started, mut clock) = (Instant::now(), Clock::default());
    let stopped = watch(&mut *process, &mut streams, request, started, &mut clock)?;
    let exit = process.end(limits.memory, &mut streams)?;
    let time = clock.look(started.elapsed(), exit.processor, None);
    let [output, Capture { kept: errors, .. }] = streams;
    let ending = stopped
        .or((exit.peak > limits.memory).then_some(Ending::OutOfMemory { limit: limits.memory }))
        .or_else(|| flood(&output, output_file, limits))
        .unwrap_or(exit.ending);

    // A pipe in the file's place would block us.
    let lacks_output_file = output_file.is_some_and(|path| !path.is_file());
    let output = match output_file.filter(|_| !lacks_output_file) {
        Some(path) => contents(path, limits.output)?,
        None => output.kept,
    };
    let [output, errors] = [output, errors].map(with_line_feeds);
    let read_input = process.has_read_input();
    Ok(Run { output, errors, lacks_output_file, read_input, time, ..Run::ended(ending) })
}

/// Returns when the program exits, or with the limit that it went over. A child that keeps the
/// pipes open does not prolong the run.
fn watch(
    process: &mut dyn Process,
    streams: &mut [Capture; 2],
    &RunRequest { output_file, limits, .. }: &RunRequest<'_>,
    started: Instant,
    clock: &mut Clock,
) -> Result<Option<Ending>, RunError> {
    let mut next_look = TICK;
    loop {
        let has_exited = process.wait(TICK, streams)?;
        // First, so that a death by the user's own Ctrl-C is never taken for a crash.
        if (limits.cancelled)() {
            return Err(RunError::Cancelled);
        }
        if has_exited {
            return Ok(None);
        }
        if let Some(flood) = flood(&streams[0], output_file, limits) {
            return Ok(Some(flood));
        }
        let elapsed = started.elapsed();
        if elapsed < next_look {
            continue;
        }
        next_look = elapsed + TICK;
        let usage = process.usage(limits.memory);
        if usage.resident > limits.memory {
            return Ok(Some(Ending::OutOfMemory { limit: limits.memory }));
        }
        if clock.look(elapsed, usage.processor, usage.is_runnable) > limits.time {
            return Ok(Some(if streams[1].total > ERROR_FLOOD {
                Ending::OutOfTimeFloodingStderr { limit: ERROR_FLOOD }
            } else {
                Ending::OutOfTime(limits.time)
            }));
        }
    }
}

fn flood(
    standard_output: &Capture,
    output_file: Option<&Path>,
    limits: Limits<'_>,
) -> Option<Ending> {
    let in_file = output_file.and_then(|path| path.metadata().ok()).map_or(0, |file| file.len());
    let stream = if in_file > limits.output { "its output file" } else { "standard output" };
    (in_file.max(standard_output.total) > limits.output)
        .then_some(Ending::Flooded { stream, limit: limits.output })
}

/// On Windows a program that prints a line feed writes CR LF, through no fault of its own.
fn with_line_feeds(mut text: Vec<u8>) -> Vec<u8> {
    if cfg!(windows) {
        text.dedup_by(|next, last| {
            let is_line_end = (*last, *next) == (b'\r', b'\n');
            *last = if is_line_end { b'\n' } else { *last };
            is_line_end
        });
    }
    text
}

fn contents(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// What a program has printed on one stream. Past `room` bytes, the start and the end are kept.
pub(super) struct Capture {
    pub kept: Vec<u8>,
    room: usize,
    total: u64,
}

impl Capture {
    pub(super) fn new(room: usize) -> Self {
        Self { kept: Vec::new(), room, total: 0 }
    }

    /// Reads to the end of `source`. What came before an error is kept too.
    pub(super) fn read_from(&mut self, mut source: impl Read) -> io::Result<usize> {
        let before = self.kept.len();
        let result = source.read_to_end(&mut self.kept);
        self.total += (self.kept.len() - before) as u64;
        keep_ends(&mut self.kept, self.room);
        result
    }
}
