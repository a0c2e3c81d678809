//! Tests that open small in-memory files of many formats through `open_input`.

use std::fs;
use std::io::{Cursor, Write};

use super::error::ReadError;
use super::open::open_input;
use super::*;
use crate::coords::{LatLon, MercatorBox, MercatorPoint};
use crate::features::{
    AsWritten, Builder, Detail, Feature, FeatureSet, Geometry, Header, Original, Style,
};
use crate::testing::assert_near;

const POINT: &str = r#"{"type":"Point","coordinates":[2,48]}"#;

fn sets_in(input: Input) -> Result<Vec<FeatureSet>, ReadError> {
    let datasets = open_input(input, &OpenOptions::default())?.datasets.into_iter();
    let set = |data| if let Data::Features(set) = data { set } else { panic!("tiles") };
    Ok(datasets.map(|dataset| set(dataset.data)).collect())
}

fn stream(bytes: impl AsRef<[u8]>) -> Input {
    Input::from_stream("test", Cursor::new(bytes.as_ref().to_vec()))
}

fn open(bytes: impl AsRef<[u8]>) -> Result<FeatureSet, ReadError> {
    Ok(sets_in(stream(bytes))?.remove(0))
}

fn zipped(members: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn gzipped(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bytes.as_ref()).unwrap();
    gzip.finish().unwrap()
}

/// Lists the fields of a set as `name:type`, separated by spaces.
fn types(set: &FeatureSet) -> String {
    let fields = set.fields().into_iter();
    fields
        .map(|field| format!("{}:{}", field.name(), field.field_type()))
        .collect::<Vec<_>>()
        .join(" ")
}

fn at(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn world() -> MercatorBox {
    MercatorBox::new(MercatorPoint::new(0.0, 0.0), MercatorPoint::new(1.0, 1.0))
}

fn longitude_span(layer: &FeatureSet) -> f64 {
    layer.shown().bounds().map(|bounds| bounds.east - bounds.west).unwrap()
}

#[test]
fn the_date_line_is_crossed_the_short_way() {
    let track = r#"<gpx><trk><trkseg><trkpt lat="1" lon="179"/><trkpt lat="1" lon="-179"/>
        </trkseg></trk></gpx>"#;
    let layer = open(format!("\u{feff}{track}")).unwrap();
    assert_eq!(layer.summary(), "1 line of 2 points");
    assert_near(longitude_span(&layer), 2.0, 1e-9);
    let line = &layer.shown().shapes_in(world()).next().unwrap().outlines()[0].points;
    assert_near(MercatorBox::from_points(line).width(), 2.0 / 360.0, 1e-9);
    let points = open(r#"{"type":"MultiPoint","coordinates":[[179.9,0],[-179.9,0]]}"#).unwrap();
    assert_near(longitude_span(&points), 0.2, 1e-9);
}

#[test]
fn rings_keep_their_holes_and_their_pole() {
    let area =
        |rings: &str| open(format!(r#"{{"type":"Polygon","coordinates":{rings}}}"#)).unwrap();
    let holed = area("[[[170,0],[-170,0],[-170,9],[170,9]],[[-175,1],[-174,1],[-174,2]]]");
    let rings = &holed.shown().shapes_in(world()).next().unwrap().outlines();
    assert!(MercatorBox::from_points(&rings[0].points).contains(rings[1].points[0]));
    assert_eq!(area("[[[0,-70],[120,-70],[-120,-70]]]").shown().bounds().unwrap().south, -90.0);
    assert_eq!(longitude_span(&area("[[[-180,0],[180,0],[180,9],[-180,9]]]")), 360.0);
}

#[test]
fn bad_json_is_reported_with_its_line_number() {
    let lines = open(format!("{{\"type\":\n{POINT}\n\n{{\"geometry\":null}}\n{POINT}")).unwrap();
    assert_eq!((lines.len(), lines.provenance.problem_count), (2, 2));
    assert_eq!(lines.provenance.problems[1], "line 4: a feature has no position");
    let cut = open(format!("{{\"features\":[\n{POINT},\n{{\"ty")).unwrap();
    assert_eq!(cut.provenance.problems, ["line 3: the JSON cannot be read: it ends too early"]);
    assert_eq!(open(format!("\u{1e}{POINT}\n\u{1e}[{POINT}]\n")).unwrap().len(), 2);
}

#[test]
fn geojson_keeps_its_system_and_style() {
    let layer = open(
        r##"{"features":[{"properties":{"name":"a\u001bb","marker-color":"#f00"},
        "geometry":{"type":"Point","coordinates":[500000,4400000]}}],
        "crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::32613"}}}"##,
    );
    let layer = layer.unwrap();
    assert_near(layer.shown().bounds().unwrap().west, -105.0, 1e-6);
    assert_eq!((&*layer.store().name_of(0), layer.marker_of(0)), ("ab", Some([255, 0, 0])));
}

