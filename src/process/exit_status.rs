//! The exit codes with which Windows ends a program, where Unix would send a signal.

use super::symptom::Symptom::{self, NeverRan, OverLimit, Raised, Segfault, Signal};

/// `abort` ends with this under newer runtimes, and so does a runtime's own check that fails.
const FAIL_FAST: u32 = 0xC000_0409;
/// `abort` ends with this under the older runtime, which MinGW often uses.
const OLD_ABORT: i32 = 3;
pub(crate) const STACK_OVERFLOW: i32 = 0xC000_00FD_u32.cast_signed();

const KNOWN: [(u32, &str, Symptom); 18] = [
    (0x4000_0015, "abort", Raised),
    (0x8000_0003, "breakpoint", Signal),
    (0xC000_0005, "access violation", Segfault),
    (0xC000_0017, "out of memory", OverLimit),
    (0xC000_001D, "illegal instruction", Signal),
    (0xC000_007B, "a DLL is for another processor", NeverRan),
    (0xC000_008E, "floating-point division by zero", Signal),
    (0xC000_0094, "integer division by zero", Signal),
    (0xC000_0095, "integer overflow", Signal),
    (STACK_OVERFLOW.cast_unsigned(), "stack overflow", Segfault),
    (0xC000_012D, "out of memory", OverLimit),
    (0xC000_0135, "a DLL was not found", NeverRan),
    (0xC000_0139, "a DLL lacks a function, as another compiler's on the PATH may", NeverRan),
    (0xC000_013A, "Ctrl-C", Signal),
    (0xC000_0142, "a DLL failed to start", NeverRan),
    (0xC000_0374, "heap corruption", Segfault),
    (FAIL_FAST, "abort, or a stack buffer overrun", Raised),
    (0xE06D_7363, "a C++ exception that nothing caught", Raised),
];

/// The name and the symptom of such a code. Any other, such as -1, is the program's own choice.
pub(super) fn meaning(code: i32) -> Option<(&'static str, Symptom)> {
    let code = code.cast_unsigned();
    let known = KNOWN.into_iter().find(|(known, ..)| *known == code);
    let other = (code >> 16 == 0xC000).then_some(("a system error", Signal));
    known.map(|(_, name, symptom)| (name, symptom)).or(other)
}

pub(super) fn may_be_abort(code: i32) -> bool {
    code.cast_unsigned() == FAIL_FAST || (cfg!(windows) && code == OLD_ABORT)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::process::{Ending, Run};

    #[test]
    fn a_code_of_the_systems_has_its_name_and_minus_one_is_the_programs_own() {
        for (code, said, symptom) in [
            (0xC000_0005_u32, "exited with code 0xC0000005 (access violation)", Segfault),
            (0xC000_0135, "exited with code 0xC0000135 (a DLL was not found)", NeverRan),
            (0xC000_0096, "exited with code 0xC0000096 (a system error)", Signal),
            (0xFFFF_FFFF, "exited with code -1", Symptom::Exited(-1)),
        ] {
            let run = Run::ended(Ending::Exited(code.cast_signed()));
            assert_eq!((&*run.how_it_ended(), run.symptom, run.crashed()), (said, symptom, true));
        }
    }
}
