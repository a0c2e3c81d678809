//! Decides which `PLACE|FILE` arguments are files, and whether stdin has data.

use std::io::{self, IsTerminal};
use std::path::Path;

use crate::formats;
use crate::tiles::Source;

/// The placeholders by which a tile URL or path template is recognised, in lower case.
const TEMPLATE_PLACEHOLDERS: [&str; 5] = ["{z}", "{zoom}", "{q}", "{tilematrix}", "{bbox"];

/// Whether an argument is meant as a file, a tile folder or a data URL, rather than as a place.
/// A word that looks like a file counts as one even if the file does not exist, so that it is never
/// looked up as a place name.
pub(super) fn names_a_file(word: &str) -> bool {
    let path = Path::new(word);
    // A folder that happens to be called "paris" does not hide the city.
    if path.is_dir() {
        return word.contains(['/', '.', '_']) || has_zoom_levels(path);
    }
    let lower_case = word.to_lowercase();
    let is_template =
        TEMPLATE_PLACEHOLDERS.iter().any(|placeholder| lower_case.contains(placeholder));
    // Any other URL is a link to a place, such as one that was copied from a web map.
    if word.contains("://") {
        let without_query = word.split(['?', '#']).next().unwrap_or(word);
        return is_template
            || word.starts_with("file://")
            || without_query.ends_with(".pmtiles")
            || Source::is_service_at(word)
            || formats::is_url_of_file(word);
    }
    let looks_like_path = ["./", "../", "~/"].iter().any(|start| word.starts_with(start))
        || word.strip_prefix('/').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    word == "-"
        || path.exists()
        || looks_like_path
        || is_template
        || formats::has_known_extension(word)
}

/// Whether a folder has an entry that is named like a zoom level, as a `z/x/y` tile folder does.
fn has_zoom_levels(folder: &Path) -> bool {
    let Ok(entries) = folder.read_dir() else { return false };
    entries.flatten().any(|entry| entry.file_name().to_string_lossy().parse::<u8>().is_ok())
}

/// Whether data is being piped in. An empty or closed stdin is not data. This blocks until the
/// first bytes arrive or the pipe is closed.
pub(super) fn has_piped_input() -> bool {
    !io::stdin().is_terminal()
        && io::BufRead::fill_buf(&mut io::stdin().lock()).is_ok_and(|start| !start.is_empty())
}
