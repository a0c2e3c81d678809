//! The sources by name, or one typed as a URL or a path.

use crate::app::{Action, App, Menu};
use crate::text::clean;
use crate::tiles::Source;

impl App {
    pub(super) fn offer_sources(&self, menu: &mut Menu, text: &str) {
        let matches = |name: &str| name.to_lowercase().contains(&text.to_lowercase());
        let is_named =
            |source: &Source| self.catalog.entries.iter().any(|(name, _)| name == source.name());
        for source in
            self.used_sources.iter().filter(|source| !is_named(source) && matches(source.name()))
        {
            menu.offer(source.name(), "", Action::UseSource(source.clone()));
        }
        for (name, definition) in self.catalog.entries.iter().filter(|(name, _)| matches(name)) {
            let zooms = definition.zoom_range();
            let detail = if zooms.is_empty() { zooms } else { format!(", zoom {zooms}") };
            let detail = clean(&format!("{}{detail}", definition.description));
            menu.offer(
                clean(name),
                detail.trim_start_matches(", "),
                Action::OpenSource(name.clone()),
            );
        }
        if menu.items.is_empty() {
            menu.offer("open this URL or path", "", Action::OpenSource(text.into()));
        }
        let in_use = menu
            .items
            .iter()
            .position(|item| text.is_empty() && item.label == self.map.source().name());
        menu.selected = in_use.unwrap_or(0);
    }

    pub(in crate::app) fn open_source(&mut self, spec: String) {
        let catalog = self.catalog.clone();
        self.tasks.spawn(move || {
            catalog
                .open(&spec)
                .map_or_else(|error| Action::Notify(error.to_string()), Action::UseSource)
        });
    }

    pub(in crate::app) fn use_source(&mut self, source: Source) {
        if !self.used_sources.iter().any(|used| used.name() == source.name()) {
            self.used_sources.push(source.clone());
        }
        self.map.set_source(source);
    }
}
