//! What is on disk while a finding is shrunk, and what the report says of the result.

use std::fs;
use std::path::Path;
use std::process::exit;

use crate::mock::{input, mock, number};
use crate::{Desk, copy_folder, field, notes, with_slashes};

const SAVED: &str = "gainsay-findings/custom-0001";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("given.in", "93\n");
    desk
}

/// The options for the problem "print the input".
fn given(validator: fn()) -> String {
    format!(r#"--input given.in --oracle cat --validator "{}""#, mock(validator))
}

fn refuse_unless(is_valid: bool) {
    if !is_valid {
        exit(1);
    }
}

fn says_no() {
    println!("no");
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
    let spy = || {
        let (number, seen) = (number(), Path::new("seen"));
        refuse_unless(number >= 1);
        if number != 93 && !seen.exists() {
            copy_folder(SAVED.as_ref(), seen);
        }
    };
    desk.audit_mock(&format!("{} --jobs 1", given(spy)), says_no);
    assert_eq!(listing(&desk, "seen"), listing(&desk, SAVED));
    let first: serde_json::Value = serde_json::from_str(&desk.read("seen/finding.json")).unwrap();
    assert_eq!([field(&first, "input"), &desk.read("seen/expected.ans")], ["93\n"; 2]);
    assert!(
        notes(&first).contains("not confirmed")
            && with_slashes(field(&first, "reproduce")).contains(SAVED)
    );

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
    let waits = || match number() {
        ..2 => exit(1),
        92.. => {}
        _ => {
            let is_saved =
                || fs::read(format!("{SAVED}/expected.ans")).is_ok_and(|it| it == b"92\n");
            while !(fs::write(format!("{SAVED}/notes.txt"), "mine\n").is_ok() && is_saved()) {
                std::thread::sleep(std::time::Duration::from_millis(10));
            }
            exit(1)
        }
    };
    let report = desk.audit_mock(&format!("{} --shrink-time 600", given(waits)), says_no);
    assert_eq!(field(&report, "input"), "92\n");
    assert!(!notes(&report).contains("passed over"));
    assert_eq!(desk.read(&format!("{SAVED}/notes.txt")), "mine\n");
}

#[test]
fn a_finding_is_taken_back_if_the_oracle_turns_out_to_be_at_fault() {
    let desk = desk();
    let turncoat =
        mock(|| print!("{}", if Path::new(SAVED).exists() { "other".into() } else { input() }));
    desk.run(&format!(
        r#"gainsay audit --input given.in --oracle "{turncoat}" -- {}"#,
        mock(says_no)
    ))
    .expect(2, "two different outputs");
    assert_eq!(listing(&desk, "gainsay-findings"), [""; 0]);
}

#[test]
fn a_shrink_that_was_cut_short_says_how_to_go_on() {
    let desk = desk();
    let given = given(|| refuse_unless((1..=99).contains(&number())));
    let program = mock(|| println!("{}", number() % 40));
    let ran = desk.run(&format!("gainsay audit {given} --shrink-time 0 --save kept -- {program}"));
    let ran = ran.expect(1, "shrinking was cut short by --shrink-time");
    assert!(!ran.out.contains("Before shrinking") && !ran.out.contains("only as valid"));
    let further = ran.out.lines().find_map(|line| line.strip_prefix("Shrink further: ")).unwrap();
    assert!(
        with_slashes(further).contains("kept/custom-0001/input.in")
            && further.contains("--shrink-time 60")
    );

    let ran = desk
        .run(further)
        .expect(1, "Input (1 token):\n    40\n")
        .expect(1, "only as valid as the validator")
        .expect(1, "Before shrinking: kept/custom-0002/original.in\n");
    assert!(!ran.out.contains("Shrink further"));

    // With no validator, the saved input would stay as it is.
    let report = desk.audit_mock(
        &format!(r#"--gen "{}" --oracle cat --shrink-time 0"#, mock(|| println!("38"))),
        says_no,
    );
    assert!(report["counterexample"]["shrink_further"].is_null());
}

#[test]
#[ignore = "slow"]
fn a_text_past_the_limit_is_reported_as_it_is() {
    let desk = desk();
    let given = given(|| refuse_unless(input().starts_with("93\n")));
    let given = given.replace("cat", &format!(r#""{}""#, mock(|| println!("{}", &input()[..2]))));
    desk.write("given.in", &("93\n".to_owned() + &"x".repeat(32 << 20)));
    desk.run(&format!("gainsay audit {given} -- {}", mock(|| exit(1))))
        .expect(1, "the input is as it was given. Text of over 32 MiB is not edited");
}

#[test]
fn a_shorter_word_counts_as_shrunk_and_an_odd_space_is_named() {
    let desk = desk();
    desk.write("given.in", "abcdefgh\u{A0}\n");
    let given = given(|| refuse_unless(!input().contains("junk")));
    let program = mock(|| print!("{}", input().replace(|it: char| !it.is_ascii_lowercase(), "")));
    desk.run(&format!("gainsay audit {given} -- {program}"))
        .expect(1, "Input (1 token, shrunk from 11 bytes)")
        .expect(1, "the input has U+00A0");
}
