//! The options with which `info` is asked for more than a description.

use clap::Args;

#[derive(Args)]
pub(super) struct Wanted {
    /// Summarise the values of each field, or of each band of a raster
    #[arg(long)]
    pub stats: bool,
    /// List the faults of the features: invalid or missing geometry, duplicates, points at 0,0 and
    /// outliers. The exit status is 1 if there are any
    #[arg(long)]
    pub check: bool,
    /// Describe only the features that meet a condition, as in "mag >= 4"
    #[arg(long = "where", value_name = "EXPRESSION", help_heading = "Data")]
    pub filter: Option<String>,
}
