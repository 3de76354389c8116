//! The loop of events that joins the senders and the bottleneck.
//!
//! Senders reach the bottleneck at once, and the whole round trip lies on the way back of the ACKs. Those of one flow
//! stay in order, so only the first of each flow is among the events.

use std::cmp::Reverse;
use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, VecDeque};

use rand::{Rng as _, SeedableRng};

use super::bottleneck::{Bottleneck, Owner, Segment};
use super::other::Playing;
use super::sender::Sender;
use super::transfers::{Arrivals, Transfer};
use super::window::Window;
use super::{PACKET, Scenario, Senders};
use crate::error::Result;
use crate::numerics::Rng;
use crate::traffic::NANOSECONDS;

/// The first window, in packets (RFC 6928).
const FIRST_WINDOW: f64 = 10.0;
/// Endless flows start within so many round trips.
const STAGGER: f64 = 10.0;

/// Is told what happens in a run. Times are nanoseconds, and never fall.
pub(super) trait Watch {
    /// The link starts to send `segment`.
    fn sent(&mut self, _time: f64, _segment: &Segment) {}

    fn dropped(&mut self, time: f64, segment: &Segment);

    /// The queue of `bottleneck` has changed.
    fn queue(&mut self, time: f64, bottleneck: &Bottleneck);

    /// The flow at `seat` has this window from now on.
    fn window(&mut self, _time: f64, _seat: usize, _packets: f64) {}

    /// The flow at `seat` hears of so many bytes that had not arrived before.
    fn acknowledged(&mut self, _time: f64, _seat: usize, _bytes: f64) {}

    fn began(&mut self, transfer: &Transfer);

    fn finished(&mut self, time: f64, transfer: &Transfer);

    /// Whether the run is to pause here.
    fn has_seen_enough(&self) -> bool {
        false
    }
}

/// The seats of flows by the times of their events. Times that are not negative are ordered like their bits.
type Events = BinaryHeap<Reverse<(u64, u32)>>;

fn event(time: f64, seat: usize) -> Reverse<(u64, u32)> {
    Reverse((time.to_bits(), seat as u32))
}

#[inline]
fn earliest(events: &Events) -> f64 {
    events.peek().map_or(f64::INFINITY, |Reverse((time, _))| f64::from_bits(*time))
}

/// An ACK on its way back.
#[derive(Clone, Copy)]
struct Ack {
    due: f64,
    /// When its packet was sent.
    sent: f64,
    number: u32,
}

struct Flow {
    sender: Sender,
    transfer: Transfer,
    /// From the end of a packet's sending to its ACK.
    way_back: f64,
    acks: VecDeque<Ack>,
    /// The time of its newest event among the timers. Its deadline may since have moved later.
    alarm: f64,
    /// How many flows have left its seat.
    tenant: u32,
}

impl Flow {
    #[inline]
    fn size_of(&self, number: u32) -> f64 {
        let is_last = number + 1 == self.sender.packets;
        if is_last { self.transfer.size - PACKET * f64::from(number) } else { PACKET }
    }
}

/// A run under way.
pub(super) struct Engine<'a, W> {
    pub(super) watch: W,
    pub(super) time: f64,
    scenario: &'a Scenario,
    bottleneck: Bottleneck,
    flows: Vec<Flow>,
    /// The seats that finished transfers have left.
    vacant: Vec<usize>,
    acks: Events,
    timers: Events,
    pub(super) arrivals: Option<Arrivals<'a>>,
    other: Playing<'a>,
    /// The width of the range over which an ACK comes early or late.
    jitter: f64,
    rng: Rng,
}

