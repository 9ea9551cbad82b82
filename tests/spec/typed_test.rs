//! `Test` and `fuzz`: each way in which they must fail, and a control for each.

use std::collections::HashSet;
use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use gainsay::{NoSolver, Test, Verdict};
use serde::{Deserialize, Serialize};

const SPEC: &str = "Input\nN\nA_1 ... A_N\nConstraints\n1 <= N <= 3000\n|A_i| <= 100";
const SHORT: Duration = Duration::from_millis(250);

#[derive(Deserialize, Serialize)]
struct Input {
    a: Vec<i64>,
}

impl Input {
    /// The least such input is `3 / 0 0 7`, in some order.
    fn is_rare(&self) -> bool {
        self.a.len() >= 3 && self.a.contains(&7)
    }
}

fn new() -> Test<Input, NoSolver> {
    Test::new(SPEC).cases(100)
}

/// The place of a largest value.
fn solve(input: &Input) -> usize {
    (0..input.a.len()).max_by_key(|&at| input.a[at]).unwrap()
}

fn replay(input: &Input, at: &usize) -> Result<i64, String> {
    input.a.get(*at).copied().ok_or_else(|| format!("there is no place {at}"))
}

fn largest(input: &Input) -> i64 {
    *input.a.iter().max().unwrap()
}

/// `largest`, after `fault` on rare inputs.
fn with_fault(fault: fn()) -> impl Fn(&Input) -> i64 {
    move |input| {
        input.is_rare().then(fault);
        largest(input)
    }
}

fn hang() {
    while black_box(true) {}
}

fn overflow_the_stack() {
    let frame = black_box([0u8; 1 << 16]);
    black_box(true).then(overflow_the_stack);
    black_box(&frame);
}

fn panic_of(work: impl FnOnce()) -> String {
    let payload = catch_unwind(AssertUnwindSafe(work)).unwrap_err();
    payload
        .downcast_ref::<&str>()
        .map(|it| it.to_string())
        .unwrap_or_else(|| *payload.downcast().unwrap())
}

fn failure<V: PartialEq + std::fmt::Debug + Send + 'static>(test: Test<Input, V>) -> String {
    let folder = tempfile::tempdir().unwrap();
    panic_of(|| test.regressions(folder.path()).assert())
}

#[track_caller]
fn assert_on_rare_input(message: &str, start: &str) {
    let input =
        message.split_once("judge input (4 tokens").and_then(|(_, rest)| rest.lines().nth(2));
    assert!(message.starts_with(start) && input.is_some_and(|it| it.contains('7')), "{message}");
}

fn files_in(folder: &Path) -> Vec<String> {
    fs::read_dir(folder)
        .unwrap()
        .map(|it| fs::read_to_string(it.unwrap().path()).unwrap())
        .collect()
}

#[test]
fn any_best_plan_passes_and_a_worse_one_does_not() {
    let first_best = |input: &Input| input.a.iter().position(|it| *it == largest(input)).unwrap();
    new().solver(solve).replay(replay).oracle(largest).assert();
    new().solver(first_best).replay(replay).oracle(largest).assert();
    let message = failure(new().solver(|_| 0).replay(replay).oracle(largest).seed(5));
    let start = "the solver's plan is legal, but its value differs from the oracle's\nplan:\n    0\n\
                 solver:\n    -1\noracle:\n    0\njudge input (3 tokens";
    assert!(message.starts_with(start) && message.contains("):\n2\n-1 0\n"), "{message}");
    assert!(message.contains("GAINSAY_SEED=5"), "{message}");
}

#[test]
fn answers_are_compared_by_eq_and_not_by_what_they_print() {
    let values = |input: &Input| HashSet::<i64>::from_iter(input.a.clone());
    new().solver(values).oracle(values).assert();
    let lacks_seven =
        move |input: &Input| &values(input) - &HashSet::from_iter(input.is_rare().then_some(7));
    assert_on_rare_input(
        &failure(new().solver(lacks_seven).oracle(values)),
        "the solver's answer differs",
    );

    #[derive(PartialEq)]
    struct Hidden(bool);
    impl std::fmt::Debug for Hidden {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("Hidden")
        }
    }
    let test = new().solver(|input| Hidden(input.is_rare())).oracle(|_| Hidden(false));
    assert_on_rare_input(&failure(test), "the solver's answer differs");
}

