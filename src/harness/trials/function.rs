//! Calls the user's Rust functions on an input's text: in this process, on a thread or in a worker.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::isolation::{Isolated, Isolation, failure_of};
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::threads::large_stack_thread;
use crate::harness::campaign::trial::RunOptions;
use crate::harness::report::Verdict;
use crate::process::panics::{self, lock};
use crate::process::symptom::Symptom;
use crate::process::worker::{Borrows, Stopped};
use crate::process::{Ending, Limits, Run, worker};

/// One of the user's functions.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    Solver,
    Replay,
    Oracle,
    /// The `==` of the answers.
    Comparison,
    Validator,
    Repair,
}

impl Role {
    /// Runs the function within the limits, and catches its panic.
    pub(crate) fn run<T>(self, function: impl FnOnce() -> T) -> Result<T, Objection> {
        panics::catch(|| worker::limited(&self, function))
            .map_err(|why| Objection::Panic(self, why))
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// What is asked about an input.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Call {
    /// The solver's answer, after any replay.
    Solve,
    Oracle,
    /// Whether the latest answers of those two are equal.
    Compare,
    /// Whether the oracle gives its latest answer again.
    RepeatOracle,
    Validate,
    Repair,
}

/// Why a call has no output.
#[derive(Serialize, Deserialize)]
pub(crate) enum Objection {
    /// The function said no, for this reason.
    Refusal(Role, String),
    Panic(Role, String),
    /// The user's type does not fit the spec.
    Misfit(String),
}

pub(crate) type Reply = Result<String, Objection>;
pub(crate) type Code<'a> = Arc<dyn Fn(Call, &str) -> Reply + Send + Sync + 'a>;

/// Where the code runs.
enum Place<'a> {
    /// Nothing can stop it here.
    Here(Code<'a>),
    /// In a worker, and if it ends there, here.
    Rehearsed(Code<'a>),
    Worker(Code<'static>),
    /// A thread that hangs is left running. The flag tells that the solver's has been.
    Thread(Code<'static>, AtomicBool),
}

/// One call of some code. Those made by [`Self::for_call`] share the code and its workers.
#[derive(Clone)]
pub(crate) struct Function<'a> {
    call: Call,
    shared: Arc<Shared<'a>>,
}

struct Shared<'a> {
    place: Place<'a>,
    isolation: Isolation,
    /// An input on which the oracle has failed, and had no excuse.
    breaks_oracle: Mutex<Option<String>>,
}

/// A run, and its failure if it has one.
pub(super) type Ran = (Run, Option<Failure>);

impl<'a> Function<'a> {
    fn new(call: Call, place: Place<'a>, settings: &Settings) -> Self {
        let (isolation, breaks_oracle) = (Isolation::new(settings), Mutex::default());
        Self { call, shared: Shared { place, isolation, breaks_oracle }.into() }
    }

    /// A solver from an input's text to the output's.
    pub(crate) fn text_solver(
        solve: impl Fn(&str) -> String + Send + Sync + 'a,
        settings: &Settings,
    ) -> Self {
        let code = Arc::new(move |_, input: &str| Role::Solver.run(|| solve(input)));
        Self::new(Call::Solve, Place::Rehearsed(code), settings)
    }

    pub(crate) fn text_oracle(
        solve: impl Fn(&str) -> String + Send + Sync + 'a,
        settings: &Settings,
    ) -> Self {
        let code = Arc::new(move |_, input: &str| Role::Oracle.run(|| solve(input)));
        Self::new(Call::Oracle, Place::Here(code), settings)
    }

    pub(crate) fn in_workers(code: Code<'static>, settings: &Settings) -> Self {
        Self::new(Call::Solve, Place::Worker(code), settings)
    }

    pub(crate) fn on_threads(code: Code<'static>, settings: &Settings) -> Self {
        Self::new(Call::Solve, Place::Thread(code, false.into()), settings)
    }

    pub(crate) fn for_call(&self, call: Call) -> Self {
        Self { call, ..self.clone() }
    }

    pub(crate) fn can_be_stopped(&self) -> bool {
        matches!(self.shared.place, Place::Worker(_))
    }

    pub(crate) fn isolation(&self) -> &Isolation {
        &self.shared.isolation
    }

    pub(crate) fn input_that_breaks_oracle(&self) -> MutexGuard<'_, Option<String>> {
        lock(&self.shared.breaks_oracle)
    }

    pub(crate) fn run_as_subject(&self, input: &str, options: RunOptions<'_>) -> Result<Ran, Stop> {
        self.isolation().as_subject(input.len(), options, |limits| {
            let ran = self.run(input, limits)?;
            let has_ended = ran.0.succeeded();
            Ok((ran, has_ended))
        })
    }

    pub(super) fn run(&self, input: &str, limits: Limits<'_>) -> Result<Ran, Stop> {
        let (call, isolation, mut started) = (self.call, self.isolation(), Instant::now());
        let mut time = None;
        let outcome = match &self.shared.place {
            Place::Here(code) => returned(code(call, input)),
            Place::Rehearsed(code) => {
                let rehearse = |call, input: &str| (code(call, input).is_ok(), String::new());
                match isolation.rehearse(rehearse, (call, input), limits)? {
                    Isolated::Stopped(stopped) => Isolated::Stopped(stopped),
                    Isolated::Returned(..) | Isolated::NotRun => {
                        started = Instant::now();
                        returned(code(call, input))
                    }
                }
            }
            Place::Worker(code) => {
                let serve = |call, input: &str| as_message(code(call, input));
                isolation.call((serve, Borrows::Nothing), (call, input), limits)?
            }
            // Each further hang would leave one more thread, and the first may hold a lock.
            Place::Thread(_, has_hung) if call == Call::Solve && has_hung.load(Relaxed) => {
                return Err(Stop::Cancelled);
            }
            Place::Thread(code, has_hung) => {
                let outcome;
                (outcome, time) = on_a_thread(code.clone(), call, input.to_owned(), limits.time);
                has_hung.fetch_or(
                    call == Call::Solve && matches!(outcome, Isolated::Stopped(_)),
                    Relaxed,
                );
                outcome
            }
        };
        let (run, failure) = ran(outcome)?;
        Ok((Run { time: time.unwrap_or(started.elapsed()), read_input: true, ..run }, failure))
    }
}

type Outcome = Isolated<Option<Objection>>;

fn as_message(reply: Reply) -> (Option<Objection>, String) {
    reply.map_or_else(|objection| (Some(objection), String::new()), |output| (None, output))
}

fn returned(reply: Reply) -> Outcome {
    let (objection, output) = as_message(reply);
    Isolated::Returned(objection, output)
}

/// With the call's own time. On a busy machine, the thread's start would make any oracle seem slow.
fn on_a_thread(
    code: Code<'static>,
    call: Call,
    input: String,
    limit: Duration,
) -> (Outcome, Option<Duration>) {
    let (sender, reply) = channel();
    let thread = large_stack_thread().spawn(move || {
        let started = Instant::now();
        sender.send((code(call, &input), started.elapsed()))
    });
    match thread.map(|_| reply.recv_timeout(limit)) {
        Ok(Ok((reply, time))) => (returned(reply), Some(time)),
        Ok(Err(_)) => (Isolated::Stopped(Stopped::out_of_time(limit, &call.role())), None),
        Err(_) => (Isolated::NotRun, None),
    }
}

impl Call {
    fn role(self) -> Role {
        match self {
            Self::Solve => Role::Solver,
            Self::Oracle | Self::RepeatOracle => Role::Oracle,
            Self::Compare => Role::Comparison,
            Self::Validate => Role::Validator,
            Self::Repair => Role::Repair,
        }
    }
}

fn ran(outcome: Outcome) -> Result<Ran, AuditError> {
    let ended = Run::ended(Ending::Exited(0));
    let (role, run, failure) = match outcome {
        Isolated::Returned(None, output) => {
            return Ok((Run { output: output.into(), ..ended }, None));
        }
        Isolated::Returned(Some(Objection::Misfit(why)), _) => {
            return Err(AuditError::BadInput(why));
        }
        Isolated::Returned(Some(Objection::Refusal(role, why)), _) => {
            let verdict =
                if role == Role::Replay { Verdict::IllegalPlan } else { Verdict::WrongAnswer };
            (role, ended, Failure::new(verdict, why))
        }
        Isolated::Returned(Some(Objection::Panic(role, why)), _) => {
            let failure = Failure::new(Verdict::Crash, format!("the {role} panicked: {why}"));
            (role, Run { symptom: Symptom::of_panic(&why), ..ended }, failure)
        }
        Isolated::Stopped(stopped) => {
            let ours = || AuditError::CannotRun(failure_of("worker process", &stopped).reason);
            let role: Role = stopped.stage().ok_or_else(ours)?;
            let failure = failure_of(role, &stopped);
            // The reason has the trace's headline already.
            (role, Run { trace: None, ..stopped.run }, failure)
        }
        Isolated::NotRun => {
            return Err(AuditError::CannotRun("cannot start a process or a thread".into()));
        }
    };
    Ok((run, Some(Failure { place: Some(role.to_string()), ..failure })))
}
