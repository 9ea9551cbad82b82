//! Calls the user's helper programs by the conventions of testlib or ICPC.

use std::ffi::OsStr;
use std::{fs, io};

use signal_hook::consts::SIGABRT;

use super::compare::compare;
use super::protocol::{ICPC_NO, ICPC_YES, JUDGE_MESSAGE, Protocol};
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::trial::RunOptions;
use crate::harness::report::Verdict;
use crate::harness::trials::program::stop_of;
use crate::process::{Ending, Limits, MIB, Program, Run};
use crate::text::{Layout, excerpt, last_line};

/// A helper gets this many times the program's time: an oracle is slow by nature.
const TIME_FACTOR: u32 = 3;
const MOST_OUTPUT: u64 = 64 * MIB;
const MOST_MEMORY: u64 = 4096 * MIB;

pub(crate) struct Scripts {
    /// `None` if only given inputs are tried.
    pub generator: Option<Program>,
    pub oracle: Program,
    pub validator: Option<Program>,
    pub checker: Option<Program>,
    pub protocol: Protocol,
}

fn call(
    helper: &Program,
    arguments: &[&OsStr],
    input: &[u8],
    options: RunOptions<'_>,
) -> Result<Run, Stop> {
    let time = options.time_limit.saturating_mul(TIME_FACTOR);
    let limits =
        Limits { time, memory: MOST_MEMORY, output: MOST_OUTPUT, cancelled: options.cancelled };
    helper.run(arguments, input, limits).map_err(|error| stop_of(helper, error))
}

fn failed(role: &str, helper: &Program, run: &Run, input: Option<&str>) -> Stop {
    let mut message = format!("the {role} failed: {helper} {}\n", run.ending);
    if run.succeeded() {
        message += &format!("Under --protocol icpc it must exit with {ICPC_YES} or {ICPC_NO}.\n");
    }
    if !run.errors.trim_ascii().is_empty() {
        message += &format!("Its standard error:\n{}", excerpt(&run.errors, 12));
    }
    if let Some(input) = input {
        message += &format!("Input:\n{}", excerpt(input.as_bytes(), 12));
    }
    AuditError::Helper(message.trim_end().to_owned()).into()
}

/// Python and Java exit with 1 when they crash, which is also testlib's code for a wrong answer.
fn died_of_an_exception(run: &Run) -> bool {
    let errors = String::from_utf8_lossy(&run.errors);
    let is_trace = errors.contains("Traceback (most recent call last)")
        || errors.contains("Exception in thread");
    is_trace && !errors.contains("AssertionError")
}

impl Scripts {
    pub(super) fn generate(&self, seed: u64, options: RunOptions<'_>) -> Result<String, Stop> {
        let generator = self.generator.as_ref().ok_or(AuditError::NoCases)?;
        let run = call(generator, &[seed.to_string().as_ref()], &[], options)?;
        if !run.succeeded() {
            return Err(failed(&format!("generator (seed {seed})"), generator, &run, None));
        }
        let printed = match String::from_utf8(run.output) {
            Ok(input) if input.trim().is_empty() => "nothing",
            Ok(input) => return Ok(input),
            Err(_) => "bytes that are not UTF-8",
        };
        Err(AuditError::Helper(format!(
            "the generator failed: {generator} {seed} printed {printed}"
        ))
        .into())
    }

    pub(super) fn answer(&self, input: &str, options: RunOptions<'_>) -> Result<Vec<u8>, Stop> {
        let run = call(&self.oracle, &[], input.as_bytes(), options)?;
        if run.succeeded() {
            Ok(run.output)
        } else {
            Err(failed("oracle", &self.oracle, &run, Some(input)))
        }
    }

    /// Why the validator refuses the input, if there is one and it does.
    pub(super) fn validation_error(
        &self,
        input: &str,
        options: RunOptions<'_>,
    ) -> Result<Option<String>, Stop> {
        let Some(validator) = &self.validator else { return Ok(None) };
        let run = call(validator, &[], input.as_bytes(), options)?;
        let accepts = match (self.protocol, run.ending) {
            (Protocol::Testlib, Ending::Exited(code)) => code == 0,
            // A failed `assert` is a common way to refuse.
            (Protocol::Testlib, Ending::Signalled(SIGABRT)) => false,
            (Protocol::Icpc, Ending::Exited(code)) if code == i32::from(ICPC_YES) => true,
            (Protocol::Icpc, Ending::Exited(code)) if code == i32::from(ICPC_NO) => false,
            _ => return Err(failed("validator", validator, &run, Some(input))),
        };
        Ok((!accepts).then(|| {
            format!("the validator {}{}", run.ending, last_line(&[&run.errors, &run.output]))
        }))
    }

    pub(super) fn judge(
        &self,
        input: &str,
        output: &[u8],
        answer: &[u8],
        layout: Layout,
        options: RunOptions<'_>,
    ) -> Result<Option<Failure>, Stop> {
        let Some(checker) = &self.checker else { return Ok(compare(output, answer, layout)) };
        let no_room = |error: io::Error| {
            AuditError::CannotRun(format!("cannot write the checker's files: {error}"))
        };
        let folder = tempfile::tempdir().map_err(no_room)?;
        let save = |name: &str, bytes: &[u8]| {
            let path = folder.path().join(name);
            fs::write(&path, bytes).map(|()| path.into_os_string()).map_err(no_room)
        };
        let (input_file, answer_file) =
            (save("input.in", input.as_bytes())?, save("answer.ans", answer)?);
        let run = match self.protocol {
            Protocol::Testlib => call(
                checker,
                &[&input_file, &save("output.out", output)?, &answer_file],
                &[],
                options,
            )?,
            Protocol::Icpc => call(
                checker,
                &[&input_file, &answer_file, folder.path().join("").as_ref()],
                output,
                options,
            )?,
        };
        let verdict = match (self.protocol, run.ending) {
            (Protocol::Testlib, Ending::Exited(0)) => return Ok(None),
            (Protocol::Testlib, Ending::Exited(1)) if !died_of_an_exception(&run) => {
                Verdict::WrongAnswer
            }
            // testlib's codes for a presentation error, data left over and an early end.
            (Protocol::Testlib, Ending::Exited(2 | 4 | 8)) => Verdict::MalformedOutput,
            (Protocol::Icpc, Ending::Exited(code)) if code == i32::from(ICPC_YES) => {
                return Ok(None);
            }
            (Protocol::Icpc, Ending::Exited(code)) if code == i32::from(ICPC_NO) => {
                Verdict::WrongAnswer
            }
            _ => return Err(failed("checker", checker, &run, Some(input))),
        };
        let feedback = fs::read(folder.path().join(JUDGE_MESSAGE)).unwrap_or_default();
        let said = last_line(&[&feedback, &run.errors, &run.output]);
        Ok(Some(Failure::new(verdict, format!("the checker refuses the output{said}"))))
    }
}
