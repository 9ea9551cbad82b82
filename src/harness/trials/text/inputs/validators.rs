//! Runs the user's validators (`--validator`), and notices one that cannot say no.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::harness::campaign::error::Stop;
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::harness::trials::text::helpers::{call, failure_of, fault_on};
use crate::harness::trials::text::junk;
use crate::harness::trials::text::protocol::{ICPC_YES, Protocol};
use crate::process::{Ending, Program};
use crate::text::last_line;

pub(super) struct Validators(Vec<Validator>);

struct Validator {
    program: Program,
    protocol: Protocol,
    /// Unset until it has been tested.
    accepts_junk: OnceLock<bool>,
    /// Beside a spec, a validator may check one promise and let junk pass. A refusal shows that
    /// it works.
    has_refused: AtomicBool,
}

impl Validator {
    fn refusal(&self, input: &str, options: RunOptions<'_>) -> Result<Option<String>, Stop> {
        let run = call(&self.program, &[], input.as_bytes(), options)?;
        match (self.protocol, run.ending) {
            (Protocol::Testlib, Ending::Exited(0)) => Ok(None),
            (Protocol::Icpc, Ending::Exited(code)) if code == i32::from(ICPC_YES) => Ok(None),
            // A failed `assert` is a common way to refuse.
            (protocol, ending @ (Ending::Exited(_) | Ending::ABORTED)) => {
                self.has_refused.store(true, Relaxed);
                let said = last_line(&[&run.errors, &run.output]);
                Ok(Some(format!("the validator {ending}{said}{}", protocol.advice(ending))))
            }
            _ => Err(fault_on(input, &failure_of("validator", &self.program, &run, ""))),
        }
    }

    fn passes_junk(&self, valid: &str, options: RunOptions<'_>) -> Result<bool, Stop> {
        for input in junk::inputs(valid) {
            match self.refusal(&input, junk::briefly(options)) {
                Ok(None) => {}
                Err(Stop::Cancelled) => return Err(Stop::Cancelled),
                Ok(Some(_)) | Err(Stop::Error(_)) => return Ok(false),
            }
        }
        Ok(true)
    }
}

impl Validators {
    pub(super) fn new(programs: &[Program], protocol: Protocol) -> Self {
        let validator = |program: &Program| {
            let (accepts_junk, has_refused) = Default::default();
            Validator { program: program.clone(), protocol, accepts_junk, has_refused }
        };
        Self(programs.iter().map(validator).collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Why one of them refuses the input, if one does.
    pub(super) fn refusal(
        &self,
        input: &str,
        options: RunOptions<'_>,
    ) -> Result<Option<String>, Stop> {
        for validator in &self.0 {
            if let Some(why) = validator.refusal(input, options)? {
                let is_alone = self.0.len() == 1;
                return Ok(Some(if is_alone {
                    why
                } else {
                    format!("{why} ({})", validator.program)
                }));
            }
        }
        Ok(None)
    }

    /// Shows them junk that is made from a valid input, unless that has been done.
    pub(super) fn test_with_junk(&self, valid: &str, options: RunOptions<'_>) -> Result<(), Stop> {
        for validator in self.0.iter().filter(|it| it.accepts_junk.get().is_none()) {
            let _ = validator.accepts_junk.set(validator.passes_junk(valid, options)?);
        }
        Ok(())
    }

    /// Whether one of them has been seen to refuse junk.
    pub(super) fn can_refuse(&self) -> bool {
        self.0.iter().any(|validator| validator.accepts_junk.get() == Some(&false))
    }

    pub(super) fn review(&self) -> Review {
        let mut review = Review::default();
        for Validator { program, accepts_junk, has_refused, .. } in &self.0 {
            if accepts_junk.get() == Some(&true) && !has_refused.load(Relaxed) {
                review.warnings.push(format!(
                    "the validator accepts junk: {program} passed an input with every token \
                     spoiled, so it vouches for nothing. Only its exit code can refuse an input"
                ));
            }
            review.notes.extend(program.build_note());
        }
        review
    }
}
