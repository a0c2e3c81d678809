//! Small inputs that each parser reads, to start mutations from.

type Seeds = &'static [&'static [u8]];

pub(super) const FILTERS: Seeds = &[
    b"mag >= 4 and place like '%Alaska_%'",
    b"not (felt or \"mag\" between -1.5 and 2e3) && day < 2025-01-01",
    b"place not in ('a', 'it''s') || mag is not null",
];

/// A zero byte stands for a frame.
pub(super) const STREAMS: Seeds = &[
    br#"{"type":"Feature","id":7,"geometry":{"type":"Point","coordinates":[11.5,48.1]},"properties":{"speed":5,"heading":90}}"#,
    b"{\"id\":\"a\",\"pos\":{\"lat\":48.1,\"lon\":11.5},\"speed\":1.5}\n\0{\"id\":\"a\",\"geometry\":null}",
    b"id,lat,lon,speed\r\na,48.1,11.5,3\r\nb,-33.9,179.9,n/a\r\na,,,\r\n",
    b"bus7 48.1 11.5\n\0bus7 32U 691611 5334758\n2026-01-01T10:00:00Z Kim: 48 06 N 11 30 W",
    b"$GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W*6A\n",
];

pub(super) const FILES: Seeds = &[
    b"name;lat;lon\n\"a;b\";48,1;11,5\nc;49,25;12,5\n",
    b"id,WKT\n1,\"POLYGON ((170 1,-170 1,-170 5,170 1))\"\n",
    br#"{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:32632"}},"features":[{"type":"Feature","properties":{"stroke":"red"},"geometry":{"type":"LineString","coordinates":[[691611,5334758,1],[691711,5334858,9]]}}]}"#,
    br#"{"type":"Topology","transform":{"scale":[1,1],"translate":[0,0]},"arcs":[[[0,0],[1,0],[0,1],[-1,-1]]],"objects":{"a":{"type":"Polygon","arcs":[[-1]]}}}"#,
    br#"<gpx><wpt lat="1" lon="2"><name>a&amp;b</name></wpt><trk><trkseg><trkpt lat="1" lon="2"><ele>5</ele><time>2024-01-01T00:00:00Z</time></trkpt><trkpt lat="1.1" lon="2"/></trkseg></trk></gpx>"#,
    b"<kml><Placemark><name>a</name><Polygon><outerBoundaryIs><LinearRing><coordinates>1,2,0 3,4 5,2 1,2</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>",
    b"$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\n",
];

pub(super) const GEOMETRIES: Seeds = &[
    b"\x01\x01\0\0\x20\xe6\x10\0\0\0\0\0\0\0\0\x27\x40\0\0\0\0\0\0\x48\x40",
    b"\0\0\0\0\x07\0\0\0\x01\0\0\0\0\x02\0\0\0\x02\x40\x27\0\0\0\0\0\0\x40\x48\0\0\0\0\0\0\x40\x28\0\0\0\0\0\0\x40\x49\0\0\0\0\0\0",
    b"SRID=4326;GEOMETRYCOLLECTION(POINT Z (1 2 3),MULTIPOLYGON(((0 80,120 80,-120 80,0 80))))",
    b"\x1a\x2e\x78\x02\x0a\x05water\x12\x11\x12\x02\0\0\x18\x03\x22\x09\x09\x06\x0c\x12\x0a\x0c\x18\x2c\x0f\x1a\x04name\x22\x05\x0a\x03Sea\x28\x80\x20",
];

pub(super) const SYSTEMS: Seeds = &[
    b"urn:ogc:def:crs:EPSG::27700",
    b"utm:33N",
    b"+proj=lcc +lat_1=49 +lat_2=44 +lat_0=46.5 +lon_0=3 +x_0=700000 +ellps=GRS80 +towgs84=1,2,3 +units=us-ft",
    b"+proj=laea +lat_0=90 +a=6371000 +b=6371000",
    br#"PROJCS["a",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000],PARAMETER["Central_Meridian",9.5],PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1]]"#,
    br#"PROJCRS["a",BASEGEOGCRS["b",DATUM["c",ELLIPSOID["d",6378137,298.25,LENGTHUNIT["metre",1]]]],CONVERSION["e",METHOD["Albers Equal Area",ID["EPSG",9822]],PARAMETER["Latitude of 1st standard parallel",29.5,ANGLEUNIT["degree",0.01745]]],CS[Cartesian,2],AXIS["x",east],LENGTHUNIT["metre",1]]"#,
    br#"{"type":"GeographicCRS","name":"a","datum":{"name":"b","ellipsoid":{"semi_major_axis":6378137,"inverse_flattening":298.25}},"id":{"authority":"EPSG","code":4258}}"#,
];

pub(super) const SERVICES: Seeds = &[
    br#"<WMS_Capabilities version="1.3.0"><Capability><Request><GetMap><Format>image/png</Format></GetMap></Request><Layer><CRS>EPSG:25832</CRS><EX_GeographicBoundingBox><westBoundLongitude>6</westBoundLongitude><eastBoundLongitude>12</eastBoundLongitude><southBoundLatitude>47</southBoundLatitude><northBoundLatitude>55</northBoundLatitude></EX_GeographicBoundingBox><Layer><Name>a</Name><Title>b</Title></Layer></Layer></Capability></WMS_Capabilities>"#,
    br#"<Capabilities xmlns="http://www.opengis.net/wmts/1.0"><Contents><Layer><Identifier>a</Identifier><Format>image/png</Format><TileMatrixSetLink><TileMatrixSet>s</TileMatrixSet></TileMatrixSetLink><ResourceURL resourceType="tile" format="image/png" template="http://127.0.0.1/{TileMatrix}/{TileRow}/{TileCol}"/></Layer><TileMatrixSet><Identifier>s</Identifier><SupportedCRS>urn:ogc:def:crs:EPSG::4326</SupportedCRS><TileMatrix><Identifier>0</Identifier><ScaleDenominator>279541132.01</ScaleDenominator><TopLeftCorner>90 -180</TopLeftCorner><TileWidth>256</TileWidth><TileHeight>256</TileHeight><MatrixWidth>2</MatrixWidth><MatrixHeight>1</MatrixHeight></TileMatrix></TileMatrixSet></Contents></Capabilities>"#,
    br#"{"mapName":"a","copyrightText":"b","singleFusedMapCache":true,"layers":[{"id":0,"name":"c"}],"spatialReference":{"wkid":102100},"fullExtent":{"xmin":-1e6,"ymin":-1e6,"xmax":1e6,"ymax":1e6,"spatialReference":{"wkid":102100}},"tileInfo":{"rows":256,"cols":256,"origin":{"x":-20037508.34,"y":20037508.34},"spatialReference":{"wkid":102100},"lods":[{"level":0,"resolution":156543.03},{"level":1,"resolution":78271.52}]}}"#,
];

pub(super) const POSITIONS: Seeds = &[
    b"48\xc2\xb008'13.9\"N 11\xc2\xb034'32.2\"E",
    b"32U PU 91611 34758",
    b"https://www.openstreetmap.org/?mlat=48.1&mlon=11.5#map=15/48.1/11.5",
    b"8FWH4HPG+V6",
    b"EPSG:25832 x=691611, y=5334758",
];

pub(super) const KEYS: Seeds = &[
    b"\x07q\x1b[1;2A\x1b[<32;10;-5M\x1b[200~a\xc3\xa9\x1b[201~",
    b"\x04\x1bP1$r48;2;1;2;3m\x1b\\\x1b[?64;4c\x1b_Gi=1;OK\x1b\\",
];
