//! A line that may be meant otherwise keeps its meaning and gets a warning, and so does a rule that
//! does nothing. Each warning has a spelling that silences it.

use gainsay::{Layout, Spec};

use crate::{spec, text};

const ROW: &str = "N K;;A_1 ... A_N";
const TWO_ROWS: &str = "N;;A_1 ... A_N;;B_1 ... B_N";
const CASES: &str = "T;;repeat T:;;  n m S";

#[track_caller]
fn assert_warns(spec: &Spec, valid: &str, warning: &str) {
    let warnings = spec.warnings();
    assert!(
        warnings.iter().any(|it| it.starts_with("line ") && it.contains(warning)),
        "{warnings:?}\n{spec:?}"
    );
    assert_eq!(spec.validate(valid.replace('/', "\n"), Layout::Lenient), Ok(()), "{spec:?}");
}

#[test]
fn constraints() {
    for (layout, doubtful, valid, warning, plain) in [
        ("N K", "K <= N // 2", "8 8", "`// 2` is a comment", "K <= N / 2 // half of it"),
        ("x", "- 100 <= x <= 200", "100", "read as a bullet", "- $100 <= x <= 200$"),
        ("N x", "- N <= x;;N <= 5", "5 5", "read as a bullet", "- N <= x;;- N <= 5"),
        (TWO_ROWS, "B_i <= A_i+1", "1/1/2", "`A_{i+1}`", "B_i <= A_i + 1"),
        ("N K", "N/2 <= K", "5 2", "`floor(N/2)`", "floor(N/2) <= K"),
        ("N K", "K < N/2", "5 1", "is rounded down", "K < N/2;;N is even"),
        ("N K", "K = N/2", "5 2", "is rounded down", "K = N(N-1)/2"),
        ("N K", "K <= 3 * \\frac{N}{2}", "5 6", "is rounded down", "K <= min(3, N/2 + 1)"),
        ("a b c", "a/2 + b/2 >= c", "3 3 2", "is rounded down", "a/2 + b >= c"),
        (
            "x N",
            "x has 1 decimal;;x <= N/2",
            "2.0 5",
            "is rounded down",
            "x has 1 decimal;;2x <= N",
        ),
        ("N M K", "K <= 8/2M", "1 2 8", "is multiplied by", "K <= 8/(2M)"),
        ("N", "N >= 9 (0-9)", "-81", "is multiplied by", "$N >= 9 (0-9)$"),
        ("N", "N <= 109", "109", "taken as it stands", "N <= (109)"),
        ("N", "1 ≤ N ≤ 2*105", "210", "copy the formula's source", "1 ≤ N ≤ 2*10^5"),
        ("x", "0.0 <= x", "1", "No value has decimals", "0.0 <= x;;x has 1 decimal"),
        ("x", "x = 100,200", "100200", "read as one number", "x = 100, 200"),
        ("n m", "n <= 100,200 <= m", "1 100200", "read as one number", "n <= 100,200"),
        ("s", "1 <= |s| <= 5", "-3", "as an absolute value", "1 <= |s| <= 5;;s is an integer"),
        ("S", "S is a string of a #.", "a#", "a full stop", "S is a string of a and #."),
        (
            "S",
            "S consists of lowercase letters, a and b",
            "z",
            "all of a-z",
            "S consists of letters a and b",
        ),
        ("c", "c is one of 1 2 only", "only", "is read as a token", "c is one of 1 2 \"only\""),
        (ROW, "0 <= A_i <= 9;;K <= |A|", "1 5/5", "not as a length", "0 <= A_i <= 9;;K <= |A_i|"),
        ("n", "n = 1 mod 2", "1", "read as arithmetic", "n mod 2 = 1 mod 2"),
        ("n k", "n + k mod 2 = 2", "2 4", "`a + (b mod m)`", "(n + k) mod 2 = 0"),
        ("n k", "n - (k) \\bmod 2 = 2", "2 4", "`a + (b mod m)`", "n - (k mod 2) = -n mod 3"),
        ("x y", "x ^ y = 8", "2 3", "as a power", "x^y = 2 ^ x"),
        ("n", "n < 230", "229", "taken as it stands", "n < 2^30"),
        ("n", "0≤n≤260", "260", "taken as it stands", "0≤n≤(260)"),
        ("n", "n = 0/1", "0", "read as arithmetic", "n = (0/1)"),
        ("n", "n = 1-100", "-99", "read as arithmetic", "n = 1 - 100"),
        ("n k", "k <= 2^2n", "1 4", "is multiplied by", "k <= 2^{2n}"),
        ("n", "n <= 231 - 1", "230", "taken as it stands", "n <= 2^31 - 1"),
        (
            "s",
            "s consists of \"ab\" and \"cd\"",
            "ca",
            "as their letters",
            "s consists of the characters ( and ).",
        ),
        (CASES, "sum of n*m in each test case <= 9", "1/3 3 x", "are added up", "sum of n*m <= 9"),
        ("x a b", "x \\in \\{a, b\\}", "a 1 2", "is read as a token", "x = a or b"),
        (
            "x a b c",
            "x <= a, b, c != 0",
            "1 1 1 1",
            "parts of two comparisons",
            "x <= a; b, c != 0",
        ),
        (
            "T;;repeat T:;;  n;;  k_1 ... k_n",
            "\\sum k_i <= 5",
            "2/1/5/1/5",
            "its own sum",
            "\\sum n <= 5",
        ),
        ("N;;repeat N:;;  p", "p < i", "2/0/1", "the number of the turn", "p_i < i"),
        (ROW, "AK <= 5", "1 2/2", "read as a product", "A * K <= 5, AN = 1"),
        (TWO_ROWS, "A != B", "1/1/2", "in every place", "A_i != B_i"),
        (TWO_ROWS, "max of A_i - B_i <= 0", "2/1 9/1 9", "together", "max of (A_i - B_i) <= 0"),
        ("a b c", "a != b != c", "1 2 1", "`a` may equal `c`", "a != b and b != c"),
        ("n m k", "k <= n, m <= 9", "5 5 5", "parts of one comparison", "k <= n; m <= 9"),
        ("n k", "$1 \\le n$, $k \\le 5$", "5 1", "are read as one chain", "$1 \\le n, k \\le 5$"),
        ("x y", "x = 0, y = 0 or y > 5", "0 6", "`a and (b or c)`", "x = 0, (y = 0 or y > 5)"),
        ("x y", "x = 0 and y = 0 or y > 5", "1 6", "`(a and b) or c`", "x = 0, y = 0 or y = 5"),
        ("t x y", "x = 0 if t = 1, y = 1", "1 5 2", "is the condition", "x = 0 if t = 1 and y = 1"),
        ("t x y", "x = 0, y = 0 if t = 1", "2 5 5", "applies to all", "x = 0 and y = 0 if t = 1"),
        (ROW, "A_j <= 5 (2 <= i <= N)", "1 1/5", "says nothing", "A <= 5 (1 <= i <= N)"),
        (ROW, "A_i <= 5 (0 <= i < N)", "1 1/5", "numbers otherwise", "A_i <= 5 (1 <= i <= N)"),
        (
            CASES,
            "The sum of n and m is at most 3",
            "1/3 3 x",
            "a total of its own",
            "The sums of n and m are at most 3",
        ),
        (
            CASES,
            "S is a string;;S_i is distinct",
            "1/1 1 aa",
            "whole strings",
            "S is a string;;S is distinct",
        ),
        (
            "N;;S_1 ... S_N",
            "S_1 is a string of a",
            "2/a a",
            "the whole row",
            "S_i is a string of a",
        ),
        (
            "H W;;repeat H:;;  S",
            "S is a string of \".G\";;|S| = W;;S contains exactly 1 \"G\"",
            "2 1/G/G",
            "each turn of the `repeat`",
            "S is a string of \".G\";;|S| = W;;each S contains exactly 1 \"G\"",
        ),
        (
            "H;;S_1;;...;;S_H",
            "S_i is a string of \".G\";;S_i contains exactly 1 \"G\"",
            "2/G/.",
            "all rows together",
            "S_i is a string of \".G\";;S contains exactly 1 \"G\"",
        ),
        ("n;;a_1\\dots a_n", "1 <= a_i <= 100", "2/12", "is one digit", "1 <= a_i <= 9"),
        // Rules that do nothing.
        ("x", "x <= x + 1", "1", "whatever the values", "x <= 2x + 1"),
        ("x", "0 <= |x - 1|", "1", "whatever the values", "1 <= |x - 1|"),
        ("x", "x % 2 <= 1", "1", "whatever the values", "x % 3 <= 1"),
        ("x", "1 <= 2 <= x", "2", "whatever the values", "2 <= x"),
        (ROW, "A_{N+1} = 0", "1 1/5", "no value that an input", "A_N = 0"),
        (ROW, "N <= 5;;A_7 = 0", "1 1/5", "no value that an input", "N <= 7;;A_7 = 0"),
        (ROW, "A_i < A_{N+1}", "1 1/5", "no value that an input", "A_i <= A_N"),
        (ROW, "A_i = 0 (i > N)", "1 1/5", "no value that an input", "A_i = 0 (i >= N)"),
        (ROW, "A_i = 0 (i < 1)", "1 1/5", "no value that an input", "A_i = 0 (i < 2)"),
        (
            "t x",
            "1 <= t <= 3;;x = 0 if t = 4",
            "1 1",
            "no value that an input",
            "t <= 4;;x = 0 if t = 4",
        ),
        ("x", "1 < x < 3", "2", "only one value", "x = 2"),
        ("N x", "N <= x <= N", "2 2", "only one value", "x = N"),
        ("x", "1 <= x <= 9;;2x <= 3", "1", "only one value", "1 <= x <= 9;;2x <= 4"),
    ] {
        assert_warns(&spec(layout, doubtful), valid, warning);
        assert_eq!(spec(layout, plain).warnings(), [""; 0], "{plain}");
    }
}

