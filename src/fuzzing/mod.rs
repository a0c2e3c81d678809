//! The fuzz targets. Each one feeds arbitrary bytes to a parser, and asserts what must hold for
//! any input: above all that nothing panics, and that no control character reaches the screen.
//!
//! The tests of this module feed each target random mutations of its seeds. `fuzz/run NAME` runs
//! one target under libFuzzer.

#![allow(missing_docs, reason = "the module is public only in the fuzzer's build")]

mod refusal;
mod seeds;

use std::error::Error;
use std::fs;
use std::io::Cursor;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Instant;

pub use self::refusal::Refusal;
use crate::coords::{Camera, Crs, GridFile, LatLon};
use crate::features::{Feature, FeatureSet, Time};
use crate::formats::{self, Data, Input, OpenOptions, PinFile};
use crate::layers::{Layer, LiveOptions};
use crate::notation::{self, Notation};
use crate::paint::Theme;
use crate::raster::PixelPlace;
use crate::saved_map::MapFile;
use crate::style::StyleOption;
use crate::tiles::{self, Catalog, Source, SourceOptions, TileSpot, TileStore};

/// `Ok` if the parser accepted the whole input, or else its complaint.
pub type Outcome = Result<(), Refusal>;

/// One fuzz target.
pub struct Parser {
    /// The name that `fuzz/run` takes.
    pub name: &'static str,
    /// Parses the bytes, and panics if it finds a bug.
    pub feed: fn(&[u8]) -> Outcome,
    /// Makes valid inputs, from which the mutations start.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

pub static PARSERS: &[Parser] = &[
    // Text.
    Parser { name: "filter", feed: filter, seeds: seeds::filters },
    Parser { name: "live", feed: live, seeds: seeds::streams },
    Parser { name: "formats", feed: piped_file, seeds: seeds::text_files },
    Parser { name: "crs", feed: crs, seeds: seeds::systems },
    Parser { name: "services", feed: service, seeds: seeds::services },
    Parser { name: "tilejson", feed: saved_file, seeds: seeds::tilejson },
    Parser { name: "notation", feed: position, seeds: seeds::positions },
    Parser { name: "theme", feed: theme, seeds: seeds::themes },
    Parser { name: "map", feed: map_file, seeds: seeds::map_files },
    Parser { name: "pins", feed: pins, seeds: seeds::pins },
    #[cfg(all(unix, not(mapglass_portable)))]
    Parser { name: "terminal", feed: terminal_input, seeds: seeds::terminal_input },
    // Binary. A file's format is detected from its content, so the seeds choose the reader.
    Parser { name: "geometry", feed: geometry, seeds: seeds::geometries },
    Parser { name: "grid", feed: datum_grid, seeds: seeds::datum_grids },
    Parser { name: "shapefile", feed: shapefile, seeds: seeds::shapefiles },
    Parser { name: "flatgeobuf", feed: indexed_file, seeds: seeds::flatgeobuf },
    Parser { name: "geopackage", feed: indexed_file, seeds: seeds::geopackages },
    Parser { name: "parquet", feed: indexed_file, seeds: seeds::parquet },
    Parser { name: "workbook", feed: piped_file, seeds: seeds::workbooks },
    Parser { name: "archive", feed: piped_file, seeds: seeds::archives },
    Parser { name: "photo", feed: piped_file, seeds: seeds::photos },
    Parser { name: "geotiff", feed: piped_file, seeds: seeds::geotiffs },
    Parser { name: "picture", feed: picture, seeds: seeds::pictures },
    Parser { name: "netcdf", feed: saved_file, seeds: seeds::netcdf },
    Parser { name: "zarr", feed: saved_file, seeds: seeds::zarr },
    Parser { name: "grib", feed: saved_file, seeds: seeds::grib },
    Parser { name: "mbtiles", feed: saved_file, seeds: seeds::mbtiles },
    Parser { name: "pmtiles", feed: saved_file, seeds: seeds::pmtiles },
    Parser { name: "tile", feed: tile, seeds: seeds::tiles },
];

/// libFuzzer's panic hook ends the process at once. This hides from that hook the panics of other
/// crates' decoders, which [`crate::guard`] catches and turns into errors.
#[cfg(fuzzing)]
pub fn let_guards_catch_panics() {
    crate::guard::on_other_panics(|report| report());
}

/// Text from the input ends up on the terminal, so it must hold no control characters.
fn assert_is_text(text: impl AsRef<str>) {
    assert!(!text.as_ref().contains(char::is_control), "{:?}", text.as_ref());
}

/// Checks that a parser's error is safe to show.
fn checked_error(error: impl Into<Box<dyn Error + Send + Sync>>) -> Refusal {
    let refusal = Refusal::by_parser(error);
    assert_is_text(refusal.to_string());
    refusal
}

/// Checks that the set's texts are safe to show, and that its geometry can be used.
fn assert_is_sound(set: &FeatureSet) {
    const MAX_FEATURES_CHECKED: usize = 100;
    set.provenance.problems.iter().chain(&set.provenance.notes).for_each(assert_is_text);
    for (index, feature) in set.iter().enumerate().take(MAX_FEATURES_CHECKED) {
        assert_is_text(feature.name());
        for (key, value) in feature.details() {
            assert_is_text(key + &value);
        }
        set.representative_point(index);
    }
    set.shown().bounds();
}

/// A map file. Whatever is accepted must be accepted again, with all its layers, once it has been saved.
fn map_file(bytes: &[u8]) -> Outcome {
    let url = || "https://example.org/maps/a.mapglass".parse().expect("a URL");
    let file =
        MapFile::from_server(&String::from_utf8_lossy(bytes), url()).map_err(checked_error)?;
    let saved = file.map.to_toml(Path::new(""));
    let again =
        MapFile::from_server(&saved, url()).unwrap_or_else(|error| panic!("{error}: {saved}"));
    assert_eq!(again.map.layers.len(), file.map.layers.len());
    Ok(())
}

/// A `--where` expression. No feature may pass both a filter and its negation.
fn filter(bytes: &[u8]) -> Outcome {
    static SET: LazyLock<FeatureSet> = LazyLock::new(|| {
        let point = || Feature::point(LatLon::default());
        let full = point().with("mag", 4.5).with("place", "Alaska, 東").with("felt", true);
        [full.with("day", Time::parse("2024-02-29")), point().with("mag", -1), point()]
            .into_iter()
            .collect()
    });
    let passing = |text: &str| {
        let mut set = SET.clone();
        set.styler()
            .set(StyleOption::Where, Some(text))
            .map(|()| set.shown().indices().collect::<Vec<_>>())
    };
    let text = String::from_utf8_lossy(bytes);
    let negated = passing(&format!("not ({text})"));
    let passed = passing(&text).map_err(checked_error)?;
    if let Ok(negated) = negated {
        assert!(!passed.iter().any(|index| negated.contains(index)));
    }
    Ok(())
}

/// The lines of a live stream, with a frame drawn at each zero byte. No line may keep a later
/// line from being read.
fn live(bytes: &[u8]) -> Outcome {
    let (mut layer, feed) = Layer::live("", LiveOptions::default().trail(2));
    for (option, text) in StyleOption::ALL.into_iter().zip(["speed != 3", "speed", "speed", "id"]) {
        layer.set_or_defer_style_option(option, text);
    }
    let last = b"\n{\"id\":\"the last\",\"lat\":1,\"lon\":2}";
    for piece in bytes.split(|&byte| byte == 0) {
        feed.read(&[piece, last].concat()[..], None).expect("a slice can be read");
        layer.catch_up(Instant::now());
    }
    layer.notes().into_iter().for_each(assert_is_text);
    let set = layer.feature_set().expect("a live layer has features");
    assert!(set.get("the last").is_some());
    assert_is_sound(set);
    if set.len() > 1 { Ok(()) } else { Err(Refusal::NoFeature) }
}

/// A CRS in any of its notations. A camera must be able to use a CRS that was accepted, and must
/// never get a position that is infinite or NaN from it.
fn crs(bytes: &[u8]) -> Outcome {
    let crs = String::from_utf8_lossy(bytes).parse::<Crs>().map_err(checked_error)?;
    assert_is_text(crs.to_string());
    let mut camera = Camera::default();
    let home = crs.home();
    if camera.set_crs_at(crs, home).is_ok() {
        for position in [home, LatLon::wrapping(90.0, 0.0), LatLon::wrapping(-33.0, 180.0)] {
            let projection = camera.projection();
            let back = projection.project(position).and_then(|point| projection.unproject(point));
            assert!(back.is_none_or(|back| back.lat().is_finite() && back.lon().is_finite()));
        }
    }
    Ok(())
}

/// An NTv2 file, which is then applied in both directions.
fn datum_grid(bytes: &[u8]) -> Outcome {
    let grid = GridFile::parse(bytes.into()).map_err(Refusal::by_parser)?;
    let shifted = grid.apply(LatLon::wrapping(0.5, -0.5)).ok_or(Refusal::GridElsewhere)?;
    grid.undo(shifted);
    Ok(())
}

/// The capabilities of a WMS or a WMTS, or the description of an ArcGIS service.
fn service(bytes: &[u8]) -> Outcome {
    let texts = tiles::try_description(bytes);
    texts.iter().for_each(assert_is_text);
    match &texts[..] {
        [_credit, _kind, _layers @ ..] => Ok(()),
        _ => Err(Refusal::NoService),
    }
}

/// A position in any notation. Whatever is read can be written in any notation, and read again.
fn position(bytes: &[u8]) -> Outcome {
    let readings = notation::read(&String::from_utf8_lossy(bytes)).map_err(checked_error)?;
    assert_is_text(&readings.best.read_as);
    // The input's length picks the notation, so that the fuzzer reaches all of them.
    let written = Notation::ALL[bytes.len() % Notation::ALL.len()].write(readings.best.position);
    assert!(notation::read(&written).is_ok(), "{written}");
    Ok(())
}

/// A theme in TOML, or a MapLibre style.
fn theme(bytes: &[u8]) -> Outcome {
    String::from_utf8_lossy(bytes).parse::<Theme>().map(drop).map_err(checked_error)
}

/// The file in which the user's pins are saved.
fn pins(bytes: &[u8]) -> Outcome {
    let folder = folder_with([("pins.geojson", bytes)]);
    for pin in PinFile::new(folder.path().join("pins.geojson")).read().map_err(checked_error)? {
        assert_is_text(pin.name);
    }
    Ok(())
}

/// Keys, mouse reports, pastes and replies from the terminal.
#[cfg(all(unix, not(mapglass_portable)))]
fn terminal_input(bytes: &[u8]) -> Outcome {
    let input_count = crate::terminal::parse_in_pieces(bytes);
    if input_count > 0 { Ok(()) } else { Err(Refusal::NoTerminalInput) }
}

/// A geometry in a table's cell. The bytes are read both as WKB and as text, such as WKT.
fn geometry(bytes: &[u8]) -> Outcome {
    let hex: String = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    let mut outcome = Err(Refusal::NoGeometry);
    for text in [hex.into(), String::from_utf8_lossy(bytes)] {
        if let Ok((traced, _)) = formats::table::read_position(&text, None) {
            assert_is_sound(&traced.parts.into_iter().map(Feature::new).collect());
            outcome = Ok(());
        }
    }
    outcome
}

/// One vector or raster tile, which may be compressed. The decoder's verdict is not passed on, so
/// a test of its own checks the seeds.
fn tile(bytes: &[u8]) -> Outcome {
    tiles::try_tile(bytes);
    Ok(())
}

/// A file of any format that can be read from a pipe.
fn piped_file(bytes: &[u8]) -> Outcome {
    check_file(Input::from_stream("input", Cursor::new(bytes.to_vec())), &offline_options())
}

/// A file on the disk, which is the only place that a tile set can be read from.
fn saved_file(bytes: &[u8]) -> Outcome {
    let folder = folder_with([("input", bytes)]);
    check_path(&folder.path().join("input"), &offline_options())
}

/// A file of a format that can have a spatial index.
fn indexed_file(bytes: &[u8]) -> Outcome {
    let folder = folder_with([("input", bytes)]);
    check_with_and_without_index(&folder.path().join("input"))
}

/// The files of a Shapefile, joined in the order of [`seeds::SHAPEFILE_PARTS`].
fn shapefile(bytes: &[u8]) -> Outcome {
    let folder = folder_with(seeds::SHAPEFILE_PARTS.into_iter().zip(seeds::split_files(bytes)));
    check_with_and_without_index(&folder.path().join(seeds::SHAPEFILE_PARTS[0]))
}

/// A PNG, JPEG or WebP image, joined with the world file that places it on the map.
fn picture(bytes: &[u8]) -> Outcome {
    let folder = folder_with(["input.png", "input.wld"].into_iter().zip(seeds::split_files(bytes)));
    check_path(&folder.path().join("input.png"), &offline_options())
}

/// Makes a temporary folder that holds files of these names and contents.
fn folder_with<'a>(files: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> tempfile::TempDir {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).expect("a temporary file can be written");
    }
    folder
}

