//! Every public item with its type. Most of this file is checked by compiling it.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::str::FromStr;

use euclid::{Point2D, Size2D, Vector2D};
use mapglass::coords::{
    Camera, CellSize, Chain, CoordError, Crs, Document, DocumentPoint, LatLon, Pane, Position,
    View, ViewPoint, ViewSize, ViewVector, World, WorldPoint,
};
use mapglass::notation::{self, Notation, ReadError, Reading, Readings};
use mapglass::{
    Colors, Detail, Glyphs, Map, MapState, Source, SourceError, SourceOptions, Theme, ThemeError,
};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position as Cell, Rect};
use ratatui::widgets::StatefulWidget;

/// Compiles only if each of the types has all the bounds.
macro_rules! implement {
    ($($name:ty),+: $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$name>();)+
        };
    };
}

implement!(
    Camera, CellSize, Chain, CoordError, Crs, Document, LatLon, Pane, Position, View, World,
    Notation, ReadError, Reading, Readings, Colors, Detail, Glyphs, Map, SourceError,
    SourceOptions, Theme, ThemeError:
    Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
);
implement!(MapState, Source: Send + Sync + Unpin + 'static);
implement!(Source, SourceOptions: Clone + Debug + Default);
implement!(Camera, Crs, Map, Theme: Clone + Default + PartialEq);
implement!(Chain, CoordError, ReadError, Reading, Readings: Clone + PartialEq);
implement!(LatLon, Pane, Position: Copy + PartialEq);
implement!(LatLon: Default);
implement!(CellSize: Copy + Default + Eq);
implement!(Colors, Detail, Glyphs, Notation: Copy + Default + Eq + Hash);
implement!(CoordError, ReadError, SourceError, ThemeError: Clone + Error);
implement!(Crs: Display);
implement!(CellSize, Crs: FromStr<Err = CoordError>);
implement!(Theme: FromStr<Err = ThemeError>);
implement!(Readings: From<Reading>);
implement!(Map, &Map: StatefulWidget<State = MapState>);

type Done = Result<(), CoordError>;

const _: fn(WorldPoint) -> Point2D<f64, World> = |point| point;
const _: fn(ViewPoint) -> Point2D<f64, View> = |point| point;
const _: fn(ViewVector) -> Vector2D<f64, View> = |vector| vector;
const _: fn(ViewSize) -> Size2D<f64, View> = |size| size;
const _: fn(DocumentPoint) -> Point2D<f64, Document> = |point| point;
const _: fn(World) -> ! = |space| match space {};
const _: fn(View) -> ! = |space| match space {};
const _: fn(Document) -> ! = |space| match space {};

const _: fn(LatLon, f64) -> Result<Camera, CoordError> = Camera::new;
const _: fn(&Camera) -> LatLon = Camera::center;
const _: fn(&Camera) -> WorldPoint = Camera::center_world;
const _: fn(&Camera) -> f64 = Camera::zoom;
const _: fn(&Camera) -> f64 = Camera::bearing;
const _: fn(&Camera) -> &Crs = Camera::crs;
const _: fn(&Camera) -> f64 = Camera::scale_factor;
const _: fn(&Camera) -> f64 = Camera::unit_size_cm;
const _: fn(&Camera) -> f64 = Camera::scale;
const _: fn(&Camera) -> f64 = Camera::dpi;
const _: fn(&Camera, Pane) -> Chain = Camera::chain;
const _: fn(&mut Camera, LatLon, f64) -> Done = Camera::look_at;
const _: fn(&mut Camera, WorldPoint) -> Done = Camera::set_center_world;
const _: fn(&mut Camera, f64) -> Done = Camera::set_zoom;
const _: fn(&mut Camera, f64) -> Done = Camera::set_scale;
const _: fn(&mut Camera, f64) = Camera::set_bearing;
const _: fn(&mut Camera, f64) -> Done = Camera::set_dpi;
const _: fn(&mut Camera, Crs) -> Done = Camera::set_crs;
const _: fn(&mut Camera, ViewVector) -> bool = Camera::pan;
const _: fn(&mut Camera, ViewVector, f64) = Camera::zoom_about;

const _: fn(u16, u16) -> Result<CellSize, CoordError> = CellSize::new;
const _: fn(u16, u16) -> Option<CellSize> = CellSize::shaped_like;
const _: fn(CellSize) -> f64 = CellSize::width;
const _: fn(CellSize) -> f64 = CellSize::height;
const _: fn(CellSize, i32, i32) -> ViewVector = CellSize::span;
const _: fn(CellSize, u16, u16) -> DocumentPoint = CellSize::center_of;

const _: fn(&Chain) -> &Camera = Chain::camera;
const _: fn(&Chain) -> Pane = Chain::pane;
const _: fn(&Chain, LatLon) -> Option<WorldPoint> = Chain::geodetic_to_world;
const _: fn(&Chain, WorldPoint) -> Option<LatLon> = Chain::world_to_geodetic;
const _: fn(&Chain, WorldPoint) -> ViewPoint = Chain::world_to_view;
const _: fn(&Chain, ViewPoint) -> WorldPoint = Chain::view_to_world;
const _: fn(&Chain, LatLon) -> Option<Position> = Chain::at_geodetic;
const _: fn(&Chain, WorldPoint) -> Option<Position> = Chain::at_world;
const _: fn(&Chain, ViewPoint) -> Option<Position> = Chain::at_view;
const _: fn(&Chain, DocumentPoint) -> Option<Position> = Chain::at_document;

const _: fn(&Crs, LatLon) -> bool = Crs::is_approximate_at;

const _: fn(f64, f64) -> Result<LatLon, CoordError> = LatLon::new;
const _: fn(LatLon) -> f64 = LatLon::lat;
const _: fn(LatLon) -> f64 = LatLon::lon;

const _: fn(DocumentPoint, ViewSize) -> Pane = Pane::new;
const _: fn(&Pane) -> DocumentPoint = Pane::origin;
const _: fn(&Pane) -> ViewSize = Pane::size;
const _: fn(&Pane) -> ViewPoint = Pane::center;
const _: fn(&Pane, ViewPoint) -> DocumentPoint = Pane::to_document;
const _: fn(&Pane, DocumentPoint) -> ViewPoint = Pane::to_view;

const _: fn(Position) -> LatLon = |at| at.geodetic;
const _: fn(Position) -> WorldPoint = |at| at.world;
const _: fn(Position) -> ViewPoint = |at| at.view;
const _: fn(Position) -> DocumentPoint = |at| at.document;

const _: [fn(f64) -> CoordError; 4] =
    [CoordError::Latitude, CoordError::Longitude, CoordError::Zoom, CoordError::Dpi];
const _: [fn(String) -> CoordError; 2] = [CoordError::OutsideDomain, CoordError::Crs];
const _: fn() -> CoordError = || CoordError::CellSize;
const _: fn(CoordError) -> Option<[f64; 3]> = |error| match error {
    CoordError::Scale { asked, closest, farthest, .. } => Some([asked, closest, farthest]),
    _ => None,
};

const _: fn(&str) -> Result<Readings, ReadError> = notation::read;
const _: fn(Notation) -> &'static str = Notation::name;
const _: fn(Notation, LatLon) -> String = Notation::write;
const _: fn(Reading) -> LatLon = |reading| reading.position;
const _: fn(Reading) -> String = |reading| reading.read_as;
const _: fn(Reading) -> Option<f64> = |reading| reading.zoom;
const _: fn(Readings) -> Reading = |readings| readings.best;
const _: fn(Readings) -> Vec<Reading> = |readings| readings.alternatives;
const _: fn(Readings) -> Option<String> = |readings| readings.doubt;

const _: [Colors; 4] = [Colors::TrueColor, Colors::Ansi256, Colors::Ansi16, Colors::None];
const _: [Detail; 3] = [Detail::Fine, Detail::Normal, Detail::Coarse];
const _: [Glyphs; 6] =
    [Glyphs::Blocks, Glyphs::Half, Glyphs::Sextant, Glyphs::Octant, Glyphs::Braille, Glyphs::Ascii];

const _: fn() -> Map = Map::new;
const _: fn(Map, Glyphs) -> Map = Map::glyphs;
const _: fn(Map, Colors) -> Map = Map::colors;
const _: fn(Map, Detail) -> Map = Map::detail;
const _: fn(Map, Theme) -> Map = Map::theme;
const _: fn(Map, bool) -> Map = Map::labels;
const _: fn(Map, &str) -> Map = Map::language;

const _: fn(Camera) -> MapState = MapState::new;
const _: fn(&MapState) -> &Camera = MapState::camera;
const _: fn(&mut MapState) -> &mut Camera = MapState::camera_mut;
const _: fn(&MapState) -> CellSize = MapState::cell_size;
const _: fn(&mut MapState, CellSize) = MapState::set_cell_size;
const _: fn(&MapState) -> &Source = MapState::source;
const _: fn(&mut MapState, Source) = MapState::set_source;
const _: fn(&mut MapState, fn()) = MapState::on_change;
const _: fn(&mut MapState, Box<dyn Fn() + Send + Sync>) = MapState::on_change;
const _: fn(&MapState) -> String = MapState::credit;
const _: fn(&MapState) -> bool = MapState::is_loading;
const _: fn(&MapState) -> Chain = MapState::chain;
const _: fn(&MapState, Cell) -> Option<Position> = MapState::position_at;
const _: fn(&MapState, LatLon) -> Option<Cell> = MapState::cell_of;
const _: fn(&mut MapState, i32, i32) = MapState::pan;
const _: fn(&mut MapState, Cell, f64) = MapState::zoom_at;

const _: fn(&str, &SourceOptions) -> Result<Source, SourceError> = Source::open;
const _: fn(&Source) -> &str = Source::name;
const _: fn(SourceOptions, bool) -> SourceOptions = SourceOptions::offline;
const _: fn(SourceOptions, PathBuf, u64) -> SourceOptions = SourceOptions::cache_in;
const _: fn(SourceOptions, &'static Path, u64) -> SourceOptions = SourceOptions::cache_in;
const _: fn(SourceOptions, String, u64) -> SourceOptions = SourceOptions::cache_in;

const _: [fn() -> Theme; 2] = [Theme::dark, Theme::light];
const _: fn() -> ExitCode = mapglass::run;

#[test]
fn notations_keep_their_names() {
    for (notation, name) in [
        (Notation::Decimal, "decimal"),
        (Notation::Dms, "dms"),
        (Notation::Ddm, "ddm"),
        (Notation::Utm, "utm"),
        (Notation::Mgrs, "mgrs"),
        (Notation::PlusCode, "pluscode"),
        (Notation::Geohash, "geohash"),
        (Notation::Maidenhead, "maidenhead"),
        (Notation::GeoUri, "geo"),
        (Notation::Wkt, "wkt"),
        (Notation::GeoJson, "geojson"),
        (Notation::Tile, "tile"),
        (Notation::OsmLink, "osm"),
    ] {
        assert_eq!(notation.name(), name);
    }
}

#[test]
fn defaults_stay() {
    assert_eq!(Notation::default(), Notation::Decimal);
    assert_eq!(Colors::default(), Colors::Ansi256);
    assert_eq!(Detail::default(), Detail::Normal);
    assert_eq!(Glyphs::default(), Glyphs::Blocks);
    assert_eq!(Theme::default(), Theme::dark());
    assert_eq!(Map::default(), Map::new());
    assert_eq!(Ok(CellSize::default()), CellSize::new(8, 16));
    assert_eq!(Crs::default().to_string(), "web");
    assert_eq!(Camera::default().dpi(), 72.0);
}

#[test]
fn an_embedded_map_draws_and_answers_for_its_cells() {
    let lisbon = LatLon::new(38.72, -9.14).unwrap();
    let mut state = MapState::new(Camera::new(lisbon, 5.0).unwrap());
    state.set_source(Source::open("builtin", &SourceOptions::default().offline(true)).unwrap());
    let area = Rect::new(4, 2, 81, 25);
    crate::support::eventually("a map with Madrid on it", || {
        let mut buffer = Buffer::empty(area);
        Map::new().render(area, &mut buffer, &mut state);
        let text: String = buffer.content.iter().map(|cell| cell.symbol()).collect();
        !state.is_loading() && text.contains("Madrid")
    });
    assert_eq!(state.source().name(), "builtin");
    assert!(state.credit().contains("Natural Earth"));
    assert_eq!(state.cell_of(lisbon), Some(Cell::new(44, 14)));
    let under = state.position_at(Cell::new(44, 14)).unwrap().geodetic;
    crate::support::assert_near(under.lat(), lisbon.lat(), 1e-9);
    crate::support::assert_near(under.lon(), lisbon.lon(), 1e-9);
}
