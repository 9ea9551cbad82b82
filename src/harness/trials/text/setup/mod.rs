//! Puts the four parts of a text trial together.

pub(crate) mod functions;
#[cfg(feature = "cli")]
pub(crate) mod programs;

use crate::spec::Spec;

/// The problem's name in reports and in the folders of findings.
pub(crate) fn name(spec: Option<&Spec>) -> &'static str {
    if spec.is_some() { "spec" } else { "custom" }
}
