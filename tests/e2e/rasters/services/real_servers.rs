//! Map services that are served by the real MapServer and MapProxy, with GDAL as a second client.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use super::{CENTER, EARTH_RADIUS_M, assert_square_fills_close_view, assert_square_shows, render};
use crate::rasters::{SIZE, assert_within, export, green_center};
use crate::reading::Info;
use crate::reading::gdal::shell;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};

const PIXEL_AT_ZOOM_12_M: f64 = 38.218_514_142_588;

/// Serves a WMS by running MapServer as a CGI program. The first segment of a URL's path is the
/// EPSG code that the service offers, as in `/4326/mapserv`.
fn mapserver(home: &Home) -> Server {
    mapserver_with(home, "", "")
}

/// The same with more statements for the map, and for the layer that has the square.
fn mapserver_with(home: &Home, in_map: &'static str, in_layer: &'static str) -> Server {
    let root = home.path("");
    let config = home.write("mapserver.conf", "CONFIG\nENV\nMS_MAP_PATTERN '.'\nEND\nEND\n");
    Server::new(move |request| {
        let (path, query) = request.path.split_once('?').unwrap();
        let code = path.split('/').nth(1).unwrap();
        let map = format!(
            "MAP NAME 'all' {in_map} EXTENT 10 47 13 50 PROJECTION 'init=epsg:4326' END
            WEB METADATA 'wms_enable_request' '*' 'wms_srs' 'EPSG:{code}' 'wms_onlineresource' 'http://inside.invalid/' END END
            LAYER NAME 'square' {in_layer} TYPE POLYGON STATUS ON EXTENT 10 47 13 50 PROJECTION 'init=epsg:4326' END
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

#[test]
#[ignore = "needs MapServer"]
fn mapserver_draws_at_every_zoom_at_which_mapglass_does_not_say_to_zoom_in() {
    let home = Home::new();
    // MapServer assumes 72 dpi by default, and 96 is the most that servers assume. Only version
    // 1.3.0 can state a largest size.
    for (in_map, code, version) in [
        ("MAXSIZE 300", 3857, "1.3.0"),
        ("", 25832, "1.1.1"),
        ("RESOLUTION 96 DEFRESOLUTION 96", 4326, "1.3.0"),
        ("RESOLUTION 96 DEFRESOLUTION 96", 3857, "1.1.1"),
    ] {
        let server = mapserver_with(&home, in_map, "MINSCALEDENOM 20000 MAXSCALEDENOM 100000");
        let url = format!("{}/{code}/mapserv?version={version}&layers=square", server.url);
        assert_has(&render(&url, 10, &[]).stderr, "zoom in past 1:");
        assert_square_shows(&url, &[]);
        assert_square_fills_close_view(&url);
    }
}

/// Asserts that mapglass draws the square where GDAL does when it reads `dataset` from a service.
fn assert_same_as_gdal(home: &Home, dataset: &str, url: &str) {
    let half_size = SIZE.map(|pixels| f64::from(pixels) / 2.0 * PIXEL_AT_ZOOM_12_M);
    let x = CENTER[1].to_radians() * EARTH_RADIUS_M;
    let y = CENTER[0].to_radians().tan().asinh() * EARTH_RADIUS_M;
    let edges = [x - half_size[0], y - half_size[1], x + half_size[0], y + half_size[1]];
    let edges = edges.map(|edge| edge.to_string()).join(" ");
    let [width, height] = SIZE;
    shell(
        home,
        &format!(
            "gdalwarp -q -overwrite --config GDAL_ENABLE_WMS_CACHE NO -r bilinear -t_srs EPSG:3857 \
             -te {edges} -ts {width} {height} '{dataset}' gdal.tif && \
             gdal_translate -q -b 1 -b 2 -b 3 gdal.tif gdal.png"
        ),
    );
    let theirs = image::open(home.path("gdal.png")).unwrap().into_rgb8();
    let ours = export(&Home::online(), &["--zoom", "12", "--detail", "fine", "48.5,11.5", url]);
    assert_within(1.0, green_center(&ours), green_center(&theirs), url);
}

#[test]
#[ignore = "needs MapServer and GDAL"]
fn a_getmap_url_shows_what_gdal_shows_for_it() {
    let home = Home::new();
    let server = mapserver(&home);
    for request in [
        "4326/mapserv?VERSION=1.1.1&SRS=EPSG:4326&BBOX=10,47,13,50",
        "4326/mapserv?VERSION=1.3.0&CRS=EPSG:4326&BBOX=47,10,50,13",
        "25832/mapserv?VERSION=1.3.0&CRS=EPSG:25832&BBOX=600000,5300000,800000,5500000",
    ] {
        let url = format!(
            "{}/{request}&SERVICE=WMS&REQUEST=GetMap&LAYERS=square,square&FORMAT=image/png",
            server.url
        );
        assert_same_as_gdal(&home, &format!("WMS:{url}"), &url);
    }
}

struct KillOnDrop(Child);

impl Drop for KillOnDrop {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
#[ignore = "needs MapServer, MapProxy and GDAL"]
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
    // MapProxy refuses the tiles that GDAL 3.6 asks for in the grids with the northing first.
    for name in ["web", "utm"] {
        let url = format!("http://127.0.0.1:{port}/wmts/1.0.0/WMTSCapabilities.xml");
        assert_same_as_gdal(
            &home,
            &format!("WMTS:{url},layer={name}"),
            &format!("{url}?layer={name}"),
        );
    }
    assert_square_shows(&format!("http://127.0.0.1:{port}/service?"), &["--layer", "web"]);
}
