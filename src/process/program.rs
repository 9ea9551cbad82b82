//! A command to audit or to ask for help.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::{fmt, io};

use super::build::java::Heap;
use super::build::{Build, Cache, JUDGE_MACRO, Language, cargo};
use super::command_line::resolved;
use super::folder::Folder;
use super::sanitizer::{self, Diagnosis};
use super::supervise::supervise;
use super::user_files::UserFiles;
use super::{Cancelled, Limits, Run, RunError, RunRequest, Start, fork, identity, os, startup};
use crate::text::{escape, excerpt, shell_line};

/// Beside the work on a longer input, an interpreter's start costs little.
const LONGEST_FORKED_INPUT: usize = 256 * 1024;
/// In place of a file's name, the standard stream.
const STREAM: &str = "-";

/// A program in any language that reads standard input and writes standard output.
///
/// On Unix, running one raises this process's soft stack limit, which the program inherits, and
/// switches off core dumps. On Linux this process also adopts the program's orphans, in order to
/// end them. On Windows it switches off this process's dialog boxes for crashes.
#[derive(Clone, Debug)]
pub struct Program {
    /// The words as the user gave them.
    original_words: Vec<OsString>,
    words: Vec<OsString>,
    variables: Vec<(&'static str, OsString)>,
    /// `None` if it runs in our working folder.
    folder: Option<Folder>,
    /// Keeps it from the files there that it would misuse. A compiler has none.
    user_files: Option<Arc<UserFiles>>,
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
        Self::prepare(words.into_iter().map(Into::into).collect(), None, &|| false)
    }

    pub(crate) fn prepare(
        original_words: Vec<OsString>,
        cache: Option<&Cache>,
        cancelled: Cancelled<'_>,
    ) -> Result<Self, ProgramError> {
        let (first, arguments) = original_words.split_first().ok_or(ProgramError::Empty)?;
        let source = Path::new(first);
        let plain =
            Self { user_files: Some(Arc::default()), ..Self::plain(original_words.clone()) };
        let Some(language) = Language::of(source) else {
            cargo::build_ahead(&original_words, cancelled);
            return Ok(Self { words: resolved(&original_words), ..plain });
        };
        let build = Build::new(source, language, cache, cancelled).map_err(ProgramError::Build)?;
        let words = [&build.command, arguments].concat();
        let program = Self { words, build: Some(Arc::new(build)), ..plain };
        // On a judge, output that is never flushed is lost.
        Ok(program.with_variable(JUDGE_MACRO, "true").with_variable("PYTHONUNBUFFERED", ""))
    }

    pub(super) fn plain(words: Vec<OsString>) -> Self {
        let (variables, folder, user_files, build, interpreters) = Default::default();
        let original_words = words.clone();
        Self { original_words, words, variables, folder, user_files, build, interpreters }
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
        // The program and the folder may have changed since an earlier audit.
        let (interpreters, user_files) = (Arc::default(), Some(Arc::default()));
        let own = Self { interpreters, user_files, ..self.clone() };
        if self.folder.is_some() || !self.uses_local_files() {
            return own;
        }
        let folder = model.folder.clone().unwrap_or_default();
        own.in_folder(Folder { keeps_streams: true, ..folder })
    }

