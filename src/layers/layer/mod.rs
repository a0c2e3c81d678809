//! `Layer`, which joins a content to its appearance, origin and supply, and records each change.

mod summary;

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use super::appearance::{Appearance, Symbol};
use super::error::RestyleError;
use super::flags::Flags;
use super::origin::Origin;
use super::revision::History;
use super::supply::Supply;
use super::{Content, TileSet};
use crate::coords::{Bounds, System};
use crate::features::{Edits, Feature, FeatureSet, Id};
use crate::memory::Claim;
use crate::style::{Coloring, StyleOption};
use crate::text::clean;
use crate::tiles::Source;

/// What a layer is for, which decides its position in the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The built-in world, which is always at the bottom.
    World,
    /// The base map. Changing the map's source replaces this layer.
    Base,
    /// A file, stream or overlay that the user has added.
    Data,
    /// Pins and the ruler, which stay above all data.
    Tool,
}

/// One layer of a map: a set of tiles or of features, with a name and an appearance.
///
/// Create a layer with [`Layer::features`], [`Layer::tiles`], [`Layer::open`] or [`Layer::live`],
/// and add it to a map with [`Stack::push`](super::Stack::push).
pub struct Layer {
    name: String,
    credit: Option<String>,
    pub(crate) role: Role,
    pub(crate) appearance: Appearance,
    pub(crate) origin: Origin,
    /// Private, so that every change is recorded in `history`.
    content: Content,
    /// Another plane of the layer's cube, which takes the place of the content once it has loaded.
    pub(super) upcoming: Option<Box<TileSet>>,
    history: History,
    pub(crate) supply: Supply,
    /// The memory of features that were read whole.
    claim: Claim,
}

impl Layer {
    fn new(name: &str, content: Content) -> Self {
        Self {
            name: clean(name),
            credit: None,
            role: Role::Data,
            appearance: Appearance::default(),
            origin: Origin::default(),
            content,
            upcoming: None,
            history: History::new(),
            supply: Supply::Held,
            claim: Claim::default(),
        }
    }

    pub(super) fn world() -> Self {
        Self::new("built-in world", Content::World).in_role(Role::World)
    }

    /// Creates a layer of points, lines and areas.
    pub fn features(name: &str, features: impl IntoIterator<Item = Feature>) -> Self {
        Self::from_set(name, Arc::new(features.into_iter().collect()))
    }

    pub(crate) fn from_set(name: &str, features: Arc<FeatureSet>) -> Self {
        Self { claim: Claim::of(features.bytes()), ..Self::new(name, Content::Features(features)) }
    }

    /// Creates a layer of raster or vector tiles, which load on background threads.
    pub fn tiles(source: Source) -> Self {
        let name = source.name().to_owned();
        let origin = Origin::of_source(&source);
        Self { origin, ..Self::new(&name, Content::Tiles(Box::new(TileSet::new(source)))) }
    }

    /// Creates a layer that shows only the labels of a vector source, for use over imagery.
    pub(crate) fn labels_only(source: Source) -> Self {
        let mut layer = Self::tiles(source);
        if let Content::Tiles(tiles) = &mut layer.content {
            tiles.is_names_only = true;
        }
        layer
    }

    pub(crate) fn in_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub(crate) fn with_symbol(mut self, symbol: Symbol) -> Self {
        self.appearance.symbol = symbol;
        self
    }

    /// Sets the colour, as red, green and blue, for features that have no colour of their own.
    /// Without it, the layer is given a colour when it is added to a map.
    #[must_use]
    pub fn with_color(mut self, color: [u8; 3]) -> Self {
        self.appearance.color = Some(color);
        self
    }

    /// Sets the attribution text for the layer. It replaces any that a tile source provides.
    #[must_use]
    pub fn with_credit(self, credit: &str) -> Self {
        Self { credit: Some(clean(credit)), ..self }
    }

    /// Returns the layer's name. It has no control characters, so it is safe to print.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the opacity, from 0 (transparent) to 1 (opaque).
    pub fn opacity(&self) -> f32 {
        self.appearance.opacity()
    }

    /// Sets the opacity. Values outside 0 to 1 are clamped to that range, and NaN counts as 1.
    pub fn set_opacity(&mut self, opacity: f32) {
        if self.appearance.set_opacity(opacity) {
            self.history.record_appearance_change();
        }
    }

