//! Standard streams and named files, with no panic when a pipe closes.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use crate::text::{Layout, Tokens, escape, shell_line};

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// A file's name in a message.
pub(super) fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "standard input".to_owned() } else { shell_line([path]) }
}

pub(super) fn open(path: &Path, layout: Layout) -> Result<Tokens<'static>, String> {
    if is_standard_input(path) {
        return Ok(Tokens::new(io::stdin(), layout));
    }
    let file =
        File::open(path).map_err(|error| format!("{}: cannot read: {error}", name_of(path)))?;
    Ok(Tokens::new(file, layout))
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
