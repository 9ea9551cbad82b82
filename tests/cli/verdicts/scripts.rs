//! Mistakes that a shell script can stand for.

use super::{Case, QUIET, case};

const ORACLE: &str = "--oracle 'sh o.sh' -- cat";
const PROGRAM: &str = "--oracle cat -- sh p.sh";
const BOTH: &str = "--oracle 'sh o.sh' -- sh p.sh";
const VALIDATED: &str = "--oracle cat --validator 'sh v.sh' -- sh p.sh";
const CHECKED: &str = "--oracle cat --checker 'sh c.sh' -- sh p.sh";
const RIGHT: (&str, &str) = ("p.sh", "cat");
const WRONG: (&str, &str) = ("p.sh", "read n; echo $((n < 500 ? n : 7))");
const ROW: (&str, &str) =
    ("row.spec", "Input\nN\nA_1 ... A_N\nConstraints\n1 <= N <= 3000\n1 <= A_i <= 9");

#[rustfmt::skip]
const ORACLES: &[Case] = &[
    case("a typo on larger inputs", &[("o.sh", "read n; [ $n -lt 200 ] || die NameError; echo $n")], ORACLE, 2, "NameError|Traceback"),
    case("another exception there", &[("o.sh", "read n; [ $n -lt 200 ] || die KeyError; echo $n")], ORACLE, 2, "KeyError|--where"),
    case("control: an array is too short there", &[("o.sh", "read n; [ $n -lt 200 ] || die IndexError; echo $n")], ORACLE, 0, QUIET),
    case("an array is too short for a tiny input", &[("o.sh", "read n; [ $n -lt 10 ] || die IndexError; echo $n")], ORACLE, 0, "Warning|IndexError"),
    case("and for a trivial one", &[("o.sh", "read n; [ $n -lt 5 ] || die IndexError; echo $n")], ORACLE, 2, "too small"),
    case("it gives up on a trivial one", &[("o.sh", "read n; [ $n -lt 5 ] && echo $n")], ORACLE, 0, "could not be compared|answered only 4 of 40 inputs"),
    case("it gives up on one of the smallest", &[("o.sh", "read n; [ $n -lt 4 ] && echo $n")], ORACLE, 2, "the oracle failed"),
    case("it catches an exception and stops", &[("o.sh", "read n; [ $n -lt 200 ] || die KeyError 0; echo $n")], ORACLE, 2, "differ|KeyError|!Right"),
    case("control: it prints a trace and its answer", &[("o.sh", "cat; die KeyError 0"), WRONG], BOTH, 1, "Right|!oracle printed|!too may"),
    case("it gives up with exit code 0", &[("o.sh", "read n; [ $n -gt 200 ] || echo $n")], ORACLE, 1, "the oracle printed nothing. To give up|!--checker"),
    case("it gives up with -1", &[("o.sh", "read n; echo $((n > 200 ? -1 : n))")], ORACLE, 1, "`-1` for every input of size 201"),
    case("its result wraps around", &[("o.sh", "read n; echo $(((n * 9000000 + 2147483648) % 4294967296 - 2147483648))"),
        ("p.sh", "read n; echo $((n * 9000000))")], BOTH, 2, "cut to 32 bits|!Right"),
    case("control: the program's does", &[("p.sh", "read n; echo $(((n * 9000000 + 2147483648) % 4294967296 - 2147483648))"),
        ("o.sh", "read n; echo $((n * 9000000))")], BOTH, 1, "Right|the oracle too may overflow"),
    case("it prints its error", &[("o.sh", "read n; [ $n = 7 ] && echo undefined || echo $n")], ORACLE, 1, "`undefined` may be an error"),
    case("control: the program crashes too", &[("o.sh", "echo -2000000000; read n"), ("p.sh", "echo 2294967296; false")], BOTH, 1, "crash"),
    case("control: it is not asked about a crash on a large input", &[("o.sh", "die KeyError"), ("p.sh", "read n; [ $n -lt 500 ]"), ("1.in", "777\n")],
        "--spec n.spec --input 1.in --oracle 'sh o.sh' -- sh p.sh", 1, "crash|  500|!could not be judged"),
    case("it prints nothing, or gives up", &[("o.sh", "read n; [ $n -lt 5 ]")], ORACLE, 2, "printed nothing for every input"),
    case("it is the program", &[RIGHT], "--oracle 'sh ./p.sh' -- sh p.sh", 0, "Warning: the oracle is the program itself|!Note"),
    case("it is a copy of the program", &[RIGHT, ("o.sh", "cat")], BOTH, 0, "!Warning|a copy of the program"),
    case("it imports the program", &[RIGHT, ("o.sh", "cat # import p")], BOTH, 0, "or imports it"),
    case("control: it imports something else", &[RIGHT, ("o.sh", "cat # import p_q\n# p")], BOTH, 0, QUIET),
];

