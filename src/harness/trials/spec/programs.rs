//! A spec's audit of a program, with the helpers of a scripted one.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use super::series::Sources;
use super::{Lineup, SpecTrial};
use crate::harness::campaign;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::harness::report::Report;
use crate::harness::trials::program::{OUTPUT_ALLOWANCE, diagnose};
use crate::harness::trials::scripted::checker::Exhibit;
use crate::harness::trials::scripted::{ScriptedTrial, Scripts, helpers};
use crate::process::{Program, Run};
use crate::spec::Spec;
use crate::spec::generate::Literals;

/// A spec, with what else the user knows of its inputs.
pub(crate) struct Statement {
    pub spec: Spec,
    pub samples: Vec<PathBuf>,
    pub literals: Literals,
}

struct Programs<'a> {
    scripted: ScriptedTrial<'a>,
    /// Built when it is first needed.
    checked_oracle: OnceLock<Option<Program>>,
}

pub(crate) fn audit(
    settings: &Settings,
    statement: &Statement,
    scripts: &Scripts,
    program: &Program,
) -> Result<Report, AuditError> {
    let Statement { spec, samples, literals } = statement;
    let generates = settings.inputs.is_empty() && scripts.generators.is_empty();
    let mut scripted = ScriptedTrial::new(settings, scripts, program)?;
    scripted.panel.are_generated |= generates;
    let sources = generates.then(|| Sources { literals: literals.clone(), ..Sources::default() });
    let mut trial = SpecTrial::new(
        spec,
        Programs { scripted, checked_oracle: OnceLock::new() },
        settings,
        sources,
    )?;
    trial.add_samples(samples)?;
    let inputs = if settings.inputs.is_empty() {
        Vec::new()
    } else {
        [&samples[..], &settings.inputs].concat()
    };
    campaign::run(trial, &Settings { inputs, ..settings.clone() })
}

impl Lineup for Programs<'_> {
    fn has_oracle(&self) -> bool {
        self.scripted.scripts.oracle.is_some()
    }

    fn run(&self, input: &str, options: RunOptions<'_>) -> Result<(Run, Option<Failure>), Stop> {
        // The right output is not known yet, and may be as long as any helper's.
        self.scripted.runner.run(input, OUTPUT_ALLOWANCE as usize, options)
    }

    fn answer(&self, input: &str, options: RunOptions<'_>) -> Result<(Vec<u8>, Duration), Stop> {
        self.scripted.panel.answer(input, options)
    }

    fn judge(
        &self,
        exhibit: Exhibit<'_>,
        options: RunOptions<'_>,
    ) -> Result<Option<Failure>, Stop> {
        self.scripted.panel.judge(exhibit, options)
    }

    fn agreed(&self, failure: &Failure) -> [usize; 2] {
        self.scripted.scripts.comparison.agreed(&failure.output, &failure.expected)
    }

    fn flaw_of_the_oracle(
        &self,
        input: &str,
        options: RunOptions<'_>,
    ) -> Result<Option<String>, Stop> {
        let oracle =
            self.scripted.panel.oracle.as_ref().filter(|oracle| oracle.has_checked_build());
        let build = || oracle?.checked(&|| self.scripted.settings.interrupted()).ok();
        let Some(checked) = self.checked_oracle.get_or_init(build) else { return Ok(None) };
        Ok(diagnose(checked, input, helpers::limits(options))?
            .1
            .map(|diagnosis| diagnosis.to_string()))
    }

    fn refusal(&self, input: &str, options: RunOptions<'_>) -> Result<Option<String>, Stop> {
        self.scripted.panel.validators.error(input, options)
    }

    fn generated(&self, index: u64, options: RunOptions<'_>) -> Result<Option<String>, Stop> {
        self.scripted.generated(index, options).map(Some)
    }

    fn doubts_the_oracle(&self) -> bool {
        self.scripted.panel.doubts_the_oracle()
    }

    fn confirm(
        &self,
        input: &str,
        failure: &Failure,
        is_the_oracles: bool,
    ) -> Result<Vec<String>, Stop> {
        let time =
            if is_the_oracles { self.scripted.ask_again(input, failure)? } else { Duration::ZERO };
        Ok(self.scripted.advice(input, failure, time))
    }

    fn review(&self, passed: bool) -> Result<Review, AuditError> {
        campaign::trial::Trial::review(&self.scripted, passed)
    }
}
