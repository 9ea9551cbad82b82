//! `gainsay completions`.

use clap::{Arg, CommandFactory, ValueHint};

use super::arguments::{Arguments, Completions};
use super::{TROUBLE, console};

impl Completions {
    pub(super) fn run(&self) -> u8 {
        let mut command = Arguments::command().mut_subcommands(|it| it.mut_args(with_files));
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "gainsay", &mut script);
        console::exit_code(console::print(&String::from_utf8_lossy(&script)), TROUBLE)
    }
}

/// clap offers files only for a `PathBuf`, and a command starts with a file too.
fn with_files(argument: Arg) -> Arg {
    let is_command = argument.get_value_names().is_some_and(|names| names == ["COMMAND"]);
    match is_command || (argument.is_positional() && argument.get_possible_values().is_empty()) {
        true => argument.value_hint(ValueHint::AnyPath),
        false => argument,
    }
}
