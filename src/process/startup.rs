//! Tells a program that never started from one that crashed, and says what usually helps.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::build::Language;
use super::{Ending, Run, os};
use crate::text::shell_line;

/// What shells say, with exit code 126 or 127.
const SHELL_SIGNS: [&str; 4] = ["not found", "No such file", "Permission denied", "cannot open"];

/// The exit code of a batch file that lacks a command, and of the stub that stands in for Python
/// on a new Windows. Their words are in the user's language.
const NO_SUCH_COMMAND: i32 = 9009;

/// What interpreters and virtual machines say when they cannot load a program or its libraries.
const LOADER_SIGNS: [&str; 20] = [
    "is not recognized as an internal or external command",
    "No suitable Python runtime found",
    "No installed Python found",
    "can't open file",
    "No module named",
    "can't find '__main__' module",
    "Cannot find module",
    "ERR_MODULE_NOT_FOUND",
    "Could not find or load main class",
    "while loading main class",
    "Main method not found",
    "Main method is not static",
    "Unable to access jarfile",
    "Invalid or corrupt jarfile",
    "no main manifest attribute",
    "Could not create the Java Virtual Machine",
    "Error occurred during initialization of",
    "(LoadError)",
    "Can't locate",
    "Can't open perl script",
];

/// What compilers and build tools say of a program that a command builds before it runs it.
const COMPILER_SIGNS: [&str; 10] = [
    ": error: ",
    ": fatal error: ",
    "error: compilation failed",
    "error: aborting due to",
    "error: can't find main",
    "# command-line-arguments",
    "The build failed",
    "compilation errors",
    "yntax error",
    "Parse error",
];

/// Languages that people bring and we do not build: the extension, the name, and what runs one.
const OTHER_LANGUAGES: [(&str, &str, Option<&str>); 22] = [
    ("cs", "C#", None),
    ("ctd", "Checktestdata", Some("checktestdata")),
    ("d", "D", None),
    ("f90", "Fortran", None),
    ("go", "Go", None),
    ("hs", "Haskell", None),
    ("jl", "Julia", Some("julia")),
    ("js", "JavaScript", Some("node")),
    ("kt", "Kotlin", None),
    ("lisp", "Lisp", Some("sbcl --script")),
    ("lua", "Lua", Some("lua")),
    ("ml", "OCaml", Some("ocaml")),
    ("nim", "Nim", None),
    ("pas", "Pascal", None),
    ("php", "PHP", Some("php")),
    ("pl", "Perl", Some("perl")),
    ("rb", "Ruby", Some("ruby")),
    ("scala", "Scala", None),
    ("sh", "shell scripts", Some("sh")),
    ("swift", "Swift", None),
    ("ts", "TypeScript", None),
    ("zig", "Zig", None),
];

/// Whether a shell, an interpreter or a build tool started, and then not the program itself.
pub(super) fn never_began(words: &[OsString], run: &Run) -> bool {
    let Ending::Exited(code @ 1..) = run.ending else { return false };
    let errors = String::from_utf8_lossy(&run.errors);
    if matches!(code, 126 | 127) && SHELL_SIGNS.iter().any(|sign| errors.contains(sign)) {
        return run.output.is_empty();
    }
    if run.read_input {
        return false;
    }
    // Java and PHP complain on standard output.
    let said = errors + String::from_utf8_lossy(&run.output);
    // Any interpreter names the script that it lacks.
    let is_missed = |word: &OsString| {
        let path = Path::new(word);
        is_source(path) && !path.exists() && said.contains(&*word.to_string_lossy())
    };
    // Python gives no traceback for a file that it could not compile.
    let is_syntax_error = ["\nSyntaxError: ", "\nIndentationError: ", "\nTabError: "]
        .iter()
        .any(|sign| said.contains(sign) && !said.contains("Traceback"));
    // Within a trace, such words are the program's own. Cargo fails with the code of a panic.
    let is_compile_error = run.trace.is_none()
        && (COMPILER_SIGNS.iter().any(|sign| said.contains(sign))
            || (code == 101 && said.lines().any(|line| line.starts_with("error"))));
    LOADER_SIGNS.iter().any(|sign| said.contains(sign))
        || code == NO_SUCH_COMMAND
        || is_syntax_error
        || is_compile_error
        || (code == 2 && said.contains("cannot open"))
        || words[1..].iter().any(is_missed)
}

