//! The kitty graphics protocol. The terminal stores images, and shows parts of them wherever it is
//! told to.

mod batches;
mod commands;
mod coverage;
mod placeholder;
mod store;

pub(crate) use batches::{Batch, BatchLimits, missing_batches, sketch_batch};
pub(crate) use commands::{
    Crop, ImageId, Placement, QUERY, Upload, delete_placement, free, through_tmux,
};
pub(crate) use coverage::{Coverage, Quality};
pub(crate) use placeholder::{MAX_PLACEHOLDER_CELLS, id_for_placeholders, placeholder};
pub(crate) use store::Store;
