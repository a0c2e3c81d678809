//! Chooses the CRS in which a file is read, and words the notes about that choice.
//!
//! `--override-crs` comes first, then the CRS that the file states, then `--from`, and last the
//! guess that the numbers are degrees on WGS84. Throughout `formats`, a system of `None` means
//! degrees on WGS84.

use std::fmt::Display;
use std::sync::{Arc, LazyLock};

use super::numbers::MAX_WRAPPED_LON;
pub(super) use super::system_error::OVERRIDE_ADVICE;
pub(crate) use super::system_error::{NoCrs, NotFixed, SystemError, UnusableCrs};
use super::wide_edges::WideEdges;
use crate::coords::{Crs, CrsError, System};
use crate::features::Envelope;
use crate::text::shortened;

/// A little more than 90°, to allow for rounding in data that reaches a pole.
pub(super) const MAX_LAT: f64 = 90.001;
/// Data in a geographic CRS may overshoot a pole by this many degrees, as padded grids do.
pub(super) const POLAR_OVERSHOOT_DEGREES: f64 = 0.5;
/// Longitudes may run from 0 to 360, and some ocean models even count from 20 to 380.
const MAX_LON: f64 = 540.0;
/// A PROJ string is shortened to this width in a message.
const MAX_CODE_WIDTH: usize = 40;

/// What a file says about its CRS.
#[derive(Clone)]
pub(super) enum StatedCrs {
    /// One CRS in one or more forms, such as a code and WKT. The first usable one counts.
    Forms(Vec<String>),
    /// A CRS that the format's reader has already made sense of.
    Read(Arc<System>),
    /// The file states a CRS that cannot be read, for this reason.
    Unreadable(UnusableCrs),
    /// The file is silent, which in its format means degrees on WGS84. Some programs leave the CRS
    /// out whatever it is, so `--from` applies if the numbers cannot be degrees.
    FormatDefault,
    /// The file states none.
    Missing(NoCrs),
}

impl StatedCrs {
    pub const NONE: Self = Self::Missing(NoCrs::Unstated);

    /// What the file says, for the log.
    fn summary(&self) -> String {
        match self {
            Self::Forms(forms) => format!("the file states {}", forms.join(" and ")),
            Self::Read(system) => format!("the file states {}", system.code()),
            Self::Unreadable(cause) => cause.to_string(),
            Self::FormatDefault => "the file is silent, and its format implies WGS84".into(),
            Self::Missing(reason) => reason.to_string(),
        }
    }

    /// Collects the forms that are not blank, or else returns `otherwise`.
    pub fn first_of(forms: impl IntoIterator<Item = Option<String>>, otherwise: Self) -> Self {
        let is_padding = |c: char| c.is_whitespace() || c == '\0';
        let forms = forms.into_iter().flatten();
        let forms = forms.map(|text| text.trim_matches(is_padding).to_owned());
        let forms: Vec<_> = forms.filter(|text| !text.is_empty()).collect();
        if forms.is_empty() { otherwise } else { Self::Forms(forms) }
    }
}

/// The CRSs that the user has named for the input.
#[derive(Clone, Default)]
pub(crate) struct CrsOptions {
    /// The CRS of coordinates that need one, in a file that does not state one (`--from`).
    pub from: Option<Crs>,
    /// The CRS of all coordinates, whatever the file states (`--override-crs`).
    pub replacement: Option<Arc<System>>,
    /// The way round the world of an edge that spans over 180° (`--wide-edges`).
    pub wide_edges: WideEdges,
}

/// The CRS in which a file is read.
#[derive(Default)]
pub(super) struct ResolvedSystem {
    pub system: Option<Arc<System>>,
    /// The note that tells the user about an assumption.
    pub assumption: Option<String>,
    /// Whether the file or the user has named the CRS, so that `--from` cannot change it.
    pub is_settled: bool,
}

impl ResolvedSystem {
    fn settled(system: Arc<System>) -> Self {
        Self { system: unless_wgs84(system), assumption: None, is_settled: true }
    }
}

impl CrsOptions {
    /// The system that the user has named with either flag.
    pub fn system(&self) -> Result<Option<Arc<System>>, SystemError> {
        match (&self.replacement, &self.from) {
            (Some(system), _) => Ok(unless_wgs84(system.clone())),
            (None, Some(crs)) => fixed_system(crs).map(Some).map_err(SystemError::FromFlag),
            (None, None) => Ok(None),
        }
    }

