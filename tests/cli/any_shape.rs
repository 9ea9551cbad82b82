//! Shrinking the text of problems that gainsay does not know.

use crate::{Desk, ROOT, field};

#[test]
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
