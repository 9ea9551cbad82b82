//! `explain` prints the model, and reading that back gives the same model. That is also checked
//! for each spec that another test makes with `spec`.

use gainsay::Spec;
use walkdir::WalkDir;

use crate::random::{random_spec, seeds};
use crate::raw_checks::assert_reads_back;
use crate::{ROOT, spec};

#[test]
fn it_shows_the_layout_the_kinds_and_each_rule_with_its_line() {
    let spec = spec(
        "N w;;u_1 v_1;;...;;u_{N-1} v_{N-1};;x_1 x_2 S c note",
        "2 ≤ N ≤ 2×10^5;;0 < w < 1.5;;w has up to 2 decimals;;1 <= u_i != v_i <= N;;The graph is a tree;;\
         x = -1 or 1 <= x <= N;;S consists of N lowercase letters;;c is L or R",
    );
    let expected = r#"Input
N w
for i from 1 to N - 1:
    u_i v_i
x1 x2 S c note

Constraints
N, u, v, x1, x2 are integers
w has up to 2 decimals
S is a string of a-z                     // line 14
|S| = N                                  // line 14
c is one of "L" "R"                      // line 15
// note is any token, since no constraint speaks of it
2 <= N <= 2*10^5                         // line 8
0.01 <= w < 1.5                          // line 9
1 <= u_i <= N                            // line 11
1 <= v_i <= N                            // line 11
u_i != v_i                               // line 11
(u, v) is a tree                         // line 12, on the vertices 1 to N
1 <= x1 <= N if x1 != -1                 // line 13
1 <= x2 <= N if x2 != -1                 // line 13
"#;
    assert_eq!(spec.explain(), expected);
}

#[test]
fn two_models_differ_in_any_part() {
    let specs = [
        ("N;;A_1 ... A_N", "A_i <= 5"),
        ("N A_1 ... A_N", "A_i <= 5"),
        ("N;;A_0 ... A_{N-1}", "A_i <= 5"),
        ("N;;A_1 ... A_N", "A_i <= 5;;A has 1 decimal"),
        ("N;;A_1 ... A_N", "A_i <= 5 (2 <= i)"),
        ("N;;A_1 ... A_N", "A_i <= 5;;A is one of 1 2"),
        ("N;;A_1 ... A_N", "A_i <= 5;;A is distinct"),
        ("N;;A_1 ... A_N", "sum of A <= 5"),
        ("N;;A_1 ... A_N", "max of A <= 5"),
    ]
    .map(|(layout, constraints)| spec(layout, constraints));
    for (at, one) in specs.iter().enumerate() {
        assert!(specs[..at].iter().all(|other| !one.differences(other).is_empty()), "{one:?}");
    }
}

#[test]
fn the_specs_in_the_project_read_back_and_get_no_warning() {
    let files = ["examples", "docs", "README.md", "fuzz/corpus/raw_spec"]
        .map(|it| WalkDir::new(format!("{ROOT}/{it}")));
    let mut count = 0;
    for file in files.into_iter().flatten().map(|it| it.unwrap().into_path()) {
        let text = std::fs::read_to_string(&file).unwrap_or_default();
        let specs = match file.extension().and_then(|it| it.to_str()) {
            Some("md") => text
                .split("```text\n")
                .skip(1)
                .filter_map(|it| Some(it.split_once("```")?.0))
                .collect(),
            Some("spec") | None => Vec::from_iter(text.split("====").next()),
            Some(_) => Vec::new(),
        };
        for text in specs.into_iter().filter(|it| it.lines().any(|line| line == "Constraints")) {
            let spec: Spec = text.parse().unwrap_or_else(|error| panic!("{file:?}: {error}"));
            assert_reads_back(&spec);
            assert_eq!(spec.warnings(), [""; 0], "{file:?}");
            count += 1;
        }
    }
    assert!(count >= 17, "{count}");
}

#[test]
fn the_specs_in_rust_strings_read_back() {
    let mut count = 0;
    for file in ["benches", "examples", "fuzz/fuzz_targets", "src", "tests"]
        .into_iter()
        .flat_map(|it| WalkDir::new(format!("{ROOT}/{it}")))
    {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap_or_default();
        let strings = text.split('"').map(|it| it.replace("\\n", "\n").replace("///", ""));
        // Some tests hold specs that are meant to be refused.
        for spec in strings.filter(|it| it.contains("Constraints")).flat_map(Spec::parse) {
            assert_reads_back(&spec);
            count += 1;
        }
    }
    assert!(count >= 15, "{count}");
}

#[test]
fn generated_specs_read_back() {
    for text in seeds(300).map(random_spec) {
        assert_reads_back(&text.parse().unwrap_or_else(|error| panic!("{error}\n{text}")));
    }
}
