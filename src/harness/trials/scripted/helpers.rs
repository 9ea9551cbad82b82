//! Calls the user's generators, oracle and validators.

use std::ffi::OsStr;

use signal_hook::consts::SIGABRT;

use super::protocol::{ICPC_YES, Protocol};
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::trial::RunOptions;
use crate::harness::trials::program::run_started;
use crate::process::{Ending, Limits, MIB, Program, Run};
use crate::text::{decoded, excerpt, last_line};

/// A helper gets this many times the program's time: an oracle is slow by nature.
pub(crate) const TIME_FACTOR: u32 = 3;
const MOST_OUTPUT: u64 = 64 * MIB;
const MOST_MEMORY: u64 = 4096 * MIB;

pub(crate) fn limits(options: RunOptions<'_>) -> Limits<'_> {
    let time = options.time_limit.saturating_mul(TIME_FACTOR);
    Limits {
        time,
        memory: MOST_MEMORY,
        output: MOST_OUTPUT,
        cancelled: options.cancelled,
        start: options.start,
    }
}

pub(super) fn call(
    helper: &Program,
    arguments: &[&OsStr],
    input: &[u8],
    options: RunOptions<'_>,
) -> Result<Run, Stop> {
    run_started(helper, arguments, input, limits(options))
}

/// A helper's fault, with the input that shows it.
pub(crate) fn fault_on(input: &str, what: &str) -> Stop {
    let input = excerpt(input.as_bytes(), 12);
    AuditError::Helper(format!("{}\nInput:\n{}", what.trim_end(), input.trim_end())).into()
}

/// Says that the helper did not end as it should. `advice` follows how it did.
pub(super) fn failure_of(role: &str, helper: &Program, run: &Run, advice: &str) -> String {
    let mut message = format!("the {role} failed: {helper} {}{advice}\n", run.ending);
    if !run.errors.trim_ascii().is_empty() {
        message += &format!("Its standard error:\n{}", excerpt(&run.errors, 12));
    }
    message.trim_end().to_owned()
}

/// The generator's input, decoded as a given file is, so that a saved finding reads the same.
pub(super) fn generate(
    generator: &Program,
    seed: u64,
    options: RunOptions<'_>,
) -> Result<String, Stop> {
    let run = call(generator, &[seed.to_string().as_ref()], &[], options)?;
    let printed = |what| format!("the generator failed: {generator} {seed} printed {what}");
    let why = match String::from_utf8(decoded(&run.output)) {
        _ if !run.succeeded() => {
            failure_of(&format!("generator (seed {seed})"), generator, &run, "")
        }
        Ok(input) if input.trim().is_empty() => printed("nothing"),
        Ok(input) => return Ok(input),
        Err(_) => printed("bytes that are not UTF-8"),
    };
    Err(AuditError::Helper(why).into())
}

pub(super) fn answer(oracle: &Program, input: &str, options: RunOptions<'_>) -> Result<Run, Stop> {
    let run = call(oracle, &[], input.as_bytes(), options)?;
    if run.succeeded() {
        Ok(run)
    } else {
        Err(fault_on(input, &failure_of("oracle", oracle, &run, "")))
    }
}

/// Why the validator refuses the input, if it does.
pub(super) fn validation_error(
    validator: &Program,
    protocol: Protocol,
    input: &str,
    options: RunOptions<'_>,
) -> Result<Option<String>, Stop> {
    let run = call(validator, &[], input.as_bytes(), options)?;
    match (protocol, run.ending) {
        (Protocol::Testlib, Ending::Exited(0)) => Ok(None),
        (Protocol::Icpc, Ending::Exited(code)) if code == i32::from(ICPC_YES) => Ok(None),
        // A failed `assert` is a common way to refuse.
        (_, Ending::Exited(_) | Ending::Signalled(SIGABRT)) => {
            let (said, advice) =
                (last_line(&[&run.errors, &run.output]), protocol.advice(run.ending));
            Ok(Some(format!("the validator {}{said}{advice}", run.ending)))
        }
        _ => Err(fault_on(input, &failure_of("validator", validator, &run, ""))),
    }
}
