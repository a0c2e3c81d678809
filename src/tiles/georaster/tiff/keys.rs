//! Converts a GeoTIFF's GeoKeys to a CRS: an EPSG code where there is one, and otherwise a PROJ
//! string built from the user-defined parameters. The numbers are those of the GeoTIFF standard.

use std::collections::HashMap;

use tiff_reader::Ifd;

// The TIFF tags that hold the key directory, and the keys' floating-point and text values.
const DIRECTORY: u16 = 34735;
const DOUBLES: u16 = 34736;
const TEXTS: u16 = 34737;
/// The value of a key that has no EPSG code, because other keys give the details.
const USER_DEFINED: u16 = 32767;

// Values of the keys `MODEL_TYPE` and `RASTER_TYPE`.
const MODEL_PROJECTED: u16 = 1;
const MODEL_GEOGRAPHIC: u16 = 2;
const PIXEL_IS_POINT: u16 = 2;

// The IDs of the keys.
const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CODE: u16 = 2048;
const DATUM_CODE: u16 = 2050;
const ELLIPSOID_CODE: u16 = 2056;
const SEMI_MAJOR: u16 = 2057;
const SEMI_MINOR: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN: u16 = 2061;
const TO_WGS84: u16 = 2062;
const PROJECTED_CODE: u16 = 3072;
const PROJECTION_CODE: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
// A projection parameter may be stored under one of several keys, depending on whether the method
// has a natural origin, a false origin or a centre. The first key that is present is used.
const PARALLEL_1: &[u16] = &[3078];
const PARALLEL_2: &[u16] = &[3079];
const LONGITUDE: &[u16] = &[3080, 3084, 3088, 3095];
const LATITUDE: &[u16] = &[3081, 3085, 3089];
const EASTING: &[u16] = &[3082, 3086, 3090];
const NORTHING: &[u16] = &[3083, 3087, 3091];
const SCALE: &[u16] = &[3092, 3093];
const AZIMUTH: &[u16] = &[3094];
const GRID_ANGLE: &[u16] = &[3096, 3094];

/// The EPSG codes of common ellipsoids, with their names in PROJ.
const ELLIPSOIDS: [(u16, &str); 7] = [
    (7001, "airy"),
    (7004, "bessel"),
    (7008, "clrk66"),
    (7019, "GRS80"),
    (7022, "intl"),
    (7024, "krass"),
    (7030, "WGS84"),
];

/// The GeoKeys of one image.
#[derive(Default)]
pub(super) struct GeoKeys {
    /// The values of the numeric keys, by key ID.
    numbers: HashMap<u16, Vec<f64>>,
    /// The values of all text keys together, each ended by `|`.
    texts: String,
}

impl GeoKeys {
    /// Reads the key directory. After a header of four numbers, each entry has four: the key's ID,
    /// the tag that holds its values, their count, and their index in that tag. If the tag is 0,
    /// the last number is the value itself.
    pub fn from_ifd(ifd: &Ifd) -> Self {
        let value = |code| ifd.tag(code).map(|tag| &tag.value);
        let doubles = value(DOUBLES).and_then(|tag| tag.as_f64_vec()).unwrap_or_default();
        let entries =
            value(DIRECTORY).and_then(|tag| tag.as_u16_slice()).unwrap_or_default().as_chunks().0;
        let numbers = |&[key, location, count, value]: &[u16; 4]| match location {
            0 => Some((key, vec![value.into()])),
            DOUBLES => Some((key, doubles.get(value.into()..)?.get(..count.into())?.into())),
            _ => None,
        };
        let texts = value(TEXTS).and_then(|tag| tag.as_str()).unwrap_or_default().into();
        Self { numbers: entries.iter().skip(1).filter_map(numbers).collect(), texts }
    }

    /// Whether the file's coordinates refer to the centres of pixels rather than their corners.
    pub fn is_pixel_a_point(&self) -> bool {
        self.code(RASTER_TYPE) == Some(PIXEL_IS_POINT)
    }

