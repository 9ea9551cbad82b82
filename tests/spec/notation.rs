//! Each spelling, with an input that it accepts and one that it refuses.

use gainsay::{Layout, Size, Spec};

use crate::tokens::assert_each_token_counts;
use crate::{example, generated, spec};

const ROW: &str = "N;;A_1 A_2 ... A_N";
const EDGES: &str = "N M;;u_1 v_1;;...;;u_M v_M";
const GRID: &str = "H W;;S_1;;:;;S_H";
const MATRIX: &str = "N;;A_{1,1} ... A_{1,N};;...;;A_{N,1} ... A_{N,N}";
const CASES: &str = "T;;repeat T:;;  N;;  A_1 ... A_N";

/// `/` ends a line of an input.
#[track_caller]
fn check(spec: &Spec, valid: &str, invalid: &str, why: &str) {
    assert_each_token_counts(&format!("{spec:?}"));
    assert_eq!(spec.warnings(), [""; 0], "{spec:?}");
    check_reading(spec, valid, invalid, why);
}

#[track_caller]
fn check_reading(spec: &Spec, valid: &str, invalid: &str, why: &str) {
    let lines = |input: &str| input.replace('/', "\n") + "\n";
    assert_eq!(spec.validate(lines(valid), Layout::Strict), Ok(()), "{valid}\n{spec:?}");
    let error = spec.validate(lines(invalid), Layout::Strict).err().map(|error| error.to_string());
    assert!(
        error.as_ref().is_some_and(|error| error.contains(why)),
        "{invalid}: {error:?}\n{spec:?}"
    );
}

#[test]
fn layouts() {
    for (layout, valid, invalid) in [
        ("N M", "1 x", "1"),
        ("Input is given from Standard Input in the following format:;;N", "1", "1 1"),
        ("N;;a_0 ... a_{N-1}", "2/5 6", "2/5"),
        ("N;;P_2 ... P_N", "1/", "1/5"),
        ("N;;x_1 ... x_{2N}", "1/5 6", "1/5"),
        ("N;;a_0 a_1 ... a_{2^N-1}", "2/1 2 3 4", "2/1 2 3"),
        ("N;;x_1 y_1 ... x_N y_N", "1/5 6", "1/5"),
        ("n;;a_1, a_2, \\ldots, a_n", "2/5 6", "2/5, 6 7"),
        ("N;;a1 a2 ... aN-1", "3/5 6", "3/5 6 7"),
        ("N;;S_1S_2...S_N", "3/abc", "3/ab"),
        ("> $N$;;> $S_{1}\\ldots S_{N}$", "3/abc", "3/a b c"),
        ("H W;;c_{11}c_{12}…c_{1W};;⋮;;c_{H1}c_{H2}…c_{HW}", "2 1/a/b", "2 1/a/bc"),
        ("c_{11}c_{12};;c_{21}c_{22}", "ab/cd", "ab/c"),
        ("M;;u_1 v_1;;u_2 v_2;;.;;.;;.;;u_M v_M", "0", "1"),
        ("N;;x_1;;...;;x_i;;...;;x_N", "1/5", "1/5/6"),
        ("N;;A_{1,1} ... A_{1,3};;\\vdots;;A_{N,1} ... A_{N,3}", "1/1 2 3", "1/1 2"),
        ("N;;A_{1,2} A_{1,3} ... A_{1,N};;A_{2,3} ... A_{2,N};;:;;A_{N-1,N}", "3/1 2/3", "3/1/2 3"),
        ("N;;A_{1,1} ... A_{1,N-1};;...;;A_{N-1,1}", "3/1 2/3", "3/1/2 3"),
        ("N;;K_1 B_{1,1} ... B_{1,K_1};;...;;K_N B_{N,1} ... B_{N,K_N}", "2/0/2 5 6", "2/0/2 5"),
        ("N;;K_1;;B_{1,1} ... B_{1,K_1};;...;;K_N;;B_{N,1} ... B_{N,K_N}", "2/0//1/6", "2/0/1/6"),
        ("N_1 N_2 N_3;;A_1 ... A_{N_2}", "5 1 5/7", "5 1 5/7 7"),
        ("T;;repeat T:;;  N;;  repeat N:;;\t  x_i", "2/0/1/5", "2/0/1"),
        ("repeat until end:;;  a b", "1 2/3 4", "1 2/3"),
        ("repeat until 0 0:;;  a b", "0 2/0 0", "1 2"),
        ("repeat until END:;;  a", "x/END", "END"),
        (
            "Q;;repeat Q:;;  one of:;;    + x;;    add x y;;    3 k a_1 ... a_k",
            "3/+ 1/3 2 5 6/add 1 2",
            "1/- 1",
        ),
        ("N;;for i from 0 to N:;;  a_i b_{i,1} ... b_{i,i}", "1/5/6 7", "1/5/6"),
        ("H W;;c_{(0,0)}...c_{(0,W-1)};;:;;c_{(H-1,0)}...c_{(H-1,W-1)}", "1 2/ab", "1 2/a"),
        ("N;;A_{1,1} ... A_{1,N};;...;;A_{N,1} ... A_{N,1}", "2/1 2/3", "2/1/2 3"),
        ("repeat until end of file:;;  a b", "1 2/3 4", "1 2/3"),
        ("\"BEGIN\" N", "BEGIN 1", "END 1"),
        ("$N$　$M$ // the sizes;;$A_{1}\\ \\cdots\\ A_{N}$", "1 2/3", "1 2/3 4"),
    ] {
        check(&spec(layout, ""), valid, invalid, "line ");
    }
}

