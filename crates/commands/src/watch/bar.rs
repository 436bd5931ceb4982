//! How far a search has come, and the bar that shows it.

use std::time::Duration;

use anyhow::{Result, bail};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use seqclear_explore::{Limits, Monitor, resident_size};
use seqclear_report::outcomes::progress;

use crate::status::NoReport;

const BAR_STEPS: u64 = 1000;

/// What the bar measures.
#[derive(Clone, Copy)]
pub(crate) struct Gauge {
    pub(crate) measure: Measure,
    pub(crate) most: u64,
    pub(crate) timeout: Duration,
}

/// What stands beside the bar.
#[derive(Clone, Copy)]
pub(crate) enum Measure {
    /// The monitor's count of these, in the plural.
    Count(&'static str),
    /// The bounds on the defaults.
    Bounds,
    /// That a page is being written.
    Page,
    /// That a picture is being drawn, in `most` bytes at most.
    Picture,
    /// Nothing, as a bar would tear the lines that are being printed.
    Lines,
}

impl Gauge {
    pub(crate) const LINES: Self =
        Self { measure: Measure::Lines, most: u64::MAX, timeout: Duration::MAX };

    pub(crate) fn of(limits: &Limits) -> Self {
        Self { measure: Measure::Count("states"), most: limits.max_states, timeout: limits.timeout }
    }

    /// Whether the work may go on. A search stops itself, but the layout of a picture cannot.
    pub(crate) fn check(self, monitor: &Monitor, elapsed: Duration) -> Result<()> {
        let why = match self.measure {
            Measure::Picture if monitor.is_cancelled() => "it was interrupted",
            Measure::Picture if elapsed >= self.timeout => {
                "it ran out of time. Try a longer --timeout"
            }
            Measure::Picture if resident_size() > self.most => {
                "it reached the limit on memory. Try a higher --max-memory"
            }
            _ => return Ok(()),
        };
        bail!(NoReport(format!("no picture was drawn: {why}.")))
    }
}

pub(super) fn new_bar() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{prefix}[{bar:20}] {wide_msg}").expect("a valid template");
    ProgressBar::new(BAR_STEPS).with_style(style.progress_chars("=> "))
}

/// The size of a state space is unknown until it is explored, so the bar runs to the nearer of the
/// limits on time and states.
pub(super) fn draw(bar: &ProgressBar, monitor: &Monitor, gauge: Gauge, elapsed: Duration) {
    let (done, Gauge { measure, most, timeout }) = (monitor.states(), gauge);
    let used = elapsed.div_duration_f64(timeout).max(done as f64 / most as f64);
    bar.set_position(((used * BAR_STEPS as f64) as u64).min(BAR_STEPS));
    let hint = if monitor.is_cancelled() { "stopping" } else { "Ctrl-C stops and reports" };
    let (known, seconds) = (monitor.progress().map(|known| progress(&known)), elapsed.as_secs());
    let unit = match measure {
        Measure::Count(unit) => unit,
        Measure::Page => return bar.set_message("writing the page; Ctrl-C cuts its runs short"),
        Measure::Picture | Measure::Lines => return bar.set_message(format!("{seconds} s")),
        Measure::Bounds => {
            let known = known.unwrap_or_else(|| "nothing proven yet".to_owned());
            return bar.set_message(format!("{known}; {seconds} s; {hint}"));
        }
    };
    if let Some(known) = known {
        bar.set_prefix(format!(
            "In any endstate: {known}.\n\
             For who defaults in the long run, seqclear outcomes may be much faster.\n"
        ));
    }
    bar.set_message(format!("{} {unit} in {seconds} s; {hint}", HumanCount(done)));
}
