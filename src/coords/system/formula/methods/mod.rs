//! The projection methods, by the names that PROJ gives them.
//!
//! The formulas are those of IOGP Guidance Note 7-2, and of Snyder's "Map Projections: A Working
//! Manual" and "An Album of Map Projections". Where PROJ rounds a constant or cuts a series short,
//! so do we, because nearly all files were written with PROJ.

mod bonne;
mod colombia;
mod equal_area;
mod homolosine;
mod krovak;
mod laborde;
mod lenticular;
mod library;
mod near_conformal;
mod new_zealand;
mod presets;
mod pseudocylindrical;
mod rotated;
mod transverse;
mod tunisia;
mod two_point;
mod van_der_grinten;

use std::f64::consts::FRAC_PI_2;

use self::library::Library;
use super::FormulaError;
use super::latitudes::Shape;
use super::method::Method;
use super::parameters::Parameters;
use super::setup::Setup;
use crate::text;

/// The most characters of an unknown name that a message shows.
const MAX_NAME_WIDTH: usize = 60;

/// An angle of fewer radians than this counts as zero when parameters are checked.
const TINY_ANGLE: f64 = 1e-10;

/// Builds the method called `name`, and changes `setup` where the method has values of its own.
pub(super) fn build(
    name: &str,
    parameters: Parameters,
    setup: &mut Setup,
) -> Result<Box<dyn Method>, FormulaError> {
    let lowercase = name.to_ascii_lowercase();
    if let Some(method) = on_sphere(&lowercase, parameters, setup)? {
        setup.shape = Shape::SPHERE;
        return Ok(method);
    }
    let method = on_ellipsoid(&lowercase, parameters, setup)?;
    method.ok_or_else(|| FormulaError::UnknownMethod(text::shortened(name, MAX_NAME_WIDTH)))
}

/// The methods that take account of the ellipsoid's flattening.
fn on_ellipsoid(
    name: &str,
    parameters: Parameters,
    setup: &mut Setup,
) -> Result<Option<Box<dyn Method>>, FormulaError> {
    Ok(Some(match name {
        "tmerc" if setup.shape.is_sphere() => Box::new(transverse::TransverseMercator::new(setup)),
        // At a pole the two stereographic methods are the same, and proj4rs has only one of them.
        "sterea" if setup.centre.lat == -FRAC_PI_2 => {
            Box::new(Library::from_words("stere", "+lat_0=-90", setup)?)
        }
        "gnom" => {
            let method = Library::new(name, parameters, setup)?;
            // PROJ then forgets the flattening, so that `+geoc` has no effect.
            setup.shape = Shape::SPHERE;
            Box::new(method)
        }
        "aea" | "aeqd" | "cass" | "cea" | "eqdc" | "eqearth" | "etmerc" | "geos" | "laea"
        | "lcc" | "leac" | "merc" | "ortho" | "poly" | "sinu" | "somerc" | "stere" | "sterea"
        | "tmerc" | "webmerc" => Box::new(Library::new(name, parameters, setup)?),
        "bonne" => Box::new(bonne::Bonne::new(parameters, setup)?),
        "col_urban" => Box::new(colombia::ColombiaUrban::new(parameters, setup)?),
        "gstmerc" => Box::new(transverse::GaussSchreiber::new(setup)),
        "krovak" => Box::new(krovak::plain(parameters, setup)?),
        "labrd" => Box::new(laborde::Laborde::new(parameters, setup)?),
        "lcc_near_conformal" | "lcca" => Box::new(near_conformal::NearConformal::new(setup)?),
        "mod_krovak" => Box::new(krovak::Modified::new(parameters, setup)?),
        "nzmg" => Box::new(new_zealand::MapGrid::new(setup)),
        "ob_tran" => Box::new(rotated::Rotated::new(parameters, setup)?),
        "omerc" => Box::new(presets::oblique_mercator(parameters, setup)?),
        "stere_c" => Box::new(presets::polar_variant_c(parameters, setup)?),
        "tunisia_mining" => Box::new(tunisia::MiningGrid::new(setup)),
        "ups" => Box::new(presets::ups(parameters, setup)?),
        "utm" => Box::new(presets::utm(parameters, setup)?),
        "cart" | "geocent" => return Err(FormulaError::Geocentric),
        _ => return Ok(None),
    }))
}

/// The methods that treat any ellipsoid as a sphere with its equatorial radius.
fn on_sphere(
    name: &str,
    parameters: Parameters,
    setup: &mut Setup,
) -> Result<Option<Box<dyn Method>>, FormulaError> {
    use self::pseudocylindrical::{self as pseudo, Pseudocylindrical};
    Ok(Some(match name {
        "eqc" | "mill" | "nsper" | "robin" | "tpers" => {
            Box::new(Library::new(name, parameters, setup)?)
        }
        "aitoff" => Box::new(lenticular::Aitoff),
        "comill" => Box::new(Pseudocylindrical::new(pseudo::compact_miller)),
        "crast" => Box::new(Pseudocylindrical::new(pseudo::craster_parabolic)),
        "eck1" => Box::new(Pseudocylindrical::new(pseudo::eckert_1)),
        "eck2" => Box::new(Pseudocylindrical::new(pseudo::eckert_2)),
        "eck3" => Box::new(Pseudocylindrical::new(pseudo::eckert_3)),
        "eck4" => Box::new(equal_area::EqualArea::eckert_4()),
        "eck5" => Box::new(Pseudocylindrical::new(pseudo::eckert_5)),
        "eck6" => Box::new(equal_area::EqualArea::eckert_6()),
        "gall" => Box::new(Pseudocylindrical::new(pseudo::gall)),
        "goode" => Box::new(homolosine::Homolosine::uninterrupted()),
        "hammer" => Box::new(lenticular::Hammer::new(parameters)?),
        "igh" => Box::new(homolosine::Homolosine::for_land()),
        "igh_o" => Box::new(homolosine::Homolosine::for_oceans()),
        "kav7" => Box::new(Pseudocylindrical::new(pseudo::kavrayskiy_7)),
        "loxim" => Box::new(pseudo::loximuthal(parameters)?),
        "mbtfpq" => Box::new(equal_area::EqualArea::flat_polar_quartic()),
        "moll" => Box::new(equal_area::EqualArea::mollweide()),
        "natearth" => Box::new(Pseudocylindrical::new(pseudo::natural_earth)),
        "natearth2" => Box::new(Pseudocylindrical::new(pseudo::natural_earth_2)),
        "patterson" => Box::new(Pseudocylindrical::new(pseudo::patterson)),
        "qua_aut" => Box::new(Pseudocylindrical::new(pseudo::quartic_authalic)),
        "times" => Box::new(Pseudocylindrical::new(pseudo::times)),
        "tpeqd" => Box::new(two_point::TwoPointEquidistant::new(parameters, setup)?),
        "vandg" => Box::new(van_der_grinten::VanDerGrinten),
        "wag4" => Box::new(equal_area::EqualArea::wagner_4()),
        "wag5" => Box::new(equal_area::EqualArea::wagner_5()),
        "wag7" => Box::new(lenticular::Hammer::wagner_7()),
        "wink1" => Box::new(pseudo::winkel_1(parameters)?),
        "wink2" => Box::new(pseudo::winkel_2(parameters)?),
        "wintri" => Box::new(lenticular::WinkelTripel::new(parameters)?),
        _ => return Ok(None),
    }))
}
