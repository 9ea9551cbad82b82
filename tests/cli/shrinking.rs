//! What is on disk while a finding is shrunk, and what the report says of the result.

use std::fs;

use crate::{Desk, echo_desk, field, notes};

const GIVEN: &str = "--input given.in --oracle cat --validator 'sh valid.sh'";
const SAVED: &str = "gainsay-findings/custom-0001";

fn desk() -> Desk {
    let desk = echo_desk();
    desk.write("given.in", "93\n");
    desk
}

fn listing(desk: &Desk, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(desk.path(folder)).unwrap();
    let mut names =
        Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

#[test]
fn a_finding_is_whole_on_disk_before_the_first_smaller_input_is_tried() {
    let desk = desk();
    let spy = format!(
        "read number; [ $number -ge 1 ] || exit 1; [ $number = 93 ] || [ -e seen ] || cp -R {SAVED} seen"
    );
    desk.write("valid.sh", &spy).audit(&format!("{GIVEN} --jobs 1"), "echo no");
    assert_eq!(listing(&desk, "seen"), listing(&desk, SAVED));
    let first: serde_json::Value = serde_json::from_str(&desk.read("seen/finding.json")).unwrap();
    assert_eq!([field(&first, "input"), &desk.read("seen/expected.ans")], ["93\n"; 2]);
    assert!(notes(&first).contains("not confirmed") && field(&first, "reproduce").contains(SAVED));

    assert_eq!(
        [desk.read(&format!("{SAVED}/input.in")), desk.read(&format!("{SAVED}/original.in"))],
        ["1\n", "93\n"]
    );
    assert!(!desk.read(&format!("{SAVED}/finding.json")).contains("not confirmed"));
    assert_eq!(listing(&desk, "gainsay-findings"), ["custom-0001"]);
}

#[test]
fn a_better_finding_replaces_it_while_shrinking_goes_on_and_other_files_stay() {
    let desk = desk();
    // Every input below 92 waits until 92 has been saved.
    let waits = format!(
        "read number; [ $number -ge 2 ] || exit 1; [ $number -ge 92 ] && exit
        echo mine > {SAVED}/notes.txt; until grep -qx 92 {SAVED}/expected.ans; do sleep 0.01; done; false"
    );
    let report =
        desk.write("valid.sh", &waits).audit(&format!("{GIVEN} --shrink-time 600"), "echo no");
    assert_eq!(field(&report, "input"), "92\n");
    assert!(!notes(&report).contains("passed over"));
    assert_eq!(desk.read(&format!("{SAVED}/notes.txt")), "mine\n");
}

#[test]
fn a_finding_is_taken_back_if_the_oracle_turns_out_to_be_at_fault() {
    let desk = desk();
    desk.write("turncoat.sh", &format!("if [ -e {SAVED} ]; then echo other; else cat; fi"));
    desk.run("gainsay audit --input given.in --oracle 'sh turncoat.sh' -- echo no")
        .expect(2, "two different outputs");
    assert_eq!(listing(&desk, "gainsay-findings"), [""; 0]);
}

#[test]
fn a_shrink_that_was_cut_short_says_how_to_go_on() {
    let desk = desk();
    let ran =
        desk.run(&format!("gainsay audit {GIVEN} --shrink-time 0 --save kept -- sh program.sh"));
    let ran = ran.expect(1, "shrinking was cut short by --shrink-time");
    assert!(!ran.out.contains("Before shrinking") && !ran.out.contains("only as valid"));
    let further = ran.out.lines().find_map(|line| line.strip_prefix("Shrink further: ")).unwrap();
    assert!(further.contains("kept/custom-0001/input.in") && further.contains("--shrink-time 60"));

    let ran = desk
        .run(further)
        .expect(1, "Input (1 token):\n    40\n")
        .expect(1, "only as valid as the validator")
        .expect(1, "Before shrinking: kept/custom-0002/original.in\n");
    assert!(!ran.out.contains("Shrink further"));

    // With no validator, the saved input would stay as it is.
    let report = desk.audit("--gen 'sh gen.sh' --oracle cat --shrink-time 0", "echo no");
    assert!(report["counterexample"]["shrink_further"].is_null());
}

#[test]
#[ignore = "slow"]
fn a_text_past_the_limit_is_reported_as_it_is() {
    let desk = desk();
    desk.write("valid.sh", "read number; [ $number = 93 ]");
    desk.write("given.in", &("93\n".to_owned() + &"x".repeat(32 << 20)));
    desk.run(&format!("gainsay audit {} -- false", GIVEN.replace("cat", "'head -1'")))
        .expect(1, "the input is as it was given. Text of over 32 MiB is not edited");
}

#[test]
fn a_shorter_word_counts_as_shrunk_and_an_odd_space_is_named() {
    let desk = desk();
    desk.write("given.in", "abcdefgh\u{A0}\n").write("valid.sh", "! grep -q junk");
    desk.run(&format!("gainsay audit {GIVEN} -- tr -dc a-z"))
        .expect(1, "Input (1 token, shrunk from 11 bytes)")
        .expect(1, "the input has U+00A0");
}
