//! The prompt that adds a layer. It suggests files and tile sources.

use super::action::AddAction;
use super::paths::{Listing, folder_of, unquoted};
use crate::app::prompt::{Choices, Prompt};
use crate::app::request::{Request, Requests};
use crate::text::clean;

const MAX_CHOICES: usize = 500;

pub(super) struct AddPrompt {
    /// The tile sources that are known by name, with their descriptions.
    sources: Vec<(String, String)>,
    /// The folder part of the typed path.
    folder: Option<String>,
    /// The contents of that folder, once it has been read.
    listing: Option<Listing>,
    /// The last text that could not be opened. The prompt starts with it next time, so that the
    /// user can correct it.
    pub failed_text: Option<String>,
}

impl AddPrompt {
    pub fn new(sources: Vec<(String, String)>) -> Self {
        Self { sources, folder: None, listing: None, failed_text: None }
    }

    pub fn update(&mut self, action: AddAction) -> Requests<AddAction> {
        match action {
            AddAction::OpenPrompt => {
                // Read the folder again, since it may have new files.
                self.folder = None;
                vec![Request::OpenPrompt(
                    Prompt::AddLayer,
                    self.failed_text.take().unwrap_or_default(),
                )]
            }
            AddAction::Type(text) => vec![Request::OpenPrompt(Prompt::AddLayer, text)],
            AddAction::Paste(text) => {
                vec![Request::OpenPrompt(Prompt::AddLayer, unquoted(&clean(&text)))]
            }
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
                // A slow folder may finish after the user has typed on to another one.
                if self.folder.as_ref() == Some(&listing.folder) {
                    self.listing = Some(listing);
                }
                requests
            }
            // The layer list does this.
            AddAction::Open(_) => Vec::new(),
        }
    }

    /// The files, folders and source names that start with the typed text.
    pub fn choices(&self, typed: &str) -> Choices<AddAction> {
        let mut choices = Choices::default();
        let text = typed.trim();
        if text.is_empty() {
            choices.message = "Type a path, a URL or a source's name, such as ~/walk.gpx.".into();
        }
        if let Some(listing) = self.listing_for(typed) {
            if !text.is_empty() && text == listing.folder && listing.has_zoom_levels() {
                choices.offer(text, "open as tiles", AddAction::Open(text.into()));
            }
            for name in listing.matches(typed).into_iter().take(MAX_CHOICES) {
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
        // An exact match goes first, so a source's name wins over files that only start with it.
        let is_typed = |action: &AddAction| matches!(action, AddAction::Open(spec) if spec == text);
        if let Some(index) = choices.rows.iter().position(|row| is_typed(&row.on_enter)) {
            choices.rows[..=index].rotate_right(1);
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

/// Reads the folder in the background, since it may be huge or on a server that does not respond.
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
        let mut add_prompt = AddPrompt::new(Vec::new());
        for text in [&earlier, &later] {
            add_prompt.update(AddAction::ListFolderOf(text.clone()));
        }
        for text in [&later, &earlier] {
            let listing = Listing::read(text.clone());
            add_prompt.update(AddAction::Listed { listing, to_complete: None });
        }
        assert_eq!(add_prompt.choices(&later).rows[0].label, "hut.gpx");
    }
}
