//! Small valid inputs for each fuzz target. Random bytes would fail a parser's first check, so
//! the mutations start from these. A test checks that each seed is accepted.
//!
//! The binary seeds are files in `tests/data`, or are put together here.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

type Seeds = Vec<Vec<u8>>;

/// The bytes of a file in `tests/data`.
macro_rules! fixture {
    ($path:literal) => {
        include_bytes!(concat!("../../tests/data/", $path))
    };
}

/// A fuzzer mutates a single input, so the files of a format that has several are joined, with
/// this separator between them.
const NEXT_FILE: &[u8] = b"<next file>";

/// The names that the joined files of a Shapefile are saved under, in their order.
pub(super) const SHAPEFILE_PARTS: [&str; 6] =
    ["input.shp", "input.dbf", "input.prj", "input.shx", "input.qix", "input.cpg"];

/// A Mapbox Vector Tile with the layer `water`, which holds one polygon named "Sea".
const VECTOR_TILE: &[u8] = b"\x1a\x2c\x78\x02\x0a\x05water\x12\x11\x12\x02\0\0\x18\x03\x22\x09\x09\x06\x0c\x12\x0a\x0c\x18\x2c\x0f\x1a\x04name\x22\x05\x0a\x03Sea\x28\x80\x20";

/// Splits an input into the files that were joined with [`NEXT_FILE`].
pub(super) fn split_files(mut bytes: &[u8]) -> Vec<&[u8]> {
    let mut files = Vec::new();
    while let Some(end) = bytes.windows(NEXT_FILE.len()).position(|window| window == NEXT_FILE) {
        files.push(&bytes[..end]);
        bytes = &bytes[end + NEXT_FILE.len()..];
    }
    files.push(bytes);
    files
}

fn join_files(files: &[&[u8]]) -> Vec<u8> {
    files.join(NEXT_FILE)
}

fn copies(seeds: &[&[u8]]) -> Seeds {
    seeds.iter().map(|seed| seed.to_vec()).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("a Vec can be written to")
}

pub(super) fn filters() -> Seeds {
    copies(&[
        b"mag >= 4 and place like '%Alaska_%'",
        b"not (felt or \"mag\" between -1.5 and 2e3) && day < 2025-01-01",
        b"place not in ('a', 'it''s') || mag is not null",
    ])
}

pub(super) fn map_files() -> Seeds {
    copies(&[include_bytes!("../../tests/e2e/maps/version_1.mapglass")])
}

/// A zero byte marks the moment at which a frame is drawn. Each stream leaves at least one feature.
pub(super) fn streams() -> Seeds {
    copies(&[
        br#"{"type":"Feature","id":7,"geometry":{"type":"Point","coordinates":[11.5,48.1]},"properties":{"speed":5,"heading":90}}"#,
        b"{\"id\":\"a\",\"pos\":{\"lat\":48.1,\"lon\":11.5},\"speed\":1.5}\n\0{\"id\":\"a\",\"geometry\":null}\n{\"id\":\"b\",\"lat\":1,\"lon\":2}",
        b"id,lat,lon,speed\r\na,48.1,11.5,3\r\nb,-33.9,179.9,n/a\r\na,,,\r\n",
        b"bus7 48.1 11.5\n\0bus7 32U 691611 5334758\n2026-01-01T10:00:00Z Kim: 48 06 N 11 30 W",
        b"$GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W*6A\n",
    ])
}

/// CSV, CSV with WKT, GeoJSON, TopoJSON, GPX, KML, NMEA and TCX.
pub(super) fn text_files() -> Seeds {
    copies(&[
        b"name;lat;lon\n\"a;b\";48,1;11,5\nc;49,25;12,5\n",
        b"id,WKT\n1,\"POLYGON ((170 1,-170 1,-170 5,170 1))\"\n",
        br#"{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:32632"}},"features":[{"type":"Feature","properties":{"stroke":"red"},"geometry":{"type":"LineString","coordinates":[[691611,5334758,1],[691711,5334858,9]]}}]}"#,
        br#"{"type":"Topology","transform":{"scale":[1,1],"translate":[0,0]},"arcs":[[[0,0],[1,0],[0,1],[-1,-1]]],"objects":{"a":{"type":"Polygon","arcs":[[-1]]}}}"#,
        br#"<gpx><wpt lat="1" lon="2"><name>a&amp;b</name></wpt><trk><trkseg><trkpt lat="1" lon="2"><ele>5</ele><time>2024-01-01T00:00:00Z</time></trkpt><trkpt lat="1.1" lon="2"/></trkseg></trk></gpx>"#,
        b"<kml><Placemark><name>a</name><Polygon><outerBoundaryIs><LinearRing><coordinates>1,2,0 3,4 5,2 1,2</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>",
        b"$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\n",
        fixture!("files/ride.tcx"),
    ])
}

