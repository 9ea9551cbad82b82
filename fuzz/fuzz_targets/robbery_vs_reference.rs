//! The robbery solver against the reference and the relations, at large sizes.

#![no_main]

use gainsay::Large;
use gainsay::problems::robbery::{Robbery, solve};

libfuzzer_sys::fuzz_target!(|case: Large<Robbery>| case.assert_solved_by(solve));
