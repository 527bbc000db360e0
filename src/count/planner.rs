//! Chooses among the exact methods by their predicted cost, and falls back when one gives up.

use crate::control::Control;
use crate::error::{Error, Result};
use crate::exact::{self, Brief, Feasible, Job, METHODS, Partial, Plan, Task};
use crate::options::{Method, Options};

/// A plan this quick ends the search for a better one.
const NEGLIGIBLE_SECONDS: f64 = 2e-3;
/// What `auto` calls quick.
const QUICK_SECONDS: f64 = 3.0;
/// A prediction this many times the time limit is refused; a closer one is given its chance.
const HOPELESS: f64 = 3.0;
/// A rounded result with fewer digits is redone by the next plan, if that is quick.
const WANTED_DIGITS: i64 = 9;
/// With fewer still, the next plan may take up to the time limit.
const NEEDED_DIGITS: i64 = 6;

/// The predicted seconds up to which `auto` counts exactly.
pub(crate) fn quick_seconds(options: &Options) -> f64 {
    QUICK_SECONDS.min(options.seconds_allowed() / 5.0)
}

/// The plans for one task, quickest first.
pub(crate) struct Choices<'a> {
    plans: Vec<(Method, Box<dyn Plan + 'a>)>,
    obstacles: Vec<String>,
}

impl<'a> Choices<'a> {
    /// Plans for `method`, or for every exact method. Those slower than `to_beat` may be poor ones.
    pub fn new(
        task: Task<'a>,
        methods: &[Method],
        may_round: bool,
        to_beat: f64,
        control: &Control,
    ) -> Self {
        let mut choices = Self { plans: Vec::new(), obstacles: Vec::new() };
        for &method in methods {
            if choices.seconds() < NEGLIGIBLE_SECONDS || control.stopped() {
                break;
            }
            let brief = Brief { control, may_round, to_beat: to_beat.min(choices.seconds()) };
            match exact::plans(method, task, brief) {
                Ok(plans) => choices.plans.extend(plans.into_iter().map(|plan| (method, plan))),
                Err(_) if exact::check_scope(method, task).is_err() && methods.len() > 1 => {}
                Err(obstacle) => choices.obstacles.push(format!("{method}: {obstacle}")),
            }
            choices.plans.sort_by(|a, b| a.1.seconds().total_cmp(&b.1.seconds()));
        }
        choices
    }

    pub fn among_all(task: Task<'a>, to_beat: f64, control: &Control) -> Self {
        Self::new(task, &METHODS, false, to_beat, control)
    }

    /// The best prediction, for two cores.
    pub fn seconds(&self) -> f64 {
        self.plans.first().map_or(f64::INFINITY, |best| best.1.seconds())
    }

    /// The best prediction for the cores of this run.
    fn seconds_here(&self) -> f64 {
        match self.plans.first() {
            Some((Method::Frontier, plan)) => plan.seconds(),
            _ => self.seconds() * 2.0 / rayon::current_num_threads() as f64,
        }
    }

    /// Runs the plans that are predicted to take at most `affordable` seconds until one delivers.
    pub fn run(&self, mut job: Job, affordable: f64) -> Result<Feasible<(Method, Partial)>> {
        let (mut failures, mut best) = (self.obstacles.clone(), None);
        let mut digits = 0;
        for (i, (method, plan)) in self.plans.iter().enumerate() {
            let allowed =
                if digits >= NEEDED_DIGITS { affordable.min(QUICK_SECONDS) } else { affordable };
            if i > 0 && plan.seconds() > allowed {
                failures.push(format!("{method}: it would take {}", duration(plan.seconds())));
                break;
            }
            let next = self.plans.get(i + 1).map_or(f64::INFINITY, |next| next.1.seconds());
            job.patience = (2.0 * plan.seconds()).max(next).max(0.1).min(HOPELESS * affordable);
            match plan.run(job)? {
                Ok(partial) if job.slice.total > 1 => return Ok(Ok((*method, partial))),
                Ok(partial) => match partial.enclosure().digits() {
                    found if found > digits => (digits, best) = (found, Some((*method, partial))),
                    _ => failures
                        .push(format!("{method}: in doubles no digit survives the cancellation")),
                },
                Err(failure) => failures.push(format!("{method}: {failure}")),
            }
            if digits >= WANTED_DIGITS {
                break;
            }
        }
        Ok(best.ok_or_else(|| failures.join("; ")))
    }
}

/// The predicted seconds, for two cores, that this run may take on.
pub(crate) fn affordable_seconds(options: &Options) -> f64 {
    options.seconds_allowed() * rayon::current_num_threads() as f64 / 2.0
}

/// Refuses work that is predicted to take far longer than the time limit. `parts` share it.
pub(crate) fn refuse_if_hopeless(all: &[&Choices], parts: u32, options: &Options) -> Result<()> {
    let seconds = all.iter().map(|choices| choices.seconds_here()).sum::<f64>() / f64::from(parts);
    let limit = options.seconds_allowed();
    let Some(worst) = all.iter().max_by(|a, b| a.seconds().total_cmp(&b.seconds())) else {
        return Ok(());
    };
    match worst.plans.first() {
        None => Err(out_of_reach(&worst.obstacles.join("; "))),
        Some((method, _)) if seconds > HOPELESS * limit || seconds.is_infinite() => {
            Err(out_of_reach(&format!(
                "{method} is predicted to take {}, and --time-limit is {}",
                duration(seconds),
                duration(limit)
            )))
        }
        Some(_) => Ok(()),
    }
}

pub(crate) fn out_of_reach(cause: &str) -> Error {
    Error::out_of_reach(format!(
        "an exact count is out of reach ({cause}); --method estimate gives an estimate with an \
         interval, unless there are negative entries"
    ))
}

fn duration(seconds: f64) -> String {
    const YEAR: f64 = 3.156e7;
    match seconds {
        ..10.0 => format!("{} s", (seconds * 1e3).round() / 1e3),
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} minutes", seconds / 60.0),
        ..172_800.0 => format!("{:.0} hours", seconds / 3600.0),
        ..6e7 => format!("{:.0} days", seconds / 86_400.0),
        ..3e11 => format!("{:.0} years", seconds / YEAR),
        ..1e100 => format!("{:.0e} years", seconds / YEAR),
        _ => "over 1e90 years".into(),
    }
}