/// A point with an SRID in little-endian EWKB, a collection in big-endian WKB, and EWKT.
pub(super) fn geometries() -> Seeds {
    copies(&[
        b"\x01\x01\0\0\x20\xe6\x10\0\0\0\0\0\0\0\0\x27\x40\0\0\0\0\0\0\x48\x40",
        b"\0\0\0\0\x07\0\0\0\x01\0\0\0\0\x02\0\0\0\x02\x40\x27\0\0\0\0\0\0\x40\x48\0\0\0\0\0\0\x40\x28\0\0\0\0\0\0\x40\x49\0\0\0\0\0\0",
        b"SRID=4326;GEOMETRYCOLLECTION(POINT Z (1 2 3),MULTIPOLYGON(((0 80,120 80,-120 80,0 80))))",
    ])
}

/// A URN, a UTM zone, two PROJ strings, WKT 1, WKT 2 and PROJJSON.
pub(super) fn systems() -> Seeds {
    copies(&[
        b"urn:ogc:def:crs:EPSG::27700",
        b"utm:33N",
        b"+proj=lcc +lat_1=49 +lat_2=44 +lat_0=46.5 +lon_0=3 +x_0=700000 +ellps=GRS80 +towgs84=1,2,3 +units=us-ft",
        b"+proj=laea +lat_0=90 +a=6371000 +b=6371000",
        br#"PROJCS["a",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000],PARAMETER["Central_Meridian",9.5],PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1]]"#,
        br#"PROJCRS["a",BASEGEOGCRS["b",DATUM["c",ELLIPSOID["d",6378137,298.25,LENGTHUNIT["metre",1]]]],CONVERSION["e",METHOD["Albers Equal Area",ID["EPSG",9822]],PARAMETER["Latitude of 1st standard parallel",29.5,ANGLEUNIT["degree",0.01745]]],CS[Cartesian,2],AXIS["x",east],LENGTHUNIT["metre",1]]"#,
        br#"{"type":"GeographicCRS","name":"a","datum":{"name":"b","ellipsoid":{"semi_major_axis":6378137,"inverse_flattening":298.25}},"id":{"authority":"EPSG","code":4258}}"#,
    ])
}

/// An NTv2 file with one cell, which reaches 1° north and 1° west from 0°, 0°.
pub(super) fn datum_grids() -> Seeds {
    let mut values = [[0; 8]; 26];
    values[0] = 11u64.to_le_bytes();
    // The number of grids, and their unit.
    values[2] = 1u64.to_le_bytes();
    values[3] = *b"DEGREES ";
    // The northern and the western edge, and the two steps.
    for record in [16, 18, 19, 20] {
        values[record] = 1f64.to_le_bytes();
    }
    // The number of nodes.
    values[21] = 4u64.to_le_bytes();
    let mut file: Vec<u8> =
        values.into_iter().flat_map(|value| [[0; 8], value]).flatten().collect();
    file[..8].copy_from_slice(b"NUM_OREC");
    vec![file]
}

/// WMS, WMTS and ArcGIS.
pub(super) fn services() -> Seeds {
    copies(&[
        br#"<WMS_Capabilities version="1.3.0"><Capability><Request><GetMap><Format>image/png</Format></GetMap></Request><Layer><CRS>EPSG:25832</CRS><EX_GeographicBoundingBox><westBoundLongitude>6</westBoundLongitude><eastBoundLongitude>12</eastBoundLongitude><southBoundLatitude>47</southBoundLatitude><northBoundLatitude>55</northBoundLatitude></EX_GeographicBoundingBox><Layer><Name>a</Name><Title>b</Title></Layer></Layer></Capability></WMS_Capabilities>"#,
        br#"<Capabilities xmlns="http://www.opengis.net/wmts/1.0"><Contents><Layer><Identifier>a</Identifier><Format>image/png</Format><TileMatrixSetLink><TileMatrixSet>s</TileMatrixSet></TileMatrixSetLink><ResourceURL resourceType="tile" format="image/png" template="http://127.0.0.1/{TileMatrix}/{TileRow}/{TileCol}"/></Layer><TileMatrixSet><Identifier>s</Identifier><SupportedCRS>urn:ogc:def:crs:EPSG::4326</SupportedCRS><TileMatrix><Identifier>0</Identifier><ScaleDenominator>279541132.01</ScaleDenominator><TopLeftCorner>90 -180</TopLeftCorner><TileWidth>256</TileWidth><TileHeight>256</TileHeight><MatrixWidth>2</MatrixWidth><MatrixHeight>1</MatrixHeight></TileMatrix></TileMatrixSet></Contents></Capabilities>"#,
        br#"{"mapName":"a","copyrightText":"b","singleFusedMapCache":true,"layers":[{"id":0,"name":"c"}],"spatialReference":{"wkid":102100},"fullExtent":{"xmin":-1e6,"ymin":-1e6,"xmax":1e6,"ymax":1e6,"spatialReference":{"wkid":102100}},"tileInfo":{"rows":256,"cols":256,"origin":{"x":-20037508.34,"y":20037508.34},"spatialReference":{"wkid":102100},"lods":[{"level":0,"resolution":156543.03},{"level":1,"resolution":78271.52}]}}"#,
    ])
}