/// An input may name a server, which must never be contacted.
fn offline_options() -> OpenOptions {
    let catalog = Catalog::new(SourceOptions::default().offline(true), Default::default());
    OpenOptions { catalog, ..OpenOptions::default() }
}

/// Opens the file twice, because a spatial index is read only when there is a `--bbox`.
fn check_with_and_without_index(path: &Path) -> Outcome {
    let mut options = offline_options();
    let whole = check_path(path, &options);
    options.part.bounds = Some("-170,-80,170,80".parse().expect("the box is valid"));
    let within_box = check_path(path, &options);
    whole.and(within_box)
}

fn check_path(path: &Path, options: &OpenOptions) -> Outcome {
    check_file(Input::open(path, None).expect("a temporary file can be opened"), options)
}

/// Detects the format, reads the input and checks each of its datasets. A feature that had to be
/// skipped counts as a refusal.
fn check_file(input: Input, options: &OpenOptions) -> Outcome {
    let opened = formats::open::open_input(input, options).map_err(checked_error)?;
    let mut outcome = Ok(());
    for dataset in opened.datasets {
        dataset.notes.iter().for_each(assert_is_text);
        let dataset_outcome = match dataset.data {
            Data::Features(set) => {
                assert_is_sound(&set);
                let problem = set.provenance.problems.first().cloned();
                problem.map_or(Ok(()), |problem| Err(Refusal::SkippedFeature { problem }))
            }
            // Opening a raster or a tile set reads little more than its header, so fetch some
            // pixels too. One pixel of a raster makes it decode a block, at far less cost than
            // warping a whole tile.
            Data::Source(_) => unreachable!("no source was asked for"),
            Data::Tiles(source) => match &source.raster {
                Some(view) => view
                    .raster
                    .read_values(PixelPlace::default())
                    .map(drop)
                    .map_err(Refusal::by_parser),
                None => load_one_tile(&source),
            },
        };
        outcome = outcome.and(dataset_outcome);
    }
    outcome
}

/// Loads and decodes the tile in the middle of the source's deepest level.
fn load_one_tile(source: &Source) -> Outcome {
    let store = TileStore::new(source, None).ok_or(Refusal::NoTiles)?;
    let info = store.info().ok_or(Refusal::NoDescription)?;
    let middle = info.bounds.map_or((0.5, 0.5).into(), |bounds| bounds.to_mercator().center());
    store.want(vec![TileSpot::at(middle, *info.levels.end()).id()]);
    store.wait_while(None, |progress| progress.loading > 0 && progress.error.is_none());
    let progress = store.progress();
    match progress.error {
        Some((cause, _)) => Err(Refusal::by_parser(cause)),
        // The tiles of a TileJSON are on a server, which is not asked.
        None if progress.offline => Ok(()),
        None if progress.shown == 0 => Err(Refusal::NoMiddleTile),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests;