    /// Whether the layer is switched on; see [`Self::set_visible`].
    pub fn is_visible(&self) -> bool {
        self.appearance.is_visible()
    }

    /// Shows or hides the layer. A hidden layer loads no tiles.
    pub fn set_visible(&mut self, is_visible: bool) {
        if self.appearance.set_visible(is_visible) {
            self.history.record_appearance_change();
        }
    }

    /// Returns a number that increases whenever the layer's content or appearance changes. The
    /// arrival of tiles does not count as a change.
    pub fn revision(&self) -> u64 {
        self.history.latest()
    }

    /// Returns the layer's features, or `None` for a layer of tiles.
    pub fn feature_set(&self) -> Option<&FeatureSet> {
        self.content.features()
    }

    /// The layer's features, to be held while the layer is changed.
    pub(crate) fn shared_features(&self) -> Option<Arc<FeatureSet>> {
        if let Content::Features(set) = &self.content { Some(set.clone()) } else { None }
    }

    pub(crate) fn rename(&mut self, name: &str) {
        self.name = clean(name);
    }

    /// Adds a feature, replacing any feature with the same id. Only the parts of the map that the
    /// old and the new feature touch are painted again.
    ///
    /// Returns `false` and changes nothing if this is a layer of tiles.
    pub fn set_feature(&mut self, feature: Feature) -> bool {
        self.apply(Edits { placed: vec![feature], ..Edits::default() });
        self.feature_set().is_some()
    }

    /// Removes and returns the feature with this id, if there is one.
    pub fn remove_feature(&mut self, id: impl Into<Id>) -> Option<Feature> {
        let id = id.into();
        let feature = self.feature_set()?.get(&id)?.into_owned();
        self.apply(Edits { removed: vec![id], ..Edits::default() });
        Some(feature)
    }

    /// Edits the features and records which parts of the map must be painted again.
    fn apply(&mut self, edits: Edits) {
        let Content::Features(set) = &mut self.content else { return };
        match Arc::make_mut(set).apply(edits) {
            Some(touched) => self.history.record_edit(touched),
            None => self.history = History::new(),
        }
    }

    /// Like `catch_up`, but applies at most `max_updates` updates, to limit the time that it takes.
    pub(crate) fn catch_up_by(&mut self, now: Instant, max_updates: usize) {
        let Supply::Live(live) = &mut self.supply else { return };
        let Some(set) = self.content.features() else { return };
        let edits = live.catch_up(now, max_updates, set);
        if !edits.is_empty() {
            self.apply(edits);
        }
    }

    /// Shows other features in place of the layer's.
    pub(super) fn show_set(&mut self, set: Arc<FeatureSet>) {
        self.content = Content::Features(set);
        self.history = History::new();
    }

    /// Takes the content of `new`, but keeps this layer's position in the stack and its appearance.
    pub(crate) fn replace_content(&mut self, new: Self) {
        let is_names_only = self.tile_set().is_some_and(|tiles| tiles.is_names_only);
        self.supply = new.supply;
        match new.content {
            // The old features stay until the new source has given those of the view.
            _ if self.supply.is_by_view() => {}
            // A model that is still running would make the map blink with each step that it adds.
            Content::Tiles(tiles) if self.slice().is_some() => self.prepare_source(tiles.source),
            Content::Tiles(tiles) => self.set_source(tiles.source),
            content => {
                self.content = content;
                self.history = History::new();
            }
        }
        if let Content::Tiles(tiles) = &mut self.content {
            tiles.is_names_only = is_names_only;
        }
        self.claim = new.claim;
        self.origin.renew(new.origin);
    }

    /// Like `set_style_option`, but an option that cannot be applied yet is kept and tried again
    /// after each edit. A live layer may only get the field later.
    pub(crate) fn set_or_defer_style_option(&mut self, option: StyleOption, text: &str) {
        if self.supply.is_by_view() {
            _ = self.set_style_option(option, Some(text));
        } else if let Content::Features(set) = &mut self.content {
            Arc::make_mut(set).styler().set_or_defer(option, text);
            self.history.record_appearance_change();
        }
    }

