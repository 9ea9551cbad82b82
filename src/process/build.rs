//! Builds a source file with its usual compiler, outside the user's folder.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::time::Duration;
use std::{env, fs};

use tempfile::TempDir;

use super::{Cancelled, Limits, MIB, Program, RunError};
use crate::text::{excerpt, shell_line};

const COMPILER_TIME: Duration = Duration::from_secs(300);
const PYTHON_SYNTAX_CHECK: &str = "import sys; sys.tracebacklimit = 0; compile(open(sys.argv[1], 'rb').read(), sys.argv[1], 'exec')";

/// The words of a command, from flags and paths alike.
macro_rules! words {
    ($($word:expr),*) => { vec![$(OsString::from(&$word)),*] };
}

/// The command that runs `source` and the folder it was built in, or `None` for a file that is
/// not source code.
pub(super) fn build(
    source: &Path,
    cancelled: Cancelled<'_>,
) -> Result<Option<(Vec<OsString>, TempDir)>, String> {
    let Some(extension) = source_extension(source) else { return Ok(None) };
    let shown = shell_line([source]);
    let failed = |error| format!("cannot build {shown}: {error}");
    let hint = if shown.contains(' ') {
        "; a command and its arguments go after `--` without quotes"
    } else {
        ""
    };
    let code = fs::read(source).map_err(|error| failed(error) + hint)?;
    let folder = tempfile::tempdir().map_err(failed)?;
    // A name that starts with a dash must not read as an option.
    let source =
        Path::new(if source.to_string_lossy().starts_with('-') { "." } else { "" }).join(source);
    let binary = folder.path().join("program");

    let (compile, run) = match extension {
        "c" => (words![tool("CC", "cc"), "-O2", "-o", binary, source, "-lm"], words![binary]),
        "rs" => {
            let mut compile = words!["rustc", "-O", "--edition=2021", "--crate-name=program"];
            compile.extend(words!["-o", binary, source]);
            (compile, words![binary])
        }
        "py" => {
            (words!["python3", "-c", PYTHON_SYNTAX_CHECK, source], words!["python3", "-B", source])
        }
        "java" => {
            let code = code.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&code);
            let stem = source.file_stem().unwrap_or_default().to_string_lossy();
            let java = JavaNames::of(&String::from_utf8_lossy(code), &stem);
            // javac wants a public class in a file of the same name.
            let copy = folder.path().join(format!("{}.java", java.file));
            fs::write(&copy, code).map_err(failed)?;
            // A small young generation keeps garbage from counting as memory in use.
            let mut run =
                words!["java", "-Xss256m", "-XX:+UseSerialGC", "-Xmn64m", "-XX:-UsePerfData"];
            run.extend(words!["-cp", folder.path(), java.main]);
            (words!["javac", "-encoding", "UTF-8", "-d", folder.path(), copy], run)
        }
        _ => (
            words![tool("CXX", "c++"), "-O2", "-std=gnu++17", "-o", binary, source],
            words![binary],
        ),
    };

    let compiler = Program::plain(compile);
    let limits = Limits { time: COMPILER_TIME, memory: u64::MAX, output: 16 * MIB, cancelled };
    match compiler.run(&[], &[], limits) {
        Ok(built) if built.succeeded() => Ok(Some((run, folder))),
        Ok(built) => {
            let messages = excerpt(&[built.output, built.errors].concat(), 60);
            Err(format!(
                "cannot build {shown}: the compiler {}\n{}",
                built.ending,
                messages.trim_end()
            ))
        }
        Err(RunError::Io(error)) => {
            Err(format!("cannot build {shown}: {}", compiler.cannot_start(&error)))
        }
        Err(RunError::Cancelled) => Err(format!("interrupted while building {shown}")),
    }
}

pub(crate) fn source_extension(path: &Path) -> Option<&str> {
    let is_known =
        |extension: &&str| matches!(*extension, "c" | "cpp" | "cc" | "cxx" | "rs" | "java" | "py");
    path.extension().and_then(OsStr::to_str).filter(is_known)
}

fn tool(variable: &str, usual: &str) -> OsString {
    env::var_os(variable).filter(|name| !name.is_empty()).unwrap_or_else(|| usual.into())
}

#[derive(Debug, PartialEq)]
struct JavaNames {
    /// The stem that the source file must have.
    file: String,
    /// The full name of the top-level class that holds `main`.
    main: String,
}

impl JavaNames {
    fn of(code: &str, stem: &str) -> Self {
        let code = without_comments_and_literals(code).replace('{', " { ").replace('}', " } ");
        let in_name = |c: char| c.is_alphanumeric() || "_$.{}".contains(c);
        let words: Vec<_> = code.split(|c| !in_name(c)).filter(|word| !word.is_empty()).collect();
        let mut names = Self { file: stem.to_owned(), main: stem.to_owned() };
        let (mut depth, mut package, mut class, mut public) = (0, String::new(), stem, false);
        for pair in words.windows(2) {
            match (depth, pair[0], pair[1]) {
                (_, "{", _) => depth += 1,
                (_, "}", _) => depth -= 1,
                (0, "package", name) => package = format!("{name}."),
                (0, "public", _) => public = true,
                (0, "class" | "interface" | "enum" | "record", name) => {
                    class = name;
                    if std::mem::take(&mut public) {
                        names.file = name.to_owned();
                    }
                }
                (1, "void", "main") => names.main = format!("{package}{class}"),
                _ => {}
            }
        }
        names
    }
}

fn without_comments_and_literals(mut code: &str) -> String {
    const BRACKETS: [(&str, &str); 4] = [("//", "\n"), ("/*", "*/"), ("\"", "\""), ("'", "'")];
    let mut kept = String::new();
    let mut closer = None;
    while let Some(next) = code.chars().next() {
        let mut step = next.len_utf8();
        match closer {
            Some(end) if code.starts_with(end) => (closer, step) = (None, str::len(end)),
            Some("\"" | "'") if next == '\\' => {
                step += code[1..].chars().next().map_or(0, char::len_utf8)
            }
            Some(_) => {}
            None => match BRACKETS.iter().find(|(start, _)| code.starts_with(start)) {
                Some((start, end)) => {
                    (closer, step) = (Some(*end), start.len());
                    kept.push(' ');
                }
                None => kept.push(next),
            },
        }
        code = &code[step..];
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn java_classes_are_found_past_comments_and_literals() {
        let code = r#"package a.b; // public class Old {
            class Helper { char c = '{'; String s = "\" { void main"; }
            public final class Main { static class Inner { } public static void main(String[] a) {} }"#;
        let names = JavaNames { file: "Main".to_owned(), main: "a.b.Main".to_owned() };
        assert_eq!(JavaNames::of(code, "solution"), names);
        assert_eq!(JavaNames::of("class Go { static void main() {} }", "x").main, "Go");
    }
}
