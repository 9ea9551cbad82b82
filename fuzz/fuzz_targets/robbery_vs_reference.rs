//! Every code path of the robbery solver against the reference and the relations, at large sizes.

#![no_main]

use std::sync::LazyLock;

use gainsay::problems::robbery::{Robbery, paths};
use gainsay::{Large, Paths};

static PATHS: LazyLock<Paths<Robbery>> = LazyLock::new(paths);

libfuzzer_sys::fuzz_target!(|case: Large<Robbery>| case.assert_solved_on(&PATHS));
