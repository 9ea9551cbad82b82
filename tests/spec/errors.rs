//! No line is skipped, and no limit is passed, without an error that says where and why.

use gainsay::{Layout, Size, Spec, SpecError, Unstructured};

use crate::text;

const ROW: &str = "N;;A_1 ... A_N";
const MATRIX: &str = "N;;A_{1,1} ... A_{1,N};;...;;A_{N,1} ... A_{N,N}";

#[track_caller]
fn error(text: &str) -> SpecError {
    let generated =
        Spec::parse(text).and_then(|spec| spec.generate(&mut Unstructured::new(&[]), Size::Tiny));
    generated.expect_err(text)
}

#[track_caller]
fn assert_refused(layout: &str, constraints: &str, why: &str) {
    let message = error(&text(layout, constraints)).to_string();
    assert!(message.contains(why), "wanted {why:?} in\n{message}");
}

#[test]
fn an_error_shows_the_line_the_column_and_the_nearest_form() {
    let error = error(&text(ROW, "1 ≤ N ≤ 5;;A is distnct"));
    assert_eq!((error.line(), error.column()), (Some(6), Some(6)));
    let shown = error.to_string();
    assert!(shown.contains("\n    6 | A is distnct\n      |      ^^^^^^^\n help: the nearest form is `A is distinct`"), "{shown}");
}

