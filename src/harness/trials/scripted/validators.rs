//! The user's validators, and whether any of them can be trusted.

use std::sync::Mutex;

use super::helpers::validation_error;
use super::junk::validator_accepts_junk;
use super::lock;
use super::protocol::Protocol;
use crate::harness::campaign::error::Stop;
use crate::harness::campaign::trial::RunOptions;
use crate::process::Program;

pub(crate) struct Validators<'a> {
    programs: &'a [Program],
    protocol: Protocol,
    /// Those that accept junk, once they have been tested.
    lax: Mutex<Option<Vec<&'a Program>>>,
}

impl<'a> Validators<'a> {
    pub(super) fn new(programs: &'a [Program], protocol: Protocol) -> Self {
        Self { programs, protocol, lax: Mutex::default() }
    }

    /// Why one of them refuses the input, if one does.
    pub(crate) fn error(
        &self,
        input: &str,
        options: RunOptions<'_>,
    ) -> Result<Option<String>, Stop> {
        for validator in self.programs {
            if let Some(why) = validation_error(validator, self.protocol, input, options)? {
                let which =
                    if self.programs.len() > 1 { format!(" ({validator})") } else { String::new() };
                return Ok(Some(why + &which));
            }
        }
        Ok(None)
    }

    /// Shows them junk that is made from a valid input, unless that has been done.
    pub(super) fn test(&self, valid: &str, options: RunOptions<'_>) -> Result<(), Stop> {
        let mut known = lock(&self.lax);
        if known.is_none() {
            let mut lax = Vec::new();
            for validator in self.programs {
                if validator_accepts_junk(validator, self.protocol, valid, options)? {
                    lax.push(validator);
                }
            }
            *known = Some(lax);
        }
        Ok(())
    }

    /// Whether one of them has been seen to refuse junk.
    pub(super) fn can_refuse(&self) -> bool {
        lock(&self.lax).as_ref().is_some_and(|lax| lax.len() < self.programs.len())
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let warning = |validator| {
            format!(
                "the validator accepts junk: {validator} passed an input with every token spoiled, \
                 so it vouches for nothing. Only its exit code can refuse an input"
            )
        };
        lock(&self.lax).iter().flatten().map(warning).collect()
    }
}
