//! Decides whether an answer of the oracle may accuse the subject.

use super::{Expected, Oracle, suspicion};
use crate::harness::campaign::error::Stop;
#[cfg(feature = "cli")]
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::trial::{Phase, RunOptions};
use crate::harness::trials::text::helpers::fault_on;
use crate::harness::trials::text::inputs::Inputs;
use crate::harness::trials::text::judge::Outputs;
use crate::process::Program;
#[cfg(feature = "cli")]
use crate::process::panics::lock;
use crate::spec::input::Input;
use crate::text::{agreed_bytes, excerpt_around};

const THEY_DIFFER: &str = "the program and the oracle differ, but";

impl Oracle<'_> {
    /// Whether its answer to this input may accuse the subject. A brute force that is past its
    /// limits need not crash or be slow: `1 << n` wraps around, and so may an `int`.
    pub(in crate::harness::trials::text) fn is_sound(
        &self,
        input: &Input,
        (expected, output): (&Expected, &[u8]),
        inputs: &Inputs,
        options: RunOptions<'_>,
    ) -> Result<bool, Stop> {
        // A wrong output that is run again has been through this, when it was first seen.
        if matches!(options.phase, Phase::Confirm(seen) if seen.is_wrong_output()) {
            return Ok(true);
        }
        let sampler = inputs.sampler.as_ref().filter(|_| options.is_search());
        let sampler = sampler.filter(|_| self.reach.iter().all(|it| !it.is_cheap(input.scale)));
        for probe in sampler.iter().flat_map(|sampler| sampler.wraparound_probes(input.scale)) {
            if let Some(probe) = inputs.usable(probe?, options)?
                && self.keeps_conditions(&probe)
                && self.solve(&probe, options)?.is_none()
            {
                return Ok(false);
            }
        }
        let outputs = Outputs { input: &input.text, output, answer: &expected.text };
        if let Some(why) = suspicion::cut_short(expected, output) {
            return Err(undecided(outputs, &why));
        }
        let Some(program) = self.program().filter(|it| it.has_checked_build()) else {
            return Ok(true);
        };
        let interrupted = || self.settings.interrupted();
        let Some(flaw) = self.checked.flaw(program, &input.text, &interrupted, options)? else {
            return Ok(true);
        };
        let why = format!("a checked build of the oracle stops at {flaw}");
        match &self.reach {
            // Only a large input can be past the oracle's limits.
            Some(reach)
                if !reach.is_cheap(input.scale)
                    && !self.checked.shows_on_small_inputs(&flaw, options)? =>
            {
                reach.note_flaw(format!("{THEY_DIFFER} {why}"));
                Ok(false)
            }
            Some(_) => {
                Err(undecided(outputs, &format!("{why}. Mend that, or avoid it with --where")))
            }
            None => Err(undecided(outputs, &why)),
        }
    }

    /// Refuses a finding whose right output has overflowed. Only the finding is asked about, since
    /// on other inputs a program that forgets a modulus looks the same.
    pub(in crate::harness::trials::text) fn refuse_wraparound(
        &self,
        outputs: Outputs<'_>,
    ) -> Result<(), Stop> {
        let widths: &[u64] = match self.program().map(Program::is_python) {
            None => &[],
            // As in numpy.
            Some(true) => &[64],
            Some(false) => &[32, 64],
        };
        let why = suspicion::wrapped(outputs.answer, outputs.output, widths);
        why.map_or(Ok(()), |why| Err(undecided(outputs, &why)))
    }

    /// A note if the right output of this finding may be wrong, though nothing shows that it is.
    #[cfg(feature = "cli")]
    pub(in crate::harness::trials::text) fn doubt(
        &self,
        input: &Input,
        failure: &Failure,
    ) -> Option<String> {
        let is_unchecked = |it: &&Program| !it.has_checked_build() && !it.is_python();
        let Failure { expected, output, .. } = failure;
        let placeholder = lock(&self.by_size).placeholder(input, expected);
        placeholder.or_else(|| suspicion::error_text(expected, output)).or_else(|| {
            self.program().filter(is_unchecked)?;
            suspicion::large_numbers([input.text.as_bytes(), output])
        })
    }
}

/// The error for a difference that may be the oracle's fault.
fn undecided(Outputs { input, output, answer }: Outputs<'_>, why: &str) -> Stop {
    let agreed = agreed_bytes([output, answer], |_, _| false);
    let (output, answer) =
        (excerpt_around(output, agreed[0], 4), excerpt_around(answer, agreed[1], 4));
    fault_on(input, &format!("{THEY_DIFFER} {why}\nThe program:\n{output}The oracle:\n{answer}"))
}