    /// The CRS as text. `None` if the keys state no CRS, and an error if they state an unknown one.
    pub fn crs(&self) -> Option<Result<String, String>> {
        let is_geographic = self.code(MODEL_TYPE) == Some(MODEL_GEOGRAPHIC);
        let code_key = if is_geographic { GEOGRAPHIC_CODE } else { PROJECTED_CODE };
        if let Some(code) = self.code(code_key) {
            return Some(Ok(format!("EPSG:{code}")));
        }
        // Esri's programs put WKT into a citation when the keys cannot express the CRS.
        if let Some((_, text)) = self.texts.split_once("ESRI PE String = ") {
            return Some(Ok(text.split('|').next().unwrap_or_default().into()));
        }
        let is_projected = self.code(METHOD).or(self.code(PROJECTION_CODE)).is_some();
        let projection = if is_projected {
            self.projection()
        } else if is_geographic {
            Some("+proj=longlat".into())
        } else if self.code(MODEL_TYPE) == Some(MODEL_PROJECTED) {
            None
        } else {
            return self.code(GEOGRAPHIC_CODE).map(|code| Ok(format!("EPSG:{code}")));
        };
        let text =
            projection.zip(self.datum()).map(|(projection, datum)| format!("{projection} {datum}"));
        Some(text.ok_or("its keys describe a CRS that mapglass does not know".into()))
    }

    /// The value of the first of `keys` that is present.
    fn number(&self, keys: &[u16]) -> Option<f64> {
        keys.iter().find_map(|key| self.numbers.get(key)?.first().copied())
    }

    /// The code stored under `key`, or `None` if it is missing, undefined (0) or user-defined.
    fn code(&self, key: u16) -> Option<u16> {
        self.number(&[key])
            .map(|code| code as u16)
            .filter(|&code| code != 0 && code != USER_DEFINED)
    }

    /// The part of the PROJ string that describes the datum or the ellipsoid.
    fn datum(&self) -> Option<String> {
        // For the classic datums, 6000 to 6999, the geographic CRS has a code that is 2,000 less.
        let code_from_datum = self
            .code(DATUM_CODE)
            .filter(|code| (6000..7000).contains(code))
            .map(|code| code - 2000);
        let ellipsoid =
            ELLIPSOIDS.iter().find(|(code, _)| Some(*code) == self.code(ELLIPSOID_CODE));
        let mut text = match (self.code(GEOGRAPHIC_CODE).or(code_from_datum), ellipsoid) {
            (Some(4326), _) => "+datum=WGS84".into(),
            (Some(code), _) => format!("+init=epsg:{code}"),
            (None, Some((_, name))) => format!("+ellps={name}"),
            (None, None) => {
                let major = self.number(&[SEMI_MAJOR])?;
                match self.number(&[INVERSE_FLATTENING]).filter(|&inverse| inverse > 0.0) {
                    // GRS 80 and WGS 84 are nearly identical, and both match here.
                    Some(inverse) if major == 6_378_137.0 && (inverse - 298.2572).abs() < 1e-4 => {
                        "+ellps=GRS80".into()
                    }
                    Some(inverse) => format!("+a={major} +rf={inverse}"),
                    None => {
                        format!("+a={major} +b={}", self.number(&[SEMI_MINOR]).unwrap_or(major))
                    }
                }
            }
        };
        if let Some(shift) = self.numbers.get(&TO_WGS84) {
            let parameters: Vec<_> = shift.iter().map(f64::to_string).collect();
            text += &format!(" +towgs84={}", parameters.join(","));
        }
        if let Some(degrees) = self.number(&[PRIME_MERIDIAN])
            && degrees != 0.0
        {
            text += &format!(" +pm={degrees}");
        }
        Some(text)
    }

