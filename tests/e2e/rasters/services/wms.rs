//! What the capabilities of a WMS state, and what the user's URL asks of it.

use image::Rgb;
use serde_json::json;

use super::{
    assert_square_fills_close_view, assert_square_shows, from_web_mercator, parameter,
    picture_of_box, render, values_sent,
};
use crate::rasters::export;
use crate::reading::Info;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{Reply, Request, Server};
use crate::support::session::Session;

const MERCATOR: &str = "<CRS>EPSG:3857</CRS>";

/// Serves these elements of `Service`, and these layers. A GetMap request is refused unless
/// `is_allowed` accepts it.
fn wms(version: &str, service: &str, layers: &str, is_allowed: fn(&Request) -> bool) -> Server {
    let root = if version == "1.3.0" { "WMS_Capabilities" } else { "WMT_MS_Capabilities" };
    let capabilities = format!(
        r#"<{root} version="{version}"><Service><Title>Survey</Title>{service}</Service><Capability>
        <Request><GetMap><Format>image/jp2</Format><Format>image/jpeg</Format><Format>image/png</Format></GetMap></Request>
        {layers}</Capability></{root}>"#
    );
    Server::new(move |request| {
        if parameter(request, "bbox").is_none() {
            return Reply::ok(capabilities.clone());
        }
        if !is_allowed(request) {
            return Reply::ok(
                "<ServiceExceptionReport><ServiceException>not so</ServiceException></ServiceExceptionReport>",
            );
        }
        let size = ["width", "height"].map(|name| number(request, name) as u32);
        match [parameter(request, "crs"), parameter(request, "srs")]
            .map(Option::unwrap_or_default)
            .concat()
            .as_str()
        {
            "EPSG:3857" => picture_of_box(request, size, false, from_web_mercator),
            // The square is repeated in the western hemisphere, for longitudes from 0 to 360.
            name => {
                let is_north_first = name == "EPSG:4326" && parameter(request, "crs").is_some();
                picture_of_box(request, size, is_north_first, |[lon, lat]| [lat, lon % 270.0])
            }
        }
    })
}

fn url_of(server: &Server, query: &str) -> String {
    format!("{}/wms?{query}", server.url)
}

fn number(request: &Request, name: &str) -> f64 {
    parameter(request, name).unwrap().parse().unwrap()
}

fn edges(request: &Request) -> Vec<f64> {
    parameter(request, "bbox").unwrap().split(',').map(|edge| edge.parse().unwrap()).collect()
}

/// The scale denominator of a request in metres, with the standard's pixel of 0.28 mm.
fn scale(request: &Request) -> f64 {
    let edges = edges(request);
    (edges[2] - edges[0]) / number(request, "width") / 0.000_28
}

#[test]
fn a_layer_is_requested_only_at_its_scales_and_says_when_to_zoom_in() {
    let limits = "<MinScaleDenominator>20000</MinScaleDenominator><MaxScaleDenominator>100000</MaxScaleDenominator>";
    let is_within = |request: &Request| (20_000.0..100_000.0).contains(&scale(request));
    for (version, layers) in [
        ("1.3.0", format!("<Layer><Name>a</Name>{MERCATOR}{limits}</Layer>")),
        ("1.3.0", format!("<Layer>{MERCATOR}{limits}<Layer><Name>a</Name></Layer></Layer>")),
        ("1.3.0", format!("<Layer><Name>a</Name>{MERCATOR}<Layer>{limits}</Layer></Layer>")),
        ("1.1.1", "<Layer><Name>a</Name><SRS>EPSG:3857</SRS><ScaleHint min='7.92' max='39.6'/></Layer>".into()),
        ("1.1.1", "<Layer><Name>a</Name><Abstract>GeoServer</Abstract><SRS>EPSG:3857</SRS><ScaleHint min='20000.0' max='100000.0'/></Layer>".into()),
    ] {
        let server = wms(version, "", &layers, is_within);
        let url = url_of(&server, "");
        assert_has(&render(&url, 11, &[]).stderr, "zoom in past 1:100,000");
        assert!(values_sent(&server, "bbox").is_empty());
        assert_square_shows(&url, &[]);
        assert_square_fills_close_view(&url);
    }
}

