//! Map services: WMS, WMTS and ArcGIS.
//!
//! Each server shows one green square at `SQUARE`, which mapglass must draw in the right place. Most
//! tests imitate a service, and those in `real_servers` run MapServer and MapProxy.

mod arcgis;
mod real_servers;
mod wms;
mod wmts;

use image::{ImageFormat, Rgb, RgbImage};
use serde_json::json;

use super::{assert_within, export, green_center, pixel_of};
use crate::reading::Info;
use crate::support::assert_has;
use crate::support::command::{Home, Outcome};
use crate::support::server::{Reply, Request, Server};
use crate::support::session::Session;
use crate::support::tiles::encoded;

const SQUARE: [f64; 2] = [48.52, 11.46];
const CENTER: [f64; 2] = [48.5, 11.5];
const EARTH_RADIUS_M: f64 = 6_378_137.0;

fn assert_square_shows(url: &str, options: &[&str]) {
    let picture = export(
        &Home::online(),
        &[&["--zoom", "12", "--detail", "fine", "48.5,11.5", url], options].concat(),
    );
    assert_within(1.0, green_center(&picture), pixel_of(SQUARE, CENTER, 12), url);
}

/// Renders the view around the square at this zoom, for a test of the messages or the requests.
fn render(url: &str, zoom: u32, options: &[&str]) -> Outcome {
    let zoom = zoom.to_string();
    let start =
        ["render", "--size", "20x6", "--source", "builtin", "--zoom", &zoom, "48.5,11.5", url];
    Home::online().run_words(&[&start, options].concat())
}

/// Asserts that the square is still drawn when the view is zoomed far in on it.
#[track_caller]
fn assert_square_fills_close_view(url: &str) {
    let picture = export(&Home::online(), &["--zoom", "18", "48.52,11.46", url]);
    assert_eq!(picture.get_pixel(100, 100), &Rgb([0, 255, 0]), "{url}");
}

/// The values that the requests so far have for a parameter, sorted and without repeats. Fails if a
/// request has the parameter twice.
#[track_caller]
fn values_sent(server: &Server, name: &str) -> Vec<String> {
    let mut values = Vec::new();
    for request in server.requests() {
        let start = format!("{}=", name.to_lowercase());
        let path = request.path.to_lowercase();
        assert!(
            path.split(['?', '&']).filter(|pair| pair.starts_with(&start)).count() < 2,
            "{path}"
        );
        values.extend(parameter(&request, name));
    }
    values.sort();
    values.dedup();
    values
}

/// The value of a query parameter, whose name may be in any case.
fn parameter(request: &Request, name: &str) -> Option<String> {
    let mut pairs = request.path.split(['?', '&']).filter_map(|pair| pair.split_once('='));
    pairs.find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.into())
}

/// A PNG reply that shows the green square on black. `position_at` returns the latitude and
/// longitude of a point, which is given as fractions of the picture's width and height.
fn picture(side: u32, position_at: impl Fn([f64; 2]) -> [f64; 2]) -> Reply {
    picture_of_size([side, side], position_at)
}

fn picture_of_size([width, height]: [u32; 2], position_at: impl Fn([f64; 2]) -> [f64; 2]) -> Reply {
    let pixel = |x: u32, y: u32| {
        let fractions = [(x, width), (y, height)]
            .map(|(index, side)| (f64::from(index) + 0.5) / f64::from(side));
        let [lat, lon] = position_at(fractions);
        let is_in_square = (lat - SQUARE[0]).abs() < 0.01 && (lon - SQUARE[1]).abs() < 0.01;
        Rgb(if is_in_square { [0, 255, 0] } else { [0; 3] })
    };
    Reply::ok(encoded(&RgbImage::from_fn(width, height, pixel), ImageFormat::Png))
}

/// The picture for the request's `bbox` parameter. `is_north_first` is the box's axis order, and
/// `position_at` converts its x and y to a latitude and a longitude.
fn picture_of_box(
    request: &Request,
    size: [u32; 2],
    is_north_first: bool,
    position_at: fn([f64; 2]) -> [f64; 2],
) -> Reply {
    let edges: Vec<f64> =
        parameter(request, "bbox").unwrap().split(',').map(|edge| edge.parse().unwrap()).collect();
    let order = if is_north_first { [1, 0, 3, 2] } else { [0, 1, 2, 3] };
    let [west, south, east, north] = order.map(|index| edges[index]);
    picture_of_size(size, |[across, down]| {
        position_at([west + (east - west) * across, north - (north - south) * down])
    })
}

/// The latitude and longitude of a point in EPSG:3857.
fn from_web_mercator([x, y]: [f64; 2]) -> [f64; 2] {
    [(y / EARTH_RADIUS_M).sinh().atan().to_degrees(), (x / EARTH_RADIUS_M).to_degrees()]
}

