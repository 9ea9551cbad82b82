//! Every code path of the robbery solver against the exhaustive oracle and the reference.

#![no_main]

use std::sync::LazyLock;

use gainsay::problems::robbery::{Robbery, paths};
use gainsay::{Paths, Tiny};

static PATHS: LazyLock<Paths<Robbery>> = LazyLock::new(paths);

libfuzzer_sys::fuzz_target!(|case: Tiny<Robbery>| {
    case.assert_solved_on(&PATHS);
    gainsay_fuzz::reach::record::<Robbery>(&case.0);
});
