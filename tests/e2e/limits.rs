//! Small files that expand without end are refused with the name of the limit, and ordinary files
//! that compress well still open. `limits.py` makes the Parquet variants.

use rusqlite::Connection;
use serde_json::json;

use crate::reading::gdal::shell;
use crate::reading::{Info, fixture};
use crate::support::assert_has;
use crate::support::command::{BINARY, Home};
use crate::support::session::Session;

const REPEATED_TEXT: &[u8] = include_bytes!("../data/limits/repeated-text.parquet");
const REPEATED_ROWS: &[u8] = include_bytes!("../data/limits/repeated-rows.parquet.gz");
const DECODED: &str = "MB for a file of its size";
const ROWS: &str = "rows for a file of its size";
const WORK: &str = "limit on work";
const ENDLESS: &str = "WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r)";

#[track_caller]
fn assert_refused(name: &str, content: impl AsRef<[u8]>, options: &str, limit: &str) {
    let home = Home::new();
    home.write(name, content);
    home.run(&format!("info {name} {options}")).assert_refused(limit);
}

#[test]
fn parquet_that_repeats_a_text_or_a_row_is_refused_by_each_command() {
    let home = Home::new();
    home.write("text.parquet", REPEATED_TEXT);
    home.write("rows.parquet.gz", REPEATED_ROWS);
    for command in ["info", "render", ""] {
        home.run(&format!("{command} text.parquet")).assert_refused(DECODED);
        home.run(&format!("{command} rows.parquet.gz")).assert_refused(ROWS);
    }
    let session = Session::explore(&home, [160, 24], "");
    session.send("oatext.parquet\r");
    session.wait_for(DECODED);
}

/// A Parquet file without rows, whose schema has these names and numbers of children.
fn parquet_with_schema(elements: &[(&str, usize)]) -> Vec<u8> {
    let varint = |number: usize| {
        let groups = (0..5).map(|group| (number >> (7 * group)) as u8 & 0x7f);
        let marks = [0x80, 0x80, 0x80, 0x80, 0];
        groups.zip(marks).map(|(bits, mark)| bits | mark).collect::<Vec<_>>()
    };
    // In Thrift's compact protocol: the version, and the start of a list of structs.
    let mut footer = [&[0x15, 2, 0x19, 0xfc][..], &varint(elements.len())].concat();
    for (name, child_count) in elements {
        // A required 32-bit integer, unless it has children.
        footer.extend([0x15, 2, 0x25, 0, 0x18]);
        footer.extend([&varint(name.len()), name.as_bytes(), &[0x15]].concat());
        footer.extend([varint(child_count * 2), vec![0]].concat());
    }
    footer.extend([0x16, 0, 0x19, 0x0c, 0]);
    [&b"PAR1"[..], &footer, &(footer.len() as u32).to_le_bytes(), b"PAR1"].concat()
}

#[test]
fn a_parquet_schema_is_checked_before_it_is_built() {
    let long_name = "n".repeat(100_000);
    for (elements, limit) in [
        ([vec![("a", 1); 30_000], vec![("a", 0)]].concat(), "limit of 100 levels"),
        ([vec![("a", 40_000)], vec![("a", 0); 40_000]].concat(), "limit of 32767 columns"),
        ([vec![("a", 1), (&long_name, 30_000)], vec![("a", 0); 30_000]].concat(), "4096 bytes"),
        (vec![("a", i32::MAX as usize), ("a", 0)], "footer is damaged"),
    ] {
        assert_refused("a.parquet", parquet_with_schema(&elements), "", limit);
    }
}

#[test]
#[ignore = "needs GeoPandas"]
fn each_encoding_of_parquet_is_measured() {
    let home = Home::new();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/limits.py");
    let files = shell(&home, &format!("python3 {script}"));
    assert_eq!(files.lines().count(), 26);
    for (name, rows) in files.lines().map(|line| line.split_once(' ').unwrap()) {
        if name.starts_with("bomb") {
            home.run(&format!("info {name}")).assert_refused(DECODED);
        } else {
            assert_eq!(Info::of(&home, name, &[]).layer()["features"].to_string(), rows, "{name}");
        }
    }
}

/// A copy of a GeoPackage with two features in the table `fields`, changed by this SQL.
fn geopackage(sql: &str) -> Vec<u8> {
    let home = Home::new();
    let path = home.write("a.gpkg", std::fs::read(fixture("fields.gpkg")).unwrap());
    Connection::open(&path).unwrap().execute_batch(sql).unwrap();
    std::fs::read(path).unwrap()
}

/// A GeoPackage whose only layer is a view of this query.
fn geopackage_with_view(query: &str) -> Vec<u8> {
    geopackage(&format!(
        "PRAGMA foreign_keys = OFF; CREATE VIEW v AS {query}; \
         UPDATE gpkg_contents SET table_name = 'v'; UPDATE gpkg_geometry_columns SET table_name = 'v'"
    ))
}

