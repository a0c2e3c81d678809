//! Reads the meaning of arrays by the CF conventions, version 1.12, and by the habits of models that
//! do not quite follow them.

mod axes;
mod file;
mod horizontal;
mod labels;
mod mapping;
mod packing;
mod placing;
mod reduced;
mod times;

pub(super) use self::axes::{OwnAxis, axes_of, is_time_dimension};
pub(super) use self::file::File;
pub(super) use self::horizontal::Horizontal;
pub(super) use self::labels::{title_of, unit_of};
pub(super) use self::packing::Packing;
pub(super) use self::placing::{footprint_of, transposed};
