//! The table of all settings, in the order of `--help`.
//!
//! An entry named `cell_size` makes the field `Settings::cell_size`. If the entry asks for them, it
//! also makes the flag `--cell-size`, the environment variable `MAPGLASS_CELL_SIZE` and the config
//! key `cell_size`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::LazyLock;

use super::entry::{AnyEntry, Entry};
use super::error::ValueError;
use super::memory_size::MemorySize;
use super::placement::{LayerRole, Mark, Panned};
use super::setting::{Group, Setting};
use super::values::{self, ThemeChoice};
use crate::cells::{Colors, Glyphs};
use crate::coords::{Bounds, Camera, CellSize, Crs};
use crate::export::Omitted;
use crate::features::DateOrder;
use crate::formats::{Operands, WideEdges};
use crate::graphics::Graphics;
use crate::layers::GpsdAddress;
use crate::paint::{Detail, Grid, Night};
use crate::places::Geocoder;
use crate::raster::{Expression, SliceChoice};
use crate::style::{
    Bands, Breaks, ClassCount, Color, Method, Opacity, Outline, Property, Ramp, Ranges, Size,
    Stretch,
};
use crate::text::bidi::Bidi;
use crate::text::clean;
use crate::text::number::trimmed;
use crate::text::units::Units;
use crate::tiles::Definition;

/// Makes a field of `Settings` and a row of `TABLE` from each entry.
macro_rules! settings {
    ($($name:ident: $type:ty = $setting:expr;)*) => {
        /// The value of each setting, or `None` if the user has not set it.
        #[derive(Clone, Default)]
        pub(crate) struct Settings {
            $(pub $name: Option<$type>,)*
            /// The config's `[sources.NAME]` tables.
            pub sources: BTreeMap<String, Definition>,
            /// The settings that the config file, a variable or the last run has set.
            pub(super) configured: Vec<&'static str>,
        }

        pub(super) static TABLE: LazyLock<Vec<Box<dyn AnyEntry<Settings>>>> = LazyLock::new(|| {
            vec![$(Box::new(Entry::<Settings, $type>::new(
                stringify!($name).trim_start_matches("r#"),
                $setting,
                |settings| &settings.$name,
                |settings| &mut settings.$name,
            )),)*]
        });
    };
}

