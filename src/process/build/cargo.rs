//! Rust programs that need cargo.

use std::ffi::OsString;
use std::path::Path;

use super::compiler_limits;
use crate::process::{Cancelled, Program};

/// If the command is `cargo run`, builds its package, so that no run is charged that time. A build
/// that fails is left to the first run to report.
pub(in crate::process) fn build_ahead(words: &[OsString], cancelled: Cancelled<'_>) {
    let mut words = Vec::from_iter(words.iter().take_while(|word| *word != "--").cloned());
    let is_cargo =
        words.first().and_then(|word| Path::new(word).file_stem()) == Some("cargo".as_ref());
    if let Some(run) = words.iter_mut().find(|word| is_cargo && (*word == "run" || *word == "r")) {
        *run = "build".into();
        let _ = Program::plain(words).run(&[], &[], compiler_limits(cancelled));
    }
}

/// For rustc's errors, if they may come from the lack of a crate.
pub(super) fn advice(errors: &str) -> &'static str {
    let signs = ["can't find crate", "unlinked crate", "undeclared crate", "missing crate"];
    if !signs.iter().any(|sign| errors.contains(sign)) {
        return "";
    }
    "\nA .rs file is built without crates. If it needs one, such as proconio, go to its cargo \
     package, run `cargo build --release`, and give the command `-- target/release/NAME`, or \
     `-- cargo run -q --release`."
}
