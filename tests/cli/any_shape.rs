//! Shrinking the text of problems that gainsay does not know.

use crate::{Desk, ROOT, field};

#[test]
#[ignore = "slow"]
fn each_shape_shrinks_to_within_twice_its_smallest_witness() {
    let desk = Desk::new();
    desk.run(&format!("rustc --edition 2024 -o shapes '{ROOT}/tests/cli/any_shape/program.rs'"))
        .expect(0, "");
    let witnesses = [
        ("array", "2\n1 1\n"),
        ("grid", "2 2\n1 0\n0 1\n"),
        ("graph", "3 3\n1 2 1\n2 3 1\n1 3 3\n"),
        ("tree", "2\n0 -1\n1 2\n"),
    ];
    for (shape, witness) in witnesses {
        let answer = |role| {
            desk.write("witness", witness).run(&format!("./shapes {shape} {role} < witness")).out
        };
        assert_ne!(answer("right"), answer("faulty"));
        let helpers = format!(
            "--gen './shapes {shape} gen' --oracle './shapes {shape} right' --validator './shapes {shape} right'"
        );
        let report = desk.run(&format!("gainsay audit {helpers} --seed 1 --shrink-time 600 --json -- ./shapes {shape} faulty")).json();
        let tokens = |text: &str| text.split_ascii_whitespace().count();
        assert!(tokens(field(&report, "original_input")) >= 200);
        assert!(
            tokens(field(&report, "input")) <= 2 * tokens(witness),
            "{}",
            field(&report, "input")
        );
    }
}

#[test]
#[ignore = "slow"]
fn the_benchmarks_shapes_do_so_too_with_the_same_result_on_one_core() {
    let desk = Desk::new();
    desk.run(&format!("rustc --edition 2024 -o shape '{ROOT}/tests/cli/any_shape/benchmark.rs'"))
        .expect(0, "");
    let listing = desk.run("./shape list").out;
    assert!(listing.lines().count() >= 12);
    for (shape, witness) in listing.lines().filter_map(|line| line.split_once(' ')) {
        desk.run(&format!("./shape gen {shape} > large.in")).expect(0, "");
        let helpers =
            format!("--oracle './shape right {shape}' --validator './shape right {shape}'");
        let [one, many] = [1, 4].map(|jobs| {
            let options =
                format!("--input large.in {helpers} --jobs {jobs} --shrink-time 600 --json");
            let example = desk
                .run(&format!("gainsay audit {options} -- ./shape faulty {shape}"))
                .json()["counterexample"]
                .take();
            ["input", "tokens", "shrink_runs"].map(|key| example[key].clone())
        });
        assert_eq!(one, many, "{shape}");
        assert!(
            one[1].as_u64().unwrap() <= 2 * witness.parse::<u64>().unwrap(),
            "{shape}: {}",
            one[0]
        );
    }
}
