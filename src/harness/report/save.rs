//! Keeps a finding as plain files.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::Report;

impl Report {
    /// Writes the finding into a new numbered folder under `parent`, never over an earlier one:
    /// `input.in`, `original.in`, `expected.ans`, `actual.out` and `finding.json`.
    /// A pass writes nothing.
    pub fn save(&mut self, parent: impl AsRef<Path>) -> io::Result<()> {
        self.save_with_command(parent.as_ref(), |_| None)
    }

    /// `reproduce` makes a shell line from the path of the saved input.
    pub(crate) fn save_with_command(
        &mut self,
        parent: &Path,
        reproduce: impl FnOnce(&Path) -> Option<String>,
    ) -> io::Result<()> {
        let Some(example) = &mut self.counterexample else { return Ok(()) };
        let folder = new_folder(parent, self.problem)?;
        let input = folder.join("input.in");
        fs::write(&input, &example.input)?;
        fs::write(folder.join("original.in"), &example.original_input)?;
        fs::write(folder.join("expected.ans"), &example.expected)?;
        fs::write(folder.join("actual.out"), &example.output)?;
        example.saved = Some(folder.clone());
        example.reproduce = reproduce(&input).or(example.reproduce.take());
        fs::write(folder.join("finding.json"), self.to_json() + "\n")
    }
}

/// Creating a folder is atomic, so audits that share `parent` never get the same one.
fn new_folder(parent: &Path, problem: &str) -> io::Result<PathBuf> {
    fs::create_dir_all(parent)?;
    let stem = problem.replace(|character: char| !character.is_alphanumeric(), "-");
    let mut number = 1u64;
    loop {
        let folder = parent.join(format!("{stem}-{number:04}"));
        match fs::create_dir(&folder) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            created => return created.map(|()| folder),
        }
    }
}
