//! Tests of links to web maps and tiles, and of `geo:` URIs.

use super::name_of;
use crate::notation::{Readings, read};
use crate::testing::assert_near;

fn is_at(readings: &Readings, lat: f64, lon: f64, tolerance: f64) -> bool {
    let at = readings.best.position;
    (at.lat() - lat).abs().max((at.lon() - lon).abs()) <= tolerance
}

/// Asserts that the link on each line is read as this position, with a doubt if and only if
/// `expect_doubt` is set.
#[track_caller]
fn assert_all_at(links: &str, [lat, lon]: [f64; 2], expect_doubt: bool) {
    let mut wrong = Vec::new();
    for link in links.lines().map(str::trim) {
        match read(link) {
            Ok(found) if is_at(&found, lat, lon, 2e-5) && found.doubt.is_some() == expect_doubt => {
            }
            other => wrong.push(format!("{link} => {other:?}")),
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_row_of_the_table() {
    // The columns are the link, its latitude (or ERROR or AMBIGUOUS), its longitude, a label, and
    // the tolerance in degrees.
    for line in include_str!("../../../tests/data/links.tsv").lines() {
        let [link, lat, lon, _, tolerance] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("not five columns: {line}")
        };
        let result = read(link);
        let is_right = match (lat, &result) {
            ("ERROR", result) => result.is_err(),
            ("AMBIGUOUS", Ok(found)) => found.doubt.is_some() && found.alternatives.len() == 1,
            (_, Ok(found)) => {
                let [lat, lon, tolerance] = [lat, lon, tolerance].map(|n| n.parse().unwrap());
                is_at(found, lat, lon, tolerance) && found.doubt.is_none()
            }
            (_, Err(_)) => false,
        };
        assert!(is_right, "{line} => {result:?}");
    }
}

#[test]
fn each_site_has_its_own_order() {
    let links = "https://www.google.co.uk/maps/@48.5,-2.25,3a,75y,90t/data=!3m6!1e1
        https://www.google.com/maps/embed?pb=!1m18!1m12!1m3!1d2624.9!2d-2.25!3d48.5!2m3!1f0
        https://www.google.com/maps/embed?pb=!4v1!6m8!1m7!1sAb!2m2!1d48.5!2d-2.25!3f1
        https://www.google.com/maps/@?api=1&map_action=pano&viewpoint=48.5%2C-2.25
        https://earth.google.com/web/@48.5,-2.25,35.1a,1000d,35y,0h,0t,0r
        https://maps.google.com/maps?q=Camp@48.5,-2.25
        https://consent.google.com/m?continue=https://www.google.com/maps/@48.5,-2.25,9z&gl=DE
        comgooglemaps://?center=48.5,-2.25
        https://maps.apple.com/frame?center=48.5%2C-2.25&span=0.1%2C0.2
        https://www.bing.com/maps?cp=48.5~-2.25
        https://umap.openstreetmap.fr/fr/map/a_12#12/48.5/-2.25
        https://www.openstreetmap.org/#map=5/48.5/357.75
        #map=12/48.5/-2.25
        https://osmand.net/go?lat=48.5&lon=-2.25&z=9
        https://omaps.app/48.5,-2.25
        https://overpass-turbo.eu/?Q=node&C=48.5;-2.25;12
        https://hiking.waymarkedtrails.org/#?map=12!48.5!-2.25
        https://yandex.com.tr/harita/?ll=-2.25%2C48.5&z=9
        https://2gis.ru/moscow?m=-2.25%2C48.5%2F16
        https://mapy.com/en/turisticka?x=-2.25&y=48.5&z=9
        https://www.waze.com/ul?ll=48.5%2C-2.25&navigate=yes
        https://www.windy.com/-Rain-rain?rain,2025010112,48.500,-2.250,9,i:pressure
        https://www.strava.com/maps/global-heatmap?sport=All#12/48.5/-2.25
        https://www.komoot.com/plan/@48.5,-2.25,12.000z
        https://explore.osmaps.com/?lat=48.5&lon=-2.25&zoom=12
        https://www.mapillary.com/app/?lat=48.5&lng=-2.25&z=17&x=0.5&y=0.4
        https://wikimapia.org/#lang=en&lat=48.5&lon=-2.25&z=12
        https://geohack.toolforge.org/geohack.php?pagename=A&params=48.5_N_2.25_W_
        https://geohack.toolforge.org/geohack.php?params=48.5;-2.25_type:city
        https://www.flightradar24.com/48.5,-2.25/8
        https://www.marinetraffic.com/en/ais/home/centerx:-2.25/centery:48.5/zoom:9
        https://zoom.earth/maps/satellite/#view=48.5,-2.25,8z/map=live
        https://caltopo.com/map.html#ll=48.5,-2.25&z=12&b=mbt
        https://www.gaiagps.com/map/?loc=12.5/-2.25/48.5
        https://api.mapbox.com/styles/v1/mapbox/streets-v12/static/-2.25,48.5,12,0,60/600x400
        https://www.arcgis.com/apps/mapviewer/index.html?center=-2.25,48.5&level=9
        https://map.kakao.com/link/map/Camp,48.5,-2.25
        https://uri.amap.com/marker?position=-2.25,48.5";
    assert_all_at(links, [48.5, -2.25], false);
}

#[test]
fn a_pin_is_preferred_to_the_view() {
    let links = "https://www.google.com/maps/place/48.5,-2.25/@40,3,9z
        https://maps.apple.com/?sll=40,3&q=48.5,-2.25
        https://www.bing.com/maps?cp=40~3&sp=point.48.5_-2.25_Camp
        https://osmand.net/map?pin=48.5,-2.25#9/40.1/3.1
        https://opentopomap.org/#marker=12/48.5/-2.25
        https://yandex.ru/maps/?ll=3,40&pt=-2.25,48.5,pm2rdm
        https://yandex.ru/maps/?ll=3,40&text=48.5,-2.25
        https://2gis.ru/geo/70030076/-2.25%2C48.5?m=3%2C40%2F16
        https://mapy.cz/zakladni?source=coor&id=-2.25%2C48.5&x=3&y=40&z=9
        https://www.windy.com/48.500/-2.250?40.1,3.1,8
        https://www.gaiagps.com/map/?loc=12/3/40&popupLoc=-2.25/48.5
        https://earth.nullschool.net/#current/wind/orthographic=3.1,40.1,900/loc=-2.25,48.5
        https://api.mapbox.com/styles/v1/a/b/static/pin-s+f00(-2.25,48.5)/3,40,9/600x400
        https://www.arcgis.com/home/webmap/viewer.html?center=3,40&marker=-2.25;48.5
        https://example.org/?lat=40&lon=3&markerLat=48.5&markerLng=-2.25";
    assert_all_at(links, [48.5, -2.25], false);
}

#[test]
fn a_route_gives_its_destination() {
    let links = "https://www.google.com/maps/dir/40.1,3.1/48.5,-2.25/@44,1,7z
        https://www.google.com/maps/dir//48.5,-2.25
        https://www.google.com/maps/dir/40.1,3.1/B/@44,1,7z/data=!4m9!1m0!1m5!1m1!1s0x1:0x2!2m2!1d-2.25!2d48.5!3e0
        https://www.google.com/maps/dir/A/48.5,-2.25/@44,1,7z/data=!1m5!1m1!1s0x1:0x2!2m2!1d3.1!2d40.1!1m0
        https://maps.google.com/maps?saddr=40,3&daddr=41,2+to:48.5,-2.25
        https://maps.apple.com/directions?source=40,3&destination=48.5,-2.25
        https://www.bing.com/maps?rtp=pos.40_3_A~pos.48.5_-2.25_B
        https://www.openstreetmap.org/directions?route=40%2C3%3B48.5%2C-2.25#map=7/44/1
        https://graphhopper.com/maps/?point=40%2C3_A&point=48.5%2C-2.25_B
        https://map.project-osrm.org/?z=7&center=44,1&loc=40,3&loc=48.5,-2.25
        https://router.project-osrm.org/route/v1/driving/3,40;-2.25,48.5?overview=false
        https://brouter.de/brouter-web/#map=7/44/1/standard&lonlats=3,40;-2.25,48.5
        https://2gis.ru/directions/points/3%2C40%3B123%7C-2.25%2C48.5%3B456
        https://mapy.com/fnc/v1/route?start=3,40&end=-2.25,48.5
        https://maps.openrouteservice.org/#/directions/3,40/-2.25,48.5/data
        https://share.here.com/r/40,3,A/48.5,-2.25,B
        https://wego.here.com/directions/drive/A:40,3/B:48.5,-2.25?map=44,1,7
        https://www.waze.com/live-map/directions?to=ll.48.5%2C-2.25&from=ll.40%2C3
        https://www.komoot.com/plan/@44,1,7z?p[0][loc]=40,3&p[1][loc]=48.5,-2.25
        https://map.kakao.com/link/from/A,40,3/to/B,48.5,-2.25";
    assert_all_at(links, [48.5, -2.25], false);
    assert_all_at("https://www.google.com/maps/dir/40.1,3.1/B/@48.5,-2.25,7z", [48.5, -2.25], true);
    assert_eq!(name_of("https://www.google.com/maps/dir/40.1,3.1/Lyon"), "Lyon");
    assert_eq!(name_of("https://www.bing.com/maps?rtp=pos.40.1_3.1_A~adr.Lyon"), "Lyon");
    assert_eq!(name_of("https://maps.google.com/?daddr=10,20+Main+St"), "10,20 Main St");
    assert_eq!(name_of("https://google.com/maps/dir/?origin=40.1,3.1&destination=Lyon"), "Lyon");
}

#[test]
fn an_unknown_site_is_a_guess() {
    let guesses = "https://example.org/viewer#12/48.5/-2.25/30/60
        https://example.org/map/@48.5,-2.25,12z
        https://example.org/?ll=48.5,-2.25
        https://example.org/#view=11.625/48.5/-2.25
        https://example.org/#12,48.5,-2.25
        https://example.org/?c=12,48.5,-2.25
        https://example.org/#map%3D12%2F48.5%2F-2.25
        https://example.org/?x=-2.25&y=48.5
        https://example.org/#/z=5/x=-2.25/y=48.5/
        https://example.org/#lat=40&lon=3&marker=48.5,-2.25
        https://example.org/spot/48.500/-2.250/details
        https://example.org/?anything=48.5,-2.25
        https://google.example.org/?center=48.5,-2.25
        https://example.org/export?bbox=-2.5,48,-2,49";
    assert_all_at(guesses, [48.5, -2.25], true);
    for link in guesses.lines() {
        let other = read(link).unwrap().alternatives[0].position;
        assert_eq!((other.lat(), other.lon()), (-2.25, 48.5), "{link}");
    }
    let stated = "https://example.org/?longitude=151.2&latitude=-33.9
        https://example.org/?lnglat=151.2,-33.9
        https://example.org/?lat=33.9S&lon=151.2E
        https://example.org/map?lat=-33.9;lon=151.2
        https://example.org/forecast/lat/-33.9/lon/151.2
        https://example.org/?c=151.2,-33.9
        https://example.org/?c=-33.9,151.2
        https://example.org/at/33.9S,151.2E";
    assert_all_at(stated, [-33.9, 151.2], false);
}

/// The expected positions are from PROJ.
#[test]
fn national_grids_are_converted() {
    let bern = "https://map.geo.admin.ch/#/map?lang=en&center=2600000,1200000&z=8
        https://map.geo.admin.ch/#/map?center=2700000,1100000&crosshair=marker,2600000,1200000
        https://map.geo.admin.ch/?E=2600000&N=1200000&zoom=8
        https://map.geo.admin.ch/?X=200000&Y=600000
        https://map.geo.admin.ch/#/map?swisssearch=7.438632,46.951083
        https://map.geo.admin.ch/#/map?swisssearch=46.951083,7.438632
        https://example.org/?x=2600000&y=1200000&crs=EPSG:2056";
    assert_all_at(bern, [46.951_083, 7.438_632], false);
    assert_all_at(
        "https://map.kakao.com/?urlX=506190&urlY=1112080",
        [37.502_951, 127.028_002],
        false,
    );
    let seoul = "https://map.naver.com/v5/?c=14135000,4518000,15,0,0,0,dh
        https://map.naver.com/p/directions/14100000.1,4500000.1,A,1,POI/14135000,4518000,B,2,POI/-/car
        https://www.arcgis.com/home/webmap/viewer.html?center=14135000,4518000,102100";
    assert_all_at(seoul, [37.563_890, 126.976_865], false);
    assert_all_at(
        "https://norgeskart.no/#!?zoom=9&lat=6649000&lon=262000",
        [59.909_605, 10.742_715],
        false,
    );
}

/// The expected positions are from the Python packages eviltransform and prcoords.
#[test]
fn chinese_sites_are_shifted_back() {
    let gcj02 = "geo:39.9087,116.3975;crs=gcj02
        https://uri.amap.com/marker?position=116.3975,39.9087&name=A
        https://uri.amap.com/navigation?from=116.1,39.1,A&to=116.3975,39.9087,B
        https://apis.map.qq.com/uri/v1/marker?marker=coord:39.9087,116.3975;title:A
        https://api.map.baidu.com/marker?location=39.9087,116.3975&coord_type=gcj02
        https://uri.amap.com/marker?position=116.391259,39.907299&coordinate=wgs84
        https://www.google.com/maps/@39.907299,116.391259,800m/data=!3m1!1e3";
    assert_all_at(gcj02, [39.907_299, 116.391_259], false);
    assert_all_at("https://google.com/maps/@39.9087,116.3975,17z", [39.907_299, 116.391_259], true);
    assert_all_at("https://google.com/maps?q=39.9087,116.3975", [39.9087, 116.3975], true);
    assert_all_at(
        "https://map.baidu.com/@12958160.97,4825923.77,12z",
        [39.907_255, 116.391_26],
        false,
    );
    assert_all_at("https://google.com/maps/@22.28,114.16,17z", [22.28, 114.16], false);
    assert_all_at("https://uri.amap.com/marker?position=114.16,22.28", [22.28, 114.16], true);
}

#[test]
fn the_axis_order_of_a_service_box_depends_on_version_and_crs() {
    let links = "https://example.org/wms?VERSION=1.1.1&SRS=EPSG:4326&BBOX=-2.5,48,-2,49
        https://example.org/wms?version=1.3.0&crs=EPSG%3A4258&bbox=48,-2.5,49,-2
        https://example.org/wms?VERSION=1.3.0&CRS=CRS:84&BBOX=-2.5,48,-2,49
        https://example.org/ows?service=WFS&version=2.0.0&bbox=48,-2.5,49,-2,urn:ogc:def:crs:EPSG::4326
        https://example.org/MapServer/export?bbox=-2.5,48,-2,49&bboxSR=4326
        https://www.openstreetmap.org/export/embed.html?bbox=-2.5,48,-2,49&amp;layer=mapnik";
    assert_all_at(links, [48.5, -2.25], false);
    let web = "https://example.org/wms?VERSION=1.3.0&CRS=EPSG:3857&BBOX=14134000,4517000,14136000,4519000";
    assert_all_at(web, [37.563_890, 126.976_865], false);
    let grid =
        "https://example.org/wms?VERSION=1.3.0&CRS=EPSG:3067&BBOX=384000,6671000,386000,6673000";
    assert_all_at(grid, [60.168_666, 24.927_458], false);
    let northing_first =
        "https://example.org/wms?VERSION=1.3.0&CRS=EPSG:3035&BBOX=3209000,4320000,3211000,4322000";
    assert_all_at(northing_first, [52.0, 10.0], false);
}

#[test]
fn each_tile_scheme_has_its_own_order() {
    let links = "https://example.org/6/32/22@2x.png
        https://example.org/wmts?TILEMATRIXSET=PM&TILEMATRIX=6&TILEROW=22&TILECOL=32
        https://example.org/gwc/service/wmts/rest/a/b/EPSG:900913/EPSG:900913:6/22/32?format=png
        https://example.org/arcgis/rest/services/A/MapServer/tile/6/22/32
        https://example.org/tms/1.0.0/a/6/32/41.png
        https://example.org/wmts/osm/webmercator/6/32/22.png
        https://example.org/wmts/1.0.0/topo/default/webmercator/6/22/32.png
        https://wmts.geo.admin.ch/1.0.0/a/default/current/3857/6/32/22.jpeg
        https://ecn.t0.tiles.virtualearth.net/tiles/a120220.jpeg?g=1";
    assert_all_at(links, [47.040_182, 2.8125], false);
    assert_all_at("https://example.org/wmts/a/WorldCRS84Quad/1/0/2.png", [45.0, 45.0], false);
    assert_all_at("https://example.org/wmts/a/grid/6/22/32.png", [47.040_182, 2.8125], true);
}

#[test]
fn geo_uris_as_apps_write_them() {
    let uris = "geo:48.5,-2.25(Camp)
        geo:48.5%2C-2.25
        geo://48.5,-2.25?zoom=3
        geo:48.5,-2.25;u=35?q=cafe
        geo:40,3?q=48.5,-2.25(Camp)&z=3
        geo:0,0?q=Camp@48.5,-2.25
        google.navigation:q=48.5,-2.25&mode=w";
    assert_all_at(uris, [48.5, -2.25], false);
}

#[test]
fn codes_in_links_are_decoded() {
    assert_all_at("ge0://ApYSV0YTAl/Name", [51.0, -108.999_987], false);
    assert_all_at("https://omaps.app/ApYSV0YTAl", [51.0, -108.999_987], false);
    assert_all_at("https://waze.com/ul/hwydm9qy8", [37.566_462, 126.978_092], false);
}

#[test]
fn a_links_zoom_is_kept() {
    for (link, zoom) in [
        ("https://www.windy.com/?38.722,-9.139,9", 9.0),
        ("https://2gis.ru/moscow?m=37.6%2C55.7%2F16", 16.0),
        ("https://www.gaiagps.com/map/?loc=12.5/3/40&popupLoc=3.1/40.1", 12.5),
        ("geo:14.5995,120.9842&z=9", 9.0),
    ] {
        assert_near(read(link).unwrap().best.zoom.unwrap(), zoom, 1e-9);
    }
}

#[test]
fn errors_give_their_cause() {
    for (link, cause) in [
        ("https://example.org/?x=385000.5&y=6672000.5", "does not name their system"),
        ("https://example.org/wms?SRS=EPSG:999999&BBOX=1,2,3,4", "not known"),
        ("https://example.org/wmts/a/EPSG:27700/6/22/32.png", "only its server"),
        ("https://yandex.ru/maps/-/CDabc", "shortened"),
        ("https://map.naver.com/p/entry/place/123?c=15.00,0,0,0,dh", "found no position"),
        ("https://example.org/blog/2024/05/17", "found no position"),
        ("https://example.org/compare/1.2.3/4.5.6", "found no position"),
        ("https://doi.org/10.1016/12.345", "found no position"),
        ("https://arxiv.org/abs/2301.12345", "found no position"),
    ] {
        let result = read(link);
        assert!(
            result.as_ref().is_err_and(|e| e.to_string().contains(cause)),
            "{link}: {result:?}"
        );
    }
}

#[test]
fn no_damaged_link_panics() {
    // Cut short and corrupt every link in this file.
    let source = include_str!("links.rs");
    for link in source.split(['"', ' ', '\n']).filter(|word| word.contains("://")) {
        for (at, _) in link.char_indices().step_by(3) {
            let (head, tail) = link.split_at(at);
            for damaged in [head.to_owned(), format!("{head}é{tail}"), format!("{head}9e9{tail}")]
            {
                if let Ok(found) = read(&damaged) {
                    assert!(found.alternatives.is_empty() || found.doubt.is_some(), "{damaged}");
                }
            }
        }
    }
}
