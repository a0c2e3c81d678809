//! Choosing the base map: a source by name, or one typed as a URL or a path.

use super::prompt::Choices;
use super::request::{Request, Requests, notify};
use crate::layers::Status;
use crate::text::clean;
use crate::tiles::{Catalog, Source};
use crate::widget::MapState;

#[derive(Clone, Debug)]
pub(crate) enum BaseMapAction {
    /// Opens a source by name, URL or path, on a background thread.
    Open(String),
    /// Makes an opened source the base map.
    Use(Box<Source>),
    /// Switches to the raster street map, or back to the previous base map.
    ToggleRaster,
    /// Starts looking for a fallback if the default source cannot be reached.
    CheckDefault,
    /// The result of that search. `None` means that the fallback cannot be reached either.
    FallbackChecked(Option<Box<Source>>),
}

/// Whether the default base map may be replaced automatically when its server is unreachable.
enum Fallback {
    /// The user chose the base map, or it has already shown tiles.
    Never,
    Possible,
    /// A background task is testing the fallback source because of this outage.
    Checking(Status),
    /// The fallback was already tried during this outage.
    Failed(Status),
}

pub(super) struct BaseMaps {
    catalog: Catalog,
    /// The sources shown so far, the latest last. They are kept so that a typed URL or path can be
    /// chosen again from the menu.
    used: Vec<Source>,
    fallback: Fallback,
}

/// The warning that the raster street map is shown because the default source is unreachable.
pub(crate) fn fallback_notice(outage: &Status) -> String {
    format!("{} cannot be reached ({outage}): showing {}", Catalog::VECTOR, Catalog::RASTER)
}

impl BaseMaps {
    pub fn new(catalog: Catalog, first: Source, is_default: bool) -> Self {
        let fallback = if is_default { Fallback::Possible } else { Fallback::Never };
        Self { catalog, used: vec![first], fallback }
    }

    pub fn update(&mut self, action: BaseMapAction, map: &mut MapState) -> Requests<BaseMapAction> {
        match action {
            BaseMapAction::Open(spec) => {
                let catalog = self.catalog.clone();
                vec![Request::run(move || {
                    let source = catalog.open(&spec)?;
                    Ok(BaseMapAction::Use(source.into()))
                })]
            }
            BaseMapAction::Use(source) => {
                let notice = format!("source: {}", source.name());
                self.show(*source, map);
                notify(notice)
            }
            BaseMapAction::ToggleRaster => {
                let previous = self.used.iter().rfind(|source| source.name() != Catalog::RASTER);
                let action = match (map.source().name(), previous) {
                    (Catalog::RASTER, Some(previous)) => {
                        BaseMapAction::Use(previous.clone().into())
                    }
                    (Catalog::RASTER, None) => BaseMapAction::Open(Catalog::VECTOR.into()),
                    _ => BaseMapAction::Open(Catalog::RASTER.into()),
                };
                vec![Request::Perform(action)]
            }
            BaseMapAction::CheckDefault => self.check_default(map),
            BaseMapAction::FallbackChecked(source) => {
                let Fallback::Checking(outage) = &self.fallback else { return Vec::new() };
                let notice = format!("{}. Press r to try again.", fallback_notice(outage));
                self.fallback = Fallback::Failed(outage.clone());
                let is_still_down =
                    map.layers().base().is_some_and(|(_, layer)| layer.outage().is_some());
                match source {
                    Some(source) if is_still_down => {
                        self.show(*source, map);
                        notify(notice)
                    }
                    _ => Vec::new(),
                }
            }
        }
    }

    /// Records that the user has chosen this source.
    pub fn note(&mut self, source: &Source) {
        self.used.retain(|used| used.name() != source.name());
        self.used.push(source.clone());
        self.fallback = Fallback::Never;
    }

    fn show(&mut self, source: Source, map: &mut MapState) {
        self.note(&source);
        map.set_source(source);
    }

    fn check_default(&mut self, map: &MapState) -> Requests<BaseMapAction> {
        let Some((_, layer)) = map.layers().base() else { return Vec::new() };
        if layer.tile_set().is_some_and(|tiles| tiles.progress().shown > 0) {
            self.fallback = Fallback::Never;
        }
        let is_new = |outage: &Status| match &self.fallback {
            Fallback::Possible => true,
            Fallback::Failed(earlier) => earlier != outage,
            Fallback::Never | Fallback::Checking(_) => false,
        };
        let Some(outage) = layer.outage().filter(is_new) else { return Vec::new() };
        self.fallback = Fallback::Checking(outage);
        let catalog = self.catalog.clone();
        let camera = map.camera().clone();
        vec![Request::run(move || {
            Ok(BaseMapAction::FallbackChecked(catalog.stand_in_for(&camera).map(Box::new)))
        })]
    }

    /// The menu of base maps that match `text`: URLs and paths used earlier, then the catalog.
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
