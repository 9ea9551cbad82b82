//! A command to audit or to ask for help.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::{fmt, fs, io};

use tempfile::TempDir;

use super::{Cancelled, Job, Limits, Run, RunError, build, supervise};
use crate::text::{escape, shell_line};

/// A program in any language that reads standard input and writes standard output.
///
/// Running one raises this process's soft stack limit, which the program inherits, and switches
/// off core dumps. On Linux this process also adopts the program's orphans, in order to end them.
#[derive(Clone, Debug)]
pub struct Program {
    /// The words as the user gave them.
    original_words: Vec<OsString>,
    words: Vec<OsString>,
    files: Option<(PathBuf, PathBuf)>,
    /// Holds what the compiler made for as long as the program is in use.
    _build: Option<Arc<TempDir>>,
}

/// Why a command cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProgramError {
    /// There were no words.
    #[error("the command is empty")]
    Empty,
    /// A source file could not be built. The message holds the compiler's errors.
    #[error("{0}")]
    Build(String),
    /// The name is not that of a file directly in the working folder.
    #[error("`{0}` must be a plain file name, with no folder")]
    FileName(String),
}

impl Program {
    /// A command and its arguments. If the first word is a source file (`.c`, `.cpp`, `.rs`,
    /// `.java`, `.py`), it is built now, in a temporary folder.
    pub fn new<W: Into<OsString>>(
        words: impl IntoIterator<Item = W>,
    ) -> Result<Self, ProgramError> {
        Self::prepare(words.into_iter().map(Into::into).collect(), &|| false)
    }

    pub(crate) fn prepare(
        original_words: Vec<OsString>,
        cancelled: Cancelled<'_>,
    ) -> Result<Self, ProgramError> {
        let (first, arguments) = original_words.split_first().ok_or(ProgramError::Empty)?;
        Ok(match build::build(Path::new(first), cancelled).map_err(ProgramError::Build)? {
            Some((mut words, folder)) => {
                words.extend_from_slice(arguments);
                Self { original_words, words, files: None, _build: Some(Arc::new(folder)) }
            }
            None => Self::plain(original_words),
        })
    }

    pub(super) fn plain(words: Vec<OsString>) -> Self {
        Self { original_words: words.clone(), words, files: None, _build: None }
    }

    /// For a program that reads and writes named files. Each run gets a fresh working folder.
    pub fn with_files(
        mut self,
        input: impl Into<PathBuf>,
        output: impl Into<PathBuf>,
    ) -> Result<Self, ProgramError> {
        let (input, output) = (input.into(), output.into());
        for name in [&input, &output] {
            if !matches!(name.components().collect::<Vec<_>>()[..], [Component::Normal(_)]) {
                return Err(ProgramError::FileName(escape(name.as_os_str().as_encoded_bytes())));
            }
        }
        // The program will start elsewhere, so the paths in its command must not be relative.
        for (index, word) in self.words.iter_mut().enumerate() {
            let path = Path::new(word);
            let found_on_path = index == 0 && path.components().count() == 1;
            if !found_on_path
                && path != input
                && path != output
                && path.exists()
                && let Ok(absolute) = std::path::absolute(path)
            {
                *word = absolute.into();
            }
        }
        self.files = Some((input, output));
        Ok(self)
    }

    pub(crate) fn run(
        &self,
        extra: &[&OsStr],
        input: &[u8],
        limits: Limits<'_>,
    ) -> Result<Run, RunError> {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).args(extra);
        let Some((input_name, output_name)) = &self.files else {
            return supervise(Job { command, input, output_file: None, limits });
        };
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join(input_name), input)?;
        command.current_dir(folder.path());
        let output_file = folder.path().join(output_name);
        supervise(Job { command, input: &[], output_file: Some(&output_file), limits })
    }

    /// Says why the program did not start, and what usually helps.
    pub(crate) fn cannot_start(&self, error: &io::Error) -> String {
        let path = Path::new(&self.words[0]);
        let hint = match error.kind() {
            io::ErrorKind::NotFound if path.is_file() && path.components().count() == 1 => {
                format!(
                    "; for the file in this folder, write {}",
                    shell_line([Path::new(".").join(path)])
                )
            }
            io::ErrorKind::NotFound if path.is_file() => {
                "; the interpreter on its `#!` line is missing, or that line ends in CR LF"
                    .to_owned()
            }
            io::ErrorKind::PermissionDenied if path.is_file() => "; is it executable?".to_owned(),
            _ => String::new(),
        };
        format!("cannot run {}: {error}{hint}", shell_line([path]))
    }
}

/// The command as a shell line.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shell_line(&self.original_words))
    }
}