#[test]
fn the_explorer_draws_a_layer_from_the_very_scale_that_it_names() {
    let layer = format!(
        "<Layer><Name>a</Name>{MERCATOR}<MaxScaleDenominator>50000</MaxScaleDenominator>
        <Dimension name='time' default='2021'>2020,2021</Dimension></Layer>"
    );
    let server = wms("1.3.0", "", &layer, |request| scale(request) < 50_000.0);
    let url = url_of(&server, "");
    let home = Home::online();
    let session =
        Session::explore(&home, [120, 30], &format!("--source builtin --zoom 9 48.5,11.5 {url}"));
    session.wait_for_all(&["zoom in past 1:50,000", "showing time 2021"]);

    let at_scale = |scale| {
        home.run_words(&[
            "render",
            "--size",
            "20x6",
            "--scale",
            scale,
            "48.5,11.5",
            "--source",
            &url,
        ])
    };
    assert_has(&at_scale("1:51000").stderr, "zoom in past 1:50,000");
    at_scale("1:50000").ok();
    // Without a place, the view starts where the layer is drawn.
    home.run_words(&["render", "--size", "20x6", "--source", &url]).ok();
    assert_eq!(Info::of(&home, &url, &[]).layer()["max_scale_denominator"], 50_000.0);
}

#[test]
fn several_layers_are_drawn_in_their_styles_within_the_limits_of_a_request() {
    let layers = format!(
        "<Layer>{MERCATOR}<Style><Name>plain</Name></Style><Layer><Name>a</Name><Style><Name>bold</Name></Style></Layer>
        <Layer><Name>b</Name></Layer><Layer><Name>ws:c</Name><MaxScaleDenominator>5000</MaxScaleDenominator></Layer></Layer>"
    );
    let limits = "<LayerLimit>2</LayerLimit><MaxWidth>256</MaxWidth><MaxHeight>300</MaxHeight>";
    let server = wms("1.3.0", limits, &layers, |request| number(request, "width") <= 256.0);
    let url = url_of(&server, "layers=b,a,c&STYLES=,bold,&cql_filter=x%3E1&FORMAT=image/jpeg");
    assert_square_shows(&url, &[]);
    assert_eq!(values_sent(&server, "layers"), ["b,a", "ws:c"]);
    assert_eq!(values_sent(&server, "styles"), ["", ",bold"]);
    assert_eq!(values_sent(&server, "cql_filter"), ["x%3E1"]);
    assert_eq!(values_sent(&server, "format"), ["image/jpeg"]);
    assert_has(&render(&url, 12, &[]).stderr, "zoom in past 1:5,000 to see ws:c");

    let server = wms("1.3.0", "", &layers, |_| true);
    let url = url_of(&server, "layers=a&styles=bold");
    render(&url, 12, &["--layer", "b"]).ok();
    assert_eq!(values_sent(&server, "styles"), [""]);
    assert_eq!(
        Info::of(&Home::online(), &url, &[]).layer()["service_styles"],
        json!(["bold", "plain"])
    );
}

