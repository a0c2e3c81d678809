//! The arguments that the explorer and `render` share.

use clap::Args;

use crate::settings::{Group, flags};

#[derive(Args)]
#[command(args = flags(&Group::FOR_DRAWING_A_MAP))]
pub(super) struct MapOptions {
    /// A place to show (a name, a map link or a position in any notation), and files to open
    #[arg(value_name = "PLACE|FILE")]
    pub words: Vec<String>,
}
