//! The fund solver against the reference and the relations, at large sizes.

#![no_main]

use gainsay::Large;
use gainsay::problems::fund::{Fund, solve};

libfuzzer_sys::fuzz_target!(|case: Large<Fund>| case.assert_solved_by(solve));
