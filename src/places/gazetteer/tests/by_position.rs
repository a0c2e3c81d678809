//! Tests of finding the country and the nearest town for a position.

use super::by_name::known;
use crate::coords::LatLon;
use crate::places::gazetteer::{
    RegionDoubt, countries, geography, outline_of_country, outline_of_region, territory_at,
    time_zone_at, whereabouts,
};

fn at(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

/// Each case is a label, a latitude, a longitude and the expected country code, which is empty for
/// no country.
fn assert_codes(cases: &[(&str, f64, f64, &str)]) {
    for &(name, lat, lon, code) in cases {
        assert_eq!(territory_at(at(lat, lon)).map_or("", |land| land.country.code), code, "{name}");
    }
}

#[test]
fn borders_decide_the_country() {
    assert_codes(&[
        ("Basel", 47.5584, 7.5733, "CH"),
        ("Weil am Rhein", 47.5933, 7.6208, "DE"),
        ("El Paso", 31.7776, -106.4425, "US"),
        ("Juárez", 31.7202, -106.4608, "MX"),
        ("Lesotho", -29.5, 28.2, "LS"),
        ("Bloemfontein", -29.12, 26.21, "ZA"),
        ("Paris", 48.85, 2.35, "FR"),
        ("Oslo", 59.91, 10.75, "NO"),
        ("Pristina", 42.67, 21.17, "XK"),
        ("Cayenne", 4.93, -52.33, "GF"),
        ("Longyearbyen", 78.22, 15.64, "SJ"),
    ]);
}

#[test]
fn the_shore_is_in_a_country_but_the_open_sea_is_not() {
    assert_codes(&[
        ("Manhattan", 40.7033, -74.017, "US"),
        ("Venice", 45.434, 12.339, "IT"),
        ("Monaco", 43.7384, 7.4246, "MC"),
        ("Copenhagen", 55.6929, 12.5993, "DK"),
        ("Strait of Dover", 51.0, 1.5, ""),
        ("Atlantic", 30.0, -40.0, ""),
    ]);
}

#[test]
fn lookups_work_at_the_poles_and_on_the_date_line() {
    assert_codes(&[
        ("South Pole", -90.0, 0.0, "AQ"),
        ("Vostok", -78.46, 106.84, "AQ"),
        ("North Pole", 90.0, 180.0, ""),
        ("Chukotka", 67.0, 179.99, "RU"),
        ("Chukotka", 67.0, 180.0, "RU"),
        ("Chukotka", 67.0, -180.0, "RU"),
        ("Taveuni", -16.85, 179.99, "FJ"),
        ("Taveuni", -16.85, -179.95, "FJ"),
    ]);
    assert!(whereabouts(at(-16.85, -179.95)).distance_m < 100_000.0);
}

#[test]
fn a_city_is_named_rather_than_its_district() {
    for (lat, lon, text) in [
        (39.7393, -104.9848, "Denver, Colorado, US"),
        (48.8601, 2.3507, "Paris, Île-de-France, FR"),
        (40.758, -73.9855, "New York City, New York, US"),
        (51.5007, -0.1246, "London, England, GB"),
        (47.5933, 7.6208, "Weil am Rhein, Baden-Wurttemberg, DE"),
    ] {
        assert_eq!(whereabouts(at(lat, lon)).to_string(), text);
    }
}

#[test]
fn elsewhere_distance_and_direction_are_given() {
    let text = |lat, lon| whereabouts(at(lat, lon)).to_string();
    assert_eq!(text(40.015, -105.41), "12 km W of Boulder, Colorado, US");
    let pole = text(-90.0, 0.0);
    assert!(pole.starts_with("Antarctica, ") && pole.contains(" km S of "), "{pole}");
    assert!(text(30.0, -40.0).starts_with("At sea, "));
}

#[test]
fn everywhere_has_a_town_and_three_tenths_are_land() {
    let mut land = 0.0;
    let mut all = 0.0;
    for lat in (-90..=90).step_by(3).map(f64::from) {
        for lon in (-180..=180).step_by(3).map(f64::from) {
            let found = whereabouts(at(lat, lon));
            assert!(found.town.is_some() && found.distance_m < 4_500_000.0, "{found}");
            // Weight each sample by the area that it stands for.
            all += lat.to_radians().cos();
            land += found.country.map_or(0.0, |_| lat.to_radians().cos());
        }
    }
    assert!((0.28..0.31).contains(&(land / all)));
}

#[test]
fn a_border_town_keeps_its_country_and_the_other_is_named() {
    for (town, own, other) in [
        ("Narva", "EE", "RU"),
        ("Goma", "CD", "RW"),
        ("Konstanz", "DE", "CH"),
        ("Görlitz", "DE", "PL"),
    ] {
        let place = known(town);
        let land = territory_at(place.position).unwrap();
        let codes = [place.country.unwrap(), land.country, land.neighbour.unwrap()].map(|c| c.code);
        assert_eq!(codes, [own, own, other]);
    }
    assert_eq!(territory_at(at(48.85, 2.35)).unwrap().neighbour, None);
}

#[test]
fn the_state_is_the_one_that_holds_the_position() {
    for (name, lat, lon, state) in [
        ("the Pentagon", 38.871, -77.056, "Virginia"),
        ("Newark's airport", 40.6925, -74.1687, "New Jersey"),
        ("Cincinnati's airport", 39.0488, -84.6678, "Kentucky"),
        ("Berlin's airport", 52.3622, 13.5007, "Brandenburg"),
        ("Gatineau", 45.4765, -75.7013, "Quebec"),
        ("Chicago's Navy Pier", 41.8917, -87.5986, "Illinois"),
    ] {
        let found = whereabouts(at(lat, lon));
        assert_eq!(found.region, Some(state), "{name}");
        assert!(found.to_string().contains(state), "{name}: {found}");
    }
}

#[test]
fn a_doubt_about_the_state_is_given_only_near_its_border() {
    let doubt = |lat, lon| territory_at(at(lat, lon)).unwrap().region_doubt;
    assert_eq!(doubt(38.871, -77.056), Some(RegionDoubt::Neighbour("District of Columbia")));
    assert_eq!(doubt(39.739, -104.985), None);
    // California ends at 120° W, which is also the edge of a block.
    assert_eq!(doubt(41.0, -120.02), Some(RegionDoubt::Neighbour("Nevada")));
    assert_eq!(doubt(41.0, -119.98), Some(RegionDoubt::Neighbour("California")));
    // Natural Earth has Kenya's former provinces, and not its counties.
    assert_eq!(doubt(3.12, 35.6), Some(RegionDoubt::Estimated));
}

#[test]
fn a_town_in_another_state_does_not_name_the_position() {
    // Cheyenne is the nearest town, but the position is in Colorado.
    let text = whereabouts(at(40.96, -104.85)).to_string();
    assert!(text.starts_with("Colorado, ") && text.ends_with("Wyoming, US"), "{text}");
}

#[test]
fn time_zones_split_states_and_cover_the_sea() {
    for (lat, lon, zone) in [
        (31.76, -106.49, "America/Denver"),
        (30.27, -97.74, "America/Chicago"),
        (-31.96, 141.46, "Australia/Broken_Hill"),
        (36.91, -109.6, "America/Denver"),
        (33.45, -112.07, "America/Phoenix"),
        (0.0, -30.0, "Etc/GMT+2"),
        (-40.0, 3.0, "Etc/GMT"),
        (40.0, 179.0, "Etc/GMT-12"),
        (40.0, -179.0, "Etc/GMT+12"),
        (67.0, 180.0, "Asia/Anadyr"),
        (67.0, -180.0, "Asia/Anadyr"),
    ] {
        let found = time_zone_at(at(lat, lon));
        assert_eq!((found.name(), found.neighbour()), (zone, None));
    }
    // Xinjiang keeps both its own time and Beijing's.
    let kashgar = time_zone_at(at(39.47, 75.99));
    assert_eq!((kashgar.name(), kashgar.neighbour()), ("Asia/Urumqi", Some("Asia/Shanghai")));
}

#[test]
fn an_outline_follows_the_border_and_nothing_else() {
    // Colorado lies between 37° and 41° N, and between 102.05° and 109.05° W.
    let lines = outline_of_region(known("Colorado").region.unwrap());
    let distances = |point: &LatLon| {
        [point.lat() - 37.0, point.lat() - 41.0, point.lon() + 102.05, point.lon() + 109.05]
    };
    let points = lines.concat();
    assert!(points.iter().all(|point| distances(point).iter().any(|gap| gap.abs() < 0.03)));
    for side in 0..4 {
        assert!(points.iter().any(|point| distances(point)[side].abs() < 0.03));
    }
    // In a closed outline, every end of a line is also the end of another.
    for name in ["Germany", "Lesotho", "Chile", "Canada"] {
        let lines = outline_of_country(known(name).country.unwrap());
        let ends: Vec<_> = lines.iter().flat_map(|line| [line[0], line[line.len() - 1]]).collect();
        let is_joined = |end| ends.iter().filter(|other| *other == end).count() % 2 == 0;
        assert!(!ends.is_empty() && ends.iter().all(is_joined), "{name}");
    }
}

#[test]
fn a_country_has_its_point_on_its_land() {
    for country in (0..).map_while(countries::record).map(|record| record.place()) {
        let land = territory_at(country.position).map(|land| land.country);
        assert_eq!(land, country.country, "{country:?}");
    }
}

#[test]
fn an_extent_holds_its_point() {
    let places: Vec<_> = (0..).map_while(geography::place).collect();
    assert!(places.len() > 35_000);
    for place in places {
        let holds = |extent: crate::coords::Bounds| extent.contains(place.position);
        assert!(place.extent.is_none_or(holds), "{place:?}");
    }
}
