//! Properties over random specs.

use std::sync::Mutex;
use std::time::Duration;

use fastrand::Rng;
use gainsay::{Audit, Layout, Size, Spec, Unstructured};

use crate::raw_checks::{parse_spec, read_spec};
use crate::{generated, numbers, text};

/// Writes a spec whose constraints can all hold.
struct Author {
    rng: Rng,
    layout: Vec<String>,
    constraints: Vec<String>,
    names: usize,
}

impl Author {
    fn name(&mut self) -> String {
        self.names += 1;
        format!(
            "{}{}",
            char::from(b'A' + (self.names / 26) as u8),
            char::from(b'a' + (self.names % 26) as u8)
        )
        .to_uppercase()
    }

    fn pick(&mut self, options: &[&str]) -> String {
        options[self.rng.usize(..options.len())].to_owned()
    }

    /// Adds one of the templates, with `{0}`, `{1}` and so on filled in.
    fn constrain(&mut self, templates: &[&str], names: &[&str]) {
        let template = self.pick(templates);
        self.constraints.push(
            (0..)
                .zip(names)
                .fold(template, |text, (at, name)| text.replace(&format!("{{{at}}}"), name)),
        );
    }

    fn bound(&mut self, name: &str, size: &str) {
        let templates = [
            "1 <= {0} <= 10^9",
            "|{0}| <= 10^18",
            "0 <= {0} <= 2",
            "1 <= {0} <= {1}",
            "0 <= {0} < {1}",
            "-{1} <= {0} <= 2{1}",
            "1 <= {0} <= 1000;;{0} % 7 = 3",
            "{0} is one of 1 5 10",
            "{0} is one of up down",
            "-5 <= {0} <= 5.5;;{0} has up to 2 decimals",
            "0 < {0} < 1;;{0} has exactly 3 decimals",
            "{0} is a string of a-c;;1 <= |{0}| <= 9",
            "{0} is a string of length {1} consisting of 0 and 1",
            "1 <= {0} <= 10^40",
            "2 <= {0} <= 10^12;;{0} is prime",
            "{0} = -1 or 1 <= {0} <= {1}",
            "{0} = 1 or 2",
            "1 <= {0} <= 999 and gcd({0}, {1}) = 1",
        ];
        self.constrain(&templates, &[name, size]);
    }

