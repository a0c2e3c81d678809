//! What the capabilities of a WMTS state, and what the user's URL asks of it.

use super::{
    EARTH_RADIUS_M, assert_square_fills_close_view, assert_square_shows, from_web_mercator,
    parameter, picture, render, values_sent,
};
use crate::support::assert_has;
use crate::support::server::{Reply, Server};
use crate::support::tiles::tile_position;

const HALF_WORLD_M: f64 = EARTH_RADIUS_M * std::f64::consts::PI;
/// The scale denominator of level 0 in the standard's set "GoogleMapsCompatible".
const FIRST_SCALE: f64 = 559_082_264.028_717_8;
const BOUNDS: &str = "<WGS84BoundingBox><LowerCorner>11 48</LowerCorner><UpperCorner>12 49</UpperCorner></WGS84BoundingBox>";

/// A WMTS with one layer, in the usual grid of Web Mercator.
#[derive(Clone)]
struct Wmts {
    /// More elements for the layer.
    in_layer: String,
    limits: String,
    corner: [f64; 2],
    /// The side of the tiles that are sent. Their stated side is 256.
    side: u32,
    last_level: u32,
    has_kvp: bool,
}

impl Default for Wmts {
    fn default() -> Self {
        Self {
            in_layer: String::new(),
            limits: String::new(),
            corner: [-HALF_WORLD_M, HALF_WORLD_M],
            side: 256,
            last_level: 20,
            has_kvp: false,
        }
    }
}

impl Wmts {
    fn capabilities(&self, host: &str) -> String {
        let Self { in_layer, limits, corner: [x, y], .. } = self;
        let matrix = |z: u32| {
            let count = 1 << z;
            format!(
                "<TileMatrix><Identifier>{z}</Identifier><ScaleDenominator>{}</ScaleDenominator><TopLeftCorner>{x} {y}</TopLeftCorner>
                <TileWidth>256</TileWidth><TileHeight>256</TileHeight><MatrixWidth>{count}</MatrixWidth><MatrixHeight>{count}</MatrixHeight></TileMatrix>",
                FIRST_SCALE / f64::from(count)
            )
        };
        let matrices: String = (0..=20).map(matrix).collect();
        let time = if in_layer.contains("Dimension") { "{Time}" } else { "-" };
        let (operations, resource) = if self.has_kvp {
            (
                format!(
                    "<OperationsMetadata><Operation name='GetTile'><Get href='http://{host}/wmts?'/></Operation></OperationsMetadata>"
                ),
                String::new(),
            )
        } else {
            (
                String::new(),
                format!(
                    "<ResourceURL resourceType='tile' format='image/png' template='http://{host}/{{Style}}/{time}/{{TileMatrix}}/{{TileCol}}/{{TileRow}}.png'/>"
                ),
            )
        };
        format!(
            "<Capabilities xmlns='http://www.opengis.net/wmts/1.0'>{operations}<Contents><Layer><Identifier>a</Identifier>{in_layer}
            <Style><Identifier>night</Identifier></Style><Style isDefault='true'><Identifier>day</Identifier></Style><Format>image/png</Format>
            <TileMatrixSetLink><TileMatrixSet>web</TileMatrixSet>{limits}</TileMatrixSetLink>{resource}</Layer>
            <TileMatrixSet><Identifier>web</Identifier><SupportedCRS>urn:ogc:def:crs:EPSG::3857</SupportedCRS>{matrices}</TileMatrixSet>
            </Contents></Capabilities>"
        )
    }

    /// Starts the server, and returns it with the URL of its capabilities.
    fn serve(self) -> (Server, String) {
        let path = if self.has_kvp { "wmts" } else { "wmts/WMTSCapabilities.xml" };
        let server = Server::new(move |request| {
            let [z, x, y] = if request.path.contains(".png") {
                request.tile()
            } else if parameter(request, "tilerow").is_some() {
                ["tilematrix", "tilecol", "tilerow"]
                    .map(|name| parameter(request, name).unwrap().parse().unwrap())
            } else {
                return Reply::ok(self.capabilities(&request.headers["host"]));
            };
            // Servers say in three ways that they lack a tile.
            let report =
                "<ExceptionReport><Exception exceptionCode='TileOutOfRange'/></ExceptionReport>";
            if z == self.last_level + 1 {
                return Reply::Whole(400, Vec::new(), report.into());
            } else if z == self.last_level + 2 {
                return Reply::ok(report);
            } else if z > self.last_level {
                return Reply::status(404);
            }
            let length = 2.0 * HALF_WORLD_M / f64::from(1 << z);
            picture(self.side, |[across, down]| {
                from_web_mercator([
                    (f64::from(x) + across) * length - HALF_WORLD_M,
                    HALF_WORLD_M - (f64::from(y) + down) * length,
                ])
            })
        });
        let url = format!("{}/{path}", server.url);
        (server, url)
    }
}

