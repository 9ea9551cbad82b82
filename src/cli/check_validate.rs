//! `gainsay check` and `gainsay validate`, with the exit codes of testlib or ICPC.

use std::ffi::OsString;
use std::fs::OpenOptions;
use std::io::{self, BufRead, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::arguments::{Check, Validate};
use super::built_in::{Tuned, Visitor, named};
use super::console::{self, name_of};
use super::spec_file;
use super::testlib_report::ReportFile;
use crate::harness::campaign::input_files::MAX_INPUT;
use crate::harness::problem::Problem;
use crate::harness::problem::file::valid_datasets;
use crate::harness::problem::judge::{OutputError, check_streams};
use crate::harness::trials::text::protocol::{ICPC_NO, ICPC_YES, JUDGE_MESSAGE, Protocol};
use crate::text::{Layout, ReadError, counted};

const WRONG: u8 = 1;
const MALFORMED: u8 = 2;
pub(super) const OUR_FAILURE: u8 = 3;
const INVALID: u8 = 3;

/// Whether the command line is one of `check` or `validate`.
pub(super) fn is_judging(words: &[OsString]) -> bool {
    words.get(1).is_some_and(|command| command == "check" || command == "validate")
}

/// Puts `--` before the flags that a judge adds, which may look like options.
pub(super) fn shield_flags(mut words: Vec<OsString>) -> Vec<OsString> {
    let texts: Vec<_> = words.iter().map(|word| word.to_string_lossy()).collect();
    let icpc_from = (1..texts.len()).find(|&at| {
        texts[at] == "--protocol=icpc" || (texts[at - 1] == "--protocol" && texts[at] == "icpc")
    });
    let is_the_judges = |&at: &usize| match &*texts[at] {
        "-" | "--strict" | "--spec" | "-h" | "--help" => false,
        text if text.starts_with("--spec=") => false,
        "--" | "-appes" | "-APPES" => true,
        text => text.starts_with('-') && icpc_from.is_some_and(|from| at > from),
    };
    match (2..texts.len()).find(is_the_judges) {
        Some(at) if is_judging(&words) && texts[at] != "--" => words.insert(at, "--".into()),
        _ => {}
    }
    words
}

fn code(protocol: Protocol, testlib: u8) -> u8 {
    match (protocol, testlib) {
        (Protocol::Testlib, _) => testlib,
        (Protocol::Icpc, 0) => ICPC_YES,
        (Protocol::Icpc, _) => ICPC_NO,
    }
}

fn our_failure(why: String) -> u8 {
    console::exit_code(Err(why), OUR_FAILURE)
}

impl Check {
    /// The testlib code, and the verdict in words.
    fn judge<P: Problem>(
        &self,
        output: &Path,
        answer: Option<&Path>,
    ) -> Result<(u8, String), String> {
        let files = [&self.input, output].into_iter().chain(answer);
        if files.filter(|path| console::is_standard_input(path)).count() > 1 {
            return Err("only one of the files can be standard input".to_owned());
        }
        let input = console::open(&self.input, Layout::Lenient)?;
        let jury = answer.map(|answer| console::open(answer, Layout::Lenient)).transpose()?;
        match check_streams::<P>(input, console::open(output, self.conventions.layout())?, jury) {
            Ok(datasets) => Ok((0, format!("ok: {}", counted(datasets, "dataset")))),
            Err(OutputError::Wrong(why)) => {
                Ok((WRONG, format!("wrong answer: {}: {why}", name_of(output))))
            }
            Err(OutputError::Malformed(why)) => {
                Ok((MALFORMED, format!("malformed output: {}: {why}", name_of(output))))
            }
            Err(OutputError::BadInput(why)) => {
                Err(format!("invalid input: {}: {why}", name_of(&self.input)))
            }
            Err(OutputError::BadAnswer(why)) => {
                Err(format!("bad answer: {}: {why}", name_of(answer.unwrap_or(output))))
            }
            Err(error @ OutputError::CannotJudge(_)) => {
                Err(format!("{}: {error}", name_of(output)))
            }
        }
    }

    fn judge_for_icpc<P: Problem>(&self, feedback: &Path) -> Result<(u8, String), String> {
        let judged = self.judge::<P>(Path::new("-"), Some(&self.output));
        let (Ok((_, message)) | Err(message)) = &judged;
        let path = feedback.join(JUDGE_MESSAGE);
        let file = OpenOptions::new().create(true).append(true).open(&path);
        file.and_then(|mut file| writeln!(file, "{message}"))
            .map_err(|error| format!("{}: cannot write: {error}", name_of(&path)))?;
        judged
    }

    fn judge_for_testlib<P: Problem>(&self) -> Result<(u8, String), String> {
        let answer = self.answer.as_deref();
        let files = [&self.input, &self.output, answer.unwrap_or(&self.output)];
        let report = ReportFile::of(&self.flags, files)?;
        let judged = self.judge::<P>(&self.output, answer);
        match (report, &judged) {
            (Some(report), Ok((code, verdict))) => report.write(*code, verdict)?,
            (Some(report), Err(why)) => report.write(OUR_FAILURE, &format!("error: {why}"))?,
            (None, _) => {}
        }
        judged
    }
}

impl Validate {
    pub(super) fn run(mut self) -> u8 {
        let Some(path) = self.spec.take() else {
            let problem = named(&self.problem.clone().unwrap_or_default());
            return problem.map_or_else(our_failure, |problem| problem.accept(&self));
        };
        // With no problem, each operand has landed one place early.
        let second = std::mem::replace(&mut self.file, self.problem.take().map(PathBuf::from));
        self.flags.extend(second.map(|flag| flag.to_string_lossy().into_owned()));
        self.judge(|file| {
            let spec = spec_file::load(&path)?;
            let text = console::read(
                file,
                MAX_INPUT,
                &format!("an input may have {} MiB", MAX_INPUT >> 20),
            )?;
            Ok(spec.datasets_in(&text, self.conventions.layout()).map(|datasets| datasets as u64))
        })
    }

    /// `read` counts the datasets of a valid file.
    fn judge(&self, read: impl FnOnce(&Path) -> Result<Result<u64, ReadError>, String>) -> u8 {
        let judged = self.input().and_then(|file| match read(file)? {
            Ok(datasets) => {
                console::print(&format!("valid: {}\n", counted(datasets, "dataset"))).map(|()| 0)
            }
            Err(error) if error.is_io() => Err(format!("{}: {error}", name_of(file))),
            Err(error) => {
                console::say(&format!("invalid: {}: {error}", name_of(file)));
                Ok(INVALID)
            }
        });
        judged.map_or_else(our_failure, |testlib| code(self.conventions.protocol, testlib))
    }

    /// An ICPC judge gives the input on standard input, and then all arguments are its own.
    fn input(&self) -> Result<&Path, String> {
        let file = self.file.as_deref().unwrap_or(Path::new("-"));
        let has_data = || {
            !io::stdin().is_terminal()
                && io::stdin().lock().fill_buf().is_ok_and(|data| !data.is_empty())
        };
        let is_no_file = !file.exists() || file.is_dir();
        match self.conventions.protocol {
            Protocol::Icpc if is_no_file && has_data() => Ok(Path::new("-")),
            Protocol::Testlib if !self.flags.is_empty() => {
                Err("expected one FILE, found more arguments".to_owned())
            }
            _ => Ok(file),
        }
    }
}

impl Visitor for &Check {
    type Output = u8;

    fn visit<P: Problem>(self, _: Tuned<P>) -> u8 {
        let judged = match (self.conventions.protocol, self.answer.as_deref()) {
            (Protocol::Icpc, Some(feedback)) => self.judge_for_icpc::<P>(feedback),
            _ => self.judge_for_testlib::<P>(),
        };
        let shown = judged
            .and_then(|(testlib, verdict)| console::print(&(verdict + "\n")).map(|()| testlib));
        shown.map_or_else(our_failure, |testlib| code(self.conventions.protocol, testlib))
    }
}

impl Visitor for &Validate {
    type Output = u8;

    fn visit<P: Problem>(self, _: Tuned<P>) -> u8 {
        self.judge(|file| {
            let tokens = console::open(file, self.conventions.layout())?;
            Ok(valid_datasets::<P>(tokens).try_fold(0, |count, dataset| dataset.map(|_| count + 1)))
        })
    }
}
