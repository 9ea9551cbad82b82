//! What can be on trial. Each kind brings inputs, edits and judgements to the one campaign.

pub(super) mod program;
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command starts one"))]
pub(crate) mod scripted;
pub(crate) mod typed;
