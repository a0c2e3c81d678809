//! The table of keys, in the order in which the help shows them.

use crossterm::event::KeyCode::{
    Backspace, Delete, Down, End, Enter, Esc, F, Home, Left, PageDown, PageUp, Right, Tab, Up,
};
use crossterm::event::KeyEvent;

use super::command::{Group, PAGE_ROWS, Scope, bind, ctrl, key, plain, shift};
use crate::app::action::Action::{self, *};
use crate::app::appearance::AppearanceAction;
use crate::app::base_map::BaseMapAction;
use crate::app::direction::Direction;
use crate::app::faults::FaultAction;
use crate::app::histogram::{End as RangeEnd, HistogramAction};
use crate::app::inspector::InspectorAction;
use crate::app::keeping::KeepAction;
use crate::app::layers::{AddAction, LayerAction, StyleAction};
use crate::app::live::LiveAction;
use crate::app::navigation::NavigationAction;
use crate::app::panels::PanelAction;
use crate::app::picture::PictureAction;
use crate::app::pins::PinAction;
use crate::app::pointer::PointerAction;
use crate::app::prompt::{PinPrompt, Prompt, SketchPrompt};
use crate::app::ruler::RulerAction;
use crate::app::search::SearchAction;
use crate::app::series::SeriesAction;
use crate::app::sketch::{Edit, Mode, SketchAction};
use crate::app::table::TableAction;
use crate::app::timeline::TimelineAction;
use crate::app::tracks::TrackAction;
use crate::style::StyleOption;

const ROTATION_STEP_DEGREES: f64 = 15.0;

pub(crate) const SKETCH_HEADING: &str = "WHILE DRAWING";
pub(crate) const LAYER_LIST_HEADING: &str = "IN THE LAYER LIST";
pub(crate) const STYLE_HEADING: &str = "IN THE STYLE PANEL";

const fn style(action: StyleAction) -> Action {
    Layers(LayerAction::Style(action))
}

const fn pan(direction: Direction) -> Action {
    Navigation(NavigationAction::Pan(direction))
}

const fn move_crosshair(direction: Direction) -> Action {
    Pointer(PointerAction::MoveCrosshair(direction))
}

const fn open_prompt(prompt: Prompt) -> Action {
    Panels(PanelAction::OpenPrompt(prompt))
}

const fn edit(edit: Edit) -> Action {
    Sketch(SketchAction::Edit(edit))
}

const fn ask(prompt: SketchPrompt) -> Action {
    Sketch(SketchAction::OpenPrompt(prompt))
}

