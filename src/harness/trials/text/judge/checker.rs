//! Calls the user's checker by the conventions of testlib or ICPC.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::sync::{Mutex, OnceLock};
use std::{fs, io};

use super::junk_probe::JunkProbe;
use super::{Outputs, REFUSAL};
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::harness::trials::text::claim::Claim;
use crate::harness::trials::text::helpers::{call, failure_of, fault_on};
use crate::harness::trials::text::protocol::{JUDGE_MESSAGE, Protocol};
use crate::harness::trials::text::ruling::{Given, Role, Ruling, ruling};
use crate::process::build::Language;
use crate::process::panics::lock;
use crate::process::startup::is_source;
use crate::process::{Program, Run};
use crate::text::last_line;

/// These commands need their script before the paths, or they would run the input file as one.
const INTERPRETERS: [&str; 13] = [
    "sh", "bash", "dash", "zsh", "env", "py", "python", "pypy", "node", "java", "perl", "ruby",
    "php",
];

pub(crate) struct Checker {
    program: Program,
    protocol: Protocol,
    /// How many of its words come before the paths, once that is known.
    words_before_paths: OnceLock<usize>,
    junk_probe: Mutex<JunkProbe>,
}

struct Reply {
    ruling: Ruling,
    run: Run,
    /// Its last words, as a suffix for a message.
    said: String,
}

impl Checker {
    pub(crate) fn new(program: Program, protocol: Protocol) -> Self {
        let (words_before_paths, junk_probe) = Default::default();
        Self { program: program.with_assertions(), protocol, words_before_paths, junk_probe }
    }

    /// The outputs have passed.
    pub(super) fn test_with_junk(
        &self,
        outputs: Outputs<'_>,
        options: RunOptions<'_>,
    ) -> Result<(), Stop> {
        if options.is_search() {
            lock(&self.junk_probe).run(self, outputs, options)
        } else {
            Ok(())
        }
    }

    pub(super) fn review(&self, passed: bool) -> Result<Review, AuditError> {
        let warning = if passed { lock(&self.junk_probe).review(&self.program)? } else { None };
        Ok(Review::of(warning, self.program.notes()))
    }

