//! What the fuzz targets share. The checks of raw bytes also run under `cargo test`.

pub mod reach;

#[path = "../../tests/harness/raw_checks.rs"]
mod raw_checks;
#[path = "../../tests/spec/raw_checks.rs"]
mod raw_spec_checks;

use std::fmt;

use libfuzzer_sys::arbitrary::{Arbitrary, Result, Unstructured};
pub use raw_checks::{check_output, read_input};
pub use raw_spec_checks::{assert_reads_back, parse_spec, read_spec};

/// All the bytes. `Debug` shows them as lines of text.
pub struct Raw<'a>(pub &'a [u8]);

impl<'a> Arbitrary<'a> for Raw<'a> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        bytes.bytes(bytes.len()).map(Self)
    }
}

impl fmt::Debug for Raw<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .split(|&byte| byte == b'\n')
            .try_for_each(|line| writeln!(f, "{}", line.escape_ascii()))
    }
}
