//! GDAL writes demanding data in each format, mapglass saves it as GeoJSON and as CSV, and `ogrinfo`
//! must read the same from the saved file as from the first.

use super::Saver;
use super::ogrinfo::{self, Leniency};
use crate::support::command::Home;

const VALUES: &str = include_str!("../../data/saving/values.geojson");
const SHAPES: &str = include_str!("../../data/saving/shapes.csv");
const TOPOLOGY: &str = include_str!("../../data/saving/topology.topojson");
const ESRI: &str = include_str!("../../data/saving/esri.json");
const WALK: &str = include_str!("../../data/saving/walk.gpx");

const FROM_SHAPES: &str =
    "shapes.csv -a_srs EPSG:4326 -oo KEEP_GEOM_COLUMNS=NO -oo AUTODETECT_TYPE=YES";
/// The columns of `VALUES` that the formats without lists and objects can hold.
const FLAT: &str = "-select name,count,large,whole,real,flag,day,moment,text,code";
const KML_DEFAULTS: &[&str] = &["tessellate", "extrude", "visibility", "drawOrder", "icon"];

#[derive(Clone, Copy, Default)]
struct Case<'a> {
    /// The file that mapglass opens, with any options.
    opened: &'a str,
    /// The file that `ogrinfo` reads in its place.
    reference: Option<&'a str>,
    /// The same for the comparison with GeoJSON, which cannot hold all that CSV can.
    reference_for_geojson: Option<&'a str>,
    layer: Option<&'a str>,
    leniency: Leniency,
}

fn case(opened: &str) -> Case<'_> {
    Case { opened, ..Case::default() }
}

/// A home with the test's data, and the differences that have been found in it.
struct Sweep {
    home: Home,
    count: usize,
    differences: Vec<String>,
}

impl Sweep {
    fn new() -> Self {
        let home = Home::new();
        home.write("values.geojson", VALUES);
        home.write("shapes.csv", SHAPES);
        Self { home, count: 0, differences: Vec::new() }
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.home.path(name)).unwrap()
    }

    fn ogr2ogr(&self, arguments: &str) {
        self.home.run_program("ogr2ogr", arguments).ok();
    }

    /// Has GDAL write those of `SHAPES` for which an SQL condition without spaces holds.
    fn write_shapes(&self, file: &str, condition: &str, options: &str) {
        self.ogr2ogr(&format!("{file} {FROM_SHAPES} -where {condition} {options}"));
    }

    fn check(&mut self, case: Case) {
        let file = case.opened.split(' ').next().unwrap();
        let saver = Saver::open(&self.home, case.opened);
        self.count += 1;
        for (extension, special) in [("geojson", case.reference_for_geojson), ("csv", None)] {
            let name = format!("saved-{}.{extension}", self.count);
            saver.save(&name);
            let before =
                ogrinfo::read(&self.home, special.or(case.reference).unwrap_or(file), case.layer);
            assert!(!before.is_empty(), "{file}");
            let after = ogrinfo::read(&self.home, &name, None);
            let is_untyped = case.leniency.is_untyped || extension == "csv";
            let found =
                ogrinfo::differences(&before, &after, Leniency { is_untyped, ..case.leniency });
            let described =
                found.iter().take(12).map(|line| format!("{} as {extension}: {line}", case.opened));
            self.differences.extend(described);
        }
    }

    fn finish(self) {
        assert!(self.differences.is_empty(), "{}", self.differences.join("\n"));
    }
}

