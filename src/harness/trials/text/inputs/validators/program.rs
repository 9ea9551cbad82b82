//! Runs a validator that is a program (`--validator`), and notices one that cannot say no.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Validator;
use crate::harness::campaign::error::Stop;
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::harness::trials::text::claim::Claim;
use crate::harness::trials::text::helpers::{call, failure_of, fault_on};
use crate::harness::trials::text::junk;
use crate::harness::trials::text::protocol::Protocol;
use crate::harness::trials::text::ruling::{Given, Role, Ruling, SAYS_INVALID, ruling};
use crate::process::{Program, Run};
use crate::text::last_line;

#[derive(Clone, Copy, PartialEq)]
enum OnJunk {
    Accepts,
    /// It crashes on what it cannot parse, and accepts what it can.
    OnlyParses,
    Crashes,
    Refuses,
}

pub(crate) struct ProgramValidator {
    program: Program,
    protocol: Protocol,
    /// What its real inputs are like.
    given: Given,
    /// Unset until it has been tested.
    on_junk: OnceLock<OnJunk>,
    /// Beside a spec, a validator may check one promise and let junk pass. A refusal shows that
    /// it works.
    has_refused: AtomicBool,
}

impl ProgramValidator {
    pub(crate) fn new(program: &Program, protocol: Protocol, has_spec: bool) -> Self {
        let given = if has_spec { Given::WellFormed } else { Given::AnyText };
        let (on_junk, has_refused) = Default::default();
        Self { program: program.with_assertions(), protocol, given, on_junk, has_refused }
    }

    fn ask(
        &self,
        input: &str,
        given: Given,
        options: RunOptions<'_>,
    ) -> Result<(Ruling, Run), Stop> {
        let run = call(&self.program, &[], input.as_bytes(), options)?;
        let claim = Claim::in_streams(&[&run.output, &run.errors]);
        let broken =
            |advice| fault_on(input, &failure_of("validator", &self.program, &run, advice));
        match ruling(Role::Validator(self.protocol, given), run.symptom, claim) {
            Ruling::Broken(advice) => Err(broken(advice)),
            // A solution with assertions may serve as a validator, and its answer may be `NO`.
            Ruling::Doubtful if self.on_junk.get().is_some_and(|it| *it != OnJunk::Refuses) => {
                Err(broken(SAYS_INVALID))
            }
            ruling => Ok((ruling, run)),
        }
    }

    fn reaction_to_junk(&self, valid: &str, options: RunOptions<'_>) -> Result<OnJunk, Stop> {
        let ask =
            |input: &str| Ok::<_, Stop>(self.ask(input, Given::Junk, junk::briefly(options))?.0);
        for input in junk::inputs(valid) {
            match ask(&input)? {
                Ruling::Yes => {}
                Ruling::Invalid => return Ok(OnJunk::Refuses),
                _ => {
                    return Ok(match ask(&junk::parsable_input(valid))? {
                        Ruling::Yes => OnJunk::OnlyParses,
                        Ruling::Invalid => OnJunk::Refuses,
                        _ => OnJunk::Crashes,
                    });
                }
            }
        }
        Ok(OnJunk::Accepts)
    }
}

impl Validator for ProgramValidator {
    fn name(&self) -> String {
        self.program.to_string()
    }

    fn refusal(&self, input: &str, options: RunOptions<'_>) -> Result<Option<String>, Stop> {
        let (Ruling::Invalid, run) = self.ask(input, self.given, options)? else { return Ok(None) };
        self.has_refused.fetch_or(run.symptom.is_deliberate(), Relaxed);
        let said = if run.trace.is_none() {
            last_line(&[&run.errors, &run.output])
        } else {
            String::new()
        };
        Ok(Some(format!(
            "the validator {}{said}{}",
            run.how_it_ended(),
            self.protocol.advice(run.ending)
        )))
    }

    fn test_with_junk(&self, valid: &str, options: RunOptions<'_>) -> Result<(), Stop> {
        if self.on_junk.get().is_none() {
            let _ = self.on_junk.set(self.reaction_to_junk(valid, options)?);
        }
        Ok(())
    }

    fn refuses_junk(&self) -> bool {
        self.on_junk.get().is_some_and(|it| *it != OnJunk::Accepts)
    }

    fn review(&self) -> Review {
        let Self { program, on_junk, has_refused, .. } = self;
        let warning = match on_junk.get().filter(|_| !has_refused.load(Relaxed)) {
            Some(OnJunk::Accepts) => Some(format!(
                "the validator accepts junk: {program} passed an input with every token \
                 spoiled, so it vouches for nothing. Only its exit code can refuse an input"
            )),
            Some(OnJunk::OnlyParses) => Some(format!(
                "the validator may check no values: {program} only crashes on what it cannot \
                 parse, and passed a last token that was spoiled. Its assertions may be switched off"
            )),
            _ => None,
        };
        Review::of(warning, program.notes())
    }
}