#[test]
fn comparisons() {
    for (layout, constraints, valid, invalid, why) in [
        (
            "N Q",
            "1 <= N, Q <= 2*10^5",
            "200000 1",
            "1 200001",
            "line 1, column 3: Q is 200001, which breaks `1 <= N, Q <= 2*10^5` (line 4 of",
        ),
        ("N M", "1 <= N <= M <= 100", "100 100", "5 4", "M is 4 and N is 5"),
        ("N M", "1 <= N <= 9, 1 <= M <= 99", "9 10", "10 10", "N is 10"),
        (
            "N M",
            "- $1 \\leq N \\leq 200\\,000$.;;- 1 ≤ M ≤ 200,000",
            "200000 200000",
            "1 200001",
            "M is 200001",
        ),
        ("N M", "* N = min(100,200);;* −10⁵ \\lt M \\ne 2 \\times 3", "100 7", "100 6", "M is 6"),
        ("N M", "NM <= 2e1;;2N >= N(N-1)/2;;floor(M / 2) = -2", "5 -3", "5 -2", "M is -2"),
        ("N M", "NM^2 = 18", "2 3", "3 2", "breaks"),
        ("a b c", "a * b * c > 10^37", &format!("{0} {0} {0}", "9".repeat(30)), "1 1 1", "breaks"),
        ("N K", "K <= 2^N", "200000 5", "2 5", "K is 5"),
        ("a b", "floor(a / b) = 1", "1 1", "1 0", "divides by 0"),
        ("N", "N is even;;All input values are integers.", "-2", "3", "N is 3"),
        ("N", "N is an integer between 1 and 9 (inclusive).", "9", "x", "expected N (an integer"),
        (
            "N",
            "1 <= N <= 10^40",
            &format!("1{}", "0".repeat(40)),
            &format!("1{}1", "0".repeat(39)),
            "breaks",
        ),
        ("N", "1 <= N < 10^40", "7", "07", "breaks"),
        (
            "x_1 y_1 x_2 y_2",
            "0 <= x_i <= y_i <= 9;;(x_1, y_1) != (x_2, y_2)",
            "1 2 0 2",
            "1 2 1 2",
            "breaks",
        ),
        ("x_1 y_1 x_2 y_2", "0 <= x <= 5", "1 9 5 9", "1 9 6 9", "x_2 is 6"),
        ("N;;u_1 ... u_N;;repeat N:;;  u", "1 <= u_i <= N", "1/1/1", "1/1/2", "u is 2"),
        ("x_a x_b", "0 <= x_a < x_b", "0 1", "1 1", "x_b is 1"),
        ("N K;;A_1 ... A_N", "A_i >= 1 (1 <= i <= K)", "2 1/1 0", "2 2/1 0", "A_2 is 0"),
        ("N K;;A_1 ... A_N", "A_i >= 1 if K < i", "2 1/0 1", "2 1/0 0", "A_2 is 0"),
        ("N;;A_1 ... A_{2N}", "A_i >= 1 (1 <= i <= N)", "1/1 0", "1/0 1", "A_1 is 0"),
        ("N M;;p;;u_1 ... u_M", "1 <= p, u_i <= N (1 <= i <= M)", "1 0/1/", "1 0/2/", "p is 2"),
        (
            "N;;A_1 ... A_N;;i x",
            "1 <= A_i <= 9 (1 <= i <= N);;1 <= i <= N",
            "2/1 9/1 5",
            "2/1 10/1 5",
            "A_2 is 10",
        ),
        (
            EDGES,
            "1 <= u_1 <= v_1 < u_2 <= ... <= v_M <= N",
            "5 2/1 1/2 5",
            "5 2/1 2/2 5",
            "u_2 is 2",
        ),
        ("N K", "K < \\frac{N}{2}", "5 2", "4 2", "K is 2"),
        (
            "N K",
            "\\lceil N/2 \\rceil <= K <= \\lfloor \\frac{3N}{4} \\rfloor",
            "5 3",
            "5 2",
            "K is 2",
        ),
        ("N", "N <= 100 000", "100000", "100001", "N is"),
        (ROW, "A_i \\in [0, N)", "2/0 1", "2/0 2", "A_2 is 2"),
        (ROW, "A_i \\in \\{1, 2, \\ldots, N\\}", "2/1 2", "2/0 2", "A_1 is 0"),
        ("t x", "x = 0 if t = 1", "2 5", "1 5", "x is 5"),
        (
            ROW,
            "|A_i| <= 10^18 (1 <= i <= N)",
            "1/-1000000000000000000",
            "1/-1000000000000000001",
            "A_1 is",
        ),
        (ROW, "A_{A_i} = i", "2/2 1", "3/2 3 1", "breaks"),
        (ROW, "0 <= A_i < i", "2/0 1", "2/0 2", "line 2, column 3: A_2 is 2"),
        (ROW, "1 <= A_i <= 5 (i = 1, 2, \\dots, N)", "1/5", "1/6", "A_1 is 6"),
        (ROW, "1 <= Ai <= 5", "1/5", "1/6", "A_1 is 6"),
        (ROW, "1 <= A_1, A_2, ..., A_N <= 5", "1/5", "2/1 6", "A_2 is 6"),
        (ROW, "A_i >= 1 (2 <= i <= N)", "2/0 1", "2/1 0", "A_2 is 0"),
        (ROW, "A_1 = 0;;A_N = 7", "2/0 7", "3/0 7 1", "A_3 is 1"),
        (ROW, "1 <= A_1 < A_2 < ... < A_N <= 9", "2/1 9", "2/4 4", "A_2 is 4 and A_1 is 4"),
        (ROW, "1 <= A_i < A_{i+1} <= 9", "2/1 9", "1/10", "A_1 is 10"),
        (ROW, "0 = A_1 <= ... <= A_N = 9", "3/0 0 9", "2/0 8", "A_2 is 8"),
        (
            EDGES,
            "1 <= u_1 <= v_1 < u_2 <= v_2 < ... < u_M <= v_M <= N",
            "5 2/1 1/2 5",
            "5 2/1 2/2 5",
            "u_2 is 2",
        ),
        (
            "N;;A_1 ... A_N;;B_1 ... B_N",
            "A_i < B_i",
            "2/1 5/2 6",
            "2/1 5/2 5",
            "line 3, column 3: B_2 is 5",
        ),
        (MATRIX, "A_{i,j} >= A_{i,j+1}", "2/2 1/5 5", "2/2 1/4 5", "A_{2,2} is 5"),
        (MATRIX, "A_{i,j} = A_{j,i};;A_{i,i} = 0", "2/0 1/1 0", "2/0 1/2 0", "A_{2,1} is 2"),
        (MATRIX, "A_{ij} >= 1 (i \\neq j)", "2/0 1/1 0", "2/0 0/1 0", "A_{1,2} is 0"),
        (
            "Q;;repeat Q:;;  one of:;;    1 l;;    2 l r",
            "1 <= l < r <= 5",
            "2/1 4/2 1 5",
            "1/1 9",
            "l is 9",
        ),
    ] {
        check(&spec(layout, constraints), valid, invalid, why);
    }
}

