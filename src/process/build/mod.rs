//! Builds a source file as a judge does, outside the user's folder.

/// The words of a command, from flags and paths alike.
macro_rules! words {
    ($($word:expr),*) => { vec![$(std::ffi::OsString::from(&$word)),*] };
}

mod cache;
pub(super) mod cargo;
mod dependencies;
pub(super) mod java;
mod lexer;
mod local_files;
mod native;
mod python;
mod stack;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use tempfile::TempDir;

pub(crate) use self::cache::Cache;
use self::dependencies::Dependencies;
use super::command_line::as_operand;
use super::{Cancelled, Limits, MIB, Program, RunError, Start};
use crate::text::{excerpt, shell_line};

/// Judges define it, and contest programs use local files where it is not defined.
pub(super) const JUDGE_MACRO: &str = "ONLINE_JUDGE";
const COMPILER_TIME: Duration = Duration::from_secs(300);

/// A language whose source files we build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    C,
    Cpp,
    Rust,
    Java,
    Python,
}

impl Language {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        Some(match path.extension().and_then(OsStr::to_str)? {
            "c" => Self::C,
            "cpp" | "cc" | "cxx" | "c++" | "C" | "CPP" => Self::Cpp,
            "rs" => Self::Rust,
            "java" => Self::Java,
            "py" => Self::Python,
            _ => return None,
        })
    }

    /// The environment variables that bear on a build: the compiler's, then those with flags.
    pub(crate) fn variables(self) -> &'static [&'static str] {
        match self {
            Self::C => &["CC", "CPPFLAGS", "CFLAGS"],
            Self::Cpp => &["CXX", "CPPFLAGS", "CXXFLAGS"],
            Self::Rust | Self::Java | Self::Python => &[],
        }
    }

    /// Whether it is built to machine code, and so has a checked build too.
    pub(super) fn is_native(self) -> bool {
        matches!(self, Self::C | Self::Cpp | Self::Rust)
    }
}

/// A source file that is ready to run.
#[derive(Debug)]
pub(super) struct Build {
    pub language: Language,
    pub source: PathBuf,
    pub command: Vec<OsString>,
    /// The flag of the standard that worked, where the usual one did not.
    pub other_standard: Option<&'static str>,
    pub uses_local_files: bool,
    /// It is Rust, and has a `HashSet` or a `HashMap`.
    pub has_hash_order: bool,
    /// It is C or C++ on Windows, and has a `long`, which has 32 bits there.
    pub has_narrow_long: bool,
    /// It is a checked build, by a compiler that has none.
    pub lacks_sanitizers: bool,
    cache: Option<Cache>,
    /// Holds what the compiler made for as long as the program is in use.
    _folder: TempDir,
}

/// A source file, and the temporary folder that it is built in.
struct Workspace<'a> {
    source: &'a Path,
    code: &'a [u8],
    folder: &'a Path,
    cache: Option<&'a Cache>,
}

impl Workspace<'_> {
    /// Where a compiler to machine code puts the program.
    fn binary(&self) -> PathBuf {
        self.folder.join("program").with_extension(std::env::consts::EXE_EXTENSION)
    }

    /// One that is stopped leaves its temporary files, so they go into our folder.
    fn compiler(&self, words: Vec<OsString>) -> Program {
        Program::plain(words).with_variable("TMPDIR", self.folder).with_variable("TMP", self.folder)
    }
}

/// The compiler's commands, of which the first that works is taken, and how the result is run.
struct Recipe {
    attempts: Vec<Attempt>,
    run: Vec<OsString>,
}

struct Attempt {
    compile: Vec<OsString>,
    other_standard: Option<&'static str>,
    /// `None` if its result is never cached.
    dependencies: Option<Dependencies>,
}

impl From<Vec<OsString>> for Attempt {
    fn from(compile: Vec<OsString>) -> Self {
        Self { compile, other_standard: None, dependencies: None }
    }
}

impl Build {
    pub(super) fn new(
        source: &Path,
        language: Language,
        cache: Option<&Cache>,
        cancelled: Cancelled<'_>,
    ) -> Result<Self, String> {
        Self::by_recipe(source, language, cache, cancelled, |workspace| match language {
            Language::C | Language::Cpp | Language::Rust => native::ordinary(language, workspace),
            Language::Java => java::recipe(workspace),
            Language::Python => python::recipe(workspace, cancelled),
        })
    }

