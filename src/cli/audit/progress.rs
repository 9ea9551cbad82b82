//! Shows on standard error how far an audit has come.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::console;
use crate::harness::campaign::settings::Progress;
use crate::text::counted;

const TICK: Duration = Duration::from_millis(100);
/// Off a terminal there is no animation, only a line now and then.
const PLAIN_PAUSE: Duration = Duration::from_secs(5);

pub(super) struct ProgressMeter {
    name: String,
    spinner: Option<ProgressBar>,
}

impl ProgressMeter {
    pub(super) fn start(name: &str, seed: u64) -> Self {
        console::say(&format!("auditing {name} with seed {seed}"));
        let spinner = std::io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}");
            let spinner = ProgressBar::new_spinner()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
            spinner.enable_steady_tick(TICK);
            spinner
        });
        Self { name: name.to_owned(), spinner }
    }

    pub(super) fn observer(&self) -> impl Fn(Progress) + Send + Sync + 'static {
        let (name, spinner) = (self.name.clone(), self.spinner.clone());
        let pause = if spinner.is_some() { TICK } else { PLAIN_PAUSE };
        let last_shown = Mutex::new(Instant::now());
        move |progress| {
            match last_shown.try_lock() {
                Ok(mut last) if last.elapsed() >= pause => *last = Instant::now(),
                _ => return,
            }
            let line = match progress {
                Progress::Searching { runs, datasets } => {
                    format!("{name}: {}, {}", counted(runs, "run"), counted(datasets, "dataset"))
                }
                Progress::Shrinking { tokens } => {
                    format!("{name}: found a fault; shrinking, at {}", counted(tokens, "token"))
                }
            };
            match &spinner {
                Some(spinner) => spinner.set_message(line),
                None => console::say(&line),
            }
        }
    }
}

impl Drop for ProgressMeter {
    fn drop(&mut self) {
        self.spinner.iter().for_each(ProgressBar::finish_and_clear);
    }
}
