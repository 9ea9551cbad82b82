//! The file that `--spec` names.

use std::path::Path;

use super::console::{self, name_of};
use crate::spec::error::SpecError;
use crate::spec::{LONGEST_SPEC, Spec};

pub(super) fn load(path: &Path) -> Result<Spec, String> {
    // UTF-16 takes twice the room.
    let text = console::read(
        path,
        2 * LONGEST_SPEC as u64 + 2,
        &format!("a spec may have {} KiB", LONGEST_SPEC >> 10),
    )?;
    Spec::parse(text).map_err(|error| blame(path, &error))
}

pub(super) fn blame(path: &Path, error: &SpecError) -> String {
    format!("{}: {error}", name_of(path))
}
