//! Maps: one result of any study, over two of its numbers.
//!
//! A map runs the study at each of its points, and so stands above it. It is computed on ever finer lattices. As for
//! a simulation, the host takes a [`Map::round`], has any workers [fill](Patch::fill) its patches, and gives those to
//! [`Map::merge`], until a round is empty.

mod change;
mod layout;
mod patch;
mod report;
mod stretch;
mod survey;
mod variable;

pub use change::{choose, close, open, set_list, visit};
pub use layout::{Layout, RESULT, SIDES, Side, is_asked, parts};
use patch::Run;
pub use patch::{Filled, Patch};
pub use stretch::Stretch;
use survey::Survey;
pub use variable::Variable;

use crate::error::Result;
use crate::link::Link;
use crate::numerics::slices::sorted_by;
use crate::report::Report;
use crate::study::{self, Job};

/// The most patches of a round. The host can stop, and shows progress, between two rounds.
const ROUND: usize = 64;

/// The places along each side whose points make one picture.
type Lattice = [Vec<usize>; 2];

/// A map under way.
pub struct Map {
    /// The link that asked for it, with its defaults written out.
    link: Link,
    layout: Layout,
    survey: Survey,
    /// Each holds those before it, and the last holds every point.
    lattices: Vec<Lattice>,
    /// Whether a point, opened by itself, would be simulated.
    lacks_simulation: bool,
    runs: Vec<Run>,
    /// For each point that is done, row by row, its run and its place in that.
    done: Vec<Option<(usize, usize)>>,
}

impl Map {
    /// Checks `link`, which asks for a map, and computes its corners, edges and middle.
    pub fn start(link: &Link, job: &mut Job) -> Result<Self> {
        let layout = Layout::read(link)?;
        let size = layout.size();
        let strides = size.map(|count| (count - 1).next_power_of_two() / 2);
        let lattice = |halvings: u32, whole: Option<usize>| {
            let stride = |side: usize| if whole == Some(side) { 1 } else { strides[side] >> halvings };
            [0, 1].map(|side| places(size[side], stride(side)))
        };
        let mut survey = Survey::of(&layout, &points(&lattice(0, None)), job)?;
        let finer =
            (0..=strides[0].max(strides[1]).max(1).ilog2()).map(|halvings| lattice(halvings, survey.along));
        let mut lattices: Vec<Lattice> = [lattice(0, None)].into_iter().chain(finer).collect();
        lattices.dedup();

        let first = Filled(std::mem::take(&mut survey.runs));
        let lacks_simulation = layout.simulates
            && points(&lattices[0]).into_iter().any(|point| {
                let mut link = layout.link_at(point);
                link.set("simulate", "1");
                study::start(&link, job).is_ok_and(|(_, simulation)| simulation.is_some())
            });
        let (link, done) = (layout.study.complete(link), vec![None; size[0] * size[1]]);
        let mut map = Self { link, layout, survey, lattices, lacks_simulation, runs: Vec::new(), done };
        map.merge(vec![first]);
        Ok(map)
    }

    /// What its patches are filled for.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    fn place(&self, [across, up]: [usize; 2]) -> usize {
        up * self.layout.size()[0] + across
    }

    /// The run of `point` and its value there, once it is done.
    fn at(&self, point: [usize; 2]) -> Option<(&Run, f64)> {
        self.done[self.place(point)].map(|(run, place)| (&self.runs[run], self.runs[run].values[place]))
    }

    /// How many of the lattices are done.
    fn finished(&self) -> usize {
        let is_done = |lattice: &&Lattice| points(lattice).into_iter().all(|point| self.at(point).is_some());
        self.lattices.iter().take_while(is_done).count()
    }

    /// The next patches, or none if the map is whole.
    pub fn round(&self) -> Vec<Patch> {
        let Some(lattice) = self.lattices.get(self.finished()) else { return Vec::new() };
        let along = self.survey.along;
        let line = |point: &[usize; 2]| along.map(|side| point[1 - side]);
        let all = sorted_by(&points(lattice), |point| line(point).unwrap_or(0) as f64);
        // A line takes in the points of the first look too, since a study may refuse alone what it gives in a sweep.
        let groups = all.chunk_by(|a, b| along.is_some() && line(a) == line(b));
        let open = groups.filter(|points| points.iter().any(|point| self.at(*point).is_none()));
        let patch = |points: &[[usize; 2]]| Patch {
            recipe: self.survey.recipe.clone(),
            points: points.to_vec(),
            along,
        };
        open.take(ROUND).map(patch).collect()
    }

    /// Takes in the patches of the round, in its order.
    pub fn merge(&mut self, filled: Vec<Filled>) {
        for run in filled.into_iter().flat_map(|filled| filled.0) {
            for (within, point) in run.points.iter().enumerate() {
                let place = self.place(*point);
                self.done[place] = Some((self.runs.len(), within));
            }
            self.runs.push(run);
        }
    }

    /// The share of the points that is done.
    pub fn progress(&self) -> f64 {
        self.done.iter().flatten().count() as f64 / self.done.len() as f64
    }

    /// Does the next round by `fill` on `threads` threads, and tells whether there was one.
    pub fn advance(&mut self, threads: usize, fill: impl Fn(&Patch, &Layout) -> Filled + Sync) -> bool {
        let patches = self.round();
        self.merge(crate::parallel::map(&patches, threads, |patch| fill(patch, &self.layout)));
        !patches.is_empty()
    }

    /// The report on the finest lattice that is done, for a map that goes on.
    pub fn interim(&self) -> Report {
        report::of(self, &self.lattices[self.finished() - 1])
    }

    /// The same for a map that ends here, which says so if that is early.
    pub fn conclude(&self) -> Report {
        let mut report = self.interim();
        if self.finished() < self.lattices.len() {
            report.warn("The map was stopped early, so it has fewer points than asked. The colours between them are interpolated.");
        }
        report
    }
}

/// The whole map that `link` asks for, on one thread.
pub fn run(link: &Link, job: &mut Job) -> Result<Report> {
    let mut map = Map::start(link, job)?;
    while let patches @ [_, ..] = &map.round()[..] {
        map.merge(patches.iter().map(|patch| patch.fill(&map.layout, job)).collect());
    }
    Ok(study::annotated(map.conclude(), link))
}

/// Every `stride`-th of `count` places, and the last.
fn places(count: usize, stride: usize) -> Vec<usize> {
    (0..count - 1).step_by(stride.max(1)).chain([count - 1]).collect()
}

/// The points of `lattice`, row by row from the bottom.
fn points([across, up]: &Lattice) -> Vec<[usize; 2]> {
    up.iter().flat_map(|up| across.iter().map(|across| [*across, *up])).collect()
}