#[test]
fn totals_and_distinct_values() {
    const QUERIES: &str = "Q;;repeat Q:;;  one of:;;    1 x;;    2";
    for (layout, constraints, valid, invalid, why) in [
        (
            ROW,
            "A is distinct",
            "2/1 2",
            "3/1 2 1",
            "line 2, column 5: A_3 is 1, as in an earlier place",
        ),
        (ROW, "A_i \\neq A_j (i \\neq j)", "2/1 2", "2/1 1", "earlier"),
        (ROW, "If i != j, then A_i != A_j.", "2/1 2", "2/1 1", "earlier"),
        (ROW, "All A_i are pairwise distinct.", "2/1 2", "2/1 1", "earlier"),
        (EDGES, "(u, v) is distinct", "9 2/1 2/2 1", "9 2/1 2/1 2", "u_2 is 1 and v_2 is 2"),
        (EDGES, "(u_i, v_i) ≠ (u_j, v_j) (1 ≤ i < j ≤ M)", "9 2/1 2/2 1", "9 2/1 2/1 2", "earlier"),
        ("a b c", "a, b and c are distinct", "1 2 3", "1 2 1", "c is 1 and a is 1"),
        (CASES, "A is distinct", "2/1/5/1/5", "1/2/5 5", "earlier"),
        (CASES, "N is distinct", "2/1/5/2/5 5", "2/1/5/1/6", "line 4"),
        (ROW, "A is a permutation", "2/2 1", "2/3 1", "A_1 is 3"),
        (ROW, "A is a permutation;;0 <= A_i < N", "2/0 1", "2/2 1", "A_1 is 2"),
        (
            ROW,
            "(A_1, \\dots, A_N) is a permutation of (0, 1, \\dots, N-1).",
            "2/0 1",
            "2/1 1",
            "earlier",
        ),
        (ROW, "A is a permutation;;1 <= A_i <= 3", "3/3 2 1", "2/1 2", "N is 2"),
        (MATRIX, "A is a permutation", "2/4 1/2 3", "2/4 1/2 4", "earlier"),
        (CASES, "sum of N <= 2", "2/1/5/1/5", "2/1/5/2/5 5", "line 4, column 1: the sum is 3"),
        (
            CASES,
            "The sum of N over all test cases does not exceed 2.",
            "1/2/5 5",
            "1/3/5 5 5",
            "the sum is 3",
        ),
        (
            "T;;repeat T:;;  n m",
            "It is guaranteed that the sums of n and m over all test cases do not exceed 3.",
            "2/1 1/2 2",
            "2/1 2/2 2",
            "the sum is 4",
        ),
        (
            QUERIES,
            "The sum of x values for all queries does not exceed 3",
            "2/1 1/1 2",
            "2/1 2/1 2",
            "the sum is 4",
        ),
        (
            MATRIX,
            "\\sum_{j=1}^{N} A_{i,j} = 4 (1 <= i <= N)",
            "2/2 2/1 3",
            "2/2 2/0 0",
            "the sum is 0",
        ),
        (MATRIX, "A_{i,1} + ... + A_{i,N} = 4", "2/2 2/1 3", "2/2 2/0 0", "the sum is 0"),
        (MATRIX, "A_{i,j} != A_{i,k} (j != k)", "2/1 2/1 2", "2/1 2/3 3", "earlier"),
        (MATRIX, "A_{i,j} != A_{k,l} ((i, j) != (k, l))", "2/1 2/3 4", "2/1 2/3 1", "earlier"),
        (MATRIX, "each A_i is distinct", "2/1 2/1 2", "2/1 2/3 3", "earlier"),
        (MATRIX, "A_{i,1}, ..., A_{i,N} are distinct", "2/1 2/1 2", "2/1 2/3 3", "earlier"),
        (MATRIX, "A_i is a permutation (1 <= i <= N)", "2/1 2/2 1", "2/1 2/3 4", "A_{2,1} is 3"),
        (
            CASES,
            "The sum of A_i in each test case does not exceed 5.",
            "2/1/5/1/5",
            "1/2/5 1",
            "the sum is 6",
        ),
        (CASES, "sum of A <= 5", "2/1/5/1/5", "1/2/5 1", "the sum is 6"),
        (CASES, "sum of A over all test cases <= 5", "1/1/5", "2/1/5/1/5", "the sum is 10"),
        (CASES, "sum of N + N*N <= 2", "1/1/5", "2/1/5/1/5", "the sum is 4"),
        (ROW, "A_1 + A_2 + ... + A_N = N", "2/0 2", "2/1 2", "the sum is 3"),
        (ROW, "\\sum_{i=1}^{N} A_i % 2 = 0", "2/1 1", "2/1 2", "the sum is 3"),
        (ROW, "max of A - min of A >= 2", "2/1 3", "2/2 3", "the min is 2"),
        (ROW, "max of A_i - A_i <= 2", "2/7 9", "2/0 9", "A_1 is 0"),
        (ROW, "max(A_1, ..., A_N) >= 5", "2/1 5", "2/1 4", "the max is 4"),
        (ROW, "A_1^2 + ... + A_N^2 + N <= 7", "2/1 2", "2/2 2", "the sum is 8"),
        (MATRIX, "\\sum_j A_{2,j} = 4", "2/0 0/1 3", "2/2 2/0 0", "the sum is 0"),
        (EDGES, "sum of u + v + u*v <= 9", "9 2/1 1/1 2", "9 2/1 2/1 2", "the sum is 10"),
        (
            "T;;repeat T:;;  n m",
            "The sum of n + m over all test cases does not exceed 5.",
            "2/1 1/1 2",
            "2/1 2/1 2",
            "the sum is 6",
        ),
        (ROW, "2A_i <= sum of A", "2/1 1", "2/1 2", "A_2 is 2"),
        (
            QUERIES,
            "count of \"2\" >= 1;;sum of x <= 3;;x is distinct",
            "3/1 3/2/2",
            "1/1 1",
            "the count is 0",
        ),
    ] {
        check(&spec(layout, constraints), valid, invalid, why);
    }
}

