//! The user's validators. An input is valid if all accept it.

#[cfg(feature = "cli")]
pub(crate) mod program;

use crate::harness::campaign::error::Stop;
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::harness::trials::function::Function;
use crate::harness::trials::text::helpers::refusal_of;

/// The defaults are for a Rust function, which only gets what a spec has read, and so no junk.
pub(crate) trait Validator: Send + Sync {
    /// Why it refuses the input, if it does.
    fn refusal(&self, input: &str, options: RunOptions<'_>) -> Result<Option<String>, Stop>;

    fn name(&self) -> String {
        "the function".to_owned()
    }

    /// Shows it junk that is made from a valid input, unless that has been done.
    fn test_with_junk(&self, _valid: &str, _: RunOptions<'_>) -> Result<(), Stop> {
        Ok(())
    }

    fn refuses_junk(&self) -> bool {
        false
    }

    fn review(&self) -> Review {
        Review::default()
    }
}

impl Validator for Function<'_> {
    fn refusal(&self, input: &str, options: RunOptions<'_>) -> Result<Option<String>, Stop> {
        Ok(refusal_of(self, input, options)?.map(|refusal| refusal.reason))
    }
}

#[derive(Default)]
pub(crate) struct Validators(pub Vec<Box<dyn Validator>>);

impl Validators {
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
                    format!("{why} ({})", validator.name())
                }));
            }
        }
        Ok(None)
    }

    pub(super) fn test_with_junk(&self, valid: &str, options: RunOptions<'_>) -> Result<(), Stop> {
        self.0.iter().try_for_each(|validator| validator.test_with_junk(valid, options))
    }

    /// Whether one of them has been seen not to accept junk.
    pub(super) fn can_refuse(&self) -> bool {
        self.0.iter().any(|validator| validator.refuses_junk())
    }

    pub(super) fn review(&self) -> Review {
        let mut review = Review::default();
        self.0.iter().for_each(|validator| review += validator.review());
        review
    }
}
