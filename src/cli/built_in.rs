//! The problems that a command can be given by name.

use std::ffi::OsStr;
use std::path::Path;

use clap::CommandFactory;
use clap::builder::{EnumValueParser, TypedValueParser};

use super::arguments::Arguments;
use super::console;
use crate::harness::problem::Problem;
use crate::harness::problem::paths::Paths;
use crate::problems;

/// Work that is generic over the problem.
pub(super) trait Visitor {
    type Output;

    fn visit<P: Problem>(self, solver: Tuned<P>) -> Self::Output;
}

/// A problem's own solver.
pub(super) struct Tuned<P: Problem> {
    pub solve: fn(&P::Instance) -> P::Answer,
    pub paths: fn() -> Paths<P>,
}

/// clap suggests the nearest name.
pub(super) fn named(problem: &OsStr) -> Result<BuiltIn, String> {
    let (command, argument) =
        (Arguments::command(), clap::Arg::new("PROBLEM").index(1).num_args(1));
    EnumValueParser::new().parse_ref(&command, Some(&argument), problem).map_err(|error| {
        let text = console::escape_lines(&error.render().to_string());
        let hint = if Path::new(problem).is_file() {
            "\nFor another problem, give --spec FILE."
        } else {
            ""
        };
        text.trim_start_matches("error: ").trim_end().to_owned() + hint
    })
}

macro_rules! registry {
    ($($module:ident::$problem:ident),*) => {
        /// A built-in problem, by name.
        #[derive(Clone, Copy, Debug, clap::ValueEnum)]
        pub(super) enum BuiltIn { $($problem),* }

        impl BuiltIn {
            pub(super) fn accept<V: Visitor>(self, visitor: V) -> V::Output {
                match self {
                    $(Self::$problem => {
                        let (solve, paths) = (problems::$module::solve, problems::$module::paths);
                        visitor.visit::<problems::$module::$problem>(Tuned { solve, paths })
                    })*
                }
            }
        }
    };
}

registry!(fund::Fund, exams::Exams, robbery::Robbery);