#[test]
fn layouts() {
    for (doubtful, valid, warning, plain) in [
        ("n m;;u_i v_i", "3 2/1 2", "`u_i` is one value", "n m;;repeat m:;;  u_i v_i"),
        ("repeat until zero:;;  n", "1/zero", "reads `zero`", "repeat until END:;;  n"),
        ("n;;a[n]", "3/1", "`a[n]` is one value", "n;;a[1] ... a[n]"),
        ("n;;a_1 a_2 a_n", "9/1 2 3", "`a_n` is one value", "n;;a_x a_y"),
        (
            "repeat until no more:;;  n",
            "1/no more",
            "reads `no more`",
            "repeat until \"no more\":;;  n",
        ),
    ] {
        assert_warns(&spec(doubtful, ""), valid, warning);
        assert_eq!(spec(plain, "").warnings(), [""; 0], "{plain}");
    }
}

#[test]
fn a_warning_names_its_line_and_escapes_what_it_quotes() {
    let spec: Spec = text("N K", "K <= N //\u{200B}2").parse().unwrap();
    assert!(spec.warnings()[0].starts_with("line 4: `//\\u{200b}2`"), "{:?}", spec.warnings());
    let narrowed = spec.oracle_where("N/2 <= K").unwrap();
    assert!(narrowed.warnings()[0].starts_with("the condition for the oracle: `N/2`"));
}
