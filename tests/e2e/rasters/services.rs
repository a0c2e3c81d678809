//! Map services: WMS, WMTS and ArcGIS.
//!
//! Each server shows one green square at `SQUARE`, which mapglass must draw in the right place. The
//! first tests imitate a service, and the ignored ones run the real MapServer and MapProxy.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use image::{ImageFormat, Rgb, RgbImage};
use serde_json::json;

use super::{assert_within, export, green_center, pixel_of};
use crate::reading::Info;
use crate::support::assert_has;
use crate::support::command::Home;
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

/// The value of a query parameter, whose name may be in any case.
fn parameter(request: &Request, name: &str) -> Option<String> {
    let mut pairs = request.path.split(['?', '&']).filter_map(|pair| pair.split_once('='));
    pairs.find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.into())
}

/// A PNG reply that shows the green square on black. `position_at` returns the latitude and
/// longitude of a point, which is given as fractions of the picture's width and height.
fn picture(side: u32, position_at: impl Fn([f64; 2]) -> [f64; 2]) -> Reply {
    let pixel = |x: u32, y: u32| {
        let fractions = [x, y].map(|index| (f64::from(index) + 0.5) / f64::from(side));
        let [lat, lon] = position_at(fractions);
        let is_in_square = (lat - SQUARE[0]).abs() < 0.01 && (lon - SQUARE[1]).abs() < 0.01;
        Rgb(if is_in_square { [0, 255, 0] } else { [0; 3] })
    };
    Reply::ok(encoded(&RgbImage::from_fn(side, side, pixel), ImageFormat::Png))
}

/// The picture for the request's `bbox` parameter. `is_north_first` is the box's axis order, and
/// `position_at` converts its x and y to a latitude and a longitude.
fn picture_of_box(
    request: &Request,
    side: u32,
    is_north_first: bool,
    position_at: fn([f64; 2]) -> [f64; 2],
) -> Reply {
    let edges: Vec<f64> =
        parameter(request, "bbox").unwrap().split(',').map(|edge| edge.parse().unwrap()).collect();
    let order = if is_north_first { [1, 0, 3, 2] } else { [0, 1, 2, 3] };
    let [west, south, east, north] = order.map(|index| edges[index]);
    picture(side, |[across, down]| {
        position_at([west + (east - west) * across, north - (north - south) * down])
    })
}

/// The latitude and longitude of a point in EPSG:3857.
fn from_web_mercator([x, y]: [f64; 2]) -> [f64; 2] {
    [(y / EARTH_RADIUS_M).sinh().atan().to_degrees(), (x / EARTH_RADIUS_M).to_degrees()]
}

#[test]
fn a_template_may_ask_for_a_box() {
    let server = Server::new(|request| picture_of_box(request, 256, false, from_web_mercator));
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
        Some("square") => picture_of_box(request, 512, true, |[lon, lat]| [lat, lon]),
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
            ["drawn", _, "export"] => picture_of_box(request, 512, false, |[lon, lat]| [lat, lon]),
            _ => Reply::ok(description.to_string()),
        }
    });
    for name in ["cached", "drawn"] {
        assert_square_shows(&format!("{}/{name}/MapServer", server.url), &[]);
    }
    let outcome = Home::online().run(&format!("info {}/closed/MapServer", server.url));
    assert_has(&outcome.stderr, "Token Required");
}

/// Serves a WMS by running MapServer as a CGI program. The first segment of a URL's path is the
/// EPSG code that the service offers, as in `/4326/mapserv`.
fn mapserver(home: &Home) -> Server {
    let root = home.path("");
    let config = home.write("mapserver.conf", "CONFIG\nENV\nMS_MAP_PATTERN '.'\nEND\nEND\n");
    Server::new(move |request| {
        let (path, query) = request.path.split_once('?').unwrap();
        let code = path.split('/').nth(1).unwrap();
        let map = format!(
            "MAP NAME 'all' EXTENT 10 47 13 50 PROJECTION 'init=epsg:4326' END
            WEB METADATA 'wms_enable_request' '*' 'wms_srs' 'EPSG:{code}' 'wms_onlineresource' 'http://inside.invalid/' END END
            LAYER NAME 'square' TYPE POLYGON STATUS ON EXTENT 10 47 13 50 PROJECTION 'init=epsg:4326' END
              FEATURE WKT 'POLYGON((10 47,13 47,13 50,10 50,10 47))' ITEMS 'ground' END
              FEATURE WKT 'POLYGON((11.45 48.51,11.47 48.51,11.47 48.53,11.45 48.53,11.45 48.51))' ITEMS 'square' END
              PROCESSING 'ITEMS=kind' CLASSITEM 'kind'
              CLASS EXPRESSION 'square' STYLE COLOR 0 255 0 END END CLASS STYLE COLOR 0 0 0 END END END
            LAYER NAME 'broken' TYPE POLYGON STATUS ON DATA 'missing.shp' EXTENT 10 47 13 50 CLASS STYLE COLOR 9 9 9 END END END
            END"
        );
        let file = tempfile::Builder::new().suffix(".map").tempfile_in(&root).unwrap();
        std::fs::write(&file, map).unwrap();
        let query = format!("QUERY_STRING=map={}&{query}", file.path().display());
        let output = Command::new("mapserv")
            .env("MAPSERVER_CONFIG_FILE", &config)
            .args(["-nh", &query])
            .output();
        Reply::ok(output.unwrap().stdout)
    })
}

