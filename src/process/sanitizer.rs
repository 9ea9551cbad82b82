//! Reads the report of a checked build: a sanitizer's, a checked container's, or a panic.

use std::fmt;
use std::path::Path;

use super::Run;
use super::build::Language;
use super::symptom::may_be_abort;
use super::trace::first_panic;
use crate::text::{escape, shell_line};

/// Leaks are no fault. An abort is handled so that a failed check of a container has a trace.
pub(super) const VARIABLES: [(&str, &str); 3] = [
    ("ASAN_OPTIONS", "detect_leaks=0:detect_odr_violation=0:handle_abort=1:print_legend=0"),
    ("UBSAN_OPTIONS", "print_stacktrace=1:halt_on_error=1"),
    ("RUST_BACKTRACE", "1"),
];
/// Without a trace, which takes longer than most runs.
pub(super) const LENIENT: (&str, &str) = ("UBSAN_OPTIONS", "halt_on_error=0");

const ADDRESS: &str = "ERROR: AddressSanitizer: ";
const UNDEFINED: &str = ": runtime error: ";
/// A checked build needs more stack and memory than the program does, so these accuse nobody.
const EXHAUSTION: [&str; 6] = [
    "stack-overflow",
    "out of memory",
    "out-of-memory",
    "allocator",
    "requested allocation",
    "std::bad_alloc",
];
/// How the sanitizers, and the containers of GCC and of Clang, call an access outside any object.
const BAD_ACCESSES: [&str; 14] = [
    "-overflow",
    "-underflow",
    "use-after-",
    "unknown-crash",
    INVALID_ADDRESS,
    "out of bounds",
    "out-of-bounds",
    "element in an empty container",
    "dereference a past-the-end",
    "dereference a before-begin",
    "< this->size()",
    "<= size()",
    "empty()' failed",
    "called on an empty",
];
const INVALID_ADDRESS: &str = "an access to an invalid address";
const LONGEST_CAUSE: usize = 300;

/// A fault that a checked build found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnosis {
    /// The source file, and the line of it that is nearest to the fault if the report has one.
    pub place: String,
    pub cause: String,
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.cause)
    }
}

/// Where a lenient run first met undefined behaviour, in the compiler's words.
pub(crate) fn first_undefined_behaviour(errors: &[u8]) -> Option<String> {
    let errors = String::from_utf8_lossy(errors);
    errors.lines().find_map(|line| Some(line.split_once(UNDEFINED)?.0.to_owned()))
}

impl Diagnosis {
    pub(crate) fn is_bad_access(&self) -> bool {
        BAD_ACCESSES.iter().any(|sign| self.cause.contains(sign))
    }

    /// From the standard error of a run that failed.
    pub(super) fn of(errors: &[u8], language: Language, source: &Path) -> Option<Self> {
        let errors = String::from_utf8_lossy(errors);
        let (start, cause) = match language {
            Language::Rust => first_panic(&errors)?,
            _ => sanitizer_report(&errors)?,
        };
        Self::new(cause, &errors[errors[..start].rfind('\n').unwrap_or(0)..], source)
    }

    /// For a build with no sanitizers, in which a container's message is all there is.
    pub(super) fn of_abort(run: &Run, source: &Path) -> Option<Self> {
        let errors = String::from_utf8_lossy(&run.errors);
        Self::new(cause_of_abort(&errors).filter(|_| may_be_abort(run.ending))?, "", source)
    }

    fn new(cause: &str, report: &str, source: &Path) -> Option<Self> {
        if EXHAUSTION.iter().any(|sign| cause.starts_with(sign)) {
            return None;
        }
        let line = line_in(report, source).map(|line| format!(":{line}")).unwrap_or_default();
        let cause = cause.split_whitespace().collect::<Vec<_>>().join(" ");
        let cause: String = cause.trim_end_matches('.').chars().take(LONGEST_CAUSE).collect();
        Some(Self { place: shell_line([source]) + &line, cause: escape(cause.as_bytes()) })
    }
}

/// Where the report starts, and the cause. It ends the run, so it is the last thing written.
fn sanitizer_report(errors: &str) -> Option<(usize, &str)> {
    let last = |mark: &'static str| errors.rfind(mark).map(|start| (start, mark));
    let (start, mark) = last(ADDRESS).max(last(UNDEFINED))?;
    let headline = errors[start + mark.len()..].lines().next()?;
    if mark == UNDEFINED {
        return Some((start, headline));
    }
    let ends = [" on ", ": ", " ("].into_iter().filter_map(|end| headline.find(end));
    let kind = &headline[..ends.min().unwrap_or(headline.len())];
    let cause = match kind {
        "SEGV" => INVALID_ADDRESS,
        "FPE" => "an arithmetic error",
        "ABRT" => cause_of_abort(&errors[..start]).unwrap_or("an abort"),
        kind => kind,
    };
    Some((start, cause))
}

