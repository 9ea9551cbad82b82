//! Every code path of the fund solver against the reference and the relations, at large sizes.

#![no_main]

use std::sync::LazyLock;

use gainsay::problems::fund::{Fund, paths};
use gainsay::{Large, Paths};

static PATHS: LazyLock<Paths<Fund>> = LazyLock::new(paths);

libfuzzer_sys::fuzz_target!(|case: Large<Fund>| case.assert_solved_on(&PATHS));
