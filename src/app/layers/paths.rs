//! Completing a typed path, as a shell does.

use std::path::is_separator;

use crate::folders::expand_home;
use crate::text::clean;

/// Keeps a folder of a million files from filling the memory.
const MAX_ENTRIES: usize = 50_000;

/// The names of the files and folders in one folder.
#[derive(Clone, Debug)]
pub(crate) struct Listing {
    /// The folder's path as typed, including its last slash. It is empty for the working folder.
    pub folder: String,
    /// The names, sorted without regard to case. A folder's name ends in a slash.
    names: Vec<String>,
}

impl Listing {
    /// Reads the folder. If it cannot be read, the listing is empty.
    pub fn read(folder: String) -> Self {
        let path = expand_home(if folder.is_empty() { "." } else { &folder });
        let mut names = Vec::new();
        for entry in path.read_dir().into_iter().flatten().flatten().take(MAX_ENTRIES) {
            // Skip names that are not UTF-8 or have control characters. The prompt cannot hold
            // them.
            let Ok(name) = entry.file_name().into_string() else { continue };
            if name.split(' ').all(|word| clean(word) == word) {
                let is_folder = entry
                    .file_type()
                    .is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && entry.path().is_dir());
                names.push(if is_folder { name + "/" } else { name });
            }
        }
        names.sort_by_cached_key(|name| name.to_lowercase());
        Self { folder, names }
    }

    /// The names that could complete the path `text`. Case is ignored unless some name matches with
    /// the typed case. Hidden files are included only if the typed name starts with a dot.
    pub fn matches(&self, text: &str) -> Vec<&str> {
        let Some(start) = text.strip_prefix(&self.folder) else { return Vec::new() };
        let lower_start = start.to_lowercase();
        let mut names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        names.retain(|name| !name.starts_with('.') || start.starts_with('.'));
        names.retain(|name| name.to_lowercase().starts_with(&lower_start));
        if names.iter().any(|name| name.starts_with(start)) {
            names.retain(|name| name.starts_with(start));
        }
        names
    }

    /// Extends `text` by the longest prefix that all of its matches share.
    pub fn complete(&self, text: &str) -> String {
        let matches = self.matches(text);
        let mut shared = matches.first().copied().unwrap_or_default();
        for name in matches {
            let agreed = shared.chars().zip(name.chars()).take_while(|(a, b)| a == b);
            shared = &shared[..agreed.map(|(same, _)| same.len_utf8()).sum()];
        }
        let completed = format!("{}{shared}", self.folder);
        if completed.len() >= text.len() { completed } else { text.into() }
    }

    /// Whether the folder has numbered subfolders, as a z/x/y tile pyramid does.
    pub fn has_zoom_levels(&self) -> bool {
        let mut folders = self.names.iter().filter_map(|name| name.strip_suffix('/'));
        folders.any(|name| name.parse::<u8>().is_ok())
    }
}

/// The folder that `text` is in, as typed; `None` for a URL.
pub(super) fn folder_of(text: &str) -> Option<&str> {
    if text.contains("://") {
        return None;
    }
    let end = text.rfind(is_separator).map_or(0, |index| index + 1);
    Some(&text[..end])
}

/// Removes the shell quoting that a terminal adds when a file is dropped on it.
pub(super) fn unquoted(text: &str) -> String {
    let within = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    within('\'').or(within('"')).map_or_else(|| text.replace("\\ ", " "), String::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listing(folder: &str, names: &[&str]) -> Listing {
        Listing { folder: folder.into(), names: names.iter().map(|&name| name.into()).collect() }
    }

    #[test]
    fn a_path_is_completed_as_far_as_its_matches_agree() {
        let names = [".git/", "maps/", "Märkte.csv", "Mäuse.csv", "track 1.gpx", "track 2.gpx"];
        let listing = listing("data/", &names);
        for (typed, completed) in [
            ("data/t", "data/track "),
            ("data/track 2", "data/track 2.gpx"),
            ("data/m", "data/maps/"),
            ("data/M", "data/Mä"),
            ("data/mär", "data/Märkte.csv"),
            ("data/.", "data/.git/"),
            ("data/", "data/"),
            ("data/x", "data/x"),
        ] {
            assert_eq!(listing.complete(typed), completed);
        }
        assert_eq!(listing.matches("data/").len(), 5);
    }

    #[test]
    fn a_dropped_file_loses_the_quoting_meant_for_a_shell() {
        for pasted in ["'/a/b c.gpx'", "\"/a/b c.gpx\"", "/a/b\\ c.gpx", "/a/b c.gpx"] {
            assert_eq!(unquoted(pasted), "/a/b c.gpx");
        }
    }

    #[test]
    fn a_url_has_no_folder() {
        assert_eq!(folder_of("https://tiles.example/a"), None);
        assert_eq!(folder_of("../a/b.gpx"), Some("../a/"));
        assert_eq!(folder_of("b.gpx"), Some(""));
    }
}