#[rustfmt::skip]
const VALIDATORS_AND_CHECKERS: &[Case] = &[
    case("a validator crashes on a spec's input", &[RIGHT, ("v.sh", "read n; [ $n -lt 200 ] || die KeyError")], VALIDATED, 2, "KeyError|That is a crash"),
    case("control: it asserts", &[RIGHT, ("v.sh", "read n; [ $n != 2 ] || die AssertionError")], VALIDATED, 0, QUIET),
    case("control: it cannot parse a shrunk input", &[WRONG, ("1.in", "777\n"), ("v.sh", "read n; [ $n -gt 599 -a $n -le 1000 ] || die ValueError")],
        "--input 1.in --oracle cat --validator 'sh v.sh' -- sh p.sh", 1, "expected `600`|!could not be judged|!Warning"),
    case("it only parses", &[RIGHT, ("v.sh", "read n; [ ${#n} -lt 12 ] || die ValueError")], VALIDATED, 0, "may check no values"),
    case("and crashes on shrunk inputs", &[WRONG, ("1.in", "777\n"), ("v.sh", "read n; [ ${#n} -gt 2 -a ${#n} -lt 12 ] || die ValueError")],
        "--input 1.in --oracle cat --validator 'sh v.sh' -- sh p.sh", 1, "expected `500`|may check no values"),
    case("control: it parses, and checks values", &[RIGHT, ("v.sh", "read n; [ ${#n} -lt 12 ] || die ValueError; [ $n -gt 0 ]")], VALIDATED, 0, QUIET),
    case("control: it refuses junk by its exit code", &[RIGHT, ("v.sh", "read n; [ ${#n} -lt 12 ]")], VALIDATED, 0, QUIET),
    case("it prints NO and accepts", &[WRONG, ("v.sh", "read n; [ $n -lt 500 ] || echo NO")], VALIDATED, 2, "says that the input is invalid"),
    case("control: it asserts, and NO is its answer", &[WRONG, ("v.sh", "read n; [ $n -gt 0 ] && echo NO")], VALIDATED, 1, "wrong-answer"),
    case("control: and it crashes on junk", &[WRONG, ("v.sh", "read n; [ ${#n} -lt 12 ] || die ValueError; [ $n -gt 0 ] && echo NO")], VALIDATED, 1, "wrong-answer"),
    case("it prints NO on the generator's first input", &[WRONG, ("g.sh", "echo 777"), ("v.sh", "echo NO")],
        "--gen 'sh g.sh' --oracle cat --validator 'sh v.sh' --shrink-time 0 -- sh p.sh", 2, "says that the input is invalid"),
    case("it lets through what the program need not handle", &[WRONG, ("v.sh", "read n; [ $n -lt 500 ] || [ $n -gt 600 ]")], VALIDATED, 1, "expected `601`|the validator is at fault"),
    case("control: a spec alone says what is valid", &[WRONG], PROGRAM, 1, "!validator"),
    case("control: it refuses one, with no oracle", &[("v.sh", "read n; [ $n != 2 ]")], "--validator 'sh v.sh' -- cat", 0, "refused 1 of 40|was checked: only"),
    case("it refuses many", &[RIGHT, ("v.sh", "read n; [ $((n % 2)) = 1 ] || { echo even >&2; exit 1; }")], VALIDATED, 0, "of the spec's 40 inputs|code 1: even"),
    case("it refuses the largest", &[ROW, ("p.sh", "head -n 1"), ("v.sh", "read n; [ $n -le 500 ]")],
        "--spec row.spec --oracle 'head -n 1' --validator 'sh v.sh' -- sh p.sh", 0, "all of the spec's largest inputs"),

    case("a checker gives no points", &[WRONG, ("c.sh", "cmp -s $2 $3 || echo 'partially correct (0) far off' >&2")], CHECKED, 1, "wrong-answer|far off|!white space"),
    case("control: it gives all", &[RIGHT, ("c.sh", "cmp -s $2 $3 && echo 'partially correct (100)' >&2")], CHECKED, 0, QUIET),
    case("it prints a score of 0", &[WRONG, ("c.sh", "grep -qx '[0-9]\\{1,4\\}' $2 || exit 1; cmp -s $2 $3 && echo 1 || echo 0")], CHECKED, 2, "give it no points"),
    case("control: it prints 0 for a right output", &[("p.sh", "cat; echo"), ("c.sh", "[ $(cat $2) = $(cat $3) ] && echo 0")], CHECKED, 0, QUIET),
    case("control: it accepts junk, and refuses the program's output", &[("p.sh", "read n; [ $n -lt 500 ] && echo $n || echo far"), ("c.sh", "! grep -q far $2")],
        CHECKED, 1, "wrong-answer|!junk"),
    case("control: it allows a better answer than the oracle's", &[RIGHT, ("c.sh", "[ $(cat $2) -ge $(cat $3) ]")], CHECKED, 0, QUIET),
    case("control: or a smaller one", &[RIGHT, ("c.sh", "[ $(cat $2) -le $(cat $3) ]")], CHECKED, 0, QUIET),
    case("it refuses a shrunk input only once", &[WRONG, ("1.in", "777\n"), ("c.sh", "[ $(cat $1) = 1 ] && mkdir refused && exit 1; cmp -s $2 $3")],
        "--spec n.spec --input 1.in --oracle cat --checker 'sh c.sh' -- sh p.sh", 2, "both refuses and accepts"),
    case("it minds white space", &[("p.sh", "cat; echo"), ("c.sh", "cmp -s $2 $3")], CHECKED, 1, "minds white space"),

    case("two answers differ under a checker", &[("1.in", "5"), ("1.ans", "5"), ("2.in", "5"), ("2.ans", "6"), ("c.sh", "[ $(cat $2) -le $(cat $3) ]")],
        "--input 2.in 1.in --checker 'sh c.sh' -- cat", 2, "another answer"),
    case("control: it allows both", &[("1.in", "5"), ("1.ans", "5"), ("2.in", "5"), ("2.ans", "05"), ("c.sh", "[ $(cat $2) -eq $(cat $3) ]")],
        "--input . --checker 'sh c.sh' -- cat", 0, QUIET),
    case("two answers differ beside an oracle", &[("1.in", "50"), ("1.ans", "6"), ("2.in", "50"), ("2.ans", "7"), ("3.in", "50"), ("3.ans", "8"), ("4.in", "1"),
        ("o.sh", "read n; [ $n != 50 ] && echo $n")], "--spec n.spec --input . --oracle 'sh o.sh' -- cat", 0, "answer files differ for 1 input"),
    case("an old output lies beside the answer", &[("1.in", "5"), ("1.out", "5"), ("1.expected", "6")], "--input . -- cat", 1, "expected `6`"),
];