    /// Whether either flag was given.
    pub(super) fn is_given(&self) -> bool {
        self.from.is_some() || self.is_override()
    }

    pub(super) fn is_override(&self) -> bool {
        self.replacement.is_some()
    }

    /// Chooses the CRS of a file. `envelope` is the bounding box of its raw coordinates.
    pub(super) fn resolve(
        &self,
        stated: &StatedCrs,
        envelope: Option<Envelope>,
    ) -> Result<ResolvedSystem, SystemError> {
        tracing::debug!(?envelope, "crs: {}", stated.summary());
        if let Some(system) = &self.replacement {
            return Ok(ResolvedSystem::settled(system.clone()));
        }
        let from_flag = self.system()?;
        let cause = match stated {
            StatedCrs::Forms(forms) => match first_usable(forms) {
                Ok(system) => return Ok(ResolvedSystem::settled(system)),
                Err(cause) => cause,
            },
            StatedCrs::Read(system) => return Ok(ResolvedSystem::settled(system.clone())),
            StatedCrs::Unreadable(cause) => cause.clone(),
            StatedCrs::FormatDefault if envelope.is_none_or(looks_like_degrees) => {
                return Ok(ResolvedSystem::default());
            }
            StatedCrs::FormatDefault
                if from_flag.is_none() && envelope.is_some_and(fits_wrapped_globe) =>
            {
                return Ok(ResolvedSystem::default());
            }
            StatedCrs::FormatDefault => {
                return without_crs(NoCrs::Unstated, envelope, from_flag);
            }
            StatedCrs::Missing(reason) => return without_crs(*reason, envelope, from_flag),
        };
        let Some(system) = from_flag else { return Err(cause.into()) };
        Ok(ResolvedSystem {
            assumption: Some(stand_in_note(&cause)),
            ..ResolvedSystem::settled(system)
        })
    }

    /// The note to give if a file was read in `used` although `--from` names another system.
    pub(super) fn note_on_unused_from(&self, used: Option<&System>) -> Option<String> {
        let from_flag = fixed_system(self.from.as_ref()?).ok()?;
        if is_same(&from_flag, used) {
            return None;
        }
        let reason = match used {
            _ if self.is_override() => "--override-crs takes its place".into(),
            Some(system) if !is_wgs84(system) => {
                format!("it states {}; --override-crs replaces that", short_code(system))
            }
            _ => "it is in degrees on WGS84 (EPSG:4326); --override-crs replaces that".into(),
        };
        Some(format!("--from was not applied, since {reason}"))
    }

    /// The note to give if a flag names another system than degrees on WGS84, for a format that
    /// allows no other. `title` is the format's, such as "GPX".
    pub(super) fn note_on_fixed_format(&self, title: &str) -> Option<String> {
        let named = self.system().ok()??;
        let flag = if self.is_override() { "--override-crs" } else { "--from" };
        let note = format!("{flag} was not applied, since {title} is always in degrees on WGS84");
        (!is_wgs84(&named)).then_some(note)
    }

    /// The note to give if `--override-crs` was given for a set of tiles or a map service.
    pub(super) fn note_on_tiles(&self) -> Option<String> {
        let note = "--override-crs was not applied, since tiles are placed by their grid";
        (self.replacement.as_ref()?.code() != "EPSG:3857").then(|| note.into())
    }

    /// The note to give if `--override-crs` names a projection for numbers that look like degrees.
    /// That happens when the flag was meant for another file.
    pub(super) fn note_on_doubtful_override(&self, envelope: Envelope) -> Option<String> {
        let system = self.replacement.as_ref()?;
        (!system.is_geographic() && looks_like_degrees(envelope)).then(|| {
            let code = short_code(system);
            format!("its numbers look like degrees, but --override-crs has them read as {code}")
        })
    }
}

/// The system that a CRS stands for. `web` and `utm` stand for different ones as the map moves.
pub(crate) fn fixed_system(crs: &Crs) -> Result<Arc<System>, NotFixed> {
    crs.fixed_system().cloned().ok_or_else(|| NotFixed(crs.to_string()))
}

/// Returns the first form that can be used, or else the error of the first form.
fn first_usable(forms: &[String]) -> Result<Arc<System>, UnusableCrs> {
    let mut first_error = None;
    for form in forms {
        let cause = match System::parse(form) {
            Ok(system) => return Ok(Arc::new(system)),
            Err(CrsError::Unrecognised(start)) => UnusableCrs::UnknownForm { start },
            Err(cause) => cause.into(),
        };
        first_error.get_or_insert(cause);
    }
    Err(first_error.unwrap_or(UnusableCrs::UnknownForm { start: String::new() }))
}

