//! Choosing the base map: a source by name, or one typed as a URL or a path.

use super::prompt::Choices;
use super::request::{Request, Requests};
use crate::text::clean;
use crate::tiles::{Catalog, Source};
use crate::widget::MapState;

#[derive(Clone, Debug)]
pub(crate) enum BaseMapAction {
    /// By name, URL or path.
    Open(String),
    Use(Box<Source>),
}

pub(super) struct BaseMaps {
    catalog: Catalog,
    /// Those shown so far, so that a typed one can be chosen again.
    used: Vec<Source>,
}

impl BaseMaps {
    pub fn new(catalog: Catalog, first: Source) -> Self {
        Self { catalog, used: vec![first] }
    }

    pub fn update(&mut self, action: BaseMapAction, map: &mut MapState) -> Requests<BaseMapAction> {
        match action {
            BaseMapAction::Open(spec) => {
                let catalog = self.catalog.clone();
                vec![Request::run(move || {
                    let source = catalog.open(&spec).map_err(|error| error.to_string())?;
                    Ok(BaseMapAction::Use(source.into()))
                })]
            }
            BaseMapAction::Use(source) => {
                if !self.used.iter().any(|used| used.name() == source.name()) {
                    self.used.push(Source::clone(&source));
                }
                map.set_source(*source);
                Vec::new()
            }
        }
    }

    pub fn choices(&self, text: &str, in_use: &Source) -> Choices<BaseMapAction> {
        let mut choices = Choices::default();
        let matches = |name: &str| name.to_lowercase().contains(&text.to_lowercase());
        for source in &self.used {
            let is_named = self.catalog.entries.iter().any(|(name, _)| name == source.name());
            if !is_named && matches(source.name()) {
                choices.offer(source.name(), "", BaseMapAction::Use(source.clone().into()));
            }
        }
        for (name, definition) in self.catalog.entries.iter().filter(|(name, _)| matches(name)) {
            let mut details = vec![clean(&definition.description)];
            let zooms = definition.zoom_range();
            if !zooms.is_empty() {
                details.push(format!("zoom {zooms}"));
            }
            details.retain(|detail| !detail.is_empty());
            choices.offer(clean(name), details.join(", "), BaseMapAction::Open(name.clone()));
        }
        if choices.rows.is_empty() {
            choices.offer("open this URL or path", "", BaseMapAction::Open(text.into()));
        }
        if text.is_empty() {
            let current = choices.rows.iter().position(|row| row.label == in_use.name());
            choices.selected = current.unwrap_or(0);
        }
        choices
    }
}