#[test]
fn a_spelling_that_gets_a_warning_keeps_its_meaning() {
    for (layout, constraints, valid, invalid, why) in [
        ("N M", "NM <= 2e1;;2N >= N(N-1)/2;;M / 2 = -2", "5 -3", "5 -2", "M is -2"),
        ("a b", "a / b = 1", "1 1", "1 0", "divides by 0"),
        ("N;;A_0 ... A_{N-1}", "A_i >= 1 (1 <= i <= N)", "2/1 1", "2/0 1", "A_0 is 0"),
    ] {
        check_reading(&spec(layout, constraints), valid, invalid, why);
    }
}

#[test]
fn commas_alternatives_and_conditions() {
    const SIX: &str = "W H L R x y";
    for (layout, constraints, valid, invalid, why) in [
        ("A B K", "K <= Min(A, B)", "2 5 2", "2 5 4", "K is 4"),
        (SIX, "x <= W, y <= H", "9 2 0 0 7 1", "2 2 0 0 1 3", "y is 3"),
        (SIX, "0 <= x < W, y < H", "9 2 0 0 7 1", "2 2 0 0 1 2", "y is 2"),
        (SIX, "L <= x, y <= R", "0 0 2 5 2 5", "0 0 2 5 6 5", "x is 6"),
        ("l_1 r_1 l_2 r_2", "l_1 <= r_1, l_2 <= r_2", "5 9 1 2", "1 2 4 3", "r_2 is 3"),
        ("k n m", "1 <= k <= n, m <= 9", "2 2 2", "2 2 1", "m is 1"),
        ("a b n", "1 <= a, b <= n, a != b", "1 2 2", "2 2 2", "b is 2"),
        ("a b c d", "d <= a, b, 1 <= c", "3 3 1 3", "3 2 1 3", "b is 2"),
        ("n k", "$2 \\le n$, $k \\le 5$;;n <= 9", "9 0", "3 6", "k is 6"),
        ("a b c", "$1 \\le a$, $b$, $c \\le 5$", "1 5 5", "6 1 1", "a is 6"),
        ("n k", "$(1 \\le n \\le 200\\ 000; k < n)$", "200000 0", "3 3", "k is 3"),
        (SIX, "$0 \\le x \\le W$, $L, R, x \\not = 0$", "9 0 1 1 5 0", "9 0 0 9 5 0", "L is 0"),
        ("n k", "k \\le \\min{(6, n - 1)}", "3 2", "3 3", "k is 3"),
        ("x", "$- 100 \\le x$", "-5", "-101", "x is -101"),
        ("n u v", "1 <= u != v <= n", "3 3 1", "3 7 1", "u is 7"),
        ("a b c", "a < b and b < c", "1 2 3", "1 3 3", "c is 3"),
        (ROW, "A_i = 1,2,3", "3/1 2 3", "1/4", "expected A_1"),
        (ROW, "A_i = 1 or 2", "2/2 1", "1/3", "expected A_1"),
        (ROW, "A_i = 1 or 2 (2 <= i <= N)", "2/7 1", "2/1 7", "A_2 is 7"),
        (ROW, "A_i = 0 if 1 <= i <= N and i >= N", "2/5 0", "2/0 5", "A_2 is 5"),
        (ROW, "A_1 is one of 1 2", "2/2 7", "2/7 1", "A_1 is 7"),
        (ROW, "A_i = -1 or 1 <= A_i <= N", "2/-1 2", "2/1 0", "A_2 is 0"),
        (ROW, "A_i <= 1 (i = 1, 3)", "3/1 9 1", "3/1 1 9", "A_3 is 9"),
        ("n x", "x = 1 or n", "5 5", "5 2", "x is 2"),
        ("x", "x != 1, 2", "3", "2", "x is 2"),
        ("d", "d = \"L\" or \"R\"", "L", "U", "expected d"),
        ("t x", "x = 0 if t = 1, 2", "3 5", "2 5", "x is 5 and t is 2"),
        ("t x", "if t = 1, 2, x <= 5", "3 9", "2 9", "x is 9"),
        ("t x", "t \\in \\{1, 2\\}, 1 <= x <= 5", "2 5", "2 6", "x is 6"),
        ("t x", "t = 1 or t = 2 => x is even", "3 1", "2 1", "x is 1"),
        ("x y", "(x = 0 and y = 0) or (x > 0 and y > 0)", "0 0", "0 1", "breaks"),
        ("a b", "gcd(a, b) = 1", "-8 15", "8 14", "b is 14"),
        ("p", "p is a prime", "1000000007", "91", "p is 91"),
        ("p", "p is not prime", "1", "2", "p is 2"),
        ("n k", "ceil(n/2) <= k", "5 3", "5 2", "k is 2"),
        ("n m k", "\\frac{n}{m} <= k", "-5 -2 3", "5 2 2", "k is 2"),
        ("n", "n <= 1.5*10^5", "150000", "150001", "n is 150001"),
        ("n;;a1 a2 ... an", "an = 1", "2/2 1", "2/1 2", "a_2 is 2"),
        (ROW, "A(i) <= A[N]", "2/1 2", "2/2 1", "A_2 is 1"),
    ] {
        check(&spec(layout, constraints), valid, invalid, why);
    }
}