fn without_crs(
    reason: NoCrs,
    envelope: Option<Envelope>,
    from_flag: Option<Arc<System>>,
) -> Result<ResolvedSystem, SystemError> {
    let may_be_degrees = envelope.is_some_and(looks_like_degrees);
    // A projected `--from` is ignored for coordinates that look like degrees.
    if let Some(system) = from_flag
        && (system.is_geographic() || !may_be_degrees)
    {
        return Ok(ResolvedSystem::settled(system));
    }
    if !may_be_degrees && envelope.is_some_and(|envelope| !fits_wrapped_globe(envelope)) {
        return Err(SystemError::NeedsCrs(reason));
    }
    let assumption = format!("{reason}; took its numbers as degrees on WGS84");
    Ok(ResolvedSystem { assumption: Some(assumption), ..ResolvedSystem::default() })
}

/// The note for a file whose own CRS cannot be used, for this cause, so that `--from` applies.
pub(super) fn stand_in_note(cause: &impl Display) -> String {
    format!("--from takes the place of the CRS that it states ({cause})")
}

fn looks_like_degrees(Envelope { min, max }: Envelope) -> bool {
    min.x >= -360.0 && max.x <= 360.0 && min.y >= -MAX_LAT && max.y <= MAX_LAT
}

/// Whether these could be degrees that go on round the world, or overshoot a pole a little.
fn fits_wrapped_globe(envelope: Envelope) -> bool {
    let farthest = envelope.max.max(-envelope.min);
    farthest.x <= MAX_WRAPPED_LON && farthest.y <= 90.0 + POLAR_OVERSHOOT_DEGREES
}

/// Whether a geographic CRS cannot have these coordinates. This is false for any projected CRS.
pub(super) fn exceeds_the_globe(system: Option<&System>, envelope: Envelope) -> bool {
    let Some(turn) = system.map_or(Some(360.0), System::full_turn) else { return false };
    let degrees = envelope.scale(360.0 / turn, 360.0 / turn);
    let farthest = degrees.max.max(-degrees.min);
    farthest.x > MAX_LON || farthest.y > 90.0 + POLAR_OVERSHOOT_DEGREES
}

/// The error for coordinates that exceed the globe in the geographic CRS that was named for them.
pub(super) fn not_angles_error(system: Option<&System>, extent: Envelope) -> SystemError {
    let code = system.map_or("EPSG:4326".into(), short_code);
    SystemError::NotAngles { code, extent }
}

/// Looks up a CRS that a file names by a code, a URN or a common alias.
pub(super) fn system_from_code(name: &str) -> Result<Option<Arc<System>>, CrsError> {
    // The code is the last part of a name such as "urn:ogc:def:crs:EPSG::32613".
    let code = name.rsplit([':', '/']).next().unwrap_or_default();
    let system = match code {
        "4326" | "4979" | "CRS84" | "CRS84h" | "84" | "WGS84" => return Ok(None),
        _ => System::parse(name).or_else(|cause| System::parse(code).map_err(|_| cause))?,
    };
    Ok(Some(Arc::new(system)))
}

/// Degrees on WGS84 as a system, for code that cannot do with `None`.
pub(crate) fn wgs84() -> Result<Arc<System>, CrsError> {
    static WGS84: LazyLock<Result<Arc<System>, CrsError>> =
        LazyLock::new(|| Ok(Arc::new(System::parse("EPSG:4326")?)));
    WGS84.clone()
}

/// Whether the system is degrees on WGS84, under any name.
pub(crate) fn is_wgs84(system: &System) -> bool {
    has_wgs84_code(system) || wgs84().is_ok_and(|wgs84| *wgs84 == *system)
}

fn has_wgs84_code(system: &System) -> bool {
    ["EPSG:4326", "EPSG:4979"].contains(&system.code())
}

fn unless_wgs84(system: Arc<System>) -> Option<Arc<System>> {
    if has_wgs84_code(&system) { None } else { Some(system) }
}

fn is_same(named: &System, used: Option<&System>) -> bool {
    match used {
        Some(used) => named == used || named.code() == used.code(),
        None => is_wgs84(named),
    }
}

pub(super) fn short_code(system: &System) -> String {
    shortened(system.code(), MAX_CODE_WIDTH)
}
