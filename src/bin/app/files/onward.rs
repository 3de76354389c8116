//! Leading a file from the front door to the study that suits it.
//!
//! The study that shows a file by itself asks what the file leaves open, and then offers the next steps, each with
//! values that fit the file. The first of those that answers a practical question is taken for the user.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::study::catalogue::TOPICS;

use super::Intake;
use super::inbox::Notice;
use super::intake::choice;
use super::places::OWN_STUDY;
use crate::outcome::Outcome;
use crate::scenario::{Gesture, Scenario};

/// Does so from now on.
pub fn lead_onward() {
    let (scenario, outcome, intake): (Scenario, Outcome, Intake) =
        (expect_context(), expect_context(), expect_context());
    Effect::new(move |_| {
        let name = intake.unled.get()?;
        let own = scenario.link.get();
        let is_here = own.study == OWN_STUDY;
        let report = outcome.report.get().filter(|_| is_here && outcome.state() == "ready");
        if report.is_some() || !is_here {
            intake.unled.set(None);
        }
        let is_practical = |link: &Link| {
            link.study != OWN_STUDY
                && TOPICS[..2].iter().flat_map(|topic| topic.studies()).any(|study| study.name == link.study)
        };
        let first = report?.actions.iter().map(|action| Link::salvage(&action.link)).find(is_practical)?;
        let choices = vec![choice("See how bursty it is", move || scenario.open(own.clone()))];
        scenario.edit(Gesture::Amend, |link| *link = first);
        let text = format!("{name} is read. The form's values are only a start, so set your own.");
        intake.notices.add(Notice { text, is_refusal: false, choices });
        Some(())
    });
}
