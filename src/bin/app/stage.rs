//! The panels on show, derived in one place from the report and the address's view keys.
//!
//! The canvas, the legend, the readout and every export read these, so they cannot disagree.

use std::sync::Arc;

use leptos::prelude::*;
use stairwave::chart::Panel;
use stairwave::link::Link;
use stairwave::study::VIEW_KEYS;
use stairwave::view::{closeup, panel};

use crate::lesson::Teaching;
use crate::outcome::Outcome;
use crate::scenario::Scenario;
use crate::sideline::Sideline;

#[derive(Clone, Copy)]
pub struct Stage {
    /// The link of what is drawn: the report's values, which may be the last good ones, and the address's view keys.
    pub link: Memo<Link>,
    /// The panels of the chosen tab.
    pub panels: Memo<Vec<Arc<Panel>>>,
    /// The results of pins, and of the scenarios that a lesson quotes.
    pub others: Sideline,
    /// Whether the study gives no curves over part of the zoomed view.
    pub falls_short: Memo<bool>,
    closeups: Sideline,
}

impl Stage {
    pub fn new(scenario: Scenario, outcome: Outcome, teaching: Teaching) -> Self {
        let link = Memo::new(move |_| {
            let address = scenario.link.read();
            let drawn = outcome.report.get().and_then(|report| Link::parse(&report.link).ok());
            let mut link = drawn.unwrap_or_else(|| Link::to(&address.study));
            link.pairs
                .extend(address.pairs.iter().filter(|(key, _)| VIEW_KEYS.contains(&key.as_str())).cloned());
            link
        });
        let others = Sideline::new(move |known| {
            [panel::wanted_for_pins(&link.read(), known), teaching.quoted()].concat()
        });
        let search = move |known: panel::Known| {
            outcome
                .report
                .get()
                .map(|report| closeup::search(&report, &link.read(), known))
                .unwrap_or_default()
        };
        let closeups = Sideline::new(move |known| search(known).wanted);
        let derive = move |_: Option<&Vec<Arc<Panel>>>| {
            let (Some(report), link) = (outcome.report.get(), link.get()) else { return Vec::new() };
            let closeup = search(&|link| closeups.result(link)).found.or_else(|| closeups.stand_in());
            let panel =
                |chart| panel::of(&report, &link, chart, closeup.as_deref(), &|link| others.result(link));
            panel::tab(&report, &link).into_iter().map(panel).map(Arc::new).collect()
        };
        let panels = Memo::new_with_compare(derive, |_, _| true);
        let falls_short = Memo::new(move |_| search(&|link| closeups.result(link)).is_refused);
        Self { link, panels, others, falls_short, closeups }
    }

    /// Whether a curve or a number is still to come.
    pub fn is_busy(self) -> bool {
        self.others.is_busy() || self.closeups.is_busy()
    }
}
