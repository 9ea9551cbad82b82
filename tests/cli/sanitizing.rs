//! The checked build: by default, under `--sanitize`, and its word on an ordinary finding.

use crate::{Desk, assert_finding, field, has};
use crate::{desk_with, printing};

const AUDIT: &str = "gainsay audit --input 1.in";
/// Defines `CHECKED` in a checked build.
const MARKING_COMPILER: &str = r#"case "$*" in *sanitize*) cc -DCHECKED "$@";; *) cc "$@";; esac"#;

/// Some systems have a compiler and not its sanitizers.
pub(crate) fn has_sanitizers() -> bool {
    let built =
        desk_with("a.c", "int main() {}").run("cc -fsanitize=address,undefined a.c && ./a.out");
    has(if built.code == 0 { "cc" } else { "the-sanitizers" })
}

#[test]
#[ignore = "slow"]
fn a_report_is_a_crash_with_its_file_line_and_cause() {
    if !has_sanitizers() {
        return;
    }
    let leak_and_overrun = "char *volatile p = __builtin_malloc(8); p[8] = 1; p = 0;";
    let desk = desk_with("a.c", &printing("n", leak_and_overrun));
    desk.write(
        "a.c",
        &printing("n", &leak_and_overrun.replace("p[8]", "*(volatile char *) (p + 8)")),
    );
    for options in ["--sanitize", ""] {
        desk.run(&format!("{AUDIT} {options} a.c"))
            .expect(1, "custom: crash")
            .expect(1, "a.c:3: heap-buffer-overflow");
    }
    desk.run(&format!("{AUDIT} --no-sanitize a.c")).expect(0, "pass");
    desk.run("gainsay audit --input 1.in --sanitize --no-sanitize a.c").expect(2, "cannot be used");
    desk.write("a.c", &printing("n", &leak_and_overrun.replace("p[8]", "p[7]")));
    let ran = desk.run(&format!("{AUDIT} --sanitize a.c")).expect(0, "pass");
    assert_eq!(ran.out.lines().count(), 1);
}

#[test]
#[ignore = "slow"]
fn a_checked_container_names_the_users_line() {
    if has("c++") && has_sanitizers() {
        let code =
            format!("#include <vector>\n{}", printing("n + 0 * v[n]", "std::vector<int> v(7);"));
        desk_with("a.cpp", &code).run(&format!("{AUDIT} a.cpp")).expect(1, "stops at a.cpp:5: ");
    }
}

#[test]
fn by_default_overflow_is_a_warning_and_hides_no_access_out_of_bounds() {
    if !has_sanitizers() {
        return;
    }
    let before = "volatile int sum = 2147483647, all[8] = {0}; sum += 1;";
    let desk = desk_with("a.c", &printing("(all[n], n)", before));
    desk.run(&format!("{AUDIT} a.c"))
        .expect(0, "stops at a.c:3: signed")
        .expect(0, "'int'\n    7\nWith --sanitize");
    desk.write("2.in", "8\n").write("2.ans", "8\n");
    desk.run(&format!("{AUDIT} 2.in a.c")).expect(1, "a.c:4: index 8 out of bounds");
}

#[test]
#[ignore = "slow"]
fn a_bad_access_is_shrunk_and_gives_way_to_a_wrong_answer() {
    if !has_sanitizers() {
        return;
    }
    let desk = desk_with("a.spec", "Input\nN\nConstraints\n1 <= N <= 60");
    let audit = |answer: &str| {
        desk.write("a.c", &printing(&format!("(all[n], {answer})"), "volatile char all[5] = {0};"))
            .run("gainsay audit --spec a.spec --oracle cat --seed 1 --json a.c")
            .json()
    };
    let (bad_access, both) = (audit("n"), audit("n + (n == 47)"));
    assert_finding(&bad_access, "crash", "out of bounds");
    assert_finding(&both, "wrong-answer", "");
    assert_eq!([field(&bad_access, "input"), field(&both, "input")], ["5\n", "47\n"]);
}