    /// Sets the layer's filter, or the field that colours, sizes or labels its features. `None`
    /// clears the option.
    pub(crate) fn set_style_option(
        &mut self,
        option: StyleOption,
        text: Option<&str>,
    ) -> Result<(), RestyleError> {
        if let Supply::ByView(loader) = &mut self.supply {
            loader.set_style_option(option, text)?;
            if let Some(empty) = loader.empty_set() {
                self.show_set(Arc::new(empty));
            }
            return Ok(());
        }
        let Content::Features(set) = &mut self.content else {
            return Err(self.lack_of_fields());
        };
        Arc::make_mut(set).styler().set(option, text)?;
        self.history.record_appearance_change();
        Ok(())
    }

    /// Why a layer without features takes no field.
    pub(super) fn lack_of_fields(&self) -> RestyleError {
        let is_vector = self.tile_set().and_then(TileSet::info).is_some_and(|info| info.is_vector);
        if is_vector { RestyleError::DrawnAsTiles } else { RestyleError::NoFields }
    }

    /// Sets how the features are classified, and their ramp.
    pub(super) fn set_coloring(&mut self, coloring: Coloring) {
        if let Supply::ByView(loader) = &mut self.supply {
            loader.set_coloring(coloring);
        } else if let Content::Features(set) = &mut self.content {
            Arc::make_mut(set).styler().set_coloring(coloring);
            self.history.record_appearance_change();
        }
    }

    pub(super) fn appearance_mut(&mut self) -> &mut Appearance {
        self.history.record_appearance_change();
        &mut self.appearance
    }

    /// Records the CRS in which the lines of a live layer are read.
    pub(super) fn set_native_system(&mut self, system: Option<Arc<System>>) {
        if let Content::Features(set) = &mut self.content {
            Arc::make_mut(set).provenance.crs = system;
        }
    }

    /// Shows the plane that has been loading.
    pub(super) fn show_upcoming(&mut self) {
        if let Some(tiles) = self.upcoming.take() {
            self.content = Content::Tiles(tiles);
            self.history = History::new();
        }
    }

    /// Replaces the layer's tile source, but keeps its name, position in the stack and opacity.
    pub(crate) fn set_source(&mut self, source: Source) {
        self.upcoming = None;
        // A raster in a new range or ramp keeps its pieces, so that it changes without a flicker.
        if let Content::Tiles(tiles) = &mut self.content
            && let Some((old, new)) = tiles.source.raster.as_ref().zip(source.raster.as_ref())
            && new.can_paint_pieces_of(old)
        {
            tiles.source = source;
            self.history = History::new();
            return;
        }
        let tiles = TileSet::new(source);
        let old_store = self.tile_set().and_then(|old| old.store.as_ref());
        if let Some(store) = &tiles.store
            && let Some(waker) = old_store.and_then(|old| old.waker())
        {
            store.set_waker(waker);
        }
        self.content = Content::Tiles(Box::new(tiles));
        self.history = History::new();
    }

    pub(crate) fn history(&self) -> &History {
        &self.history
    }

    pub(crate) fn content(&self) -> &Content {
        &self.content
    }

    pub(crate) fn tile_set(&self) -> Option<&TileSet> {
        self.content.tiles()
    }

    /// Whether the layer is a set of tiles that has not been given another role by name.
    pub(crate) fn may_become_base(&self) -> bool {
        self.content.may_be_base() && self.origin.flags.get(Flags::ROLE).is_none()
    }

    /// Whether the layer is one of the user's sets of features or rasters.
    pub(crate) fn is_users_data(&self) -> bool {
        let has_data = self.feature_set().is_some() || self.content.raster().is_some();
        has_data && self.role != Role::Tool && !self.origin.is_missing
    }

    /// The bounds of the content. `None` for the built-in world, for a layer with no shown
    /// features, and for tiles that cover the world or whose bounds are not yet known.
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        match &self.content {
            Content::World => None,
            Content::Features(_) if let Supply::ByView(loader) = &self.supply => loader.bounds(),
            Content::Features(set) => set.shown().bounds(),
            Content::Tiles(tiles) if let Some(view) = &tiles.source.raster => {
                Some(view.raster.bounds())
            }
            Content::Tiles(tiles) => {
                let extent = tiles.info().and_then(|info| info.bounds.or(info.found));
                // Tiles that span nearly all longitudes count as covering the world.
                extent.filter(|extent| extent.east - extent.west < 350.0)
            }
        }
    }
}

impl fmt::Debug for Layer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Layer").field(&self.name).finish()
    }
}
