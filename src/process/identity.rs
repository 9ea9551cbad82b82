//! Tells from their files whether a command runs the code that the user means.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::command_line::resolved;
use crate::text::shell_line;

const COMPILED: [&str; 7] = ["cpp", "cc", "c", "rs", "go", "java", "pas"];
const IMPORTS: [&str; 4] = ["import ", "from ", "#include", "require("];
/// A longer file is not source code.
const LONGEST_SOURCE: u64 = 1 << 20;

/// A note if the command runs a build that is older than the source file beside it.
pub(super) fn stale_build(words: &[OsString]) -> Option<String> {
    let changed = |path: &Path| fs::metadata(path).and_then(|it| it.modified()).ok();
    let is_java = Path::new(words.first()?).file_stem()? == "java";
    let built = match is_java {
        true => Path::new(words.last()?).with_extension("class"),
        false => {
            Some(PathBuf::from(&resolved(words)[0])).filter(|it| it.components().count() > 1)?
        }
    };
    let built_at = changed(&built)?;
    let source = COMPILED
        .map(|it| built.with_extension(it))
        .into_iter()
        .find(|it| changed(it) > Some(built_at))?;
    Some(format!("{} has changed since {} was built", shell_line([source]), shell_line([built])))
}

/// Whether the two commands differ only in how they spell the user's files.
pub(crate) fn are_the_same(commands: [&[OsString]; 2]) -> bool {
    let [one, other] = commands.map(|words| {
        Vec::from_iter(
            resolved(words).into_iter().map(|word| fs::canonicalize(&word).map_err(|_| word)),
        )
    });
    one == other && one.iter().any(Result::is_ok)
}

/// Whether a source file of the first command is a copy of one of the second's, or imports it.
pub(crate) fn borrows_code(commands: [&[OsString]; 2]) -> bool {
    let [borrowers, lenders] = commands.map(|words| {
        let paths = words.iter().map(Path::new).filter(|path| super::startup::is_source(path));
        let paths =
            paths.filter(|path| fs::metadata(path).is_ok_and(|it| it.len() <= LONGEST_SOURCE));
        Vec::from_iter(
            paths.filter_map(|path| Some((path.file_stem()?, fs::read_to_string(path).ok()?))),
        )
    });
    let imports = |code: &str, name: &std::ffi::OsStr| {
        let lines = code.lines().filter(|line| IMPORTS.iter().any(|word| line.contains(word)));
        let mut words =
            lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
        words.any(|word| word == name)
    };
    borrowers
        .iter()
        .any(|(_, code)| lenders.iter().any(|(name, lent)| code == lent || imports(code, name)))
}