#[test]
#[ignore = "needs MapServer"]
fn mapserver_is_asked_in_the_axis_order_of_each_version_and_system() {
    let home = Home::new();
    let server = mapserver(&home);
    // EPSG:3035 and EPSG:2180 put the northing first.
    for code in [3857, 4326, 25832, 3035, 2180] {
        for version in ["1.1.1", "1.3.0"] {
            let url = format!("{}/{code}/mapserv?version={version}", server.url);
            assert_square_shows(&url, &["--layer", "square"]);
            assert_eq!(
                Info::of(&Home::online(), &url, &[]).layer()["service"],
                format!("WMS {version}")
            );
        }
    }
    let outcome = Home::online()
        .run(&format!("render --size 20x6 {}/3857/mapserv --layer broken", server.url));
    assert_has(&outcome.stderr, "Failed to draw layer named 'broken'");
}

struct KillOnDrop(Child);

impl Drop for KillOnDrop {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
#[ignore = "needs MapServer and MapProxy"]
fn mapproxy_is_read_on_each_of_its_grids() {
    let home = Home::new();
    let upstream = mapserver(&home);
    let grids = [
        ("web", "{base: GLOBAL_WEBMERCATOR}"),
        (
            "degrees",
            "{srs: 'EPSG:4326', origin: nw, bbox: [-180, -90, 180, 90], min_res: 0.703125}",
        ),
        (
            "utm",
            "{srs: 'EPSG:25832', origin: nw, bbox: [600000, 5300000, 800000, 5500000], res: [500, 130, 25, 10], tile_size: [300, 200]}",
        ),
        (
            "north_first",
            "{srs: 'EPSG:3035', origin: nw, bbox: [4300000, 2700000, 4600000, 3000000]}",
        ),
    ];
    let for_each_grid =
        |line: &dyn Fn(&str, &str) -> String| grids.map(|(name, grid)| line(name, grid)).concat();
    let config = format!(
        "services:\n  wmts:\n  wms: {{srs: ['EPSG:3857'], md: {{title: Proxy}}}}\n\
        sources:\n  up: {{type: wms, supported_srs: ['EPSG:4326'], req: {{url: '{}/4326/mapserv', layers: square}}}}\n\
        globals:\n  image: {{paletted: false, resampling_method: bilinear}}\ngrids:\n{}caches:\n{}layers:\n{}",
        upstream.url,
        for_each_grid(&|name, grid| format!("  {name}: {grid}\n")),
        for_each_grid(&|name, _| format!(
            "  {name}: {{grids: [{name}], sources: [up], meta_size: [1, 1], disable_storage: true}}\n"
        )),
        for_each_grid(&|name, _| format!(
            "  - {{name: {name}, title: {name}, sources: [{name}]}}\n"
        )),
    );
    home.write("mapproxy.yaml", config);
    let serve = "from wsgiref.simple_server import make_server; from mapproxy.wsgiapp import make_wsgi_app; \
        server = make_server('127.0.0.1', 0, make_wsgi_app('mapproxy.yaml')); print(server.server_port, flush=True); server.serve_forever()";
    let mut command = home.command("/usr/bin/python3");
    let mut proxy = KillOnDrop(
        command.args(["-c", serve]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap(),
    );
    let port = BufReader::new(proxy.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    for (name, _) in grids {
        for path in ["wmts/1.0.0/WMTSCapabilities.xml", "service?service=WMTS&tag=1"] {
            assert_square_shows(&format!("http://127.0.0.1:{port}/{path}"), &["--layer", name]);
        }
    }
    assert_square_shows(&format!("http://127.0.0.1:{port}/service?"), &["--layer", "web"]);
}
