//! The worked examples of IOGP Guidance Note 7-2, and single values from PROJ 9.5.1.

use super::*;

const CLARKE_1880_IGN: Ellipsoid = Ellipsoid::from_radii(6_378_249.2, 6_356_515.0);
const INTERNATIONAL: Ellipsoid = Ellipsoid::new(6_378_388.0, 297.0);
const DEGREES_PER_GRAD: f64 = 0.9;

fn dms(degrees: f64, minutes: f64, seconds: f64) -> f64 {
    degrees + minutes / 60.0 + seconds / 3600.0
}

#[track_caller]
fn assert_pair(formula: &Formula, position: LatLon, point: [f64; 2], tolerance_m: f64) {
    let expected = WorldPoint::from(point);
    let found = formula.project(position).unwrap();
    assert!(distance_m(formula, found, expected) < tolerance_m, "{found:?}");
    let back = formula.unproject(expected).unwrap();
    assert!(metres_between(back, position) < tolerance_m, "{back:?}");
}

#[test]
fn the_levant_zone_matches_the_guidance_note() {
    let text = "+proj=lcc_near_conformal +lat_0=34d39' +lon_0=37°21' +k_0=0.9996256 \
        +x_0=300000 +y_0=300000";
    let formula = Formula::new(&Definition::parse(text), CLARKE_1880_IGN).unwrap();
    let position = at(dms(37.0, 31.0, 17.625), dms(34.0, 8.0, 11.291));
    assert_pair(&formula, position, [15_707.96, 623_165.96], 0.01);
}

#[test]
fn the_tunisia_mining_grid_matches_the_guidance_note() {
    let text = "+proj=tunisia_mining +lat_0=32.93676 +lon_0=7.051005 +x_0=270000 +y_0=360000";
    let formula = Formula::new(&Definition::parse(text), CLARKE_1880_IGN).unwrap();
    let grads = |lat: f64, lon: f64| at(lat * DEGREES_PER_GRAD, lon * DEGREES_PER_GRAD);
    assert_pair(&formula, grads(38.979_97, 8.224_37), [302_000.0, 598_000.0], 0.001);
    // South of the origin, the note gives 0.01002 grads for a kilometre.
    assert_pair(&formula, grads(36.5964 - 1.002, 7.834_45), [270_000.0, 260_000.0], 0.001);
}

#[test]
fn terre_adelie_matches_the_guidance_note() {
    let text = "+proj=stere_c +lat_ts=-67 +lon_0=140 +x_0=300000 +y_0=200000";
    let formula = Formula::new(&Definition::parse(text), INTERNATIONAL).unwrap();
    let position = at(-dms(66.0, 36.0, 18.82), dms(140.0, 4.0, 17.04));
    assert_pair(&formula, position, [303_169.52, 244_055.72], 0.01);
}

#[test]
fn variant_c_has_its_false_origin_on_the_standard_parallel_in_the_north_too() {
    let formula = formula("+proj=stere_c +lat_ts=71 +lon_0=-40 +x_0=1000 +y_0=2000");
    assert_pair(&formula, at(71.0, -40.0), [1000.0, 2000.0], 0.001);
    assert!(formula.project(at(72.0, -40.0)).unwrap().y > 100_000.0);
}

#[test]
fn an_oblique_mercator_that_runs_due_east_is_counted_from_its_centre() {
    for ending in ["", "+gamma=90", "+gamma=90 +no_uoff"] {
        let formula = formula(&format!("+proj=omerc +lat_0=40 +lonc=10 +alpha=90 {ending}"));
        assert_pair(&formula, at(50.0, 15.0), [363_829.681_5, 1_127_349.785_6], 0.001);
    }
}

#[test]
fn a_rotated_pole_gives_degrees_and_reads_longitudes_past_180() {
    let rotated = formula("+proj=ob_tran +o_proj=longlat +o_lat_p=40 +lon_0=10");
    assert!(rotated.gives_degrees());
    let [x, y] = [0.056_052_076_351_567, 0.001_873_746_507_331].map(f64::to_degrees);
    assert_pair(&rotated, at(50.0, 15.0), [x, y], 0.001);
    let back = rotated.unproject(WorldPoint::new(x + 360.0, y)).unwrap();
    assert!(metres_between(back, at(50.0, 15.0)) < 0.001);
    assert_eq!(rotated.unproject(WorldPoint::new(0.0, 90.001)), None);
    assert_eq!(rotated.unproject(WorldPoint::new(500_000.0, 0.0)), None);
    assert!(!formula("+proj=ob_tran +o_proj=moll +o_lat_p=40").gives_degrees());
}

#[test]
fn the_origin_is_the_centre_of_the_map() {
    for (text, lat, lon) in [
        ("+proj=utm +zone=13", 0.0, -105.0),
        ("+proj=ups +south", -90.0, 0.0),
        ("+proj=lcc +lat_1=40 +lon_0=260", 40.0, -100.0),
        ("+proj=nzmg", -41.0, 173.0),
        ("+proj=omerc +lat_0=4 +lonc=115 +alpha=53", 4.0, 115.0),
        ("+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +lon_0=18", 50.75, 18.0),
        ("+proj=tpeqd +lon_1=10 +lon_2=50", 0.0, 30.0),
    ] {
        assert!(metres_between(formula(text).origin(), at(lat, lon)) < 0.001, "{text}");
    }
}
