//! `Layer`: its content, its appearance and the methods that change them.

mod summary;

use std::fmt;
use std::sync::Arc;

use super::by_view::Loader;
use super::error::RestyleError;
use super::live::Live;
use super::origin::{FileOrigin, Opening};
use super::revision::{History, Touched};
use super::{Content, TileSet};
use crate::coords::{Bounds, System};
use crate::features::{Edits, Feature, FeatureSet, Id, StyleOption};
use crate::memory::Claim;
use crate::text::clean;
use crate::tiles::{Elevation, RasterView, Source};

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

/// The symbol that a layer's points are drawn with.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Symbol {
    /// A dot. Many dots in one cell are drawn as a shade that shows their density.
    #[default]
    Dot,
    Pin,
    /// A point on the ruler's path.
    Stop,
}

/// One layer of a map: a set of tiles or of features, with a name and an appearance.
///
/// Create a layer with [`Layer::features`], [`Layer::tiles`], [`Layer::open`] or [`Layer::live`],
/// and add it to a map with [`Stack::push`](super::Stack::push).
pub struct Layer {
    name: String,
    content: Content,
    /// The colour for features that have none of their own. If it is unset, the stack picks one.
    pub(super) color: Option<[u8; 3]>,
    opacity: f32,
    is_visible: bool,
    credit: Option<String>,
    history: History,
    pub(crate) role: Role,
    pub(crate) symbol: Symbol,
    /// The path, URL or source name that opens the layer again. A URL has `***` in the place of each
    /// secret. `None` if the layer was not opened from one.
    pub(crate) origin: Option<String>,
    /// True for the second and later layers from one file. Opening the file again brings them all,
    /// so the file needs to be named only for the first.
    pub(crate) is_extra_dataset: bool,
    /// The assumptions that were made in opening a raster or tiles, as notes for the user.
    pub(super) assumptions: Vec<String>,
    pub(super) live: Option<Box<Live>>,
    /// Reads the features of each view, if they are too many to hold.
    pub(super) loader: Option<Box<Loader>>,
    /// The memory of features that were read whole.
    claim: Claim,
    pub(crate) is_gps: bool,
    /// The local file that the layer was read from, used to reload the layer when it changes.
    pub(crate) file: Option<Arc<FileOrigin>>,
    pub(super) opening: Option<Arc<Opening>>,
    /// Why the last reload failed. While this is set, the layer shows the file's older content.
    pub(crate) reload_error: Option<String>,
}

