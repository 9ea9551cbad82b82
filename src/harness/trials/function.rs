//! Calls the user's Rust functions on an input's text: in this process, on a thread or in a worker.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::isolation::{self, Isolated, Isolation};
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::threads::large_stack_thread;
use crate::harness::campaign::trial::RunOptions;
use crate::harness::report::Verdict;
use crate::process::panics::{self, lock};
use crate::process::symptom::Symptom;
use crate::process::worker::Borrows;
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

    pub(crate) fn input_that_breaks_oracle(&self) -> std::sync::MutexGuard<'_, Option<String>> {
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
        let (request, mut started) = ((self.call, input.to_owned()), Instant::now());
        let serve = |code: &Code<'_>, (call, input): (Call, String)| code(call, &input);
        let outcome = match &self.shared.place {
            Place::Here(code) => Isolated::Returned(serve(code, request)),
            Place::Rehearsed(code) => {
                match self.isolation().rehearse(|it| _ = serve(code, it), &request, limits)? {
                    Isolated::Stopped(stopped) => Isolated::Stopped(stopped),
                    Isolated::Returned(()) | Isolated::NotRun => {
                        started = Instant::now();
                        Isolated::Returned(serve(code, request))
                    }
                }
            }
            Place::Worker(code) => {
                self.isolation().call((|it| serve(code, it), Borrows::Nothing), &request, limits)?
            }
            Place::Thread(code, has_hung) => {
                let is_solver = self.call == Call::Solve;
                // Each further hang would leave one more thread, which may hold a lock.
                if is_solver && has_hung.load(Relaxed) {
                    return Err(Stop::Cancelled);
                }
                let (code, (sender, reply)) = (code.clone(), channel());
                let thread = large_stack_thread().spawn(move || sender.send(serve(&code, request)));
                match thread.map(|_| reply.recv_timeout(limits.time)) {
                    Ok(Ok(reply)) => Isolated::Returned(reply),
                    Ok(Err(_)) => {
                        has_hung.fetch_or(is_solver, Relaxed);
                        Isolated::Stopped(worker::Stopped::out_of_time(
                            limits.time,
                            &self.call.role(),
                        ))
                    }
                    Err(_) => Isolated::NotRun,
                }
            }
        };
        let (run, failure) = match outcome {
            Isolated::Returned(reply) => ran(reply)?,
            Isolated::Stopped(stopped) => {
                let role = stopped.stage::<Role>().ok_or_else(|| {
                    AuditError::CannotRun(
                        isolation::failure_of("reading of an input", &stopped).reason,
                    )
                })?;
                let failure = Failure {
                    place: Some(role.to_string()),
                    ..isolation::failure_of(role, &stopped)
                };
                (Run { trace: None, ..stopped.run }, Some(failure))
            }
            Isolated::NotRun => {
                return Err(
                    AuditError::CannotRun("the system starts no process or thread".into()).into()
                );
            }
        };
        Ok((Run { time: started.elapsed(), read_input: true, ..run }, failure))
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

fn ran(reply: Reply) -> Result<Ran, AuditError> {
    let run = Run::ended(Ending::Exited(0));
    let (role, symptom, verdict, reason) = match reply {
        Ok(output) => return Ok((Run { output: output.into(), ..run }, None)),
        Err(Objection::Misfit(why)) => return Err(AuditError::BadInput(why)),
        Err(Objection::Refusal(role @ Role::Replay, why)) => {
            (role, run.symptom, Verdict::IllegalPlan, why)
        }
        Err(Objection::Refusal(role, why)) => (role, run.symptom, Verdict::WrongAnswer, why),
        Err(Objection::Panic(role, why)) => {
            (role, Symptom::of_panic(&why), Verdict::Crash, format!("the {role} panicked: {why}"))
        }
    };
    let failure = Failure { place: Some(role.to_string()), ..Failure::new(verdict, reason) };
    Ok((Run { symptom, ..run }, Some(failure)))
}
