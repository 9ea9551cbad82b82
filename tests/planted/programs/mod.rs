//! Contest solutions with one planted mistake each, for measuring how well the harness finds bugs.
//!
//! They were written from the rules of the problems alone, without sight of the generators. Each
//! problem has a folder: `mistakes.rs` lists what can go wrong, `solver.rs` is a textbook solution
//! that makes the chosen mistake, and `witnesses.rs` holds a short input that exposes each one.

mod exams;
mod fund;
mod robbery;
mod text;

use std::fmt::Debug;
use std::sync::Arc;

/// A program that is wrong on some valid input.
pub struct Planted {
    /// `fund`, `exams` or `robbery`.
    pub problem: &'static str,
    /// The mistake's name in kebab case, unique within its problem.
    pub name: &'static str,
    /// Turns a whole judge input into a whole judge output. May panic.
    pub run: Arc<Program>,
    witness: Witness,
}

impl Planted {
    /// A valid judge input on which the program is wrong.
    pub fn witness(&self) -> String {
        match self.witness {
            Witness::Short(input) => input.to_owned(),
            Witness::Long(build) => build(),
        }
    }
}

/// A long witness is built on demand, so that a planted program starts as quickly as any other.
enum Witness {
    Short(&'static str),
    Long(Build),
}

type Build = fn() -> String;

type Program = dyn Fn(&str) -> String + Send + Sync;

/// Every planted program.
pub fn all() -> Vec<Planted> {
    let mut all = plant("fund", fund::SHORT, fund::LONG, fund::run);
    all.extend(plant("exams", exams::SHORT, exams::LONG, exams::run));
    all.extend(plant("robbery", robbery::SHORT, robbery::LONG, robbery::run));
    all
}

/// The output of the same solver with no mistake planted.
pub fn correct(problem: &str, input: &str) -> String {
    match problem {
        "fund" => fund::run(input, fund::Mistake::Flawless),
        "exams" => exams::run(input, exams::Mistake::Flawless),
        "robbery" => robbery::run(input, robbery::Mistake::Flawless),
        _ => panic!("unknown problem {problem:?}"),
    }
}

fn plant<M: Copy + Debug + Send + Sync + 'static>(
    problem: &'static str,
    short: &[(M, &'static str)],
    long: &[(M, Build)],
    run: fn(&str, M) -> String,
) -> Vec<Planted> {
    let short = short.iter().map(|&(mistake, input)| (mistake, Witness::Short(input)));
    let long = long.iter().map(|&(mistake, build)| (mistake, Witness::Long(build)));
    let planted = short.chain(long).map(|(mistake, witness)| Planted {
        problem,
        name: kebab_case(&format!("{mistake:?}")).leak(),
        witness,
        run: Arc::new(move |input| run(input, mistake)),
    });
    planted.collect()
}

/// `CentsIn32Bits` becomes `cents-in-32-bits`.
fn kebab_case(variant: &str) -> String {
    let mut name = String::new();
    for c in variant.chars() {
        let starts_number = c.is_ascii_digit() && !name.ends_with(|d: char| d.is_ascii_digit());
        if !name.is_empty() && (c.is_ascii_uppercase() || starts_number) {
            name.push('-');
        }
        name.push(c.to_ascii_lowercase());
    }
    name
}
