//! A property's claim about an instance. It is its own judge, so no oracle is asked.

use super::subject::TypedSubject;
use super::verbatim::TypedInput;
use crate::harness::campaign::error::Stop;
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::trial::{Confirmed, Outcome, RunOptions, Tally};
use crate::harness::problem::Problem;
use crate::harness::report::Verdict;
use crate::process::panics;

type Claim<'a, I> = dyn Fn(&I) -> Result<(), String> + Sync + 'a;

pub(crate) struct ClaimSubject<'a, P: Problem>(pub &'a Claim<'a, P::Instance>);

impl<P: Problem> TypedSubject<P> for ClaimSubject<'_, P> {
    fn most_datasets(&self, _: Option<usize>) -> Option<usize> {
        Some(1)
    }

    fn examine(&self, input: &TypedInput<P::Instance>, _: RunOptions<'_>) -> Result<Outcome, Stop> {
        Ok(match panics::catch(|| input.instances.iter().try_for_each(self.0)) {
            Ok(Ok(())) => Outcome::Passed(Tally::default()),
            Ok(Err(why)) => Outcome::Failed(Failure::new(Verdict::WrongAnswer, why)),
            Err(panic) => {
                Outcome::Failed(Failure::new(Verdict::Crash, format!("panicked: {panic}")))
            }
        })
    }

    fn confirm(&self, _: &TypedInput<P::Instance>, _: &Failure) -> Result<Confirmed, Stop> {
        Ok(Confirmed::default())
    }
}
