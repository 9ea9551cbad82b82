//! The compilers' commands for C, C++ and Rust.

use std::ffi::OsString;
use std::{env, fs};

use super::dependencies::Dependencies;
use super::lexer::{without_comments_and_literals, words_and_brackets};
use super::{Attempt, JUDGE_MACRO, Language, Recipe, Workspace, compiler_limits};
use crate::process::Cancelled;
use crate::process::command_line::split_command;

const SANITIZERS: [&str; 5] = [
    "-g1",
    "-fsanitize=address,undefined",
    // The GNU dialects allow an array of no elements.
    "-fno-sanitize=vla-bound",
    // Whether other undefined behaviour ends a run is chosen when it starts.
    "-fno-sanitize-recover=bounds",
    "-fno-omit-frame-pointer",
];
const CHECKED_CONTAINERS: [&str; 3] =
    ["-w", "-D_GLIBCXX_ASSERTIONS", "-D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_EXTENSIVE"];
const DEBUG_MODE: &str = "_GLIBCXX_DEBUG";

/// A compiler and the user's flags for it.
struct Toolchain {
    language: Language,
    compiler: Vec<OsString>,
    flags: Vec<OsString>,
}

impl Toolchain {
    fn from_environment(language: Language) -> Result<Self, String> {
        let words_of = |name: &&str| {
            split_command(&env::var_os(name).unwrap_or_default())
                .map_err(|why| format!("{name}: {why}"))
        };
        let values: Result<Vec<_>, _> = language.variables().iter().map(words_of).collect();
        let mut values = values?.into_iter();
        let usual = match language {
            // Some builds of MinGW have no other names.
            Language::C if cfg!(windows) => "gcc",
            Language::Cpp if cfg!(windows) => "g++",
            Language::C => "cc",
            Language::Cpp => "c++",
            _ => "rustc",
        };
        let compiler = values.next().filter(|words| !words.is_empty()).unwrap_or(words![usual]);
        Ok(Self { language, compiler, flags: values.flatten().collect() })
    }

