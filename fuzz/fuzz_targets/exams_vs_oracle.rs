//! The exams solver against the exhaustive oracle, the reference and the relations.

#![no_main]

use gainsay::Tiny;
use gainsay::problems::exams::{Exams, solve};

libfuzzer_sys::fuzz_target!(|case: Tiny<Exams>| case.assert_solved_by(solve));
