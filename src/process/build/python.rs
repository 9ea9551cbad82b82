//! Python files, which are only checked for syntax.

use std::path::{Path, PathBuf};

use super::{Recipe, Workspace, compiler_limits};
use crate::process::command_line::executable;
use crate::process::{Cancelled, Program};

const SYNTAX_CHECK: &str = "import sys; sys.tracebacklimit = 0; compile(open(sys.argv[1], 'rb').read(), sys.argv[1], 'exec')";
/// Python 2 fails at this.
const PRINT_OWN_PATH: &str = "import sys; sys.stdout.buffer.write(sys.executable.encode())";

pub(super) fn recipe(
    workspace: &Workspace<'_>,
    cancelled: Cancelled<'_>,
) -> Result<Recipe, String> {
    let python = match cfg!(windows) {
        true => on_windows(cancelled)?,
        false => behind_pyenv(cancelled).unwrap_or("python3".into()),
    };
    // On Windows its streams would have the user's code page, and inputs are UTF-8.
    let flags = if cfg!(windows) { words!["-B", "-Xutf8"] } else { words!["-B"] };
    Ok(Recipe {
        attempts: vec![words![python, "-c", SYNTAX_CHECK, workspace.source].into()],
        run: [words![python], flags, words![workspace.source]].concat(),
    })
}

/// Each name may be missing, a launcher, or a stub that only points to the Microsoft Store.
fn on_windows(cancelled: Cancelled<'_>) -> Result<PathBuf, String> {
    let mut commands =
        ["python", "py", "python3"].into_iter().filter_map(|it| executable(it.as_ref()));
    commands.find_map(|command| interpreter_of(&command, cancelled)).ok_or_else(|| {
        "none of `python`, `py` and `python3` starts Python 3. Install it from python.org; the \
         `python` that comes with Windows only points to the Store"
            .to_owned()
    })
}

/// The interpreter that pyenv's shim would start, which takes ten times as long as the start itself.
/// Other wrappers stay, since they may set flags or variables.
fn behind_pyenv(cancelled: Cancelled<'_>) -> Option<PathBuf> {
    let shim = executable("python3".as_ref())?;
    let shims = shim.parent().filter(|folder| folder.ends_with("shims"))?;
    interpreter_of(&shim, cancelled).filter(|it| it.starts_with(shims.with_file_name("versions")))
}

fn interpreter_of(command: &Path, cancelled: Cancelled<'_>) -> Option<PathBuf> {
    let asking = Program::plain(words![command, "-c", PRINT_OWN_PATH]);
    let said = asking.run(&[], &[], compiler_limits(cancelled)).ok()?.output;
    Some(PathBuf::from(String::from_utf8(said).ok()?)).filter(|path| path.is_file())
}
