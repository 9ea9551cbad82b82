//! A trial on a `Problem`. The problem gives the inputs and their edits, and a [`Subject`] is run
//! and judged on them.

pub(crate) mod claim;
pub(crate) mod near_copy;
mod restart;
pub(crate) mod schedule;
pub(crate) mod solver;
pub(crate) mod subject;
pub(crate) mod text;

use std::borrow::Cow;

use self::subject::{Subject, own_bug};
use crate::choice::edits::Edits;
use crate::choice::weight::Weight;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Confirmed, Outcome, RunOptions, Trial};
use crate::harness::problem::Problem;
use crate::harness::problem::file::{distinguish_all, is_valid, parse};
use crate::harness::problem::simplify::{simplest, weigh};
use crate::process::Cancelled;

pub(crate) struct TypedTrial<'a, P: Problem> {
    subject: &'a dyn Subject<P>,
    settings: &'a Settings,
    /// An input file repeats a name, which the fault may need.
    keeps_names: bool,
}

impl<'a, P: Problem> TypedTrial<'a, P> {
    pub(crate) fn new(subject: &'a dyn Subject<P>, settings: &'a Settings) -> Self {
        Self { subject, settings, keeps_names: false }
    }

    fn datasets_asked(&self) -> Option<usize> {
        self.subject.most_datasets(self.settings.datasets)
    }

    /// The file as the subject gets it.
    fn with_distinct_names<'f>(&self, file: &'f [P::Instance]) -> Cow<'f, [P::Instance]> {
        let mut file = Cow::Borrowed(file);
        if file.len() > 1 && !self.keeps_names {
            distinguish_all::<P>(file.to_mut());
        }
        file
    }
}

impl<P: Problem> Trial for TypedTrial<'_, P> {
    type Dataset = P::Instance;

    fn name(&self) -> &'static str {
        P::NAME
    }

    fn situations(&self) -> Vec<&'static str> {
        P::SITUATIONS.iter().map(|situation| situation.name()).collect()
    }

    fn generate(&self, index: u64, _: Cancelled<'_>) -> Result<Vec<P::Instance>, Stop> {
        let Settings { seed, size, .. } = *self.settings;
        let mut file = schedule::input::<P>(seed, index, size, self.datasets_asked());
        distinguish_all::<P>(&mut file);
        Ok(file)
    }

    fn load(&mut self, text: &[u8], _: Cancelled<'_>) -> Result<Vec<P::Instance>, Stop> {
        let file = parse::<P>(text).map_err(|error| AuditError::BadInput(error.to_string()))?;
        self.keeps_names |= *self.with_distinct_names(&file) != *file;
        Ok(file)
    }

    fn weigh(&self, file: &[P::Instance]) -> Weight {
        weigh::<P>(&self.with_distinct_names(file))
    }

    fn examine(&self, file: &[P::Instance], options: RunOptions<'_>) -> Result<Outcome, Stop> {
        self.subject.examine(&self.with_distinct_names(file), self.settings, options)
    }

    fn simplify(&self, instance: &P::Instance, edits: &mut Edits<'_, P::Instance>) {
        P::simplify(instance, edits);
    }

    fn is_valid(&self, instance: &P::Instance, _: RunOptions<'_>) -> Result<bool, Stop> {
        Ok(is_valid::<P>(instance))
    }

    fn simplest(&self) -> Option<P::Instance> {
        simplest::<P>()
    }

    fn restart(
        &self,
        best: &[P::Instance],
        round: u64,
        _: Cancelled<'_>,
    ) -> Result<Option<Vec<P::Instance>>, Stop> {
        Ok(restart::input::<P>(best, self.settings.seed, round, self.datasets_asked()))
    }

    fn confirm(&self, file: &[P::Instance], failure: &Failure) -> Result<Confirmed, Stop> {
        let file = &*self.with_distinct_names(file);
        if let Some(invalid) = file.iter().find(|instance| !is_valid::<P>(instance)) {
            return Err(own_bug::<P>("the generator made an invalid instance", invalid));
        }
        let readings = P::readings(file, &failure.output);
        Ok(Confirmed { readings, ..self.subject.confirm(file, failure, self.settings)? })
    }
}
