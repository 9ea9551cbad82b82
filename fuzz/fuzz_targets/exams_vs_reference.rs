//! Every code path of the exams solver against the reference and the relations, at large sizes.

#![no_main]

use std::sync::LazyLock;

use gainsay::problems::exams::{Exams, paths};
use gainsay::{Large, Paths};

static PATHS: LazyLock<Paths<Exams>> = LazyLock::new(paths);

libfuzzer_sys::fuzz_target!(|case: Large<Exams>| case.assert_solved_on(&PATHS));