    fn block(&mut self, depth: usize) {
        let indent = "    ".repeat(depth);
        let (n, m) = (self.name(), self.name());
        let mut lines = vec![format!("{n} {m}")];
        self.constrain(&["1 <= {0} <= 60", "2 <= {0} <= 9", "2 <= {0} <= 40;;{0} is even"], &[&n]);
        self.constrain(
            &[
                "1 <= {1} <= 50",
                "1 <= {1} <= {0}",
                "1 <= {1} <= 200;;{0} * {1} <= 200",
                "{0} <= {1} <= 70",
            ],
            &[&n, &m],
        );
        if depth == 1 && self.rng.bool() {
            self.constrain(
                &["sum of {0} <= 100", "sum of {0}*{1} <= 500", "sum of {0} + {1} <= 150"],
                &[&n, &m],
            );
        }
        for _ in 0..self.rng.usize(1..=3) {
            let (a, b, c) = (self.name(), self.name(), self.name());
            let names = [&a[..], &b, &c, &n, &m];
            let table = |line: &str, count: &str| {
                [line.replace('@', "1"), "...".to_owned(), line.replace('@', count)]
            };
            match self.rng.u8(..12) {
                0 => {
                    lines.push(format!(
                        "{a}_1 ... {a}_{{{}}}",
                        self.pick(&[
                            &n,
                            &m,
                            &format!("{n}-1"),
                            &format!("2*{n}"),
                            &format!("{n}+{m}"),
                            "3"
                        ])
                    ));
                    self.bound(&format!("{a}_i"), &n);
                }
                1 => {
                    lines.push(format!("{a}_1 ... {a}_{{{n}}}"));
                    let rows = [
                        "{0} is a permutation",
                        "0 <= {0}_i < {3};;{0} is distinct",
                        "1 <= {0}_1 < {0}_2 < ... < {0}_{{3}} <= {3} + 1",
                        "0 <= {0}_i <= 99;;{0}_i >= {0}_{i+1}",
                        "0 <= {0}_i < i",
                        "1 <= {0}_i <= 99;;sum of {0} = 2{3}",
                        "|{0}_i| <= 9;;max of {0} >= 9;;{0}_1 != 0",
                        "1 <= {0}_i <= 3;;{0}_i != {0}_{i+1}",
                        "0 <= {0}_i <= 999;;|{0}_i - {0}_j| >= 3 (i < j)",
                        "0 <= {0}_i <= 99;;{0}_i < {0}_j if i < j",
                        "0 <= {0}_i <= 9;;max({0}_1, ..., {0}_{{3}}) >= 5;;{0}_i <= 7 (2 <= i)",
                    ];
                    self.constrain(&rows, &names);
                }
                2 => {
                    lines.extend(table(&format!("{a}_{{@}} {b}_{{@}} {c}_{{@}}"), &m));
                    let pairs = [
                        "1 <= {0}_i <= {1}_i <= {3}",
                        "0 <= {0}_i < {1}_i <= {3}",
                        "0 <= {0}_i != {1}_i <= {3}",
                        "1 <= {0}_i, {1}_i <= 70;;{0}_i != {0}_j or {1}_i != {1}_j (i != j)",
                        "1 <= {0}_i, {1}_i <= {4};;({0}, {1}) is distinct",
                    ];
                    self.constrain(&pairs, &names);
                    self.bound(&format!("{c}_i"), &m);
                }
                3 => {
                    lines.extend(table(&format!("{a}_{{@}} {b}_{{@}}"), &format!("{n}-1")));
                    self.constrain(
                        &["1 <= {0}_i, {1}_i <= {3}", "0 <= {0}_i < {1}_i < {3}"],
                        &names,
                    );
                    self.constrain(&["({0}, {1}) is a tree"], &names);
                }
                4 => {
                    lines.push(c.clone());
                    lines.extend(table(&format!("{a}_{{@}} {b}_{{@}}"), &c));
                    let traits = ["simple", "connected", "directed", "acyclic", "bipartite"]
                        .into_iter()
                        .filter(|_| self.rng.bool());
                    let graph = format!(
                        "0 <= {{2}} <= 90;;1 <= {{0}}_i, {{1}}_i <= {{3}};;({{0}}, {{1}}) is a {} graph",
                        Vec::from_iter(traits).join(" ")
                    );
                    self.constrain(&[&graph], &names);
                }
                5 => {
                    lines.extend(table(&format!("{a}_{{@,1}} ... {a}_{{@,{m}}}"), &n));
                    self.bound(&format!("{a}_{{i,j}}"), &m);
                }
                6 => {
                    lines.extend(table(&format!("{a}_{{@,1}}...{a}_{{@,{m}}}"), &n));
                    let counts = [
                        "{0} contains exactly 1 \"S\"",
                        "each {0}_i contains at most 1 \"#\"",
                        "{0}_{1,1} = \".\"",
                    ];
                    self.constrain(&["{0}_i is a string of \".#S\""], &names);
                    self.constrain(&counts, &names);
                }
                7 => {
                    lines.extend(table(
                        &format!("{a}_{{@}} {b}_{{@,1}} ... {b}_{{@,{a}_{{@}}}}"),
                        &n,
                    ));
                    self.constrain(
                        &["0 <= {0}_i <= {4}", "1 <= {0}_i <= {4};;sum of {0} <= 3{3}"],
                        &names,
                    );
                    self.constrain(
                        &["1 <= {1} <= {3}", "1 <= {1} <= {4};;{1}_{i,j} < {1}_{i,j+1}"],
                        &names,
                    );
                }
                8 => {
                    lines.extend([
                        format!("repeat {m}:"),
                        "  one of:".into(),
                        format!("    +{a} {a} {c}"),
                        format!("    ? {a} {b}"),
                        "    end".into(),
                    ]);
                    self.constrain(
                        &[
                            "1 <= {0} <= {1} <= {3}",
                            "1 <= {0} < {1} <= {3};;count of \"+{0}\" >= 1",
                        ],
                        &names,
                    );
                    self.bound(&c, &n);
                }
                9 => {
                    lines.extend(table(&format!("{a}_{{@}}"), &n));
                    self.constrain(
                        &["{0}_i is a string of a-b;;1 <= |{0}_i| <= 5;;{0} is distinct"],
                        &names,
                    );
                }
                10 => {
                    let block = |count| [format!("repeat {count}:"), format!("  {a} {b}")];
                    lines.extend([block(&n), block(&m)].concat());
                    self.constrain(&["1 <= {0} <= {1} <= {3}"], &names);
                }
                _ => {
                    lines.push(format!("\"is\" {a} {b}"));
                    self.bound(&a, &n);
                    self.bound(&b, &m);
                }
            }
        }
        self.layout.extend(lines.iter().map(|line| format!("{indent}{line}")));
    }
}

