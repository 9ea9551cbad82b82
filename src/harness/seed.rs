//! The seed of a test, which the environment may choose.

use std::env;

use crate::choice::stream::random_seed;

pub(super) const SEED_VARIABLE: &str = "GAINSAY_SEED";

pub(super) fn chosen_seed(default: u64) -> u64 {
    match env::var(SEED_VARIABLE).as_deref() {
        Ok("random") => random_seed(),
        Ok("") | Err(_) => default,
        Ok(text) => {
            text.parse().unwrap_or_else(|_| panic!("{SEED_VARIABLE} must be a number or `random`"))
        }
    }
}
