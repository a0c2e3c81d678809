//! The WFS and the OGC API of the real MapServer, with GDAL as a second client.

use std::process::Command;

use serde_json::json;

use super::{BOUNDS, COUNT, assert_reads, collection};
use crate::reading::gdal::shell;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};

/// Serves the points as the layer `towns`, by running MapServer as a CGI program. The WFS is at
/// `/?map=towns`, and the OGC API at `/towns/ogcapi`. The default CRS of the WFS has this EPSG code.
fn mapserver(home: &Home, code: u32) -> Server {
    let points = home.write("towns.geojson", collection(0..COUNT, json!({})).to_string());
    let map = home.path("towns.map");
    let config = home.write("mapserver.conf", format!("CONFIG\nMAPS\ntowns '{map}'\nEND\nEND\n"));
    let server = Server::new(move |request| {
        let (path, query) = request.path.split_once('?').unwrap_or((&request.path, ""));
        let variables = [
            ("MAPSERVER_CONFIG_FILE", &*config),
            ("REQUEST_METHOD", "GET"),
            ("PATH_INFO", path.trim_end_matches('/')),
            ("QUERY_STRING", query),
        ];
        let output =
            Command::new("mapserv").envs(variables).env("HTTP_ACCEPT", "*/*").output().unwrap();
        let output = String::from_utf8(output.stdout).unwrap();
        let (head, body) = output.split_once("\r\n\r\n").unwrap();
        let status =
            head.split_once("Status: ").map_or(200, |(_, rest)| rest[..3].parse().unwrap());
        let content_type =
            head.lines().find_map(|line| line.strip_prefix("Content-Type: ")).unwrap();
        Reply::Whole(status, Vec::new(), body.into()).header("Content-Type", content_type)
    });
    let url = &server.url;
    let text = format!(
        "MAP NAME 'all' EXTENT 10 47 13 50 PROJECTION 'init=epsg:4326' END
        OUTPUTFORMAT NAME 'geojson' DRIVER 'OGR/GEOJSON' MIMETYPE 'application/json; subtype=geojson'
          FORMATOPTION 'FORM=SIMPLE' FORMATOPTION 'STORAGE=memory' END
        WEB METADATA 'ows_enable_request' '*' 'oga_enable_request' '*' 'ows_srs' 'EPSG:{code} EPSG:4326'
          'ows_onlineresource' '{url}/?map=towns' 'oga_onlineresource' '{url}/towns/ogcapi'
          'wfs_maxfeatures' '10' 'oga_max_limit' '10' 'wfs_getfeature_formatlist' 'geojson' END END
        LAYER NAME 'towns' TYPE POINT STATUS ON CONNECTIONTYPE OGR CONNECTION '{points}' TEMPLATE 'none'
          PROJECTION 'init=epsg:4326' END METADATA 'gml_include_items' 'all' 'gml_featureid' 'n' END END
        END"
    );
    home.write("towns.map", text);
    server
}

#[test]
#[ignore = "needs MapServer"]
fn mapservers_wfs_is_read_whole_in_every_version_and_axis_order() {
    // EPSG:4326 and EPSG:3035 put the northing first.
    for code in [4326, 25832, 3035] {
        let home = Home::new();
        let server = mapserver(&home, code);
        for query in [
            "",
            "&version=1.0.0",
            "&version=1.1.0&request=GetFeature&typeName=towns",
            "&version=2.0.0&request=GetFeature&typeNames=ms:towns&outputFormat=geojson&srsName=urn:ogc:def:crs:EPSG::4326",
        ] {
            let url = format!("{}/?map=towns&service=WFS{query}", server.url);
            assert_reads(&url, &[], COUNT, "").assert_bounds(BOUNDS, 1e-6);
            assert_reads(&url, &["--bbox", "11.035,48,11.155,49"], 12, "");
        }
    }
}

#[test]
#[ignore = "needs MapServer and GDAL"]
fn mapservers_ogc_api_gives_what_gdal_reads_from_any_of_its_pages() {
    let home = Home::new();
    let server = mapserver(&home, 4326);
    let root = format!("{}/towns/ogcapi", server.url);
    let theirs = shell(&home, &format!("ogrinfo -so OAPIF:{root} towns"));
    assert_has(&theirs, &format!("Feature Count: {COUNT}"));
    // MapServer's links to further pages lack the box.
    assert_reads(&format!("{root}/collections/towns/items?bbox=11.035,48,11.155,49"), &[], 12, "");
    for path in ["", "/collections", "/collections/towns?f=html", "/collections/towns/items"] {
        let url = format!("{root}{path}");
        assert_reads(&url, &[], COUNT, "").assert_bounds(BOUNDS, 1e-6);
        assert_reads(&url, &["--bbox", "11.035,48,11.155,49"], 12, "");
    }
}
