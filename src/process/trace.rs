//! Reads on standard error what Python, Java, Node, Rust or C++ says of a crash.

use super::symptom::{Symptom, may_be_abort};
use super::{Ending, Run};
use crate::text::last_line;

const TRACEBACK: &str = "Traceback (most recent call last)";
const PYTHON_FRAME: &str = "\n  File \"";
/// Python leaves out the outer frames of a deeper trace.
const MOST_PYTHON_FRAMES: usize = 1000;
const FRAMES_SHOWN: usize = 3;
const THREAD: &str = "Exception in thread ";
const PANIC: &str = " panicked at ";
/// The exit codes after an exception that nothing caught, and after a panic.
const EXCEPTION_CODE: i32 = 1;
const PANIC_CODE: i32 = 101;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Trace {
    pub symptom: Symptom,
    /// The line that names the exception. It is not escaped.
    pub headline: String,
    /// Standard error from where it is worth reading.
    pub text: String,
}

impl Trace {
    /// The trace of a thread that died, which leaves the exit code as it is.
    pub(super) fn of_dead_thread(run: &Run) -> Option<Self> {
        let errors = String::from_utf8_lossy(&run.errors);
        // A panic reads the same whether it is caught or not, so it must have cost the output.
        let is_fatal = !errors.contains("thread 'main'") && run.output.is_empty();
        dead_python_thread(&errors)
            .and_then(python)
            .or_else(|| dead_java_thread(&errors).and_then(java))
            .or_else(|| rust(&errors).filter(|_| is_fatal))
    }

    /// The trace that explains how the run ended. With any other ending, it was printed on purpose.
    pub(super) fn of_ending(run: &Run) -> Option<Self> {
        let errors = String::from_utf8_lossy(&run.errors);
        match run.ending {
            Ending::Exited(EXCEPTION_CODE) => {
                let java = || java(&errors[errors.rfind(THREAD)?..]);
                python(&errors).or_else(java).or_else(|| node(&errors))
            }
            Ending::Exited(PANIC_CODE) => rust(&errors),
            ending if may_be_abort(ending) => rust(&errors).or_else(|| abort(&errors)),
            _ => None,
        }
    }

    /// A trace that the program printed itself, after it caught the exception.
    pub(crate) fn caught(run: &Run) -> Option<Self> {
        let errors = String::from_utf8_lossy(&run.errors);
        let java = || {
            let frame = errors.find("\n\tat ").or_else(|| errors.find("\n    at "))?;
            java(&errors[line_start(&errors, frame)..])
        };
        python(&errors).or_else(java)
    }

    /// The headline, escaped, to end a message with.
    pub(crate) fn suffix(&self) -> String {
        last_line(&[self.headline.as_bytes()])
    }

    fn new(headline: &str, text: &str, unless_named: Symptom) -> Self {
        let symptom = Symptom::named_in(headline).unwrap_or(unless_named);
        Self { symptom, headline: headline.trim().to_owned(), text: text.replace('\t', "    ") }
    }
}

fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |end| end + 1)
}

/// A trace that the program prints itself starts in its own code, and never in the library's
/// `_bootstrap`, which starts a thread or a process.
fn dead_python_thread(errors: &str) -> Option<&str> {
    let has_died = |&(at, _): &(usize, &str)| {
        let header = errors[..at].lines().next_back().unwrap_or_default();
        let mut lines = errors[at..].lines().skip(1);
        let frames = lines.clone().take_while(|line| line.starts_with(' '));
        let is_cut = frames.clone().count() >= MOST_PYTHON_FRAMES
            || frames.into_iter().any(|line| line.starts_with("  [Previous line repeated"));
        lines.next().is_some_and(|outermost| outermost.contains(", in _bootstrap"))
            || header.contains("in thread started by")
            || (header.contains(THREAD) && is_cut)
    };
    errors.match_indices(TRACEBACK).find(has_died).map(|(at, _)| &errors[at..])
}

