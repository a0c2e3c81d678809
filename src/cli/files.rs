//! The FILE arguments.

use std::io::{self, IsTerminal};
use std::path::Path;

use crate::formats;

pub(super) fn names_a_file(word: &str) -> bool {
    let path = Path::new(word);
    let has_levels = || {
        path.read_dir().is_ok_and(|entries| {
            entries.flatten().any(|entry| entry.file_name().to_string_lossy().parse::<u8>().is_ok())
        })
    };
    // A folder that happens to be called "paris" does not hide the city.
    if path.is_dir() {
        word.contains('/') || has_levels()
    } else {
        word == "-" || path.exists() || formats::has_known_ending(word) && !word.contains("://")
    }
}

/// Whether data is being piped in. An empty or closed stdin is not data.
pub(super) fn has_piped_input() -> bool {
    !io::stdin().is_terminal()
        && io::BufRead::fill_buf(&mut io::stdin().lock()).is_ok_and(|start| !start.is_empty())
}
