//! Keeps a finding as plain files, and replaces it whole with a better one.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::Report;

pub(crate) const INPUT: &str = "input.in";
pub(super) const ORIGINAL: &str = "original.in";
/// The last two are written only if there is no oracle.
const FILES: [&str; 7] =
    [INPUT, ORIGINAL, "expected.ans", "actual.out", "finding.json", "input.ans", "original.ans"];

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
                created => return created.map(|()| Self { path }),
            }
        }
    }

    /// Whenever this is stopped, the folder holds all of the earlier finding or all of this one.
    /// With `answers`, each input gets its answer beside it, to be tried again with no oracle.
    pub(crate) fn write(&self, report: &mut Report, answers: bool) -> io::Result<()> {
        let parent = self.path.parent().unwrap_or(Path::new("."));
        let staging = tempfile::Builder::new().prefix(".saving-").tempdir_in(parent)?;
        let draft = staging.path().join("draft");
        fs::create_dir(&draft)?;
        let saved_before = set_saved(report, Some(self.path.clone()));
        let written =
            write_files(report, answers, &draft).and_then(|()| replace(&self.path, &draft));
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
    let files = FILES.iter().zip([input, original, right, &example.output, json, right, right]);
    let count = FILES.len() - if answers && !example.lacks_answer { 0 } else { 2 };
    files.take(count).try_for_each(|(name, bytes)| fs::write(folder.join(name), bytes))
}

/// Gives `folder` the files of `draft`: at once where the system can, and otherwise one by one.
fn replace(folder: &Path, draft: &Path) -> io::Result<()> {
    let was_exchanged = exchange(folder, draft);
    for entry in fs::read_dir(draft)? {
        let name = entry?.file_name();
        // After an exchange, the draft has the old files and any that the user has added.
        if !was_exchanged || !FILES.iter().any(|ours| name == *ours) {
            fs::rename(draft.join(&name), folder.join(&name))?;
        }
    }
    Ok(())
}

#[cfg(target_os = "linux")]
fn exchange(first: &Path, second: &Path) -> bool {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    renameat_with(CWD, first, CWD, second, RenameFlags::EXCHANGE).is_ok()
}

#[cfg(not(target_os = "linux"))]
fn exchange(_: &Path, _: &Path) -> bool {
    false
}