settings! {
    zoom: f64 = Setting::number()
        .flag(Group::View, "Z", "The zoom level, from 0 (the whole world) to 22, such as 12 or \
            12.5")
        .in_maps()
        .reopens_with(|shown| Some(trimmed(shown.camera.zoom(), 10)));

    scale: f64 = Setting::read_by(values::scale)
        .flag(Group::View, "N", "The scale at the centre of the map, such as 25000 or 1:25000. Use \
            it instead of --zoom")
        .in_maps()
        .conflicts_with("zoom");

    bearing: f64 = Setting::number()
        .flag(Group::View, "DEG", "Rotate the map so that this compass direction is up. For \
            example, 90 puts east at the top")
        .in_maps()
        .reopens_with(|shown| {
            unless_default(0.0, shown.camera.bearing()).map(|degrees| trimmed(degrees, 10))
        });

    crs: Crs = Setting::path_read_by(values::crs)
        .flag(Group::View, "CRS", "The coordinate system to draw the map in: web (Web Mercator), \
            globe, utm (the local zone), a zone such as utm:33N, a code such as EPSG:27700, a \
            PROJ string, WKT or a .prj file [default: web]")
        .in_maps()
        .by_default("web")
        .variable()
        .key()
        .reopens_with(|shown| {
            unless_default(&Crs::default(), shown.camera.crs()).map(Crs::to_string)
        });

    dpi: f64 = Setting::number()
        .flag(Group::View, "N", "The pixels per inch to assume when working out the map's scale \
            [default: 72]")
        .in_maps()
        .by_default("72")
        .variable()
        .checked_key(|&dpi| Camera::default().set_dpi(dpi).map_err(ValueError::refused))
        .reopens_with(|shown| {
            unless_default(Camera::default().dpi(), shown.camera.dpi()).map(|dpi| dpi.to_string())
        });

    source: String = Setting::parsed()
        .flag(Group::Source, "NAME|URL|PATH", "The base map: a name from `mapglass sources`, a URL \
            such as https://example.org/{z}/{x}/{y}.png, a TileJSON, PMTiles or MBTiles file, a \
            z/x/y folder, or a WMS, WMTS or ArcGIS service [default: streets, or osm if streets \
            cannot be reached]")
        .variable()
        .key();

    terrain: String = Setting::parsed()
        .flag(Group::Source, "NAME|URL|PATH", "Shade the hills and show elevations. The elevation \
            data can be mapterhorn (a public service), other Terrarium or Terrain-RGB tiles, or a \
            raster such as dem.tif")
        .variable()
        .key()
        .by_default("off");

    offline: bool = Setting::switch(Group::Network, "Do not use the network, except for --gps. \
            Cached tiles are still shown. MAPGLASS_OFFLINE=1 does the same")
        .variable()
        .key()
        .reopens_as_given();

    timeout: f64 = Setting::seconds()
        .flag(Group::Network, "SECONDS", "How long a server may send nothing before the request \
            fails [default: 30]")
        .variable()
        .key()
        .reopens_as_given();

    instance_credentials: bool = Setting::switch(Group::Network, "If a bucket has no other keys, \
            get them from the metadata service of this machine in the cloud")
        .variable()
        .key()
        .reopens_as_given();

    glyphs: Glyphs = Setting::one_of(Glyphs::ALL, Glyphs::name)
        .flag(Group::Picture, "GLYPHS", "The characters to draw the map with. `mapglass doctor` \
            shows which ones your font has [default: blocks]")
        .by_default("blocks")
        .variable()
        .key()
        .reopens_with(|shown| name_unless_default(shown.look.glyphs, Glyphs::name));

    graphics: Graphics = Setting::one_of(Graphics::ALL, Graphics::name)
        .flag(Group::Picture, "GRAPHICS", "Draw the map with characters (cells) or as an image \
            (kitty or sixel). auto draws an image if the terminal can show one [default: cells]")
        .variable()
        .key();

    color: Colors = Setting::one_of(Colors::ALL, Colors::name)
        .flag(Group::Picture, "COLOR", "How many colours to use [default: detected from the \
            terminal]")
        .variable()
        .key()
        .key_yields_to("NO_COLOR");

    detail: Detail = Setting::one_of(Detail::ALL, Detail::name)
        .flag(Group::Picture, "DETAIL", "How detailed the tiles are. fine uses the tiles of the \
            current zoom level, normal goes one level lower, and coarse two [default: normal]")
        .in_maps()
        .by_default("normal")
        .variable()
        .key()
        .reopens_with(|shown| name_unless_default(shown.look.detail, Detail::name));

    theme: ThemeChoice = Setting::path_read_by(values::theme)
        .flag(Group::Picture, "dark|light|FILE|URL", "The style of vector maps and of the built-in \
            world map: dark, light, a TOML theme file, or the path or URL of a MapLibre style \
            [default: dark or light, to match the terminal]")
        .variable()
        .key()
        .in_maps()
        .reopens_with(|shown| shown.theme.clone());

    labels: String = Setting::parsed()
        .flag(Group::Picture, "auto|off|SOURCE", "Whether to show place names. Name a vector \
            source, such as streets, to show its names over any base map [default: auto]")
        .variable()
        .key()
        .in_maps()
        .by_default("auto")
        .reopens_with(|shown| (!shown.look.shows_labels).then(|| "off".into()));

    lang: String = Setting::parsed()
        .flag(Group::Picture, "CODE", "The language of place names in vector tiles and online \
            searches, such as de. Use local for each place's own name [default: the language of \
            your locale]")
        .variable()
        .key()
        .in_maps()
        .reopens_as_given();

    bidi: Bidi = Setting::one_of(Bidi::ALL, Bidi::name)
        .flag(Group::Picture, "WAY", "What to reorder so that Hebrew and Arabic read the right \
            way: the letters, only the words, or nothing if the terminal does it [default: auto]")
        .variable()
        .key();

    grid: Grid = Setting::one_of(Grid::ALL, Grid::name)
        .flag(Group::Picture, "GRID", "Draw a grid over the map: graticule for latitude and \
            longitude, world for the x and y of --crs, or tiles for the borders, addresses and \
            sizes of tiles")
        .variable()
        .key()
        .in_maps()
        .by_default("none")
        .reopens_with(|shown| name_unless_default(shown.look.grid, Grid::name));

    night: Night = Setting::parsed()
        .flag(Group::Picture, "TIME", "Shade where it is night, now or at a time such as \
            2026-06-21T18:00Z")
        .bare_means("now")
        .in_maps()
        .reopens_with(|shown| shown.look.night.as_ref().map(Night::to_string));

    cell_size: CellSize = Setting::parsed()
        .flag(Group::Picture, "WxH", "The size of one character cell in pixels, such as 8x17. Set \
            it if circles do not look round [default: 8 wide, with the proportions of the font]")
        .variable()
        .key();

    title: String = Setting::read_by(|text| Ok(clean(text)))
        .flag(Group::Export, "TEXT", "The title to write above the map")
        .in_maps()
        .reopens_as_given();

    without: Omitted = Setting::parsed()
        .flag(Group::Export, "PARTS", "Leave out these parts, with commas between them: title, \
            legend, scale (the scale bar), credit and north (the north arrow)")
        .in_maps()
        .reopens_as_given();

    pixel_ratio: u8 = Setting::read_by(values::pixel_ratio)
        .flag(Group::Export, "1..8", "Draw a PNG this many times as sharp, with the same view \
            [default: 1 with --size or --cell-size, or else enough for a report]")
        .in_maps()
        .reopens_as_given();

    lat_column: String = Setting::parsed()
        .flag(Group::Tables, "COLUMN", "The column that holds the latitude or y. Give its header, \
            or its number counting from 1")
        .reopens_as_given();

    lon_column: String = Setting::parsed()
        .flag(Group::Tables, "COLUMN", "The column that holds the longitude or x")
        .reopens_as_given();

    date_order: DateOrder = Setting::one_of(DateOrder::ALL, DateOrder::name)
        .flag(Group::Tables, "ORDER", "The order of day, month and year in dates such as 04/03/21, \
            if a column does not show it")
        .reopens_as_given();

    from: Crs = Setting::path_read_by(values::crs)
        .flag(Group::InputCrs, "CRS", "The coordinate system of files that state none, such as \
            EPSG:27700, utm:33N or a .prj file")
        .reopens_as_given();

    override_crs: Crs = Setting::path_read_by(values::fixed_crs)
        .flag(Group::InputCrs, "CRS", "Read the files in this coordinate system, whatever they \
            state. Use it for a file whose own CRS is wrong or cannot be read")
        .reopens_as_given();

    wide_edges: WideEdges = Setting::one_of(WideEdges::ALL, WideEdges::name)
        .flag(Group::InputCrs, "WAY", "Which way round the world an edge goes if its ends are over \
            180° of longitude apart: short crosses the date line, and long does not [default: auto]")
        .reopens_as_given();

    layer: String = Setting::parsed()
        .flag(Group::Data, "NAME", "Show only this layer or variable of a file or a map service, or \
            open this layer of vector tiles as features. `mapglass info` lists them")
        .reopens_as_given();

    time: String = Setting::read_by(|text| Ok(clean(text)))
        .flag(Group::Data, "DATE", "The step of a NetCDF, Zarr or GRIB file, such as 2050-07, \
            2026-03-01T12:00, last or '#3'. A range A..B, or all, is for an animation or a series")
        .reopens_as_given();

    slice: SliceChoice = Setting::parsed()
        .flag(Group::Data, "DIMENSION=VALUE", "The step along another dimension, such as level=850 \
            or member=3. Repeat it for several")
        .repeatable(SliceChoice::joined)
        .reopens_as_given();

    arrows: String = Setting::read_by(|text| Ok(clean(text)))
        .flag(Group::Data, "U,V", "Draw a wind or a current as arrows. Name its two variables, as \
            in --arrows=u10,v10, unless mapglass is to find them")
        .bare_means("auto")
        .reopens_as_given();

    bbox: Bounds = Setting::parsed()
        .flag(Group::Data, "W,S,E,N", "Read only the features that overlap this box, given in \
            degrees, such as 11.3,48,11.8,48.3")
        .reopens_as_given();

    expr: Expression = Setting::parsed()
        .flag(Group::Data, "ARITHMETIC", "Compute a raster from bands, as in \"(b4-b3)/(b4+b3)\", \
            from variables, as in \"hypot(u,v)\", or from files, as in \"after - before\"")
        .reopens_as_given();

    operands: Operands = Setting::parsed()
        .flag(Group::Data, "NAME=FILE,...", "The files that the names in --expr stand for, as in \
            old=2020/dem.tif,new=2025/dem.tif. Only the result is then shown")
        .reopens_as_given();

    nodata: f64 = Setting::read_by(values::number)
        .flag(Group::Data, "VALUE", "The stored number that marks a missing value in a raster, \
            in place of the one that the file states")
        .reopens_as_given();

    memory: MemorySize = Setting::parsed()
        .flag(Group::Memory, "SIZE", "The memory that all layers may use together, such as 500MB. \
            Beyond it, they show less detail [default: 40% of what is allowed]")
        .variable()
        .key()
        .reopens_as_given();

    role: LayerRole = Setting::one_of(LayerRole::ALL, LayerRole::name)
        .flag(Group::Role, "ROLE", "Open a file as the base map, as an overlay, as terrain or for \
            its labels only [default: base for the first set of tiles, and else overlay]")
        .reopens_as_given();

    r#where: String = Setting::parsed()
        .flag(Group::Style, "EXPRESSION", "Show only the features that meet a condition, as in \
            \"mag >= 4 and place like '%Alaska%'\"")
        .reopens_as_given();

    color_by: String = Setting::parsed()
        .flag(Group::Style, "FIELD", "Colour the features by this field. Numbers get a colour \
            ramp, and text gets a colour for each value")
        .reopens_as_given();

    size_by: String = Setting::parsed()
        .flag(Group::Style, "FIELD", "Set the size of points and the width of lines from this \
            numeric field")
        .reopens_as_given();

    label_by: String = Setting::parsed()
        .flag(Group::Style, "FIELD", "Label each feature with the value of this field")
        .reopens_as_given();

    bands: Bands = Setting::parsed()
        .flag(Group::Style, "N|R,G,B", "The band of a raster to show, counting from 1, or three \
            bands to show as red, green and blue, such as 4,3,2")
        .reopens_as_given();

    range: Ranges = Setting::parsed()
        .flag(Group::Style, "MIN,MAX", "The raster values at the two ends of the colour ramp, such \
            as 0,3000 [default: the raster's 2nd and 98th percentiles]")
        .reopens_as_given();

    stretch: Stretch = Setting::parsed()
        .flag(Group::Style, "CURVE", "How a raster's values are spread over the colour ramp: \
            linear, log, or centred on zero [default: linear]")
        .reopens_as_given();

    classify: Method = Setting::parsed()
        .flag(Group::Style, "METHOD", "How to divide the numbers of a field or a raster into \
            classes: equal, quantile, natural (Jenks) or log. unique takes each number as a category")
        .conflicts_with("breaks")
        .reopens_as_given();

    classes: ClassCount = Setting::parsed()
        .flag(Group::Style, "N", "The number of classes, from 2 to 12 [default: 5, or 7 for text]")
        .conflicts_with("breaks")
        .reopens_as_given();

    breaks: Breaks = Setting::parsed()
        .flag(Group::Style, "A,B,C", "The numbers or dates that divide the classes, such as \
            10,100,1000. Each is the greatest value of its class")
        .reopens_as_given();

    ramp: Ramp = Setting::parsed()
        .flag(Group::Style, "NAME", "The colour ramp: viridis, plasma, magma, inferno, cividis, \
            gray, terrain, blues, greens, reds, ylorrd, ylgnbu, or one with a neutral middle: \
            diverging, brbg, puor or rdylgn. Add _r to reverse it, as in magma_r")
        .reopens_as_given();

    hillshade: bool = Setting::switch(Group::Style, "Treat a raster's values as elevations, and \
            shade the slopes")
        .reopens_as_given();

    layer_color: Color = Setting::parsed()
        .flag(Group::Style, "COLOUR", "The colour of features that have none of their own, as a \
            name such as red, or as #rrggbb")
        .reopens_as_given();

    symbol_size: Size = Setting::one_of(Size::ALL, Size::name)
        .flag(Group::Style, "SIZE", "The size of points and the width of lines")
        .reopens_as_given();

    outline: Outline = Setting::parsed()
        .flag(Group::Style, "HOW", "Draw only the outlines of areas. --outline=none fills them \
            without an outline, and --outline=black or another colour fills and outlines them")
        .bare_means("only")
        .reopens_as_given();

    legend_title: String = Setting::parsed()
        .flag(Group::Style, "TEXT", "What the legend says in place of the field's or the layer's name")
        .reopens_as_given();

    opacity: Opacity = Setting::parsed()
        .flag(Group::Style, "0..1", "The opacity of the files on the map, from 0 (invisible) to 1 \
            (opaque)")
        .reopens_as_given();

    hidden: bool = Setting::on_or_off()
        .flag(Group::Style, "true|false", "Open a layer without showing it")
        .bare_means(Property::ON)
        .reopens_as_given();

    follow: bool = Setting::switch(Group::Live, "Keep reading standard input or a growing file, \
            and show positions as they arrive. Each line can be JSON, CSV, NMEA, or a name and a \
            position")
        .reopens_as_given();

    id: String = Setting::parsed()
        .flag(Group::Live, "FIELD", "The field that identifies a live feature. A line with a known \
            id moves that feature instead of adding one [default: id]")
        .reopens_as_given();

    trail: usize = Setting::read_by(values::trail)
        .flag(Group::Live, "N", "Draw a line through the last N positions of each live feature")
        .reopens_as_given();

    expire: f64 = Setting::seconds()
        .flag(Group::Live, "SECONDS", "Fade out and remove a live feature that has not been \
            updated for this long")
        .reopens_as_given();

    gps: GpsdAddress = Setting::parsed()
        .flag(Group::Gps, "HOST:PORT", "Show your position from a gpsd server. This works even \
            with --offline [default: localhost:2947]")
        .bare_means("localhost")
        .reopens_as_given();

    mark: Mark = Setting::parsed()
        .flag(Group::Framing, "LAT,LON|off", "Where to put the mark [default: on the place, if you \
            name one]")
        .in_maps();

    mark_name: String = Setting::read_by(|text| Ok(clean(text)))
        .flag(Group::Framing, "TEXT", "The name to write beside the mark")
        .in_maps();

    panned: Panned = Setting::parsed()
        .flag(Group::Framing, "X,Y", "How many pixels the view was panned to reach its centre. A \
            copied command has this, so that the labels fall as they did")
        .in_maps()
        .reopens_with(|shown| {
            let panned = unless_default(Default::default(), shown.camera.panned())?;
            Some(format!("{},{}", trimmed(panned.x, 4), trimmed(panned.y, 4)))
        });

    save_map: PathBuf = Setting::parsed()
        .flag(Group::MapFiles, "FILE", "Save the view, the layers and their styles in a file such \
            as trip.mapglass, which opens like any other. The explorer saves it again when you quit");

    trust_map: bool = Setting::switch(Group::Trust, "Let a map file use your keys for the \
            buckets that it names. Without this, it can read only public ones");

    // The remaining settings have no flag.
    geocoder: String = Setting::<String>::parsed()
        .variable()
        .checked_key(|url| Geocoder::new(Some(url)).map(drop).map_err(ValueError::refused));

    units: Units = Setting::one_of(Units::ALL, Units::name).key();

    remember: bool = Setting::on_or_off().variable().key();

    cache_size_mb: u32 = Setting::whole_number().key();
}

/// The value, unless it equals the default and so needs no flag.
fn unless_default<T: PartialEq>(default: T, value: T) -> Option<T> {
    (value != default).then_some(value)
}

/// The name of a choice, unless that is the default choice.
fn name_unless_default<T: Default + PartialEq>(
    choice: T,
    name: fn(T) -> &'static str,
) -> Option<String> {
    unless_default(T::default(), choice).map(|choice| name(choice).into())
}
