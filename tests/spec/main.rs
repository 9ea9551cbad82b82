//! Specs through the library: the notation, the generator, the shrinker and the ways in.

mod agreement;
mod doubts;
mod errors;
mod explain;
mod formats;
mod functions;
mod generating;
mod notation;
mod power;
mod random;
mod raw_checks;
mod shrinking;
mod tokens;
mod typed_test;
mod validators;

use gainsay::{Layout, Size, Spec, Unstructured};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The text of a spec whose lines are given with `;;` between them.
fn text(layout: &str, constraints: &str) -> String {
    format!("Input\n{layout}\nConstraints\n{constraints}\n").replace(";;", "\n")
}

#[track_caller]
fn spec(layout: &str, constraints: &str) -> Spec {
    let spec = text(layout, constraints).parse().unwrap();
    raw_checks::assert_reads_back(&spec);
    spec
}

fn example(name: &str) -> Spec {
    let folder = if name == "roads" { name } else { "specs" };
    Spec::parse(std::fs::read(format!("{ROOT}/examples/{folder}/{name}.spec")).unwrap()).unwrap()
}

#[track_caller]
fn generated(spec: &Spec, size: Size, seed: u64) -> String {
    let mut bytes = vec![0; 2048];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    let input = spec
        .generate(&mut Unstructured::new(&bytes), size)
        .unwrap_or_else(|error| panic!("{error}\n{spec:?}"));
    assert_eq!(spec.validate(&input, Layout::Strict), Ok(()), "{spec:?}");
    input
}

/// The tokens that are integers.
fn numbers(text: &str) -> Vec<i128> {
    text.split_whitespace().filter_map(|token| token.parse().ok()).collect()
}