pub fn random_spec(seed: u64) -> String {
    let mut author =
        Author { rng: Rng::with_seed(seed), layout: Vec::new(), constraints: Vec::new(), names: 0 };
    let header =
        author.pick(&["", "", "", "T;;repeat T:", "repeat until end:", "repeat until 0 0:"]);
    author.constraints.extend(header.starts_with('T').then(|| "1 <= T <= 30".to_owned()));
    author.layout.push(header.clone());
    author.block(usize::from(!header.is_empty()));
    text(&author.layout.join("\n"), &author.constraints.join("\n"))
}

pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("GAINSAY_SPECS").map_or(usual, |count| count.parse().unwrap())
}

fn parsed(seed: u64) -> Spec {
    let text = random_spec(seed);
    text.parse().unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[test]
#[ignore = "slow"]
fn what_is_generated_is_valid_and_seldom_the_least_input() {
    for seed in seeds(300) {
        let spec = parsed(seed);
        let least = spec
            .generate(&mut Unstructured::new(&[]), Size::Tiny)
            .unwrap_or_else(|error| panic!("{error}\n{spec:?}"));
        let sizes = [Size::Tiny, Size::Medium, Size::Max].into_iter().cycle();
        let repeats = (0..12)
            .zip(sizes)
            .filter(|&(round, size)| {
                generated(&spec, size, 100 * seed + round) == least && size != Size::Tiny
            })
            .count();
        assert!(repeats <= 2, "{repeats} times the least input of\n{spec:?}");
    }
}

#[test]
#[ignore = "slow"]
fn every_input_on_the_way_is_valid_and_shrinking_ends() {
    let (mut findings, mut tokens) = (0, [0; 2]);
    for seed in seeds(80) {
        let (spec, folder) = (parsed(seed), tempfile::tempdir().unwrap());
        let (original, invalid) = (generated(&spec, Size::Medium, seed), Mutex::new(Vec::new()));
        std::fs::write(folder.path().join("1.in"), &original).unwrap();
        // A fault that comes and goes with any edit, and one that needs some length.
        let mark = |input: &str| {
            numbers(input).iter().fold(input.len() as i128, |sum, number| (sum + number % 3) % 3)
        };
        let fails = |input: &str| {
            if seed % 2 == 0 {
                mark(input) == mark(&original)
            } else {
                4 * input.len() >= original.len().min(200)
            }
        };
        let solve = |input: &str| {
            invalid.lock().unwrap().extend(spec.validate(input, Layout::Strict).err());
            fails(input).to_string()
        };
        let audit = Audit::new().jobs(1).input(folder.path()).shrink_time(Duration::MAX);
        let report = audit
            .spec(&spec, solve, |_| false.to_string())
            .unwrap_or_else(|error| panic!("{error}\n{spec:?}"));
        let example = report.counterexample.unwrap();
        assert!(
            example.shrink_finished && fails(&example.input) && example.notes.is_empty(),
            "{example:?}\n{spec:?}"
        );
        assert_eq!(invalid.into_inner().unwrap(), [], "{spec:?}");
        findings += 1;
        tokens = [tokens[0] + original.split_whitespace().count(), tokens[1] + example.tokens];
    }
    assert!(tokens[1] < 20 * findings && 10 * tokens[1] < tokens[0], "{tokens:?}");
}

#[test]
#[ignore = "slow"]
fn a_damaged_spec_gets_a_safe_error_or_still_works() {
    let pieces = [
        "_", "{", "}", "...", "|", "(", ")", ",", "\n", " ", "0", "i", "-", "<", "\"", "≤", "\x1B",
        "sum of ", ":",
    ];
    for seed in seeds(1_500) {
        let (mut rng, text) = (Rng::with_seed(seed), random_spec(seed));
        let mut bytes = text.clone().into_bytes();
        for _ in 0..rng.usize(1..=2) {
            let (at, from) = (rng.usize(..bytes.len()), rng.usize(..text.len()));
            let own = &text.as_bytes()[from..text.len().min(from + rng.usize(..6))];
            let piece = if rng.bool() { own } else { rng.choice(pieces).unwrap().as_bytes() };
            bytes.splice(at..bytes.len().min(at + rng.usize(..3)), piece.iter().copied());
        }
        parse_spec(&bytes);
        bytes.extend(b"====\n2 2\n1 2\n1 2\n1 2\n");
        let shown = String::from_utf8_lossy(&bytes).into_owned();
        assert!(std::panic::catch_unwind(|| read_spec(&bytes)).is_ok(), "{shown}");
    }
}