#[test]
fn without_sanitizers_a_pass_says_so_and_a_finding_never_waits_for_them() {
    let desk = desk_with("a.c", &printing("n", ""));
    let audit = |when_checked: &str| {
        desk.write("cc.sh", &MARKING_COMPILER.replace(r#"cc -DCHECKED "$@""#, when_checked))
            .run(&format!("CC='sh cc.sh' {AUDIT} a.c"))
    };
    audit("exit 1").expect(0, "Note: there is no checked build");
    desk.write("1.ans", "8\n");
    audit("sleep 9999").expect(1, "wrong-answer");
}

#[test]
#[ignore = "slow"]
fn without_sanitizers_the_containers_are_still_checked() {
    if has("c++") {
        let compiler = r#"case "$*" in *sanitize*) exit 1;; *) c++ "$@";; esac"#;
        let code = printing("n + 0 * v[n]", "std::vector<int> v(N);");
        let desk = desk_with("a.cpp", &format!("#include <vector>\n{code}"));
        let audit = |size| {
            desk.write("cxx.sh", compiler)
                .run(&format!("CXX='sh cxx.sh' CXXFLAGS=-DN={size} {AUDIT} --sanitize a.cpp"))
        };
        audit(7).expect(1, "the checked build stops at a.cpp: ");
        audit(8).expect(0, "Warning: the compiler has no sanitizers");
    }
}

#[test]
fn the_checked_build_takes_the_same_path_as_the_ordinary_one() {
    if has("c++") && has_sanitizers() {
        let local = "#ifdef _GLIBCXX_DEBUG\n__builtin_abort();\n#endif\nvolatile int none = 0; int empty[none];";
        let ran =
            desk_with("a.cpp", &printing("n", local)).run(&format!("{AUDIT} --sanitize a.cpp"));
        assert_eq!(ran.expect(0, "pass").out.lines().count(), 1);
    }
}

#[test]
#[ignore = "slow"]
fn rust_is_checked_for_overflow() {
    let code = "fn main() {\n let all = std::hint::black_box([200u8, 63]);\n println!(\"{}\", all.iter().sum::<u8>());\n}";
    let desk = desk_with("a.rs", code);
    desk.run(&format!("{AUDIT} a.rs")).expect(0, "stops at a.rs:3: attempt to");
    desk.run(&format!("{AUDIT} --sanitize a.rs"))
        .expect(1, "the checked build stops at a.rs:3: attempt to add with overflow");
}

#[test]
#[ignore = "slow"]
fn an_ordinary_finding_gets_the_word_of_a_checked_build_that_is_ready() {
    if has_sanitizers() {
        let waits = r#"system("until [ -e ready ]; do sleep 0.1; done; sleep 0.3");"#;
        let compiler = MARKING_COMPILER.replacen(";;", "; touch ready;;", 1);
        desk_with(
            "a.c",
            &format!("#include <stdlib.h>\n{}", printing("n * 1000000000 % 1000000007", waits)),
        )
        .write("cc.sh", &compiler)
        .run(&format!("CC='sh cc.sh' {AUDIT} a.c"))
        .expect(1, "custom: wrong-answer")
        .expect(1, "Note: a checked build (--sanitize) stops at a.c:5: signed integer overflow");
    }
}

#[test]
#[ignore = "slow"]
fn the_checked_builds_time_and_memory_accuse_nobody() {
    if !has_sanitizers() {
        return;
    }
    // Only the checked build is greedy, on an input of 7, or hangs, on one of 8.
    let code = "#include <stdio.h>\n#include <string.h>\n#include <unistd.h>\nchar big[99 << 20];
        int main() { int n; scanf(\"%d\", &n); printf(\"%d\\n\", n);
        #ifdef CHECKED
        memset(big, 1, sizeof big); if (n == 8) pause();
        #endif
        }";
    let desk: Desk = desk_with("a.c", code);
    desk.write("cc.sh", MARKING_COMPILER).write("2.in", "8\n").write("2.ans", "8\n");
    let audit = |inputs| {
        desk.run(&format!(
            "CC='sh cc.sh' gainsay audit --input {inputs} --sanitize --memory 32 --timeout 0.2 a.c"
        ))
    };
    audit("1.in 2.in").expect(0, "too slow or large, on 1 input");
    audit("2.in").expect(2, "and finished none");
}

#[test]
#[ignore = "slow"]
fn a_checked_build_gets_time_for_its_work_and_must_do_it() {
    if !has_sanitizers() {
        return;
    }
    // The first needs more than its allowance and the plain limit. The second reads no input.
    for (when_checked, code, said) in
        [("usleep(2800000); sum += 2147483647;", 1, "overflow"), ("return 0;", 2, "finished none")]
    {
        let source = format!(
            "#include <stdio.h>\n#include <unistd.h>\nint n, sum = 1; int main() {{
            #ifdef CHECKED
            {when_checked}
            #endif
            usleep(50000); scanf(\"%d\", &n); printf(\"%d\\n\", n * sum); }}"
        );
        let options = "--sanitize --timeout 0.5 --shrink-time 0";
        desk_with("a.c", &source)
            .write("cc.sh", MARKING_COMPILER)
            .run(&format!("CC='sh cc.sh' {AUDIT} {options} a.c"))
            .expect(code, said);
    }
}