    /// The same file under the same standard, with sanitizers or overflow checks.
    pub(super) fn checked(&self, cancelled: Cancelled<'_>) -> Result<Self, String> {
        let mut lacks_sanitizers = false;
        let recipe = |workspace: &Workspace<'_>| {
            lacks_sanitizers =
                self.language == Language::Cpp && native::lacks_sanitizers(workspace, cancelled)?;
            native::checked(self.language, workspace, self.other_standard, lacks_sanitizers)
        };
        Self::by_recipe(&self.source, self.language, self.cache.as_ref(), cancelled, recipe)
            .map(|build| Self { lacks_sanitizers, ..build })
            .map_err(|why| format!("with checks: {why}"))
    }

    fn by_recipe(
        given: &Path,
        language: Language,
        cache: Option<&Cache>,
        cancelled: Cancelled<'_>,
        recipe: impl FnOnce(&Workspace<'_>) -> Result<Recipe, String>,
    ) -> Result<Self, String> {
        let shown = shell_line([given]);
        let failed = |why: String| format!("cannot build {shown}: {why}");
        let hint = if shown.contains(' ') {
            "; a command and its arguments go after `--` without quotes"
        } else {
            ""
        };
        let code = fs::read(given).map_err(|error| failed(format!("{error}{hint}")))?;
        let folder = tempfile::tempdir().map_err(|error| failed(error.to_string()))?;
        let source = as_operand(given);
        let workspace = Workspace { source: &source, code: &code, folder: folder.path(), cache };
        let Recipe { attempts, run } = recipe(&workspace).map_err(failed)?;
        let other_standard = compile(attempts, &workspace, cancelled).map_err(failed)?;
        if cfg!(windows) && language.is_native() {
            stack::enlarge(&workspace.binary()).map_err(|error| failed(error.to_string()))?;
        }
        let text = String::from_utf8_lossy(&code);
        let has_hash_order =
            language == Language::Rust && (text.contains("HashSet") || text.contains("HashMap"));
        Ok(Self {
            language,
            source,
            command: run,
            other_standard,
            uses_local_files: local_files::are_used_by(&code),
            has_hash_order,
            has_narrow_long: cfg!(windows)
                && matches!(language, Language::C | Language::Cpp)
                && native::has_plain_long(&text),
            lacks_sanitizers: false,
            cache: cache.cloned(),
            _folder: folder,
        })
    }
}

fn compiler_limits(cancelled: Cancelled<'_>) -> Limits<'_> {
    Limits {
        time: COMPILER_TIME,
        memory: u64::MAX,
        output: 16 * MIB,
        cancelled,
        start: Start::Fresh,
    }
}

/// The other standard that worked, if one was needed. The errors shown are the usual standard's.
fn compile(
    attempts: Vec<Attempt>,
    workspace: &Workspace<'_>,
    cancelled: Cancelled<'_>,
) -> Result<Option<&'static str>, String> {
    let (mut error, mut also_tried) = (String::new(), Vec::new());
    for Attempt { compile, other_standard, dependencies } in attempts {
        let key = || dependencies.as_ref()?.key(workspace.source, cancelled);
        let entry = workspace.cache.and_then(|cache| Some((cache, key()?)));
        if entry.is_some_and(|(cache, key)| cache.restore(key, &workspace.binary()).is_ok()) {
            return Ok(other_standard);
        }
        let compiler = workspace.compiler(compile);
        let built = match compiler.run(&[], &[], compiler_limits(cancelled)) {
            Ok(built) if built.succeeded() => {
                // A file may have been saved in the meantime.
                if let Some((cache, key)) = entry.filter(|(_, before)| key() == Some(*before)) {
                    let _ = cache.store(key, &workspace.binary());
                }
                return Ok(other_standard);
            }
            Ok(built) => built,
            Err(RunError::Io(error)) => {
                let language = dependencies.map(|it| it.language);
                let advice = language
                    .filter(|_| error.kind() == io::ErrorKind::NotFound)
                    .map_or("", native::advice_on_no_compiler);
                return Err(compiler.cannot_start(&error) + advice);
            }
            Err(RunError::Cancelled) => return Err("interrupted".to_owned()),
        };
        if let Some(standard) = other_standard {
            also_tried.push(standard);
            continue;
        }
        let messages = [built.output, built.errors].concat();
        let shown = excerpt(&messages, 60);
        error = format!("the compiler {}\n    $ {compiler}\n{}", built.ending, shown.trim_end());
        let messages = String::from_utf8_lossy(&messages);
        error += cargo::advice(&messages);
        if let Some(advice) = native::advice_on_a_missing_header(&messages) {
            error += advice;
            break;
        }
    }
    if !also_tried.is_empty() {
        error += &format!("\nIt does not build with {} either.", also_tried.join(", "));
    }
    Err(error)
}