#[test]
fn plans_are_replayed_without_an_oracle_and_past_its_reach() {
    let report = new().solver(solve).replay(replay).report().unwrap();
    assert!(
        report.warnings.is_empty()
            && report.to_string().contains("Replayed, with no oracle, on 100")
    );
    let test = || {
        new().solver(|input| if input.a.len() > 200 { 9999 } else { solve(input) }).replay(replay)
    };
    let slow = |input: &Input| {
        (input.a.len() > 12).then(hang);
        largest(input)
    };
    for test in [test(), test().oracle(slow)] {
        let message = failure(test);
        assert!(
            message.starts_with("the replay refuses the solver's plan: there is no place 9999")
        );
        assert!(message.contains("judge input (202 tokens, shrunk from"), "{message}");
    }
}

#[test]
fn a_test_that_could_not_fail_says_so() {
    assert!(failure(new().solver(largest)).contains("neither a replay nor an oracle"));
    let test = || new().solver(largest).oracle(largest);
    assert!(failure(test().validator(|_| false)).contains("the validator refused all 100 inputs"));
    assert!(failure(test().cases(0)).contains("no case was checked"));
    assert!(
        failure(test().validator(|it| it.a.len() > 1).oracle_where("N = 1"))
            .contains("`oracle_where`")
    );
    assert!(
        panic_of(|| drop(new().solver(solve).oracle(solve).replay(replay)))
            .contains("before the oracle")
    );
    assert!(
        panic_of(|| drop(Test::<Input, _>::new("Input\nN\nConstraints\nN is od")))
            .contains("line 4")
    );

    assert!(panic_of(|| drop(test().oracle(largest))).contains("one oracle"));
    assert!(panic_of(|| drop(test().oracle_where("N <= 0"))).starts_with("oracle_where: "));

    #[derive(Deserialize)]
    struct Misnamed {
        b: Vec<i64>,
    }
    let test = Test::new(SPEC).solver(|it: &Misnamed| it.b.len()).oracle(|it| it.b.len());
    assert!(panic_of(|| test.assert()).starts_with("the field `b` of `Misnamed` does not fit"));
    let warnings = new().solver(|_| 7).oracle(|_| 7).report().unwrap().warnings;
    assert!(warnings[0].starts_with("the oracle's output never changed"));
}

#[test]
fn a_failure_names_the_function() {
    let (panics, test) = (with_fault(|| panic!("oh")), || new().solver(largest).oracle(largest));
    assert_on_rare_input(&failure(new().solver(panics)), "the solver panicked: oh (tests/spec/");
    let panics = |input: &Input, _: &usize| Ok(with_fault(|| panic!("oh"))(input));
    assert_on_rare_input(&failure(new().solver(solve).replay(panics)), "the replay panicked: oh");
    let message = failure(new().solver(largest).oracle(with_fault(|| panic!("oh"))));
    match cfg!(unix) {
        true => assert_on_rare_input(&message, "the oracle panicked: oh"),
        false => assert!(message.starts_with("the oracle failed: it panicked: oh"), "{message}"),
    }
    assert!(failure(test().validator(|_| panic!("oh"))).starts_with("the validator panicked: oh"));
    assert!(
        failure(test().repair(|_| panic!("oh"))).starts_with("the repair failed: it panicked: oh")
    );
    let wavers = |_: &Input| {
        fastrand::Rng::with_seed(std::time::UNIX_EPOCH.elapsed().unwrap().as_nanos() as u64).i64(..)
    };
    assert!(
        failure(new().solver(largest).oracle(wavers))
            .starts_with("the oracle gives two different outputs")
    );
}

#[test]
fn an_oracle_may_give_up_on_large_inputs() {
    let gives_up = |input: &Input| [largest(input); 12][input.a.len()];
    let extent = new().solver(largest).oracle(gives_up).report().unwrap().extent.unwrap();
    assert!(extent.compared > 60 && extent.alone > 0, "{extent:?}");
    let wrong_if_long = |input: &Input| if input.a.len() > 3 { 0 } else { largest(input) };
    new().solver(largest).oracle(wrong_if_long).oracle_where("N <= 3").assert();
    assert!(failure(new().solver(largest).oracle(wrong_if_long)).contains("(5 tokens"));
}

#[test]
#[ignore = "slow"]
fn an_oracle_is_not_dropped_for_filling_a_table_nor_in_silence_within_its_condition() {
    let wrong_from =
        |length| move |input: &Input| largest(input) + i64::from(input.a.len() >= length);
    let table = std::sync::LazyLock::new(|| thread::sleep(2 * SHORT));
    let fills_a_table = move |input: &Input| {
        (input.a.len() > 4).then(|| *table);
        largest(input)
    };
    assert!(failure(new().solver(wrong_from(9)).oracle(fills_a_table)).contains("(10 tokens"));
    let slow = |time| {
        move |input: &Input| {
            (input.a.len() > 10).then(|| thread::sleep(time));
            largest(input)
        }
    };
    let test =
        |time| Test::new(SPEC).solver(wrong_from(11)).oracle(slow(time)).oracle_where("N <= 11");
    assert!(failure(test(SHORT)).starts_with("the solver's answer differs"));
    assert!(
        test(Duration::MAX).report().unwrap().warnings[0].contains("gave up on some inputs within")
    );
}

