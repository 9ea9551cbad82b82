//! Solves the datasets of a file on several cores, in order and in bounded memory.

use std::io::{self, Write};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use crate::harness::problem::Problem;
use crate::harness::problem::file::{Datasets, Located};
use crate::process::panics::lock;
use crate::text::{ReadError, Tokens};

/// A chunk ends at this many bytes of input, or at this much `Problem::cost`.
const CHUNK_BYTES: u64 = 64 * 1024;
const CHUNK_COST: u64 = 40_000;
/// Reading is serial, and each worker has its own tables, so more would only cost memory.
const MAX_WORKERS: usize = 8;

#[derive(Debug)]
pub(super) enum SolveError {
    Input(ReadError),
    Output(io::Error),
}

/// Appends the output for one dataset, or refuses it.
pub(super) type Step<'a, I> = dyn Fn(&Located<I>, &mut String) -> Result<(), ReadError> + Sync + 'a;

struct ChunkReader<'a, P> {
    datasets: Datasets<'a, P>,
    chunks_read: u64,
}

struct Writer<'a> {
    out: &'a mut (dyn Write + Send),
    chunks_written: u64,
    error: Option<SolveError>,
}

struct Pipeline<'a, P: Problem> {
    reader: Mutex<ChunkReader<'a, P>>,
    writer: Mutex<Writer<'a>>,
    written: Condvar,
    step: &'a Step<'a, P::Instance>,
}

/// The output of every dataset before a bad one is written, and nothing after it.
pub(super) fn solve_all<'a, P: Problem>(
    tokens: Tokens<'a>,
    out: &'a mut (dyn Write + Send),
    step: &'a Step<'a, P::Instance>,
) -> Result<(), SolveError> {
    let pipeline = Pipeline::<P> {
        reader: Mutex::new(ChunkReader { datasets: Datasets::new(tokens), chunks_read: 0 }),
        writer: Mutex::new(Writer { out, chunks_written: 0, error: None }),
        written: Condvar::new(),
        step,
    };
    thread::scope(|scope| {
        // A small file is done before a thread could start.
        let mut spawn_workers = Some(|| {
            for _ in 1..thread::available_parallelism().map_or(1, usize::from).min(MAX_WORKERS) {
                let _ = thread::Builder::new().spawn_scoped(scope, || pipeline.work(&mut || {}));
            }
        });
        pipeline.work(&mut || spawn_workers.take().into_iter().for_each(|spawn| spawn()));
    });
    lock(&pipeline.writer).error.take().map_or(Ok(()), Err)
}

impl<P: Problem> Pipeline<'_, P> {
    fn work(&self, more_follows: &mut dyn FnMut()) {
        let (mut chunk, mut text) = (Vec::new(), String::new());
        loop {
            let (turn, more) = self.read(&mut chunk);
            if more == Ok(true) {
                more_follows();
            }
            text.clear();
            let more =
                chunk.drain(..).try_for_each(|dataset| (self.step)(&dataset, &mut text)).and(more);

            let waiting =
                self.written.wait_while(lock(&self.writer), |writer| writer.chunks_written < turn);
            let mut writer = waiting.unwrap_or_else(PoisonError::into_inner);
            if writer.error.is_none() {
                let written = writer.out.write_all(text.as_bytes()).map_err(SolveError::Output);
                writer.error = written.and(more.clone().map_err(SolveError::Input)).err();
            }
            writer.chunks_written += 1;
            self.written.notify_all();
            if writer.error.is_some() || more != Ok(true) {
                return;
            }
        }
    }

    /// The chunk's number, and whether the file may go on.
    fn read(&self, chunk: &mut Vec<Located<P::Instance>>) -> (u64, Result<bool, ReadError>) {
        let mut reader = lock(&self.reader);
        let turn = reader.chunks_read;
        reader.chunks_read += 1;
        let (end, mut cost) = (reader.datasets.tokens.offset() + CHUNK_BYTES, 0);
        while reader.datasets.tokens.offset() < end && cost < CHUNK_COST {
            match reader.datasets.next() {
                Some(Ok(dataset)) => {
                    cost += P::cost(&dataset.instance);
                    chunk.push(dataset);
                }
                Some(Err(error)) => return (turn, Err(error)),
                None => return (turn, Ok(false)),
            }
        }
        (turn, Ok(true))
    }
}