#[test]
fn a_template_may_ask_for_a_box() {
    let server = Server::new(|request| picture_of_box(request, [256; 2], false, from_web_mercator));
    assert_square_shows(&format!("{}/wms?bbox={{bbox-epsg-3857}}", server.url), &[]);
}

#[test]
fn a_wms_lists_its_layers_lets_the_user_choose_one_and_reports_its_errors() {
    let layer = |name| format!("<Layer><Name>{name}</Name><Title>The {name}</Title></Layer>");
    let capabilities = format!(
        r#"<WMS_Capabilities version="1.3.0"><Service><Title>Survey</Title></Service><Capability>
        <Request><GetMap><Format>image/png</Format></GetMap></Request>
        <Layer><CRS>EPSG:4326</CRS>{}{}</Layer></Capability></WMS_Capabilities>"#,
        layer("broken"),
        layer("square")
    );
    let server = Server::new(move |request| match parameter(request, "layers").as_deref() {
        _ if parameter(request, "key").is_none() => Reply::status(401),
        None => Reply::ok(capabilities.clone()),
        // In version 1.3.0 the latitude comes first.
        Some("square") => picture_of_box(request, [512; 2], true, |[lon, lat]| [lat, lon]),
        Some(_) => Reply::ok(
            "<ServiceExceptionReport><ServiceException code='Oops'>no\n disk\u{9b} for very-secret</ServiceException></ServiceExceptionReport>",
        ),
    });
    let home = Home::online();
    let url = format!("{}/wms?key=very-secret", server.url);
    let listed = Info::of(&home, &url, &[]).layer()["service_layers"].clone();
    assert_eq!(
        listed,
        json!([{"name": "broken", "title": "The broken"}, {"name": "square", "title": "The square"}])
    );
    assert_square_shows(&url, &["--layer", "square"]);
    assert_has(
        &home.run_words(&["render", &url, "--layer", "roads"]).stderr,
        "no layer \"roads\"; its layers are broken, square",
    );
    let outcome = home.run_words(&["render", "--size", "20x6", "--source", &url]);
    assert_has(&outcome.stderr, "Oops: no disk");
    assert!(
        !outcome.stderr.contains("very-secret")
            && !outcome.stderr.contains('\u{9b}')
            && outcome.code == 1
    );

    let session = Session::explore(&home, [100, 30], &format!("--zoom 12 48.5,11.5 {url}"));
    session.wait_for_all(&["Layer of the service", "The broken"]);
    session.send("squ\ro");
    session.wait_for_all(&["WMS 1.3.0: square", "Survey"]);
}

#[test]
fn an_arcgis_map_is_read_on_its_own_grid_or_as_pictures() {
    // The resolutions match no Web Mercator zoom. The origin (-400, 400) is the one that ArcGIS
    // uses for grids in degrees.
    const RESOLUTIONS: [f64; 3] = [0.01, 0.001, 0.000_25];
    let server = Server::new(|request| {
        let path: Vec<_> = request.path.split('?').next().unwrap().split('/').skip(1).collect();
        let lods: Vec<_> =
            (0..3).map(|level| json!({"level": level, "resolution": RESOLUTIONS[level]})).collect();
        let description = json!({
            "copyrightText": "County", "singleFusedMapCache": path[0] == "cached", "spatialReference": {"wkid": 4326},
            "fullExtent": {"xmin": 11, "ymin": 48, "xmax": 12, "ymax": 49},
            "tileInfo": {"rows": 256, "cols": 256, "origin": {"x": -400, "y": 400}, "lods": lods},
        });
        match path[..] {
            ["closed", ..] => {
                Reply::ok(json!({"error": {"code": 499, "message": "Token Required"}}).to_string())
            }
            ["cached", _, "tile", level, row, column] => {
                let side = RESOLUTIONS[level.parse::<usize>().unwrap()] * 256.0;
                let [row, column] = [row, column].map(|text| text.parse::<f64>().unwrap());
                picture(256, |[across, down]| {
                    [400.0 - (row + down) * side, (column + across) * side - 400.0]
                })
            }
            ["drawn", _, "export"] => {
                picture_of_box(request, [512; 2], false, |[lon, lat]| [lat, lon])
            }
            _ => Reply::ok(description.to_string()),
        }
    });
    for name in ["cached", "drawn"] {
        assert_square_shows(&format!("{}/{name}/MapServer", server.url), &[]);
    }
    let outcome = Home::online().run(&format!("info {}/closed/MapServer", server.url));
    assert_has(&outcome.stderr, "Token Required");
}