    /// The usual standard, and the others to try: newer ones first. None if the user named one.
    fn standards(&self) -> (Option<&'static str>, &'static [&'static str]) {
        let names_one = |word: &OsString| {
            ["-std=", "--std", "-ansi"].iter().any(|flag| word.to_string_lossy().starts_with(flag))
        };
        match self.language {
            _ if self.compiler.iter().chain(&self.flags).any(names_one) => (None, &[]),
            Language::C => (None, &["-std=gnu2x", "-std=gnu11", "-std=gnu99", "-std=gnu89"]),
            Language::Cpp => (
                Some("-std=gnu++17"),
                &["-std=gnu++20", "-std=gnu++2b", "-std=gnu++14", "-std=gnu++11", "-std=gnu++98"],
            ),
            _ => (Some("--edition=2021"), &["--edition=2024", "--edition=2018", "--edition=2015"]),
        }
    }

    /// The user's flags come last, so that they override ours and can name libraries.
    fn attempt(
        &self,
        workspace: &Workspace<'_>,
        other: Option<&'static str>,
        checks: &[&str],
    ) -> Attempt {
        let mut command = self.compiler.clone();
        command.extend(match self.language {
            Language::Rust => words!["-O", "--crate-name=program", "--cfg", JUDGE_MACRO],
            _ => words!["-O2", format!("-D{JUDGE_MACRO}")],
        });
        if cfg!(windows) && self.language != Language::Rust {
            // Otherwise it may load the DLLs of another compiler that is on the PATH, such as Git's.
            command.push("-static".into());
            // On Windows testlib's validators would demand CR LF, and inputs have line feeds.
            let uses_testlib = String::from_utf8_lossy(workspace.code).contains("testlib.h");
            command.extend(uses_testlib.then(|| "-DFOR_LINUX".into()));
        }
        command.extend(other.or(self.standards().0).iter().chain(checks).map(OsString::from));
        let place = command.len();
        command.push(workspace.source.into());
        command.extend(self.flags.iter().cloned());
        command.extend((self.language == Language::C && cfg!(unix)).then(|| "-lm".into()));
        let mut compile = command.clone();
        compile.splice(place..place, words!["-o", workspace.binary()]);
        let user_flags = [&self.compiler[1..], &self.flags].concat();
        let dependencies = Some(Dependencies { language: self.language, command, user_flags });
        Attempt { compile, other_standard: other, dependencies }
    }
}

pub(super) fn ordinary(language: Language, workspace: &Workspace<'_>) -> Result<Recipe, String> {
    let toolchain = Toolchain::from_environment(language)?;
    let others = toolchain.standards().1.iter().copied().map(Some);
    let attempts =
        [None].into_iter().chain(others).map(|one| toolchain.attempt(workspace, one, &[]));
    Ok(Recipe { attempts: attempts.collect(), run: words![workspace.binary()] })
}

pub(super) fn checked(
    language: Language,
    workspace: &Workspace<'_>,
    standard: Option<&'static str>,
    lacks_sanitizers: bool,
) -> Result<Recipe, String> {
    let toolchain = Toolchain::from_environment(language)?;
    // In debug mode, GCC's policy-based trees refuse uses that are common and work, and some
    // programs take the mode's macro to mean that they are not on a judge.
    let code = String::from_utf8_lossy(workspace.code);
    let minds_debug_mode = code.contains("__gnu_pbds") || code.contains(DEBUG_MODE);
    let debug_mode = format!("-D{DEBUG_MODE}");
    let sanitizers = if lacks_sanitizers { &[][..] } else { &SANITIZERS };
    let flags = |more: &[_]| [sanitizers, &CHECKED_CONTAINERS, more].concat();
    let checks = match language {
        // Not debug assertions: `cfg(debug_assertions)` often guards local input files.
        Language::Rust => vec![vec!["-Coverflow-checks=on", "-g"]],
        // A function that is declared `inline` may link only if it is inlined.
        Language::C => vec![flags(&["-O1"])],
        // With the library's templates, `-O1` takes three times as long to build.
        _ if minds_debug_mode => vec![flags(&["-Og"])],
        // Code that mixes pointers and iterators may build only with the usual containers.
        _ => vec![flags(&["-Og", &debug_mode]), flags(&["-Og"])],
    };
    let attempts = checks.iter().map(|checks| Attempt {
        other_standard: None,
        ..toolchain.attempt(workspace, standard, checks)
    });
    Ok(Recipe { attempts: attempts.collect(), run: words![workspace.binary()] })
}

/// As MinGW's GCC does. That shows only when it links, so a program with no code is tried.
pub(super) fn lacks_sanitizers(
    workspace: &Workspace<'_>,
    cancelled: Cancelled<'_>,
) -> Result<bool, String> {
    let source = &workspace.folder.join("empty.cpp");
    fs::write(source, "int main() {}").map_err(|error| error.to_string())?;
    let toolchain = Toolchain::from_environment(Language::Cpp)?;
    let attempt = toolchain.attempt(&Workspace { source, ..*workspace }, None, &SANITIZERS);
    let run = workspace.compiler(attempt.compile).run(&[], &[], compiler_limits(cancelled));
    Ok(run.is_ok_and(|run| !run.succeeded()))
}

pub(super) fn advice_on_no_compiler(language: Language) -> &'static str {
    match language {
        Language::Rust => "",
        _ if cfg!(windows) => {
            "\nInstall MinGW-w64 and put its bin folder on the PATH, or name a compiler in CC or CXX."
        }
        _ => "\nInstall GCC or Clang, or name a compiler in CC or CXX.",
    }
}

/// No other standard helps then. The first wording is GCC's, the second Clang's.
pub(super) fn advice_on_a_missing_header(messages: &str) -> Option<&'static str> {
    let mut fatal = messages.lines().filter_map(|line| Some(line.split_once(": fatal error: ")?.1));
    let line =
        fatal.find(|it| it.ends_with("No such file or directory") || it.ends_with("not found"))?;
    let is_gnu_header = ["'bits/", "'ext/"].iter().any(|folder| line.starts_with(folder));
    Some(match is_gnu_header {
        true => {
            "\nThat header belongs to GCC. Clang lacks it, as does the g++ of macOS, which is Clang. \
                 Install GCC (`brew install gcc`) and set CXX to its full name, such as g++-15, or \
                 include the standard headers one by one."
        }
        false => "\nFor a header in another folder, set CPPFLAGS to -I and that folder.",
    })
}

pub(super) fn has_plain_long(code: &str) -> bool {
    let code = without_comments_and_literals(code);
    let words = words_and_brackets(&code);
    words.split(|word| !matches!(*word, "long" | "double")).any(|run| run == ["long"])
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_plain_long_is_told_from_the_wide_types() {
        let codes =
            ["pair<long,long> a;", "long int a;", "long\n long a_long; long double b; // long"];
        assert_eq!(codes.map(super::has_plain_long), [true, true, false]);
        let codes = ["/* long */ puts(\"long\");", "int n = 100'000; long a;"];
        assert_eq!(codes.map(super::has_plain_long), [false, true]);
    }
}
