//! The fund solver against the exhaustive oracle, the reference and the relations.

#![no_main]

use gainsay::Tiny;
use gainsay::problems::fund::{Fund, solve};

libfuzzer_sys::fuzz_target!(|case: Tiny<Fund>| case.assert_solved_by(solve));