#[test]
fn any_two_turns_and_one_name_in_two_blocks() {
    const TWO_ROWS: &str = "N M;;A_1 ... A_N;;B_1 ... B_M";
    const BLOCKS: &str = "N M;;repeat N:;;  l r x;;repeat M:;;  l r";
    const LISTS: &str = "N;;repeat N:;;  k a_1 ... a_k;;repeat N:;;  k a_1 ... a_k";
    for (layout, constraints, valid, invalid, why) in [
        (ROW, "|A_i - A_j| >= 3 (i < j)", "3/9 0 3", "3/9 0 7", "A_3 is 7 and A_1 is 9"),
        (EDGES, "(u_i, v_i) != (u_j, v_j)", "9 2/1 1/1 2", "9 2/1 1/1 1", "earlier"),
        (ROW, "A_i != A_j (i + 1 < j)", "3/1 1 2", "3/1 2 1", "A_3 is 1"),
        (ROW, "A_i > A_j if i < j", "3/3 2 1", "3/3 1 2", "A_3 is 2"),
        ("N K;;A_1 ... A_N", "A_i != A_j (1 <= i < j <= K)", "3 2/1 2 2", "3 2/1 1 2", "A_2 is 1"),
        (EDGES, "u_i != u_j or v_i != v_j (where i != j)", "9 2/1 1/1 2", "9 2/1 1/1 1", "earlier"),
        (TWO_ROWS, "A_i != B_j for all i, j", "2 1/1 2/3", "2 1/1 2/2", "A_2 is 2"),
        (TWO_ROWS, "A_i < B_j if B_j > 0 for all j", "1 2/1/0 2", "1 2/2/0 2", "A_1 is 2"),
        (MATRIX, "A_{i,j} != A_{k,j} (i != k)", "2/1 1/2 2", "2/1 2/3 2", "A_{2,2} is 2"),
        (
            MATRIX,
            "A_{i,j} <= A_{i,k} + A_{k,j} for all k",
            "2/0 1/1 0",
            "2/5 1/1 0",
            "A_{1,1} is 5",
        ),
        (BLOCKS, "1 <= l <= r <= 9", "1 1/1 2 0/3 4", "1 1/1 2 0/4 3", "line 3"),
        (BLOCKS, "l <= x", "1 1/1 2 1/3 4", "1 1/2 2 1/0 3", "line 2"),
        (LISTS, "a_1 < ... < a_k", "1/1 5/2 1 2", "1/1 5/2 2 1", "line 3"),
    ] {
        check(&spec(layout, constraints), valid, invalid, why);
    }
    let far_apart = spec(ROW, "|A_i - A_j| >= 3 (i < j)");
    let long = format!("10001\n{}", "0 ".repeat(10_001));
    assert!(
        far_apart.validate(long, Layout::Lenient).unwrap_err().to_string().contains("10^8 pairs")
    );
}

