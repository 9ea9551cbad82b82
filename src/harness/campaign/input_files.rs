//! Finds and reads the input files that a user gives, and the `.ans` or `.out` beside each.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use walkdir::{DirEntry, WalkDir};

use super::error::{AuditError, Stop};
use super::settings::Settings;
use super::trial::{AnswerFiles, Phase, RunOptions, Trial};
use crate::process::{Cancelled, MIB};
use crate::text::{decoded, escape, shell_line};

/// Given files are held in memory, so their total size has a limit.
pub(crate) const MAX_INPUT: u64 = 256 * MIB;
/// In order of trust: a `.out` beside a `.ans` is most likely a program's own output.
pub(crate) const ANSWER_EXTENSIONS: [&str; 6] = ["ans", "ANS", "answer", "expected", "out", "OUT"];
/// Where the command saves findings by default. One audit's findings are not the next one's input.
pub(crate) const FINDINGS_FOLDER: &str = "gainsay-findings";

/// An ICPC package keeps here what its validators must refuse.
const INVALID_FOLDERS: [&str; 2] = ["invalid_input", "invalid_output"];

/// One run's worth of datasets, and the file that they came from.
pub(crate) struct GivenInput<D> {
    pub path: PathBuf,
    pub file: Vec<D>,
}

pub(crate) fn load<T: Trial>(
    trial: &mut T,
    settings: &Settings,
) -> Result<Vec<GivenInput<T::Dataset>>, AuditError> {
    let cancelled = || settings.interrupted();
    let options = RunOptions::new(Phase::Search, settings.timeout, &cancelled);
    let (mut all, mut room) = (Vec::new(), MAX_INPUT);
    let mut read = |path: &Path| {
        let bytes = read_at_most(path, room, &cancelled).map_err(|error| bad(path, error))?;
        let bytes = bytes.ok_or(AuditError::Interrupted)?;
        room -= bytes.len() as u64;
        Ok::<_, AuditError>(decoded(&bytes))
    };
    for argument in &settings.inputs {
        let paths = files_at(argument).map_err(|error| bad(argument, error))?;
        if paths.is_empty() {
            return Err(bad(argument, "the folder has no .in files"));
        }
        for path in paths {
            let text = read(&path)?;
            let answer = match (trial.answer_files(), answer_to(&path)) {
                (AnswerFiles::Ignored, _) | (AnswerFiles::Optional, Err(_)) => None,
                (_, answer) => Some(read(&answer?)?),
            };
            let file = trial.load(text, answer, options).map_err(|stop| match stop {
                Stop::Error(AuditError::BadInput(why)) => bad(&path, why),
                stop => stop.into(),
            })?;
            let parts = file.chunks(settings.datasets.unwrap_or(usize::MAX));
            all.extend(parts.map(|part| GivenInput { path: path.clone(), file: part.to_vec() }));
        }
    }
    Ok(all)
}

pub(crate) fn as_text(bytes: Vec<u8>) -> Result<String, AuditError> {
    String::from_utf8(bytes).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = valid.split(|&byte| byte == b'\n').count();
        AuditError::BadInput(format!("line {line}: the text is neither UTF-8 nor UTF-16"))
    })
}

fn bad(path: &Path, why: impl std::fmt::Display) -> AuditError {
    AuditError::BadInput(format!("{}: {why}", shell_line([path])))
}

fn answer_to(input: &Path) -> Result<PathBuf, AuditError> {
    let mut beside = ANSWER_EXTENSIONS.iter().map(|extension| input.with_extension(extension));
    beside.find(|answer| answer != input && answer.exists()).ok_or_else(|| {
        bad(
            input,
            "there is no .ans or .out file beside it. Add one, give --oracle or name a problem",
        )
    })
}

/// The file itself, or the `.in` files under a folder.
pub(crate) fn files_at(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let is_input = |path: &Path| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("in"))
    };
    // Hidden names belong to tools, such as the `._1.in` that macOS leaves beside `1.in`.
    let is_wanted = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_apart =
            name == FINDINGS_FOLDER || INVALID_FOLDERS.contains(&name.trim_end_matches('s'));
        entry.depth() == 0 || !(name.starts_with('.') || is_apart)
    };
    let walk = WalkDir::new(path).follow_links(true).sort_by_file_name();
    let mut files = Vec::new();
    for entry in walk.into_iter().filter_entry(is_wanted) {
        match entry {
            Ok(entry) if entry.file_type().is_dir() || !is_input(entry.path()) => {}
            Ok(entry) => files.push(entry.into_path()),
            // A link back to a folder above it, or to nothing, holds no input.
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) if error.path().is_some_and(|path| !path.exists() && !is_input(path)) => {}
            Err(error) => return Err(io::Error::other(escape(error.to_string().as_bytes()))),
        }
    }
    Ok(files)
}

/// `None` if it was cancelled. A terminal or a pipe may never end, so another thread waits for it.
fn read_at_most(path: &Path, most: u64, cancelled: Cancelled<'_>) -> io::Result<Option<Vec<u8>>> {
    let (sender, receiver) = mpsc::channel();
    let path = path.to_owned();
    thread::Builder::new().spawn(move || sender.send(read_whole(&path, most)))?;
    while !cancelled() {
        match receiver.recv_timeout(Duration::from_millis(10)) {
            Err(RecvTimeoutError::Timeout) => {}
            read => return read.map_err(io::Error::other)?.map(Some),
        }
    }
    Ok(None)
}

pub(crate) fn read_whole(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let too_large = || {
        io::Error::other(format!("the inputs of an audit may have {} MiB in all", MAX_INPUT / MIB))
    };
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ if fs::metadata(path)?.len() > most => return Err(too_large()),
        _ => Box::new(File::open(path)?),
    };
    let mut text = Vec::new();
    source.take(most + 1).read_to_end(&mut text)?;
    if text.len() as u64 > most { Err(too_large()) } else { Ok(text) }
}
