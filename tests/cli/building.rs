//! Source files are built and run as a judge does.

use crate::{desk_with, echo_desk, has, printing};

#[test]
#[ignore = "slow"]
fn local_files_behind_the_judges_macro_are_left_alone() {
    let local = "#ifndef ONLINE_JUDGE
        freopen(\"input.txt\", \"r\", stdin); freopen(\"output.txt\", \"w\", stdout);\n#endif";
    let desk = echo_desk();
    desk.write("input.txt", "1\n").write("output.txt", "mine");
    desk.write("right.c", &printing("n", local)).write("wrong.c", &printing("n % 40", local));
    let audit = "gainsay audit --gen 'sh gen.sh' --cases 9 --seed 1 --shrink-time 0";
    desk.run(&format!("{audit} --oracle cat right.c")).expect(0, "pass");
    desk.run(&format!("{audit} --oracle right.c wrong.c")).expect(1, "wrong-answer");
    assert_eq!(desk.read("output.txt"), "mine");

    desk_with("a.rs", r#"#[cfg(ONLINE_JUDGE)] fn main() { println!("7") }"#)
        .run("gainsay audit --input 1.in a.rs")
        .expect(0, "pass");
}

#[test]
fn a_program_that_redirects_its_streams_finds_none_of_the_users_files() {
    let redirect = r#"{ freopen("sum.in", "r", stdin); freopen("sum.out", "w", stdout); }"#;
    let desk = desk_with("always.c", &printing("n", redirect));
    desk.write("if-there.c", &printing("n", &format!(r#"if (fopen("sum.in", "r")) {redirect}"#)));
    desk.write("also.c", &printing("n + 0", redirect));
    desk.write("never.c", &printing("n", "// no freopen here"));
    desk.write("sum.in", "1\n").write("sum.out", "mine");
    let audit = |arguments: &str| desk.run(&format!("gainsay audit --input 1.in {arguments}"));
    audit("if-there.c").expect(0, "pass");
    audit("--oracle if-there.c -- cat").expect(0, "pass");
    audit("always.c").expect(1, "did not read its standard input. If it should use named files");
    for oracle in ["also.c", "never.c", "cat"] {
        let ran = audit(&format!("--files sum.in:sum.out --oracle {oracle} always.c"));
        assert!(!ran.expect(0, "pass").out.contains("Warning"));
    }
    assert_eq!(desk.read("sum.out"), "mine");
    desk.write("run.sh", "./helper").write("helper", "#!/bin/sh\ncat").run("chmod +x helper");
    audit("--files in:out -- sh run.sh").expect(2, "It runs in a fresh folder");
}

#[test]
fn the_users_flags_follow_ours_and_the_reproduce_line_keeps_them() {
    let unoptimised = "#if __OPTIMIZE__ || !defined ONLINE_JUDGE\n#error flags\n#endif";
    let desk = desk_with("a.c", &printing("A + B + C", &format!("#include <b.h>\n{unoptimised}")));
    desk.write("my headers/b.h", "#define B 2");
    let variables = r#"CC='cc -DA=1' CPPFLAGS='-I"my headers"'"#;
    let audit =
        |flags| desk.run(&format!("{variables} CFLAGS='{flags}' gainsay audit --input 1.in a.c"));
    audit("-O0 -DC=4").expect(0, "pass");
    audit("-O0 -DC=5").expect(1, "Reproduce: CC='cc -DA=1' CFLAGS='-O0 -DC=5' CPPFLAGS=");
    audit("-DC=4").expect(2, "\n    $ cc '-DA=1' -O2 -DONLINE_JUDGE -o ").expect(2, "#error flags");
    audit("\"").expect(2, "CFLAGS: a quote is not closed");
    let ran = desk.run("gainsay audit --input 1.in a.c").expect(2, "set CPPFLAGS to -I");
    assert!(!ran.err.contains("either"));
}

#[test]
#[ignore = "slow"]
fn newer_and_older_standards_are_tried_unless_one_is_named() {
    if !has("c++") {
        return;
    }
    let new = format!("#include <set>\n{}", printing("n + std::set<int>().contains(1)", ""));
    let desk = desk_with("new.cpp", &new);
    desk.write("old.cpp", &printing("n", "int constexpr = 0;"))
        .write("plain.cpp", &printing("n", ""));
    let audit =
        |variables, file| desk.run(&format!("{variables} gainsay audit --input 1.in {file}"));
    audit("", "new.cpp").expect(0, "new.cpp was built with -std=gnu++20");
    audit("", "--oracle old.cpp plain.cpp").expect(0, "old.cpp was built with -std=gnu++98");
    assert!(!audit("CXX='c++ -std=c++98'", "old.cpp").expect(0, "pass").out.contains("was built"));
    assert!(!audit("CXXFLAGS=-std=c++11", "old.cpp").expect(2, "-std=c++11").err.contains("gnu++"));
    desk.write("typo.cpp", "int main() { typo }");
    audit("", "typo.cpp")
        .expect(2, "-std=gnu++17")
        .expect(2, "It does not build with -std=gnu++20, ");
}

#[test]
fn a_missing_compiler_and_a_header_that_only_gcc_has_get_their_remedies() {
    let desk = desk_with("a.cpp", "#include <bits/stdc++.h>");
    let audit = |compiler| desk.run(&format!("CXX='{compiler}' gainsay audit --input 1.in a.cpp"));
    audit("no-such-compiler").expect(2, "Install GCC or Clang");
    let clangs_error = "a.cpp:1:10: fatal error: 'bits/stdc++.h' file not found";
    desk.write("apple.sh", &format!(r#"echo "{clangs_error}" >&2; exit 1"#));
    assert!(!audit("sh apple.sh").expect(2, "brew install gcc").err.contains("CPPFLAGS"));
}

#[test]
fn files_are_built_side_by_side() {
    // Each build waits until both have begun.
    let compiler = ": > began.$$; for i in $(seq 999); do [ $(ls began.* | wc -l) = 2 ] && exec cc \"$@\"; sleep 0.02; done; exit 1";
    desk_with("a.c", &printing("n", ""))
        .write("b.c", &printing("n", ""))
        .write("cc.sh", compiler)
        .run("CC='sh cc.sh' CFLAGS=-std=c99 gainsay audit --input 1.in --oracle a.c b.c")
        .expect(0, "pass");
}

#[test]
fn another_language_is_told_how_to_pass_a_command() {
    let desk = desk_with("sol.go", "package main");
    desk.write("sol.js", "").write("real.js", "#!/bin/sh\ncat").run("chmod +x real.js");
    for arguments in
        ["exams sol.go", "--input 1.in sol.go", "--input 1.in --oracle ./sol.go -- cat"]
    {
        desk.run(&format!("gainsay audit {arguments}"))
            .expect(2, "gainsay does not build Go")
            .expect(2, "as in `-- ./program`");
    }
    desk.run("gainsay audit exams sol.js").expect(2, "`-- node sol.js`");
    desk.run("gainsay audit --input 1.in ./real.js").expect(0, "pass");
}

#[test]
#[ignore = "slow"]
fn java_runs_its_real_main_with_the_judges_property_and_the_sources_beside_it() {
    if !has("javac") {
        return;
    }
    let code = r#"public class Main { public static void main(String[] a) { new Solver().main(); } }
        class Solver { void main() { System.out.println(Seven.of(System.getProperty("ONLINE_JUDGE"))); } }"#;
    let desk = desk_with("src/solution.java", code);
    desk.write(
        "src/Seven.java",
        "class Seven { static int of(String s) { return s == null ? 0 : 7; } }",
    );
    desk.run("gainsay audit --input 1.in src/solution.java").expect(0, "pass");
    assert_eq!(desk.run("ls src").out, "Seven.java\nsolution.java\n");
}

#[test]
#[ignore = "slow"]
fn javas_text_does_not_depend_on_the_locale() {
    if has("javac") {
        let code = r#"class A { public static void main(String[] a) { System.out.printf("\u00e9 %.1f", .5); } }"#;
        let german = "LC_ALL=C JAVA_TOOL_OPTIONS='-Duser.language=de -Duser.country=DE'";
        desk_with("A.java", code)
            .write("1.ans", "é 0.5")
            .run(&format!(
                r"printf '// \351' >> A.java; {german} gainsay audit --input 1.in A.java"
            ))
            .expect(0, "pass");
    }
}

#[test]
#[ignore = "slow"]
fn javas_garbage_is_no_memory_fault_and_its_live_data_is() {
    if !has("javac") {
        return;
    }
    let code = "public class Main { public static void main(String[] a) {
        byte[][] kept = new byte[Integer.parseInt(a[0])][];
        for (int i = 0; i < 100; i++) java.util.Arrays.fill(kept[i % kept.length] = new byte[4 << 20], (byte) 1);
        System.out.println(7); } }";
    let desk = desk_with("Main.java", code);
    desk.run("gainsay audit --input 1.in --memory 64 -- Main.java 10").expect(0, "pass");
    desk.run("gainsay audit --input 1.in --memory 64 -- Main.java 20")
        .expect(1, "more than 64 MiB");
}
