//! The fund solver against the exhaustive oracle and the reference.

#![no_main]

use gainsay::Tiny;
use gainsay::problems::fund::{Fund, solve};

libfuzzer_sys::fuzz_target!(|case: Tiny<Fund>| {
    case.assert_solved_by(solve);
    gainsay_fuzz::reach::record::<Fund>(&case.0);
});
