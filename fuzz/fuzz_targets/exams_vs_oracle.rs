//! Every code path of the exams solver against the exhaustive oracle and the reference.

#![no_main]

use std::sync::LazyLock;

use gainsay::problems::exams::{Exams, paths};
use gainsay::{Paths, Tiny};

static PATHS: LazyLock<Paths<Exams>> = LazyLock::new(paths);

libfuzzer_sys::fuzz_target!(|case: Tiny<Exams>| {
    case.assert_solved_on(&PATHS);
    gainsay_fuzz::reach::record::<Exams>(&case.0);
});