#[test]
#[ignore = "needs GDAL"]
fn values_are_kept_from_every_format() {
    let mut sweep = Sweep::new();
    let with_ids = Leniency { has_ids: true, ..Leniency::default() };
    let untyped = Leniency { is_untyped: true, ..Leniency::default() };
    sweep.check(Case { leniency: with_ids, ..case("values.geojson") });
    sweep.ogr2ogr("values.geojsonl values.geojson -preserve_fid");
    sweep.check(case("values.geojsonl"));
    sweep.ogr2ogr("values.gpkg values.geojson -preserve_fid");
    sweep.check(Case { leniency: with_ids, ..case("values.gpkg") });
    sweep.ogr2ogr(&format!("values.fgb values.geojson {FLAT} -lco SPATIAL_INDEX=NO"));
    sweep.check(case("values.fgb"));
    sweep.ogr2ogr(&format!("values.shp values.geojson {FLAT} -lco ENCODING=UTF-8"));
    sweep.check(case("values.shp"));
    sweep.ogr2ogr("values.csv values.geojson -lco GEOMETRY=AS_WKT");
    sweep.check(Case { leniency: untyped, ..case("values.csv") });
    for file in ["values.kml", "values.kmz"] {
        sweep.ogr2ogr(&format!("-f LIBKML {file} values.geojson {FLAT}"));
        let leniency = Leniency { invented_fields: KML_DEFAULTS, ..untyped };
        sweep.check(Case { leniency, ..case(file) });
    }
    sweep.ogr2ogr(&format!(
        "flat.csv values.geojson {FLAT} -lco GEOMETRY=AS_XY -lco CREATE_CSVT=YES"
    ));
    sweep.home.write("flat.csv", sweep.read("flat.csv").replacen("X,Y", "lon,lat", 1));
    for file in ["values.xlsx", "values.ods"] {
        sweep.ogr2ogr(&format!("{file} flat.csv"));
        let reference = format!("{file}.csv");
        sweep.ogr2ogr(&format!("{reference} {file}"));
        sweep.check(Case { reference: Some(&reference), leniency: untyped, ..case(file) });
    }
    sweep.finish();
}

#[test]
#[ignore = "needs GDAL"]
fn geometry_is_kept_from_every_format() {
    let mut sweep = Sweep::new();
    // GDAL's own GeoJSON shows what that format can hold of each geometry.
    sweep.write_shapes("shapes.geojson", "1=1", "-lco SIGNIFICANT_FIGURES=17");
    // GDAL does not read back the empty polygon that it writes.
    sweep.write_shapes("most.geojson", "name<>'hollow'", "-lco SIGNIFICANT_FIGURES=17");
    sweep.check(case("most.geojson"));
    let whole = |file| Case { reference_for_geojson: Some("shapes.geojson"), ..case(file) };
    let untyped = Leniency { is_untyped: true, ..Leniency::default() };
    sweep.check(Case { leniency: untyped, ..whole("shapes.csv") });
    sweep.write_shapes("shapes.gpkg", "1=1", "");
    sweep.check(whole("shapes.gpkg"));
    sweep.write_shapes("shapes.kml", "kind<>'empty'", "-f LIBKML");
    sweep.check(Case {
        leniency: Leniency { invented_fields: KML_DEFAULTS, ..untyped },
        ..case("shapes.kml")
    });
    // These formats give all their features the same dimensions.
    for dimensions in ["XY", "XYZ", "XYM", "XYZM"] {
        let kinds =
            ["point", "points", "line", "area"].map(|kind| (format!("kind='{kind}'"), "shp", ""));
        let mixed = ("kind<>'empty'".to_owned(), "fgb", "-lco SPATIAL_INDEX=NO");
        for (number, (condition, extension, options)) in
            kinds.into_iter().chain([mixed]).enumerate()
        {
            let file = format!("{dimensions}-{number}.{extension}");
            sweep.write_shapes(&file, &condition, &format!("-dim {dimensions} {options}"));
            let without_m = format!("{file}.gpkg");
            sweep.ogr2ogr(&format!(
                "{without_m} {file} -nlt GEOMETRY -dim {}",
                dimensions.trim_end_matches('M')
            ));
            sweep.check(Case { reference_for_geojson: Some(&without_m), ..case(&file) });
        }
    }
    sweep.finish();
}

#[test]
#[ignore = "needs GDAL"]
fn the_formats_that_gdal_only_reads_are_kept() {
    let mut sweep = Sweep::new();
    for (file, text) in [("topology.topojson", TOPOLOGY), ("esri.json", ESRI)] {
        sweep.home.write(file, text);
        sweep.check(case(file));
    }
    let without = |tag: &str, text: &str| -> String {
        text.lines().filter(|line| !line.starts_with(tag)).flat_map(|line| [line, "\n"]).collect()
    };
    for (layer, others) in [
        ("waypoints", ["<rte", "<trk"]),
        ("routes", ["<wpt", "<trk"]),
        ("tracks", ["<wpt", "<rte"]),
    ] {
        let file = format!("{layer}.gpx");
        sweep.home.write(&file, without(others[0], &without(others[1], WALK)));
        let leniency = Leniency { is_untyped: true, ..Leniency::default() };
        sweep.check(Case { layer: Some(layer), leniency, ..case(&file) });
    }
    sweep.finish();
}

