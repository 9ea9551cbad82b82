//! What a test says when it fails, and its warnings.

use std::io::{self, Write};

use super::saved::SavedInputs;
use crate::harness::campaign::conclude::INTERRUPTED;
use crate::harness::campaign::error::AuditError;
use crate::harness::report::render::around_the_difference;
use crate::harness::report::{Counterexample, Report, Verdict};
use crate::harness::seed::SEED_VARIABLE;
use crate::text::{count_tokens, counted, escape, excerpt, shell_line};

/// A longer input is shown only in part.
const LONGEST_INPUT: usize = 4096;
const EXCERPT_LINES: usize = 12;

const FLAKY: &str = "the input was tried again in a new process. So the solver keeps state from \
    earlier inputs, or depends on chance, on the clock or on the order of a hash table";
const SLOW: &str = "if the solver is only slow in this build, give a longer `timeout`, \
    or `opt-level = 2` under `[profile.test]`";

/// The text trial's advice is worded for the command.
pub(super) fn in_rust_terms(advice: &str) -> String {
    let methods = [
        (INTERRUPTED, "a hang on a thread cannot be stopped, so this input was not run again"),
        ("--where", "`oracle_where`"),
        ("--validator", "`validator`"),
        ("--repair", "`repair`"),
        ("--timeout", "`timeout`"),
        ("--time", "`time`"),
    ];
    methods.iter().fold(advice.to_owned(), |text, (option, method)| text.replace(option, method))
}

/// The test runner hides what a passing test prints, but not what it writes to the stream itself.
pub(super) fn warn(warnings: &[String]) {
    let test =
        std::thread::current().name().map(|name| escape(name.as_bytes())).unwrap_or_default();
    for warning in warnings {
        let _ = io::stderr()
            .write_all(format!("warning: {test}: {}\n", in_rust_terms(warning)).as_bytes());
    }
}

pub(super) fn of_error(error: &AuditError, seed: Option<u64>) -> String {
    let seed = seed.filter(|_| matches!(error, AuditError::Helper(_)));
    in_rust_terms(&error.to_string())
        + &seed.map(|seed| format!("\nseed {seed}")).unwrap_or_default()
}

pub(super) fn of_report(report: &Report, saved: &SavedInputs) -> String {
    let Report { verdict, seed, counterexample: Some(example), .. } = report else {
        return report.to_string();
    };
    let mut lines = vec![of_finding(*verdict, example)];
    lines.extend(report.warnings.iter().map(|it| format!("warning: {}", in_rust_terms(it))));
    lines.push(match saved.file_of(&example.original_input) {
        Some(path) => format!("found on {}, with seed {seed}", shell_line([path])),
        None => format!("found with seed {seed}, which {SEED_VARIABLE}={seed} repeats"),
    });
    lines.push(save(example, saved));
    lines.join("\n")
}

pub(super) fn save(example: &Counterexample, saved: &SavedInputs) -> String {
    match saved.save(&example.input) {
        Ok(path) => format!("saved as {}, which later runs try first", shell_line([path])),
        Err(error) => format!("the input could not be saved: {error}"),
    }
}

pub(super) fn of_finding(verdict: Verdict, example: &Counterexample) -> String {
    let mut text = example.reason.clone() + "\n";
    if !example.lacks_answer {
        let [found, right] = around_the_difference(example);
        text += &format!("solver:\n{found}oracle:\n{right}");
    }
    if !example.stderr.trim_ascii().is_empty() {
        text += &format!("printed:\n{}", excerpt(example.stderr.trim_ascii(), EXCERPT_LINES));
    }
    let (tokens, original) = (example.tokens, count_tokens(&example.original_input));
    let shrunk =
        if original > tokens { format!(", shrunk from {original}") } else { String::new() };
    text += &format!("judge input ({}{shrunk}):\n", counted(tokens, "token"));
    match &example.input {
        input if input.len() > LONGEST_INPUT => text += &excerpt(input.as_bytes(), EXCERPT_LINES),
        input => text.extend(input.lines().map(|line| escape(line.as_bytes()) + "\n")),
    }
    let advice = match verdict {
        Verdict::Flaky => Some(FLAKY),
        Verdict::Timeout if !example.shrink_finished => Some(SLOW),
        _ => None,
    };
    let notes = example.notes.iter().map(String::as_str).chain(advice);
    notes.fold(text, |text, note| format!("{text}\nnote: {}", in_rust_terms(note)))
}
