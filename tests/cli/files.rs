//! `solve`, `check`, `validate` and `gen`.

use crate::Desk;

#[test]
fn solve_prints_the_judges_output() {
    for test in ["fund/sample", "fund/exact-cash", "exams/sample", "exams/tie", "robbery/sample"] {
        let problem = test.split('/').next().unwrap();
        for way in [
            format!("$DATA/{test}.in"),
            format!("- < $DATA/{test}.in"),
            format!("--oracle < $DATA/{test}.in"),
        ] {
            Desk::new()
                .run(&format!("gainsay solve {problem} {way} | cmp - $DATA/{test}.ans"))
                .expect(0, "");
        }
    }
}

#[test]
fn solve_explains_plans() {
    let explained = |problem| {
        Desk::new().run(&format!("gainsay solve {problem} --explain $DATA/{problem}/sample.in"))
    };
    explained("fund")
        .expect(0, "3    BUY IBM    0.00       2    1     0     0     0\n")
        .expect(0, "final cash 151205.00");
    explained("exams").expect(0, "2       10     A      4.0\n").expect(0, "60 hours, mean 3.43");
    explained("robbery").expect(0, "1     37      3        999996\n3 of 10 dollars");
}

#[test]
fn solve_keeps_the_order_of_a_large_file_and_stops_at_its_first_error() {
    let desk = Desk::new();
    desk.run("gainsay gen exams --seed 1 --datasets 5000 > in; gainsay solve exams in | gainsay check exams in - --strict")
        .expect(0, "ok: 5000 datasets");
    let ran = desk
        .run("sed '9000s/^/x/' in > bad; gainsay solve exams bad")
        .expect(2, "error: bad: line 9000, column 1");
    assert!(ran.out.len() > 20_000 && desk.run("gainsay solve exams in").out.starts_with(&ran.out));
}

#[test]
fn solve_refuses_what_it_cannot_do() {
    let desk = Desk::new();
    desk.run("gainsay solve fund missing.in").expect(2, "missing.in: cannot read");
    desk.run("gainsay solve fund .").expect(2, "cannot read");
    desk.run("gainsay solve fund").expect(2, "standard input: line 1: expected the cash c");
    desk.run("gainsay gen robbery --size max | gainsay solve robbery --oracle")
        .expect(2, "too large for the exhaustive oracle");
    desk.run("echo 20000.01 2 1 1 B 1000000 1 0.01 999.99 | gainsay solve fund")
        .expect(2, "the statement promises");
}

#[test]
fn a_closed_pipe_is_no_error_and_a_full_disk_is() {
    let endless = "(echo 1000000000; yes 1 1 1 1 1 1 1 1 1 1 1 1)";
    Desk::new()
        .run(&format!("{endless} | (gainsay solve exams; echo code $? >&2) | head -1"))
        .expect(0, "code 0");
    Desk::new()
        .run("(gainsay gen fund --datasets 1000000; echo code $? >&2) | head -1")
        .expect(0, "code 0");
    if cfg!(target_os = "linux") {
        Desk::new()
            .run("gainsay solve exams $DATA/exams/tie.in > /dev/full")
            .expect(2, "cannot write the output");
    }
}

#[test]
fn check_speaks_testlib() {
    let desk = Desk::new();
    desk.write("in", "1\n1 1 1 9\n1 1 1 5\n")
        .write("right", "2\n")
        .write("wrong", "3\n")
        .write("odd", "two\n");
    desk.write("loose", " 2").write("long", "2 2");
    for (files, code, text) in [
        ("in right", 0, "ok: 1 dataset"),
        ("in - right < loose", 0, "ok"),
        ("in wrong right", 1, "wrong answer: wrong: dataset 1"),
        ("in odd", 2, "malformed output: odd: dataset 1: line 1, column 1"),
        ("in loose --strict", 2, "strict layout"),
        ("odd right", 3, "invalid input: odd: line 1"),
        ("in wrong wrong", 3, "bad answer: wrong"),
        ("in right long", 3, "bad answer: long"),
        ("in missing", 3, "missing: cannot read"),
        ("in .", 3, "cannot read"),
        ("in right right right", 3, "more arguments"),
        ("in right right report more", 3, "more arguments"),
        ("- -", 3, "only one"),
        ("in", 3, "required"),
        ("in right --loose", 3, "unexpected argument"),
    ] {
        desk.run(&format!("gainsay check robbery {files}")).expect(code, text);
    }
}

#[test]
fn check_writes_testlibs_report_file_but_never_over_test_data() {
    let desk = Desk::new();
    desk.write("in", "1\n1 1 1 9\n1 1 1 5\n").write("ans", "2\n").write("2.out", "mine");
    for (output, arguments, code, report) in [
        ("2", "in - ans report.out", 0, "ok: 1 dataset\n"),
        ("3", "in - ans report.out", 1, "wrong answer: standard input: dataset 1"),
        ("2", "ans - ans report.out", 3, "error: invalid input"),
        (
            "'<'",
            "in - ans report.out -appes",
            2,
            r#"<result outcome = "presentation-error">malformed"#,
        ),
        ("'<'", "in - ans report.out -appes", 2, "found `&#60;`</result>"),
    ] {
        desk.run(&format!("echo {output} | gainsay check robbery {arguments}")).expect(code, "");
        assert!(desk.read("report.out").contains(report), "{}", desk.read("report.out"));
    }
    for report in ["./in", "2.out"] {
        desk.run(&format!("gainsay check robbery in ans ans {report}"))
            .expect(3, "would overwrite");
    }
    assert_eq!(desk.read("2.out"), "mine");
    for (report, before) in [("log", "an old line"), ("made.out", "")] {
        desk.write(report, before).run(&format!("gainsay check robbery in ans ans {report}"));
        assert_eq!(desk.read(report), "ok: 1 dataset\n");
    }
    desk.run("gainsay check robbery in ans ans missing/report").expect(3, "cannot write");
}

