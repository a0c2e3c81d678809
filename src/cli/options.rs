//! The arguments that the explorer and `render` share.

use clap::Args;

use crate::settings::{Group, flags};

#[derive(Args)]
#[command(args = flags(&Group::FOR_DRAWING_A_MAP))]
pub(super) struct MapOptions {
    /// A place to show (a name, a map link or a position in any notation), and files to open, which may be map files
    #[arg(value_name = "PLACE|FILE")]
    pub words: Vec<String>,
    /// Apply the style options that follow, up to the next --for, only to this file or layer. base
    /// is the base map. Options for reading a file, such as --from, can follow too
    // `groups.rs` reads the values.
    #[arg(long = "for", value_name = "LAYER", help_heading = "Style")]
    targets: Vec<String>,
}