/// Why the system did not start `path`.
pub(super) fn cannot_start(path: &Path, error: &io::Error) -> String {
    let shown = shell_line([path]);
    if let Some((_, language, runner)) = other_language(path).filter(|_| lacks_interpreter(path)) {
        let example = runner.map_or("./program".to_owned(), |runner| format!("{runner} {shown}"));
        let first = if runner.is_some() { "Give" } else { "Build it yourself, and give" };
        return format!(
            "cannot run {shown}: gainsay does not build {language}, only C, C++, Rust, Java and \
             Python. {first} the command that runs it, as in `-- {example}` or `--oracle {}`",
            shell_line([&example])
        );
    }
    let hint = match error.kind() {
        io::ErrorKind::NotFound if path.is_file() && path.components().count() == 1 => {
            format!(
                "; for the file in this folder, write {}",
                shell_line([Path::new(".").join(path)])
            )
        }
        io::ErrorKind::NotFound if path.is_file() => {
            "; the interpreter on its `#!` line is missing, or that line ends in CR LF".to_owned()
        }
        io::ErrorKind::PermissionDenied if path.is_file() => "; is it executable?".to_owned(),
        _ => String::new(),
    };
    format!("cannot run {shown}: {error}{hint}")
}

/// Whether it is named like a source file, in a language that we build or not.
pub(crate) fn is_source(path: &Path) -> bool {
    Language::of(path).is_some() || other_language(path).is_some()
}

fn other_language(path: &Path) -> Option<(&str, &str, Option<&str>)> {
    OTHER_LANGUAGES.into_iter().find(|(known, ..)| path.extension() == Some(known.as_ref()))
}

/// Whether it is a file that cannot start its own interpreter through a `#!` line.
fn lacks_interpreter(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(2).read_to_end(&mut start)).is_ok()
        && (start != b"#!" || !os::is_marked_executable(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_blameless(command: &str, code: i32, errors: &str, read_input: bool) -> bool {
        let words: Vec<_> = command.split(' ').map(OsString::from).collect();
        let run = Run { errors: errors.into(), read_input, ..Run::ended(Ending::Exited(code)) };
        never_began(&words, &run)
    }

    #[test]
    fn a_loaders_complaint_counts_only_from_a_failed_run_that_read_nothing() {
        for (command, errors) in [
            ("python3 -m missing", "/usr/bin/python3: No module named missing"),
            ("node missing", "Error: Cannot find module '/missing'"),
            ("java -jar empty", "no main manifest attribute, in empty"),
            ("python3 -", "  File \"<stdin>\", line 1\nSyntaxError: invalid syntax"),
            ("julia --fast missing.jl", "missing.jl: what file?"),
            ("java Cargo.toml", "Main.java:1: error: ';' expected"),
        ] {
            assert!(is_blameless(command, 1, errors, false), "{command}");
            assert!(!is_blameless(command, 1, errors, true), "{command}");
            assert!(!is_blameless(command, 0, errors, false), "{command}");
        }
    }

    #[test]
    fn a_crash_before_the_first_read_is_still_a_crash() {
        let trace = "Traceback (most recent call last):\n  File \"Cargo.toml\"\nSyntaxError: eval";
        assert!(!is_blameless("python3 Cargo.toml", 1, trace, false));
        assert!(!is_blameless("java a.b.Main", 1, "Exception at a.b.Main", false));
        assert!(is_blameless("cargo run", 101, "warning: x\nerror: could not compile `a`", false));
        assert!(is_blameless("sh run", 2, "sh: 0: cannot open run", false));
        assert!(is_blameless("python a", 9009, "Python wurde nicht gefunden", false));
        assert!(!is_blameless("./solve", 101, "an error of mine", false));
        assert!(!is_blameless("./solve", 1, "error: cannot open the door", false));
        assert!(!is_blameless("./solve", 2, "no way", false));
        assert!(!is_blameless("./solve", 127, "key 5 is absent", false));
    }
}
