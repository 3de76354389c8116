//! A film at one moment: where each packet is, what has been counted, and what happens next.

use crate::report::{Film, Passage, Reel};

/// Times that differ by less than this many seconds are one instant. Packets' times are whole nanoseconds.
const INSTANT: f64 = 4e-10;
/// For how many of the link's service times a packet is seen before it arrives, and after it has left or been dropped.
const FLIGHT: f64 = 1.5;
/// The share of a service time that a packet takes to slide to its place.
const SLIDE: f64 = 0.2;

/// Where a packet is. Each share runs from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// This share of the way to the buffer.
    Coming(f64),
    /// So many places before the link, where 0 is in the link. It is a fraction while the packet slides.
    Queued(f64),
    /// This share of the way out.
    Leaving(f64),
    /// This share of its fall.
    Dropped(f64),
}

/// One reel at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Still {
    /// The packets that are in sight.
    pub places: Vec<Place>,
    /// How many have arrived. They are the sum of the other counts, and of the one in the link.
    pub arrived: usize,
    /// How many wait in the buffer.
    pub waiting: usize,
    /// How many have left the link.
    pub sent: usize,
    /// How many found the buffer full.
    pub dropped: usize,
}

/// `reel` just after `time`. If it `slides`, packets are seen on their way from one place to the next.
pub fn still(film: &Film, reel: &Reel, time: f64, slides: bool) -> Still {
    let services_since = |then: f64| ((time - then) / film.service).max(0.0);
    let has_passed = |then: f64| then <= time + INSTANT;
    let to_slide = |then: f64| if slides { (1.0 - services_since(then) / SLIDE).max(0.0) } else { 0.0 };
    let (mut still, mut ahead, mut last_departure) = (Still::default(), 0, f64::NEG_INFINITY);
    for &Passage { arrival, departure } in &reel.packets {
        let in_flight =
            |share: f64, place: fn(f64) -> Place| (0.0..1.0).contains(&share).then(|| place(share));
        if !has_passed(arrival) {
            still.places.extend(in_flight(1.0 - (arrival - time) / film.service / FLIGHT, Place::Coming));
            continue;
        }
        still.arrived += 1;
        let place = match departure {
            None => {
                still.dropped += 1;
                in_flight(services_since(arrival) / FLIGHT, Place::Dropped)
            }
            Some(departure) if has_passed(departure) => {
                still.sent += 1;
                last_departure = departure;
                in_flight(services_since(departure) / FLIGHT, Place::Leaving)
            }
            Some(_) => {
                let own =
                    ahead as f64 + if arrival < last_departure { to_slide(last_departure) } else { 0.0 };
                ahead += 1;
                Some(Place::Queued(own + (film.room as f64 + 1.0 - own) * to_slide(arrival)))
            }
        };
        still.places.extend(place);
    }
    still.waiting = ahead.max(1) - 1;
    still
}

/// Every arrival and departure within the film, each with its reel, its packet's number and the words for it.
fn events(film: &Film) -> impl Iterator<Item = (f64, &Reel, usize, &'static str)> {
    let all = film.reels.iter().flat_map(|reel| {
        reel.packets.iter().zip(1..).flat_map(move |(passage, number)| {
            let verb = if passage.departure.is_some() { "arrives" } else { "is dropped" };
            let departure = passage.departure.map(|time| (time, reel, number, "leaves"));
            [(passage.arrival, reel, number, verb)].into_iter().chain(departure)
        })
    });
    all.filter(|(time, ..)| *time <= film.length + INSTANT)
}

/// When something next happens after `time`.
pub fn next_event(film: &Film, time: f64) -> Option<f64> {
    events(film).map(|(then, ..)| then).filter(|then| *then > time + INSTANT).min_by(f64::total_cmp)
}

/// When something last happened before `time`.
pub fn last_event(film: &Film, time: f64) -> Option<f64> {
    events(film).map(|(then, ..)| then).filter(|then| *then < time - INSTANT).max_by(f64::total_cmp)
}

/// What happens at `time`, in a sentence for each packet.
pub fn happenings(film: &Film, time: f64) -> String {
    let now = events(film).filter(|(then, ..)| (then - time).abs() <= INSTANT);
    now.map(|(_, reel, number, verb)| format!("{} packet {number} {verb}.", reel.label))
        .collect::<Vec<_>>()
        .join(" ")
}

/// The moment to show before the film is played: the first drop, or else the arrival that waits the longest.
pub fn poster(film: &Film) -> f64 {
    let all = || film.reels.iter().flat_map(|reel| &reel.packets);
    let drops = all().filter(|passage| passage.departure.is_none()).map(|passage| passage.arrival);
    let stay = |passage: &&Passage| passage.departure.unwrap_or(0.0) - passage.arrival;
    let longest = || all().max_by(|a, b| stay(a).total_cmp(&stay(b))).map(|passage| passage.arrival);
    drops.min_by(f64::total_cmp).or_else(longest).unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Four packets a quarter of a second apart, at a link that takes a second and lets two wait.
    fn film() -> Film {
        let fates = [(1.0, Some(2.0)), (1.25, Some(3.0)), (1.5, Some(4.0)), (1.75, None)];
        let packets = fates.map(|(arrival, departure)| Passage { arrival, departure }).to_vec();
        Film { reels: vec![Reel { label: "Bursty".into(), packets }], room: 2, service: 1.0, length: 4.0 }
    }

    #[test]
    fn a_still_counts_and_places_the_packets() {
        let film = film();
        let at = |time| still(&film, &film.reels[0], time, false);
        let counts = |still: Still| [still.arrived, still.waiting, still.sent, still.dropped];
        assert_eq!(
            [0.9, 1.0, 1.75, 2.0, 4.0].map(at).map(counts),
            [[0, 0, 0, 0], [1, 0, 0, 0], [4, 2, 0, 1], [4, 1, 1, 1], [4, 0, 3, 1]]
        );
        assert_eq!(
            at(1.75).places,
            [Place::Queued(0.0), Place::Queued(1.0), Place::Queued(2.0), Place::Dropped(0.0)]
        );
        assert_eq!(at(2.5).places[1..], [Place::Queued(0.0), Place::Queued(1.0), Place::Dropped(0.5)]);
    }

    #[test]
    fn a_sliding_packet_does_not_jump_when_the_queue_moves_up() {
        let film = film();
        assert_eq!(
            still(&film, &film.reels[0], 2.0, true).places[1..3],
            [Place::Queued(1.0), Place::Queued(2.0)]
        );
    }

    #[test]
    fn steps_visit_every_event_and_tell_it() {
        let film = film();
        let times: Vec<f64> =
            std::iter::successors(next_event(&film, 0.0), |time| next_event(&film, *time)).collect();
        assert_eq!(times, [1.0, 1.25, 1.5, 1.75, 2.0, 3.0, 4.0]);
        assert_eq!((last_event(&film, 2.0), last_event(&film, 1.0)), (Some(1.75), None));
        assert_eq!(happenings(&film, poster(&film)), "Bursty packet 4 is dropped.");
        assert_eq!(happenings(&film, 3.0), "Bursty packet 2 leaves.");
    }
}
