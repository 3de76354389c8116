//! The finding and the notes, in the language of packets, of video or of requests.

use super::Focus;
use super::question::{Question, Speech};
use crate::report::Note;
use crate::study::kit::clock::span;
use crate::study::kit::*;
use crate::units::{BITS_PER_BYTE, round_up};

fn rate(question: &Question, rate: f64) -> String {
    match &question.unit {
        Some(unit) => format!("{} a second", text::with_noun(&text::given(rate, Dimension::None), unit)),
        None => text::given(rate, Dimension::Rate),
    }
}

/// A burst of so many `tokens`, which is rounded up unless it `is_given`. A video's is in bits, as encoders have it.
fn burst(question: &Question, tokens: f64, is_given: bool) -> String {
    let show = |value: f64, dimension| {
        if is_given {
            text::given(value, dimension)
        } else {
            text::quantity(round_up(value, 4), dimension, 4)
        }
    };
    match &question.unit {
        Some(unit) => text::counted(tokens, unit),
        None if question.speech == Speech::Video => {
            show(BITS_PER_BYTE * tokens, Dimension::Rate).replace("/s", "")
        }
        None => show(tokens, Dimension::Size),
    }
}

fn share(share: f64) -> String {
    if share == 0.0 { "none".into() } else { text::share(share, 3) }
}

pub(super) fn finding(focus: &Focus) -> String {
    let Focus { question, whole, .. } = *focus;
    let (at, least) = (rate(question, focus.rate), burst(question, whole.least_burst, false));
    let all = match whole.packets {
        1 => format!("the one {}", question.offered.noun),
        count => format!("all {} {}", text::count(count as f64), question.nouns()),
    };
    let (mut finding, name, verb) = match question.speech {
        Speech::Video => {
            let delay = text::quantity(
                round_up(question.time_for(whole.least_burst, focus.rate), 3),
                Dimension::Time,
                3,
            );
            let finding = format!(
                "At a maxrate of {at}, {all} fit a bufsize of {least}, which is a start-up delay of {delay}."
            );
            (finding, "bufsize", "be too small for")
        }
        Speech::Packets | Speech::Requests => {
            (format!("At {at}, the least burst that passes {all} is {least}."), "burst", "refuse")
        }
    };
    if let Some(given) = focus.burst {
        finding += &format!(
            " A {name} of {} would {verb} {} of them.",
            burst(question, given, true),
            share(whole.refused_share())
        );
    }
    if let Some([first, _]) = &focus.trials {
        finding += &format!(
            " Sized on the first half alone, at {}, it would {verb} {} of the second.",
            burst(question, first.burst, false),
            share(first.other.refused_share())
        );
    }
    finding
}

pub(super) fn add_notes(report: &mut Report, focus: &Focus) {
    let question = focus.question;
    if question.is_guess {
        report.warn("The rows are taken for video frames, since they come at a usual frame rate.");
    }
    if let Some(mean) = question.mean_rate(focus.overhead).filter(|mean| *mean > focus.rate) {
        report.warn(format!(
            "This rate is below the mean of {}, so the least burst grows with the length of the traffic, and no burst \
             would do for good.",
            rate(question, units::round(mean, 3))
        ));
    }
    if let Some([first, second]) = &focus.trials {
        let text = format!(
            "The first half needs {}, and the second {}. Sized on the second, the bucket refuses {} of the first.",
            burst(question, first.burst, false),
            burst(question, second.burst, false),
            share(second.other.refused_share())
        );
        report.notes.push(match first.burst.max(second.burst) > 1.5 * first.burst.min(second.burst) {
            true => Note::warning(format!(
                "The two halves disagree. {text} Other times may need more, so leave a margin."
            )),
            false => Note::remark(text),
        });
    }
    let is_coarse = |tick: &f64| *tick > 0.1 * question.time_for(focus.whole.least_burst, focus.rate);
    if let Some(tick) = question.offered.coarse_tick().filter(is_coarse) {
        report.warn(format!(
            "The file's clock moves in steps of {}, so all {} of one step arrive at once here. The true least burst \
             may differ by what the rate brings in one step.",
            span(tick),
            question.nouns()
        ));
    }
    if question.offered.tcp_share > 0.5 && question.speech == Speech::Packets {
        report.warn(format!(
            "{} of the bytes are TCP, which slows down when a policer drops its packets. It would then lose fewer than \
             are refused here, and send less.",
            text::share(question.offered.tcp_share, 2)
        ));
    }
    if focus.overhead > 0.0 && question.unit.is_some() {
        report.warn("The overhead plays no part, since the bucket does not count bytes.");
    }
    report
        .note(format!("The bucket is emptiest at {}.", question.offered.tell(focus.whole.fullest_at, 1e-3)));
    if question.points.len() > 1 {
        let which = if question.is_automatic && question.swept == "rate" {
            "about twice the mean rate"
        } else {
            "the middle point"
        };
        report.note(format!("The finding and the setting are for {which}. The table has the others."));
    }
}
