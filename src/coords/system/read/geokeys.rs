//! Reads a CRS from the GeoKeys of a GeoTIFF (OGC 19-008). The numbers are those of that standard.

use std::collections::HashMap;

use super::wkt;
use crate::coords::system::axes::Axes;
use crate::coords::system::code::Code;
use crate::coords::system::conversion::Conversion;
use crate::coords::system::ellipsoid::Ellipsoid;
use crate::coords::system::error::{CrsError, Fault};
use crate::coords::system::formula::FormulaError;
use crate::coords::system::model::{Datum, Model, OwnShift};
use crate::coords::system::table;
use crate::coords::system::unit::Unit;

/// The value of a key that has no EPSG code, because other keys give the details.
const USER_DEFINED: u32 = 32767;

/// The EPSG code of the meridian of Paris.
const PARIS: u32 = 8903;

// The values of the key `MODEL_TYPE`.
const MODEL_PROJECTED: u32 = 1;
const MODEL_GEOGRAPHIC: u32 = 2;
const MODEL_GEOCENTRIC: u32 = 3;

// The IDs of the keys.
const MODEL_TYPE: u16 = 1024;
const CITATION: u16 = 1026;
const GEOGRAPHIC_CODE: u16 = 2048;
const GEOGRAPHIC_CITATION: u16 = 2049;
const DATUM_CODE: u16 = 2050;
const PRIME_MERIDIAN_CODE: u16 = 2051;
const ELLIPSOID_UNIT: [u16; 2] = [2052, 2053];
const ANGULAR_UNIT: [u16; 2] = [2054, 2055];
const ELLIPSOID_CODE: u16 = 2056;
const SEMI_MAJOR: u16 = 2057;
const SEMI_MINOR: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN: u16 = 2061;
const TO_WGS84: u16 = 2062;
const PROJECTED_CODE: u16 = 3072;
const PROJECTED_CITATION: u16 = 3073;
const CONVERSION_CODE: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: [u16; 2] = [3076, 3077];

/// The parameters of a projection. Each may be stored under one of several keys, depending on
/// whether the method has a natural origin, a false origin or a centre. GDAL writes the angles in
/// degrees, whatever the angular unit is.
const PARAMETERS: [(&str, &[u16]); 9] = [
    ("standard parallel 1", &[3078]),
    ("standard parallel 2", &[3079]),
    ("central meridian", &[3095, 3080, 3084, 3088]),
    ("latitude of origin", &[3081, 3085, 3089]),
    ("false easting", &[3082, 3086, 3090]),
    ("false northing", &[3083, 3087, 3091]),
    ("scale factor", &[3092, 3093]),
    ("azimuth", &[3094]),
    ("rectified grid angle", &[3096]),
];

/// The values of the key `METHOD`. Other values are tried as EPSG's codes for methods.
const METHODS: [(u32, &str); 26] = [
    (1, "Transverse Mercator"),
    (3, "Hotine Oblique Mercator"),
    (4, "Laborde Oblique Mercator"),
    (6, "Oblique Mercator Spherical"),
    (7, "Mercator"),
    (8, "Lambert Conformal Conic 2SP"),
    (9, "Lambert Conformal Conic 1SP"),
    (10, "Lambert Azimuthal Equal Area"),
    (11, "Albers Equal Area"),
    (12, "Azimuthal Equidistant"),
    (13, "Equidistant Conic"),
    (14, "Stereographic"),
    (15, "Polar Stereographic"),
    (16, "Oblique Stereographic"),
    (17, "Equirectangular"),
    (18, "Cassini-Soldner"),
    (19, "Gnomonic"),
    (20, "Miller Cylindrical"),
    (21, "Orthographic"),
    (22, "Polyconic"),
    (23, "Robinson"),
    (24, "Sinusoidal"),
    (25, "Van der Grinten"),
    (26, "New Zealand Map Grid"),
    (27, "Transverse Mercator South Orientated"),
    (28, "Cylindrical Equal Area"),
];

/// The GeoKeys of one image, by their IDs.
#[derive(Default)]
pub(crate) struct GeoKeys {
    pub numbers: HashMap<u16, Vec<f64>>,
    pub texts: HashMap<u16, String>,
}

