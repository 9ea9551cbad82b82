//! `gainsay solve`.

mod pipeline;

use std::io::{self, Write};

use self::pipeline::{SolveError, solve_all};
use super::arguments::Solve;
use super::built_in::{Tuned, Visitor};
use super::{TROUBLE, console};
use crate::harness::problem::Problem;
use crate::harness::problem::file::Located;
use crate::text::{Layout, ReadError};

/// The oracle's steps for one dataset: a few seconds.
const ORACLE_BUDGET: u64 = 500_000_000;

impl Visitor for &Solve {
    type Output = u8;

    fn visit<P: Problem>(self, Tuned { solve, .. }: Tuned<P>) -> u8 {
        let step = |dataset: &Located<P::Instance>, out: &mut String| {
            let Located { instance, number, line, .. } = dataset;
            let answer = if self.oracle {
                P::oracle(instance, ORACLE_BUDGET)
            } else {
                Some(solve(instance))
            };
            let too_large = || {
                format!(
                    "dataset {number} is too large for the exhaustive oracle; leave out --oracle"
                )
            };
            let answer = answer.ok_or_else(|| ReadError::at_line(*line, too_large()))?;
            dataset.keep_promises::<P>(Some(&answer))?;
            if self.explain {
                let gap = if *number > 1 { "\n" } else { "" };
                *out += &format!("{gap}dataset {number}\n{}", P::explain(instance, &answer));
            } else {
                P::write_answer(instance, &answer, *number, out);
            }
            Ok(())
        };
        let mut out = io::stdout();
        let outcome =
            console::open(&self.file, Layout::Lenient).and_then(|tokens| {
                match solve_all::<P>(tokens, &mut out, &step) {
                    Ok(()) => console::written(io::stdout().flush()),
                    Err(SolveError::Output(error)) => console::written(Err(error)),
                    Err(SolveError::Input(error)) => {
                        Err(format!("{}: {error}", console::name_of(&self.file)))
                    }
                }
            });
        console::exit_code(outcome, TROUBLE)
    }
}