#[test]
fn what_is_not_understood_is_refused() {
    for (layout, constraints, why) in [
        ("N", "1 <= n <= 5", "the nearest name is `N`"),
        ("N", "1 <= N <= 5 or so", "column 13"),
        ("N", "The answer exists", "--validator"),
        ("N", "1 <= N <=", "found the end of the line"),
        ("N M", "- 5 <= N;;M <= 3", "a bullet or a minus"),
        ("N", "N \x1B[2J", "\\u{1b}"),
        ("N", "sum of N <= 5", "only one value"),
        ("N N", "", "already"),
        ("N M", "1 <= N, M <= 9 (N != M)", "a condition or another constraint"),
        ("N K", "K is 1 or N", "a list has no names"),
        ("N", "N is one of 7 10^9+7", "arithmetic"),
        ("N", "N ∈ {1, 3, ..., 9}", "steps of 1"),
        ("S", "S is a string of \"a-z\"", "a range or three characters"),
        ("S", "S is a string of +-/", "a range such as"),
        ("N", "NN is one of 1 2", "expected a name"),
        ("A_1 ... A_N", "", "a length must come before"),
        ("N;;A_1 ... B_N", "", "these dots"),
        ("N;;A_N ... A_1", "", "these dots"),
        ("X/Y", "", "expected a name"),
        ("T;;repeat T:;;N", "", "indent them"),
        ("T;;repeat T;;  N", "", "expected `:`"),
        ("repeat until end:;;  N;;M", "", "nothing can follow"),
        ("one of:;;  1 a;;  1 b", "", "a token of its own"),
        ("one of:;;  1 a;;  2 b", "a < b", "no line of the input has all"),
        ("one of:;;  1 a", "count of \"2\" >= 1", "exactly one line"),
        (ROW, "A_{i,j} <= 5", "no such subscripts"),
        (ROW, "A_n = 5", "the nearest name is `N`"),
        ("N K;;A_1 ... A_N", "A_1 < ... < A_K", "not the whole row"),
        ("N K;;A_1 ... A_N", "\\sum_{i=1}^K A_i <= 5", "not the whole row"),
        ("N;;A_1 ... A_N;;B_1 ... B_N", "A_i < B_j", "max of A <= min of B"),
        ("N;;A_1 ... A_N;;B_1 ... B_N", "A, B are distinct", "not clear"),
        (ROW, "A is distinct if N = 1", "only a comparison"),
        ("S T", "S, T are strings of a-z;;S != T", "whole string"),
        ("S", "S is a string of vowels", "a range such as"),
        ("S", "S is a string of a-z;;S contains exactly 1 \"G\"", "not one of the characters"),
        ("S", "S is a string of a-z;;S has up to 2 decimals", "different kind"),
        ("c", "c is one of 1 2 ... 9", "written out"),
        ("c", "c is one of U (up), D (down)", "prose"),
        ("c", "c is 0 or greater", "prose"),
        (MATRIX, "A_{1,j} + ... + A_{N,j} = 1", "a column"),
        (MATRIX, "A_i is distinct", "each row or of the table"),
        (MATRIX, "sum of A_i <= 5", "each row or of the table"),
        (MATRIX, "sum of A_{i,j} <= 5 (1 <= i <= N)", "`i`"),
        ("n;;A_1 ... A_n", "A is distinct if n <= 5", "only a comparison"),
        ("N;;a_1 b_1;;:;;a_N b_N", "{a_i, b_i} != {a_j, b_j} (i != j)", "simple graph"),
        ("N;;p_2 ... p_N;;A_1 ... A_N", "sum of A_i <= 5 (2 <= i <= N)", "`i`"),
        (ROW, "A_0 = 0", "starts this subscript at 1"),
        ("T;;repeat T:;;  N;;A_1 ... A_N", "", "indent it"),
        ("The first line holds two numbers:", "", "take it out"),
        ("M;;u_1 v_1;;...;;u_M v_M", "(u, v) is a tree", "no bounds"),
        (ROW, "A_i <= 1 (i = 1, 3, ..., N)", "steps of 1"),
        (ROW, "A_1 + A_3 + ... + A_N <= 4", "steps of 1"),
        (ROW, "A_1 < A_2 < A_4 < ... < A_N", "steps of 1"),
        (ROW, "A_1, A_2, ..., A_{N-2}, A_N are distinct", "steps of 1"),
        ("N;;A_0 A_2 ... A_N", "", "steps of 1"),
        ("N;;A_1;;A_3;;...;;A_N", "", "steps of 1"),
        ("N;;a_1 b_1 ... a_N b_N", "a_1 < b_1 < ... < b_N", "not clear"),
        ("N;;a_1 b_1 ... a_N b_N", "(a_1, ..., a_N) != (b_1, ..., b_N)", "not in one row"),
        (ROW, "gcd(A_1, ..., A_N) = 1", "only `sum`, `max` and `min`"),
        (ROW, "A_i + A_j <= sum of A (i < j)", "cannot have a total"),
        (ROW, "A_x is an integer, A_foo is an integer", "`foo` is not a name"),
        (MATRIX, "\\sum_i A_{i,j} = 1", "a column"),
        (MATRIX, "\\sum_j A_{i,j} <= \\sum_j A_{i+1,j}", "of the current turn"),
        ("n;;a[1..n]", "", "cannot have dots"),
        ("n k", "k >= 2, where k <= n", "a condition or another constraint"),
        (ROW, "1 <= A_i <= 9;;length of A <= 5", "whole string"),
        ("x", "x is one of 0/1", "arithmetic"),
        ("l L", "l \\in L", "expected `{`"),
        ("x a_1 a_2", "x \\in \\{a_1, a_2\\}", "a list has no names"),
        ("n", "$2$, $0 \\le n$", "compared with nothing"),
        ("a_0 x", "a_i = a_{i-1} + x", "no such subscripts"),
        (MATRIX, "i < A", "`i`"),
        (ROW, "A_i < A_j or A_i > A_j + 1", "say which"),
        ("x a b", "x = a, b", "one or all of these"),
        ("a b", "a, b = 1, 2", "which value is whose"),
        ("x", "x != 1 or 2", "a whole comparison after `or`"),
        ("t x", "x = 0 if t = 1, x = 5 if t = 2", "one `if`"),
        ("t x", "t is one of 1 2, 1 <= x <= 5", "to the end of its line"),
        ("t x", "t is one of 1 2 and x is even", "prose"),
        ("n m", "$1 \\le n \\le 5$, $m$", "expected a comparison"),
        (ROW, "A is distinct or N = 1", "only a comparison"),
        ("x y", &["(x = 1 and y = 2)"; 12].join(" or "), "too many alternatives"),
        ("repeat until n = 0:;;  n", "", "no condition"),
        ("N;;for i from 1 to N:;;  repeat 2:;;    x", "", "in a `for` block"),
        ("N;;repeat N:;;  x;;  repeat N:;;    x", "", "already"),
    ] {
        assert_refused(layout, constraints, why);
    }
    assert!(
        error("N\n").to_string().contains("expected `Input`")
            && error("").to_string().contains("no lines")
    );
}

