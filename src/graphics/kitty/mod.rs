//! The kitty graphics protocol. The terminal stores images, and shows parts of them wherever it is
//! told to.

mod commands;
mod placeholder;
mod store;

pub(crate) use commands::{
    Crop, ImageId, Placement, QUERY, Upload, delete_placement, free, through_tmux,
};
pub(crate) use placeholder::{id_for_placeholders, placeholder};
pub(crate) use store::{Batch, Quality, Store, Stored};
