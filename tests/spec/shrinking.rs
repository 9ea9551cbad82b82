//! A large failing input shrinks to its witness, whatever its shape.

use std::collections::HashSet;
use std::time::Duration;

use gainsay::{Audit, Size, Spec};

use crate::{example, generated, numbers, spec};

type Fault = fn(&str) -> bool;

/// What the first failing input of medium size, and of more than a hundred bytes, shrinks to.
fn shrunk(spec: &Spec, fails: Fault) -> String {
    let mut inputs = (0..2_000).map(|seed| generated(spec, Size::Medium, seed));
    let (input, folder) = (
        inputs.find(|input| input.len() > 100 && fails(input)).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    std::fs::write(folder.path().join("1.in"), input).unwrap();
    let audit = Audit::new().input(folder.path()).shrink_time(Duration::MAX);
    let report = audit.spec(spec, |input| fails(input).to_string(), |_| false.to_string()).unwrap();
    report.counterexample.unwrap().input.trim_end().replace('\n', "/")
}

fn rows(input: &str) -> Vec<Vec<i128>> {
    input.lines().map(numbers).collect()
}

fn has_a_fork(edges: &[Vec<i128>]) -> bool {
    let ends = Vec::from_iter(edges.iter().flat_map(|edge| edge.iter().take(2)));
    ends.iter().any(|end| ends.iter().filter(|other| *other == end).count() >= 3)
}

/// The numbers are the least that can fail, except that a maze may keep a second row.
#[test]
fn each_example_shrinks_to_its_witness() {
    let faults: [(&str, Fault, usize); 12] = [
        ("roads", |input| has_a_fork(&rows(input)[1..]), 11),
        (
            "subtree_queries",
            |input| rows(input)[3..].iter().any(|query| query[0] == 3 && query[2] > query[1] + 1),
            12,
        ),
        (
            "permutation_cases",
            |input| {
                rows(input)
                    .iter()
                    .step_by(2)
                    .skip(1)
                    .any(|row| row.windows(3).any(|it| it[0] > it[1] && it[1] > it[2]))
            },
            6,
        ),
        ("maze", |input| input.contains("#.#"), 4),
        (
            "shopping_lists",
            |input| {
                rows(input)[1..]
                    .iter()
                    .any(|row| row[1..].windows(2).any(|pair| pair[1] == pair[0] + 2))
            },
            5,
        ),
        (
            "dictionary",
            |input| input.lines().rev().skip(1).filter(|word| word.contains('z')).count() >= 2,
            4,
        ),
        ("circles", |input| input.lines().any(|line| line.matches('-').count() == 2), 6),
        (
            "prerequisites",
            |input| rows(input).split_last().is_some_and(|(_, edges)| has_a_fork(&edges[1..])),
            10,
        ),
        ("pairing", |input| rows(input)[1].iter().filter(|value| **value < -1_000).count() >= 2, 6),
        ("coloured_tree", |input| input.contains("blue") && input.contains("green"), 8),
        (
            "price_tables",
            |input| {
                rows(input)
                    .iter()
                    .any(|row| row.len() > 3 && HashSet::<_>::from_iter(row).len() > 3)
            },
            7,
        ),
        ("matchmaking", |input| input.matches("BEGIN").count() >= 2, 11),
    ];
    for (name, fails, tokens) in faults {
        let input = shrunk(&example(name), fails);
        assert!(
            input.split([' ', '/']).filter(|token| !token.is_empty()).count() <= tokens,
            "{name}: {input}"
        );
    }
}

#[test]
fn what_depends_on_a_cut_is_brought_along() {
    const ROW: &str = "N K;;A_1 ... A_N";
    let has_a_large_one = |input: &str| rows(input)[1..].concat().iter().any(|value| *value >= 7);
    for (layout, constraints, least) in [
        (ROW, "1 <= N <= 99;;1 <= A_i <= 99;;1 <= K <= 9999;;sum of A = K", "1 7/7"),
        (ROW, "1 <= N <= 99;;N % 3 = 0;;1 <= A_i <= 99;;K = N * N;;A_i <= A_{i+1}", "3 9/1 1 7"),
        (ROW, "1 <= N <= 99;;5 <= A_i <= 99;;A_1 = 5;;2 <= K < N;;A_i <= A_{i+1}", "3 2/5 5 7"),
        ("N K;;A_1 ... A_{N*K}", "1 <= N, K <= 20;;1 <= A_i <= 99", "1 1/7"),
        ("N;;A_{1,2} ... A_{1,N};;...;;A_{N-1,N}", "2 <= N <= 30;;1 <= A <= 99", "2/7"),
        (
            "N;;A_{1,1} ... A_{1,N};;...;;A_{N,1} ... A_{N,N}",
            "1 <= N <= 30;;0 <= A <= 99;;A_{i,j} = A_{j,i};;A_{i,i} = 0",
            "2/0 7/7 0",
        ),
    ] {
        assert_eq!(shrunk(&spec(layout, constraints), has_a_large_one), least, "{constraints}");
    }
}