/// Returns `None` if the keys state no CRS.
pub(super) fn read(keys: &GeoKeys) -> Option<Result<Model, CrsError>> {
    let model_type = keys.code(MODEL_TYPE);
    let has_projection =
        [PROJECTED_CODE, CONVERSION_CODE, METHOD].iter().any(|&key| keys.code(key).is_some());
    let is_projected =
        model_type == Some(MODEL_PROJECTED) || model_type.is_none() && has_projection;
    let code = keys.code(if is_projected { PROJECTED_CODE } else { GEOGRAPHIC_CODE });
    // Esri's programs and GDAL put WKT into a citation when the keys cannot express the CRS.
    let embedded = keys.texts.values().find_map(|text| text.split_once("ESRI PE String = "));
    // Beside such WKT, the code of a geographic system is only that of the base system.
    let is_only_base = !is_projected && model_type != Some(MODEL_GEOGRAPHIC) && embedded.is_some();
    let code = if is_only_base { None } else { code };
    let result = match (code, embedded) {
        _ if model_type == Some(MODEL_GEOCENTRIC) => Err(FormulaError::Geocentric.into()),
        (None, Some((_, text))) => return Some(wkt::read(text)),
        (Some(code), _) => match table::find(Code(code)) {
            Ok(entry) => entry.model().and_then(|listed| keys.amend(listed)),
            // A code that is newer than our table may come with keys that spell it out.
            Err(error) => return Some(keys.spelt_out(is_projected).map_err(|_| error)),
        },
        (None, None) if is_projected || model_type == Some(MODEL_GEOGRAPHIC) => {
            keys.spelt_out(is_projected)
        }
        (None, None) => return None,
    };
    Some(result.map_err(|fault| fault.in_system("the CRS in its GeoTIFF keys")))
}

impl GeoKeys {
    fn number(&self, key: u16) -> Option<f64> {
        self.numbers.get(&key)?.first().copied().filter(|number| number.is_finite())
    }

    /// The code stored under `key`, or `None` if it is missing, undefined (0) or user-defined.
    fn code(&self, key: u16) -> Option<u32> {
        self.number(key).map(|code| code as u32).filter(|&code| code != 0 && code != USER_DEFINED)
    }

    /// Looks up the code under `key`, if there is one. `part` says what it stands for.
    fn listed<T>(
        &self,
        key: u16,
        part: &'static str,
        find: impl Fn(u32) -> Option<T>,
    ) -> Result<Option<T>, Fault> {
        self.code(key).map(|code| find(code).ok_or(Fault::UnknownPart { part, code })).transpose()
    }

    fn length_unit(&self, [code_key, size_key]: [u16; 2]) -> Result<Option<Unit>, Fault> {
        let by_size = self.number(size_key).map(|metres| Unit::Length { metres });
        Ok(self.listed(code_key, "unit", table::unit)?.or(by_size))
    }

    fn angle_unit(&self) -> Result<Option<Unit>, Fault> {
        let [code_key, size_key] = ANGULAR_UNIT;
        // EPSG's sexagesimal notations have no size. A GeoTIFF that names one holds plain degrees.
        let find =
            |code| table::unit(code).or((9107..=9122).contains(&code).then_some(Unit::DEGREE));
        Ok(self.listed(code_key, "unit", find)?.or(self.number(size_key).map(Unit::from_radians)))
    }

    /// Applies the keys that stand beside a system's code. As in GDAL, they overrule the code.
    fn amend(&self, mut model: Model) -> Result<Model, Fault> {
        if model.unit.is_angle() {
            model.unit = self.angle_unit()?.unwrap_or(model.unit);
        } else {
            model.unit = self.length_unit(LINEAR_UNIT)?.unwrap_or(model.unit);
            if self.code(GEOGRAPHIC_CODE).is_some() {
                model.datum = self.datum()?;
            }
            if self.code(METHOD).is_some() {
                self.conversion(model.unit)?.apply_to(&mut model)?;
            }
        }
        model.datum.own_shift = self.own_shift()?;
        Ok(model)
    }

    fn spelt_out(&self, is_projected: bool) -> Result<Model, Fault> {
        let mut model = Model::geographic(self.datum()?);
        model.datum.own_shift = self.own_shift()?;
        model.axes = Some(Axes::EAST_NORTH);
        if is_projected {
            let citation = self.texts.get(&CITATION).or(self.texts.get(&PROJECTED_CITATION));
            let citation = citation.map_or("", String::as_str);
            model.name = cited(citation, "PCS Name").unwrap_or(citation).into();
            model.unit = self.length_unit(LINEAR_UNIT)?.unwrap_or(Unit::METRE);
            self.conversion(model.unit)?.apply_to(&mut model)?;
        } else {
            model.name = model.datum.names.last().cloned().unwrap_or_default();
            model.unit = self.angle_unit()?.unwrap_or(Unit::DEGREE);
        }
        Ok(model)
    }

