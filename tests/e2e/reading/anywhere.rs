//! Every format, through every kind of location, plain and compressed, gives the same result as
//! the plain file on disk does.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use image::{ImageFormat, RgbImage};
use pmtiles::TileType;
use serde_json::Value;
use zip::CompressionMethod;

use super::{LARGE_GEOPACKAGE, fixture};
use crate::support::archives::{pmtiles, range_reply, write_mbtiles};
use crate::support::command::{BINARY, Home};
use crate::support::packing::{brotli, gzip, zip, zstd};
use crate::support::server::{Reply, Server};
use crate::support::tiff::geotiff;
use crate::support::tiles::{self, around};

/// The names and bytes of a file and, after it, its sidecars.
type Files = Vec<(String, Vec<u8>)>;
/// What is added to a name, and the function that compresses the bytes.
type Packing = (&'static str, fn(&[u8]) -> Vec<u8>);

const PACKINGS: [Packing; 4] =
    [("", <[u8]>::to_vec), (".gz", gzip), (".zst", zstd), (".br", brotli)];
const PLACE: [f64; 2] = [48.5, 11.5];
/// Neither the pixels of a raster nor the tiles of an archive are read by `info`.
const READS_PIXELS: &[&str] = &["inspect", "--json", "48.5,11.5"];
const READS_TILES: &[&str] = &[
    "render",
    "--size",
    "16x8",
    "--color",
    "truecolor",
    "--labels",
    "off",
    "--zoom",
    "10",
    "48.5,11.5",
];

struct Sample {
    /// What `info` calls the format.
    format: &'static str,
    files: Files,
    /// A command whose output must not depend on the location either.
    also: Option<&'static [&'static str]>,
}

fn samples(home: &Home) -> Vec<Sample> {
    let made = |format, files: &[(&str, &[u8])]| {
        let files = files.iter().map(|&(name, bytes)| (name.into(), bytes.into())).collect();
        Sample { format, files, also: None }
    };
    let stored = |format, names: &[&str]| {
        let read = |&name: &&str| (name.into(), std::fs::read(fixture(name)).unwrap());
        Sample { format, files: names.iter().map(read).collect(), also: None }
    };
    let pixels = |sample| Sample { also: Some(READS_PIXELS), ..sample };
    let tile_set = |sample| Sample { also: Some(READS_TILES), ..sample };
    let tiff = geotiff([400, 400], Some([11.0, 49.0]), 0.0025, |x, y| (x + y) as i16);
    let moved =
        b"<PAMDataset><GeoTransform>11.2, 0.001, 0, 48.6, 0, -0.001</GeoTransform></PAMDataset>";
    let picture = RgbImage::from_fn(20, 20, |x, y| [x as u8, y as u8, 7].into());
    let picture = tiles::encoded(&picture, ImageFormat::Png);
    write_mbtiles(&home.path("made.mbtiles"), around(PLACE, 9, 1), tiles::patterned);
    // Without a credit of its own, the map would show the file's name.
    let credit = "INSERT INTO metadata VALUES ('attribution', 'Us')";
    rusqlite::Connection::open(home.path("made.mbtiles")).unwrap().execute(credit, []).unwrap();
    let mbtiles = std::fs::read(home.path("made.mbtiles")).unwrap();
    let pmtiles =
        pmtiles(TileType::Png, [11.0, 48.0, 12.0, 49.0], around(PLACE, 9, 1), tiles::patterned);
    let tilejson =
        br#"{"tiles":["http://127.0.0.1:9/{z}/{x}/{y}.png"],"maxzoom":8,"attribution":"Us"}"#;
    // Only its last row shows that longitude comes first.
    let long_table = "11.5,48.1\n".repeat(9000) + "151.2,-33.9\n";
    vec![
        stored("geojson", &["nan.geojson"]),
        made(
            "geojson",
            &[("a.ndjson", b"{\"lat\":48.1,\"lon\":11.5,\"speed\":3}\n{\"lat\":48,\"lon\":11}\n")],
        ),
        stored("topojson", &["point.topojson"]),
        made("csv", &[("a.csv", long_table.as_bytes())]),
        made("csv", &[("b.csv", b"code,lat,lon\n7,48.1,11.5\n"), ("b.csvt", b"String,Real,Real")]),
        made("wkt", &[("a.wkt", b"LINESTRING (11 48, 12 49)\n")]),
        stored("gpx", &["garmin-route.gpx"]),
        stored("tcx", &["ride.tcx"]),
        stored("kml", &["kml-commas.kml"]),
        stored("kml", &["multi.kmz"]),
        stored("nmea", &["log.nmea"]),
        stored("xlsx", &["towns.xlsx"]),
        made("ods", &[("a.ods", &spreadsheet())]),
        stored("shapefile", &["fields.shp", "fields.dbf", "fields.prj"]),
        made("geopackage", &[("a.gpkg", &LARGE_GEOPACKAGE)]),
        stored("flatgeobuf", &["fields.fgb"]),
        stored("parquet", &["fields.parquet"]),
        stored("photo", &["photo.jpg"]),
        pixels(made("geotiff", &[("a.tif", &tiff)])),
        pixels(made("geotiff", &[("b.tif", &tiff), ("b.tif.aux.xml", moved)])),
        pixels(made("picture", &[("a.png", &picture), ("a.pgw", b"0.05 0 0 -0.05 11 49")])),
        tile_set(made("mbtiles", &[("a.mbtiles", &mbtiles)])),
        tile_set(made("pmtiles", &[("a.pmtiles", &pmtiles)])),
        made("tilejson", &[("a.json", tilejson)]),
    ]
}

