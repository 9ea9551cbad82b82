//! The robbery solver against the exhaustive oracle and the reference.

#![no_main]

use gainsay::Tiny;
use gainsay::problems::robbery::{Robbery, solve};

libfuzzer_sys::fuzz_target!(|case: Tiny<Robbery>| {
    case.assert_solved_by(solve);
    gainsay_fuzz::reach::record::<Robbery>(&case.0);
});