#[test]
#[cfg_attr(windows, ignore = "a thread cannot be stopped")]
fn a_hang_is_shrunk_and_blamed_on_its_function() {
    let test = || new().timeout(SHORT);
    let message = failure(test().solver(with_fault(hang)).oracle(largest));
    assert_on_rare_input(&message, "the solver did not finish within 250ms");
    let hangs = |input: &Input, _: &usize| Ok(with_fault(hang)(input));
    assert_on_rare_input(&failure(test().solver(solve).replay(hangs)), "the replay did not finish");
}

#[test]
#[ignore = "slow"]
fn a_sleep_a_deadlock_and_an_oracles_hang_are_shrunk_too() {
    let test = || new().timeout(SHORT);
    let sleeps = with_fault(|| thread::sleep(Duration::MAX));
    assert_on_rare_input(&failure(test().solver(sleeps)), "the solver did not finish");
    let deadlocks = with_fault(|| {
        let mutex = Mutex::new(());
        drop((mutex.lock(), mutex.lock()));
    });
    let message = failure(test().solver(deadlocks));
    assert_on_rare_input(
        &message,
        "the solver did not finish within 250ms. It may wait for a lock",
    );
    let hangs = |input: &Input| largest(input) + (input.a.len() == 2).then(hang).map_or(0, |()| 1);
    let message = failure(test().solver(largest).oracle(hangs));
    assert!(
        message.starts_with("the oracle did not finish") && message.contains("\n2\n0 0\n"),
        "{message}"
    );
}

#[test]
#[ignore = "slow"]
fn an_end_of_the_process_is_shrunk_and_ends_no_other_test() {
    let faults: [(fn(), &str); 4] = [
        (overflow_the_stack, "stack overflow"),
        (|| std::process::abort(), "SIGABRT"),
        (|| std::process::exit(0), "exited with code 0"),
        (
            || {
                drop(Vec::from_iter(
                    std::iter::repeat_with(|| Box::new([1u8; 4096]))
                        .take_while(|_| black_box(true)),
                ))
            },
            "more than 16 MiB",
        ),
    ];
    for (fault, words) in faults {
        let memory = if words.contains("MiB") { 16 } else { 1024 };
        let message = failure(new().solver(with_fault(fault)).oracle(largest).memory_mib(memory));
        assert_on_rare_input(&message, "the solver ");
        assert!(message.lines().next().unwrap().contains(words), "{message}");
    }
}

#[test]
#[ignore = "slow"]
fn the_limits_leave_out_the_other_functions() {
    let slow = |input: &Input| {
        thread::sleep(if input.a == [0] { SHORT } else { Duration::ZERO });
        largest(input)
    };
    new().solver(largest).oracle(slow).timeout(SHORT / 2).cases(5).assert();
    assert!(
        failure(new().solver(slow).timeout(SHORT / 2)).starts_with("the solver did not finish")
    );
}

type Results = mpsc::Receiver<i64>;
type Wait = fn(Results) -> i64;

/// A function that leaves its work to a thread of this process, as rayon's users do. That thread
/// is `busy` with something else at first.
fn through_a_pool(
    work: fn(&Input) -> i64,
    wait: Wait,
    busy: Duration,
) -> impl Fn(&Input) -> i64 + Send + Sync {
    let (jobs, queue) = mpsc::channel::<(Input, mpsc::Sender<i64>)>();
    thread::spawn(move || {
        let started = Instant::now();
        while started.elapsed() < busy {}
        queue.iter().try_for_each(|(input, result)| result.send(work(&input)))
    });
    move |input| {
        let (sender, result) = mpsc::channel();
        jobs.send((Input { a: input.a.clone() }, sender)).unwrap();
        wait(result)
    }
}

fn poll(result: Results, pause: fn()) -> i64 {
    std::iter::repeat_with(pause).find_map(|()| result.try_recv().ok()).unwrap()
}

