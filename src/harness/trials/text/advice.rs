//! Notes on what may lie behind a finding. They name options of the command.

use super::TextTrial;
use super::oracle::Expected;
use crate::harness::campaign::failure::{Failure, Margin};
use crate::harness::report::Verdict;
use crate::harness::trials::subject::Subject;
use crate::spec::input::Input;
use crate::text::first_difference;

const NARROW: &str =
    "the error is at most twice the tolerance, and no input was found that fails more clearly";
const SILENT_ORACLE: &str =
    "the oracle printed nothing. To give up, it must exit with a code other than 0";
const WHITE_SPACE: &str =
    "the output has the same tokens as the right one, so the checker minds white space";
const RIGHT_OUTPUT: &str = "the output is right, but a judge also wants a clean exit";
const UNVALIDATED: &str = "nothing has checked that the generator's input is valid";

/// `right` is the right output, as it was given a second time.
pub(super) fn notes(
    trial: &TextTrial<'_>,
    input: &Input,
    failure: &Failure,
    right: Option<&Expected>,
) -> Vec<String> {
    let Subject::Program(runner) = &trial.subject else { return Vec::new() };
    let is_blank = |text: &[u8]| text.trim_ascii().is_empty();
    let (text, is_wrong) = (&input.text, failure.verdict.is_wrong_output());
    let is_compared = failure.verdict == Verdict::WrongAnswer && !trial.judge.has_checker();
    let has_right_tokens =
        first_difference([&failure.output, &failure.expected], |_, _| false).is_none();
    let files = [("input", text.as_bytes()), ("answer", &failure.expected)];
    let empty_file = files.iter().find(|(_, text)| is_blank(text));
    let odd_space = text.chars().find(|it| it.is_whitespace() && !it.is_ascii());
    let file_is_empty = empty_file.filter(|_| right.is_some_and(|it| it.is_stored));
    let from_oracle = right.filter(|it| is_wrong && !it.is_stored);
    let notes = [
        (is_compared && !is_blank(&failure.output) && !is_blank(&failure.expected)).then(|| match failure.margin {
            Margin::Edge | Margin::Narrow => NARROW.to_owned(),
            _ => trial.judge.comparator.advice(&failure.output, &failure.expected),
        }),
        right.filter(|it| failure.ran_out_of_time() && it.time > runner.settings.timeout).map(|it| {
            format!(
                "the oracle is over the limit too: it takes {:.1?} on this input. Is --timeout the \
                 problem's limit?",
                it.time
            )
        }),
        file_is_empty.map(|(kind, _)| format!("the {kind} file is empty. Is it meant to be?")),
        from_oracle.filter(|it| is_compared && is_blank(&it.text)).map(|_| SILENT_ORACLE.to_owned()),
        from_oracle.and_then(|_| trial.oracle.doubt(input, failure)),
        (is_wrong && trial.judge.has_checker() && has_right_tokens).then(|| WHITE_SPACE.to_owned()),
        (failure.verdict == Verdict::Crash && has_right_tokens && !is_blank(&failure.output)).then(|| RIGHT_OUTPUT.to_owned()),
        (trial.inputs.are_generated() && !trial.inputs.can_validate()).then(|| UNVALIDATED.to_owned()),
        trial.inputs.beside_the_spec().map(|helper| {
            format!(
                "only the {helper} has checked what the spec does not state. If the input breaks a \
                 promise of the statement, the {helper} is at fault"
            )
        }),
        odd_space.map(|space| {
            let code = u32::from(space);
            format!("the input has U+{code:04X}, which only some programs take for a space")
        }),
    ];
    let of_the_run = runner.explain(text, failure, is_wrong && !is_blank(text.as_bytes()));
    notes.into_iter().flatten().chain(of_the_run).collect()
}
