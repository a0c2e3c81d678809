//! The prompt for a new layer, and opening what it names.

use std::sync::Arc;

use super::action::AddAction;
use super::paths::{Listing, folder_of, unquoted};
use crate::app::prompt::{Choices, Prompt};
use crate::app::request::{Request, Requests};
use crate::folders::expand_home;
use crate::layers::Layer;
use crate::text::clean;

const MOST_CHOICES: usize = 500;

/// Opens a path, a URL or a source's name, as the command line does. It may take long.
pub(crate) type Opener = Arc<dyn Fn(&str) -> Result<Vec<Layer>, String> + Send + Sync>;

pub(super) struct Adding {
    opener: Opener,
    /// The tile sources that are known by name, with their descriptions.
    sources: Vec<(String, String)>,
    /// The folder that the prompt is in, as typed.
    folder: Option<String>,
    /// Of that folder, once it has been read.
    listing: Option<Listing>,
    /// What is being opened.
    pub pending: Vec<String>,
    /// The last text that could not be opened, to be mended at the next try.
    refused: Option<String>,
}

impl Adding {
    pub fn new(opener: Opener, sources: Vec<(String, String)>) -> Self {
        Self { opener, sources, folder: None, listing: None, pending: Vec::new(), refused: None }
    }

    /// Also returns the layers that have been opened.
    pub fn update(&mut self, action: AddAction) -> (Requests<AddAction>, Vec<Layer>) {
        let requests = match action {
            AddAction::Ask => {
                // Files may have come since the folder was last read.
                self.folder = None;
                vec![Request::Ask(Prompt::AddLayer, self.refused.take().unwrap_or_default())]
            }
            AddAction::Type(text) => vec![Request::Ask(Prompt::AddLayer, text)],
            AddAction::Paste(text) => vec![Request::Ask(Prompt::AddLayer, unquoted(&clean(&text)))],
            AddAction::ListFolderOf(text) if folder_of(&text) == self.folder.as_deref() => {
                Vec::new()
            }
            AddAction::ListFolderOf(text) => {
                self.folder = folder_of(&text).map(String::from);
                self.listing = None;
                list_folder(&text, None)
            }
            AddAction::Complete(typed) => match self.listing_for(&typed) {
                Some(listing) => vec![completion(listing, typed)],
                None => list_folder(&typed, Some(typed.clone())),
            },
            AddAction::Listed { listing, to_complete } => {
                let mut requests = vec![Request::Refill(Prompt::AddLayer)];
                requests.extend(to_complete.map(|typed| completion(&listing, typed)));
                // A slow folder may answer after the user has typed on to another.
                if self.folder.as_ref() == Some(&listing.folder) {
                    self.listing = Some(listing);
                }
                requests
            }
            AddAction::Open(spec) => {
                self.pending.push(spec.clone());
                let open = self.opener.clone();
                vec![Request::run(move || {
                    let outcome = open(&expand_home(&spec).to_string_lossy()).map(Arc::new);
                    Ok(AddAction::Opened { spec, outcome })
                })]
            }
            AddAction::Opened { spec, outcome } => {
                if let Some(at) = self.pending.iter().position(|pending| *pending == spec) {
                    self.pending.remove(at);
                }
                match outcome {
                    Ok(layers) => return (Vec::new(), Arc::into_inner(layers).unwrap_or_default()),
                    Err(cause) => {
                        self.refused = Some(spec);
                        vec![Request::Notify(cause)]
                    }
                }
            }
        };
        (requests, Vec::new())
    }

    pub fn choices(&self, typed: &str) -> Choices<AddAction> {
        let mut choices = Choices::default();
        let text = typed.trim();
        if text.is_empty() {
            choices.message = "a file, a folder of tiles, a URL, or a source's name".into();
        }
        if let Some(listing) = self.listing_for(typed) {
            if !text.is_empty() && text == listing.folder && listing.has_zoom_levels() {
                choices.offer(text, "open as tiles", AddAction::Open(text.into()));
            }
            for name in listing.matches(typed).into_iter().take(MOST_CHOICES) {
                let path = format!("{}{name}", listing.folder);
                let (detail, on_enter) = if name.ends_with('/') {
                    ("folder", AddAction::Type(path.clone()))
                } else {
                    ("", AddAction::Open(path.clone()))
                };
                choices.offer(name, detail, on_enter).on_tab = Some(AddAction::Type(path));
            }
        }
        for (name, description) in self.sources.iter().filter(|(name, _)| name.starts_with(text)) {
            let row = choices.offer(clean(name), clean(description), AddAction::Open(name.clone()));
            row.on_tab = Some(AddAction::Type(name.clone()));
        }
        // A source's whole name wins over files that only start with it.
        let is_typed = |action: &AddAction| matches!(action, AddAction::Open(spec) if spec == text);
        if let Some(at) = choices.rows.iter().position(|row| is_typed(&row.on_enter)) {
            choices.rows[..=at].rotate_right(1);
        }
        if choices.rows.is_empty() && !text.is_empty() {
            choices.offer("open this path or URL", "", AddAction::Open(text.into()));
        }
        choices
    }

    fn listing_for(&self, text: &str) -> Option<&Listing> {
        self.listing.as_ref().filter(|listing| folder_of(text) == Some(&listing.folder))
    }
}

/// On a task, since a folder may be huge or on a server that does not answer.
fn list_folder(text: &str, to_complete: Option<String>) -> Requests<AddAction> {
    let Some(folder) = folder_of(text).map(String::from) else { return Vec::new() };
    vec![Request::run(|| Ok(AddAction::Listed { listing: Listing::read(folder), to_complete }))]
}

fn completion(listing: &Listing, typed: String) -> Request<AddAction> {
    Request::Complete { completed: listing.complete(&typed), typed }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_listing_of_an_earlier_folder_is_dropped() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("hut.gpx"), "").unwrap();
        let earlier = "nowhere/".to_owned();
        let later = format!("{}/", folder.path().display());
        let mut adding = Adding::new(Arc::new(|_| Err(String::new())), Vec::new());
        for text in [&earlier, &later] {
            adding.update(AddAction::ListFolderOf(text.clone()));
        }
        for text in [&later, &earlier] {
            let listing = Listing::read(text.clone());
            adding.update(AddAction::Listed { listing, to_complete: None });
        }
        assert_eq!(adding.choices(&later).rows[0].label, "hut.gpx");
    }
}
