//! `mapglass cache`: describes or empties the disk cache of downloaded tiles and of indexes.

use clap::Subcommand;

use super::examples;
use super::failure::{Failure, print};
use crate::settings::Settings;
use crate::text::number::trimmed;
use crate::text::table;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Show where the cache is and how full it is
    #[command(after_help = examples::CACHE_INFO)]
    Info,
    /// Remove every cached tile and index
    #[command(after_help = examples::CACHE_CLEAR)]
    Clear,
}

pub(super) fn run(command: &Command, settings: &Settings) -> Result<(), Failure> {
    let Some(cache) = settings.catalog().options.cache else {
        return Err(Failure::Failed("there is no cache without a home folder; set HOME".into()));
    };
    let usage = cache.usage();
    let folder = cache.folder.display().to_string();
    let megabytes = |bytes: u64| format!("{} MB", trimmed(bytes as f64 / 1e6, 2));
    match command {
        Command::Info => print(table(&[
            ["folder".into(), folder],
            ["tiles".into(), usage.files.to_string()],
            ["indexes".into(), usage.indexes.to_string()],
            ["size".into(), megabytes(usage.bytes)],
            ["limit".into(), megabytes(cache.limit)],
        ])),
        Command::Clear => {
            cache.clear().map_err(|error| Failure::Failed(format!("{folder}: {error}")))?;
            let indexes = match usage.indexes {
                0 => String::new(),
                1 => " and 1 index".into(),
                count => format!(" and {count} indexes"),
            };
            print(format_args!(
                "removed {} tiles{indexes}, {}\n",
                usage.files,
                megabytes(usage.bytes)
            ))
        }
    }
}