fn tile_paths(server: &Server) -> Vec<String> {
    server
        .requests()
        .into_iter()
        .map(|request| request.path)
        .filter(|path| path.contains(".png"))
        .collect()
}

#[test]
fn only_tiles_within_the_limits_are_requested_and_the_last_level_is_enlarged() {
    let range = |z| {
        [[48.53, 11.45], [48.51, 11.47]].map(|corner| tile_position(corner, z).map(|at| at as u32))
    };
    // Older versions of GeoServer count the rows from 1.
    for first_row in [0, 1] {
        let level = |z| {
            let [[left, top], [right, bottom]] = range(z);
            format!(
                "<TileMatrixLimits><TileMatrix>web:{z}</TileMatrix><MinTileRow>{}</MinTileRow><MaxTileRow>{}</MaxTileRow>
                <MinTileCol>{left}</MinTileCol><MaxTileCol>{right}</MaxTileCol></TileMatrixLimits>",
                top + first_row,
                bottom + first_row
            )
        };
        let limits = format!(
            "<TileMatrixSetLimits>{}</TileMatrixSetLimits>",
            (0..=12).map(level).collect::<String>()
        );
        let (server, url) = Wmts { limits, ..Wmts::default() }.serve();
        assert_square_shows(&url, &[]);
        assert_square_fills_close_view(&url);
        for request in server.requests().iter().filter(|request| request.path.contains(".png")) {
            let [z, x, y] = request.tile();
            let [[left, top], [right, bottom]] = range(z);
            let is_within = (left..=right).contains(&x) && (top..=bottom + first_row).contains(&y);
            assert!(z <= 12 && is_within, "{}", request.path);
        }
    }
}

#[test]
fn a_level_that_is_stated_but_missing_is_replaced_by_a_coarser_one() {
    let (_server, url) = Wmts { last_level: 14, ..Wmts::default() }.serve();
    assert_square_fills_close_view(&url);
}

#[test]
fn tiles_with_more_pixels_than_stated_are_drawn() {
    let (_server, url) = Wmts { side: 512, ..Wmts::default() }.serve();
    assert_square_shows(&url, &[]);
}

#[test]
fn a_corner_in_the_wrong_axis_order_is_swapped_with_a_note() {
    for in_layer in [BOUNDS, ""] {
        let right = Wmts { in_layer: in_layer.into(), ..Wmts::default() };
        let (_server, url) =
            Wmts { corner: [HALF_WORLD_M, -HALF_WORLD_M], ..right.clone() }.serve();
        assert_square_shows(&url, &[]);
        assert_has(&render(&url, 8, &[]).stderr, "wrong axis order");
        let (_server, url) = right.serve();
        assert_eq!(render(&url, 8, &[]).stderr, "");
    }
}

#[test]
fn the_style_and_the_time_come_from_the_url_or_else_from_the_defaults() {
    let in_layer = "<Dimension><Identifier>Time</Identifier><Default>2021</Default><Value>2020</Value><Value>2021</Value></Dimension>";
    let service = Wmts { in_layer: in_layer.into(), ..Wmts::default() };
    for (query, start, end) in
        [("", "/day/2021/", ".png"), ("?STYLE=night&TIME=2020&key=k", "/night/2020/", ".png?key=k")]
    {
        let (server, url) = service.clone().serve();
        let outcome = render(&format!("{url}{query}"), 8, &[]);
        assert_eq!(outcome.stderr.contains("showing Time 2021, its default"), query.is_empty());
        let paths = tile_paths(&server);
        let is_right = |path: &String| path.starts_with(start) && path.ends_with(end);
        assert!(!paths.is_empty() && paths.iter().all(is_right), "{paths:?}");
    }
    let (server, url) = Wmts { has_kvp: true, ..service }.serve();
    assert_square_shows(&format!("{url}?style=night&time=2020"), &[]);
    assert_eq!(
        ["style", "time"].map(|name| values_sent(&server, name).join(" ")),
        ["night", "2020"]
    );
    assert_has(
        &render(&format!("{url}?style=dusk"), 8, &[]).stderr,
        "no style \"dusk\"; its styles are day, night",
    );
}
