//! Ctrl-C and the progress line.

use std::io::{IsTerminal, stderr};
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use rainbow_count::{Observer, Progress};

use crate::failure::{self, Failure, Result};

/// Quick runs finish without a flicker.
const QUIET_START: Duration = Duration::from_millis(300);
/// `timeout` and batch systems deliver one signal twice; only a later one means "stop now".
const ECHO: Duration = Duration::from_millis(500);
const BAR_STEPS: u64 = 1000;

static OBSERVING: AtomicBool = AtomicBool::new(false);
static INTERRUPTED_AT: OnceLock<Instant> = OnceLock::new();

/// Makes Ctrl-C stop an observed run in good order, and anything else, such as reading, at once.
pub fn catch_interrupts() {
    // Where no handler can be set, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(|| {
        let at_once = match INTERRUPTED_AT.get() {
            Some(first) => first.elapsed() > ECHO,
            None => !OBSERVING.load(SeqCst),
        };
        if at_once {
            std::process::exit(failure::INTERRUPTED.into());
        }
        INTERRUPTED_AT.get_or_init(Instant::now);
    });
}

/// Fails after Ctrl-C. Commands ask once they have printed what the run had.
pub fn check() -> Result {
    INTERRUPTED_AT.get().map_or(Ok(()), |_| Err(Failure::interrupted()))
}

/// Gives `run` an observer that heeds Ctrl-C and shows progress, after `label`, on a terminal.
pub fn observed<T>(label: &str, run: impl FnOnce(&mut dyn Observer) -> T) -> T {
    let mut line = stderr().is_terminal().then(|| ProgressLine::new(label));
    OBSERVING.store(true, SeqCst);
    let outcome = run(&mut |progress| {
        if let Some(line) = &mut line {
            line.show(progress);
        }
        if check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    OBSERVING.store(false, SeqCst);
    outcome
}

struct ProgressLine<'a> {
    label: &'a str,
    start: Instant,
    stage: (&'static str, Instant),
    bar: Option<ProgressBar>,
}

impl<'a> ProgressLine<'a> {
    fn new(label: &'a str) -> Self {
        let start = Instant::now();
        Self { label, start, stage: ("", start), bar: None }
    }

    fn show(&mut self, progress: Progress) {
        if progress.stage != self.stage.0 {
            self.stage = (progress.stage, Instant::now());
        }
        if self.start.elapsed() < QUIET_START {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            ProgressBar::new(BAR_STEPS).with_finish(ProgressFinish::AndClear)
        });
        let done = progress.fraction.unwrap_or(0.0);
        let seconds_left = self.stage.1.elapsed().as_secs_f64() * (1.0 - done) / done;
        let template = match Duration::try_from_secs_f64(seconds_left) {
            Ok(left) => {
                bar.set_message(format!("about {} left", HumanDuration(left)));
                "{spinner} {prefix} [{bar:24}] {percent}%, {msg}"
            }
            Err(_) => "{spinner} {prefix}, {elapsed} so far",
        };
        let style = ProgressStyle::with_template(template).expect("both templates are valid");
        bar.set_style(style.progress_chars("=> "));
        bar.set_prefix(format!("{}{}", self.label, progress.stage));
        bar.set_position((done * BAR_STEPS as f64) as u64);
        bar.tick();
    }
}
