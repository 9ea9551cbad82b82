//! The robbery solver against the exhaustive oracle, the reference and the relations.

#![no_main]

use gainsay::Tiny;
use gainsay::problems::robbery::{Robbery, solve};

libfuzzer_sys::fuzz_target!(|case: Tiny<Robbery>| case.assert_solved_by(solve));
