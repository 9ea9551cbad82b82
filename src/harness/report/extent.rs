//! How far the audit of a spec went.

use std::time::Duration;

use serde::Serialize;

use crate::text::counted;

/// What the inputs of a spec's audit covered. An input is described by its sizes, as in
/// "N = 8, M = 9, 29 tokens".
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Extent {
    /// Inputs on which the output was compared with a right one.
    pub compared: u64,
    /// Inputs on which the program ran alone, so that only a crash, a limit or an illegal plan could
    /// show.
    pub alone: u64,
    /// Inputs that a validator refused. The program did not get them.
    pub refused: u64,
    /// The largest input that was compared.
    pub largest_compared: Option<String>,
    /// The largest input that the program ran alone on.
    pub largest_alone: Option<String>,
    /// The input of the slowest run.
    pub slowest_input: Option<String>,
    /// The time of that run.
    #[serde(rename = "slowest_ms", serialize_with = "super::milliseconds")]
    pub slowest: Duration,
    /// The spec's bounds that no input met with equality.
    pub unreached: Vec<String>,
    #[serde(skip)]
    pub(crate) has_replay: bool,
}

impl Extent {
    pub(super) fn sentences(&self) -> Vec<String> {
        let share = |verb: &str, count: u64, largest: &Option<String>| {
            Some(format!("{verb} {}. The largest: {}.", counted(count, "input"), largest.as_ref()?))
        };
        let slowest = self.slowest_input.as_ref();
        let alone = match self.has_replay {
            true => "Replayed, with no oracle, on",
            false => "Ran alone, with no answer checked, on",
        };
        let sentences = [
            share("Compared on", self.compared, &self.largest_compared),
            share(alone, self.alone, &self.largest_alone),
            self.refusals(),
            slowest.map(|input| {
                format!("The slowest run: {:.2} s, on {input}.", self.slowest.as_secs_f64())
            }),
            (!self.unreached.is_empty())
                .then(|| format!("Bounds never reached: {}.", self.unreached.join("; "))),
        ];
        sentences.into_iter().flatten().collect()
    }

    pub(super) fn refusals(&self) -> Option<String> {
        let all = self.compared + self.alone + self.refused;
        let percent = (100 * self.refused).checked_div(all).filter(|_| self.refused > 0)?;
        Some(format!(
            "The validator refused {} of {} ({percent}%).",
            self.refused,
            counted(all, "input")
        ))
    }
}
