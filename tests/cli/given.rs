//! `--input`: the user's files reach the program as they are, and may bring their answers.

use std::fs;

use crate::{Desk, assert_finding, echo_desk, field, notes, warnings};

#[test]
fn only_the_encoding_and_the_line_ends_are_changed() {
    let desk = Desk::new();
    for (saved, text) in [
        ("0\n\n", "0\n\n"),
        ("\n a  b \t\n", "\n a  b \t\n"),
        ("\n", "\n"),
        ("5", "5"),
        ("\u{FEFF}0 \r\n\r\n", "0 \n\n"),
    ] {
        let report = desk.write("1.in", saved).audit("--input 1.in --oracle 'wc -c'", "cat");
        assert_eq!([field(&report, "input"), field(&report, "output")], [text; 2]);
        assert!(notes(&report).contains("A --validator would allow"));
    }
    desk.write("1.in", "")
        .run("gainsay audit --input 1.in --oracle cat -- cat")
        .expect(2, "1.in: the file is empty");
    desk.run(r"printf '123\n\377' > 1.in; gainsay audit --input 1.in --oracle cat -- cat")
        .expect(2, "1.in: line 2: the text is neither UTF-8");
}

#[test]
fn a_built_in_problems_file_keeps_its_spelling() {
    let desk = Desk::new();
    let (odd, plain) = ("010.5 1 1 1 \n\nA 1 1\n  1\n\n", "7 1 1 1\nB 1 1\n1");
    let text = format!("\n{odd}{plain}");
    desk.write("1.in", &text.replace('\n', "\r\n"));
    assert_eq!(desk.audit("fund --input 1.in", "tee seen | gainsay solve fund")["verdict"], "pass");
    assert_eq!(desk.read("seen"), text);

    desk.write("1.in", &format!("{plain}\n{odd}"));
    let report = desk.audit("fund --input 1.in", "sed s/^010/8/ | gainsay solve fund");
    assert_eq!(field(&report, "input"), odd);
    assert!(notes(&report).contains("the same data passes in its usual spelling"));
    assert_eq!(notes(&desk.audit("fund --input 1.in --shrink-time 0", "true")), "");

    let dataset = "01 1\n1 1 1 1 1 1 1 1 1 1 \n";
    desk.write("2.in", &format!("02\n\n{dataset}{dataset}"));
    for (options, expected) in [("", desk.read("2.in")), ("--datasets 1", format!("1\n{dataset}"))]
    {
        desk.audit(
            &format!("exams --input 2.in --jobs 1 {options}"),
            "tee seen | gainsay solve exams",
        );
        assert_eq!(desk.read("seen"), expected);
    }
}

#[test]
fn a_finding_whose_right_output_is_empty_reproduces() {
    let desk = echo_desk();
    desk.write("evens.sh", "read number; [ $((number % 2)) = 1 ] || echo $number");
    let report =
        desk.audit("--gen 'sh gen.sh' --oracle 'sh evens.sh' --validator 'sh valid.sh'", "cat");
    assert_eq!([field(&report, "input"), field(&report, "expected")], ["1\n", ""]);
    let fixed = desk.audit(
        "--input gainsay-findings/custom-0001/input.in --oracle 'sh evens.sh'",
        "sh evens.sh",
    );
    assert_eq!(fixed["verdict"], "pass");
}

#[test]
fn a_generators_line_ends_are_decoded_as_a_saved_findings_are() {
    let desk = echo_desk();
    desk.write("gen.sh", r"printf '%s\r\n' $(($1 % 99))");
    assert_eq!(
        desk.audit("--gen 'sh gen.sh' --oracle cat --cases 3 --strict", r"tr -d '\r'")["verdict"],
        "pass"
    );
}

fn with_test_set() -> Desk {
    let desk = echo_desk();
    desk.write("data/sample/1.in", "1\n").write("data/sample/1.ans", "1\r\n");
    desk.write("data/sample/1.out", "an old output").write("data/sample/._1.in", "not a test");
    desk.write("data/secret/big/2.IN", "77\n").write("data/secret/big/2.OUT", "77\n");
    desk.write("data/invalid_input/3.in", "three");
    desk.run("ln -s .. data/secret/loop; ln -s nowhere data/broken");
    desk
}

