//! What would be enough, and the sentences that follow a verdict.

use super::question::Setting;
use super::verdict::deciding_class;
use super::words::{a_buffer, link_and_buffer, rate};
use super::{Focus, QUICK, bursts, route};
use crate::network::{Judged, Search, Sought};
use crate::study::kit::*;
use crate::units::BITS_PER_BYTE;

/// The significant digits of the advice.
const DIGITS: usize = 3;

/// What would just meet the limits, each with all else as it is.
pub(super) struct Advice {
    pub(super) link: Option<f64>,
    pub(super) buffer: Option<f64>,
    /// A larger buffer that would cure the loss, but break the limit on delay. An overloaded link has none.
    pub(super) slow_buffer: Option<f64>,
    /// The link that would be enough with that buffer.
    link_with_slow_buffer: Option<f64>,
}

impl Advice {
    /// There is none beside what `solve` finds, nor in a sketch of many packets.
    pub(super) fn find(focus: &Focus, job: &mut Job) -> Result<Option<Self>> {
        let (recording, Setting { path, limits, .. }) = (&focus.offered().recording, &focus.setting);
        let sent = recording.amount().packets as f64 * 2.0 * Search::RUNS;
        if focus.question.sought.is_some() || job.skimps(sent > QUICK) {
            return Ok(None);
        }
        let mut find = |seek: &dyn Fn(&mut Search) -> Result<Option<f64>>| {
            let progress = &mut |done| job.within_part(done);
            let found = seek(&mut Search { recording, limits: *limits, digits: DIGITS, progress });
            job.tick();
            found
        };
        let link = find(&|search| search.find(Sought::Link, path))?;
        let Some(buffer) = find(&|search| search.buffer_for_loss(path))? else {
            return Ok(Some(Self { link, buffer: None, slow_buffer: None, link_with_slow_buffer: None }));
        };
        let passes = limits.are_met(&Sought::Buffer.applied(path, buffer), recording)?;
        let slow_buffer = (!passes && buffer > path.buffer.number() && overload(focus, path.link).is_none())
            .then_some(buffer);
        let link_with_slow_buffer = match slow_buffer {
            Some(buffer) => find(&|search| search.find(Sought::Link, &Sought::Buffer.applied(path, buffer)))?,
            None => None,
        };
        Ok(Some(Self { link, buffer: passes.then_some(buffer), slow_buffer, link_with_slow_buffer }))
    }

    /// What can be spared of a path that passes. Traffic that hides its bursts would make that look like more than it is.
    fn to_spare(&self, focus: &Focus) -> Option<String> {
        let path = &focus.setting.path;
        let link = self.link.filter(|link| *link < path.link && overload(focus, *link).is_none());
        let buffer = self.buffer.filter(|buffer| *buffer < path.buffer.number());
        let both = [
            link.map(|link| format!("a link of {}", rate(link))),
            buffer.map(|number| a_buffer(path.buffer.with(number))),
        ];
        let either = if both.iter().all(Option::is_some) { "either " } else { "" };
        let smaller = Some(text::either(both.into_iter().flatten())).filter(|words| !words.is_empty())?;
        (focus.offered().smooth_over.is_none() && overload(focus, path.link).is_none())
            .then(|| text::capitalised(&format!("{either}{smaller} would still be enough.")))
    }

    /// What would mend a path that fails.
    fn cure(&self, focus: &Focus) -> String {
        let buffer = |number| a_buffer(focus.setting.path.buffer.with(number));
        text::capitalised(&match (
            self.link.map(|link| format!("a link of {}", rate(link))),
            self.buffer.map(buffer),
        ) {
            (Some(link), Some(buffer)) => format!("either {link} or {buffer} would be enough."),
            (Some(link), None) => match self.slow_buffer.map(buffer) {
                None if overload(focus, focus.setting.path.link).is_some() => format!(
                    "{link} would be enough. No buffer would be for long, since the traffic averages more than the link."
                ),
                Some(buffer) => format!(
                    "{link} would be enough. {} would cure the loss, but break the delay limit{}.",
                    text::capitalised(&buffer),
                    self.link_with_slow_buffer
                        .filter(|with_both| Some(*with_both) < self.link)
                        .map(|with_both| format!(" unless the link is raised to {}", rate(with_both)))
                        .unwrap_or_default(),
                ),
                None => format!("{link} would be enough. Another buffer would not."),
            },
            (None, Some(buffer)) => format!("{buffer} would be enough. A faster link would not."),
            (None, None) => blame(focus)
                .unwrap_or("neither a faster link nor another buffer would be enough by itself.".into()),
        })
    }
}