#[test]
fn under_icpc_the_judges_arguments_are_ignored() {
    let desk = Desk::new();
    desk.write("in", "1\n1 1 1 9\n1 1 1 5\n").write("ans", "2\n");
    for arguments in ["n=10", "max_n 5 .", "--max_n 5", "-s", ".", "- x"] {
        let validate = format!("gainsay validate robbery --protocol icpc {arguments}");
        desk.run(&format!("{validate} < in")).expect(42, "valid");
        desk.run(&format!("{validate} < ans")).expect(43, "invalid: standard input");
    }
    desk.run("gainsay validate robbery in --protocol=icpc --max_n 5").expect(42, "valid");
    desk.run("gainsay check robbery --protocol icpc in ans ./ --eps -1 < ans").expect(42, "ok");
    desk.run("gainsay validate robbery --protocol icpc -- -x < in").expect(42, "valid");
    desk.run("gainsay validate robbery --protocol icpc in < ans").expect(42, "valid");
    desk.run("gainsay validate robbery --protocol testlib in --max_n")
        .expect(3, "unexpected argument");
    desk.run("gainsay validate robbery in n=10").expect(3, "more arguments");
}

#[test]
fn check_and_validate_speak_icpc() {
    let desk = Desk::new();
    desk.write("in", "1\n1 1 1 9\n1 1 1 5\n").write("ans", "2\n");
    let check = |output, files| {
        desk.run(&format!("echo {output} | gainsay check robbery --protocol icpc {files}"))
    };
    check("3", "in ans ./").expect(43, "");
    assert!(desk.read("judgemessage.txt").starts_with("wrong answer"));
    check("2", "in ans ./ case_sensitive").expect(42, "");
    check("x", "in ans ./").expect(43, "");
    check("2", "ans ans ./").expect(3, "invalid input");
    check("2", "in ans").expect(3, "required");
    check("2", "in ans missing/").expect(3, "cannot write");
    for (file, code) in [("in", 42), ("< in", 42), ("ans", 43), ("missing", 3), (".", 3)] {
        desk.run(&format!("gainsay validate robbery --protocol icpc {file}")).expect(code, "");
    }
}

#[test]
fn validate_speaks_testlib() {
    let desk = Desk::new();
    desk.write("loose", "1\r\n1 1 1 9\r\n1 1 1 5\r\n");
    desk.run("gainsay validate robbery loose").expect(0, "valid: 1 dataset");
    desk.run("gainsay validate robbery loose --strict")
        .expect(3, "invalid: loose: line 1, column 2");
    desk.run("gainsay validate fund loose").expect(3, "invalid: loose: line 2, column 7");
    desk.run("echo 20000.01 2 1 1 B 1000000 1 0.01 999.99 | gainsay validate fund")
        .expect(3, "promises");
}

#[test]
fn gen_prints_a_strictly_valid_file_that_depends_on_the_seed() {
    let desk = Desk::new();
    for problem in ["fund", "exams", "robbery"] {
        for size in ["", "--size tiny", "--size medium", "--size max"] {
            desk.run(&format!("gainsay gen {problem} {size} --seed 2 --datasets 5 | gainsay validate {problem} --strict"))
                .expect(0, "valid: 5 datasets");
        }
    }
    let fresh = desk.run("gainsay gen exams --datasets 9");
    let seeded = |seed: &str| desk.run(&format!("gainsay gen exams --datasets 9 --{seed}")).out;
    assert_eq!(seeded(fresh.err.trim()), fresh.out);
    assert_ne!(seeded("seed 1"), seeded("seed 2"));
    desk.run("gainsay gen robbery --datasets 6").expect(2, "at most 5 datasets");
}

#[test]
fn a_test_set_is_never_written_over_another() {
    let desk = Desk::new();
    desk.write("sample.ans", "mine");
    desk.run("gainsay gen exams --out .").expect(2, "sample.ans exists, so nothing was written");
    assert_eq!(desk.run("ls; cat sample.ans").out, "sample.ans\nmine");
    desk.run("gainsay gen exams --out set --datasets 1").expect(0, "wrote");
    assert_eq!(desk.run("for file in set/*.in; do head -1 $file; done | sort -u").out, "1\n");
}

#[test]
fn help_has_examples_and_a_typo_gets_a_suggestion() {
    for command in ["", "audit", "solve", "check", "validate", "gen"] {
        Desk::new().run(&format!("gainsay {command} --help")).expect(0, "Examples:\n  gainsay");
    }
    Desk::new().run("gainsay solve exam").expect(2, "a similar value exists: 'exams'");
    Desk::new().run("gainsay audit fnud").expect(2, "a similar value exists: 'fund'");
    Desk::new().run(r#"gainsay solve "$(printf 'a\033[2J\007')""#).expect(2, "invalid value");
}