#[test]
fn graphs() {
    for (kind, valid, invalid, why) in [
        ("tree", "3 2/1 2/3 2", "3 2/1 2/2 1", "line 3, column 1: the edge 2 1 closes a cycle"),
        ("tree", "1 0", "3 1/1 2", "the graph is in 2 parts"),
        ("graph", "2 2/1 1/1 1", "2 1/1 3", "v_1 is 3"),
        ("simple graph", "1000000000 1/1 1000000000", "2 2/1 2/2 1", "is there twice"),
        ("simple directed graph", "2 2/1 2/2 1", "2 1/1 1", "is a loop"),
        ("connected directed graph", "3 2/1 2/3 2", "1000000000 1/1 2", "999999999 parts"),
        ("directed acyclic graph", "3 4/1 2/1 2/2 3/1 3", "4 4/4 1/1 2/2 3/3 1", "is on a cycle"),
        ("acyclic graph", "4 2/1 2/3 4", "3 3/1 2/2 3/1 3", "closes a cycle"),
        ("bipartite graph", "4 4/1 2/2 3/3 4/4 1", "3 3/1 2/2 3/1 3", "odd length"),
    ] {
        check(
            &spec(EDGES, &format!("1 <= u_i, v_i <= N;;(u, v) is a {kind}")),
            valid,
            invalid,
            why,
        );
    }
    let directed = "1 <= u_i, v_i <= N;;(u, v) is a directed graph;;The graph has no self-loops or multiple edges.";
    check(&spec(EDGES, directed), "2 2/1 2/2 1", "2 2/1 2/1 2", "twice");
    for tree in ["(u, v) is a tree", "The given graph is a tree."] {
        let layout = "N;;u_1 v_1;;\\hspace{2cm}\\vdots;;u_{N-1} v_{N-1};;Q;;repeat Q:;;  u v";
        check(
            &spec(layout, &format!("1 <= u_i, v_i <= N;;They are all integers.;;{tree}")),
            "2/1 2/1/1 1",
            "2/1 1/1/1 2",
            "is a loop",
        );
    }
    check(
        &spec(EDGES, "1 <= u_i < v_i <= N;;The given graph is simple and connected."),
        "2 1/1 2",
        "3 1/1 2",
        "2 parts",
    );
}