/// The first group is what a new user needs first, because the help opens on it.
#[rustfmt::skip]
pub(crate) static KEY_TABLE: &[Group] = &[
    Group { heading: "TO BEGIN WITH", scope: Scope::Map, commands: &[
        bind(&[key('/')], "go to a place, a position or a link", Search(SearchAction::Open(String::new())))
            .found_by("search find goto jump city town address geocode locate look up lookup coordinates paste nearby nearest shop"),
        bind(&[key('c'), key('y')], "copy the position, or the ruler's result", CopyLatest)
            .found_by("yank clipboard coordinates latitude longitude"),
        bind(&[key(':')], "find any action by name", open_prompt(Prompt::Commands))
            .found_by("commands palette"),
        bind(&[key('?'), plain(F(1))], "show the help", Panels(PanelAction::ToggleHelp))
            .found_by("keys shortcuts keyboard manual mouse"),
        bind(&[plain(Esc)], "close a panel", Panels(PanelAction::Close))
            .found_by("cancel dismiss escape"),
        bind(&[key('q'), ctrl('c')], "quit", Quit)
            .found_by("exit leave stop"),
    ]},
    Group { heading: "MOVING AROUND", scope: Scope::Map, commands: &[
        bind(&[plain(Left), key('h')], "pan left", pan(Direction::Left)).found_by("move scroll west arrow"),
        bind(&[plain(Right), key('l')], "pan right", pan(Direction::Right)).found_by("move scroll east arrow"),
        bind(&[plain(Up), key('k')], "pan up", pan(Direction::Up)).found_by("move scroll north arrow"),
        bind(&[plain(Down), key('j')], "pan down", pan(Direction::Down)).found_by("move scroll south arrow"),
        bind(&[key('+'), key('=')], "zoom in", Navigation(NavigationAction::Zoom(1.0)))
            .found_by("closer magnify bigger"),
        bind(&[key('-'), key('_')], "zoom out", Navigation(NavigationAction::Zoom(-1.0)))
            .found_by("farther smaller"),
        bind(&[shift(Left), key('H')], "move the crosshair left", move_crosshair(Direction::Left)).found_by("pointer cursor"),
        bind(&[shift(Right), key('L')], "move the crosshair right", move_crosshair(Direction::Right)).found_by("pointer cursor"),
        bind(&[shift(Up), key('K')], "move the crosshair up", move_crosshair(Direction::Up)).found_by("pointer cursor"),
        bind(&[shift(Down), key('J')], "move the crosshair down", move_crosshair(Direction::Down)).found_by("pointer cursor"),
        bind(&[plain(Enter)], "click at the crosshair", ChoosePointed)
            .found_by("pick select choose"),
        bind(&[key(' ')], "list what can be done at this spot", Pointer(PointerAction::OfferMenu))
            .found_by("context menu here right click"),
    ]},
    Group { heading: "CHANGING THE VIEW", scope: Scope::Map, commands: &[
        bind(&[key('z')], "type a zoom level or a scale", open_prompt(Prompt::Zoom)),
        bind(&[key('0')], "show the whole map", Navigation(NavigationAction::ShowAll))
            .found_by("world all everything fit extent reset home"),
        bind(&[key('<'), plain(Backspace)], "go back to the previous place", Navigation(NavigationAction::Back))
            .found_by("history undo return"),
        bind(&[key('>')], "go forward again", Navigation(NavigationAction::Forward))
            .found_by("history redo"),
        bind(&[key('G')], "show the earth as a globe, or flat again", Navigation(NavigationAction::ToggleGlobe))
            .found_by("sphere 3d orthographic planet space"),
        bind(&[key('[')], "rotate left", Navigation(NavigationAction::Rotate(-ROTATION_STEP_DEGREES)))
            .found_by("turn bearing rotation"),
        bind(&[key(']')], "rotate right", Navigation(NavigationAction::Rotate(ROTATION_STEP_DEGREES)))
            .found_by("turn bearing rotation"),
        bind(&[key('n')], "turn north up again", Navigation(NavigationAction::NorthUp))
            .found_by("reset rotation bearing compass"),
    ]},
    Group { heading: "COORDINATES", scope: Scope::Map, commands: &[
        bind(&[key('f')], "list the position in every notation", open_prompt(Prompt::Notation))
            .found_by("coordinates format convert degrees minutes seconds dms utm mgrs"),
        bind(&[key('w')], "choose the world coordinate system (CRS)", open_prompt(Prompt::Crs))
            .found_by("projection reproject epsg srs srid datum mercator"),
        bind(&[key('W')], "show the pointer in the next layer's own CRS", Pointer(PointerAction::NextLayerCrs))
            .found_by("native file data projection easting northing sidebar hide"),
        bind(&[key('Y')], "copy x and y in the layer's own CRS", Pointer(PointerAction::CopyInLayerCrs))
            .found_by("native file data easting northing"),
        bind(&[key('#')], "show a graticule, a grid or tile borders", Appearance(AppearanceAction::NextGrid))
            .found_by("gridlines meridians parallels"),
        bind(&[key('t')], "show each step from the pointer to the globe", Panels(PanelAction::ToggleChain))
            .found_by("chain transform transformation explain coordinates"),
    ]},
    Group { heading: "MEASURING AND MARKING", scope: Scope::Map, commands: &[
        bind(&[key('m')], "measure a distance or an area with the ruler", Ruler(RulerAction::Toggle))
            .found_by("length far long perimeter azimuth route"),
        bind(&[key('b')], "draw a box", Ruler(RulerAction::ToggleBox))
            .found_by("bbox bounding rectangle select region"),
        bind(&[key('D')], "draw and edit points, lines and areas", Sketch(SketchAction::Toggle))
            .found_by("drawing sketch digitise digitize annotate polygon vertex geojson recover"),
        bind(&[key('B')], "copy the view or a shape as a box, WKT or GeoJSON", open_prompt(Prompt::CopyShape))
            .found_by("bbox bounding bounds extent polygon geometry export"),
        bind(&[key('u')], "change units: metric, imperial or nautical", Ruler(RulerAction::NextUnits))
            .found_by("miles feet kilometres km metres"),
        bind(&[key('p')], "drop a pin to remember this place", Pins(PinAction::Drop))
            .found_by("bookmark favourite marker waypoint save add"),
        bind(&[key('P')], "list the pins, to go to, rename or delete one", open_prompt(Prompt::Pins(PinPrompt::List)))
            .found_by("bookmarks favourites markers waypoints saved places remove"),
    ]},
    Group { heading: "WHILE MEASURING", scope: Scope::Ruler, commands: &[
        bind(&[plain(Backspace)], "undo the ruler's last point", Ruler(RulerAction::RemoveStop)),
    ]},
    Group { heading: "YOUR DATA", scope: Scope::Map, commands: &[
        bind(&[key('o')], "list the layers, to add one or change how it looks", Panels(PanelAction::ToggleLayers))
            .found_by("overlays"),
        bind(&[key('i')], "inspect what is under the pointer", Inspector(InspectorAction::Inspect))
            .found_by("identify info details properties tags here query"),
        bind(&[key('v')], "show the attribute table", ToggleTable)
            .found_by("rows columns fields data spreadsheet"),
        bind(&[key('.')], "go to the next feature", Inspector(InspectorAction::Step(1))),
        bind(&[key(',')], "go to the previous feature", Inspector(InspectorAction::Step(-1))),
        bind(&[key('!')], "check a layer, and go to its next fault", Faults(FaultAction::Step(1)))
            .found_by("validate validity invalid errors problems duplicates outliers"),
        bind(&[key('~')], "go to the previous fault", Faults(FaultAction::Step(-1))),
        bind(&[key('R')], "show a raster's histogram, to set its range", Histogram(HistogramAction::Toggle))
            .found_by("stretch contrast levels distribution values brightness"),
        bind(&[key('F')], "flip between two layers", Layers(LayerAction::Flip))
            .found_by("compare blink swap toggle before after"),
        bind(&[key('e')], "show or hide a track's elevation profile", Tracks(TrackAction::Toggle))
            .found_by("height altitude climb gpx chart"),
        bind(&[key('}')], "point forward along the track", Tracks(TrackAction::Step(1.0))),
        bind(&[key('{')], "point back along the track", Tracks(TrackAction::Step(-1.0))),
        bind(&[key('x')], "keep a live feature centred, or let it go", Live(LiveAction::ToggleCentering))
            .found_by("follow track vehicle gps lock"),
        bind(&[key('Z')], "pause or resume the live layers", Live(LiveAction::TogglePause))
            .found_by("freeze play stream"),
    ]},
    Group { heading: "MODEL OUTPUT: NETCDF, ZARR, GRIB", scope: Scope::Map, commands: &[
        bind(&[key('V')], "choose or compute the variable", open_prompt(Prompt::Variable))
            .found_by("field parameter netcdf zarr grib expression anomaly"),
        bind(&[key('A')], "show the wind or the current as arrows, or hide it", Timeline(TimelineAction::ToggleArrows))
            .found_by("vectors quiver velocity"),
        bind(&[key('@')], "go to a date or a level", open_prompt(Prompt::Step))
            .found_by("time step jump pressure depth"),
        bind(&[key('I')], "plot a time series, then a vertical profile", Series(SeriesAction::NextAxis))
            .found_by("chart graph meteogram sounding"),
    ]},
    Group { heading: "WITH A TIMELINE", scope: Scope::Timeline, commands: &[
        bind(&[key(' ')], "play the steps, or pause", Timeline(TimelineAction::TogglePlay))
            .found_by("animate animation movie loop time"),
        bind(&[key(')')], "go to the next step", Timeline(TimelineAction::Step(1))).found_by("time later forward"),
        bind(&[key('(')], "go to the previous step", Timeline(TimelineAction::Step(-1))).found_by("time earlier"),
        bind(&[plain(Home)], "go to the first step", Timeline(TimelineAction::Step(isize::MIN))),
        bind(&[plain(End)], "go to the last step", Timeline(TimelineAction::Step(isize::MAX))),
        bind(&[plain(PageUp)], "go up a level", Timeline(TimelineAction::StepLevel(1))).found_by("height pressure member"),
        bind(&[plain(PageDown)], "go down a level", Timeline(TimelineAction::StepLevel(-1))).found_by("depth pressure member"),
        bind(&[key('X')], "step and play along the next dimension", Timeline(TimelineAction::Activate(None)))
            .found_by("axis ensemble member"),
        bind(&[key('}')], "play faster", Timeline(TimelineAction::ChangeRate(1))).found_by("speed"),
        bind(&[key('{')], "play slower", Timeline(TimelineAction::ChangeRate(-1))).found_by("speed"),
    ]},
    Group { heading: "THE LOOK OF THE MAP", scope: Scope::Map, commands: &[
        bind(&[key('s')], "choose the source of the base map", open_prompt(Prompt::BaseMap))
            .found_by("basemap background tiles provider server"),
        bind(&[key('r')], "switch to raster tiles, or back", BaseMap(BaseMapAction::ToggleRaster))
            .found_by("osm openstreetmap vector"),
        bind(&[key('g')], "draw with other glyphs, or with true pixels", Appearance(AppearanceAction::NextGlyphs))
            .found_by("characters font"),
        bind(&[key('d')], "change the level of detail", Appearance(AppearanceAction::NextDetail))
            .found_by("resolution quality sharp"),
        bind(&[key('T')], "change the theme", Appearance(AppearanceAction::NextTheme))
            .found_by("scheme mode"),
        bind(&[key('a')], "show or hide the labels", Appearance(AppearanceAction::ToggleLabels))
            .found_by("names text"),
        bind(&[key('N')], "shade where it is night", Appearance(AppearanceAction::ToggleNight))
            .found_by("day sun sunset sunrise daylight twilight terminator greyline"),
        bind(&[plain(Tab)], "show or hide the sidebar", Panels(PanelAction::ToggleSidebar))
            .found_by("fullscreen full screen legend"),
    ]},
    Group { heading: "SAVING AND THE TERMINAL", scope: Scope::Map, commands: &[
        bind(&[key('S')], "save the map as a picture", Picture(PictureAction::OpenSavePrompt))
            .found_by("screenshot snapshot capture export image png html print"),
        bind(&[key('M')], "save the view, layers and styles as a map file", Keep(KeepAction::OpenSavePrompt))
            .found_by("project session workspace keep store write mapglass toml"),
        bind(&[key('C')], "copy the command that reopens this view", Keep(KeepAction::CopyCommand))
            .found_by("share permalink link"),
        bind(&[ctrl('y')], "show the last copy for the mouse to select", OfferCopiedText)
            .found_by("clipboard print text ssh"),
        bind(&[ctrl('l')], "redraw the screen", Redraw)
            .found_by("refresh repaint"),
        bind(&[ctrl('z')], "suspend to the shell", Suspend)
            .found_by("fg"),
    ]},
    Group { heading: LAYER_LIST_HEADING, scope: Scope::LayerList, commands: &[
        bind(&[key('a')], "open a file or URL as a new layer", Layers(LayerAction::Add(AddAction::OpenPrompt)))
            .found_by("add load import data csv geojson shapefile gpx kml geotiff"),
        bind(&[plain(Up), key('k')], "select the layer above", Layers(LayerAction::Select(-1))),
        bind(&[plain(Down), key('j')], "select the layer below", Layers(LayerAction::Select(1))),
        bind(&[plain(PageUp)], "select the layer a page up", Layers(LayerAction::Select(-PAGE_ROWS))),
        bind(&[plain(PageDown)], "select the layer a page down", Layers(LayerAction::Select(PAGE_ROWS))),
        bind(&[key(' '), plain(Tab)], "hide or show the layer", Layers(LayerAction::ToggleVisible))
            .found_by("visibility visible"),
        bind(&[plain(Enter)], "zoom to the layer", Layers(LayerAction::ZoomTo))
            .found_by("fit extent"),
        bind(&[key('e')], "open the layer's style panel", style(StyleAction::Open))
            .found_by("edit symbology properties classes breaks quantile jenks outline size legend"),
        bind(&[key('F')], "filter the layer's features", Layers(LayerAction::OpenStylePrompt(StyleOption::Where)))
            .found_by("where query only sql"),
        bind(&[key('b')], "colour the layer by a field, or style a raster", Layers(LayerAction::OpenStylePrompt(StyleOption::ColorBy)))
            .found_by("choropleth classify symbology ramp palette range stretch bands hillshade ndvi arithmetic"),
        bind(&[key('B')], "size the layer's points by a field", Layers(LayerAction::OpenStylePrompt(StyleOption::SizeBy))),
        bind(&[key('N')], "label the layer's features by a field", Layers(LayerAction::OpenStylePrompt(StyleOption::LabelBy))),
        bind(&[plain(Left), key('h')], "fade the layer", Layers(LayerAction::ChangeOpacity(-1)))
            .found_by("opacity transparency transparent alpha"),
        bind(&[plain(Right), key('l')], "make the layer more opaque", Layers(LayerAction::ChangeOpacity(1)))
            .found_by("opacity alpha"),
        bind(&[key('K'), shift(Up)], "raise the layer", Layers(LayerAction::Raise(1)))
            .found_by("reorder order front"),
        bind(&[key('J'), shift(Down)], "lower the layer", Layers(LayerAction::Raise(-1)))
            .found_by("reorder order behind"),
        bind(&[key('x'), plain(Delete)], "remove the layer from the map", Layers(LayerAction::Remove))
            .found_by("delete unload"),
        bind(&[key('u')], "put back the layer that was last removed", Layers(LayerAction::Restore))
            .found_by("undo restore"),
        bind(&[key('s')], "change the base layer", open_prompt(Prompt::BaseMap)),
        bind(&[key('S')], "choose a layer of vector tiles, a WMS or a WMTS", Layers(LayerAction::OpenServicePrompt)),
    ]},
    Group { heading: STYLE_HEADING, scope: Scope::Style, commands: &[
        bind(&[plain(Up), key('k')], "select the row above", style(StyleAction::Move(-1))),
        bind(&[plain(Down), key('j'), plain(Tab)], "select the row below", style(StyleAction::Move(1))),
        bind(&[plain(Right), key('l'), key(' ')], "try the next value", style(StyleAction::Step(1))),
        bind(&[plain(Left), key('h')], "try the previous value", style(StyleAction::Step(-1))),
        bind(&[plain(Enter)], "list the values, or type one", style(StyleAction::Edit)),
        bind(&[plain(Delete), plain(Backspace)], "reset the row", style(StyleAction::Reset)),
    ]},
    Group { heading: "IN THE ATTRIBUTE TABLE", scope: Scope::Table, commands: &[
        bind(&[plain(Up)], "go to the row above", Table(TableAction::Move(-1))),
        bind(&[plain(Down)], "go to the row below", Table(TableAction::Move(1))),
        bind(&[plain(PageUp)], "go up a page", Table(TableAction::MovePages(-1))),
        bind(&[plain(PageDown)], "go down a page", Table(TableAction::MovePages(1))),
        bind(&[plain(Home)], "go to the first row", Table(TableAction::Move(isize::MIN))),
        bind(&[plain(End)], "go to the last row", Table(TableAction::Move(isize::MAX))),
        bind(&[plain(Left)], "go to the column on the left", Table(TableAction::MoveSideways(-1))),
        bind(&[plain(Right)], "go to the column on the right", Table(TableAction::MoveSideways(1))),
        bind(&[plain(Enter)], "zoom to the row's feature", Table(TableAction::ZoomTo)),
        bind(&[key('s')], "sort by the column", Table(TableAction::Sort(None)))
            .found_by("order ascending descending"),
        bind(&[key('F')], "filter the rows", StyleFromTable(StyleOption::Where)),
        bind(&[key('V')], "list only the features in view, or all", Table(TableAction::ToggleOnlyInView)),
        bind(&[key('b')], "colour the features by the column", StyleFromTable(StyleOption::ColorBy)),
        bind(&[key('B')], "size the points by the column", StyleFromTable(StyleOption::SizeBy)),
        bind(&[key('N')], "label the features by the column", StyleFromTable(StyleOption::LabelBy)),
        bind(&[key('y')], "copy the value", Table(TableAction::CopyValue)),
        bind(&[key('S')], "save the rows as GeoJSON or CSV", Table(TableAction::OpenSavePrompt))
            .found_by("export write features"),
        bind(&[plain(Esc)], "close the table", Table(TableAction::Close)),
    ]},
    Group { heading: SKETCH_HEADING, scope: Scope::Sketch, commands: &[
        bind(&[key('1')], "add points", edit(Edit::SetMode(Mode::Point))),
        bind(&[key('2')], "add lines", edit(Edit::SetMode(Mode::Line))),
        bind(&[key('3')], "add areas", edit(Edit::SetMode(Mode::Area))).found_by("polygon"),
        bind(&[key('4')], "select and drag vertices", edit(Edit::SetMode(Mode::Edit))).found_by("edit"),
        bind(&[plain(Left)], "aim further left", move_crosshair(Direction::Left)),
        bind(&[plain(Right)], "aim further right", move_crosshair(Direction::Right)),
        bind(&[plain(Up)], "aim further up", move_crosshair(Direction::Up)),
        bind(&[plain(Down)], "aim further down", move_crosshair(Direction::Down)),
        bind(&[key('t')], "type the exact position of a vertex", ask(SketchPrompt::Position)),
        bind(&[key('f')], "finish the line or the area", edit(Edit::Finish)),
        bind(&[key('n')], "name or rename the shape", ask(SketchPrompt::Name)),
        bind(&[key('.')], "select the next vertex", edit(Edit::Step(1))),
        bind(&[key(',')], "select the previous vertex", edit(Edit::Step(-1))),
        bind(&[key('m')], "pick the vertex up, to move it", edit(Edit::PickUp)),
        bind(&[key('a')], "insert a vertex after this one", edit(Edit::AddAfter)),
        bind(&[key('A')], "insert a vertex before this one", edit(Edit::AddBefore)),
        bind(&[key('x'), plain(Delete), plain(Backspace)], "delete the vertex", edit(Edit::DeleteVertex)),
        bind(&[key('X')], "delete the whole shape", edit(Edit::DeleteShape)),
        bind(&[key('u')], "undo the last edit", edit(Edit::Undo)),
        bind(&[key('U'), ctrl('r')], "redo the edit", edit(Edit::Redo)),
        bind(&[key('S')], "save the shapes as GeoJSON", ask(SketchPrompt::Save)),
        bind(&[key('N')], "start, open, recover or discard a drawing", ask(SketchPrompt::Drawings)),
        bind(&[plain(Esc)], "give up this step, or close the tool", Sketch(SketchAction::Cancel)),
    ]},
    Group { heading: "IN THE HISTOGRAM", scope: Scope::Histogram, commands: &[
        bind(&[key('s')], "stretch the colours to the values in view", Histogram(HistogramAction::StretchToView))
            .found_by("auto contrast fit"),
        bind(&[key('S')], "change the stretch: linear, log or centred", Histogram(HistogramAction::NextStretch))
            .found_by("logarithmic centered diverging"),
        bind(&[key('[')], "lower the start of the range", Histogram(HistogramAction::Nudge(RangeEnd::Low, -1.0))),
        bind(&[key(']')], "raise the start of the range", Histogram(HistogramAction::Nudge(RangeEnd::Low, 1.0))),
        bind(&[key('{')], "lower the end of the range", Histogram(HistogramAction::Nudge(RangeEnd::High, -1.0))),
        bind(&[key('}')], "raise the end of the range", Histogram(HistogramAction::Nudge(RangeEnd::High, 1.0))),
        bind(&[key('r')], "type a range, or choose a ramp or a band", TypeRange),
        bind(&[key('A')], "give this range to all rasters", Histogram(HistogramAction::Share))
            .found_by("same common shared compare"),
        bind(&[plain(Esc)], "close the histogram", Histogram(HistogramAction::Toggle)),
    ]},
];

/// The keys that the layer list shows at its foot, with a word or two for each.
pub(crate) static LAYER_LIST_HINTS: &[(&[KeyEvent], &str)] = &[
    (&[plain(Up), plain(Down)], "select"),
    (&[key(' ')], "hide/show"),
    (&[key('a')], "add"),
    (&[plain(Left), plain(Right)], "fade"),
    (&[plain(Enter)], "zoom to"),
    (&[key('x')], "remove"),
    (&[key('K'), key('J')], "reorder"),
    (&[key('e')], "style"),
    (&[key('F')], "filter"),
    (&[key('b')], "colour"),
    (&[key('u')], "put back"),
    (&[key('?')], "more keys"),
];