/// The message of a checked container, an assertion or an uncaught exception.
fn cause_of_abort(before: &str) -> Option<&str> {
    // What precedes the message, and what follows it. The second is that of an old GCC.
    let forms = [
        ("\nError: ", "\n\n"),
        (":error: ", "\n\n"),
        (": Assertion ", "\n"),
        ("  what():  ", "\n"),
    ];
    let found = forms.into_iter().filter_map(|(mark, end)| Some((before.rfind(mark)?, mark, end)));
    let (start, mark, end) = found.max()?;
    let start = start + if mark.contains("Assertion") { 2 } else { mark.len() };
    before[start..].split(end).next()
}

/// The first line of the source file that the report names.
fn line_in<'a>(report: &'a str, source: &Path) -> Option<&'a str> {
    let name = format!("{}:", source.file_name()?.to_string_lossy());
    report.match_indices(&name).find_map(|(at, _)| {
        let is_whole_name = at == 0 || report[..at].ends_with(['/', '\\', ' ', '\n']);
        let line = report[at + name.len()..].split(|c: char| !c.is_ascii_digit()).next();
        line.filter(|line| is_whole_name && !line.is_empty())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn said(errors: &str) -> Option<String> {
        let source = Path::new("my dir/a.cpp");
        Diagnosis::of(errors.as_bytes(), Language::Cpp, source).map(|found| found.to_string())
    }

    fn address_report(before: &str, headline: &str) -> Option<String> {
        let trace = "#0 0x1 in f /lib/data.cpp:9\n#1 0x2 in main /home/my dir/a.cpp:7:3\n";
        said(&format!("a.cpp:1 debugging\n{before}\n==5=={ADDRESS}{headline}\n{trace}"))
    }

    #[test]
    fn a_report_gives_the_users_line_and_the_cause() {
        let (abort, name) = ("ABRT on unknown address 0x1", shell_line(["my dir/a.cpp"]));
        for (before, headline, cause) in [
            ("", "heap-buffer-overflow on address 0x1 at pc 0x2", "heap-buffer-overflow"),
            ("", "SEGV on unknown address 0x0", "an access to an invalid address"),
            ("Error: index 5, but \nit holds 3.\n\nObjects:", abort, "index 5, but it holds 3"),
            ("p: a.cpp:7: int main(): Assertion `x' failed.", abort, "Assertion `x' failed"),
            ("terminate called\n  what():  stoi", abort, "stoi"),
            ("", abort, "an abort"),
        ] {
            assert_eq!(address_report(before, headline).unwrap(), format!("{name}:7: {cause}"));
        }
        assert_eq!(said("x.h:2:1: runtime error: \x1b[J").unwrap(), name + r": \u{1b}[J");
    }

    #[test]
    fn only_an_access_outside_an_object_is_a_bad_one() {
        let is_bad =
            |cause: &str| Diagnosis { place: String::new(), cause: cause.into() }.is_bad_access();
        for cause in [
            "global-buffer-overflow",
            "heap-use-after-free",
            "index -1 out of bounds for type 'int [3]'",
            "attempt to subscript container with out-of-bounds index 3, but container only holds 3",
            "attempt to access an element in an empty container",
            "Assertion '__pos <= size()' failed",
        ] {
            assert!(is_bad(cause), "{cause}");
        }
        for cause in [
            "signed integer overflow: 2147483647 + 1 cannot be represented in type 'int'",
            "attempt to add with overflow",
            "shift exponent 40 is too large for 32-bit type 'int'",
            "comparison doesn't meet irreflexive requirements, assert(!(a < a))",
            "attempt to dereference a singular iterator",
            "alloc-dealloc-mismatch",
        ] {
            assert!(!is_bad(cause), "{cause}");
        }
    }

    #[test]
    fn running_out_of_stack_or_memory_is_no_report() {
        for (before, headline) in [
            ("", "stack-overflow on address 0x1"),
            ("", "allocator is out of memory trying to allocate 0x1 bytes"),
            ("", "out of memory: allocator is trying to allocate 0x1 bytes"),
            ("", "requested allocation size 0x1 (0x2 after adjustments) exceeds maximum"),
            ("  what():  std::bad_alloc", "ABRT on unknown address 0x1"),
        ] {
            assert_eq!(address_report(before, headline), None, "{headline}");
        }
        assert_eq!(said("AddressSanitizer:DEADLYSIGNAL\n"), None);
    }
}
