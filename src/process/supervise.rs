//! Watches one run: collects its output, and stops it at a limit.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::fd::AsFd;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

use super::clock::Clock;
use super::tree::ProcessTree;
use super::{Ending, Job, Limits, MIB, Run, RunError, keep_ends, system};

const TICK: Duration = Duration::from_millis(10);
/// Standard error is ignored, as judges ignore it. This much of it only explains a timeout.
const ERROR_FLOOD: u64 = 16 * MIB;

/// A program's ends of its standard streams.
pub(super) struct Streams {
    pub input: File,
    pub output: PipeWriter,
    pub errors: PipeWriter,
}

pub(super) fn supervise(mut command: Command, job: &Job<'_>) -> Result<Run, RunError> {
    collect(job, move |Streams { input, output, errors }| {
        Ok(ProcessTree::start(command.stdin(input).stdout(output).stderr(errors))?.0)
    })
}

/// The run of whatever `start` starts.
pub(super) fn collect<'p>(
    job: &Job<'_>,
    start: impl FnOnce(Streams) -> io::Result<ProcessTree<'p>>,
) -> Result<Run, RunError> {
    let Job { input, output_file, errors_kept, limits } = *job;
    let input = system::file_holding(input)?;
    let (from_output, output) = Pipe::new(usize::try_from(limits.output).unwrap_or(usize::MAX))?;
    let (from_errors, errors) = Pipe::new(errors_kept)?;
    let mut tree = start(Streams { input: input.try_clone()?, output, errors })?;
    let mut pipes = [from_output, from_errors];

    let (started, mut clock) = (Instant::now(), Clock::default());
    let stopped = watch(&tree, &mut pipes, output_file, limits, started, &mut clock)?;
    let (ending, peaked_too_high, processor) = tree.end(limits.memory)?;
    let time = clock.look(started.elapsed(), processor, true);
    for pipe in &mut pipes {
        pipe.drain()?;
    }
    let breach = stopped
        .or(peaked_too_high.then_some(Ending::OutOfMemory { limit: limits.memory }))
        .or_else(|| flood(&pipes[0], output_file, limits));

    let [output, errors] = pipes;
    // A pipe in the file's place would block us.
    let lacks_output_file = output_file.is_some_and(|path| !path.is_file());
    let output = match output_file.filter(|_| !lacks_output_file) {
        Some(path) => contents(path, limits.output)?,
        None => output.kept,
    };
    let (ending, read_input) = (breach.unwrap_or(ending), system::was_read(&input));
    Ok(Run {
        ending,
        output,
        errors: errors.kept,
        lacks_output_file,
        read_input,
        time,
        was_forked: false,
    })
}

/// Returns when the program exits, or with the limit that it passed. A child that keeps the
/// pipes open does not prolong the run.
fn watch(
    tree: &ProcessTree<'_>,
    pipes: &mut [Pipe; 2],
    output_file: Option<&Path>,
    limits: Limits<'_>,
    started: Instant,
    clock: &mut Clock,
) -> Result<Option<Ending>, RunError> {
    let exit_notice = &tree.exit_notice;
    let pause = if exit_notice.is_some() { TICK } else { TICK / 20 };
    let pause = Timespec { tv_sec: 0, tv_nsec: pause.subsec_nanos().into() };
    let mut next_look = TICK;
    loop {
        let open = pipes.iter().filter_map(|pipe| pipe.source.as_ref().map(AsFd::as_fd));
        let watched = open.chain(exit_notice.as_ref().map(AsFd::as_fd));
        let mut watched: Vec<_> =
            watched.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
        match poll(&mut watched, Some(&pause)) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(io::Error::from(error).into()),
        }
        for pipe in pipes.iter_mut() {
            pipe.drain()?;
        }
        // First, so that a death by the user's own Ctrl-C is never taken for a crash.
        if (limits.cancelled)() {
            return Err(RunError::Cancelled);
        }
        if tree.has_exited()? {
            return Ok(None);
        }
        if let Some(flood) = flood(&pipes[0], output_file, limits) {
            return Ok(Some(flood));
        }
        let elapsed = started.elapsed();
        if elapsed < next_look {
            continue;
        }
        next_look = elapsed + TICK;
        let usage = tree.usage(limits.memory);
        if usage.resident > limits.memory {
            return Ok(Some(Ending::OutOfMemory { limit: limits.memory }));
        }
        if clock.look(elapsed, usage.processor, usage.is_runnable) > limits.time {
            return Ok(Some(if pipes[1].total > ERROR_FLOOD {
                Ending::OutOfTimeFloodingStderr { limit: ERROR_FLOOD }
            } else {
                Ending::OutOfTime(limits.time)
            }));
        }
    }
}

fn flood(standard_output: &Pipe, output_file: Option<&Path>, limits: Limits<'_>) -> Option<Ending> {
    let in_file = output_file.and_then(|path| path.metadata().ok()).map_or(0, |file| file.len());
    let stream = if in_file > limits.output { "its output file" } else { "standard output" };
    (in_file.max(standard_output.total) > limits.output)
        .then_some(Ending::Flooded { stream, limit: limits.output })
}

fn contents(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// One of the program's output streams. Past `room` bytes, its start and its end are kept.
struct Pipe {
    source: Option<PipeReader>,
    kept: Vec<u8>,
    room: usize,
    total: u64,
}

impl Pipe {
    fn new(room: usize) -> io::Result<(Self, PipeWriter)> {
        let (source, sink) = io::pipe()?;
        rustix::io::ioctl_fionbio(&source, true)?;
        Ok((Self { source: Some(source), kept: Vec::new(), room, total: 0 }, sink))
    }

    /// Takes what is waiting, but no more than a pipe can hold, so a flood cannot keep us here.
    fn drain(&mut self) -> io::Result<()> {
        let Some(source) = &self.source else { return Ok(()) };
        let before = self.kept.len();
        match source.take(MIB).read_to_end(&mut self.kept) {
            Ok(count) if (count as u64) < MIB => self.source = None,
            Err(error) if error.kind() != io::ErrorKind::WouldBlock => return Err(error),
            _ => {}
        }
        self.total += (self.kept.len() - before) as u64;
        keep_ends(&mut self.kept, self.room);
        Ok(())
    }
}