pub(super) fn positions() -> Seeds {
    copies(&[
        b"48\xc2\xb008'13.9\"N 11\xc2\xb034'32.2\"E",
        b"32U PU 91611 34758",
        b"https://www.openstreetmap.org/?mlat=48.1&mlon=11.5#map=15/48.1/11.5",
        b"8FWH4HPG+V6",
        b"EPSG:25832 x=691611, y=5334758",
    ])
}

/// The first byte of each seed says how the rest is split into reads.
#[cfg(all(unix, not(mapglass_portable)))]
pub(super) fn terminal_input() -> Seeds {
    copies(&[
        b"\x07q\x1b[1;2A\x1b[<32;10;-5M\x1b[200~a\xc3\xa9\x1b[201~",
        b"\x04\x1bP1$r48;2;1;2;3m\x1b\\\x1b[?64;4c\x1b_Gi=1;OK\x1b\\",
    ])
}

pub(super) fn tilejson() -> Seeds {
    copies(&[
        br#"{"tilejson":"3.0.0","tiles":["http://127.0.0.1/{z}/{x}/{y}.pbf"],"minzoom":0,"maxzoom":14,"bounds":[5,47,15,55],"attribution":"<b>&copy; a</b>","vector_layers":[{"id":"water"}]}"#,
    ])
}

/// A theme in TOML, and a MapLibre style.
pub(super) fn themes() -> Seeds {
    copies(&[
        b"base = 'light'\nrelief = ['#404030', '#ffffff']\n[shapes]\nmotorway = { color = '#cc0000', from = 4, widths = [[5, 2], [15, 8]] }\n[labels]\ntown = { until = 14, bold = true }\n",
        br##"{"version":8,"sources":{"a":{"type":"vector"}},"layers":[{"id":"b","type":"background","paint":{"background-color":"#eee"}},{"id":"c","type":"line","source":"a","source-layer":"road","filter":["==",["get","class"],"main"],"paint":{"line-color":"hsl(0,50%,50%)","line-width":["interpolate",["linear"],["zoom"],5,1,15,8]}}]}"##,
    ])
}

pub(super) fn pins() -> Seeds {
    copies(&[
        br#"{"type":"FeatureCollection","mapglass_version":1,"features":[{"type":"Feature","id":"a","properties":{"name":"Home"},"geometry":{"type":"Point","coordinates":[11.5,48.1]}}]}"#,
    ])
}

/// One Shapefile with fields of many types, and one with polygons and a spatial index.
///
/// Each .prj holds a code in place of the usual WKT. Matching WKT against the EPSG table would
/// take most of the fuzzer's time, and the `crs` target covers that.
pub(super) fn shapefiles() -> Seeds {
    let fields =
        join_files(&[fixture!("files/fields.shp"), fixture!("files/fields.dbf"), b"EPSG:27700"]);
    let indexed = join_files(&[
        fixture!("seeds/areas.shp"),
        fixture!("seeds/areas.dbf"),
        b"EPSG:4326",
        fixture!("seeds/areas.shx"),
        fixture!("seeds/areas.qix"),
        b"UTF-8",
    ]);
    vec![fields, indexed]
}

pub(super) fn flatgeobuf() -> Seeds {
    copies(&[fixture!("files/fields.fgb"), fixture!("seeds/areas.fgb")])
}

/// One GeoPackage of features, and one of tiles.
pub(super) fn geopackages() -> Seeds {
    copies(&[fixture!("seeds/areas.gpkg"), fixture!("seeds/world.gpkg")])
}

/// GeoParquet with WKB, GeoParquet with native geometry, and a plain table.
pub(super) fn parquet() -> Seeds {
    copies(&[
        fixture!("files/fields.parquet"),
        fixture!("files/native/fields.parquet"),
        fixture!("files/stops.parquet"),
    ])
}