/// The least that makes an OpenDocument spreadsheet with one position in it.
fn spreadsheet() -> Vec<u8> {
    let cell = |text| {
        format!(
            "<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>"
        )
    };
    let row = |texts: [&'static str; 2]| {
        format!("<table:table-row>{}</table:table-row>", texts.map(cell).concat())
    };
    let rows = [["lat", "lon"], ["48.1", "11.5"]].map(row).concat();
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet><table:table table:name='a'>\
         {rows}</table:table></office:spreadsheet></office:body></office:document-content>"
    );
    let files = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ];
    zip(&files.map(|(name, text)| (name.into(), text.into())), CompressionMethod::STORE)
}

/// A web server and a bucket in one. Only under `/whole/` does it ignore ranges.
struct Site {
    server: Server,
    files: Arc<Mutex<HashMap<String, Vec<u8>>>>,
}

impl Site {
    fn new() -> Self {
        let files = Arc::<Mutex<HashMap<String, Vec<u8>>>>::default();
        let served = files.clone();
        let server = Server::new(move |request| {
            let reply = match served.lock().unwrap().get(&request.path) {
                Some(file) if request.path.starts_with("/whole/") => Reply::ok(file.clone()),
                Some(file) => range_reply(file, &file.len().to_string(), request),
                None => Reply::status(404),
            };
            // The content type is only ever a hint.
            reply.header("Content-Type", "text/html")
        });
        Self { server, files }
    }

    /// Serves the files in a folder, and returns the URL of the first.
    fn serve(&self, folder: &str, files: &Files) -> String {
        for (name, bytes) in files {
            self.files.lock().unwrap().insert(format!("/{folder}/{name}"), bytes.clone());
        }
        format!("{}/{folder}/{}", self.server.url, files[0].0)
    }
}

/// Puts the files in every kind of location that can hold them, and returns the arguments for those.
fn locations(home: &Home, site: &Site, files: &Files, is_brotli: bool) -> Vec<String> {
    let name = &files[0].0;
    let write = |files: &Files| {
        let paths: Vec<_> = files.iter().map(|(name, bytes)| home.write(name, bytes)).collect();
        paths[0].clone()
    };
    let one = |name: &str, bytes| vec![(name.to_owned(), bytes)];
    let deflated = one(&format!("{name}-deflated.zip"), zip(files, CompressionMethod::DEFLATE));
    let stored = one(&format!("{name}-stored.zip"), zip(files, CompressionMethod::STORE));
    site.serve("bucket", files);
    let mut arguments = vec![
        write(files),
        format!("file://{}", write(files)),
        format!("{}/{name}", write(&stored)),
        site.serve("ranged", files),
        format!("{}/{name}", site.serve("ranged", &deflated)),
        format!("s3://bucket/{name}"),
        write(&deflated),
        site.serve("ranged", &stored),
    ];
    // A PMTiles archive is refused without ranges, since it may well hold the whole planet.
    if !name.ends_with(".pmtiles") {
        arguments.push(site.serve("whole", files));
    }
    // Sidecars are found by name, and Brotli has no signature.
    if files.len() == 1 && !is_brotli {
        let plain_name = name.replace('.', "_");
        for misleading in [plain_name.clone(), plain_name + ".json"] {
            let files = one(&misleading, files[0].1.clone());
            arguments.extend([write(&files), site.serve("ranged", &files)]);
        }
        arguments.push("-".into());
    }
    arguments
}

/// What the commands say of a sample, without the names of the file and its layers.
fn outcome(home: &Home, sample: &Sample, argument: &str, bytes: &[u8]) -> Vec<Value> {
    let stdin = if argument == "-" { bytes } else { &[] };
    let run = |command: &[&str]| {
        let outcome = home.pipe(stdin, BINARY, &[command, &[argument]].concat());
        let Ok(mut json) = serde_json::from_str::<Value>(&outcome.stdout) else {
            // The plain file must give a result, or there would be nothing to compare.
            assert!(
                outcome.code == 0 || argument != home.path(&sample.files[0].0),
                "{}",
                outcome.stderr
            );
            return [outcome.stdout, outcome.stderr].concat().into();
        };
        json["file"] = Value::Null;
        // All sources that are opened by their URL have one format.
        if json["format"] == "tiles" && argument.contains("://") {
            json["format"] = sample.format.into();
        }
        for layer in json["layers"].as_array_mut().unwrap() {
            layer["name"] = Value::Null;
        }
        json
    };
    [&["info", "--json"][..]].into_iter().chain(sample.also).map(run).collect()
}

/// Returns a line for each location of the sample that gives another result than the plain file.
fn differences(sample: &Sample) -> Vec<String> {
    let site = Site::new();
    let home = Home::online().with("AWS_ENDPOINT_URL", &site.server.url);
    let mut expected = None;
    let mut differences = Vec::new();
    for (ending, pack) in PACKINGS {
        let packed = |(name, bytes): &(String, Vec<u8>)| (format!("{name}{ending}"), pack(bytes));
        let files: Files = sample.files.iter().map(packed).collect();
        for argument in locations(&home, &site, &files, ending == ".br") {
            let actual = outcome(&home, sample, &argument, &files[0].1);
            let expected = expected.get_or_insert_with(|| actual.clone());
            assert_eq!(expected[0]["format"], sample.format, "{argument}: {expected:?}");
            if actual != *expected {
                differences.push(format!("{argument} ({ending}): {actual:?}\n  not {expected:?}"));
            }
        }
    }
    differences
}

#[test]
fn every_format_gives_the_same_result_from_every_location() {
    let samples = samples(&Home::new());
    let differences: Vec<_> = std::thread::scope(|scope| {
        let share = |samples| {
            scope.spawn(move || <[Sample]>::iter(samples).flat_map(differences).collect::<Vec<_>>())
        };
        let threads: Vec<_> = samples.chunks(6).map(share).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n"));
}
