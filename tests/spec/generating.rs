//! The generator needs no luck, and reaches what it should.

use std::collections::{BTreeSet, HashSet};

use gainsay::{Size, Unstructured};

use crate::{example, generated, numbers, spec};

const EDGES: &str = "N M;;u_1 v_1;;...;;u_M v_M";

#[test]
fn no_bytes_give_the_least_input() {
    for (name, least) in [
        ("roads", "2 1\n1 2 1\n"),
        ("pairing", "1\n0 1\n0\n"),
        ("subtree_queries", "1 1\n\n0\n2 1\n"),
    ] {
        assert_eq!(example(name).generate(&mut Unstructured::new(&[]), Size::Tiny).unwrap(), least);
    }
}

#[test]
#[ignore = "slow"]
fn the_full_limits_are_reached() {
    for (name, head) in [
        ("roads", "200000 200000\n"),
        ("permutation_cases", "1\n200000 "),
        ("permutation_cases", "10000\n"),
    ] {
        assert!(
            (0..20).any(|seed| generated(&example(name), Size::Max, seed).starts_with(head)),
            "{head}"
        );
    }
    let wide = spec("N;;A_1 ... A_N", "1 <= N <= 10^8;;0 <= A_i <= 0");
    assert!((0..3).any(|seed| generated(&wide, Size::Max, seed).starts_with("5000000\n")));
}

#[test]
fn values_come_in_every_style() {
    let spec = spec("N K;;A_1 ... A_N", "8 <= N <= 99;;1 <= K, A_i <= 10^9");
    let mut seen = BTreeSet::new();
    for seed in 0..600 {
        let all = numbers(&generated(&spec, Size::Medium, seed));
        let (k, row) = (all[1], &all[2..]);
        let different = HashSet::<_>::from_iter(row).len();
        let is_round = |value: &i128| {
            (value - 1..=value + 1)
                .any(|it| it > 999 && (it.count_ones() == 1 || 10i128.pow(it.ilog10()) == it))
        };
        let styles = [
            ("at the top", different == 1 && row[0] == 1_000_000_000),
            ("at the bottom", different == 1 && row[0] == 1),
            ("three values", different == 3),
            (
                "an outlier",
                different == 2 && row.iter().filter(|value| **value != row[0]).count() == 1,
            ),
            ("rising", different == row.len() && row.is_sorted()),
            ("falling", different == row.len() && row.iter().rev().is_sorted()),
            ("periodic", different == 2 && row[2..] == row[..row.len() - 2]),
            (
                "round",
                different > 3 && 2 * row.iter().filter(|value| is_round(value)).count() > row.len(),
            ),
            ("meeting", k > 9_999 && k % 1_000 > 1 && different > 3 && row.contains(&k)),
        ];
        seen.extend(styles.into_iter().filter(|(_, is_so)| *is_so).map(|(style, _)| style));
    }
    assert_eq!(seen.len(), 9, "{seen:?}");
}

#[test]
fn a_narrow_part_of_a_wide_range_is_filled_and_not_only_its_edge() {
    let share = |layout: &str, constraints: &str, is_inside: fn(&[i128]) -> bool| {
        let spec = spec(layout, constraints);
        (0..100).filter(|&seed| is_inside(&numbers(&generated(&spec, Size::Max, seed)))).count()
    };
    let has_inner_point = |all: &[i128]| {
        all.chunks(2).any(|it| (100..810_000).contains(&(it[0].pow(2) + it[1].pow(2))))
    };
    assert!(
        share("x_1 y_1 ... x_9 y_9", "|x|, |y| <= 10^9;;x*x + y^2 <= 10^6", has_inner_point) > 30
    );
    assert!(
        share("N K", "1 <= K <= N <= 10^9;;N % K = 0", |all| 1 < all[1] && all[1] < all[0]) > 10
    );
}

#[test]
fn rules_that_ranges_cannot_foresee_still_give_long_and_varied_inputs() {
    const ROW: &str = "N;;A_1 ... A_N";
    for (layout, constraints, length) in [
        (ROW, "0 <= A_i <= 10^4;;|A_i - A_j| >= 3 (i < j)", 200),
        (ROW, "1 <= A_i <= 10^9;;A_i is prime;;A is distinct", 200),
        (ROW, "1 <= A_i <= 10^9;;gcd(A_i, A_{i+1}) = 1", 200),
        (ROW, "A_i = -1 or 10^8 <= A_i <= 10^9", 200),
        (ROW, "1 <= A_i <= 10^9;;A_i < A_j (i < j)", 200),
        (
            "N;;l_1 r_1;;...;;l_N r_N",
            "1 <= l_i <= r_i <= 10^6;;r_i - l_i <= 9;;r_i < l_j or r_j < l_i (i < j)",
            200,
        ),
        ("N;;A_1 ... A_N;;B_0 ... B_N", "1 <= A_i, B_i <= 999;;A_i != B_j for all i, j", 200),
    ] {
        let spec = spec(layout, &format!("3 <= N <= 200;;{constraints}"));
        let tiny = HashSet::<_>::from_iter((0..30).map(|seed| generated(&spec, Size::Tiny, seed)));
        let longest = (0..6).map(|seed| numbers(&generated(&spec, Size::Max, seed))[0]).max();
        assert!(
            tiny.len() > 20 && longest == Some(length),
            "{} {longest:?} {constraints}",
            tiny.len()
        );
    }
}

#[test]
#[ignore = "slow"]
fn a_rule_on_pairs_limits_the_length_unless_it_only_says_distinct() {
    let longest = |rule: &str| {
        let spec = spec(
            "N;;x_1 y_1 ... x_N y_N",
            &format!("1 <= N <= 10^5;;1 <= x_i, y_i <= 10^9;;{rule}"),
        );
        (0..3).map(|seed| numbers(&generated(&spec, Size::Max, seed))[0]).max().unwrap()
    };
    assert_eq!(longest("x_i != x_j or y_i != y_j (i != j)"), 100_000);
    assert!((2_000..2_300).contains(&longest("|x_i - x_j| >= 3 (i != j)")));
}

#[test]
fn graphs_come_in_every_shape() {
    let spec =
        spec(EDGES, "6 <= N <= 12;;0 <= M <= 66;;1 <= u_i, v_i <= N;;(u, v) is a simple graph");
    let mut seen = BTreeSet::new();
    for seed in 0..3_000 {
        let all = numbers(&generated(&spec, Size::Medium, seed));
        let (n, m) = (all[0], all[1]);
        let degrees = Vec::from_iter(
            (1..=n).map(|vertex| all[2..].iter().filter(|end| **end == vertex).count() as i128),
        );
        let with = |degree: i128| degrees.iter().filter(|own| **own == degree).count() as i128;
        let shapes = [
            ("path", with(1) == 2 && with(2) == n - 2),
            ("star", with(1) == n - 1 && m == n - 1),
            ("cycle", with(2) == n),
            ("clique", with(n - 1) == n),
            ("empty", m == 0),
            ("in parts", with(0) > 1 && m > 3),
        ];
        seen.extend(shapes.into_iter().filter(|(_, is_so)| *is_so).map(|(shape, _)| shape));
    }
    assert_eq!(seen.len(), 6, "{seen:?}");
}
