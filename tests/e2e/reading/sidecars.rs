//! CSV as GDAL writes it: with a `.csvt` and a `.prj` file beside it, and sometimes cut short.

use super::Info;
use crate::support::assert_has;
use crate::support::command::Home;

/// Zurich in UTM zone 32N, by ogr2ogr.
const PROJECTED: &str = "a,b,name\n465290.903958095,5247295.98046546,Zurich\n";
const ZURICH: [f64; 2] = [47.3782, 8.5402];
const UTM: &str = r#"PROJCS["WGS_1984_UTM_Zone_32N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",
SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],
PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],
PARAMETER["Central_Meridian",9.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],
UNIT["Meter",1.0]]"#;

#[test]
fn a_csvt_names_the_position_and_a_prj_its_crs() {
    let home = Home::new();
    home.write("a.csv", PROJECTED);
    home.write("a.csvt", "CoordX,CoordY,String");
    home.write("a.prj", UTM);
    let info = Info::of(&home, "a.csv", &[]);
    info.assert_only_at(ZURICH);
    assert_eq!(info.notes(), "");
    assert_has(&home.run("convert a.csv --add lat").ok(), "47.3782");
    let with_flag = Info::of(&home, "a.csv", &["--from", "EPSG:32633"]);
    with_flag.assert_only_at(ZURICH);
    assert_has(&with_flag.notes(), "--from was not applied");
    Info::of(&home, "a.csv", &["--override-crs", "EPSG:32633"]).assert_only_at([47.3782, 14.5402]);
}

#[test]
fn degrees_beside_a_projected_shapefile_stay_degrees() {
    let home = Home::new();
    home.write("a.prj", UTM);
    home.write("a.csv", "lat,lon\n47.3782,8.5402\n");
    Info::of(&home, "a.csv", &[]).assert_only_at(ZURICH);
    home.write("a.csv", "X,Y\n8.5402,47.3782\n");
    home.write("a.shp", "anything");
    Info::of(&home, "a.csv", &[]).assert_only_at(ZURICH);
}

#[test]
fn a_csvt_decides_the_types() {
    let home = Home::new();
    home.write("a.csv", "X,Y,open,count,level,code\n8.5,47.3,1,007,nan,12\n8.6,47.4,0,+8,2.5,13\n");
    home.write("a.csvt", "CoordX,CoordY,Integer(Boolean),Integer(5),Real(10.3),String");
    let text = home.run("info a.csv").ok();
    for field in ["open (boolean)", "count (number)", "level (number)", "code (text)"] {
        assert_has(&text, field);
    }
}

#[test]
fn two_spaces_are_an_empty_cell_unless_the_columns_are_aligned() {
    Info::from_text("a.csv", "n count lat lon\na 1 47.3782 8.5402\nb  47.3782 8.5402\n")
        .assert_only_at(ZURICH);
    let aligned =
        Info::from_text("a.csv", "lat      lon     n\n47.3782  8.5402\n47.3782  8.5402  b\n");
    assert_eq!(aligned.counts(), [2, 2]);
}

#[test]
fn a_last_row_that_is_cut_short_is_reported() {
    let table = |end| Info::from_text("a.csv", &format!("lat,lon,a,b\n47.3782,8.5402,x,y\n{end}"));
    let in_position = table("47.3782,8.5");
    in_position.assert_only_at(ZURICH);
    assert_has(&in_position.notes(), "line 3: the file ends within this row");
    for end in ["47.3,8.5,x", "47.3,8.5,x,\"y"] {
        assert_eq!(table(end).counts(), [2, 2]);
        assert_has(&table(end).notes(), "line 3 is incomplete");
    }
    for end in ["47.3,8.5,x,y", "47.3,8.5\n", "47.3,8.5\n47.3,8.6"] {
        assert_eq!(table(end).notes(), "", "{end}");
    }
}
