//! A command to audit or to ask for help.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::{fmt, fs, io};

use super::build::java::Heap;
use super::build::{Build, JUDGE_MACRO, Language};
use super::diagnosis::{self, Diagnosis};
use super::{Cancelled, Job, Limits, Run, RunError, keep_ends, startup, supervise};
use crate::text::{escape, shell_line};

const ERRORS_KEPT: usize = 8 * 1024;
/// Room for a sanitizer's whole report.
const ERRORS_SEARCHED: usize = 256 * 1024;
/// In place of a file's name, the standard stream.
const STREAM: &str = "-";

/// A program in any language that reads standard input and writes standard output.
///
/// Running one raises this process's soft stack limit, which the program inherits, and switches
/// off core dumps. On Linux this process also adopts the program's orphans, in order to end them.
#[derive(Clone, Debug)]
pub struct Program {
    /// The words as the user gave them.
    original_words: Vec<OsString>,
    words: Vec<OsString>,
    variables: Vec<(&'static str, OsString)>,
    input_file: Option<PathBuf>,
    output_file: Option<PathBuf>,
    build: Option<Arc<Build>>,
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
    /// `.java`, `.py`), it is built now in a temporary folder, as a judge would build it.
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
        let source = Path::new(first);
        let Some(language) = Language::of(source) else { return Ok(Self::plain(original_words)) };
        let build = Build::new(source, language, cancelled).map_err(ProgramError::Build)?;
        let words = [&build.command, arguments].concat();
        let program = Self { words, build: Some(Arc::new(build)), ..Self::plain(original_words) };
        Ok(program.with_variable(JUDGE_MACRO, "true"))
    }

    pub(super) fn plain(words: Vec<OsString>) -> Self {
        let (variables, input_file, output_file, build) = Default::default();
        Self { original_words: words.clone(), words, variables, input_file, output_file, build }
    }

    pub(super) fn with_variable(mut self, name: &'static str, value: impl Into<OsString>) -> Self {
        self.variables.push((name, value.into()));
        self
    }

    /// For a program that reads and writes named files; `-` leaves that side on its standard
    /// stream. Each run gets a fresh working folder.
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
        [self.input_file, self.output_file] =
            [input, output].map(|name| Some(name).filter(|name| name != Path::new(STREAM)));
        Ok(self)
    }

    pub(crate) fn original_words(&self) -> &[OsString] {
        &self.original_words
    }

    /// The program with only the first `count` of its words.
    pub(crate) fn shortened(&self, count: usize) -> Self {
        let mut program = self.clone();
        program.words.truncate(self.words.len() - (self.original_words.len() - count));
        program
    }

    /// Which standard its source needed, if not the usual one.
    pub(crate) fn build_note(&self) -> Option<String> {
        let build = self.build.as_ref()?;
        let (source, standard) = (shell_line([&build.source]), build.other_standard?);
        Some(format!("{source} was built with {standard}, since the usual standard refuses it"))
    }

    pub(crate) fn has_checked_build(&self) -> bool {
        self.build.as_ref().is_some_and(|build| build.language.has_checked_build())
    }

    /// Builds the program again, with sanitizers or overflow checks.
    pub(crate) fn checked(&self, cancelled: Cancelled<'_>) -> Result<Self, String> {
        let build = self.build.as_ref().filter(|_| self.has_checked_build()).ok_or_else(|| {
            format!("a checked build needs a C, C++ or Rust source file, and {self} is none")
        })?;
        let build = build.checked(cancelled)?;
        let words = [&build.command, &self.words[build.command.len()..]].concat();
        let program = Self { words, build: Some(Arc::new(build)), ..self.clone() };
        let variables = diagnosis::VARIABLES.into_iter();
        Ok(variables.fold(program, |program, (name, value)| program.with_variable(name, value)))
    }

    pub(crate) fn run(
        &self,
        extra: &[&OsStr],
        input: &[u8],
        mut limits: Limits<'_>,
    ) -> Result<Run, RunError> {
        let build = self.build.as_deref();
        let is_java = build.is_some_and(|build| build.language == Language::Java);
        let heap = is_java.then(|| Heap::for_limit(limits.memory));
        let mut command = Command::new(&self.words[0]);
        if let Some(heap) = &heap {
            command.args(heap.flags());
            limits.memory = heap.most_resident();
        }
        command.args(&self.words[1..]).args(extra).envs(self.variables.iter().cloned());

        let has_files = self.input_file.is_some() || self.output_file.is_some();
        let folder = has_files.then(tempfile::tempdir).transpose()?;
        let (mut standard_input, mut output_file) = (input, None);
        if let Some(folder) = &folder {
            command.current_dir(folder);
            output_file = self.output_file.as_ref().map(|name| folder.path().join(name));
            if let Some(name) = &self.input_file {
                fs::write(folder.path().join(name), std::mem::take(&mut standard_input))?;
            }
        }
        let is_checked = build.is_some_and(|build| build.is_checked);
        let errors_kept = if is_checked { ERRORS_SEARCHED } else { ERRORS_KEPT };
        let output_file = output_file.as_deref();
        let mut run =
            supervise(Job { command, input: standard_input, output_file, errors_kept, limits })?;
        if let Some(heap) = heap {
            run.ending = heap.ending_of(&run);
        }
        Ok(run)
    }

    /// What a checked build reported in this run. Its standard error is then cut to the usual size.
    pub(crate) fn diagnose(&self, run: &mut Run) -> Option<Diagnosis> {
        let build = self.build.as_ref().filter(|_| run.crashed())?;
        let diagnosis = Diagnosis::of(&run.errors, build.language, &build.source);
        keep_ends(&mut run.errors, ERRORS_KEPT);
        diagnosis
    }

    /// Whether the run shows that a shell or an interpreter could not load the program.
    pub(crate) fn never_began(&self, run: &Run) -> bool {
        startup::never_began(&self.original_words, run)
    }

    /// Says why the program did not start, and what usually helps.
    pub(crate) fn cannot_start(&self, error: &io::Error) -> String {
        startup::cannot_start(Path::new(&self.words[0]), error)
    }
}

/// The command as a shell line.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shell_line(&self.original_words))
    }
}
