//! What makes a pass weaker than it reads, and which option helps.

use std::time::Duration;

use super::TextTrial;
use super::extent::ExtentRecorder;
use crate::harness::campaign::trial::Review;
use crate::harness::report::extent::Extent;
use crate::harness::trials::subject::Subject;
use crate::process::trace::Trace;
use crate::process::{Run, identity};
use crate::text::counted;

/// Judges allow one or two seconds as a rule.
const USUAL_LIMITS: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(2)];
/// Fewer comparisons than this are few, if there are several other inputs for each.
const FEW_COMPARED: u64 = 20;
const ALONE_FOR_EACH: u64 = 4;

/// What the program did on the inputs for which no answer was checked.
#[derive(Default)]
pub(super) struct UncheckedRuns {
    has_read: bool,
    has_printed: bool,
    /// The first trace that came in place of an output.
    trace: Option<String>,
}

impl UncheckedRuns {
    pub(super) fn note(&mut self, run: &Run) {
        let has_printed = !run.output.trim_ascii().is_empty();
        self.has_read |= run.read_input;
        self.has_printed |= has_printed;
        if !has_printed && self.trace.is_none() {
            self.trace = Trace::caught(run).map(|trace| trace.suffix());
        }
    }
}

pub(super) fn review(trial: &TextTrial<'_>, extent: &Extent, recorder: &ExtentRecorder) -> Review {
    let (Extent { compared, alone, slowest, .. }, unchecked) = (extent, &recorder.unchecked);
    let runner = match &trial.subject {
        Subject::Program(runner) => Some(runner),
        Subject::Function(_) => None,
    };
    let commands = trial.oracle.program().zip(runner.map(|runner| &runner.program));
    let commands =
        commands.map(|(oracle, program)| [oracle, program].map(|it| it.original_words()));
    let is_own_oracle = commands.is_some_and(identity::are_the_same);
    let lacks_oracle = !trial.oracle.can_solve() && !trial.judge.has_replay() && *alone > 0;
    let has_few_answers = trial.oracle.can_solve()
        && trial.inputs.are_generated()
        && *compared < FEW_COMPARED.min(alone / ALONE_FOR_EACH);
    let has_input_file = runner.is_some_and(|runner| runner.program.has_input_file());
    let [may_be_slow, is_slow] = USUAL_LIMITS
        .map(|limit| runner.is_some_and(|it| !it.settings.is_timeout_given) && *slowest > limit);
    let slow_run = || {
        let seconds = slowest.as_secs_f64();
        format!(
            "a run took {seconds:.1} s, which a judge may not allow. Give the problem's time limit as --timeout"
        )
    };

    let warnings = [
        lacks_oracle.then(|| {
            let which = if *compared == 0 { "" } else { " but those in answer files" };
            format!("there is no oracle, so no answer was checked{which}: only crashes and limits could show")
        }),
        (lacks_oracle && !unchecked.has_read && !has_input_file)
            .then(|| "the program never read its standard input, so no input reached it".to_owned()),
        (lacks_oracle && !unchecked.has_printed).then(|| "the program never printed anything".to_owned()),
        unchecked.trace.as_ref().map(|headline| {
            format!("on an input that was not compared, the program exited with code 0 and printed only a trace{headline}")
        }),
        is_own_oracle.then(|| "the oracle is the program itself, so their agreement shows nothing".to_owned()),
        has_few_answers.then(|| {
            format!(
                "the oracle answered only {compared} of {}. With --where, more of them are within \
                 its reach, and a longer --time gives it longer for each",
                counted(compared + alone, "input")
            )
        }),
        is_slow.then(slow_run),
        recorder.refusals.warning(),
    ];
    let notes = [
        (may_be_slow && !is_slow).then(slow_run),
        (!is_own_oracle && commands.is_some_and(identity::borrows_code)).then(|| {
            "the oracle is a copy of the program or imports it, so a mistake that they share cannot show".to_owned()
        }),
    ];
    Review::of(warnings.into_iter().flatten(), notes.into_iter().flatten())
}