#[test]
fn strings_words_and_decimals() {
    for (layout, constraints, valid, invalid, why) in [
        ("S", "S is a string of a-z;;1 <= |S| <= 3", "abz", "aBc", "column 2: S has `B`"),
        (
            "S T",
            "S, T are strings of a-z A-Z 0-9;;|S| = |T|",
            "a0 ZZ",
            "a0 Z",
            "T has 1 character, and must have 2",
        ),
        (
            "N;;S",
            "S is a string of length N consisting of lowercase English letters.",
            "2/ab",
            "2/abc",
            "as N says",
        ),
        ("S;;N", "S is a string of length N consisting of digits", "12/2", "12/3", "N is 3"),
        (
            "S",
            "S is a string of length between 1 and 2 (inclusive) consisting of `(` and `)`.",
            "()",
            "())",
            "|S| is 3",
        ),
        ("S;;T", "S, T are strings of a-z;;0 <= |S| <= 2", "/a", "a", "expected T"),
        ("S;;T", "S, T are strings of a-z;;|S| = 0 or |S| = 2", "/a", "a/a", "|S| is 1"),
        ("S", "S is a string of a-z;;S_1 = \"a\";;S_i != S_{i+1}", "aba", "abb", "S_3 is `b`"),
        ("S", "S is a string of a-c;;S is a permutation", "cab", "cb", "|S| is 2"),
        (
            GRID,
            "S_i is a string of \".#G\";;|S_i| = W;;S contains exactly 1 \"G\"",
            "2 1/G/#",
            "2 1/G/G",
            "the count is 2",
        ),
        (
            GRID,
            "S_i is a string of \".G\";;each S_i contains at least 1 \"G\"",
            "2 1/G/G.",
            "2 1/G/.",
            "the count is 0",
        ),
        (
            GRID,
            "S_i is a string of a-z;;S is distinct;;sum of |S| <= 4",
            "2 1/a/aa",
            "2 1/ab/ab",
            "S_2 is `ab`",
        ),
        (GRID, "S_{i,j} is one of # .;;|S_i| = W", "1 2/#.", "1 2/#o", "`o`"),
        (
            GRID,
            "S_i consists of zeros and ones;;The sum of lengths of S_i is at most 3",
            "2 1/01/1",
            "2 1/01/10",
            "the sum is 4",
        ),
        (
            "C_h C_w;;S_{1,1}S_{1,2};;S_{2,1}S_{2,2}",
            "S_{C_h C_w} is `.`",
            "1 2/#./##",
            "2 1/#./##",
            "S_{2,1} is `#`",
        ),
        ("x", "x is a number with two digits after the decimal point.", "1.50", "1.5", "exactly 2"),
        ("N;;S_1S_2...S_N", "S_i is `o` or `x`.", "2/ox", "2/oy", "`y`"),
        ("N;;S_1S_2...S_N", "0 <= S_i <= 1", "2/01", "2/02", "S_2 is `2`"),
        (
            "d c",
            "d is one of L R;;c is one of 1 5 10;;c = 5 if d = \"L\"",
            "R 10",
            "L 10",
            "c is 10",
        ),
        ("S", "S consists only of the digits 4 and 7.", "47", "48", "`8`"),
        ("S", "S consists of uppercase letters R, G and B", "RGB", "RGA", "`A`"),
        ("S", "S consists of lowercase English letters and \"?\"", "az?", "A", "`A`"),
        ("S", "S consists of digits from 1 to 9", "19", "10", "`0`"),
        ("S", "S is a binary string of length 2", "10", "12", "`2`"),
        ("n;;s", "s consists of n lowercase letters", "3/abc", "3/ab", "as n says"),
        ("S", "S consists of uppercase letters, digits and _", "A1_", "a", "`a`"),
        ("T;;repeat T:;;  S", "The characters of S are distinct", "2/ab/ab", "1/aa", "earlier"),
        ("c", "c is one of a-c x", "b", "a-c", "expected c"),
        ("t", "t \\in \\{-1, 1\\}", "-1", "0", "expected t, as in"),
        ("x", "x has up to 2 decimals;;0.01 <= x < 2", "1.50", "2", "x is 2"),
        ("x", "x has up to 2 decimals", "1", "1.", "up to 2 decimals"),
        ("x", "x has up to 2 decimals", "-0.5", ".5", "up to 2 decimals"),
        (
            "x n",
            "x has exactly 6 decimals;;x * n <= 1",
            "0.500000 2",
            "0.500001 2",
            "x is 0.500001",
        ),
    ] {
        check(&spec(layout, constraints), valid, invalid, why);
    }
}