impl<'a, W: Watch> Engine<'a, W> {
    /// The transfers and the other traffic get generators of their own, so every buffer meets the same ones.
    pub(super) fn new(scenario: &'a Scenario, watch: W, rng: &mut Rng) -> Result<Self> {
        let [own, for_transfers, mut for_other] = [(); 3].map(|()| Rng::seed_from_u64(rng.random()));
        let mut engine = Self {
            watch,
            time: 0.0,
            scenario,
            bottleneck: Bottleneck::new(scenario),
            flows: Vec::new(),
            vacant: Vec::new(),
            acks: Events::new(),
            timers: Events::new(),
            arrivals: None,
            other: Playing::new(scenario.other.as_ref(), &mut for_other)?,
            jitter: if scenario.flows() == Some(1) { 0.0 } else { scenario.packet_time() * NANOSECONDS },
            rng: own,
        };
        match &scenario.senders {
            Senders::Endless(count) => (0..*count).for_each(|flow| engine.add_endless(flow, *count)),
            Senders::Random(transfers) => {
                engine.arrivals = Some(Arrivals::new(scenario, transfers, for_transfers));
            }
        }
        Ok(engine)
    }

    /// An endless flow leaves its first slow start near its fair share, which shortens the warm-up.
    fn add_endless(&mut self, flow: usize, count: usize) {
        let threshold = (self.scenario.fair_window() * self.rng.random_range(0.5..1.0)).floor().max(2.0);
        let latest = if count > 1 { STAGGER * self.scenario.round_trip * NANOSECONDS } else { 0.0 };
        let transfer = Transfer {
            time: (latest * self.rng.random::<f64>()).round(),
            size: f64::INFINITY,
            round_trip: self.scenario.round_trip_of(flow) * NANOSECONDS,
        };
        let window = Window::new(self.scenario.algorithm, FIRST_WINDOW.min(threshold), threshold);
        let seat = self.seat(transfer, window);
        self.flows[seat].alarm = transfer.time;
        self.timers.push(event(transfer.time, seat));
    }

    fn seat(&mut self, transfer: Transfer, window: Window) -> usize {
        let handshake = transfer.round_trip + self.bottleneck.time_for(self.bottleneck.bytes);
        let mut flow = Flow {
            sender: Sender::new(window, (transfer.size / PACKET).ceil() as u32, handshake),
            transfer,
            way_back: (transfer.round_trip - self.bottleneck.time_for(PACKET)).round().max(0.0),
            acks: VecDeque::new(),
            alarm: f64::INFINITY,
            tenant: 0,
        };
        let Some(seat) = self.vacant.pop() else {
            self.flows.push(flow);
            return self.flows.len() - 1;
        };
        flow.tenant = self.flows[seat].tenant;
        self.flows[seat] = flow;
        seat
    }

    /// Goes on to the time `until`, or to where the watch has seen enough. Of the events of one instant, the link's
    /// turn is the first, so a packet that comes just as another leaves finds it gone.
    pub(super) fn run(&mut self, until: f64) -> Result<()> {
        let mut rare = self.next_rare(until);
        while !self.watch.has_seen_enough() {
            let (turn, ack) = (self.bottleneck.next_turn(), earliest(&self.acks));
            if turn <= ack && turn <= rare {
                self.time = turn;
                self.serve();
            } else if ack <= rare {
                self.time = ack;
                let alarm = self.acknowledge();
                rare = if alarm < rare { alarm } else { rare };
            } else {
                self.time = rare;
                if rare >= until {
                    break;
                }
                self.take_rare()?;
                rare = self.next_rare(until);
            }
        }
        Ok(())
    }

    /// The time of the next event that is neither a turn nor an ACK, or `until` if that is sooner.
    fn next_rare(&self, until: f64) -> f64 {
        let arrival = self.arrivals.as_ref().map_or(f64::INFINITY, |arrivals| arrivals.next.time);
        earliest(&self.timers).min(arrival).min(self.other.next_time()).min(until)
    }

