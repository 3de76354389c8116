//! The next steps from a result.

use super::measures::{Measure, Whose};
use super::outcome::Outcome;
use super::timeline::link_to_focus;
use super::{STUDY, words};
use crate::link::Link;
use crate::network::tcp::Queue;
use crate::report::Action;
use crate::study::kit::*;

/// CoDel is offered where packets wait longer than this on average, in seconds: twice its target.
const BLOATED: f64 = 0.01;

pub(super) fn add(report: &mut Report, outcome: &Outcome) {
    let (question, row) = (outcome.question, outcome.focus());
    let mut offer = |label: String, link: Link| report.actions.push(Action { label, link: link.to_string() });
    let with = |key: &str, text: &str| {
        let mut link = question.link.clone();
        link.set(key, text);
        STUDY.complete(&link)
    };
    if outcome.is_endless() && !question.seeks {
        offer(format!("Find the least {}", question.room_key), with(question.room_key, AUTO));
    } else if question.seeks && question.swept.is_none() && !outcome.is_searching && row.meets_target() {
        offer(format!("Set the {} to {}", question.room_key, words::room(row)), link_to_focus(outcome));
    }
    let is_bloated = outcome.rows.iter().any(|row| row.value(Measure::Delay(Whose::Tcp)) > BLOATED);
    if row.case.scenario.queue == Queue::DropTail && !question.seeks && is_bloated {
        let mut link = with("queue", "codel");
        link.set_all("chart", question.swept.as_ref().map(|_| "delay".to_owned()));
        offer("Try CoDel".into(), link);
    }
}
