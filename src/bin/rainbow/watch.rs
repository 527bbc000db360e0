//! Watching a run: the progress line, and stopping on a signal.

use std::io::{IsTerminal, stderr};
use std::ops::ControlFlow;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use rainbow_count::{Observer, Progress};

use crate::failure::{Failure, Result};
use crate::signals;

/// Quick runs finish without a flicker.
const QUIET_START: Duration = Duration::from_millis(300);
const BAR_STEPS: u64 = 1000;

/// Fails after Ctrl-C. Commands ask once they have printed what the run had.
pub fn check() -> Result {
    signals::received().map_or(Ok(()), |_| Err(Failure::interrupted()))
}

/// Gives `run` an observer that heeds Ctrl-C and shows progress, after `label`, on a terminal.
pub fn observed<T>(label: &str, run: impl FnOnce(&mut dyn Observer) -> T) -> T {
    static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| stderr().is_terminal());
    let mut line = IS_TERMINAL.then(|| ProgressLine::new(label));
    signals::deferred(|| {
        run(&mut |progress| {
            if let Some(line) = &mut line {
                line.show(progress);
            }
            if check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    })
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
