//! A command to audit or to ask for help.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::{fmt, io};

use super::build::java::Heap;
use super::build::{Build, JUDGE_MACRO, Language};
use super::folder::Folder;
use super::sanitizer::{self, Diagnosis};
use super::supervise::supervise;
use super::{Cancelled, Limits, Run, RunError, RunRequest, fork, keep_ends, os, startup};
use crate::text::{escape, excerpt, shell_line};

const ERRORS_KEPT: usize = 8 * 1024;
/// Room for a sanitizer's whole report.
const ERRORS_SEARCHED: usize = 256 * 1024;
/// Beside the work on a longer input, an interpreter's start costs little.
const LONGEST_FORKED_INPUT: usize = 256 * 1024;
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
    /// `None` if it runs in our working folder.
    folder: Option<Folder>,
    build: Option<Arc<Build>>,
    interpreters: Arc<fork::Pool>,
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
        let (variables, folder, build, interpreters) = Default::default();
        Self { original_words: words.clone(), words, variables, folder, build, interpreters }
    }

    pub(super) fn with_variable(mut self, name: &'static str, value: impl Into<OsString>) -> Self {
        self.variables.push((name, value.into()));
        self
    }

    /// For a program that reads and writes named files; `-` leaves that side on its standard
    /// stream. Each run gets a fresh working folder.
    pub fn with_files(
        self,
        input: impl Into<PathBuf>,
        output: impl Into<PathBuf>,
    ) -> Result<Self, ProgramError> {
        let (input, output) = (input.into(), output.into());
        for name in [&input, &output] {
            if !matches!(name.components().collect::<Vec<_>>()[..], [Component::Normal(_)]) {
                return Err(ProgramError::FileName(escape(name.as_os_str().as_encoded_bytes())));
            }
        }
        let [input, output] =
            [input, output].map(|name| Some(name).filter(|name| name != Path::new(STREAM)));
        Ok(self.in_folder(Folder { input, output, keeps_streams: false }))
    }

    /// A source file that may redirect its streams runs in an empty folder, as on a judge. There
    /// it finds the same files as `model`, if that has any.
    pub(crate) fn isolated(&self, model: &Self) -> Self {
        // The file may have changed since an earlier audit's interpreters compiled it.
        let own = Self { interpreters: Arc::default(), ..self.clone() };
        if self.folder.is_some() || !self.uses_local_files() {
            return own;
        }
        let folder = model.folder.clone().unwrap_or_default();
        own.in_folder(Folder { keeps_streams: true, ..folder })
    }

    pub(crate) fn uses_local_files(&self) -> bool {
        self.build.as_ref().is_some_and(|build| build.uses_local_files)
    }

    pub(crate) fn has_input_file(&self) -> bool {
        self.folder.as_ref().is_some_and(|folder| folder.input.is_some())
    }

    fn in_folder(mut self, folder: Folder) -> Self {
        folder.anchor(&mut self.words);
        Self { folder: Some(folder), ..self }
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
        let variables = sanitizer::VARIABLES.into_iter();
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

        let is_checked = build.is_some_and(|build| build.is_checked);
        let errors_kept = if is_checked { ERRORS_SEARCHED } else { ERRORS_KEPT };
        let request = RunRequest { input, output_file: None, errors_kept, limits };
        let mut run = match &self.folder {
            Some(folder) => {
                folder.run(command, request, |command, request| self.launch(command, request))?
            }
            None => self.launch(command, &request)?,
        };
        if let Some(heap) = heap {
            run.ending = heap.ending_of(&run);
        }
        Ok(run)
    }

    /// Whether `Start::Forked` may be any different from `Start::Fresh`.
    pub(crate) fn can_fork(&self, input: &[u8]) -> bool {
        let is_python = |build: &Arc<Build>| build.language == Language::Python;
        cfg!(target_os = "linux")
            && input.len() <= LONGEST_FORKED_INPUT
            && self.build.as_ref().is_some_and(is_python)
    }

    fn launch(&self, command: Command, request: &RunRequest<'_>) -> Result<Run, RunError> {
        if let Some(build) = &self.build
            && request.limits.start == super::Start::Forked
            && self.can_fork(request.input)
            // A build's command is the interpreter, its arguments, and last the source file.
            && let Some(run) = self.interpreters.run(&command, build.command.len() - 2, request)
        {
            return run;
        }
        supervise(os::start(command, request.input)?, request)
    }

    /// What a checked build reported in this run. Its standard error is then cut to the usual size.
    pub(crate) fn diagnose(&self, run: &mut Run) -> Option<Diagnosis> {
        let build = self.build.as_ref().filter(|_| run.crashed())?;
        let diagnosis = Diagnosis::of(&run.errors, build.language, &build.source);
        keep_ends(&mut run.errors, ERRORS_KEPT);
        diagnosis
    }

    /// Why a shell or an interpreter could not load the program, if the run shows that.
    pub(crate) fn never_began(&self, run: &Run) -> Option<String> {
        startup::never_began(&self.original_words, run).then(|| {
            let said = excerpt(&[&run.errors[..], &run.output].concat(), 12);
            let hint = if self.folder.is_some() {
                "It runs in a fresh folder, so it finds only those files that its command names."
            } else {
                ""
            };
            format!("cannot run {self}:\n{said}{hint}").trim_end().to_owned()
        })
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