#[test]
#[ignore = "needs GDAL"]
fn a_projected_file_is_saved_where_gdal_puts_it() {
    let mut sweep = Sweep::new();
    sweep.write_shapes("near.gpkg", "name>='near'", "");
    for (file, crs) in [("utm.gpkg", 25832), ("lambert.fgb", 2154), ("web.geojson", 3857)] {
        sweep.ogr2ogr(&format!("{file} near.gpkg -t_srs EPSG:{crs} -lco SPATIAL_INDEX=NO"));
        let reference = format!("{file}.gpkg");
        sweep.ogr2ogr(&format!("{reference} {file} -t_srs EPSG:4326"));
        let leniency = Leniency { tolerance: 1e-9, ..Leniency::default() };
        sweep.check(Case { reference: Some(&reference), leniency, ..case(file) });
    }
    sweep.finish();
}

/// With so little memory, each of these files is read by view.
#[test]
#[ignore = "needs GDAL"]
fn a_large_layer_is_saved_whole_and_in_order() {
    const ROWS: usize = 6000;
    let mut sweep = Sweep::new();
    let row = |n: usize| {
        let wkt = match n % 7 {
            0 => String::new(),
            _ if (2000..4000).contains(&n) => String::new(),
            _ => {
                format!("MULTIPOINT Z (({} {} {n}))", (n * 37 % 1000) as f64 / 7.0, n as f64 / 97.0)
            }
        };
        format!("{n},\"row\n{n}\",{n}.0,{wkt}\n")
    };
    sweep.home.write(
        "large.csv",
        "n,text,whole,WKT\n".to_owned() + &(0..ROWS).map(row).collect::<String>(),
    );
    let untyped = Leniency { is_untyped: true, ..Leniency::default() };
    for file in ["large.geojson", "large.gpkg", "large.shp", "large.fgb"] {
        let options = "-a_srs EPSG:4326 -oo KEEP_GEOM_COLUMNS=NO -oo AUTODETECT_TYPE=YES -lco SPATIAL_INDEX=NO -lco SIGNIFICANT_FIGURES=17";
        sweep.ogr2ogr(&format!("{file} large.csv -nlt MULTIPOINTZ {options}"));
        sweep.check(case(&format!("{file} --memory 1MB")));
    }
    // The second time, the rows come from the index in the cache.
    for _ in 0..2 {
        sweep.check(Case { leniency: untyped, ..case("large.csv --memory 1MB") });
    }
    sweep.ogr2ogr("some.gpkg large.gpkg -where n>=1500");
    for opened in [
        "large.gpkg --where n>=1500 --memory 1MB",
        "large.geojson --where n>=1500 --memory 1MB",
        "large.geojson --where n>=1500",
    ] {
        sweep.check(Case { reference: Some("some.gpkg"), ..case(opened) });
    }
    sweep.finish();
}

#[test]
#[ignore = "needs GDAL and GeoPandas"]
fn parquet_is_kept() {
    let mut sweep = Sweep::new();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/saving/parquet.py");
    sweep.write_shapes("shapes.gpkg", "1=1", "");
    sweep.write_shapes("shapes.geojson", "1=1", "-lco SIGNIFICANT_FIGURES=17");
    sweep.home.pipe(b"", "python3", &[script]).ok();
    sweep.check(Case { reference: Some("expected.geojson"), ..case("values.parquet") });
    sweep.check(Case {
        reference: Some("shapes.gpkg"),
        reference_for_geojson: Some("shapes.geojson"),
        ..case("shapes.parquet")
    });
    sweep.check(Case { reference: Some("native.gpkg"), ..case("native.parquet") });
    sweep.finish();
}
