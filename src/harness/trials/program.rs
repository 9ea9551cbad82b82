//! Runs the program under audit, for every kind of trial.

use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::trial::RunOptions;
use crate::process::{Limits, MIB, Program, Run, RunError};
use crate::text::excerpt;

/// Output past this size, beyond a multiple of the right one, is a flood.
const OUTPUT_ALLOWANCE: u64 = 16 * MIB;

/// Runs the program under audit on an input whose right output has `expected_bytes`.
pub(super) fn run_subject(
    program: &Program,
    input: &str,
    expected_bytes: usize,
    memory: u64,
    options: RunOptions<'_>,
) -> Result<Run, Stop> {
    let output = OUTPUT_ALLOWANCE + 4 * expected_bytes as u64;
    let limits = Limits { time: options.time_limit, memory, output, cancelled: options.cancelled };
    let run =
        program.run(&[], input.as_bytes(), limits).map_err(|error| stop_of(program, error))?;
    if run.never_began() {
        let errors = excerpt(&run.errors, 4);
        return Err(
            AuditError::CannotRun(format!("cannot run {program}:\n{}", errors.trim_end())).into()
        );
    }
    Ok(run)
}

pub(super) fn stop_of(program: &Program, error: RunError) -> Stop {
    match error {
        RunError::Cancelled => Stop::Cancelled,
        RunError::Io(error) => AuditError::CannotRun(program.cannot_start(&error)).into(),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::process::Ending;

    #[test]
    fn output_is_a_flood_past_the_allowance_and_four_times_the_right_one() {
        let ending = |bytes: u64| {
            let program = Program::new(["head", "-c", &bytes.to_string(), "/dev/zero"]).unwrap();
            let options = RunOptions::new(Duration::MAX, &|| false);
            run_subject(&program, "", 1000, u64::MAX, options).unwrap().ending
        };
        let most = (16 << 20) + 4000;
        assert_eq!(ending(most), Ending::Exited(0));
        assert!(matches!(ending(most + 1), Ending::Flooded { .. }));
    }
}