#[test]
fn a_geopackage_view_without_end_is_refused() {
    let many_blobs = (0..1900).map(|index| format!(", zeroblob(50000) b{index}"));
    let many_blobs: String = many_blobs.collect();
    for (query, limit) in [
        (format!("{ENDLESS} SELECT i, NULL geom FROM r"), "the limit"),
        (format!("{ENDLESS} SELECT i, NULL geom FROM r WHERE i < 0"), WORK),
        (format!("{ENDLESS} SELECT i, NULL geom FROM r ORDER BY -i"), WORK),
        (
            format!("{ENDLESS} SELECT NULL geom FROM r WHERE length(randomblob(50000)) = i - i"),
            WORK,
        ),
        (format!("{ENDLESS} SELECT NULL geom {many_blobs} FROM r"), "the limit"),
        ("SELECT geom, zeroblob(900000000) b FROM fields".into(), "longer than the limit"),
    ] {
        assert_refused("a.gpkg", geopackage_with_view(&query), "", limit);
    }
}

#[test]
fn the_metadata_and_the_generated_columns_of_a_geopackage_are_limited_too() {
    let repeated = |table: &str, condition: &str| {
        format!(
            "ALTER TABLE {table} RENAME TO old; \
             CREATE VIEW {table} AS {ENDLESS} SELECT old.* FROM old, r WHERE {condition}"
        )
    };
    let generated = "CREATE TABLE t (a, geom AS (zeroblob(900000000 + a))); \
        PRAGMA writable_schema = ON; PRAGMA foreign_keys = OFF; \
        CREATE TABLE u (a); INSERT INTO u VALUES (1); \
        UPDATE sqlite_master SET rootpage = (SELECT rootpage FROM sqlite_master WHERE name = 'u') \
        WHERE name = 't'; DELETE FROM sqlite_master WHERE name = 'u'; \
        UPDATE gpkg_contents SET table_name = 't'; UPDATE gpkg_geometry_columns SET table_name = 't'";
    for sql in [repeated("gpkg_spatial_ref_sys", "i < 0"), generated.into()] {
        assert_refused("a.gpkg", geopackage(&sql), "", "the limit");
    }
}

#[test]
fn a_view_that_joins_each_shape_to_many_rows_opens() {
    let home = Home::new();
    let steps = "WITH RECURSIVE r(step) AS (SELECT 1 UNION ALL SELECT step + 1 FROM r LIMIT 2000)";
    home.write(
        "a.gpkg",
        geopackage_with_view(&format!("{steps} SELECT geom, step FROM fields, r")),
    );
    assert_eq!(Info::of(&home, "a.gpkg", &[]).layer()["features"], 4000);
}

#[test]
fn mbtiles_whose_tiles_or_metadata_never_end_are_refused() {
    let tile = "0 zoom_level, 0 tile_column, 0 tile_row";
    for sql in [
        format!("CREATE VIEW tiles AS {ENDLESS} SELECT {tile}, x'00' tile_data FROM r WHERE i < 0"),
        format!("CREATE VIEW tiles AS SELECT {tile}, randomblob(900000000) tile_data"),
        format!(
            "CREATE VIEW tiles AS SELECT {tile}, x'00' tile_data; \
             CREATE VIEW metadata AS {ENDLESS} SELECT 'a' name, 'b' value FROM r WHERE i < 0"
        ),
    ] {
        let home = Home::new();
        Connection::open(home.path("a.mbtiles")).unwrap().execute_batch(&sql).unwrap();
        home.run("info a.mbtiles").assert_refused("the limit");
    }
}

/// A FlatBuffer, with its length before it. The root table has `field`, which is a vector of `count`
/// offsets to one and the same table. That one has a vector of `item_count` in `inner_field`.
fn aliasing_buffer(field: usize, count: u32, inner_field: usize, item_count: u32) -> Vec<u8> {
    // A vtable with room for eight fields, and then its table with the offset of what follows.
    let table = |field: usize| {
        let mut vtable = [20_u16, 8, 0, 0, 0, 0, 0, 0, 0, 0];
        vtable[2 + field] = 4;
        [&vtable.map(u16::to_le_bytes).concat()[..], &[20, 0, 0, 0, 4, 0, 0, 0]].concat()
    };
    let mut bytes = [&24_u32.to_le_bytes()[..], &table(field), &count.to_le_bytes()].concat();
    bytes.extend((0..count).flat_map(|index| (4 * (count - index) + 20).to_le_bytes()));
    bytes.extend([table(inner_field), item_count.to_le_bytes().into()].concat());
    bytes.extend(vec![0; 8 * item_count as usize]);
    [&(bytes.len() as u32).to_le_bytes()[..], &bytes].concat()
}