#[test]
#[ignore = "slow"]
fn a_solver_that_needs_another_thread_of_the_test_is_not_accused_of_a_hang() {
    let waits: [(Wait, _); 4] = [
        (|result| result.recv().unwrap(), Duration::ZERO),
        (|result| poll(result, || thread::sleep(Duration::from_micros(50))), Duration::ZERO),
        (|result| poll(result, std::hint::spin_loop), Duration::ZERO),
        (|result| poll(result, thread::yield_now), 6 * SHORT),
    ];
    for (wait, busy) in waits {
        let (pooled, test) = (|| through_a_pool(largest, wait, busy), || new().timeout(4 * SHORT));
        let as_solver = test().solver(pooled()).oracle(largest).report().unwrap();
        let as_oracle = test().solver(largest).oracle(pooled()).report().unwrap();
        for report in [as_solver, as_oracle] {
            report.assert_passed();
            assert!(report.warnings[0].contains("a process of its own"), "{report}");
        }
        let wrong = through_a_pool(|it| largest(it) + i64::from(it.is_rare()), wait, busy);
        let message = failure(test().solver(wrong).oracle(largest));
        assert_on_rare_input(&message, "the solver's answer differs");

        let (spec, solve) = (SPEC.parse().unwrap(), pooled());
        let solve = move |text: &str| solve(&Input { a: vec![text.len() as i64] }).to_string();
        let audit = gainsay::Audit::new().cases(20).timeout(4 * SHORT);
        let report = audit.spec(&spec, solve, |text| text.len().to_string()).unwrap();
        report.assert_passed();
        assert!(report.to_string().contains("a process of its own"), "{report}");
    }
}

#[test]
#[ignore = "slow"]
fn on_threads_too_an_oracle_may_not_panic_on_a_tiny_input() {
    let pooled = through_a_pool(largest, |result| result.recv().unwrap(), Duration::ZERO);
    let test = new().timeout(4 * SHORT).solver(pooled).oracle(with_fault(|| panic!("oh")));
    assert!(failure(test).starts_with("the oracle failed: it panicked: oh"));
}

#[test]
#[ignore = "slow"]
fn a_pool_that_the_solver_leaves_alone_does_not_keep_its_hang_from_being_shrunk() {
    let _pool = through_a_pool(largest, |result| result.recv().unwrap(), Duration::ZERO);
    let report = new().timeout(SHORT).solver(with_fault(hang)).oracle(largest).report().unwrap();
    assert_eq!((report.verdict, &report.warnings[..]), (Verdict::Timeout, &[][..]));
    let example = report.counterexample.unwrap();
    assert!(example.input.starts_with("3\n") && !example.reason.contains("wait"), "{example:?}");
}

#[test]
fn a_solver_may_start_threads_of_its_own() {
    let in_threads = |work: &(dyn Fn() -> i64 + Sync)| {
        let use_the_stack = || {
            black_box(&[black_box(1u8); 1 << 19]);
            work()
        };
        thread::scope(|scope| {
            [(); 4].map(|()| scope.spawn(use_the_stack)).map(|it| it.join().unwrap())[0]
        })
    };
    new().solver(move |input| in_threads(&|| largest(input))).oracle(largest).assert();

    // In a plain fork, a new thread would get the stack that holds these.
    let (spec, zeros) = (SPEC.parse().unwrap(), [0i64; 512]);
    let solve = |text: &str| {
        let sum = in_threads(&|| black_box(&zeros).iter().fold(0, |all, it| all | it));
        (sum != 0).then(std::process::abort);
        text.to_owned()
    };
    gainsay::Audit::new().cases(20).spec(&spec, solve, str::to_owned).unwrap().assert_passed();
}

#[test]
#[cfg_attr(windows, ignore = "only a fork has fresh state")]
fn state_from_an_earlier_input_is_called_so() {
    let has_seen_one = AtomicBool::new(false);
    let stale = move |input: &Input| largest(input) + i64::from(has_seen_one.swap(true, Relaxed));
    let message = failure(new().solver(stale).oracle(largest));
    assert!(message.starts_with("the same input also passed") && message.contains("keeps state"));
}

#[test]
fn a_validator_and_a_repair_keep_a_promise_in_the_search_and_in_shrinking() {
    let is_sorted = |input: &Input| input.a.is_sorted();
    let last = || new().solver(|input| *input.a.last().unwrap()).oracle(largest);
    assert!(failure(last()).starts_with("the solver's answer differs"));
    assert!(last().validator(is_sorted).report().unwrap().extent.unwrap().refused > 10);
    let report = last().repair(|input| input.a.sort()).validator(is_sorted).report().unwrap();
    assert_eq!((report.verdict, report.extent.unwrap().refused), (Verdict::Pass, 0));

    let first = || new().solver(|input| input.a[0]).oracle(largest);
    let without_zeros = |input: &mut Input| input.a.retain(|value| *value != 0);
    for test in [first().validator(|it| !it.a.contains(&0)), first().repair(without_zeros)] {
        let input = test.report().unwrap().counterexample.unwrap().input;
        assert!(input.starts_with("2\n") && !input.contains('0'), "{input}");
    }
}

