//! Tests the user's checker on junk outputs, as the search goes on.

use super::Outputs;
use super::checker::Checker;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::trial::RunOptions;
use crate::harness::trials::text::junk::{Junk, briefly};
use crate::process::Program;

/// Some inputs allow any output, so the checker is tried on this many, and then ever more rarely.
const FIRST_TRIES: u64 = 8;

/// What the checker does with one kind of junk, from the worst to the best.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Reaction {
    #[default]
    NotShown,
    Accepted,
    Failed,
    Refused,
}

/// The checker's best reaction so far to each kind of junk.
#[derive(Default)]
pub(super) struct JunkProbe {
    inputs: u64,
    reactions: [Reaction; Junk::ALL.len()],
}

impl JunkProbe {
    /// Shows the checker, on this input, the junk that it has always accepted.
    pub(super) fn run(
        &mut self,
        checker: &Checker,
        outputs: Outputs<'_>,
        options: RunOptions<'_>,
    ) -> Result<(), Stop> {
        self.inputs += 1;
        if self.inputs > FIRST_TRIES && !self.inputs.is_power_of_two() {
            return Ok(());
        }
        for (junk, reaction) in Junk::ALL.into_iter().zip(&mut self.reactions) {
            if *reaction > Reaction::Accepted {
                continue;
            }
            for output in junk.outputs(outputs.answer) {
                let outputs = Outputs { output: output.as_bytes(), ..outputs };
                *reaction = match checker.accepts_junk(outputs, briefly(options)) {
                    Ok(true) => Reaction::Accepted,
                    Ok(false) => Reaction::Refused,
                    Err(Stop::Error(_)) => Reaction::Failed,
                    Err(Stop::Cancelled) => return Err(Stop::Cancelled),
                };
                if *reaction != Reaction::Accepted {
                    break;
                }
            }
        }
        Ok(())
    }

    /// A warning if the checker has a hole, and an error if it has refused nothing.
    pub(super) fn review(&self, checker: &Program) -> Result<Option<String>, AuditError> {
        let kinds = Junk::ALL.into_iter().zip(self.reactions);
        let accepted = kinds.filter(|(_, reaction)| *reaction == Reaction::Accepted);
        let accepted: Vec<_> = accepted.map(|(junk, _)| junk.name()).collect();
        let message =
            format!("the checker accepts junk: {checker} passed {}", accepted.join(", and "));
        if accepted.is_empty() || self.reactions.contains(&Reaction::Refused) {
            return Ok((!accepted.is_empty()).then_some(message));
        }
        Err(AuditError::Helper(format!("{message}. Only its exit code can refuse an output")))
    }
}