#[test]
fn flatgeobuf_whose_offsets_all_lead_to_one_place_meets_a_limit() {
    const MAGIC: &[u8] = b"fgb\x03fgb\0";
    // The numbers of the fields, from FlatGeobuf's schemas.
    const COLUMNS: usize = 7;
    const NAME: usize = 0;
    const PARTS: usize = 7;
    const XY: usize = 1;
    let header =
        |count, name_bytes| [MAGIC, &aliasing_buffer(COLUMNS, count, NAME, name_bytes)].concat();
    assert_refused("a.fgb", header(100_000, 1), "", "limit of 32767 columns");
    assert_refused("a.fgb", header(30_000, 100_000), "", "limit of 4096 bytes");

    // A header of multipolygons, and a feature whose only field leads to the root table after it.
    let mut file = [MAGIC, &[21, 0, 0, 0, 16, 0, 0, 0]].concat();
    file.extend([10, 0, 5, 0, 0, 0, 0, 0, 4, 0, 0, 0, 12, 0, 0, 0, 6]);
    let geometry = &aliasing_buffer(PARTS, 50_000, XY, 50_000)[8..];
    file.extend((geometry.len() as u32 + 20).to_le_bytes());
    file.extend([12, 0, 0, 0, 6, 0, 8, 0, 4, 0, 0, 0, 8, 0, 0, 0, 24, 0, 0, 0]);
    file.extend(geometry);
    let home = Home::new();
    home.write("a.fgb", file);
    assert_has(&home.run("info a.fgb").ok(), "its parts repeat to more than the limit");
}

#[test]
fn a_shapefile_index_that_repeats_a_record_is_refused() {
    let home = Home::new();
    let shapes = std::fs::read(fixture("fields.shp")).unwrap();
    home.write("a.shp", &shapes);
    home.write("a.prj", std::fs::read(fixture("fields.prj")).unwrap());
    // Each of 1000 rows starts at word 50 and has the length of the record there, so the index
    // looks sound. One node of the tree holds them all.
    let entry = [&[0, 0, 0, 50], &shapes[104..108]].concat();
    home.write("a.shx", [&shapes[..100], &entry.repeat(1000)].concat());
    let mut tree = [&b"SQT\x01\x01\0\0\0"[..], &1000_u32.to_le_bytes(), &[0; 8]].concat();
    tree.extend([-1e9, -1e9, 1e9, 1e9_f64].map(f64::to_le_bytes).concat());
    tree.extend([1000].into_iter().chain(0..1000).chain([0]).flat_map(u32::to_le_bytes));
    home.write("a.qix", tree);
    home.run("info a.shp --bbox -5,50,1,58").assert_refused("its index is damaged");

    // With lengths that fit no record, the index is seen to be wrong at once and is not used.
    home.write("a.shx", [&shapes[..100], &[0, 0, 0, 50, 0, 0, 0, 0].repeat(1000)].concat());
    let info = Info::of(&home, "a.shp", &["--bbox", "-5,50,1,58"]);
    assert_eq!(info.layer()["features"], 2);
    assert_has(&info.0["notes"].to_string(), "its .shx file does not match its shapes");
}

#[test]
fn kml_copies_neither_entities_nor_a_huge_folder_name_to_each_placemark() {
    let placemark = "<Placemark><name>&b;</name><styleUrl>#s</styleUrl>\
        <Point><coordinates>8,47</coordinates></Point></Placemark>";
    let long = "x".repeat(1 << 20);
    let placemarks = placemark.repeat(2000);
    let folder = format!("<kml><Folder><name>{long}</name>{placemarks}</Folder></kml>");
    assert_refused("a.kml", folder, "", DECODED);

    let home = Home::new();
    let entities = format!("<!DOCTYPE kml [<!ENTITY a '{long}'><!ENTITY b '&a;&a;&a;&a;'>]>");
    let style = format!("<StyleMap id='s'><Pair><styleUrl>#{long}</styleUrl></Pair></StyleMap>");
    home.write("a.kml", format!("<kml>{style}{placemarks}</kml>"));
    assert_eq!(Info::of(&home, "a.kml", &[]).layer()["features"], 2000);
    home.write("b.kml", format!("{}<kml>{placemark}</kml>", entities.replace(&long, "x")));
    assert_has(&home.run("inspect 47,8 b.kml").ok(), "&b;");
}

#[test]
fn a_style_that_doubles_a_text_forty_times_is_refused() {
    let doubled = |inner, _| json!(["let", "v", inner, ["concat", ["var", "v"], ["var", "v"]]]);
    let width = json!(["length", (0..40).fold(json!("xx"), doubled)]);
    let layer = json!({ "id": "roads", "type": "line", "paint": { "line-width": width } });
    let home = Home::new();
    home.write("a.json", json!({ "version": 8, "layers": [layer] }).to_string());
    for words in [&["render", "--theme", "a.json"][..], &["--theme", "a.json"]] {
        let refusal = "the line-width of layer roads builds values of more than the limit";
        home.pipe(b"", BINARY, words).assert_refused(refusal);
    }
}
