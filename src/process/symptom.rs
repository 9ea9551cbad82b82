//! What a run shows of why it ended, in the same terms for every language.

use super::os::signals::{SIGABRT, SIGBUS, SIGKILL, SIGSEGV};
use super::trace::Trace;
use super::{Ending, exit_status};

/// A shell reports a signal as this plus the signal's number.
const SHELL_SIGNAL: i32 = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symptom {
    /// It chose this exit code.
    Exited(i32),
    /// It does not compile, or it or one of its libraries cannot be loaded.
    NeverRan,
    /// It was stopped for its time, its memory or its output.
    OverLimit,
    /// Its language says that it ran out of memory, stack, an array or a number's range.
    Exhausted,
    /// It touched memory that is not its own, as past the end of an array or the stack.
    Segfault,
    /// An `AssertionError`.
    Assertion,
    /// Its own code raised another exception, panicked or aborted.
    Raised,
    /// It uses a name that does not exist, which no input can explain.
    Typo,
    /// Any other exception that nothing caught.
    Exception,
    /// Any other signal.
    Signal,
}

/// Words in the headline of a trace. The first row that has one of them decides. They are the
/// runtimes' exact words, so that a message such as "n is out of range" matches none.
#[rustfmt::skip]
const SIGNS: [(Symptom, &[&str]); 7] = [
    (Symptom::Assertion, &["AssertionError"]),
    (Symptom::Raised, &[
        "assertion ", "Assertion ", "java.lang.RuntimeException", "java.lang.Illegal",
        "java.lang.UnsupportedOperation", "java.lang.Exception", "java.lang.Error",
    ]),
    (Symptom::NeverRan, &[
        "ModuleNotFoundError", "ImportError", "Cannot find module", "NoClassDefFoundError",
        "ClassNotFoundException", "UnsupportedClassVersionError",
    ]),
    (Symptom::Typo, &["NameError", "ReferenceError", "AttributeError: module "]),
    (Symptom::Segfault, &[
        "stack smashing", "buffer overflow detected", "malloc()", "free()", "double free",
        "munmap_chunk()", "corrupted ",
    ]),
    (Symptom::Exhausted, &[
        "MemoryError", "bad_alloc", "memory allocation of", "capacity overflow", "length_error",
        "bad_array", "array is too big", "Maximum allowed", "NegativeArraySize", "RangeError",
        "RecursionError", "StackOverflowError", "runtime error: stack overflow",
        "IndexError", "OutOfBoundsException", "out_of_range", "index out of bounds: the len",
        "out of range for slice",
        "OverflowError", "with overflow", "PosOverflow", "NegOverflow", "Exceeds the limit (",
    ]),
    (Symptom::Exception, &["::unwrap()", "divide by zero", "divisor of zero", "what():  sto"]),
];

impl Symptom {
    /// `trace` is what ended the run or one of its threads.
    pub(super) fn of(ending: Ending, trace: Option<&Trace>) -> Self {
        match (ending, signal_of(ending), trace) {
            (Ending::Exited(_) | Ending::Signalled(_) | Ending::ThreadDied, _, Some(trace)) => {
                trace.symptom
            }
            (_, Some(SIGSEGV | SIGBUS), _) => Self::Segfault,
            (_, Some(SIGABRT), _) => Self::Raised,
            // The system's answer to a lack of memory.
            (_, Some(SIGKILL), _) => Self::OverLimit,
            (_, Some(_), _) => Self::Signal,
            (Ending::Exited(code), ..) => {
                exit_status::meaning(code).map_or(Self::Exited(code), |(_, symptom)| symptom)
            }
            _ => Self::OverLimit,
        }
    }

    /// `None` if the headline has none of the known words.
    pub(super) fn named_in(headline: &str) -> Option<Self> {
        let is_named = |signs: &[&str]| signs.iter().any(|sign| headline.contains(sign));
        SIGNS.into_iter().find(|(_, signs)| is_named(signs)).map(|(symptom, _)| symptom)
    }

    /// Whether the program's own code chose to end so.
    #[cfg(feature = "cli")]
    pub(crate) fn is_deliberate(self) -> bool {
        matches!(self, Self::Exited(_) | Self::Assertion | Self::Raised)
    }

    /// A message that Rust does not give by itself is the code's own.
    pub(crate) fn of_panic(message: &str) -> Self {
        Self::named_in(message).unwrap_or(Self::Raised)
    }
}

pub(super) fn may_be_abort(ending: Ending) -> bool {
    signal_of(ending) == Some(SIGABRT)
        || matches!(ending, Ending::Exited(code) if exit_status::may_be_abort(code))
}

/// The signal that ended the program, or a program in its shell script.
fn signal_of(ending: Ending) -> Option<i32> {
    match ending {
        Ending::Signalled(signal) => Some(signal),
        Ending::Exited(code) => {
            code.checked_sub(SHELL_SIGNAL).filter(|it| (1..=SIGSEGV).contains(it))
        }
        _ => None,
    }
}