/// The rate that the link would have to keep up to meet the limit on loss for good, if `link` is less than that.
pub(super) fn overload(focus: &Focus, link: f64) -> Option<f64> {
    let (recording, Setting { path, limits, .. }) = (&focus.offered().recording, &focus.setting);
    let amount = if limits.judged == Judged::FirstClass { recording.classes[0] } else { recording.amount() };
    // The time from the first packet to the last carries all but one.
    let bytes = amount.bytes - amount.largest + path.overhead * (amount.packets as f64 - 1.0);
    let mean = BITS_PER_BYTE * bytes * path.speed / recording.duration();
    let needed = path.before.iter().map(|stage| stage.rate()).fold(mean * (1.0 - limits.loss), f64::min);
    Some(needed).filter(|needed| mean.is_finite() && *needed > link * (1.0 + 1e-9))
}

/// The sentence on a stage ahead of the link that by itself breaks a limit, if one does.
fn blame(focus: &Focus) -> Option<String> {
    let (path, limits, class) = (&focus.setting.path, &focus.setting.limits, deciding_class(focus));
    let counts = focus.tally.fate(class, None).counts;
    let drops: Vec<u64> = (0..path.before.len()).map(|place| focus.tally.drops(class, place)).collect();
    let name = |place| text::capitalised(&route::the(path, place));
    if drops.iter().sum::<u64>() as f64 > limits.loss * counts.offered as f64 {
        let worst = (0..drops.len()).max_by_key(|place| drops[*place])?;
        let share = text::share(drops[worst] as f64 / counts.offered as f64, 3);
        return Some(format!("{} alone drops {share}, so it is the one to change.", name(worst)));
    }
    let wait = |place: &usize| BITS_PER_BYTE * focus.tally.peaks[*place] / path.before[*place].rate();
    let slowest = (0..path.before.len()).max_by(|a, b| wait(a).total_cmp(&wait(b)))?;
    (!limits.allow_delay(counts) && wait(&slowest) > limits.delay).then(|| {
        let wait = text::quantity(wait(&slowest), Dimension::Time, 2);
        format!("{} alone holds packets for up to about {wait}, so it is the one to change.", name(slowest))
    })
}

/// The sentence on a link that meets the limits, or is said to, only because the traffic ends.
fn ending(focus: &Focus, advice: Option<&Advice>) -> Option<String> {
    let (path, passes) = (&focus.setting.path, focus.tally.passes(None));
    let relies_on_own = passes || advice.is_some_and(|advice| advice.buffer.is_some());
    let link = if relies_on_own { path.link } else { advice?.link? };
    let needed = text::quantity(units::round_up(overload(focus, link)?, 3), Dimension::Rate, 3);
    Some(format!(
        "But {} gets by only because the traffic ends. To go on so, it would need {needed} or more.",
        rate(link)
    ))
}

/// What to do, or what could be spared.
fn step(focus: &Focus, advice: Option<&Advice>) -> Option<String> {
    match (advice, focus.tally.passes(None), focus.question.sought) {
        (Some(advice), true, _) => advice.to_spare(focus),
        (Some(advice), false, _) => Some(advice.cure(focus)),
        (None, _, None) => Some("What would be enough is being worked out.".into()),
        (None, true, Some(_)) => None,
        (None, false, Some(_)) => blame(focus),
    }
}

/// What follows the verdict in the finding.
pub(super) fn sentences(focus: &Focus, advice: Option<&Advice>) -> Vec<String> {
    let own = [step(focus, advice), ending(focus, advice)];
    own.into_iter().flatten().chain(focus.offered().provisos.iter().cloned()).collect()
}

pub(super) fn recommendation(focus: &Focus, advice: Option<&Advice>) -> String {
    let (path, passes) = (&focus.setting.path, focus.tally.passes(None));
    let lasts = overload(focus, path.link).is_none();
    let opening = match (focus.question.sought, passes) {
        (_, true) if !lasts => Some("The limits are met for this stretch of traffic.".into()),
        (None, true) => Some(format!("Keep {}.", link_and_buffer(path))),
        (Some(Sought::Growth), true) => Some(format!(
            "Plan a faster link or a larger buffer for when the traffic nears {} times what was measured.",
            text::given(path.speed, Dimension::None)
        )),
        (Some(_), true) => Some(format!(
            "Use {} or more, and leave a margin for traffic that was not measured.",
            link_and_buffer(path)
        )),
        (_, false) => step(focus, advice)
            .is_none()
            .then(|| "Change both the link and the buffer, or ease the limits.".into()),
    };
    opening
        .into_iter()
        .chain(sentences(focus, advice))
        .chain(bursts::main_cause(focus))
        .collect::<Vec<_>>()
        .join(" ")
}