    fn datum(&self) -> Result<Datum, Fault> {
        let of_system = |code| Some(table::find(Code(code)).ok()?.model().ok()?.datum);
        let listed = self.code(GEOGRAPHIC_CODE).and_then(of_system);
        let listed = listed.or_else(|| table::datum_with_code(self.code(DATUM_CODE)?));
        let mut datum = match listed {
            Some(datum) => datum,
            None => Datum::on(self.ellipsoid()?),
        };
        let citation = self.texts.get(&GEOGRAPHIC_CITATION).map_or("", String::as_str);
        let system_name = cited(citation, "GCS Name").unwrap_or(citation);
        datum.names =
            vec![cited(citation, "Datum").unwrap_or(system_name).into(), system_name.into()];
        if self.code(GEOGRAPHIC_CODE).is_none() && datum.prime_meridian == 0.0 {
            datum.prime_meridian = self.prime_meridian(citation)?;
        }
        Ok(datum)
    }

    fn prime_meridian(&self, citation: &str) -> Result<f64, Fault> {
        let by_code = self.listed(PRIME_MERIDIAN_CODE, "prime meridian", table::prime_meridian)?;
        // GDAL 3.6 garbles the number when the unit is the grad, so the name is more reliable.
        let by_name = match cited(citation, "Primem") {
            Some("Paris") => table::prime_meridian(PARIS),
            _ => None,
        };
        let angle = self.angle_unit()?.unwrap_or(Unit::DEGREE);
        let by_number = self.number(PRIME_MERIDIAN).map(|value| value * angle.size());
        Ok(by_code.or(by_name).or(by_number).unwrap_or(0.0))
    }

    fn ellipsoid(&self) -> Result<Ellipsoid, Fault> {
        let metres = self.length_unit(ELLIPSOID_UNIT)?.map_or(1.0, Unit::size);
        let Some(major) = self.number(SEMI_MAJOR).map(|radius| radius * metres) else {
            let listed = self.listed(ELLIPSOID_CODE, "ellipsoid", table::ellipsoid)?;
            return listed.ok_or(Fault::Missing("datum or ellipsoid"));
        };
        Ok(match (self.number(INVERSE_FLATTENING), self.number(SEMI_MINOR)) {
            (Some(inverse), _) if inverse > 0.0 => Ellipsoid::new(major, inverse),
            (_, Some(minor)) => Ellipsoid::from_radii(major, minor * metres),
            _ => Ellipsoid::sphere(major),
        })
    }

    fn own_shift(&self) -> Result<OwnShift, Fault> {
        let numbers = self.numbers.get(&TO_WGS84);
        let parse = |numbers: &Vec<f64>| {
            OwnShift::helmert_from(numbers).ok_or(Fault::Invalid("datum shift"))
        };
        Ok(OwnShift { helmert: numbers.map(parse).transpose()?, is_hint: true, grids: Vec::new() })
    }

    /// `unit` is the unit of the false easting and northing.
    fn conversion(&self, unit: Unit) -> Result<Conversion, Fault> {
        let Some(code) = self.code(METHOD) else {
            let find =
                |code| table::all().find(|entry| entry.conversion_code == Some(code))?.conversion();
            return self
                .listed(CONVERSION_CODE, "projection", find)?
                .ok_or(Fault::Missing("projection"));
        };
        let mut conversion = Conversion::default();
        match METHODS.iter().find(|(known, _)| *known == code) {
            Some(&(_, name)) => conversion.method = name.into(),
            None => conversion.code = Some(code.to_string()),
        }
        for (name, keys) in PARAMETERS {
            if let Some(value) = keys.iter().find_map(|&key| self.number(key)) {
                let size = if name.starts_with("false") { unit.size() } else { 1.0 };
                conversion.parameters.add(name, None, value * size);
            }
        }
        Ok(conversion)
    }
}

/// A field of a citation as GDAL writes them: `GCS Name = NTF|Datum = …|Primem = Paris|`.
fn cited<'a>(citation: &'a str, label: &str) -> Option<&'a str> {
    citation.split('|').find_map(|field| field.strip_prefix(label)?.strip_prefix(" = "))
}
