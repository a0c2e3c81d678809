//! A GeoTIFF's keys, as a CRS: an EPSG code, or a PROJ string for one that is user-defined.

use std::collections::HashMap;

use tiff_reader::Ifd;

const DIRECTORY: u16 = 34735;
const DOUBLES: u16 = 34736;
const TEXTS: u16 = 34737;
const USER_DEFINED: u16 = 32767;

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
// A parameter goes by any of several keys, as its method has a natural origin, a false one or a centre.
const PARALLEL_1: &[u16] = &[3078];
const PARALLEL_2: &[u16] = &[3079];
const LONGITUDE: &[u16] = &[3080, 3084, 3088, 3095];
const LATITUDE: &[u16] = &[3081, 3085, 3089];
const EASTING: &[u16] = &[3082, 3086, 3090];
const NORTHING: &[u16] = &[3083, 3087, 3091];
const SCALE: &[u16] = &[3092, 3093];
const AZIMUTH: &[u16] = &[3094];
const GRID_ANGLE: &[u16] = &[3096, 3094];

const ELLIPSOIDS: [(u16, &str); 7] = [
    (7001, "airy"),
    (7004, "bessel"),
    (7008, "clrk66"),
    (7019, "GRS80"),
    (7022, "intl"),
    (7024, "krass"),
    (7030, "WGS84"),
];

#[derive(Default)]
pub(super) struct Keys {
    numbers: HashMap<u16, Vec<f64>>,
    texts: String,
}

impl Keys {
    pub fn of(ifd: &Ifd) -> Self {
        let value = |code| ifd.tag(code).map(|tag| &tag.value);
        let doubles = value(DOUBLES).and_then(|it| it.as_f64_vec()).unwrap_or_default();
        let entries =
            value(DIRECTORY).and_then(|it| it.as_u16_slice()).unwrap_or_default().as_chunks().0;
        let numbers = |&[key, place, count, value]: &[u16; 4]| match place {
            0 => Some((key, vec![value.into()])),
            DOUBLES => Some((key, doubles.get(value.into()..)?.get(..count.into())?.into())),
            _ => None,
        };
        let texts = value(TEXTS).and_then(|it| it.as_str()).unwrap_or_default().into();
        Self { numbers: entries.iter().skip(1).filter_map(numbers).collect(), texts }
    }

    pub fn is_pixel_a_point(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    /// `None` if it states none.
    pub fn crs(&self) -> Option<Result<String, String>> {
        let is_geographic = self.code(MODEL_TYPE) == Some(2);
        if let Some(code) = self.code(if is_geographic { GEOGRAPHIC_CODE } else { PROJECTED_CODE })
        {
            return Some(Ok(format!("EPSG:{code}")));
        }
        // Esri's programs put in a citation what the keys cannot say.
        if let Some((_, text)) = self.texts.split_once("ESRI PE String = ") {
            return Some(Ok(text.split('|').next().unwrap_or_default().into()));
        }
        let is_projected = self.code(METHOD).or(self.code(PROJECTION_CODE)).is_some();
        let projection = match is_projected {
            true => self.projection(),
            false if is_geographic => Some("+proj=longlat".into()),
            false if self.code(MODEL_TYPE) == Some(1) => None,
            false => return self.code(GEOGRAPHIC_CODE).map(|code| Ok(format!("EPSG:{code}"))),
        };
        let text =
            projection.zip(self.datum()).map(|(projection, datum)| format!("{projection} {datum}"));
        Some(text.ok_or("its keys describe a CRS that mapglass does not know".into()))
    }

    fn number(&self, keys: &[u16]) -> Option<f64> {
        keys.iter().find_map(|key| self.numbers.get(key)?.first().copied())
    }

    /// `None` for one that is user-defined.
    fn code(&self, key: u16) -> Option<u16> {
        self.number(&[key])
            .map(|code| code as u16)
            .filter(|&code| code != 0 && code != USER_DEFINED)
    }

    fn datum(&self) -> Option<String> {
        // The classic datums have a system of degrees whose code is 2,000 less.
        let of_datum = self
            .code(DATUM_CODE)
            .filter(|code| (6000..7000).contains(code))
            .map(|code| code - 2000);
        let named = ELLIPSOIDS.iter().find(|(code, _)| Some(*code) == self.code(ELLIPSOID_CODE));
        let mut text = match (self.code(GEOGRAPHIC_CODE).or(of_datum), named) {
            (Some(4326), _) => "+datum=WGS84".into(),
            (Some(code), _) => format!("+init=epsg:{code}"),
            (None, Some((_, name))) => format!("+ellps={name}"),
            (None, None) => {
                let major = self.number(&[SEMI_MAJOR])?;
                match self.number(&[INVERSE_FLATTENING]).filter(|&it| it > 0.0) {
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
            text += &format!(
                " +towgs84={}",
                Vec::from_iter(shift.iter().map(f64::to_string)).join(",")
            );
        }
        text.extend(
            self.number(&[PRIME_MERIDIAN])
                .filter(|&it| it != 0.0)
                .map(|degrees| format!(" +pm={degrees}")),
        );
        Some(text)
    }

    fn projection(&self) -> Option<String> {
        let metres = match self.code(LINEAR_UNIT) {
            Some(9001) => 1.0,
            Some(9002) => 0.3048,
            Some(9003) => 1200.0 / 3937.0,
            Some(9036) => 1000.0,
            Some(_) => self.number(&[LINEAR_UNIT_SIZE])?,
            None => self.number(&[LINEAR_UNIT_SIZE]).unwrap_or(1.0),
        };
        let unit = if metres == 1.0 { String::new() } else { format!(" +to_meter={metres}") };
        match self.code(PROJECTION_CODE) {
            Some(code @ 16001..=16060) => {
                return Some(format!("+proj=utm +zone={}{unit}", code - 16000));
            }
            Some(code @ 16101..=16160) => {
                return Some(format!("+proj=utm +zone={} +south{unit}", code - 16100));
            }
            _ => {}
        }
        let lat = ("lat_0", LATITUDE);
        let lon = ("lon_0", LONGITUDE);
        let scale = ("k_0", SCALE);
        let first = ("lat_1", PARALLEL_1);
        let second = ("lat_2", PARALLEL_2);
        let oblique = [lat, ("lonc", LONGITUDE), ("alpha", AZIMUTH), ("gamma", GRID_ANGLE), scale];
        let is_south = self.number(LATITUDE).is_some_and(|lat| lat < 0.0);
        let (name, parameters): (&str, &[(&str, &[u16])]) = match self.code(METHOD)? {
            1 => ("tmerc", &[lat, lon, scale]),
            3 => ("omerc +no_uoff", &oblique),
            9815 if self.number(AZIMUTH) == Some(90.0) => ("somerc", &[lat, lon, scale]),
            9815 => ("omerc", &oblique),
            7 => ("merc", &[lon, ("lat_ts", PARALLEL_1), scale]),
            8 => ("lcc", &[lat, lon, first, second]),
            9 => ("lcc", &[lat, lon, ("lat_1", LATITUDE), scale]),
            10 => ("laea", &[lat, lon]),
            11 => ("aea", &[lat, lon, first, second]),
            12 => ("aeqd", &[lat, lon]),
            13 => ("eqdc", &[lat, lon, first, second]),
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
            text.extend(self.number(keys).map(|value| format!(" +{name}={value}")));
        }
        let [x, y] = [EASTING, NORTHING].map(|keys| self.number(keys).unwrap_or(0.0) * metres);
        Some(format!("{text} +x_0={x} +y_0={y}{unit}"))
    }
}