pub(super) fn workbooks() -> Seeds {
    copies(&[fixture!("files/towns.xlsx"), fixture!("seeds/towns.ods")])
}

/// A zip archive and a gzip file.
pub(super) fn archives() -> Seeds {
    vec![fixture!("files/multi.kmz").to_vec(), gzip(b"name,lat,lon\nMunich,48.1,11.5\n")]
}

/// A JPEG with a position in its EXIF tags.
pub(super) fn photos() -> Seeds {
    copies(&[fixture!("files/photo.jpg")])
}

/// Between them they have each compression, strips, tiles, an overview, both byte orders, BigTIFF,
/// several sample types, and a CRS without an EPSG code.
pub(super) fn netcdf() -> Seeds {
    copies(&[
        fixture!("grids/packed.nc"),
        fixture!("grids/curved.nc"),
        fixture!("grids/projected.nc"),
    ])
}

pub(super) fn zarr() -> Seeds {
    copies(&[fixture!("grids/run-v2.zarr.zip"), fixture!("grids/run-v3.zarr.zip")])
}

pub(super) fn grib() -> Seeds {
    copies(&[
        fixture!("grids/edition1.grib"),
        fixture!("grids/packings.grib2"),
        fixture!("grids/grids.grib2"),
    ])
}

pub(super) fn geotiffs() -> Seeds {
    copies(&[
        fixture!("seeds/plain.tif"),
        fixture!("seeds/deflate.tif"),
        fixture!("seeds/lzw.tif"),
        fixture!("seeds/zstd.tif"),
        fixture!("seeds/jpeg.tif"),
        fixture!("rasters/encodings/bits-12-0.tif"),
        fixture!("rasters/encodings/fax-options-5.tif"),
        fixture!("rasters/encodings/half-5.tif"),
        fixture!("rasters/encodings/lerc_zstd-nan-float32.tif"),
        fixture!("rasters/encodings/lzma-9.tif"),
        fixture!("rasters/encodings/packbits.tif"),
        fixture!("rasters/encodings/webp-opaque-no-strips.tif"),
        fixture!("rasters/encodings/ycbcr-2-2.tif"),
    ])
}

/// Each image joined with a world file.
pub(super) fn pictures() -> Seeds {
    let world_file = b"0.03125\n0\n0\n-0.03125\n11\n49\n";
    images().iter().map(|image| join_files(&[image, world_file])).collect()
}

fn images() -> Seeds {
    copies(&[
        fixture!("seeds/gradient.png"),
        fixture!("seeds/gradient.jpg"),
        fixture!("seeds/gradient.webp"),
    ])
}

pub(super) fn tiles() -> Seeds {
    let mut tiles = images();
    tiles.extend([VECTOR_TILE.to_vec(), gzip(VECTOR_TILE)]);
    tiles
}

pub(super) fn mbtiles() -> Seeds {
    copies(&[fixture!("seeds/world.mbtiles")])
}

/// An archive of version 3 whose one tile is listed in a leaf directory. Nothing in it is
/// compressed, so that a mutation reaches the parser and does not just break a checksum.
pub(super) fn pmtiles() -> Seeds {
    const HEADER_BYTES: usize = 127;
    const NO_COMPRESSION: u8 = 1;
    const MVT: u8 = 1;
    // A directory is a list of varints: the number of entries, and then each entry's tile id, run
    // length, length in bytes, and offset plus one. A run length of 0 points to a leaf.
    let leaf = [1, 0, 1, VECTOR_TILE.len() as u8, 1];
    let root = [1, 0, 0, leaf.len() as u8, 1];
    let metadata = br#"{"attribution":"a","vector_layers":[{"id":"water"}]}"#;
    let sections: [&[u8]; 4] = [&root, metadata, &leaf, VECTOR_TILE];

    let mut archive = b"PMTiles\x03".to_vec();
    let mut offset = HEADER_BYTES;
    for section in sections {
        archive.extend((offset as u64).to_le_bytes());
        archive.extend((section.len() as u64).to_le_bytes());
        offset += section.len();
    }
    // The numbers of addressed tiles, of tile entries and of distinct tiles.
    archive.extend(1u64.to_le_bytes().repeat(3));
    let is_clustered = 1;
    let zoom_range = [0, 0];
    archive.extend([is_clustered, NO_COMPRESSION, NO_COMPRESSION, MVT]);
    archive.extend(zoom_range);
    for degrees in [-180i32, -85, 180, 85] {
        archive.extend((degrees * 10_000_000).to_le_bytes());
    }
    // The header ends with the zoom and the centre to start at, which can all be 0.
    archive.resize(HEADER_BYTES, 0);
    archive.extend(sections.concat());
    vec![archive]
}
