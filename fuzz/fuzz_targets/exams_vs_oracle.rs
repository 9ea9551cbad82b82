//! The exams solver against the exhaustive oracle and the reference.

#![no_main]

use gainsay::Tiny;
use gainsay::problems::exams::{Exams, solve};

libfuzzer_sys::fuzz_target!(|case: Tiny<Exams>| {
    case.assert_solved_by(solve);
    gainsay_fuzz::reach::record::<Exams>(&case.0);
});
