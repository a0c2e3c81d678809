//! The FILE arguments.

use std::io::{self, IsTerminal};
use std::path::Path;

use crate::formats;
use crate::tiles::Source;

/// What is meant as a file is never looked up as a place, even if it is not there.
pub(super) fn names_a_file(word: &str) -> bool {
    let path = Path::new(word);
    let has_levels = || {
        path.read_dir().is_ok_and(|entries| {
            entries.flatten().any(|entry| entry.file_name().to_string_lossy().parse::<u8>().is_ok())
        })
    };
    // A folder that happens to be called "paris" does not hide the city.
    if path.is_dir() {
        return word.contains(['/', '.', '_']) || has_levels();
    }
    let is_template = ["{z}", "{zoom}", "{q}", "{tilematrix}", "{bbox"]
        .iter()
        .any(|mark| word.to_lowercase().contains(mark));
    if word.contains("://") {
        let address = word.split(['?', '#']).next().unwrap_or(word);
        return is_template
            || word.starts_with("file://")
            || address.ends_with(".pmtiles")
            || Source::is_service_at(word)
            || formats::is_url_of_file(word);
    }
    let is_path = ["./", "../", "~/"].iter().any(|start| word.starts_with(start))
        || word.strip_prefix('/').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    word == "-" || path.exists() || is_path || is_template || formats::has_known_extension(word)
}

/// Whether data is being piped in. An empty or closed stdin is not data.
pub(super) fn has_piped_input() -> bool {
    !io::stdin().is_terminal()
        && io::BufRead::fill_buf(&mut io::stdin().lock()).is_ok_and(|start| !start.is_empty())
}
