//! `--repair` in `audit` and `gen`.

use serde_json::Value;

use crate::{Desk, assert_finding, field, has, notes, warnings};

/// Makes the last value the sum of the others.
const REPAIR: &str = "read n; read row; read x; s=0; for a in $row; do s=$((s + a)); done; echo $n; echo $row; echo $s";
/// Stops on an input that breaks the promise.
const ORACLE: &str = "read n; read row; read x; s=0; for a in $row; do s=$((s + a)); done; [ $s = $x ] || kill -TERM $$; echo $x";
const RIGHT: &str = "read n; read row; read x; echo $x";
const WRONG: &str = "read n; read row; read x; [ $n -ge 2 ] && [ $x -ge 7 ] && x=0; echo $x";

fn desk(repair: &str) -> Desk {
    let desk = Desk::new();
    desk.write(
        "a.spec",
        "Input\nN\nA_1 ... A_N\nX\nConstraints\n1 <= N <= 20\n0 <= A_i <= 9\n0 <= X <= 180\n",
    );
    desk.write("repair.sh", repair).write("oracle.sh", ORACLE).write("right.sh", RIGHT);
    desk
}

const OPTIONS: &str = "--spec a.spec --repair 'sh repair.sh' --oracle 'sh oracle.sh'";

#[test]
fn all_that_the_spec_makes_or_edits_is_repaired() {
    let desk = desk(REPAIR);
    let report = desk.audit(&format!("{OPTIONS} --cases 60"), RIGHT);
    assert_eq!((&report["extent"]["compared"], warnings(&report)), (&60.into(), String::new()));
    desk.write("given.in", "4\n9 1 8 2\n20\n");
    for source in ["", "--input given.in"] {
        let report = desk.audit(&format!("{OPTIONS} {source}"), WRONG);
        assert_finding(&report, "wrong-answer", "");
        assert_eq!(report["counterexample"]["tokens"], 4);
        assert!(
            notes(&report).contains("only the repair has checked")
                && field(&report, "reproduce").contains("--repair")
        );
    }
    desk.run(
        "gainsay gen --spec a.spec --repair 'sh repair.sh' --size max --seed 1 | sh oracle.sh",
    )
    .expect(0, "");
}

#[test]
fn samples_and_given_files_are_not_repaired() {
    let desk = desk(REPAIR);
    desk.write("broken.in", "1\n5\n6\n");
    for source in ["--input", "--sample"] {
        desk.run(&format!("gainsay audit {OPTIONS} {source} broken.in -- sh right.sh"))
            .expect(2, "the oracle failed");
    }
}

#[test]
fn the_spec_and_a_validator_check_what_the_repair_prints() {
    let audit = |repair: &str, more: &str| {
        let desk = desk(repair);
        desk.write("even.sh", "read n; [ $((n % 2)) = 0 ]");
        desk.run(&format!("gainsay audit {OPTIONS} --seed 1 --cases 40 {more} -- sh right.sh"))
    };
    audit(&format!("{REPAIR}; [ $n != 2 ] || echo 1"), "").expect(0, "For `2 / 1 0 / 1`");
    audit("echo 0", "")
        .expect(2, "the repair, sh repair.sh, gave no valid input for 40 of the spec's");
    audit("echo 0", "").expect(2, "it printed `0`, which the spec refuses: line 1");
    audit("true", "").expect(2, "it printed nothing");
    audit("exit 3", "").expect(2, "the repair failed: sh repair.sh exited with code 3");
    audit("echo 1 1 1", "").expect(0, "the repair keeps printing the same input");
    audit(REPAIR, "--validator 'sh even.sh'").expect(0, "the validator refused");
    let generate = |repair| desk(repair).run("gainsay gen --spec a.spec --repair 'sh repair.sh'");
    generate("echo 0").expect(2, "no valid input in 20 tries");
    generate("exit 3").expect(2, "the repair failed");
    desk(REPAIR).run("gainsay audit fund --repair 'sh repair.sh'").expect(2, "--spec");
}

#[test]
fn a_repair_that_drops_most_of_an_input_still_lets_it_shrink() {
    let keeps_three =
        "read n; read row; set -- $row 0 0; echo 3; echo $1 $2 $3; echo $(($1 + $2 + $3))";
    let report = desk(keeps_three).audit(&format!("{OPTIONS} --size max"), WRONG);
    assert_eq!(field(&report, "input"), "3\n7 0 0\n7\n");
}

/// Counts the values in the set at each `?`. With `BUG` it forgets that a value may come back.
const SET: &str = "import sys
members, gone = set(), set()
for line in sys.stdin.read().splitlines()[1:]:
    kind, x = line.split()
    assert kind == '?' or (x in members) == (kind == '-')
    if kind == '?': print(len(members - gone) if BUG else len(members))
    elif kind == '+': members.add(x)
    else: members.remove(x); gone.add(x)
print('end')";
/// Prints twice the area. With `BUG` it leaves out the last triangle.
const POLYGON: &str = "import sys
n, *all = map(int, sys.stdin.read().split())
p = list(zip(all[::2], all[1::2]))
cross = lambda a, b, c: (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
assert all and min(cross(p[i - 2], p[i - 1], p[i]) for i in range(n)) > 0
print(sum(cross(p[0], p[i], p[i + 1]) for i in range(1, n - 1 - (BUG and n > 4))))";

#[test]
#[ignore = "slow"]
fn the_examples_reach_full_size_and_their_findings_are_small() {
    for (name, program, size) in [("set", SET, "Q = 200000"), ("polygon", POLYGON, "N = 100000")] {
        let (desk, example) = (Desk::new(), format!("$EXAMPLES/repair/{name}"));
        desk.write("right.py", &program.replace("BUG", "False"))
            .write("wrong.py", &program.replace("BUG", "True"));
        let audit = |options: &str| -> Value {
            let helpers =
                format!("--spec {example}.spec --repair {example}_repair.py --oracle right.py");
            desk.run(&format!("gainsay audit {helpers} --seed 1 --json {options}")).json()
        };
        if has("python3") {
            let report = audit("--cases 81 --timeout 30 right.py");
            let largest =
                ["largest_compared", "largest_alone"].map(|it| report["extent"][it].to_string());
            assert!(report["verdict"] == "pass" && largest.concat().contains(size), "{report}");
            let report = audit("wrong.py");
            assert_finding(&report, "wrong-answer", "");
            assert!(field(&report, "input").split_whitespace().count() < 20, "{report}");
        }
    }
}