#[test]
fn a_failure_is_saved_once_and_tried_first() {
    let folder = tempfile::tempdir().unwrap();
    let test =
        |fault: fn()| new().solver(with_fault(fault)).oracle(largest).regressions(folder.path());
    let message = panic_of(|| test(|| panic!()).assert());
    let saved = files_in(folder.path());
    assert!(saved.len() == 1 && message.contains(&format!("):\n{}", saved[0])), "{message}");
    assert!(panic_of(|| test(|| panic!()).cases(0).assert()).contains("found on "));
    test(|| {}).assert();
    assert_eq!(files_in(folder.path()), saved);
}

#[test]
#[ignore = "slow"]
fn a_saved_input_is_compared_though_the_oracle_is_slow_on_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("0.in"), "not an input").unwrap();
    fs::write(folder.path().join("1.in"), "1\n0\n").unwrap();
    fs::write(folder.path().join("2.in"), "\u{FEFF}9\r\n0 0 0 0 0 0 0 0 0\r\n").unwrap();
    let oracle = |input: &Input| (input.a.len() == 9).then(|| thread::sleep(SHORT)).is_some();
    let test = new().solver(|_| false).oracle(oracle).cases(0).regressions(folder.path());
    assert!(panic_of(|| test.assert()).contains("2.in, with seed 1"));
}

#[test]
#[cfg_attr(windows, ignore = "an abort on a thread ends all tests")]
fn fails_as_a_users_test_would() {
    if env::var_os("GAINSAY_TEST_CHILD").is_some() {
        new().solver(|_| 7).oracle(|_| 7).assert();
        new().solver(with_fault(|| std::process::abort())).oracle(largest).assert();
    }
    let (line, package) = (line!() - 2, tempfile::tempdir().unwrap());
    let mut runner = Command::new(env::current_exe().unwrap());
    runner.args(["typed_test::fails_as_a_users", "typed_test::any_best_plan", "--test-threads=1"]);
    runner.env("GAINSAY_TEST_CHILD", "").env("CARGO_MANIFEST_DIR", package.path());
    let output = runner.output().unwrap();
    let [printed, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(printed.contains(&format!("panicked at {}:{line}:", file!())), "{printed}");
    assert!(printed.contains("1 passed; 1 failed"), "{printed}");
    assert!(
        errors.contains(
            "warning: typed_test::fails_as_a_users_test_would: the oracle's output never"
        )
    );
    let folder = "gainsay-regressions/typed_test.typed_test.fails_as_a_users_test_would.2";
    assert_eq!(files_in(&package.path().join(folder)).len(), 1);
}

type Definition = fn() -> Test<Input, i64>;

fn fuzz(test: Definition) {
    let mut rng = fastrand::Rng::with_seed(1);
    for length in 0..2_000 {
        gainsay::fuzz(&Vec::from_iter((0..length % 90).map(|_| rng.u8(..))), test);
    }
}

#[test]
#[ignore = "slow"]
fn a_fuzz_target_fails_as_the_test_does() {
    fuzz(|| new().solver(solve).replay(replay).oracle(largest));
    fuzz(|| {
        new().solver(|it| it.a[0]).oracle(largest).repair(|it| it.a.sort_by_key(|value| -value))
    });
    fuzz(|| new().solver(|it| it.a[0]).oracle(largest).validator(|it| it.a.len() == 1));
    let failing: [(Definition, &str); 4] = [
        (
            || new().solver(|it| largest(it) + i64::from(it.is_rare())).oracle(largest),
            "the solver's answer",
        ),
        (
            || new().solver(with_fault(hang)).oracle(largest).timeout(SHORT),
            "the solver did not finish",
        ),
        (
            || new().solver(with_fault(|| std::process::abort())).oracle(largest),
            "the solver was killed",
        ),
        (|| new().solver(largest).oracle(with_fault(|| panic!())), "the oracle panicked"),
    ];
    for (test, start) in failing {
        assert_on_rare_input(&panic_of(|| fuzz(test)), start);
    }
    assert!(panic_of(|| fuzz(|| new().solver(largest))).contains("neither a replay nor an oracle"));
}
