//! Mistakes whose signs come from a real compiler.

use super::{Case, QUIET, case};
use crate::has;
use crate::sanitizing::has_sanitizers;

#[rustfmt::skip]
const JAVA: &[Case] = &[
    case("a thread dies", &[("A.java", "class A { public static void main(String[] a) { new Thread(() -> System.out.println(a[0])).start(); } }")],
        "--shrink-time 0 A.java", 1, "crashed in a thread: java.lang.ArrayIndexOutOfBoundsException"),
    case("control: it prints a trace itself", &[("A.java", "class A { public static void main(String[] a) throws Exception { \
        new Exception().printStackTrace(); System.in.transferTo(System.out); } }")], "--cases 2 --oracle cat A.java", 0, QUIET),
    case("its command does not compile", &[("A.java", "class A { int n = 1 }")], "-- java A.java", 2, "';' expected"),
    case("a validator asserts", &[("V.java", "class V { public static void main(String[] a) { assert false; } }")],
        "--cases 1 --validator V.java -- cat", 2, "the validator refused all"),
];

const PACKAGE: (&str, &str) =
    ("Cargo.toml", "[package]\nname = 'a'\nedition = '2021'\n[workspace]");

#[rustfmt::skip]
const RUST: &[Case] = &[
    case("the package does not compile", &[PACKAGE, ("src/main.rs", "fn main() { 1 }")], "-- cargo run -q", 2, "mismatched types"),
    case("control: it panics", &[PACKAGE, ("src/main.rs", "fn main() { panic!(\"a.rs:1: error: mine\") }")], "--shrink-time 0 -- cargo run -q", 1, "crash"),
    case("control: its build takes longer than a run may", &[PACKAGE, ("build.rs", "fn main() { std::thread::sleep(std::time::Duration::from_secs(3)) }"),
        ("src/main.rs", "fn main() { std::io::copy(&mut std::io::stdin(), &mut std::io::stdout()).unwrap(); }")],
        "--cases 2 --timeout 2 --oracle cat -- cargo run -q", 0, QUIET),
    case("a file needs a crate", &[("a.rs", "use proconio::input; fn main() {}")], "a.rs", 2, "cargo run -q --release"),
    case("control: it has another error", &[("a.rs", "fn main() { 1 }")], "a.rs", 2, "!cargo"),
];

/// Its hash overflows from 3 on, to no effect.
const HARMLESS: (&str, &str) = (
    "o.c",
    "#include <stdio.h>\nint main() { int n; scanf(\"%d\", &n);\nvolatile int hash = n * 1000000007; printf(\"%d\", n); }",
);

#[rustfmt::skip]
const CHECKED_BUILDS: &[Case] = &[
    case("they differ on a small input", &[HARMLESS, ("p.sh", "read n; echo $((n % 5))")], "--oracle o.c -- sh p.sh", 2, "differ|o.c:3|--where"),
    case("they differ only on large ones", &[HARMLESS, ("p.sh", "read n; echo $((n % 500))")], "--oracle o.c -- sh p.sh", 2, "differ|o.c:3"),
    case("or on a single one", &[HARMLESS, ("p.sh", "read n; echo $((n % 500))"), ("1.in", "5\n"), ("2.in", "777\n")],
        "--spec n.spec --input 1.in 2.in --oracle o.c -- sh p.sh", 2, "differ|o.c:3"),
    case("control: they agree", &[HARMLESS], "--oracle o.c -- cat", 0, QUIET),
    case("control: the oracle is clean", &[("o.c", "#include <stdio.h>\nint main() { int n; scanf(\"%d\", &n); printf(\"%d\", n * 100); }"),
        ("p.sh", "read n; echo $((n % 500 * 100 + n / 500 * 99999))")], "--oracle o.c -- sh p.sh", 1, "Right|!too may overflow"),
    case("control: it overflows only on large inputs", &[("o.c", "#include <stdio.h>\nint main() { int n; scanf(\"%d\", &n); volatile int hash = n == 2 ? n << 40 : 0;\n\
        volatile int big = n * 9000000; printf(\"%d\", big / 9000000); }")], "--oracle o.c -- cat", 0, "Warning|differ|o.c:3"),
];

#[test]
#[ignore = "slow"]
fn javas_threads_errors_and_assertions_are_understood() {
    JAVA.iter().filter(|_| has("javac")).for_each(Case::assert_holds);
}

#[test]
#[ignore = "slow"]
fn a_rust_program_that_does_not_build_did_not_crash() {
    RUST.iter().for_each(Case::assert_holds);
}

#[test]
#[ignore = "slow"]
fn a_difference_is_not_dropped_for_a_flaw_that_small_inputs_show() {
    CHECKED_BUILDS.iter().filter(|_| has_sanitizers()).for_each(Case::assert_holds);
}