    pub(super) fn judge(
        &self,
        outputs: Outputs<'_>,
        options: RunOptions<'_>,
    ) -> Result<Option<Failure>, Stop> {
        let place = self.place_of_paths(outputs, options)?;
        let Reply { ruling, run, said } = self.ask(place, outputs, Given::AnyText, options)?;
        let is_the_answer = outputs.output == outputs.answer;
        let on_the_answer = Outputs { output: outputs.answer, ..outputs };
        match ruling {
            Ruling::Wrong(verdict) => Ok(Some(Failure::new(verdict, format!("{REFUSAL}{said}")))),
            Ruling::Doubtful
                if !is_the_answer
                    && self.ask(place, on_the_answer, Given::AnyText, options)?.ruling
                        == Ruling::Yes =>
            {
                let advice = ", which accepts, but its words refuse the output or give it no points. \
                              Only its exit code can refuse an output";
                Err(fault_on(outputs.input, &failure_of("checker", &self.program, &run, advice)))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn accepts_junk(
        &self,
        outputs: Outputs<'_>,
        options: RunOptions<'_>,
    ) -> Result<bool, Stop> {
        let place = self.place_of_paths(outputs, options)?;
        Ok(self.ask(place, outputs, Given::Junk, options)?.ruling == Ruling::Yes)
    }

    /// How many of the command's words go before the paths. An ICPC checker's flags follow them,
    /// but a subcommand such as `check fund` does not. Of the two orders, the one in which it
    /// accepts the right answer is taken.
    fn place_of_paths(&self, outputs: Outputs<'_>, options: RunOptions<'_>) -> Result<usize, Stop> {
        let words = self.program.original_words();
        if self.protocol != Protocol::Icpc {
            return Ok(words.len());
        }
        if let Some(known) = self.words_before_paths.get() {
            return Ok(*known);
        }
        let places = [command_length(words), words.len()];
        if places[0] == places[1] {
            return Ok(*self.words_before_paths.get_or_init(|| words.len()));
        }
        for place in places {
            match self.ask(
                place,
                Outputs { output: outputs.answer, ..outputs },
                Given::Junk,
                options,
            ) {
                Ok(Reply { ruling: Ruling::Yes, .. }) => {
                    return Ok(*self.words_before_paths.get_or_init(|| place));
                }
                Err(Stop::Cancelled) => return Err(Stop::Cancelled),
                _ => {}
            }
        }
        Ok(places[0])
    }

    fn ask(
        &self,
        place: usize,
        Outputs { input, output, answer }: Outputs<'_>,
        given: Given,
        options: RunOptions<'_>,
    ) -> Result<Reply, Stop> {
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
        let (paths, standard_input) = match self.protocol {
            Protocol::Testlib => ([input_file, save("output.out", output)?, answer_file], &[][..]),
            Protocol::Icpc => ([input_file, answer_file, folder.path().join("").into()], output),
        };
        let flags = &self.program.original_words()[place..];
        let arguments: Vec<&OsStr> = paths.iter().chain(flags).map(AsRef::as_ref).collect();
        let run = call(&self.program.shortened(place), &arguments, standard_input, options)?;

        let feedback = fs::read(folder.path().join(JUDGE_MESSAGE)).unwrap_or_default();
        let claim = Claim::in_streams(&[&run.output, &run.errors]);
        match ruling(Role::Checker(self.protocol, given), run.symptom, claim) {
            Ruling::Broken(advice) => {
                let advice = advice.to_owned() + self.protocol.advice(run.ending);
                Err(fault_on(input, &failure_of("checker", &self.program, &run, &advice)))
            }
            ruling => {
                let headline = run.trace.as_ref().map_or("", |trace| &trace.headline);
                let said = last_line(&[&feedback, headline.as_bytes(), &run.errors, &run.output]);
                Ok(Reply { ruling, run, said })
            }
        }
    }
}

/// How many words it takes to name the program: a file, or an interpreter and its script.
fn command_length(words: &[OsString]) -> usize {
    if Language::of(Path::new(&words[0])).is_some() {
        return 1;
    }
    let ends = words.iter().enumerate().skip(1).filter_map(|(at, word)| match word.to_str() {
        Some("-c" | "-e" | "-m") => Some(at + 2),
        Some("-cp" | "-classpath") => Some(at + 3),
        _ => (Path::new(word).is_file() || is_source(word.as_ref())).then_some(at + 1),
    });
    let name = Path::new(&words[0]).file_stem().unwrap_or_default().to_string_lossy();
    let is_interpreter =
        INTERPRETERS.contains(&name.trim_end_matches(|c: char| !c.is_alphabetic()));
    let options = words[1..].iter().take_while(|word| word.to_string_lossy().starts_with('-'));
    let least = if is_interpreter { options.count() + 2 } else { 1 };
    ends.fold(least, usize::max).min(words.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_command_ends_with_the_file_or_script_that_it_runs() {
        for (line, length) in [
            ("./checker float_tolerance 1e-6", 1),
            ("checker.py -c Cargo.toml", 1),
            ("python3 -O Cargo.toml flag", 3),
            ("python3 -m checker flag", 3),
            ("java -cp Cargo.toml Checker flag", 4),
            ("sh -c", 2),
            ("lua -e script flag", 3),
            ("java -ea Checker flag", 3),
            ("/usr/bin/python3.11 missing flag", 2),
            ("py.exe missing flag", 2),
            ("julia missing.jl flag", 2),
        ] {
            let words: Vec<_> = line.split(' ').map(OsString::from).collect();
            assert_eq!(command_length(&words), length, "{line}");
        }
    }
}
