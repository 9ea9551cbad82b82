//! Splits a helper's command line into words, and finds the file that its first word names.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::os::PROGRAM_EXTENSIONS;
use super::user_files::is_executable;
use crate::text::shell_line;

/// The words as a shell would split them, except that the path of a file needs no quotes where
/// it stands first.
pub(crate) fn split_command(line: &OsStr) -> Result<Vec<OsString>, String> {
    if Path::new(line).is_file() {
        return Ok(vec![line.to_owned()]);
    }
    let shown = || shell_line([line]);
    let text = line.to_str().ok_or_else(|| format!("{} is not UTF-8", shown()))?;
    let mut cuts = text.rmatch_indices(' ').map(|(at, _)| text.split_at(at));
    let (path, rest) = cuts.find(|(path, _)| Path::new(path).is_file()).unzip();
    let split = if cfg!(windows) { split_at_spaces } else { shlex::split };
    let words = split(rest.unwrap_or(text))
        .ok_or_else(|| format!("a quote is not closed in {}", shown()))?;
    Ok(path.into_iter().map(OsString::from).chain(words.into_iter().map(Into::into)).collect())
}

/// As on Windows: double quotes hold a word together, and paths may have backslashes and apostrophes.
fn split_at_spaces(text: &str) -> Option<Vec<String>> {
    let mut is_quoted = false;
    let words = text.split(|character: char| {
        is_quoted ^= character == '"';
        character.is_whitespace() && !is_quoted
    });
    let words = words.filter(|word| !word.is_empty()).map(|word| word.replace('"', "")).collect();
    (!is_quoted).then_some(words)
}

/// The path in a form that does not read as an option.
pub(crate) fn as_operand(path: &Path) -> PathBuf {
    Path::new(if path.to_string_lossy().starts_with('-') { "." } else { "" }).join(path)
}

/// The file of that name, which is on the `PATH` unless it has a folder.
pub(super) fn executable(name: &Path) -> Option<PathBuf> {
    let folders = match name.components().count() {
        1 => Vec::from_iter(std::env::split_paths(&std::env::var_os("PATH")?)),
        _ => vec![PathBuf::new()],
    };
    let extended = PROGRAM_EXTENSIONS.iter().map(|extension| {
        PathBuf::from(OsString::from_iter([name.as_os_str(), ".".as_ref(), extension.as_ref()]))
    });
    let names = Vec::from_iter([name.to_owned()].into_iter().chain(extended));
    let mut paths = folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
    paths.find(|path| is_executable(path))
}

/// The user's command, with the file that `cmd` would run for it on Windows. That may be `a.exe`
/// in the working folder for `a`, which must win over a system's `sort` or `tree`.
pub(super) fn resolved(words: &[OsString]) -> Vec<OsString> {
    let mut words = words.to_vec();
    if let Some(name) = words.first_mut().filter(|_| cfg!(windows)) {
        let is_bare = Path::new(name).components().count() == 1;
        let here = is_bare.then(|| executable(&Path::new(".").join(&*name))).flatten();
        *name = here.or_else(|| executable(name.as_ref())).map_or(name.clone(), OsString::from);
    }
    words
}

#[cfg(test)]
mod tests {
    #[test]
    fn on_windows_only_double_quotes_are_special() {
        let words = super::split_at_spaces(r#"py  "my dir\a.py" C:\O'Neil\ -I"a b" "" #"#).unwrap();
        assert_eq!(words, ["py", r"my dir\a.py", r"C:\O'Neil\", "-Ia b", "", "#"]);
        assert_eq!(super::split_at_spaces(r#"a "b"#), None);
    }
}
