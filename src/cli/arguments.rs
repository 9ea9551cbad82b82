//! The commands and their options.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, Parser, Subcommand};

use super::audit::arguments::AuditArguments;
use super::built_in::BuiltIn;
use crate::choice::size::Size;
use crate::harness::trials::text::protocol::Protocol;
use crate::text::Layout;

pub(super) const MAX_DATASETS: u64 = 1_000_000;

/// Tries to prove a solver wrong, and returns the smallest valid input that shows it
#[derive(Parser)]
#[command(
    name = "gainsay",
    version,
    after_help = "Examples:
  gainsay audit --spec roads.spec --oracle brute.py solution.cpp
  gainsay audit                          Audit the built-in solvers
  gainsay audit fund solution.cpp        Build a source file, and hunt for an input that breaks it
  gainsay audit exams -- python3 sol.py  The same for any command
  gainsay gen fund --seed 7 | gainsay solve fund --explain"
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Hunt for a fault in a program, or in the built-in solvers
    Audit(Box<AuditArguments>),
    /// Print the judge's output for an input
    Solve(Solve),
    /// Replay and judge an output
    Check(Check),
    /// Say whether an input keeps every promise of the statement
    Validate(Validate),
    /// Print a valid input, or write a test set
    Gen(Generate),
    /// Print what a spec was understood to say
    Explain(Explain),
    /// Print a script that completes these commands in your shell
    Completions(Completions),
}

#[derive(Args)]
#[command(after_help = "Examples:
  source <(gainsay completions bash)
  gainsay completions powershell | Out-String | Invoke-Expression")]
pub(super) struct Completions {
    pub shell: clap_complete::Shell,
}

#[derive(Args)]
#[command(after_help = "Exit: 0, or 2 for a spec that is not understood.

Example:
  gainsay explain --spec roads.spec")]
pub(super) struct Explain {
    /// The format and the constraints of a problem
    #[arg(long, value_name = "FILE")]
    pub spec: PathBuf,
}

#[derive(Args)]
#[command(after_help = "Exit: 0, or 2 for bad input.

Examples:
  gainsay solve fund fund.in
  gainsay solve exams --explain < exams.in")]
pub(super) struct Solve {
    pub problem: BuiltIn,
    /// The input; `-` is standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
    /// Use the exhaustive oracle, which reaches only small datasets
    #[arg(long)]
    pub oracle: bool,
    /// Show each plan as a table
    #[arg(long)]
    pub explain: bool,
}

#[derive(Args)]
#[command(after_help = "Exit: 0 right, 1 wrong, 2 malformed, 3 bad input, answer or arguments.
With --protocol icpc: 42 right, 43 wrong or malformed, 3 as above.

Examples:
  gainsay check fund fund.in mine.out
  ./a.out < fund.in | gainsay check fund fund.in -
  gainsay check fund --protocol icpc fund.in fund.ans feedback/ < mine.out")]
pub(super) struct Check {
    pub problem: BuiltIn,
    /// The input
    pub input: PathBuf,
    /// The output to judge; `-` is standard input. With --protocol icpc: the jury's answer
    pub output: PathBuf,
    /// The jury's answer, which is checked too. With --protocol icpc: the feedback folder
    #[arg(required_if_eq("protocol", "icpc"))]
    pub answer: Option<PathBuf>,
    /// A file for the verdict, then `-appes` to have it in XML. With --protocol icpc: the judge's
    /// flags, which change nothing
    #[arg(value_name = "REPORT")]
    pub flags: Vec<String>,
    #[command(flatten)]
    pub conventions: Conventions,
}

#[derive(Args)]
#[command(after_help = "Exit: 0 valid, 3 invalid. With --protocol icpc: 42 valid, 43 invalid.

Examples:
  gainsay validate fund fund.in
  gainsay validate --spec roads.spec 1.in
  gainsay validate robbery --strict --protocol icpc < robbery.in")]
pub(super) struct Validate {
    /// fund, exams or robbery. Left out with --spec
    #[arg(required_unless_present = "spec")]
    pub problem: Option<OsString>,
    /// The input; `-` is standard input [default: -]
    pub file: Option<PathBuf>,
    /// The format and the constraints of any other problem
    #[arg(long, value_name = "FILE")]
    pub spec: Option<PathBuf>,
    /// With --protocol icpc: the judge's arguments, which change nothing. So does a FILE that is none
    pub flags: Vec<String>,
    #[command(flatten)]
    pub conventions: Conventions,
}

#[derive(Args)]
pub(super) struct Conventions {
    /// Judge white space and layout too
    #[arg(long)]
    pub strict: bool,
    /// How validators and checkers are called, and how they answer
    #[arg(long, value_enum, default_value_t)]
    pub protocol: Protocol,
}

impl Conventions {
    pub(super) fn layout(&self) -> Layout {
        if self.strict { Layout::Strict } else { Layout::Lenient }
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  gainsay gen fund --seed 7 --size tiny --datasets 3
  gainsay gen --spec roads.spec --size max
  gainsay gen robbery --out tests/")]
pub(super) struct Generate {
    #[arg(required_unless_present = "spec")]
    pub problem: Option<BuiltIn>,
    /// The format and the constraints of any other problem
    #[arg(long, value_name = "FILE", conflicts_with_all = ["problem", "out"])]
    pub spec: Option<PathBuf>,
    /// Reads an input that the spec made, and prints one that also keeps a promise which no spec
    /// can state
    #[arg(long, value_name = "COMMAND", requires = "spec")]
    pub repair: Option<String>,
    /// The same seed gives the same input [default: a fresh one; 1 with --out]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Generate one size only [default: mixed]
    #[arg(long, conflicts_with = "out")]
    pub size: Option<Size>,
    /// The datasets in the input [default: 1]; with --out, the most in one file. With --spec, the
    /// turns of the `repeat` around the input [default: any]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_DATASETS))]
    pub datasets: Option<usize>,
    /// Write a test set of NAME.in and NAME.ans that covers every named situation
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}