#[test]
fn a_dimension_is_taken_from_the_url_or_else_named() {
    for (version, layer) in [
        ("1.3.0", "<CRS>EPSG:3857</CRS><Dimension name='time' default='2020-02-01'>2020-01-01,2020-02-01</Dimension>
            <Layer><Name>a</Name><Dimension name='run'>6/18/6</Dimension></Layer>"),
        ("1.1.1", "<SRS>EPSG:3857</SRS><Dimension name='time'/><Dimension name='run'/><Layer><Name>a</Name>
            <Extent name='time' default='2020-02-01'>2020-01-01,2020-02-01</Extent><Extent name='run'>6/18/6</Extent></Layer>"),
    ] {
        let serve = || wms(version, "", &format!("<Layer>{layer}</Layer>"), |_| true);
        let server = serve();
        let notes = render(&url_of(&server, ""), 8, &[]).stderr;
        assert_has(&notes, "showing time 2020-02-01, its default; TIME= in the URL chooses among 2020-01-01, 2020-02-01");
        assert_has(&notes, "showing run 6, as it has no default");
        assert_eq!(values_sent(&server, "dim_run"), ["6"]);

        let server = serve();
        assert_eq!(render(&url_of(&server, "time=2020-01-01&dim_run=12"), 8, &[]).stderr, "");
        assert_eq!(values_sent(&server, "time"), ["2020-01-01"]);
        assert_eq!(values_sent(&server, "dim_run"), ["12"]);

        let notes = render(&url_of(&server, "time=1999-01-01&elevation=5&angle=30"), 8, &[]).stderr;
        assert_has(&notes, "TIME=1999-01-01 is not among its values");
        assert_has(&notes, "the layer states no elevation");
        assert_has(&notes, "angle is ignored");
    }
}

#[test]
fn longitudes_from_0_to_360_are_drawn_on_both_sides_of_greenwich() {
    let systems = "<Name>a</Name><CRS>EPSG:3857</CRS><CRS>EPSG:4326</CRS>";
    let degrees = |west, east| {
        format!(
            "<EX_GeographicBoundingBox><westBoundLongitude>{west}</westBoundLongitude><eastBoundLongitude>{east}</eastBoundLongitude>
            <southBoundLatitude>-90</southBoundLatitude><northBoundLatitude>90</northBoundLatitude></EX_GeographicBoundingBox>"
        )
    };
    let own_box = "<BoundingBox CRS='EPSG:4326' minx='-90' miny='0' maxx='90' maxy='360'/>";
    for extent in [degrees(0, 360), degrees(-180, 180) + own_box, degrees(10, 300)] {
        let layer = format!("<Layer>{systems}{extent}</Layer>");
        let server = wms("1.3.0", "", &layer, |request| edges(request)[1] >= 0.0);
        let url = url_of(&server, "");
        assert_square_shows(&url, &[]);
        let west = export(&Home::online(), &["--zoom", "14", "48.52,-78.54", &url]);
        assert_eq!(west.get_pixel(300, 170), &Rgb([0, 255, 0]), "{extent}");
    }
}

#[test]
fn a_layer_of_fixed_size_or_without_subsets_is_requested_as_it_allows() {
    let own_box = "<CRS>EPSG:3857</CRS><CRS>CRS:84</CRS><BoundingBox CRS='CRS:84' minx='11.4' miny='48.48' maxx='11.6' maxy='48.56'/>";
    let layer =
        |attributes| format!("<Layer {attributes}>{own_box}<Layer><Name>a</Name></Layer></Layer>");
    let server =
        wms("1.3.0", "", &layer("noSubsets='1' fixedWidth='1000' fixedHeight='800'"), |_| true);
    assert_square_shows(&url_of(&server, ""), &[]);
    let sent = ["bbox", "width", "height"].map(|name| values_sent(&server, name).join(" "));
    assert_eq!(sent, ["11.4,48.48,11.6,48.56", "1000", "800"]);

    let server = wms("1.3.0", "", &layer("fixedWidth='300' fixedHeight='200'"), |_| true);
    let url = url_of(&server, "");
    assert_square_shows(&url, &[]);
    assert_eq!(
        ["width", "height"].map(|name| values_sent(&server, name).join(" ")),
        ["300", "200"]
    );
    Info::of(&Home::online(), &url, &[]).assert_bounds([11.4, 48.48, 11.6, 48.56], 0.01);

    let server = wms("1.3.0", "", &layer("fixedWidth='9000'"), |_| true);
    assert_has(&render(&url_of(&server, ""), 12, &[]).stderr, "over the limit of 2048");
}
