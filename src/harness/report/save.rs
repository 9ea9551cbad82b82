//! Keeps a finding as plain files, and replaces it whole with a better one.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Report;

pub(crate) const INPUT: &str = "input.in";
pub(super) const ORIGINAL: &str = "original.in";
/// The last two are written only where they are wanted and known.
const FILES: [&str; 7] =
    [INPUT, ORIGINAL, "expected.ans", "actual.out", "finding.json", "input.ans", "original.ans"];
/// The extension of a finding's folder while another takes its place.
const SET_ASIDE: &str = "old";

impl Report {
    /// Writes the finding into a new numbered folder under `parent`, never over an earlier one:
    /// `input.in`, `original.in`, `expected.ans`, `actual.out` and `finding.json`.
    /// A pass writes nothing.
    pub fn save(&mut self, parent: impl AsRef<Path>) -> io::Result<()> {
        if self.counterexample.is_none() {
            return Ok(());
        }
        FindingFolder::create(parent.as_ref(), self.problem)?.write(self, false)
    }
}

pub(crate) struct FindingFolder {
    pub path: PathBuf,
}

impl FindingFolder {
    /// Creating a folder is atomic, so audits that share `parent` never get the same one.
    pub(crate) fn create(parent: &Path, problem: &str) -> io::Result<Self> {
        fs::create_dir_all(parent)?;
        let stem = problem.replace(|character: char| !character.is_alphanumeric(), "-");
        let mut number = 1u64;
        loop {
            let path = parent.join(format!("{stem}-{number:04}"));
            match fs::create_dir(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
                // Its owner is between the two steps of `replace`.
                Ok(()) if path.with_extension(SET_ASIDE).exists() => {
                    let _ = fs::remove_dir(&path);
                    number += 1;
                }
                created => return created.map(|()| Self { path }),
            }
        }
    }

    /// Whenever this is stopped or fails, all of the earlier finding or all of this one is on disk.
    /// With `answers`, each input gets its answer beside it, to be tried again with no oracle.
    pub(crate) fn write(&self, report: &mut Report, answers: bool) -> io::Result<()> {
        let parent = self.path.parent().unwrap_or(Path::new("."));
        let staging = tempfile::Builder::new().prefix(".saving-").tempdir_in(parent)?;
        let staged = staging.path().join("staged");
        fs::create_dir(&staged)?;
        let saved_before = set_saved(report, Some(self.path.clone()));
        let written =
            write_files(report, answers, &staged).and_then(|()| replace(&self.path, &staged));
        written.inspect_err(|_| drop(set_saved(report, saved_before)))
    }

    /// Takes the finding back. A file that someone else has put there stays.
    #[cfg(feature = "cli")]
    pub(crate) fn remove(self) {
        FILES.iter().for_each(|name| drop(fs::remove_file(self.path.join(name))));
        let _ = fs::remove_dir(&self.path);
    }
}

fn set_saved(report: &mut Report, folder: Option<PathBuf>) -> Option<PathBuf> {
    std::mem::replace(&mut report.counterexample.as_mut()?.saved, folder)
}

fn write_files(report: &Report, answers: bool, folder: &Path) -> io::Result<()> {
    let Some(example) = &report.counterexample else { return Ok(()) };
    let (json, right) = (report.to_json() + "\n", &example.expected[..]);
    let [input, original, json] =
        [&example.input, &example.original_input, &json].map(String::as_bytes);
    let always = [input, original, right, &example.output, json].map(Some);
    let known = [(!example.lacks_answer).then_some(right), example.original_expected.as_deref()];
    let contents = always.into_iter().chain(known.map(|answer| answer.filter(|_| answers)));
    let mut files = FILES.iter().zip(contents).filter_map(|(name, bytes)| Some((name, bytes?)));
    files.try_for_each(|(name, bytes)| fs::write(folder.join(name), bytes))
}

/// Puts `staged` in the place of `folder`: at once where the system can, and otherwise in two
/// steps. File by file, one that Windows refuses to replace would leave an input with a wrong answer.
fn replace(folder: &Path, staged: &Path) -> io::Result<()> {
    let mut old = staged.to_owned();
    if !exchange(folder, staged) {
        old = folder.with_extension(SET_ASIDE);
        rename(folder, &old)?;
        rename(staged, folder).inspect_err(|_| drop(rename(&old, folder)))?;
    }
    for entry in fs::read_dir(&old)? {
        let name = entry?.file_name();
        if !FILES.iter().any(|ours| name == *ours) {
            rename(&old.join(&name), &folder.join(&name))?;
        }
    }
    let _ = fs::remove_dir_all(old);
    Ok(())
}

/// Windows refuses while a file is open, as new ones are for a moment under a virus scanner.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let retries = if cfg!(windows) { 20 } else { 0 };
    for _ in 0..retries {
        match fs::rename(from, to) {
            Err(_) => std::thread::sleep(Duration::from_millis(50)),
            done => return done,
        }
    }
    fs::rename(from, to)
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(first: &Path, second: &Path) -> bool {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    renameat_with(CWD, first, CWD, second, RenameFlags::EXCHANGE).is_ok()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> bool {
    false
}