#[test]
fn kml_reads_the_same_when_packed() {
    let kml = r##"<k:kml><k:Placemark><k:name>A &amp; B &x;</k:name><k:styleUrl>#m</k:styleUrl>
        <description><![CDATA[<b>up</b> 1 < 2]]></description>
        <gx:Track><gx:coord>2 48 0</gx:coord><gx:coord/><gx:coord>3 49 0</gx:coord></gx:Track>
        <Point><coordinates>4, 50</coordinates></Point></k:Placemark>
        <StyleMap id="m"><Pair><key>normal</key><styleUrl>#s</styleUrl></Pair></StyleMap>
        <Style id="s"><LineStyle><color>800000ff</color></LineStyle></Style></k:kml>"##;
    let line = Geometry::Line(vec![at(48.0, 2.0), at(49.0, 3.0)]);
    let expected = Feature {
        name: "A & B &x;".into(),
        parts: vec![line, Geometry::Point(at(50.0, 4.0))],
        style: Style { stroke: Some([255, 0, 0, 128]), ..Style::default() },
        attributes: vec![
            ("name".into(), "A & B &x;".into()),
            ("description".into(), "up 1 < 2".into()),
        ],
        name_attribute: Some(0),
        originals: vec![(1, Original::Markup("<b>up</b> 1 < 2".into()))],
        as_written: AsWritten(vec![Detail::ZeroHeights]),
        ..Feature::default()
    };
    for bytes in [kml.into(), zipped(&[("a/b.KML", kml)]), gzipped(kml)] {
        assert_eq!(*open(bytes).unwrap().feature(0), expected);
    }
}

#[test]
fn a_refusal_names_its_cause() {
    let refusal = |text: &str| open(text).err().unwrap().to_string();
    assert!(refusal("<kml/>").starts_with("nothing to draw"));
    assert!(refusal("<gpx>\n<wpt lon='1'/></gpx>").ends_with("line 2: a point has no latitude"));
    assert_eq!(refusal(&format!("<kml>{}", "<a>".repeat(999))), limits::Limit::Depth.to_string());
    let deep = format!("{{\"a\":{}{}}}", "[".repeat(999), "]".repeat(999));
    assert_eq!(refusal(&deep), limits::Limit::Depth.to_string());
}

#[test]
fn rows_are_cleaned_when_read_back() {
    let mut builder = Builder::default();
    let names = vec!["kind".into(), "name".into()];
    builder.start_table(Header { names, name_column: Some(1), ..Header::default() });
    builder.add_row(at(1.0, 2.0).into(), ["a\0b", " x\x1b "].into_iter());
    let layer = builder.finish("rows");
    assert_eq!(layer.store().name_of(0), "x");
    assert_eq!(layer.feature(0).details(), [("kind".into(), "ab".into())]);
    assert_eq!(layer.shown().points_in(world()).count(), 1);
}

#[test]
fn a_column_has_the_type_that_fits_all_its_cells() {
    let set = open("name;lat;lon;zip;n;on;ok\nA;1,50;2,5;10115;9007199254740993;2024-05-01;TRUE\nB;3,5;4,5;02139;;2024-05-02;false\n").unwrap();
    assert_eq!(types(&set), "name:text lat:number lon:number zip:text n:number on:time ok:boolean");
    let first = set.feature(0);
    assert_eq!(first.get("zip").unwrap().as_str(), Some("10115"));
    assert_eq!(first.get("n").unwrap().as_i64(), Some(9_007_199_254_740_993));
    assert_eq!(first.get("lat").unwrap().as_f64(), Some(1.5));
    assert_eq!(first.details()[0], ("lat".into(), "1,50".into()));
    let shapes = open("wkt,n\n\"LINESTRING(1 2,3 4)\",1\nPOINT(5 6),2\n").unwrap();
    assert_eq!((shapes.vertex_count(), shapes.feature(0).get("n")), (3, Some(&1.into())));
}

#[test]
fn values_keep_the_types_that_their_format_gives() {
    let feature = format!(
        r#"{{"id":7,"properties":{{"a":"1","b":1,"c":true,"d":"2024-05-01"}},"geometry":{POINT}}}"#
    );
    let json = open(format!("[{feature},{feature}]")).unwrap();
    assert_eq!(types(&json), "a:text b:number c:boolean d:time");
    assert!(json.len() == 2 && json.get(7).is_some() && json.get("7").is_none());
    let gpx = "<gpx><wpt lat='1' lon='2'><ele>5.0</ele><time>2024-05-01T10:00:00Z</time><cmt>12</cmt></wpt></gpx>";
    assert_eq!(types(&open(gpx).unwrap()), "ele:number time:time cmt:text");
    let kml =
        "<kml><Schema><SimpleField name='a' type='string'/><SimpleField name='b' type='bool'/>
        </Schema><Placemark><ExtendedData><SchemaData><SimpleData name='a'>1</SimpleData>
        <SimpleData name='b'>1</SimpleData></SchemaData><Data name='c'><value>1</value></Data>
        </ExtendedData><Point><coordinates>1,2</coordinates></Point></Placemark></kml>";
    assert_eq!(types(&open(kml).unwrap()), "a:text b:boolean c:number");
}

