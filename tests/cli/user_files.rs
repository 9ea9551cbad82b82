//! A command neither reads nor overwrites the user's own input and output files.

use crate::Desk;

const NOTES: &str = "my notes";

/// Audits a shell script that should print its input, in the folder `work`.
fn audited(script: &str, files: &[(&str, &str)]) -> (Desk, String) {
    audited_with("", script, files)
}

fn audited_with(options: &str, script: &str, files: &[(&str, &str)]) -> (Desk, String) {
    let desk = Desk::new();
    desk.write("work/n.spec", "Input\nN\nConstraints\n1 <= N <= 99").write("work/run.sh", script);
    files.iter().for_each(|(name, text)| _ = desk.write(name, text));
    let options =
        format!("--spec n.spec --oracle cat --cases 4 --seed 1 --shrink-time 0 {options}");
    let said = desk.shell(&format!("cd work; gainsay audit {options} -- sh run.sh")).output();
    (desk, String::from_utf8(said.unwrap().stdout).unwrap())
}

#[test]
fn files_that_are_used_where_they_exist_are_hidden_and_the_others_stay() {
    for (input, output) in [
        ("input.txt", "output.txt"),
        ("../in", "../out"),
        ("io/input1.txt", "A.OUT"),
        ("b.dat", "z.txt"),
        ("both.dat", "both.dat"),
    ] {
        let script = format!(
            "read zero < table.txt; [ -e {input} ] && exec < {input} > {output}\n\
             read n; echo $((n + zero + $(sh ../lib/zero.sh)))"
        );
        let [input_path, output_path] = [input, output].map(|name| format!("work/{name}"));
        let files = [
            (&*input_path, "7\n"),
            (&*output_path, NOTES),
            ("work/table.txt", "0\n"),
            ("lib/zero.sh", "echo 0"),
        ];
        let (desk, said) = audited(&script, &files);
        assert!(said.contains("pass") && said.contains("ran in a copy"), "{input}: {said}");
        assert!(!said.contains("table.txt") && desk.read(&output_path) == NOTES, "{input}: {said}");
    }
}

#[test]
fn a_built_program_finds_its_tables_and_its_folders_in_a_trial_run() {
    let desk = Desk::new();
    for table in ["a.txt", "b.txt", "c.txt", "d.txt", "out/e.bin"] {
        desk.write(table, &("0\n".repeat(30_000) + "end"));
    }
    desk.write("n.spec", "Input\nN\nConstraints\n1 <= N <= 99");
    desk.write("input.txt", "7").write("output.txt", NOTES).write(
        "a.out",
        "#!/bin/sh\n[ $(cat ?.txt out/e.bin | grep -c end) = 5 ] || exit 1\n\
         [ -e input.txt ] && exec < input.txt > output.txt; cat",
    );
    desk.run("chmod +x a.out; gainsay audit --spec n.spec --oracle cat --cases 2 -- ./a.out")
        .expect(0, "input.txt and output.txt");
    assert_eq!(desk.read("output.txt"), NOTES);
}

#[test]
fn a_program_that_needs_the_end_of_a_long_file_is_tried_with_all_of_it() {
    let table = "0\n".repeat(40_000) + "end";
    // The first reads the file and ends well without its end. The second only asks for its size.
    for needs in ["grep -q end table.txt || exit 0", "find -L table.txt -size +70k | grep -q ."] {
        let script = format!("set -e; {needs}; [ -e in.txt ] && exec < in.txt > out.txt; cat");
        let files = [("work/table.txt", &*table), ("work/in.txt", "7"), ("work/out.txt", NOTES)];
        let (desk, said) = audited(&script, &files);
        assert!(said.contains("pass") && desk.read("work/out.txt") == NOTES, "{needs}: {said}");
    }
}

#[test]
#[ignore = "slow"]
fn a_file_that_is_always_overwritten_is_kept_and_can_still_be_read() {
    let long = NOTES.repeat(9000);
    for (old, write) in [
        (NOTES, "printf 'my notes' > kept.txt"),
        (NOTES, "echo 'longer than my notes' > kept.txt"),
        (NOTES, "rm kept.txt"),
        ("", "echo 1 > kept.txt"),
        (&long, "echo > kept.txt"),
    ] {
        let script = format!("size=$(wc -c < kept.txt); {write}; [ $size = {} ] && cat", old.len());
        let (desk, said) = audited(&script, &[("work/kept.txt", old)]);
        assert!(
            said.contains("pass") && said.contains("overwrite kept.txt, so"),
            "{write}: {said}"
        );
        assert_eq!(desk.read("work/kept.txt"), old);
    }
    let (desk, said) = audited("truncate -s 70000 kept.txt; cat", &[("work/kept.txt", &long)]);
    assert!(desk.read("work/kept.txt") == long, "{said}");
    let (desk, said) = audited(
        "cat input.txt > output.txt",
        &[("work/input.txt", "7"), ("work/output.txt", NOTES)],
    );
    assert!(said.contains("give --files") && desk.read("work/output.txt") == NOTES, "{said}");
}

#[test]
#[ignore = "slow"]
fn a_first_run_that_fails_before_it_writes_does_not_clear_the_program() {
    // The first is a slow start, and the second a crash that shrinking gets past.
    for (script, verdict) in [
        ("mkdir $STARTED 2> /dev/null && read n && sleep 9; cat | tee a.txt", "pass"),
        ("read n; [ $n -lt 50 ] || exit 1; echo $n | tee a.txt", "crash"),
    ] {
        let desk = Desk::new();
        desk.write("n.spec", "Input\nN\nConstraints\n1 <= N <= 99").write("1.in", "77\n");
        desk.write("run.sh", script).write("a.txt", NOTES);
        let options = "--spec n.spec --input 1.in --oracle cat --timeout 0.3";
        desk.run(&format!("STARTED=$PWD/started gainsay audit {options} -- sh run.sh"))
            .expect(i32::from(verdict != "pass"), verdict);
        assert_eq!(desk.read("a.txt"), NOTES, "{script}");
    }
}

#[test]
fn a_command_that_harms_no_file_runs_in_the_real_folder() {
    let long = "\n".repeat(70_000);
    // A long file costs a second trial run only if it is used.
    for (log, trials) in [("\n".to_owned(), 1), (long.clone(), 2)] {
        let files = [
            ("work/log.txt", &*log),
            ("work/unused.txt", &long),
            ("work/input.txt", "7\n"),
            ("work/runs.bin", ""),
        ];
        let script = "cat input.txt >> log.txt; cat; echo >> runs.bin; : > made";
        let (desk, said) = audited_with("--jobs 1", script, &files);
        assert!(said.contains("pass") && !said.contains("Note"), "{said}");
        assert!(
            desk.path("work/made").exists() && desk.read("work/log.txt") == log + "7\n7\n7\n7\n"
        );
        let runs = desk.read("work/runs.bin").len();
        assert_eq!(runs, 4 + trials, "only the first input is tried beforehand");
    }
}

#[test]
fn a_helper_is_kept_from_the_files_too() {
    let desk = Desk::new();
    desk.write("in.txt", NOTES).write("gen.sh", "echo $1 > in.txt");
    desk.run("gainsay audit --gen 'sh gen.sh' --oracle cat -- cat").expect(2, "printed nothing");
    assert_eq!(desk.read("in.txt"), NOTES);
}