#[test]
fn a_copy_from_a_browser_is_called_so_with_a_way_to_copy_the_source() {
    for (constraints, fault) in [
        ("1≤N≤1051 \\le N \\le 10^5", "stands twice"),
        ("1≤𝑁≤1001≤N≤100", "stands twice"),
        ("N ≥ 1, 1≤Ai≤N1 \\leq A_i \\leq N1≤Ai\u{200B}≤N", "stands twice"),
        ("1 ≤ N ≤ 2×105", "lost its `^`"),
        ("1≤N≤109", "lost its `^`"),
        ("1 <= N <= 10 5", "lost its `^`"),
        ("1≤N≤2×10 ;;5;; ;;1≤Ai≤N", "lost its `^`"),
    ] {
        assert_refused(ROW, constraints, fault);
        assert_refused(ROW, constraints, "help: copy the formula's source");
    }
    assert_refused("N", "1≤N≤109", "put it in brackets");
    let meant: Spec = text("N", "1≤N≤(109)").parse().unwrap();
    assert_eq!(["109", "110"].map(|it| meant.validate(it, Layout::Lenient).is_ok()), [true, false]);
    assert!(meant.warnings().is_empty());
}

#[test]
fn generating_says_which_bounds_are_missing() {
    assert_refused(
        "N M K",
        "1 <= N;;M <= 5",
        "`N` has no upper bound, `M` has no lower bound, `K` has no bounds",
    );
    assert_refused("S", "S is a string of a-z", "`|S|` has no upper bound");
    assert_refused("N;;S_1S_2...S_N", "1 <= N <= 5", "`S` has no alphabet");
    assert_refused("T;;case_1;;...;;case_T", "1 <= T <= 5", "repeat T:");
    assert_refused(ROW, "1 <= N <= 5;;A_1 = 0", "`A` has no bounds");
}

#[test]
fn constraints_that_cannot_all_hold_are_named_and_no_others() {
    const EDGES: &str = "N M X;;u_1 v_1;;...;;u_M v_M";
    for (layout, constraints) in [
        ("N X", "5 <= N <= 9;;N <= 4"),
        ("a b X", "1 <= a < b <= 10^18;;b < a"),
        ("N X", "1 <= N <= 10^9;;N % 2 = 0;;N % 4 = 1"),
        ("N X;;A_1 ... A_N", "4 <= N <= 9;;1 <= A_i <= 3;;A is distinct"),
        ("N X;;A_1 ... A_N", "4 <= N <= 9;;1 <= A_i <= 3;;sum of A <= 3"),
        (EDGES, "1 <= N <= 4;;7 <= M <= 9;;1 <= u_i, v_i <= N;;(u, v) is a simple graph"),
    ] {
        let message = error(&text(layout, &format!("1 <= X <= 5;;{constraints}"))).to_string();
        let last = constraints.rsplit(";;").next().unwrap();
        assert!(
            message.contains("cannot all hold") && message.contains(last) && !message.contains('X'),
            "{message}"
        );
    }
}

#[test]
fn a_long_cycle_of_comparisons_is_no_long_search() {
    let lines = |line: fn(usize) -> String| Vec::from_iter((0..300).map(line)).join(";;");
    let constraints = lines(|at| format!("0 <= v{at}x < v{}x <= 10^9", (at + 1) % 300));
    assert_refused(&lines(|at| format!("v{at}x")), &constraints, "cannot all hold");
}

#[test]
fn limits_are_refused_at_once() {
    let nested =
        (0..9).map(|depth| format!("{}repeat 1:;;", " ".repeat(depth))).collect::<String>()
            + "          N";
    let names = (0..1_001).map(|name| format!("v{name}x;;")).collect::<String>();
    for (layout, constraints, why) in [
        ("N", "1 <= N <= 10^10^10", "10^37"),
        ("N", "N <= 1e999999999999", "10^37"),
        ("N", &format!("N <= {}", "9".repeat(38)), "10^37"),
        ("N", "N <= 1/0", "divides by 0"),
        ("N M", "1 <= N <= 10^100;;M <= N", "a number past 10^37"),
        (ROW, "1 <= N <= 10^18;;1 <= A_i <= 5", "a list may have 10^8"),
        (ROW, "N = 10^8;;1 <= A_i <= 5", "even the least input"),
        ("N", &format!("N <= {}1{}", "(".repeat(40), ")".repeat(40)), "nest 32 deep"),
        ("N", &format!("N <= 1{}", "+1".repeat(300)), "500 tokens"),
        ("N", &"N <= 1;;".repeat(5_001), "5000 comparisons"),
        ("N", &"// a comment;;".repeat(6_000), "64 KiB"),
        (&nested, "", "nest 8 deep"),
        (&names, "", "1000 names"),
    ] {
        assert_refused(layout, constraints, why);
    }
}
