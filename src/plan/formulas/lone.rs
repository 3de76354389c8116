//! One on-off source beside constant ones, which is the fluid queue of Choudhury and Whitt (1997).
//!
//! That queue has no slots, so it stands in for the slotted one only if the periods are several slots long.
//! Solving it takes up to a tenth of a second for each link, so it is solved at fixed links, on demand, and
//! interpolated between them.

use std::collections::BTreeMap;

use crate::law::{Shape, Slotted, Tail};
use crate::model::fluid::{Content, Queue, Source};
use crate::plan::{End, Scenario};
use crate::traffic::{Mix, SlottedOnOff};

/// The shortest mean period, in slots.
const SHORTEST: f64 = 4.0;
/// The fixed links are this far apart in ln((link − mean) / (peak − link)), which leaves an error under 0.2%
/// in the logarithm of the overflow.
const STEP: f64 = 0.25;
/// The furthest of them, in steps to each side. A link is then within 10⁻⁸ of the mean or the peak.
const FURTHEST: f64 = 72.0;
/// The largest buffer, in mean rises of an on period.
const LARGEST_BUFFER: f64 = 1e12;

/// The place of the one source that varies in `mix`, and that source, if the fluid queue
/// can stand in for it.
pub(super) fn find(mix: &Mix) -> Option<(usize, &SlottedOnOff)> {
    let class = mix.only_varying()?;
    let part = mix.classes[class].only_on_off()?;
    // With constant periods the tail drops to 0 at a corner, which the many-sources formula has exactly.
    let is_periodic = part.periods.laws().iter().all(|law| law.scaled().shape() == Shape::Det);
    let is_long = part.periods.laws().iter().all(|law| law.mean() >= SHORTEST);
    (mix.counts[class] == 1.0 && is_long && !is_periodic).then_some((class, part))
}

/// The queues that have been solved, by class and by the step of their link.
#[derive(Default)]
pub(super) struct Lone(BTreeMap<(usize, i32), Option<Solved>>);

struct Solved {
    content: Content,
    largest: f64,
}

impl Solved {
    fn new(part: &SlottedOnOff, step: f64) -> Option<Self> {
        let continuous = |law: &Slotted| law.scaled().with_mean(law.mean()).ok();
        let source = Source::new(continuous(&part.periods.on.law)?, continuous(&part.periods.off.law)?);
        let up = part.height * (1.0 - part.periods.duty()) / (1.0 + (STEP * step).exp());
        let queue = Queue::new(source, up, part.height - up).ok()?;
        let largest = LARGEST_BUFFER * part.height * part.periods.on.mean();
        Some(Self { content: queue.content(largest).ok()?, largest })
    }
}

/// The logarithm of an overflow.
pub(super) struct Overflow {
    pub(super) ln: f64,
    /// Whether it has a right digit. If not, it only shows a search which way to go.
    pub(super) is_known: bool,
}

impl Lone {
    /// The overflow of `scenario`, whose link is between its mean and its peak. `None` if it is not a lone
    /// source, or the solver refuses it.
    pub(super) fn overflow(&mut self, scenario: &Scenario, end: End) -> Option<Overflow> {
        let (class, part) = find(&scenario.mix)?;
        let spare = scenario.capacity - scenario.mix.mean();
        let up = part.height * (1.0 - part.periods.duty()) - spare;
        let buffer = match end {
            End::Bold => (scenario.buffer() + 0.5 * up) * slot_effect(part),
            End::Central => scenario.buffer(),
            End::Cautious => (scenario.buffer() - 0.5 * up).max(0.0) / slot_effect(part),
        };
        let place = (spare / up).ln() / STEP;
        if place < -FURTHEST {
            return Some(Overflow { ln: 0.0, is_known: true });
        }
        let place = place.min(FURTHEST);
        let mut is_known = true;
        let mut ln_rate = |step: f64| {
            let solved =
                self.0.entry((class, step as i32)).or_insert_with(|| Solved::new(part, step)).as_ref()?;
            let tail = solved.content.tail(buffer.min(solved.largest));
            is_known &= buffer <= solved.largest && tail.value().is_some();
            Some((-tail.rough_ln()).clamp(1e-300, 1e300).ln())
        };
        let (below, above) = (ln_rate(place.floor())?, ln_rate(place.floor() + 1.0)?);
        Some(Overflow { ln: -(below + (above - below) * (place - place.floor())).exp(), is_known })
    }
}

/// The factor by which rounding the periods to whole slots may change the buffer that is needed. Rounding
/// takes half a slot off a period's scale, and a power tail magnifies that.
fn slot_effect(part: &SlottedOnOff) -> f64 {
    let [off, on] = part.periods.laws();
    let power = match on.scaled().tail() {
        Tail::Power { index, .. } => (index / (index - 1.0)).max(2.0),
        _ => 2.0,
    };
    (1.0 - 0.5 / on.mean()).powf(-power) * (1.0 + 0.5 / off.mean())
}
