//! Standard streams and named files, with no panic when a pipe closes.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Mutex;

use crate::process::panics::lock;
use crate::text::{Layout, Tokens, escape, shell_line};

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// A file's name in a message.
pub(super) fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "standard input".to_owned() } else { shell_line([path]) }
}

fn cannot_read(path: &Path, error: &io::Error) -> String {
    format!("{}: cannot read: {error}", name_of(path))
}

fn stream(path: &Path) -> Result<Box<dyn Read + Send>, String> {
    if is_standard_input(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| cannot_read(path, &error))?))
}

pub(super) fn open(path: &Path, layout: Layout) -> Result<Tokens<'static>, String> {
    Ok(Tokens::new(stream(path)?, layout))
}

/// The whole file. `limit` says why one of more than `most` bytes is refused.
pub(super) fn read(path: &Path, most: u64, limit: &str) -> Result<Vec<u8>, String> {
    let (mut bytes, size) = (Vec::new(), path.metadata().map_or(0, |file| file.len()));
    if size <= most {
        stream(path)?
            .take(most + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| cannot_read(path, &error))?;
    }
    if size.max(bytes.len() as u64) > most {
        Err(format!("{}: {limit}", name_of(path)))
    } else {
        Ok(bytes)
    }
}

/// A reader that has gone away wanted no more, which is no error.
pub(super) fn written(outcome: io::Result<()>) -> Result<(), String> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}

/// A result, on standard output.
pub(super) fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    written(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// A message, on standard error.
pub(super) fn say(line: &str) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Says each warning once, though a report repeats those that came before it.
pub(super) fn warn(warning: &str) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if lock(&SAID).insert(warning.to_owned()) {
        say(&format!("warning: {warning}"));
    }
}

pub(super) fn complain(why: &str) {
    say(&format!("error: {why}"));
}

/// 0, or `failure` after saying why.
pub(super) fn exit_code(outcome: Result<(), String>, failure: u8) -> u8 {
    outcome.map_err(|why| complain(&why)).map_or(failure, |()| 0)
}

/// clap's messages quote the arguments as they came.
pub(super) fn escape_lines(text: &str) -> String {
    text.lines().map(|line| escape(line.as_bytes()) + "\n").collect()
}
