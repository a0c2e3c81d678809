//! The parameters of a projection under one set of keys, whatever a source calls them.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use crate::coords::system::model::normalized_name;

/// What a parameter measures, which decides the unit that applies where a source states none.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::coords::system) enum Quantity {
    Angle,
    Length,
    Number,
}

use Quantity::{Angle, Length, Number};

/// Each row has our key, which is PROJ's where there is one, and then the parameter's EPSG codes and
/// its normalised names in EPSG, GDAL, Esri and PROJ.
const PARAMETERS: [(&str, Quantity, &str); 27] = [
    (NATURAL_LAT, Angle, "8801 latitudeofnaturalorigin"),
    (
        "lat_0",
        Angle,
        "8811 8821 8834 lat0 latitudeoforigin latitudeofcenter latitudeofprojectioncentre \
         latitudeoffalseorigin latitudeoftopocentricorigin centralparallel",
    ),
    (
        "lon_0",
        Angle,
        "8802 8812 8822 8833 8835 lon0 centralmeridian longitudeoforigin longitudeofcenter \
         longitudeofnaturalorigin longitudeofprojectioncentre longitudeoffalseorigin \
         longitudeoftopocentricorigin straightverticallongitudefrompole",
    ),
    (
        "k_0",
        Number,
        "8805 8815 8819 1038 k k0 scalefactor scalefactoratnaturalorigin scalefactoroninitialline \
         scalefactoratprojectioncentre scalefactoronpseudostandardparallel ellipsoidscalingfactor",
    ),
    (
        "x_0",
        Length,
        "8806 8816 8826 x0 falseeasting eastingatprojectioncentre eastingatfalseorigin",
    ),
    (
        "y_0",
        Length,
        "8807 8817 8827 y0 falsenorthing northingatprojectioncentre northingatfalseorigin",
    ),
    (
        "lat_1",
        Angle,
        "8823 8832 lat1 standardparallel1 latitudeof1ststandardparallel latitudeofstandardparallel \
         latitudeof1stpoint latitudeofpoint1",
    ),
    (
        "lat_2",
        Angle,
        "8824 lat2 standardparallel2 latitudeof2ndstandardparallel latitudeof2ndpoint \
         latitudeofpoint2",
    ),
    ("lon_1", Angle, "lon1 longitudeof1stpoint longitudeofpoint1"),
    ("lon_2", Angle, "lon2 longitudeof2ndpoint longitudeofpoint2"),
    (
        "alpha",
        Angle,
        "8813 1036 azimuth azimuthofinitialline azimuthatprojectioncentre colatitudeofconeaxis",
    ),
    ("gamma", Angle, "8814 rectifiedgridangle anglefromrectifiedtoskewgrid xyplanerotation"),
    ("h", Length, "1039 8840 h height satelliteheight viewpointheight projectionplaneoriginheight"),
    ("origin_height", Length, "8836 ellipsoidalheightoftopocentricorigin"),
    ("pseudo_parallel", Angle, "8818 pseudostandardparallel1 latitudeofpseudostandardparallel"),
    ("x_scale", Number, "xscale"),
    ("y_scale", Number, "yscale"),
    ("option", Number, "option"),
    ("sphere_type", Number, "auxiliaryspheretype"),
    ("semi_major", Number, "semimajor"),
    ("semi_minor", Number, "semiminor"),
    ("south_pole_lat", Angle, "latitudeofthesouthernpolegribconvention"),
    ("south_pole_lon", Angle, "longitudeofthesouthernpolegribconvention"),
    ("axis_rotation", Angle, "axisrotationgribconvention"),
    ("north_pole_lat", Angle, "gridnorthpolelatitudenetcdfcfconvention"),
    ("north_pole_lon", Angle, "gridnorthpolelongitudenetcdfcfconvention"),
    ("grid_lon", Angle, "northpolegridlongitudenetcdfcfconvention"),
];

/// The latitude of the natural origin. It is `lat_0`, except in the one method that has a false
/// origin too.
const NATURAL_LAT: &str = "natural_lat";

/// One stated parameter.
#[derive(Clone)]
struct Stated {
    /// The source's own name, for messages.
    name: String,
    value: f64,
}

/// The stated parameters that have not been used yet, by key. Values are in degrees and metres.
#[derive(Clone, Default)]
pub(in crate::coords::system) struct Parameters(BTreeMap<String, Stated>);

/// The key and the quantity of the parameter with this name or EPSG code.
fn find(name: &str) -> Option<(&'static str, Quantity)> {
    static BY_NAME: LazyLock<HashMap<&str, (&str, Quantity)>> = LazyLock::new(|| {
        let rows = PARAMETERS.iter();
        rows.flat_map(|&(key, quantity, names)| {
            names.split(' ').map(move |name| (name, (key, quantity)))
        })
        .collect()
    });
    BY_NAME.get(&*normalized_name(name)).copied()
}

impl Parameters {
    /// What the parameter with this name or EPSG code measures.
    pub fn quantity_of(name: &str) -> Quantity {
        find(name).map_or(Number, |(_, quantity)| quantity)
    }

    /// Adds a parameter. Its EPSG code decides what it is, and otherwise its name does.
    pub fn add(&mut self, name: &str, code: Option<&str>, value: f64) {
        let key = code.and_then(find).or_else(|| find(name)).map_or(name, |(key, _)| key);
        let stated = Stated { name: name.into(), value };
        let earlier = self.get(key).unwrap_or(0.0);
        if earlier == 0.0 {
            self.0.insert(key.into(), stated);
        } else if value != earlier && value != 0.0 {
            // A second, different value is kept under a key that no method takes, so it is reported.
            // A zero is not, since some programs write a parameter under two names and fill in one.
            self.0.insert(format!("{key} again"), stated);
        }
    }

    /// Gives the natural origin's latitude its role. Call this when all parameters are added.
    pub(super) fn settle_origin(&mut self) {
        if let Some(stated) = self.0.remove(NATURAL_LAT) {
            let key = if self.0.contains_key("lat_0") { "lat_1" } else { "lat_0" };
            self.0.entry(key.into()).or_insert(stated);
        }
    }

    pub(super) fn get(&self, key: &str) -> Option<f64> {
        self.0.get(key).map(|stated| stated.value)
    }

    /// Removes a parameter, which marks it as used.
    pub(super) fn take(&mut self, key: &str) -> Option<f64> {
        self.0.remove(key).map(|stated| stated.value)
    }

    /// Marks a parameter as used if it has the value that the formula assumes.
    pub(super) fn expect(&mut self, key: &str, assumed: f64) {
        if self.get(key).is_some_and(|value| (value - assumed).abs() < 1e-5) {
            self.take(key);
        }
    }

    /// Removes all parameters for which `is_used` holds, given the key.
    pub(super) fn take_all(&mut self, is_used: impl Fn(&str) -> bool) -> Vec<(String, f64)> {
        let taken = self.0.extract_if(.., |key, _| is_used(key));
        taken.map(|(key, stated)| (key, stated.value)).collect()
    }

    /// The source's names of the unused parameters. A zero, or a scale of 1, changes nothing and is
    /// not listed.
    pub(super) fn into_unused_names(self) -> Vec<String> {
        let matters = |(key, stated): &(String, Stated)| {
            let is_scale = key == "k_0" || key.ends_with("scale");
            stated.value != if is_scale { 1.0 } else { 0.0 }
        };
        self.0
            .into_iter()
            .filter(matters)
            .map(|(_, stated)| format!("its parameter {}", stated.name))
            .collect()
    }
}