    fn take_rare(&mut self) -> Result<()> {
        let time = self.time;
        if self.other.next_time() <= time {
            let size = self.other.take()?;
            self.offer(Segment { time, size, owner: None });
        } else if let Some(arrivals) = self.arrivals.as_mut().filter(|arrivals| arrivals.next.time <= time) {
            let transfer = arrivals.take();
            self.watch.began(&transfer);
            let seat = self.seat(transfer, Window::new(self.scenario.algorithm, FIRST_WINDOW, f64::INFINITY));
            self.send(seat);
        } else if let Some(Reverse((_, seat))) = self.timers.pop() {
            self.ring(seat as usize);
        }
        Ok(())
    }

    /// Takes the alarm of the flow at `seat`: its start, its timeout, or the time to set a later alarm.
    fn ring(&mut self, seat: usize) {
        let flow = &mut self.flows[seat];
        if flow.alarm != self.time {
            return;
        }
        flow.alarm = f64::INFINITY;
        if flow.sender.deadline <= self.time {
            flow.sender.time_out();
        }
        self.send(seat);
    }

    /// Gives the earliest ACK to its flow, and tells the time of that flow's alarm.
    #[inline]
    fn acknowledge(&mut self) -> f64 {
        let Some(mut top) = self.acks.peek_mut() else { return f64::INFINITY };
        let seat = top.0.1 as usize;
        let flow = &mut self.flows[seat];
        let ack = flow.acks.pop_front().expect("a flow is among the ACKs only while it has one");
        match flow.acks.front() {
            Some(next) => {
                *top = event(next.due, seat);
                drop(top);
            }
            None => drop(PeekMut::pop(top)),
        }
        if flow.sender.acknowledge(self.time, ack.number, ack.sent) {
            self.watch.acknowledged(self.time, seat, flow.size_of(ack.number));
            if flow.sender.is_finished() {
                // Copies of its packets that still wait get no ACK from here on.
                flow.tenant += 1;
                self.watch.finished(self.time, &flow.transfer);
            }
        }
        if flow.sender.is_finished() && flow.acks.is_empty() {
            self.vacant.push(seat);
        }
        self.send(seat)
    }

    /// Has the flow at `seat` send what it may, and tells the time of its alarm.
    #[inline]
    fn send(&mut self, seat: usize) -> f64 {
        let time = self.time;
        while let Some(number) = self.flows[seat].sender.send(time) {
            let flow = &self.flows[seat];
            let owner = Owner { seat: seat as u32, tenant: flow.tenant, number };
            self.offer(Segment { time, size: flow.size_of(number), owner: Some(owner) });
        }
        let flow = &mut self.flows[seat];
        self.watch.window(time, seat, flow.sender.window.size);
        if flow.sender.deadline < flow.alarm {
            flow.alarm = flow.sender.deadline;
            self.timers.push(event(flow.alarm, seat));
        }
        flow.alarm
    }

    #[inline]
    fn offer(&mut self, segment: Segment) {
        if !self.bottleneck.admits(segment) {
            self.watch.dropped(self.time, &segment);
        } else if self.bottleneck.free_at <= self.time {
            self.serve();
        } else {
            self.watch.queue(self.time, &self.bottleneck);
        }
    }

    /// Gives the first packet its turn, and sets its ACK on the way.
    #[inline]
    fn serve(&mut self) {
        let Some((segment, is_sent)) = self.bottleneck.take() else { return };
        self.watch.queue(self.time, &self.bottleneck);
        if !is_sent {
            return self.watch.dropped(self.time, &segment);
        }
        self.watch.sent(self.time, &segment);
        let Some(Owner { seat, tenant, number }) = segment.owner else { return };
        let flow = &mut self.flows[seat as usize];
        if flow.tenant != tenant {
            return;
        }
        let due = self.bottleneck.free_at + flow.way_back + self.jitter * (self.rng.random::<f64>() - 0.5);
        let soonest = flow.acks.back().map_or(self.time, |last| last.due);
        let due = if due > soonest { due } else { soonest };
        if flow.acks.is_empty() {
            self.acks.push(event(due, seat as usize));
        }
        flow.acks.push_back(Ack { due, sent: segment.time, number });
    }
}
