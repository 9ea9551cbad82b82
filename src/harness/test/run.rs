//! Runs a test as a text trial: in a worker, or on threads where a worker will not do.

use std::path::PathBuf;
use std::time::Duration;

use super::CASES;
use crate::harness::campaign;
use crate::harness::campaign::error::AuditError;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Phase, RunOptions};
use crate::harness::report::{Counterexample, Report, Verdict};
use crate::harness::trials::function::{Call, Code, Function};
use crate::harness::trials::text::TextTrial;
use crate::harness::trials::text::oracle::calibration::Calibration;
use crate::harness::trials::text::setup::functions::{FunctionTrial, Optional};
use crate::process::worker::HAS_WORKERS;
use crate::spec::Spec;
use crate::spec::input::Input;

pub(super) const NOTHING_TO_CHECK: &str = "the test has neither a replay nor an oracle, so it checks no answer. \
    To look only for panics and hangs, give `.replay(|_, _| Ok(()))`";
const ORACLE_ADVICE: &str = "if the oracle is not meant for such inputs, give `oracle_where`";

pub(super) struct Options {
    pub spec: Spec,
    pub settings: Settings,
    /// Of the saved inputs, if the user chose it.
    pub folder: Option<PathBuf>,
}

/// A test without its types.
pub(super) struct Definition {
    pub options: Options,
    pub code: Code<'static>,
    pub optional: Optional,
}

impl Definition {
    pub(super) fn checks_answers(&self) -> bool {
        self.optional.has_replay || self.optional.has_oracle
    }

    pub(super) fn solver(&self, in_workers: bool) -> Function<'static> {
        let (code, settings) = (self.code.clone(), &self.options.settings);
        match in_workers && HAS_WORKERS {
            true => Function::in_workers(code, settings),
            false => Function::on_threads(code, settings),
        }
    }

    pub(super) fn trial(
        &self,
        solver: &Function<'static>,
        saved: &[Input],
        settings: &Settings,
    ) -> Result<TextTrial<'static>, AuditError> {
        let calibration = Calibration { time: Duration::from_millis(10), size: 400 };
        FunctionTrial::of_test(solver.clone(), self.optional, saved.to_vec()).on(
            &self.options.spec,
            calibration,
            settings,
        )
    }

    pub(super) fn run(&self, saved: &[Input]) -> Result<Report, AuditError> {
        let Settings { cases, time, .. } = self.options.settings;
        let cases = cases.or(time.is_none().then_some(CASES));
        let cases = cases.map(|cases| cases.saturating_add(saved.len() as u64));
        let settings = Settings { cases, ..self.options.settings.clone() };
        let run = |solver: &Function<'static>| {
            campaign::run_made(|| self.trial(solver, saved, &settings), &settings)
                .or_else(|error| self.oracle_on_trial(solver).ok_or(error))
        };

        let mut solver = self.solver(true);
        let mut outcome = run(&solver);
        let finding =
            outcome.as_ref().ok().and_then(|it| Some((it.verdict, it.counterexample.as_ref()?)));
        if !self.can_trust(&solver, finding) {
            let warning = solver.isolation().caveat();
            solver = self.solver(false);
            outcome = run(&solver);
            outcome.iter_mut().for_each(|report| report.warnings.extend(warning.clone()));
        }
        match outcome {
            Ok(report) if report.verdict == Verdict::Pass && !self.checks_answers() => {
                Err(AuditError::Inconclusive(NOTHING_TO_CHECK.to_owned()))
            }
            outcome => outcome,
        }
    }

    /// A worker may have been blocked only for being a fork. Then nothing that came from it counts,
    /// but for a hang that shows in this process too.
    pub(super) fn can_trust(
        &self,
        solver: &Function<'_>,
        finding: Option<(Verdict, &Counterexample)>,
    ) -> bool {
        let hangs_here = |(verdict, example): (Verdict, &Counterexample)| {
            let options =
                RunOptions::new(Phase::Confirm(verdict), self.options.settings.timeout, &|| false);
            let run = || self.solver(false).run_as_subject(&example.input, options);
            verdict == Verdict::Timeout
                && matches!(run(), Ok((_, Some(it))) if it.verdict == verdict)
        };
        !solver.isolation().is_in_doubt() || finding.is_some_and(hangs_here)
    }

    /// If the oracle has failed, makes it the subject, so that its input is shrunk too. On threads,
    /// each hang in shrinking would be left running.
    pub(super) fn oracle_on_trial(&self, solver: &Function<'static>) -> Option<Report> {
        let spec = self.options.spec.for_oracle().unwrap_or(&self.options.spec);
        let has_workers = solver.can_be_stopped() && !solver.isolation().is_in_doubt();
        let input = solver.input_that_breaks_oracle().take().filter(|_| has_workers)?;
        let input = spec.read(input).ok()?;
        let settings = Settings { cases: Some(1), time: None, ..self.options.settings.clone() };
        let optional = Optional { has_replay: false, has_oracle: false, ..self.optional };
        let trial = FunctionTrial::of_test(solver.for_call(Call::Oracle), optional, vec![input]);
        let unused = Calibration { time: Duration::ZERO, size: 0 };
        let mut report =
            campaign::run_made(|| trial.on(spec, unused, &settings), &settings).ok()?;
        report.counterexample.as_mut()?.notes.push(ORACLE_ADVICE.to_owned());
        Some(report)
    }
}