    /// Java skips `assert` unless it is asked not to, and a validator or a checker may rest on it.
    #[cfg(feature = "cli")]
    pub(crate) fn with_assertions(&self) -> Self {
        let mut program = self.clone();
        if self.language() == Some(Language::Java) {
            program.words.insert(1, "-ea".into());
        }
        program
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
    #[cfg(feature = "cli")]
    pub(crate) fn shortened(&self, count: usize) -> Self {
        let mut program = self.clone();
        program.words.truncate(self.words.len() - (self.original_words.len() - count));
        program
    }

    /// What was unusual about how it was built or run.
    pub(crate) fn notes(&self) -> Vec<String> {
        let standard = self.build.as_ref().and_then(|build| {
            let (source, standard) = (shell_line([&build.source]), build.other_standard?);
            Some(format!("{source} was built with {standard}, since the usual standard refuses it"))
        });
        let files = self.user_files.as_ref().and_then(|files| files.shielded()).map(|files| {
            format!("{self} would read or overwrite {files}, so it ran in a copy of this folder")
        });
        let long = self.build.as_ref().filter(|it| it.has_narrow_long).map(|it| {
            let source = shell_line([&it.source]);
            format!("{source} uses `long`, which has 32 bits on Windows and 64 on a Linux judge")
        });
        [standard, long, files, identity::stale_build(&self.original_words)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Whether it is a Python file, or a command that runs one.
    pub(crate) fn is_python(&self) -> bool {
        self.original_words.iter().any(|word| Language::of(word.as_ref()) == Some(Language::Python))
    }

    fn language(&self) -> Option<Language> {
        self.build.as_ref().map(|build| build.language)
    }

    /// Whether it has sets whose order differs from one process to the next. Of a Python file,
    /// that is known after its first run in a fork.
    pub(crate) fn has_hash_order(&self) -> bool {
        self.build.as_ref().is_some_and(|build| build.has_hash_order)
            || self.interpreters.uses_sets()
    }

    /// Whether it is a checked build that has only checked containers.
    pub(crate) fn lacks_sanitizers(&self) -> bool {
        self.build.as_ref().is_some_and(|build| build.lacks_sanitizers)
    }

    pub(crate) fn has_checked_build(&self) -> bool {
        self.language().is_some_and(Language::is_native)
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

    /// The same checked build, but it goes on after undefined behaviour that is no bad access.
    pub(crate) fn lenient(&self) -> Self {
        let (name, value) = sanitizer::LENIENT;
        self.clone().with_variable(name, value)
    }

    pub(crate) fn run(
        &self,
        extra: &[&OsStr],
        input: &[u8],
        limits: Limits<'_>,
    ) -> Result<Run, RunError> {
        let run_at = |place: Option<&Path>| {
            // A fork knows where its file really lies, and would find the user's files beside it.
            let start = if place.is_some() { Start::Fresh } else { limits.start };
            self.run_at(place, extra, input, Limits { start, ..limits })
        };
        let run = match (&self.user_files, &self.folder) {
            (Some(user_files), None) => user_files.run(!input.is_empty(), &run_at)?,
            _ => run_at(None)?,
        };
        Ok(run.explained(&self.original_words))
    }

    /// `place` stands in for our working folder.
    fn run_at(
        &self,
        place: Option<&Path>,
        extra: &[&OsStr],
        input: &[u8],
        mut limits: Limits<'_>,
    ) -> Result<Run, RunError> {
        let is_java = self.language() == Some(Language::Java);
        let heap = is_java.then(|| Heap::for_limit(limits.memory));
        let mut command = Command::new(&self.words[0]);
        if let Some(heap) = &heap {
            command.args(heap.flags());
            limits.memory = heap.most_resident();
        }
        command.args(&self.words[1..]).args(extra).envs(self.variables.iter().cloned());
        if let Some(place) = place {
            command.current_dir(place);
        }

        let request = RunRequest { input, output_file: None, limits };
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
        cfg!(target_os = "linux")
            && input.len() <= LONGEST_FORKED_INPUT
            && self.language() == Some(Language::Python)
    }

    fn launch(&self, command: Command, request: &RunRequest<'_>) -> Result<Run, RunError> {
        if let Some(build) = &self.build
            && request.limits.start == Start::Forked
            && self.can_fork(request.input)
            // A build's command is the interpreter, its arguments, and last the source file.
            && let Some(run) = self.interpreters.run(&command, build.command.len() - 2, request)
        {
            return run;
        }
        supervise(os::start(command, request.input)?, request)
    }

    /// What a checked build reported in this run.
    pub(crate) fn diagnose(&self, run: &Run) -> Option<Diagnosis> {
        let build = self.build.as_ref().filter(|_| run.crashed())?;
        match build.lacks_sanitizers {
            true => Diagnosis::of_abort(run, &build.source),
            false => Diagnosis::of(&run.errors, build.language, &build.source),
        }
    }

    /// Says why a run shows that the program never ran.
    pub(crate) fn never_ran(&self, run: &Run) -> String {
        let said = match [run.last_words(), &run.output].concat() {
            words if words.is_empty() => format!("    it {}\n", run.ending),
            words => excerpt(&words, 24),
        };
        let hint = if self.folder.is_some() {
            "It runs in a fresh folder, so it finds only those files that its command names."
        } else {
            ""
        };
        format!("cannot run {self}:\n{said}{hint}").trim_end().to_owned()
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