    /// The part of the PROJ string that describes the projection. `None` if the method is unknown.
    fn projection(&self) -> Option<String> {
        let metres_per_unit = match self.code(LINEAR_UNIT) {
            Some(9001) => 1.0,             // metre
            Some(9002) => 0.3048,          // foot
            Some(9003) => 1200.0 / 3937.0, // US survey foot
            Some(9036) => 1000.0,          // kilometre
            Some(_) => self.number(&[LINEAR_UNIT_SIZE])?,
            None => self.number(&[LINEAR_UNIT_SIZE]).unwrap_or(1.0),
        };
        let unit = if metres_per_unit == 1.0 {
            String::new()
        } else {
            format!(" +to_meter={metres_per_unit}")
        };
        // These EPSG codes are the UTM zones, north and south.
        match self.code(PROJECTION_CODE) {
            Some(code @ 16001..=16060) => {
                return Some(format!("+proj=utm +zone={}{unit}", code - 16000));
            }
            Some(code @ 16101..=16160) => {
                return Some(format!("+proj=utm +zone={} +south{unit}", code - 16100));
            }
            _ => {}
        }
        // Each parameter is its name in PROJ, with the keys that may hold its value.
        let lat = ("lat_0", LATITUDE);
        let lon = ("lon_0", LONGITUDE);
        let scale = ("k_0", SCALE);
        let parallel_1 = ("lat_1", PARALLEL_1);
        let parallel_2 = ("lat_2", PARALLEL_2);
        let oblique = [lat, ("lonc", LONGITUDE), ("alpha", AZIMUTH), ("gamma", GRID_ANGLE), scale];
        let is_south = self.number(LATITUDE).is_some_and(|lat| lat < 0.0);
        // The methods are GeoTIFF's coordinate transformation codes. 9815 is EPSG's code for Hotine
        // oblique Mercator (variant B), which at an azimuth of 90° is the Swiss projection.
        let (name, parameters): (&str, &[(&str, &[u16])]) = match self.code(METHOD)? {
            1 => ("tmerc", &[lat, lon, scale]),
            3 => ("omerc +no_uoff", &oblique),
            9815 if self.number(AZIMUTH) == Some(90.0) => ("somerc", &[lat, lon, scale]),
            9815 => ("omerc", &oblique),
            7 => ("merc", &[lon, ("lat_ts", PARALLEL_1), scale]),
            8 => ("lcc", &[lat, lon, parallel_1, parallel_2]),
            9 => ("lcc", &[lat, lon, ("lat_1", LATITUDE), scale]),
            10 => ("laea", &[lat, lon]),
            11 => ("aea", &[lat, lon, parallel_1, parallel_2]),
            12 => ("aeqd", &[lat, lon]),
            13 => ("eqdc", &[lat, lon, parallel_1, parallel_2]),
            14 => ("stere", &[lat, lon, scale]),
            15 => (
                if is_south { "stere +lat_0=-90" } else { "stere +lat_0=90" },
                &[("lat_ts", LATITUDE), lon, scale],
            ),
            16 => ("sterea", &[lat, lon, scale]),
            17 => ("eqc", &[lat, lon, ("lat_ts", PARALLEL_1)]),
            18 => ("cass", &[lat, lon]),
            20 => ("mill", &[lon]),
            22 => ("poly", &[lat, lon]),
            23 => ("robin", &[lon]),
            24 => ("sinu", &[lon]),
            28 => ("cea", &[lon, ("lat_ts", PARALLEL_1)]),
            _ => return None,
        };
        let mut text = format!("+proj={name}");
        for (name, keys) in parameters {
            if let Some(value) = self.number(keys) {
                text += &format!(" +{name}={value}");
            }
        }
        // PROJ takes the false easting and northing in metres, whatever the CRS's unit is.
        let [x, y] =
            [EASTING, NORTHING].map(|keys| self.number(keys).unwrap_or(0.0) * metres_per_unit);
        Some(format!("{text} +x_0={x} +y_0={y}{unit}"))
    }
}