#[rustfmt::skip]
const PROGRAMS: &[Case] = &[
    case("it lacks a module on some inputs", &[("p.sh", "read n; [ $n -lt 200 ] || die ModuleNotFoundError; echo $n")], PROGRAM, 2, "cannot run|ModuleNotFoundError"),
    case("control: it has a typo there", &[("p.sh", "read n; [ $n -lt 200 ] || die NameError; echo $n")], PROGRAM, 1, "crash|code 1: NameError|!--files|!--checker"),
    case("it ignores its input, with no oracle", &[], "-- echo 5", 0, "never read its standard input|!never printed"),
    case("it prints nothing, with no oracle", &[("p.sh", "read n")], "-- sh p.sh", 0, "never printed|!never read|!a trace"),
    case("it hides a crash, with no oracle", &[("p.sh", "read n; [ $n -lt 200 ] || die KeyError 0; echo $n")], "-- sh p.sh", 0, "only a trace: KeyError|!never"),
    case("control: it prints a trace and an answer", &[("p.sh", "cat in > out; die KeyError 0")], "--files in:out -- sh p.sh", 0, "!a trace|!never"),
    case("it fails after a right output", &[("p.sh", "cat; false")], PROGRAM, 1, "the output is right|!generator"),
    case("control: after a wrong one", &[("p.sh", "echo 0; false")], PROGRAM, 1, "!the output is right"),
    case("it prints nothing", &[("p.sh", "read n"), ("g.sh", "echo 5")], "--gen 'sh g.sh' --shrink-time 0 --oracle cat -- sh p.sh", 1, "nothing has checked|!--checker"),
    case("it is wrong on a sample, and not on the given input", &[WRONG, ("s.in", "777\n"), ("s.ans", "777\n"), ("1.in", "5\n")],
        "--spec n.spec --sample s.in --input 1.in --oracle cat -- sh p.sh", 1, "wrong-answer"),
    case("it floods", &[("1.in", "5")], "--input 1.in --oracle cat -- head -c 20000000 /dev/zero", 1, "output-limit"),
    case("it ignores its input, with an oracle", &[], "--oracle cat -- echo 5", 1, "did not read its standard input"),
    case("its error grows with the input", &[("p.sh", "read n; echo $n.$(printf %03d $((n - 1)))")],
        "--oracle cat --absolute-tolerance 0.004 -- sh p.sh", 1, "found `42.041`|!twice the tolerance"),
    case("and the oracle breaks on a later input", &[("p.sh", "read n; echo $n.5"), ("o.sh", "read n; [ $n -lt 200 ] || die NameError; echo $n")],
        "--oracle 'sh o.sh' --absolute-tolerance 0.4 --shrink-time 0 -- sh p.sh", 1, "found `1.5`"),
    case("its error is never large", &[("p.sh", "read n; echo $n.$(printf %03d $((n - 1)))")],
        "--oracle cat --absolute-tolerance 0.6 -- sh p.sh", 1, "found `662.661`|at most twice the tolerance"),
];