#[test]
fn answers_beside_the_inputs_take_the_place_of_an_oracle() {
    let desk = with_test_set();
    desk.write("sol", "#!/bin/sh\ncat").run("chmod +x sol");
    for arguments in ["--input data -- ./sol", "--input data ./sol", "./sol --input data"] {
        desk.run(&format!("gainsay audit {arguments}")).expect(0, "2 runs");
    }
    desk.run("gainsay audit --input data -- sh program.sh")
        .expect(1, "Right (confirmed by the answer file):\n    77\n")
        .expect(1, "Found on data/secret/big/2.IN\n")
        .expect(1, "An --oracle and a --validator would allow");
    // Findings are inputs only where they are named.
    desk.run("gainsay audit --input . -- cat").expect(0, "2 runs");
    desk.run("gainsay audit --input gainsay-findings -- cat").expect(0, "2 runs");

    desk.write("empty/1.in", "").write("empty/1.ans", "");
    let report = desk.audit("--input empty", "true");
    assert_eq!((&report["verdict"], &*warnings(&report)), (&"pass".into(), ""));
    let report = desk.audit("--input empty", "echo 1");
    assert_finding(&report, "wrong-answer", "expected the end");
    assert!(notes(&report).contains("the input file is empty"));
    desk.write("empty/2.in", "2").write("empty/2.ans", "\n");
    assert_eq!(warnings(&desk.audit("--input empty", "true")), "every answer file is empty\n");
    let report = desk.audit("--input empty", "cat");
    assert!(notes(&report).contains("the answer file is empty") && warnings(&report).is_empty());
}

#[test]
fn a_missing_or_wrong_answer_file_is_not_the_programs_fault() {
    let desk = with_test_set();
    desk.write("check.sh", "cmp -s $1 $2").write("data/sample/1.ans", "2\n");
    desk.run("gainsay audit --input data --checker 'sh check.sh' -- echo 3")
        .expect(2, "the checker refuses the answer file");
    desk.write("data/z.in", "1\n")
        .run("gainsay audit --input data -- cat")
        .expect(2, "data/z.in: there is no .ans");
    desk.write("data/z.ans", "1\n")
        .run("gainsay audit --input data -- cat")
        .expect(2, "data/z.in: an earlier file has the same input and another answer");
}

#[test]
fn given_inputs_that_were_not_tried_are_counted_as_skipped() {
    let desk = Desk::new();
    desk.run("mkdir set; for n in $(seq 11 39); do echo $n > set/$n.in; done");
    let report = desk.audit("--input set --oracle cat --time 0.3 --jobs 2", "sleep 0.4; cat");
    let runs = report["runs"].as_u64().unwrap();
    assert!(runs <= 2 && report["skipped"] == 29 - runs);
    assert!(warnings(&report).contains(&format!("only {runs} of the 29 given inputs were tried")));

    let report = desk.audit("--input set --oracle cat --shard 2/2 --cases 4", "cat");
    assert_eq!([&report["runs"], &report["skipped"]], [2, 12]);
    assert!(warnings(&report).contains("before set/16.in"));
    assert_eq!(warnings(&desk.audit("--input set --oracle cat --shard 2/2", "cat")), "");
}

#[test]
fn an_input_that_cannot_be_read_is_never_passed_over() {
    with_test_set()
        .run("ln -s nowhere data/4.in; gainsay audit --input data -- cat")
        .expect(2, "data/4.in");
}

#[test]
#[ignore = "slow"]
fn inputs_from_files_or_a_pipe_are_read_whole_or_refused() {
    let desk = Desk::new();
    desk.write("short.in", "1\n").write("long.in", &"1\n".repeat(1 << 20));
    fs::File::create(desk.path("full.in")).unwrap().set_len(256 << 20).unwrap();
    for (piped, inputs, code, said) in [
        ("echo 1", "- long.in", 0, "2 runs"),
        ("true", "short.in full.in", 2, "256 MiB in all"),
        ("head -c 268435457 /dev/zero", "-", 2, "256 MiB in all"),
    ] {
        desk.run(&format!("{piped} | gainsay audit --input {inputs} --oracle cat -- cat"))
            .expect(code, said);
    }
}
