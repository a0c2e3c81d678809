//! More spellings of each kind of input, beyond the rows of `tests/data/typed-places.tsv`.

use super::name_of;
use crate::notation::{Axis, interpret, read, read_angle};
use crate::testing::assert_near;

/// Asserts that each line is read as 48.5°S 2.25°E, with a doubt if and only if `expect_doubt` is
/// set.
#[track_caller]
fn assert_all_read(lines: &str, expect_doubt: bool) {
    let mut wrong = Vec::new();
    for line in lines.lines().map(str::trim) {
        let result = read(line);
        let is_right = result.as_ref().is_ok_and(|readings| {
            let position = readings.best.position;
            let error = (position.lat() + 48.5).hypot(position.lon() - 2.25);
            error < 1e-6 && readings.doubt.is_some() == expect_doubt
        });
        if !is_right {
            wrong.push(format!("{line} => {result:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn degrees_in_any_spelling() {
    let lines = r#"-48,5 2,25
        -48.5 | 2.25
        "-48.5","2.25"
        －４８．５，２．２５
        48-30-00S 002-15-00E
        48D30M00SS 2D15M00SE
        48d30mS 2d15mE
        s48°30 e2°15
        -48 30 2 15
        -48°30,2°15
        48o30'S 2o15'E
        48 degrees 30 minutes South, 2 degrees 15 minutes East
        E 2,25° S 48,5°
        S: 48.5 E: 2.25
        S4830.0 E00215.0
        南緯48度30分 東経2度15分
        -4830+00215+100CRSWGS_84/
        $GPGLL,4830.00,S,00215.00,E,225444,A"#;
    assert_all_read(lines, false);
}

#[test]
fn labels_and_structures() {
    let lines = r#"Latitude: 48°30'S, Longitude: 2°15'E
        lat: -48,5 lon: 2,25
        -48.5 lat, 2.25 lon
        Latitude (deg): -48.5 Longitude (deg): 2.25
        lon/lat: 2.25, -48.5
        LngLat(2.25, -48.5)
        <lat>-48.5</lat><lon>2.25</lon>
        GPSLongitude=2.25 GPSLatitude=-48.5
        {lng: 2.25, lat: -48.5}
        {"a":[{"position":{"longitude":2.25,"alt":3,"latitude":-48.5}}]}
        {"latitudeE7":-485000000,"longitudeE7":22500000}
        {"coordinates":[2.25,-48.5,10],"type":"Point"}
        {'type': 'Point', 'coordinates': (2.25, -48.5)}
        srid=4326;pointzm(2.25 -48.5 1 2)
        geo:0,0?q=-48.5,2.25(Camp)"#;
    assert_all_read(lines, false);
}

#[test]
fn links_of_other_sites() {
    let lines = "https://www.google.de/maps?q=loc:-48.5,+2.25
        https://www.google.com/maps/dir/?api=1&destination=-48.5,2.25
        www.google.com.br/maps/search/-48.5,+2.25/@-40,3,9z
        https://www.bing.com/maps?sp=point.-48.5_2.25_Camp
        https://yandex.ru/maps/?ll=2.25%2C-48.5&z=10
        https://wego.here.com/?map=-48.5,2.25,15,normal
        https://mapy.cz/zakladni?x=2.25&y=-48.5&z=11
        https://geohack.toolforge.org/geohack.php?params=48_30_S_2_15_E_type:city";
    assert_all_read(lines, false);
}

#[test]
fn a_position_among_words() {
    let lines = r#"2025-03-14 12:00:01.123 INFO fix lat=-48.5 lon=2.25 s=4 sats=9
        12:00:01.123 -48.5000,2.2500 ok
        meet me at -48.500, 2.250 at 5.
        it's 48°30'S 2°15'E, I think
        wir sind bei -48,5000 2,2500 angekommen
        see (https://osm.org/#map=9/-48.5/2.25), thanks
        [here](https://maps.apple.com/?ll=-48.5,2.25)
        GET https://example.org/api/7 from -48.5000, 2.2500
        open geo:-48.5,2.25 on your phone
        INFO {"type":"Point","coordinates":[2.25,-48.5]} saved
        7 | POINT(2.25 -48.5) | camp"#;
    assert_all_read(lines, false);
    assert_near(
        read("we are at 32U PU 91611 34758 now").unwrap().best.position.lat(),
        48.137,
        1e-3,
    );
}

#[test]
fn every_assumption_is_reported() {
    let lines = r#"-48.5, 2.25, 14
        -48.5 2.25 1200
        2,-49,2.5,-48
        x=2.25 y=-48.5
        GPS: -48.5 2.25
        [[2.25,-48.5],[3.5,-47.5]]
        {"center":[2.2500,-48.5000]}
        from -48.500, 2.250 to -47.000, 3.000
        $GPRMC,1,V,4830.00,S,00215.00,E
        $GPGLL,4830.00,S,00215.00,E,225444,A*00"#;
    assert_all_read(lines, true);
}

#[test]
fn a_zoom_or_an_extent_is_carried() {
    let best = |text| read(text).unwrap().best;
    assert_eq!(best("https://osm.org/?mlat=1&mlon=2#map=12/3/4").zoom, Some(12.0));
    assert_eq!(best("https://www.bing.com/maps?cp=1.5~2.5&lvl=11.5").zoom, Some(11.5));
    assert_eq!(best("@48.8583,2.2945,15z").zoom, Some(15.0));
    assert_eq!(best("https://example.org/vt/lyrs=m&x=16&y=11&z=5").zoom, Some(5.0));
    assert_eq!(best("localhost:8080/5/16/11.png").zoom, Some(5.0));
    assert_eq!(best("geo:1,2?z=25").zoom, Some(22.0));
    assert_near(best("https://google.com/maps/@29.9,31.1,812m").zoom.unwrap(), 17.0, 0.1);
    assert_eq!(best("https://osm.org/?bbox=2,48,3,49&marker=48.1,2.1").extent.unwrap().east, 3.0);
    assert_eq!(best("1/1/0.png").extent.unwrap().east, 180.0);
}

#[test]
fn addresses_and_names_are_names() {
    let names = "10 Downing Street|Paris, Texas|SW1A 1AA|E14|N1 9GU|W1D 3SE|75001 Paris|Route 66|Nan|\
        1600 Pennsylvania Ave NW, Washington, DC 20500|350 W 42nd St|100 N 200 W, Provo|Long Beach|\
        Da Lat 670000|Point Reyes|St.Gallen/Ost|Calle 1º de Mayo 5|Km 12.5 Carretera Norte|東京|\
        Apt #4, 12 High St|'s-Hertogenbosch|29 Palms|West Point|10 South Street|Côte d’Ivoire";
    for name in names.split('|') {
        assert_eq!(name_of(name), name);
    }
    assert_eq!(name_of("https://www.google.com/maps/place/Eiffel+Tower/"), "Eiffel Tower");
    assert_eq!(name_of("https://maps.apple.com/?q=K%C3%B6ln"), "Köln");
}

#[test]
fn failed_coordinates_are_never_names() {
    let texts = "null, null|48.85, NaN|48.85, abc|4x.8583, 2.3401|lat=abc lon=def|48°51'N|48.5 E 2.3|\
        90210|POINT(NaN NaN)|LINESTRING(1.000 2.000, 3 4)|{\"a\":1}|example.com|55.75 с.ш. 37.61 ю.ш.|\
        https://example.org/?q=secret|https://maps.google.com/?q=52.37.02,4.89|geo:0,0?q=95.5,200.5|\
        500000E 4649776N|5372N00616W|lat=95 lon=10|lat 2E lon 48N|geo:1,2;crs=moon|1e999, 2|\
        https://maps.google.com/?q=https://example.org/a|3346+9Q 48.858, 2.340";
    for text in texts.split('|') {
        assert!(interpret(text).is_err(), "{text}: {:?}", interpret(text));
    }
    let unknown_system = read("SRID=99999;POINT(530000 180000)").unwrap_err();
    assert!(unknown_system.to_string().contains("unknown code EPSG:99999"));
    assert!(read(&"1".repeat(8193)).unwrap_err().to_string().contains("8 KB"));
}

#[test]
fn a_single_coordinate_is_read_or_refused() {
    for text in ["-48.5", " -48,5 ", "48°30′S", "S 48 30", "4830.00S", "-48:30:00"] {
        assert_eq!(read_angle(text, Axis::Latitude), Ok(-48.5), "{text}");
    }
    assert_eq!(read_angle("-0°30'", Axis::Longitude), Ok(-0.5));
    assert!(read_angle("(89.23)", Axis::Longitude).is_err());
    for text in ["", "NaN", "91", "2E", "-4S", "1.2.3", "48 61", "48.5, 2.3", "north"] {
        assert!(read_angle(text, Axis::Latitude).is_err(), "{text}");
    }
}