#[test]
fn a_spec_and_an_input_read_the_same_however_they_were_saved() {
    let clean = "# CONSTRAINTS:\n1 <= N <= 3\n1 <= A_i <= 9\n\ninput\nN\nA_1 ... A_N\n";
    let saved = |text: &str| {
        let wide = |bytes: fn(u16) -> [u8; 2]| {
            Vec::from_iter(format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes))
        };
        let plain = [
            text.replace('\n', "\r\n"),
            format!("\u{FEFF}{text}"),
            text.replace(' ', "\u{A0}"),
            text.trim().to_owned(),
        ];
        plain
            .map(String::into_bytes)
            .into_iter()
            .chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes)])
    };
    for (text, input) in saved(clean).zip(saved("2\n1 10\n")) {
        let spec = Spec::parse(text).unwrap();
        assert_eq!(
            generated(&spec, Size::Max, 1),
            generated(&clean.parse().unwrap(), Size::Max, 1)
        );
        assert!(
            spec.validate(input, Layout::Lenient).unwrap_err().to_string().contains("A_2 is 10")
        );
    }
}

#[test]
fn the_earliest_fault_is_named_and_a_huge_count_costs_nothing() {
    let error =
        |input: &str| example("roads").validate(input, Layout::Lenient).unwrap_err().to_string();
    assert!(error("3 2\n1 2 0\n9 2 1\n").starts_with("line 2, column 5: w_1 is 0"));
    assert!(
        error("3 1000000000000000000\n1 2 1\n")
            .starts_with("line 1, column 3: M is 1000000000000000000")
    );
    let empty_strings = spec("N W;;S_1 ... S_N", "S_i is a string of a-z;;|S_i| = W");
    let endless = empty_strings.validate("1000000000000000000 0", Layout::Lenient).unwrap_err();
    assert!(endless.to_string().contains("50000000 values"));
    assert_eq!(
        error("3 2\n1 2 1\n"),
        "line 2: expected u_2 (an integer), found the end of the file"
    );
}
