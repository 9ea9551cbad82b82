//! The docs keep up with the code.

use std::collections::BTreeSet;
use std::fs;

use gainsay::Problem;
use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};

use crate::{Desk, ROOT};

fn page(path: &str) -> String {
    fs::read_to_string(format!("{ROOT}/{path}")).unwrap()
}

#[test]
fn the_fuzz_targets_in_the_docs_are_those_that_exist() {
    let names = |folder: &str| -> BTreeSet<_> {
        let entries = fs::read_dir(format!("{ROOT}/fuzz/{folder}")).unwrap();
        entries
            .map(|entry| entry.unwrap().path().file_stem().unwrap().to_string_lossy().into_owned())
            .collect()
    };
    let between = |text: String, start: &str, end: char| -> BTreeSet<_> {
        text.lines()
            .filter_map(|line| Some(line.strip_prefix(start)?.split(end).next()?.to_owned()))
            .collect()
    };
    let targets = names("fuzz_targets");
    assert_eq!(between(page("docs/fuzzing.md"), "| `", '`'), targets);
    assert_eq!(between(page("fuzz/Cargo.toml"), "path = \"fuzz_targets/", '.'), targets);
    assert_eq!(names("corpus"), targets);
}

#[test]
fn every_option_of_audit_is_in_the_docs() {
    let (help, docs) = (
        Desk::new().run("gainsay audit --help").out,
        page("docs/auditing.md") + &page("docs/adding-a-problem.md") + &page("docs/specs.md"),
    );
    let options: Vec<_> = help
        .lines()
        .filter_map(|line| line.split_whitespace().next().filter(|word| word.starts_with("--")))
        .collect();
    assert!(options.len() > 15);
    for option in options {
        assert!(docs.contains(&format!("`{option}")), "{option}");
    }
}

#[test]
fn every_situation_is_in_the_docs() {
    fn names<P: Problem>() -> Vec<&'static str> {
        P::SITUATIONS.iter().map(|situation| situation.name()).collect()
    }
    let docs = page("docs/problems.md");
    for name in [names::<Fund>(), names::<Exams>(), names::<Robbery>()].concat() {
        assert!(docs.contains(&format!("`{name}`")), "{name}");
    }
}
