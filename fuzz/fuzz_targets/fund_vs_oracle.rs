//! Every code path of the fund solver against the exhaustive oracle and the reference.

#![no_main]

use std::sync::LazyLock;

use gainsay::problems::fund::{Fund, paths};
use gainsay::{Paths, Tiny};

static PATHS: LazyLock<Paths<Fund>> = LazyLock::new(paths);

libfuzzer_sys::fuzz_target!(|case: Tiny<Fund>| {
    case.assert_solved_on(&PATHS);
    gainsay_fuzz::reach::record::<Fund>(&case.0);
});
