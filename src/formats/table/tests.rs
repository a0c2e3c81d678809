//! Tests of layout detection and row reading on small tables.

use super::line_name::name_in;
use super::*;
use crate::formats::format::TableOptions;

/// Summarises each data row as `line: lat lon`, `line: shape` or `line: bad`.
fn rows_with(text: &str, options: &TableOptions) -> Result<Vec<String>, TableError> {
    let (mut stream, layout) = Stream::open(text.as_bytes(), "", options)?;
    let mut found = Vec::new();
    while let Some(batch) = stream.batch(&layout)? {
        for row in batch {
            let what = match layout.read(row, &mut Vec::new()) {
                Content::Point(position, ..) => {
                    format!("{:.2} {:.2}", position.lat(), position.lon())
                }
                Content::Shape(_) => "shape".into(),
                Content::Bad(_) => "bad".into(),
                Content::Nothing | Content::Header | Content::Units => continue,
            };
            found.push(format!("{}: {what}", row.line));
        }
    }
    Ok(found)
}

fn rows(text: &str) -> Vec<String> {
    rows_with(text, &TableOptions::default()).unwrap_or_else(|cause| panic!("{text:?}: {cause}"))
}

#[test]
fn tables_as_people_save_them_give_the_same_point() {
    for (text, line) in [
        ("name,lat,lon\nA,48.85,2.35\n", 2),
        ("name;lat;lon\r\nA;48,85;2,35", 2),
        ("X\tY\r2.35\t48.85\r", 2),
        ("sep=|\nLongitude|Latitude\n2.35|48.85", 3),
        ("Stops, with lat, lon\n\n# 2024\nid,stop_lon,stop_lat\n,,\n1,2.35,48.85\n", 6),
        ("Lat (deg),Long (deg)\n\"48,85\",\"2,35\"", 2),
        ("lat,lon\n48°51'N,2°21'E", 2),
        ("lon lat\n2.35   48.85", 2),
        ("id,WKT\n1,POINT(2.35 48.85)", 2),
        ("who,where\nA,\"48.85, 2.35\"", 2),
        ("48.85,2.35", 1),
        ("48,85;2,35", 1),
        ("48,85 2,35", 1),
        ("Paris,48.85,2.35", 1),
        ("7,48.85,2.35", 1),
        ("Paris 48.85 2.35", 1),
        ("lat=48.85,lon=2.35", 1),
        ("31U DQ 52314 10984", 1),
        ("POINT(2.35 48.85)", 1),
    ] {
        assert_eq!(rows(text), [format!("{line}: 48.85 2.35")], "{text:?}");
    }
}

#[test]
fn a_bad_row_has_its_true_line_and_spoils_no_other() {
    let text = "name,lat,lon\n\"a\r\nb\",1,2\nc,,\nd,48,85,2,35\n\"e,x\nf,NaN,1\n\"g\",3,4\n";
    assert_eq!(
        rows(text),
        ["2: 1.00 2.00", "4: bad", "5: bad", "6: bad", "7: bad", "8: 3.00 4.00"]
    );
}

#[test]
fn headers_and_positions_are_not_confused() {
    assert_eq!(rows("lat=48,lon=2\nlat=4,lon=3"), ["1: 48.00 2.00", "2: 4.00 3.00"]);
    assert_eq!(rows("name,lat,lon\nA,48,85,2,35"), ["2: bad"]);
}

#[test]
fn wkt_may_spread_over_lines() {
    let text = "POLYGON (\n (0 0, 1 0,\n 0 1, 0 0)\n)\n\nLINESTRING(1 2,\nPOINT(1 2)\n";
    assert_eq!(rows(text), ["1: shape", "6: bad", "7: 2.00 1.00"]);
}

#[test]
fn an_ambiguous_table_names_the_flag_that_settles_it() {
    for (text, flag) in [
        ("x,y\n452314,5410984", "--from"),
        ("easting,northing\n10,20", "--from"),
        ("from_lat,from_lon,to_lat,to_lon\n1,2,3,4", "--lat-column"),
        ("1.5,2.5,3.5", "--lat-column"),
    ] {
        assert!(
            rows_with(text, &TableOptions::default()).unwrap_err().to_string().contains(flag),
            "{text}"
        );
    }
}

#[test]
fn flags_choose_the_columns_and_the_system() {
    for [lat, lon] in [["B", "a"], ["2", "1"]] {
        let lat_column = Some(lat.into());
        let lon_column = Some(lon.into());
        let options = TableOptions {
            lat_column,
            lon_column,
            crs: crate::formats::CrsOptions {
                from: "EPSG:32631".parse().ok(),
                ..Default::default()
            },
            ..TableOptions::default()
        };
        assert_eq!(rows_with("a,b,c\n452314,5410984,1", &options).unwrap(), ["2: 48.85 2.35"]);
    }
}

#[test]
fn a_name_may_precede_or_follow() {
    for line in ["Le Mans: 48.0 0.2", "48.0 N 0.2 E Le Mans", "POINT(0.2 48) Le Mans"] {
        assert_eq!(name_in(line), "Le Mans");
    }
}

#[test]
fn an_overlong_row_is_refused() {
    let text = format!("lat,lon\n1,2\n{}", "x".repeat(17 << 20));
    assert!(
        rows_with(&text, &TableOptions::default())
            .unwrap_err()
            .to_string()
            .starts_with("line 3: a row")
    );
}

#[test]
fn only_columns_that_need_no_interpreting_can_serve_as_an_index() {
    let plain_columns = |text: &str| {
        Stream::open(text.as_bytes(), "", &TableOptions::default()).unwrap().1.plain_columns()
    };
    assert_eq!(plain_columns("name,lat,lon\na,48.1,11.5\n"), Some([2, 1]));
    assert_eq!(plain_columns("longitude,latitude\n11.5,48.1\n"), Some([0, 1]));
    assert_eq!(plain_columns("latitudeE7,longitudeE7\n481000000,115000000\n"), None);
}

#[test]
fn a_header_that_reads_as_a_geohash_is_no_row() {
    let column = Some("1".to_owned());
    let options =
        TableOptions { lat_column: column.clone(), lon_column: column, ..Default::default() };
    assert_eq!(rows_with("WKT,name\nPOINT(2.35 48.85),a\n", &options).unwrap(), ["2: 48.85 2.35"]);
}