impl Layer {
    fn new(name: &str, content: Content) -> Self {
        Self {
            name: clean(name),
            content,
            color: None,
            opacity: 1.0,
            is_visible: true,
            credit: None,
            history: History::new(),
            role: Role::Data,
            symbol: Symbol::Dot,
            origin: None,
            is_extra_dataset: false,
            assumptions: Vec::new(),
            live: None,
            loader: None,
            claim: Claim::default(),
            is_gps: false,
            file: None,
            opening: None,
            reload_error: None,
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
        let origin = source.spec().map(String::from);
        let file = origin.as_deref().and_then(|spec| FileOrigin::new(spec, &Default::default()));
        Self { origin, file, ..Self::new(&name, Content::Tiles(Box::new(TileSet::new(source)))) }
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

    pub(crate) fn with_symbol(self, symbol: Symbol) -> Self {
        Self { symbol, ..self }
    }

    /// Sets the colour, as red, green and blue, for features that have no colour of their own.
    /// Without it, the layer is given a colour when it is added to a map.
    #[must_use]
    pub fn with_color(self, color: [u8; 3]) -> Self {
        Self { color: Some(color), ..self }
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
        self.opacity
    }

    /// Sets the opacity. Values outside 0 to 1 are clamped to that range, and NaN counts as 1.
    pub fn set_opacity(&mut self, opacity: f32) {
        let opacity = if opacity.is_nan() { 1.0 } else { opacity.clamp(0.0, 1.0) };
        if opacity != self.opacity {
            self.opacity = opacity;
            self.history.record_appearance_change();
        }
    }

    /// Whether the layer is switched on; see [`Self::set_visible`].
    pub fn is_visible(&self) -> bool {
        self.is_visible
    }

    /// Shows or hides the layer. A hidden layer loads no tiles.
    pub fn set_visible(&mut self, is_visible: bool) {
        if is_visible != self.is_visible {
            self.is_visible = is_visible;
            self.history.record_appearance_change();
        }
    }

    /// Returns a number that increases whenever the layer's content or appearance changes. The
    /// arrival of tiles does not count as a change.
    pub fn revision(&self) -> u64 {
        self.history.latest
    }

    /// Returns the layer's features, or `None` for a layer of tiles.
    pub fn feature_set(&self) -> Option<&FeatureSet> {
        if let Content::Features(set) = &self.content { Some(set) } else { None }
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
    pub(super) fn apply(&mut self, edits: Edits) {
        let Content::Features(set) = &mut self.content else { return };
        match Arc::make_mut(set).apply(edits) {
            Some(touched) => self.history.record_edit(touched),
            None => self.history = History::new(),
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
        self.loader = new.loader;
        match new.content {
            // The old features stay until the new source has given those of the view.
            _ if self.loader.is_some() => {}
            Content::Tiles(tiles) => self.set_source(tiles.source),
            content => {
                self.content = content;
                self.history = History::new();
            }
        }
        if let Content::Tiles(tiles) = &mut self.content {
            tiles.is_names_only = is_names_only;
        }
        self.assumptions = new.assumptions;
        self.claim = new.claim;
        self.file = new.file;
        self.opening = new.opening;
        self.reload_error = None;
    }

    /// Like `set_style_option`, but an option that cannot be applied yet is kept and tried again
    /// after each edit. A live layer may only get the field later.
    pub(crate) fn set_or_defer_style_option(&mut self, option: StyleOption, text: &str) {
        if self.loader.is_some() {
            _ = self.set_style_option(option, Some(text));
        } else if let Content::Features(set) = &mut self.content {
            Arc::make_mut(set).set_or_defer_style_option(option, text);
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
        if let Some(loader) = &mut self.loader {
            loader.set_style_option(option, text)?;
            if let Some(empty) = loader.empty_set() {
                self.show_set(Arc::new(empty));
            }
            return Ok(());
        }
        let Content::Features(set) = &mut self.content else {
            return Err(RestyleError::NoFields);
        };
        Arc::make_mut(set).set_style_option(option, text)?;
        self.history.record_appearance_change();
        Ok(())
    }

    /// The layer's raster and the style it is shown in. `None` for terrain, whose style is fixed.
    pub(crate) fn raster(&self) -> Option<&Arc<RasterView>> {
        let source = &self.tile_set()?.source;
        if source.elevation.is_some() { None } else { source.raster.as_ref() }
    }

    /// The CRS of the layer's file. `None` for tiles, and for features in degrees on WGS84.
    pub(crate) fn native_system(&self) -> Option<&Arc<System>> {
        match &self.content {
            Content::World => None,
            Content::Features(set) => set.provenance.crs.as_ref(),
            Content::Tiles(tiles) => Some(tiles.source.raster.as_ref()?.raster.system()),
        }
    }

    /// Records the CRS in which the lines of a live layer are read.
    pub(super) fn set_native_system(&mut self, system: Option<Arc<System>>) {
        if let Content::Features(set) = &mut self.content {
            Arc::make_mut(set).provenance.crs = system;
        }
    }

    pub(crate) fn elevation(&self) -> Option<&Elevation> {
        self.tile_set()?.source.elevation.as_ref()
    }

    /// Whether the layer can serve as the base map. Rasters, terrain and features cannot.
    pub(crate) fn may_be_base(&self) -> bool {
        self.tile_set()
            .is_some_and(|tiles| tiles.source.raster.is_none() && tiles.source.elevation.is_none())
    }

    /// Replaces the layer's tile source, but keeps its name, position in the stack and opacity.
    pub(crate) fn set_source(&mut self, source: Source) {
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

    pub(crate) fn content(&self) -> &Content {
        &self.content
    }

    pub(crate) fn tile_set(&self) -> Option<&TileSet> {
        if let Content::Tiles(tiles) = &self.content { Some(tiles) } else { None }
    }

    pub(crate) fn color(&self) -> [u8; 3] {
        self.color.unwrap_or_default()
    }

    /// Whether the layer is drawn: it is switched on and not fully transparent.
    pub(crate) fn is_shown(&self) -> bool {
        self.is_visible && self.opacity > 0.0
    }

    /// The bounds of the content. `None` for the built-in world, for a layer with no shown
    /// features, and for tiles that cover the world or whose bounds are not yet known.
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        match &self.content {
            Content::World => None,
            Content::Features(_) if let Some(loader) = &self.loader => loader.bounds(),
            Content::Features(set) => set.bounds(),
            Content::Tiles(tiles) => {
                let extent = tiles.info().and_then(|info| info.bounds.or(info.found));
                // Tiles that span nearly all longitudes count as covering the world.
                extent.filter(|extent| extent.east - extent.west < 350.0)
            }
        }
    }

    /// The revision of the last change that affected the whole layer.
    pub(crate) fn whole_revision(&self) -> u64 {
        self.history.whole
    }

    /// The revision of the last change to the features themselves, as opposed to their appearance.
    pub(crate) fn features_revision(&self) -> u64 {
        self.history.features
    }

    /// Returns where points have changed since `revision`, and where lines and areas have.
    pub(crate) fn edits_since(&self, revision: u64) -> [Touched; 2] {
        self.history.edits_since(revision)
    }
}

impl fmt::Debug for Layer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Layer").field(&self.name).finish()
    }
}