#[test]
fn a_sidecar_is_found_beside_a_file_packed_or_not() {
    let table = "lat,lon,zip\n1,2,10115\n";
    let declared = "Real,Real,String(5)";
    let folder = tempfile::tempdir().unwrap();
    let typed = |name: &str, bytes: Vec<u8>| {
        fs::write(folder.path().join(name), bytes).unwrap();
        types(&sets_in(Input::open(&folder.path().join(name), None).unwrap()).unwrap()[0])
    };
    fs::write(folder.path().join("a.csvt"), declared).unwrap();
    assert!(typed("b.csv", table.into()).ends_with("zip:number"));
    assert!(typed("a.csv", table.into()).ends_with("zip:text"));
    assert!(typed("a.csv.gz", gzipped(table)).ends_with("zip:text"));
    let zip = zipped(&[("d/c.csv", table), ("d/c.CSVT", declared)]);
    assert!(typed("c.zip", zip).ends_with("zip:text"));
}

#[test]
fn a_container_opens_its_readable_members_and_names_the_rest() {
    let zip = zipped(&[
        ("a.geojson", POINT),
        ("b.kml", "<kml/>"),
        ("c.wkt", "POINT(1 2)"),
        ("d.txt", ""),
    ]);
    let opened = open_input(stream(gzipped(zip)), &OpenOptions::default()).unwrap();
    let names: Vec<_> = opened.datasets.iter().map(|dataset| dataset.name.as_str()).collect();
    assert_eq!((opened.format, names), ("geojson", vec!["a.geojson", "c.wkt"]));
    assert!(matches!(&opened.notes[..], [note] if note.starts_with("left out b.kml: nothing")));
    let nested_gzip = (0..4).fold(POINT.into(), |bytes: Vec<u8>, _| gzipped(bytes));
    assert!(open(nested_gzip).unwrap_err().to_string().contains("packed more than"));
    assert!(open(gzipped("PMTiles\x03")).unwrap_err().to_string().contains("incomplete"));
}

#[test]
fn a_file_truncated_anywhere_gives_no_wrong_position() {
    let kml = "<kml><Placemark><name>é</name><Point><coordinates>12,48</coordinates></Point>";
    let json = r#"{"features":[{"é":1,"type":"Point","coordinates":[12,48]}]}"#;
    for text in [kml, json] {
        for layer in (1..text.len()).filter_map(|end| open(&text.as_bytes()[..end]).ok()) {
            assert_eq!(layer.feature(0).parts, [Geometry::Point(at(48.0, 12.0))]);
            assert!(layer.provenance.problem_count > 0);
        }
    }
}

#[test]
fn thousands_separators_are_read_when_the_coordinates_show_the_decimal_mark() {
    // The start of each row: coordinates with decimal points, with decimal commas, and with decimal
    // points in a table whose semicolons suggest decimal commas.
    let points = "48.1,11.5,";
    let commas = "48,1;11,5;";
    let pasted = "48.1;11.5;";
    for (start, cells, expected) in [
        (points, ["1,500", "950"], Some([1500.0, 950.0])),
        (points, ["0.5", "-1,234,567.25"], Some([0.5, -1_234_567.25])),
        (points, ["1'500", "1\u{a0}500"], Some([1500.0, 1500.0])),
        (points, ["1,500", "1,5"], None),
        (points, ["0,500", "2"], None),
        (points, ["1,500", "n/a"], None),
        (points, ["555 123 456", "2"], None),
        (commas, ["1.500", "2,5"], Some([1500.0, 2.5])),
        (commas, ["1.234.567,25", "1 031,25"], Some([1_234_567.25, 1031.25])),
        (commas, ["1.500", "12.5"], Some([1.5, 12.5])),
        (pasted, ["1,500", "950"], None),
    ] {
        let header = if start == points { "lat,lon,value" } else { "lat;lon;value" };
        let rows = cells.map(|cell| format!("{start}\"{cell}\"")).join("\n");
        let set = open(format!("{header}\n{rows}\n")).unwrap();
        let values = [0, 1].map(|index| set.feature(index).get("value").unwrap().as_f64());
        assert_eq!(values, expected.map_or([None; 2], |numbers| numbers.map(Some)), "{rows}");
        let is_noted = set.provenance.notes.iter().any(|note| note.contains("thousands"));
        assert_eq!(is_noted, expected.is_some_and(|numbers| numbers != [1.5, 12.5]), "{rows}");
    }
}
