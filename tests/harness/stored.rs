//! Files in the repository: regression inputs with their answers, and the fuzz targets' seeds.

use std::fs;
use std::path::{Path, PathBuf};

use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Layout, Problem, check, check_output, parse};

use crate::raw_checks;

fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

/// To keep a finding as a test, put its input and answer in `tests/data/PROBLEM`.
fn regressions<P: Problem>() -> usize {
    let mut inputs = files_in(&format!("tests/data/{}", P::NAME));
    inputs.retain(|path| path.extension().is_some_and(|extension| extension == "in"));
    for path in &inputs {
        let (input, answer) =
            (fs::read_to_string(path).unwrap(), fs::read(path.with_extension("ans")).unwrap());
        check_output::<P>(&input, answer, Layout::Strict).unwrap();
        for instance in parse::<P>(&input).unwrap() {
            check::<P>(&instance, |instance| P::expected(instance).unwrap()).unwrap();
        }
    }
    inputs.len()
}

#[test]
fn every_stored_input_gives_its_answer() {
    assert!(
        regressions::<Fund>() >= 2 && regressions::<Exams>() >= 2 && regressions::<Robbery>() >= 1
    );
}

/// Each seed whole, cut at each byte, and with each byte replaced.
fn damage(target: &str, check: fn(&[u8])) {
    let mut seeds = files_in(&format!("fuzz/corpus/{target}"));
    seeds.retain(|path| path.file_name().unwrap().to_string_lossy().starts_with("seed-"));
    assert!(!seeds.is_empty());
    for seed in seeds.iter().map(|path| fs::read(path).unwrap()) {
        for at in 0..seed.len() {
            check(&seed[..=at]);
            for byte in *b"09 .\xFF" {
                check(&[&seed[..at], &[byte], &seed[at + 1..]].concat());
            }
        }
    }
}

#[test]
fn damaged_inputs_keep_the_readers_promises() {
    damage("raw_input", raw_checks::read_input);
}

#[test]
fn damaged_outputs_keep_the_checkers_promises() {
    damage("raw_output", raw_checks::check_output);
}