/// From `Exception in thread "name" java.lang.Error` on.
fn dead_java_thread(errors: &str) -> Option<&str> {
    errors.match_indices(THREAD).map(|(at, _)| &errors[at..]).find(|trace| {
        let mut lines = trace[THREAD.len()..].lines();
        let thrown = lines.next().and_then(|line| line.strip_prefix('"')?.split_once("\" "));
        thrown.is_some_and(|(_, thrown)| {
            thrown.starts_with("java.") || lines.next().is_some_and(|it| it.starts_with("\tat "))
        })
    })
}

fn python(errors: &str) -> Option<Trace> {
    let trace = &errors[errors.rfind(TRACEBACK)?..];
    let headline = trace.lines().skip(1).find(|line| !line.starts_with(' ')).unwrap_or_default();
    let shown = trace.rmatch_indices(PYTHON_FRAME).nth(FRAMES_SHOWN).map_or(trace, |(outer, _)| {
        let inner = &trace[outer + 1..];
        &inner[inner.find(PYTHON_FRAME).map_or(0, |at| at + 1)..]
    });
    let mut found = Trace::new(headline, shown, Symptom::Exception);
    let innermost = trace.rsplit(PYTHON_FRAME).next().unwrap_or_default();
    let name = headline.split(':').next().and_then(|it| it.rsplit('.').next()).unwrap_or_default();
    let is_own = innermost.contains(&format!("raise {name}"))
        && !["/lib/python", r"\Lib\", r"\lib\"].iter().any(|library| innermost.contains(library))
        && matches!(found.symptom, Symptom::Exception | Symptom::Exhausted);
    if is_own {
        found.symptom = Symptom::Raised;
    }
    // A bare `assert` says nothing else.
    if let Some(code) =
        innermost.lines().nth(1).filter(|it| it.starts_with(' ') && headline == name)
    {
        found.headline += &format!(" at `{}`", code.trim());
    }
    Some(found)
}

/// An exception that only passes on another is judged by that one.
fn java(trace: &str) -> Option<Trace> {
    let first = trace.lines().next()?;
    let thrown = first.strip_prefix(THREAD).map(|it| it.split_once("\" ").map_or(it, |it| it.1));
    let cause = trace.lines().rev().find_map(|line| line.strip_prefix("Caused by: "));
    let headline = cause.or(thrown).unwrap_or(first);
    let is_own_class = !headline.starts_with("java.");
    Some(Trace::new(
        headline,
        trace,
        if is_own_class { Symptom::Raised } else { Symptom::Exception },
    ))
}

fn node(errors: &str) -> Option<Trace> {
    let report = &errors[..errors.rfind("\nNode.js v")?];
    // A caret points at the line that threw.
    let trace = report.rsplit_once("^\n").map_or(report, |(_, trace)| trace).trim_start();
    let headline = trace.lines().next().unwrap_or_default();
    // What the language throws has a longer name, such as `TypeError`.
    let is_own = headline.find("Error").is_none_or(|at| at == 0);
    Some(Trace::new(headline, trace, if is_own { Symptom::Raised } else { Symptom::Exception }))
}

fn rust(errors: &str) -> Option<Trace> {
    let (start, message) = first_panic(errors)?;
    Some(Trace::new(message, &errors[line_start(errors, start)..], Symptom::Raised))
}

/// Its position and its message. The panic of a thread is followed by a second one, in `join`.
pub(super) fn first_panic(errors: &str) -> Option<(usize, &str)> {
    let start = errors.find(PANIC)?;
    Some((start, errors[start..].lines().nth(1)?))
}

/// The last words before an abort, if they are those of a library.
fn abort(errors: &str) -> Option<Trace> {
    // Windows' older runtime adds two lines of its own.
    let errors = errors.split("This application has requested the Runtime").next()?;
    let errors = errors.trim_end().trim_end_matches(" (core dumped)").trim_end_matches("\nAborted");
    let thrown = errors.rfind("terminate called").or_else(|| errors.rfind("terminating "));
    let trace = &errors[thrown.unwrap_or_else(|| line_start(errors, errors.len()))..];
    (thrown.is_some() || Symptom::named_in(trace).is_some())
        .then(|| Trace::new(&trace.replace("\n ", ""), trace, Symptom::Raised))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::process::os::signals::SIGABRT;
    use crate::process::symptom::Symptom::*;

    const OWN: &str = "  File \"a.py\", line 3, in solve\n    x = f(n)\n";
    const BOOTSTRAP: &str = "  File \"/lib/python3/threading.py\", line 9, in _bootstrap_inner\n";

    fn after(ending: Ending, errors: &str, output: &str) -> Run {
        Run { errors: errors.into(), output: output.into(), read_input: true, ..Run::ended(ending) }
            .explained(&["program".into()])
    }

    fn traceback(frames: &str, headline: &str) -> String {
        format!("{TRACEBACK}:\n{frames}{headline}\n")
    }

    #[test]
    fn each_way_to_end_has_its_symptom() {
        let python = |headline| traceback(OWN, headline);
        let raising =
            |file, code, headline| traceback(&format!("  File \"{file}\"\n    {code}\n"), headline);
        let java =
            |thrown| format!("n = 5 {THREAD}\"main\" {thrown}\n\tat Main.main(Main.java:3)\n");
        let node =
            |thrown| format!("a.js:1\nf(n)\n^\n\n{thrown}\n    at f (a.js:1:1)\n\nNode.js v20\n");
        let rust = |message| format!("thread 'main'{PANIC}a.rs:1:1:\n{message}\nnote: run with\n");
        let thrown =
            |kind, what| format!("terminate called after throwing '{kind}'\n  what():  {what}\n");
        let (one, abort) = (Ending::Exited(1), Ending::Signalled(SIGABRT));
        for (ending, errors, symptom) in [
            (one, python("NameError: name 'b' is not defined"), Typo),
            (one, python("ModuleNotFoundError: No module named 'x'"), NeverRan),
            (one, python("IndexError: list index out of range"), Exhausted),
            (one, python("AssertionError: IndexError"), Assertion),
            (one, python("KeyError: 5") + &python("RecursionError: too deep"), Exhausted),
            (one, python("ValueError: n is out of range"), Exception),
            (one, raising("a.py", "if n > 9: raise Large(n)", "rules.Large: 10"), Raised),
            (one, raising("a.py", "if m > 9: raise NameError", "NameError: name 'm'"), Typo),
            (one, raising("a.py", "if a[9]: raise ValueError", "IndexError: list"), Exhausted),
            (one, raising("/lib/python3/random.py", "raise ValueError", "ValueError"), Exception),
            (one, raising(r"C:\Py\Lib\random.py", "raise ValueError", "ValueError"), Exception),
            (one, java("java.lang.NullPointerException"), Exception),
            (one, java("java.lang.RuntimeException: n is too large"), Raised),
            (one, java("Rules$Broken: n"), Raised),
            (one, java("java.lang.Error") + "Caused by: java.lang.StackOverflowError", Exhausted),
            (one, node("ReferenceError: b is not defined"), Typo),
            (one, node("TypeError: f is not a function"), Exception),
            (one, node("Error: n is too large"), Raised),
            (one, "wrong sum".into(), Exited(1)),
            (Ending::Exited(43), python("KeyError: 5"), Exited(43)),
            (Ending::Exited(101), rust("n is out of range"), Raised),
            (
                Ending::Exited(101),
                rust("attempt to add with overflow") + &rust("::unwrap()"),
                Exhausted,
            ),
            (Ending::Exited(101), rust("called `Option::unwrap()` on a `None` value"), Exception),
            (abort, rust("attempt to divide by zero"), Exception),
            (abort, thrown("std::invalid_argument", "stoi"), Exception),
            (
                Ending::Exited(134),
                thrown("std::bad_alloc", "") + "Aborted (core dumped)\n",
                Exhausted,
            ),
            (
                Ending::Exited(0xC000_0409_u32.cast_signed()),
                thrown("std::bad_alloc", ""),
                Exhausted,
            ),
            (Ending::Exited(i32::MIN), String::new(), Exited(i32::MIN)),
            (Ending::Exited(134), "x\nfree(): invalid size\nAborted\n".into(), Segfault),
            (abort, "a: a.c:3: main: Assertion `p = malloc()' failed.".into(), Raised),
            (abort, "free() was called\nlast".into(), Raised),
            (Ending::Signalled(11), "free()".into(), Segfault),
            (Ending::Exited(139), String::new(), Segfault),
            (Ending::Exited(140), String::new(), Exited(140)),
            (Ending::Exited(128), String::new(), Exited(128)),
            (Ending::Signalled(8), String::new(), Signal),
            (Ending::Signalled(9), String::new(), OverLimit),
            (Ending::OutOfMemory { limit: 0 }, python("NameError"), OverLimit),
        ] {
            assert_eq!(after(ending, &errors, "").symptom, symptom, "{ending:?} {errors}");
        }
        let ended = |ending, errors: &str| after(ending, errors, "").how_it_ended();
        assert_eq!(ended(one, &java("a.B: \x1b")), r"exited with code 1: a.B: \u{1b}");
        assert!(ended(abort, &thrown("int", "odd")).ends_with("throwing 'int' what():  odd"));
        assert!(ended(one, &python("AssertionError")).ends_with("AssertionError at `x = f(n)`"));
        assert!(ended(one, &python("KeyError: 5")).ends_with("1: KeyError: 5"));
        assert_eq!(ended(abort, "debugging"), abort.to_string());
    }

    #[test]
    fn a_thread_that_died_is_told_from_a_trace_that_was_printed_on_purpose() {
        let header = format!("{THREAD}Thread-1:\n");
        let repeated = format!("{OWN}  [Previous line repeated 997 more times]\n");
        let panic = |thread| format!("thread '{thread}'{PANIC}a.rs:1:1:\nexplicit panic\n");
        for (errors, output, has_died) in [
            (traceback(&format!("{BOOTSTRAP}{OWN}"), "KeyError"), "7", true),
            (header.clone() + &traceback(&repeated, "KeyError"), "7", true),
            (header.clone() + &traceback(&OWN.repeat(500), "KeyError"), "7", true),
            (
                "Exception ignored in thread started by <f>\n".to_owned()
                    + &traceback(OWN, "KeyError"),
                "7",
                true,
            ),
            (format!("debug{THREAD}\"a b\" Own: n\n\tat Main.run\n"), "7", true),
            (format!("{THREAD}\"1\" java.lang.NullPointerException\n"), "7", true),
            (panic("<unnamed>"), "", true),
            (traceback(&repeated, "KeyError"), "", false),
            (header.clone() + &traceback(OWN, "KeyError"), "", false),
            (format!("Stack (most recent call last):\n{BOOTSTRAP}"), "", false),
            ("java.lang.Exception: seen\n\tat Main.run\n".to_owned(), "", false),
            (format!("{THREAD}\"1\" was handled\n"), "", false),
            (panic("<unnamed>"), "7", false),
            (panic("main"), "", false),
        ] {
            let run = after(Ending::Exited(0), &errors, output);
            assert_eq!(
                (run.ending == Ending::ThreadDied, run.trace.is_some()),
                (has_died, has_died),
                "{errors}"
            );
        }
        let run = after(Ending::Exited(42), &traceback(BOOTSTRAP, "AssertionError"), "");
        assert_eq!((run.ending, run.symptom), (Ending::Exited(42), Assertion));
    }

    #[test]
    fn a_trace_that_was_caught_has_its_headline_and_a_deep_one_shows_its_innermost_frames() {
        let caught = |errors: &str| Trace::caught(&after(Ending::Exited(0), errors, ""));
        assert_eq!(
            caught("5\njava.io.IOException: x\n\tat A.b\n").unwrap().headline,
            "java.io.IOException: x"
        );
        assert_eq!(caught("debugging"), None);
        for (frames, shown) in
            [(3, traceback(&OWN.repeat(3), "KeyError")), (9, OWN.repeat(3) + "KeyError\n")]
        {
            assert_eq!(caught(&traceback(&OWN.repeat(frames), "KeyError")).unwrap().text, shown);
        }
    }
}
