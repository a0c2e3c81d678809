//! Choosing the base map: a source by name, or one typed as a URL or a path.

use super::prompt::Choices;
use super::request::{Request, Requests, notify};
use crate::layers::Status;
use crate::text::clean;
use crate::tiles::{Catalog, Source};
use crate::widget::MapState;

#[derive(Clone, Debug)]
pub(crate) enum BaseMapAction {
    /// By name, URL or path.
    Open(String),
    Use(Box<Source>),
    /// Goes to the raster street map, or back from it.
    ToggleRaster,
    /// Looks for a stand-in if the usual source is out of reach.
    CheckUsual,
    StandIn(Option<Box<Source>>),
}

/// Whether another source may take the place of the base map.
enum Swapping {
    /// The user chose it, or it has worked.
    Never,
    Possible,
    Asking(Status),
    /// During this outage, the stand-in was out of reach too.
    Failed(Status),
}

pub(super) struct BaseMaps {
    catalog: Catalog,
    /// Those shown so far, the latest last, so that a typed one can be chosen again.
    used: Vec<Source>,
    swapping: Swapping,
}

pub(crate) fn stand_in_notice(outage: &Status) -> String {
    format!("{} cannot be reached ({outage}): showing {}", Catalog::VECTOR, Catalog::RASTER)
}

impl BaseMaps {
    pub fn new(catalog: Catalog, first: Source, is_usual: bool) -> Self {
        let swapping = if is_usual { Swapping::Possible } else { Swapping::Never };
        Self { catalog, used: vec![first], swapping }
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
                let notice = format!("source: {}", source.name());
                self.show(*source, map);
                notify(notice)
            }
            BaseMapAction::ToggleRaster => {
                let other = self.used.iter().rfind(|source| source.name() != Catalog::RASTER);
                vec![Request::Perform(match (map.source().name(), other) {
                    (Catalog::RASTER, Some(other)) => BaseMapAction::Use(other.clone().into()),
                    (Catalog::RASTER, None) => BaseMapAction::Open(Catalog::VECTOR.into()),
                    _ => BaseMapAction::Open(Catalog::RASTER.into()),
                })]
            }
            BaseMapAction::CheckUsual => self.check_usual(map),
            BaseMapAction::StandIn(source) => {
                let Swapping::Asking(outage) = &self.swapping else { return Vec::new() };
                let notice = format!("{}; r tries again", stand_in_notice(outage));
                self.swapping = Swapping::Failed(outage.clone());
                let is_still_out =
                    map.layers().base().is_some_and(|(_, layer)| layer.outage().is_some());
                let Some(source) = source.filter(|_| is_still_out) else { return Vec::new() };
                self.show(*source, map);
                notify(notice)
            }
        }
    }

    fn show(&mut self, source: Source, map: &mut MapState) {
        self.used.retain(|used| used.name() != source.name());
        self.used.push(source.clone());
        self.swapping = Swapping::Never;
        map.set_source(source);
    }

    fn check_usual(&mut self, map: &MapState) -> Requests<BaseMapAction> {
        let Some((_, layer)) = map.layers().base() else { return Vec::new() };
        if layer.tile_set().is_some_and(|tiles| tiles.progress().shown > 0) {
            self.swapping = Swapping::Never;
        }
        let is_new = |outage: &Status| match &self.swapping {
            Swapping::Possible => true,
            Swapping::Failed(earlier) => earlier != outage,
            Swapping::Never | Swapping::Asking(_) => false,
        };
        let Some(outage) = layer.outage().filter(is_new) else { return Vec::new() };
        self.swapping = Swapping::Asking(outage);
        let catalog = self.catalog.clone();
        let camera = map.camera().clone();
        vec![Request::run(move || {
            Ok(BaseMapAction::StandIn(catalog.stand_in_for(&camera).map(Box::new)))
        })]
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
