//! Runs the user's repair (`--repair`), which makes an input of the spec keep a promise that no
//! spec can state.

use std::sync::{Arc, Mutex};

use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Phase, Review, RunOptions};
use crate::harness::trials::text::helpers::{Helper, InputCount, fault_on};
use crate::process::panics::lock;
use crate::spec::Spec;
use crate::spec::input::{Input, Origin};
use crate::text::{count_tokens, counted, decoded, excerpt};

/// Many inputs may have one repaired form, but not this many on average.
const MOST_FOR_EACH: u64 = 10;

pub(crate) struct Repair {
    helper: Helper<'static>,
    spec: Spec,
    settings: Settings,
    record: Mutex<Record>,
}

/// What it did with the inputs of the search.
#[derive(Default)]
struct Record {
    repaired: InputCount,
    failures: u64,
    first_failure: Option<String>,
}

impl Repair {
    pub(crate) fn new(helper: Helper<'static>, spec: &Spec, settings: &Settings) -> Self {
        Self { helper, spec: spec.clone(), settings: settings.clone(), record: Mutex::default() }
    }

    /// The repaired input, or why the spec refuses what was printed. That is no error, since some
    /// inputs cannot be repaired: three points on a line have no convex hull.
    pub(super) fn run(
        &self,
        input: &Input,
        options: RunOptions<'_>,
    ) -> Result<Result<Input, String>, Stop> {
        let run = match self.helper.run(&input.text, options)? {
            (run, None) => run,
            ran => return Err(fault_on(&input.text, &self.helper.failure("repair", &ran, ""))),
        };
        let repaired = self.spec.read(String::from_utf8_lossy(&decoded(&run.output)).into_owned());
        Ok(match repaired {
            Ok(repaired) => {
                // The spec reads any white space, but a program may read by lines.
                let text = self.spec.laid_out(&repaired).unwrap_or(repaired.text);
                Ok(Input { text, origin: Origin::Repaired(Arc::new(input.clone())), ..repaired })
            }
            Err(_) if run.output.trim_ascii().is_empty() => Err("it printed nothing".to_owned()),
            Err(error) => Err(format!(
                "it printed {}, which the spec refuses: {error}",
                in_one_line(&run.output)
            )),
        })
    }

    /// As [`Self::run`], where no search gives the options: for `gen`, and within a shrinker.
    pub(crate) fn run_alone(&self, input: &Input) -> Result<Result<Input, String>, Stop> {
        let interrupted = || self.settings.interrupted();
        self.run(input, RunOptions::new(Phase::Search, self.settings.timeout, &interrupted))
    }

    /// An input for the search. One that has no repaired form is marked, and will be passed over.
    pub(super) fn for_search(&self, input: Input, options: RunOptions<'_>) -> Result<Input, Stop> {
        let (repaired, mut record) = (self.run(&input, options)?, lock(&self.record));
        Ok(match repaired {
            Ok(repaired) => {
                record.repaired.note(&repaired.text);
                repaired
            }
            Err(why) => {
                record.failures += 1;
                record
                    .first_failure
                    .get_or_insert(format!("For {}, {why}", in_one_line(input.text.as_bytes())));
                Input { origin: Origin::BeyondRepair, ..input }
            }
        })
    }

    /// What shrinking edits: the input from before the repair. If the repair dropped much of it and
    /// leaves its own result as it is, that result saves the time to drop it all again.
    pub(super) fn to_edit<'i>(&self, input: &'i Input) -> &'i Input {
        let is_shorter = count_tokens(&input.text) < count_tokens(&input.unrepaired().text);
        let is_stable = || matches!(self.run_alone(input), Ok(Ok(again)) if again == *input);
        if is_shorter && is_stable() { input } else { input.unrepaired() }
    }

    pub(super) fn review(&self) -> Result<Review, AuditError> {
        let Record { repaired, failures, first_failure } = &*lock(&self.record);
        let (helper, (runs, distinct)) = (&self.helper, repaired.all_and_distinct());
        let failed = first_failure.as_ref().map(|first| {
            format!(
                "the repair, {helper}, gave no valid input for {failures} of the spec's. {first}"
            )
        });
        if let Some(why) = failed.clone().filter(|_| runs == 0) {
            return Err(AuditError::Helper(why));
        }
        let repeats = (runs > MOST_FOR_EACH * distinct).then(|| {
            let made = counted(distinct, "different input");
            format!("the repair keeps printing the same input: {helper} made {made} in {runs} runs")
        });
        Ok(Review::of(
            failed.into_iter().chain(repeats),
            helper.program().into_iter().flat_map(|it| it.notes()),
        ))
    }
}

/// The first lines of an input, with ` / ` between them.
fn in_one_line(text: &[u8]) -> String {
    format!("`{}`", Vec::from_iter(excerpt(text, 4).lines().map(str::trim)).join(" / "))
}
