//! What the families of studies share. A study starts with `use crate::study::kit::*`, which also brings in what
//! it declares its keys with and builds its report from.

pub(super) mod buffers;
pub(super) mod clock;
pub(super) mod figure;
mod name;
pub(super) mod offered;
pub(super) mod onward;
pub(super) mod rounds;
pub(super) mod simulation;
pub(super) mod slots;
pub(super) mod sources;
pub(super) mod sweep;
pub(super) mod tail;
pub mod trace_terms;

pub(super) use name::{Name, law_label};
pub(super) use simulation::{BUDGET, PRECISION, SEED, SIMULATE};
pub(super) use tail::Tail;

pub(super) use super::{Job, Preset, Study};
pub(super) use crate::error::{Error, Result, require};
pub(super) use crate::numerics::grid;
pub(super) use crate::param::{AUTO, Choice, Form, Param, Range, Values, declared};
pub(super) use crate::report::{Axis, Chart, Heading, Mark, Report, Role, Series, Table};
pub(super) use crate::text;
pub(super) use crate::units::{self, Dimension};
