//! The file in which a testlib checker leaves its verdict.

use std::fs;
use std::io::Read;
use std::path::Path;

use super::console::name_of;

/// In the order of their exit codes.
const OUTCOMES: [&str; 4] = ["accepted", "wrong-answer", "presentation-error", "fail"];
/// How our own reports begin.
const OPENINGS: [&str; 5] = ["ok: ", "wrong answer: ", "malformed output: ", "error: ", "<?xml"];

pub(super) struct ReportFile<'a> {
    path: &'a Path,
    is_xml: bool,
}

impl<'a> ReportFile<'a> {
    /// From the arguments after the answer, `[REPORT [-appes]]`. `judged` are the files before.
    pub(super) fn of(arguments: &'a [String], judged: [&Path; 3]) -> Result<Option<Self>, String> {
        let (path, is_xml) = match arguments {
            [] => return Ok(None),
            [path] => (Path::new(path), false),
            [path, flag] if flag.eq_ignore_ascii_case("-appes") => (Path::new(path), true),
            _ => {
                return Err(
                    "expected INPUT OUTPUT [ANSWER [REPORT [-appes]]], found more arguments".into(),
                );
            }
        };
        let is_judged = path.canonicalize().is_ok_and(|report| {
            judged.iter().any(|file| file.canonicalize().is_ok_and(|file| file == report))
        });
        if is_judged || holds_test_data(path) {
            let name = name_of(path);
            return Err(format!(
                "found more arguments than INPUT OUTPUT ANSWER, and a report would overwrite {name}"
            ));
        }
        Ok(Some(Self { path, is_xml }))
    }

    pub(super) fn write(&self, code: u8, message: &str) -> Result<(), String> {
        let mut text = message.to_owned();
        if self.is_xml {
            let escaped = |character| match character {
                ' '..='~' if !"<>&\"".contains(character) => character.to_string(),
                _ => format!("&#{};", u32::from(character)),
            };
            text = format!(
                "<?xml version=\"1.0\" encoding=\"windows-1251\"?><result outcome = \"{}\">{}</result>",
                OUTCOMES[usize::from(code)],
                message.chars().map(escaped).collect::<String>()
            );
        }
        fs::write(self.path, text + "\n")
            .map_err(|error| format!("{}: cannot write: {error}", name_of(self.path)))
    }
}

/// A pattern such as `*.out` can put one of the user's files in the report's place.
fn holds_test_data(path: &Path) -> bool {
    let is_named_so =
        ["in", "ans", "out"].iter().any(|known| path.extension() == Some(known.as_ref()));
    let mut start = Vec::new();
    is_named_so
        && path.is_file()
        && fs::File::open(path)
            .and_then(|file| file.take(64).read_to_end(&mut start))
            .is_ok_and(|read| read > 0)
        && !OPENINGS.iter().any(|opening| start.starts_with(opening.as_bytes()))
}
