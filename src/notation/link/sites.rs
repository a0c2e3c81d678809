//! The table of known map sites. The `template` module describes the templates. Each list of
//! templates is in order of preference.

use super::site::{Datum, Grid, Site};
use super::{boxes, ge0, geohack, geohash, google};

/// The view templates of "slippy maps" built on OpenStreetMap, Leaflet or MapLibre.
const SLIPPY: &[&str] =
    &["map={z}/{lat}/{lon}", "#{z}/{lat}/{lon}", "#/{z}/{lat}/{lon}", "map={z}!{lat}!{lon}"];

/// A link is read by the first site that has its host.
#[rustfmt::skip]
pub const SITES: &[Site] = &[
    Site::new("Google Earth", &["earth.google.*", "earth.app.goo.gl"])
        .pins(&["/*search/{pair}"])
        .views(&["/*@{lat},{lon}"]),
    Site::new("Google Maps", &["google.*", "googleapis.com", "comgooglemaps:", "@"])
        .datum(Datum::Gcj02OnStreetMap)
        .decoder(google::pin)
        .pins(&[
            "destination={pair}", "daddr=*to:{pair}", "daddr={pair}", "q={pair}", "query={pair}",
            "q=*@{lat},{lon}", "markers={pair}", "cbll={pair}", "viewpoint={pair}",
            "location={pair}", "latlng={pair}", "/*/place/{pair}", "/*/search/{pair}",
        ])
        .views(&[
            "/*@{lat},{lon},{z}", "ll={pair}", "center={pair}", "pb=*!2d{lon}!3d{lat}",
            "/*/search/*/{lat},{lon},{z}", "/*/place/*/{lat},{lon},{z}", "sll={pair}",
        ]),
    Site::new("Apple Maps", &["maps.apple.com", "maps.apple", "maps:"])
        .datum(Datum::Gcj02OnStreetMap)
        .pins(&["destination={pair}", "daddr={pair}", "coordinate={pair}", "q={pair}"])
        .views(&["ll={pair}", "center={pair}", "sll={pair}", "near={pair}"]),
    Site::new("Bing Maps", &["bing.com", "virtualearth.net", "bingmaps:"])
        .datum(Datum::Gcj02OnStreetMap)
        .pins(&[
            "rtp=*~pos.{lat}_{lon}", "sp=point.{lat}_{lon}", "collection=point.{lat}_{lon}",
            "ppois={lat}_{lon}", "pp={lat},{lon}", "q={pair}", "where1={pair}",
        ])
        .views(&["cp={lat}~{lon}", "/*/{lat},{lon}/{z}"]),

    Site::new("OSRM", &["map.project-osrm.org", "routing.openstreetmap.de"])
        .pins(&["loc={lat},{lon}", "/*/v1/*;{lon},{lat}"])
        .views(&["center={lat},{lon}"]),
    Site::new("OSRM", &["router.project-osrm.org"]).pins(&["/*{lon},{lat}"]),
    Site::new("OpenStreetMap", &["openstreetmap.*", "osm.org", "#"])
        .pins(&[
            "mlat={lat}&mlon={lon}", "route=*;{lat},{lon}", "to={pair}", "marker={pair}",
            "query={pair}", "q={pair}", "lat={lat}&lon={lon}&/query",
        ])
        .views(SLIPPY),
    Site::new("OsmAnd", &["osmand.net"])
        .pins(&["end={pair}", "finish={pair}", "pin={pair}"])
        .views(SLIPPY),
    Site::new("Organic Maps", &["omaps.app", "comaps.at", "ge0.me", "om:", "cm:", "ge0:"])
        .decoder(ge0::pin)
        .pins(&["dll={pair}", "ll={pair}", "/{pair}"]),
    Site::new("overpass turbo", &["overpass-turbo.eu"]).views(&["c={lat};{lon};{z}", "c={lat};{lon}"]),
    Site::new("OpenTopoMap", &["opentopomap.org"]).pins(&["marker={z}/{lat}/{lon}"]).views(SLIPPY),
    Site::new("GraphHopper", &["graphhopper.com"]).pins(&["point={lat},{lon}"]),
    Site::new("BRouter", &["brouter.de", "bikerouter.de"]).pins(&["lonlats=*{lon},{lat}"]).views(SLIPPY),
    Site::new("openrouteservice", &["openrouteservice.org"])
        .pins(&["#*;{lon},{lat}\"", "#/directions/*/{lon},{lat}/data"])
        .views(&["#*@{lon},{lat},{z}", "n1={lat}&n2={lon}"]),
    Site::new("OpenAerialMap", &["openaerialmap.org"]).views(&["#/{lon},{lat},{z}"]),
    Site::new("geojson.io", &["geojson.io"]).views(SLIPPY),
    Site::new("map", &[
        "cyclosm.org", "waymarkedtrails.org", "openinframap.org", "opencyclemap.org", "overturemaps.org",
        "framacarte.org", "facilmap.org", "geofabrik.de", "maps.wikimedia.org", "openhistoricalmap.org",
        "rapideditor.org", "mapwith.ai", "qwant.com", "maps.gsi.go.jp", "freemap.sk", "protomaps.com",
        "openskimap.org", "gpx.studio", "wikimapia.org", "mapillary.com", "americanamap.org",
        "openstreetbrowser.org", "opencampingmap.org",
    ]).views(SLIPPY),
    Site::new("OpenRailwayMap", &["openrailwaymap.*"]).views(&["view={z}/{lat}/{lon}", "#{z}/{lat}/{lon}"]),
    // These two write the fragment that OpenStreetMap writes, but in the other order.
    Site::new("OpenSnowMap", &["opensnowmap.org"]).views(&["map={z}/{lon}/{lat}"]),
    Site::new("Refuges.info", &["refuges.info"]).views(&["map={z}/{lon}/{lat}"]),
    Site::new("nakarte", &["nakarte.me"]).views(&["m={z}/{lat}/{lon}"]),
    // MapTiler's pages differ in their order, so any that is not listed here is a guess.
    Site::new("MapTiler", &["maptiler.com/google-maps-coordinates"]).views(&["#{z}/{lon}/{lat}"]),
    Site::new("MapTiler", &["api.maptiler.com", "cloud.maptiler.com"])
        .views(&["#{z}/{lat}/{lon}", "/*/static/{lon},{lat},{z}"]),
    Site::new("MapTiler", &["maptiler.com/maps"])
        .views(&["position={z}/{lat}/{lon}", "#*/vector/{z}/{lon}/{lat}"]),
    Site::new("Felt", &["felt.com"]).views(&["loc={lat},{lon},{z}"]),
    Site::new("bboxfinder", &["bboxfinder.com"]).decoder(|url| boxes::latitude_first(&url.fragment)),
    Site::new("geohash", &["geohash.softeng.co"]).decoder(geohash::in_path),
    Site::new("KartaView", &["kartaview.org", "openstreetcam.org"]).views(&["/*@{lat},{lon},{z}"]),
    Site::new("GeoHack", &["geohack.toolforge.org", "tools.wmflabs.org"])
        .decoder(geohack::pin)
        .pins(&["params={lat};{lon}", "params={pair}", "/geohack/*/{pair}"]),
    Site::new("Wikipedia", &["wikipedia.org", "wikivoyage.org"]).views(&["/*:Map/{z}/{lat}/{lon}"]),

    Site::new("Yandex Maps", &["yandex.*", "ya.ru", "yandexmaps:", "yandexnavi:"])
        .pins(&[
            "whatshere[point]={lon},{lat}", "rtext=*~{lat},{lon}$", "poi[point]={lon},{lat}",
            "panorama[point]={lon},{lat}", "pt={lon},{lat}", "text={pair}",
        ])
        .views(&["ll={lon},{lat}", "sll={lon},{lat}"]),
    Site::new("2GIS", &["2gis.*", "dgis:"])
        .pins(&["/*|{lon},{lat}", "/*/center/{lon},{lat}/zoom/{z}", "/*/search/{pair}", "/*/{lon},{lat}"])
        .views(&["m={lon},{lat}/{z}"]),
    Site::new("Mapy", &["mapy.cz", "mapy.com"])
        .pins(&["end={lon},{lat}", "id={lon},{lat}", "q={pair}", "ma_x={lon}&ma_y={lat}"])
        .views(&["x={lon}&y={lat}", "center={lon},{lat}"]),
    Site::new("HERE", &["here.com"])
        .pins(&["/l/{lat},{lon}", "/r/*/{lat},{lon}", "/r/{lat},{lon}", "/directions/*:{lat},{lon}", "/*/{lat},{lon}"])
        .views(&["map={lat},{lon},{z}"]),
    Site::new("Waze", &["waze.com", "waze:"])
        .decoder(geohash::on_waze)
        .pins(&["to=ll.{lat},{lon}", "ll={pair}", "latlng={pair}", "q={pair}"]),
    Site::new("TomTom", &["tomtom.com"]).pins(&["q={pair}"]).views(&["p={lat},{lon},{z}", "#*viewport={lat},{lon},{z}"]),
    Site::new("MapQuest", &["mapquest.com"]).pins(&["/latlng/{pair}", "q={pair}"]).views(&["center={pair}"]),
    Site::new("ViaMichelin", &["viamichelin.*"]).views(&["position={lat};{lon};{z}"]),
    Site::new("Citymapper", &["citymapper.com", "citymapper:"]).pins(&["endcoord={lat},{lon}"]),
    Site::new("Kurviger", &["kurviger.*"]).pins(&["point={lat},{lon}"]),
    Site::new("MapFan", &["mapfan.com"]).views(&["c={lat},{lon},{z}"]),
    Site::new("Mapion", &["mapion.co.jp"]).views(&["/m2/{lat},{lon},{z}"]),

    Site::new("Strava", &["strava.com/heatmap"]).views(&["#{z}/{lon}/{lat}"]),
    Site::new("Strava", &["strava.com"]).views(SLIPPY),
    Site::new("Komoot", &["komoot.*"])
        .pins(&["p[*][loc]={lat},{lon}"])
        .views(&["/*@{lat},{lon},{z}"]),
    Site::new("Outdooractive", &["outdooractive.com"]).views(&["zc={z},{lon},{lat}"]),
    Site::new("Ride with GPS", &["ridewithgps.com"]).views(&["center={lat},{lon}"]),
    Site::new("bergfex", &["bergfex.*"]).views(&["mapstate={lat},{lon},{z}"]),
    Site::new("CalTopo", &["caltopo.com", "sartopo.com"]).views(&["ll={lat},{lon}"]),
    Site::new("Gaia GPS", &["gaiagps.com"]).pins(&["popuploc={lon}/{lat}"]).views(&["loc={z}/{lon}/{lat}"]),
    Site::new("Geocaching", &["geocaching.com"]).views(&["ll={lat},{lon}"]),
    Site::new("Ingress Intel", &["ingress.com"]).views(&["ll={lat},{lon}"]),
    Site::new("Flickr", &["flickr.com"]).views(&["flat={lat}&flon={lon}"]),
    Site::new("Yr", &["yr.no"]).pins(&["/*/{lat},{lon}"]),
    Site::new("NASA FIRMS", &["firms.modaps.eosdis.nasa.gov"]).views(&["#*@{lon},{lat},{z}", "#*c:{lon},{lat}"]),
    Site::new("NASA Worldview", &["worldview.earthdata.nasa.gov"])
        .decoder(|url| boxes::longitude_first(url.parameters.get("v")?)),
    Site::new("Windy", &["windy.com"])
        .pins(&["/{lat}/{lon}", "/*/{lat}/{lon}"])
        .views(&["?{lat},{lon},{z}", "?*,{lat},{lon},{z}$", "?*,{lat},{lon},{z},"]),
    Site::new("Ventusky", &["ventusky.com"]).pins(&["/{lat};{lon}"]).views(&["p={lat};{lon};{z}"]),
    Site::new("Zoom Earth", &["zoom.earth"]).views(&["view={lat},{lon},{z}", "#{lat},{lon},{z}"]),
    Site::new("earth.nullschool.net", &["nullschool.net"]).pins(&["#*/loc={lon},{lat}"]).views(&["#*={lon},{lat}"]),
    Site::new("Flightradar24", &["flightradar24.com"]).views(&["/{lat},{lon}/{z}", "/*/{lat},{lon}/{z}"]),
    Site::new("MarineTraffic", &["marinetraffic.com"])
        .views(&["/*centerx:{lon}/centery:{lat}/zoom:{z}", "/*centerx:{lon}/centery:{lat}"]),

    Site::new("Mapbox", &["mapbox.com"])
        .pins(&["/*/static/*({lon},{lat})", "/directions/*;{lon},{lat}", "/geocoding/*/{lon},{lat}"])
        .views(&["/*/static/{lon},{lat},{z}", "/*/static/*/{lon},{lat},{z}", "#{z}/{lat}/{lon}"]),
    Site::new("ArcGIS", &["arcgis.com", "arcgisonline.com"])
        .grid(Grid::WebMercator)
        .pins(&[
            "marker={east},{north}", "marker={east};{north}", "marker={lon},{lat}", "marker={lon};{lat}",
            "find={lon},{lat}",
        ])
        .views(&[
            "center={east},{north}", "center={east};{north}", "center={lon},{lat}", "center={lon};{lat}",
            "mapcenter={lon},{lat},{z}",
        ]),
    Site::new("Géoportail", &["geoportail.gouv.fr", "cartes.gouv.fr"]).views(&["c={lon},{lat}"]),
    Site::new("swisstopo", &["geo.admin.ch", "schweizmobil.ch"])
        .grid(Grid::Swiss)
        .pins(&["crosshair=*{east},{north}", "swisssearch={east},{north}", "swisssearch={pair}"])
        .views(&["center={east},{north}", "e={east}&n={north}", "y={east}&x={north}", "center={pair}"]),
    Site::new("OS Maps", &["osmaps.com", "ordnancesurvey.co.uk"])
        .pins(&["pincoordinates={lat},{lon}"])
        .views(&["/{lat},{lon},{z}"]),
    Site::new("Streetmap", &["streetmap.co.uk"]).grid(Grid::Epsg(27700)).pins(&["x={east}&y={north}"]),
    // Norgeskart calls its northing `lat` and its easting `lon`.
    Site::new("Norgeskart", &["norgeskart.no"])
        .grid(Grid::Epsg(25833))
        .pins(&["markerlon={east}&markerlat={north}"])
        .views(&["lon={east}&lat={north}"]),

    Site::new("Amap", &["amap.com", "gaode.com", "autonavi.com", "androidamap:", "iosamap:", "amapuri:"])
        .datum(Datum::Gcj02)
        .pins(&[
            "position={lon},{lat}", "to={lon},{lat}", "to[lnglat]={lon},{lat}", "dest={lon},{lat}",
            "markers=*{lon},{lat}", "q={lat},{lon}", "p=*,{lat},{lon}",
        ])
        .views(&["center={lon},{lat}", "location={lon},{lat}"]),
    Site::new("Baidu Maps", &["baidu.com", "bdimg.com", "baidumap:", "bdapp:"])
        .datum(Datum::Bd09)
        .grid(Grid::Baidu)
        .pins(&[
            "destination=*{lat},{lon}", "location={lat},{lon}", "latlng={lat},{lon}", "markers={lon},{lat}",
        ])
        .views(&["/*@{east},{north},{z}", "center={lon},{lat}"]),
    Site::new("Tencent Maps", &["map.qq.com", "qqmap:"])
        .datum(Datum::Gcj02)
        .pins(&[
            "tocoord={lat},{lon}", "marker=*coord:{lat},{lon}", "coord={lat},{lon}",
            "pointx={lon}&pointy={lat}", "location={lat},{lon}",
        ])
        .views(&["center={lat},{lon}"]),
    Site::new("Kakao Map", &["map.kakao.com", "map.daum.net", "kakaomap:"])
        .grid(Grid::Kakao)
        .pins(&["/link/*/to/*{lat},{lon}$", "/link/*,{lat},{lon}$", "/link/*/{lat},{lon}$", "ep={lat},{lon}", "p={lat},{lon}"])
        .views(&["urlx={east}&urly={north}"]),
    Site::new("Naver Map", &["map.naver.com", "nmap:"])
        .grid(Grid::WebMercator)
        .pins(&[
            "/*/directions/*/{east},{north}", "/*/directions/*/{lon},{lat}",
            "/*/address/{east},{north}", "lat={lat}&lng={lon}",
        ])
        .views(&["c={east},{north},{z}", "c={lon},{lat},{z},{n},{n},{n},"]),
];
