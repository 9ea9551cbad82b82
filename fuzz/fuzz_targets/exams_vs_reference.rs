//! The exams solver against the reference and the relations, at large sizes.

#![no_main]

use gainsay::Large;
use gainsay::problems::exams::{Exams, solve};

libfuzzer_sys::fuzz_target!(|case: Large<Exams>| case.assert_solved_by(solve));
