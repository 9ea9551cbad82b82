//! The file that `--spec` names.

use std::path::Path;

use super::console::{self, name_of};
use crate::spec::error::SpecError;
use crate::spec::{LONGEST_SPEC, Spec};

/// Prints the spec's warnings too.
pub(super) fn load(path: &Path) -> Result<Spec, String> {
    // UTF-16 takes twice the room.
    let text = console::read(
        path,
        2 * LONGEST_SPEC as u64 + 2,
        &format!("a spec may have {} KiB", LONGEST_SPEC >> 10),
    )?;
    let spec = Spec::parse(text).map_err(|error| blame(path, &error))?;
    spec.warnings().iter().for_each(|it| console::warn(&format!("{}: {it}", name_of(path))));
    Ok(spec)
}

pub(super) fn blame(path: &Path, error: &SpecError) -> String {
    format!("{}: {error}", name_of(path))
}
