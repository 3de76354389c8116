//! What limits the trust in a replay.

use super::Focus;
use super::verdict::deciding_class;
use super::words::{delay, loss, loss_limit, the_delay};
use crate::network::Sought;
use crate::report::Note;
use crate::study::kit::clock::span;
use crate::study::kit::*;
use crate::units::BITS_PER_BYTE;

/// A ceiling up to this many times the link's rate may have shaped what the link would see.
const NEAR_CEILING: f64 = 10.0;
/// Halves disagree if one loses this many times the other's share, and at least so many packets.
const DISAGREEMENT: (f64, u64) = (3.0, 10);
/// A clock is coarse if the link sends more than this share of its buffer in one tick.
const COARSE: f64 = 0.1;

pub(super) fn add(report: &mut Report, focus: &Focus) {
    let notes = [
        tcp(focus),
        ceiling(focus),
        halves(focus),
        clock(focus),
        shortness(focus),
        growth(focus),
        sweep(focus),
    ];
    report.notes.extend(notes.into_iter().flatten());
    if focus.setting.limits.percentile < 1.0 {
        report.warn(
            "The percentile is below 1, so the limit applies to the shortest delays only. For 99%, write 99.",
        );
    }
    let seconds = focus.offered().recording.duration();
    report.notes.push(Note::caveat(format!(
        "The result holds for these {} of traffic, whose senders do not react to loss or \
         delay. Other times may be burstier.",
        span(seconds)
    )));
}

/// The share of the bytes that is TCP's, if that is most of them.
pub(super) fn tcp_share(focus: &Focus) -> Option<f64> {
    Some(focus.offered().tcp_share).filter(|share| *share > 0.5)
}

fn tcp(focus: &Focus) -> Option<Note> {
    let share = tcp_share(focus)?;
    Some(Note::warning(format!(
        "{} of the bytes are TCP, which slows down when it meets loss or delay. A replay does not, so on the real \
         link expect fewer drops than these, and slower transfers instead.",
        text::share(share, 2)
    )))
}

fn ceiling(focus: &Focus) -> Option<Note> {
    let (offered, path) = (focus.offered(), &focus.setting.path);
    let (class, ceiling) = offered.ceiling?;
    let whose = if offered.classes.len() > 1 { format!(" of class {}", class + 1) } else { String::new() };
    let seen = format!(
        "{} of the bytes{whose} run at about {}, and hardly any faster",
        text::share(ceiling.share, 2),
        text::quantity(ceiling.rate, Dimension::Rate, 2)
    );
    Some(if ceiling.rate * path.speed < NEAR_CEILING * path.link {
        Note::warning(format!(
            "The capture seems to be taken behind a bottleneck, or its sender paces itself: {seen}. What a bottleneck \
             has dropped or smoothed is not in the file, so the true demand may be higher. Capture ahead of it if you can."
        ))
    } else {
        Note::remark(format!("{seen}. That is most likely the link on which they were captured."))
    })
}

fn halves(focus: &Focus) -> Option<Note> {
    let (tally, limits, class) = (&focus.tally, &focus.setting.limits, deciding_class(focus));
    let [first, second] = [0, 1].map(|half| tally.fate(class, Some(half)));
    if first.counts.offered == 0 || second.counts.offered == 0 {
        return None;
    }
    let losses = match first.counts.dropped + second.counts.dropped {
        0 => "neither loses any".into(),
        _ => format!("the first loses {} and the second {}", loss(&first, limits), loss(&second, limits)),
    };
    let delays = match [&first, &second].map(|half| delay(half, limits)) {
        _ if first.delivered() == 0 || second.delivered() == 0 => String::new(),
        [one, other] if one == other => format!(", and {} is {one} in both", the_delay(limits)),
        [one, other] => format!(", and {} is {one} against {other}", the_delay(limits)),
    };
    let figures = losses + &delays;
    let is_lopsided = first.loss().max(second.loss()) > DISAGREEMENT.0 * first.loss().min(second.loss())
        && first.counts.dropped.max(second.counts.dropped) >= DISAGREEMENT.1;
    let alone = match [0, 1].map(|half| tally.passes(Some(half))) {
        [true, false] => "The first keeps to the limits, and the second does not. ",
        [false, true] => "The second keeps to the limits, and the first does not. ",
        _ if is_lopsided => "",
        _ => {
            return Some(Note::caveat(format!(
                "The two halves of the traffic give the same verdict: {figures}."
            )));
        }
    };
    Some(Note::warning(format!(
        "The two halves of the traffic disagree: {figures}. {alone}A longer capture would \
         give a firmer answer."
    )))
}

fn clock(focus: &Focus) -> Option<Note> {
    let (offered, path) = (focus.offered(), &focus.setting.path);
    let (tick, amount) = (offered.coarse_tick()?, offered.recording.amount());
    let packet = amount.bytes / amount.packets as f64;
    let sent = tick / path.speed * path.link / BITS_PER_BYTE;
    (sent > (COARSE * path.buffer.bytes(packet)).max(packet)).then(|| {
        Note::warning(format!(
            "The file's clock moves in steps of {}, in which the link sends {}. All {} of one step arrive at once \
             here, so the queue and the drops may be too large.",
            span(tick),
            text::quantity(sent, Dimension::Size, 2),
            focus.nouns()
        ))
    })
}

fn shortness(focus: &Focus) -> Option<Note> {
    let (limits, packets) = (&focus.setting.limits, focus.offered().recording.amount().packets as f64);
    (limits.loss > 0.0 && limits.loss * packets < 1.0).then(|| {
        Note::caveat(format!(
            "With only {}, a limit of {} allows no drop at all, and so few cannot show that the \
             loss is that low.",
            text::counted(packets, &focus.offered().noun),
            loss_limit(limits)
        ))
    })
}

fn growth(focus: &Focus) -> Option<Note> {
    (focus.question.sought == Some(Sought::Growth) || focus.setting.path.speed != 1.0).then(|| {
        Note::caveat(
            "Growth here is the same packets played faster, so each burst is as large as before and steeper. The \
             timeline keeps the file's clock. For more senders of the same kind, raise sources instead.",
        )
    })
}

fn sweep(focus: &Focus) -> Option<Note> {
    let swept = focus.question.swept.as_ref()?;
    let which = match (focus.question.sought, focus.tally.passes(None)) {
        (Some(_), _) => "the middle one",
        (None, true) => "the most demanding that meets the limits",
        (None, false) => "the least demanding",
    };
    Some(Note::remark(format!(
        "Of the {} values of “{}”, the finding and the timeline are about {which}. The table has them all.",
        swept.points.len(),
        swept.param.label
    )))
}
