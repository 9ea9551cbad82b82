//! A Rust solver from instance to answer, judged by the differential check.

use std::slice;

use super::spelling::Input;
use super::subject::{Subject, count_pass, own_bug};
use crate::harness::campaign::error::Stop;
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Confirmed, Outcome, RunOptions, Tally};
use crate::harness::problem::Problem;
use crate::harness::problem::check::{Fault, QUICK_BUDGET, Relate, check_answer, trusted_answers};
use crate::harness::problem::file::{expected_answers, print_answers};
use crate::harness::report::Verdict;
use crate::process::panics;
use crate::text::Tokens;

/// A typed solver starts no process, so a long batch would only delay the report.
const LONGEST_BATCH: usize = 16;

pub(crate) struct SolverSubject<'a, P: Problem>(pub &'a (dyn Fn(&P::Instance) -> P::Answer + Sync));

impl<P: Problem> SolverSubject<'_, P> {
    /// The fault, with the solver's answer and a right one as judge output.
    fn failure(&self, fault: &Fault, instance: &P::Instance, index: usize) -> Failure {
        let verdict =
            if let Fault::Panic(_) = fault { Verdict::Crash } else { Verdict::WrongAnswer };
        let shown =
            |answer: P::Answer| print_answers::<P>(slice::from_ref(instance), &[answer]).into();
        let right = trusted_answers::<P>(instance, QUICK_BUDGET).ok().and_then(|mut all| all.pop());
        Failure {
            dataset: Some(index),
            is_indirect: matches!(fault, Fault::BrokenRelation(_)),
            output: panics::catch(|| shown(self.0(instance))).unwrap_or_default(),
            expected: right.map(|(_, answer)| shown(answer)).unwrap_or_default(),
            ..Failure::new(verdict, fault.to_string())
        }
    }
}

impl<P: Problem> Subject<P> for SolverSubject<'_, P> {
    fn most_datasets(&self, asked: Option<usize>) -> Option<usize> {
        Some(asked.unwrap_or(LONGEST_BATCH).min(LONGEST_BATCH))
    }

    fn examine(
        &self,
        input: &Input<P::Instance>,
        _: &Settings,
        options: RunOptions<'_>,
    ) -> Result<Outcome, Stop> {
        let mut tally = Tally::default();
        for (index, instance) in input.instances.iter().enumerate() {
            if (options.cancelled)() {
                return Err(Stop::Cancelled);
            }
            match check_answer::<P>(instance, self.0, Relate::Always) {
                Ok((evidence, answer)) => {
                    tally.evidence += evidence;
                    if evidence.compared() {
                        count_pass::<P>(&mut tally, instance, &answer, options);
                    } else {
                        tally.skipped += 1;
                    }
                }
                Err(fault @ Fault::Oracles(_)) => return Err(own_bug::<P>(fault, instance)),
                Err(fault) => return Ok(Outcome::Failed(self.failure(&fault, instance, index))),
            }
        }
        Ok(Outcome::Passed(tally))
    }

    /// The check compared the solver with the oracles themselves, so this only explains.
    fn confirm(
        &self,
        input: &Input<P::Instance>,
        failure: &Failure,
        settings: &Settings,
    ) -> Result<Confirmed, Stop> {
        let file = &input.instances;
        let contrast = expected_answers::<P>(file).and_then(|answers| {
            let index = failure.culprit(file.len());
            let mut output = Tokens::of(&failure.output, settings.layout);
            P::contrast(&file[index], &answers[index], &mut output)
        });
        Ok(Confirmed { contrast, ..Confirmed::default() })
    }
}
