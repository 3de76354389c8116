//! Work that goes on in rounds, whose tasks the page shares out among its workers.

use stairwave::Report;
use stairwave::map::Map;
use stairwave::protocol::{Batch, Reply, Sealed, Task};
use stairwave::study::Simulation;

pub enum Rounds {
    /// A simulation, with the report of its formulas.
    Simulation(Box<Report>, Simulation),
    Map(Box<Map>),
}

impl Rounds {
    /// Does the `tasks` of a simulation. Those of a map need no state, and are not done here.
    pub fn draw(&self, tasks: &[Task]) -> Vec<Batch> {
        let draw = |task: &Task| match (self, task) {
            (Self::Simulation(_, simulation), Task::Draws(task)) => {
                Some(Batch::Draws(simulation.work(*task)))
            }
            _ => None,
        };
        tasks.iter().filter_map(draw).collect()
    }

    /// Takes in the `batches` of the last round.
    pub fn merge(&mut self, batches: &[Sealed<Batch>]) {
        let (mut draws, mut points) = (Vec::new(), Vec::new());
        for batch in batches {
            match batch.open() {
                Batch::Draws(batch) => draws.push(batch),
                Batch::Points(filled) => points.push(filled),
            }
        }
        match self {
            Self::Simulation(_, simulation) => simulation.merge(&draws),
            Self::Map(map) if super::IS_WHOLE => map.merge(points),
            Self::Map(_) => {}
        }
    }

    /// The next round, or the result if there is none or the work is to `stop`.
    pub fn reply(&mut self, stop: bool) -> Reply {
        match self {
            Self::Simulation(report, simulation) => match simulation.round() {
                tasks if stop || tasks.is_empty() => {
                    Reply::Done(Ok(Sealed::new(&simulation.conclude(report))))
                }
                tasks => Reply::Round(
                    Sealed::new(&simulation.interim(report)),
                    simulation.progress(),
                    tasks.into_iter().map(|task| Sealed::new(&Task::Draws(task))).collect(),
                ),
            },
            Self::Map(_) if !super::IS_WHOLE => unreachable!("only the worker with every study starts a map"),
            Self::Map(map) => match map.round() {
                patches if stop || patches.is_empty() => Reply::Done(Ok(Sealed::new(&map.conclude()))),
                patches => Reply::Round(
                    Sealed::new(&map.interim()),
                    map.progress(),
                    patches.into_iter().map(|patch| Sealed::new(&Task::Points(patch))).collect(),
                ),
            },
        }
    }
}