#[rustfmt::skip]
const SLOW_PROGRAMS: &[Case] = &[
    case("few runs", &[("p.sh", "sleep 0.1; cat")], "--time 0.3 --oracle cat -- sh p.sh", 0, "Warning: the time was up after only|--time."),
    case("control: few were asked for", &[RIGHT], "--time 60 --cases 3 --oracle cat -- sh p.sh", 0, QUIET),
    case("control: there are few", &[RIGHT, ("n.spec", "Input\nN\nConstraints\n1 <= N <= 3")], "--time 60 --oracle cat -- sh p.sh", 0, "3 runs|!Warning|ended early"),
    case("a run is slow", &[("p.sh", "read n; [ $n = 1 ] || sleep 2.3; echo $n")], "--cases 2 --oracle cat -- sh p.sh", 0, "Warning: a run took|--timeout|!Note"),
    case("or nearly so", &[("p.sh", "sleep 1.3; cat")], "--cases 1 --oracle cat -- sh p.sh", 0, "Note: a run took|!Warning"),
    case("control: that is allowed", &[("p.sh", "sleep 1.3; cat")], "--cases 1 --timeout 10 --oracle cat -- sh p.sh", 0, QUIET),
];

#[test]
#[ignore = "slow"]
fn an_oracle_gives_up_only_at_its_limits_and_accuses_only_if_it_is_sound() {
    ORACLES.iter().for_each(Case::assert_holds);
}

#[test]
#[ignore = "slow"]
fn validators_checkers_and_answer_files_are_not_taken_at_their_exit_code_alone() {
    VALIDATORS_AND_CHECKERS.iter().for_each(Case::assert_holds);
}

#[test]
fn a_program_is_accused_only_of_what_it_did() {
    PROGRAMS.iter().for_each(Case::assert_holds);
}

#[test]
#[ignore = "slow"]
fn a_pass_says_when_time_made_it_weak() {
    SLOW_PROGRAMS.iter().for_each(Case::assert_holds);
}

#[test]
fn a_build_that_is_older_than_its_source_is_pointed_out() {
    let desk = crate::Desk::new();
    desk.write("1.in", "1").write("1.ans", "1").write("sol", "#!/bin/sh\ncat").write("sol.cpp", "");
    for (older, is_stale) in [("sol", true), ("sol.cpp", false)] {
        let line = format!(
            "chmod +x sol; touch -t 200001010000 {older}; gainsay audit --input 1.in ./sol"
        );
        assert_eq!(desk.run(&line).out.contains("./sol.cpp has changed since ./sol"), is_stale);
    }
}
