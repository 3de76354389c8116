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
    let (mut at, least) = (rate(question, focus.rate), burst(question, whole.least_burst, false));
    if question.is_automatic {
        at += " (about twice the mean)";
    }
    let nouns = question.nouns();
    let all = match whole.packets {
        1 => format!("the one {}", question.offered.noun),
        2 => format!("both {nouns}"),
        count => format!("all {} {nouns}", text::count(count as f64)),
    };
    let is_video = question.speech == Speech::Video;
    let mut sentences = vec![if is_video {
        let delay = round_up(question.time_for(whole.least_burst, focus.rate), 3);
        let delay = text::quantity(delay, Dimension::Time, 3);
        format!("At a maxrate of {at}, {all} fit a bufsize of {least}, which is a start-up delay of {delay}.")
    } else {
        format!("At {at}, the least burst that passes {all} is {least}.")
    }];
    let (name, verb) = if is_video { ("bufsize", "leave out") } else { ("burst", "refuse") };
    sentences.extend(focus.burst.map(|given| {
        format!(
            "A {name} of {} would {verb} {} of them.",
            burst(question, given, true),
            share(whole.refused_share())
        )
    }));
    sentences.extend(focus.trials.as_ref().map(|[first, _]| {
        format!(
            "Sized on the first half alone, at {}, it would {verb} {} of the second half's {nouns}.",
            burst(question, first.burst, false),
            share(first.other.refused_share())
        )
    }));
    sentences.extend(question.mean_rate(focus.overhead).filter(|_| focus.is_below_the_mean()).map(|mean| {
        format!(
            "But this rate is below the mean of {}, so the burst is enough only because the traffic ends.",
            rate(question, units::round(mean, text::digits_apart(mean, focus.rate, 3)))
        )
    }));
    if focus.weighs_requests() {
        sentences
            .push("This counts their bytes. For a limit on their number, write the rate as in 50/s.".into());
    }
    sentences.iter().chain(&question.offered.provisos).map(String::as_str).collect::<Vec<_>>().join(" ")
}

pub(super) fn add_notes(report: &mut Report, focus: &Focus) {
    let question = focus.question;
    if question.is_guess {
        report.warn("The rows are taken for video frames, since they come at a usual frame rate.");
    }
    if let Some([first, second]) = &focus.trials {
        let text = format!(
            "The first half needs {}, and the second {}. Sized on the second, the bucket refuses \
             {} of the first.",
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
    if question.points.len() > 1 && !(question.is_automatic && question.swept == "rate") {
        report.note(
            "The finding and the setting are for the middle point of the list. The table has the others.",
        );
    }
}
