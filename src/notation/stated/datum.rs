//! Applies a datum that is named beside a position in any notation, as in
//! `29T 529800 4557100 ED50`.

use super::datums::{ALSO_TOWNS, Datum, LIKE_WGS84, SHIFTED, UNSHIFTED};
use super::mention;
use crate::coords::{Bounds, LatLon, System, WorldPoint};
use crate::notation::{Readings, china, grids};

/// How to get from a datum to WGS 84.
#[derive(Clone, Copy)]
enum Kind {
    /// The datum is so close to WGS 84 that no conversion is needed.
    LikeWgs84,
    /// A Helmert transformation is known.
    Shifted(&'static Datum),
    /// GCJ-02 or BD-09, with the function that removes its offset.
    Offset(fn(LatLon) -> LatLon),
    /// No transformation is known.
    Unshifted,
}

/// A datum whose name was found in a text.
#[derive(Clone)]
pub(crate) struct StatedDatum {
    name: String,
    kind: Kind,
    /// Whether the name is also a town's, like Tokyo, and the text does not have the word "datum".
    pub may_be_town: bool,
    /// The text without the name.
    pub rest: String,
}

impl StatedDatum {
    /// Finds a known datum's name in the text, or else any name after the word "datum".
    pub fn find(text: &str) -> Option<Self> {
        let starts = mention::word_starts(text);
        let found = known_spellings().filter_map(|(spelling, name, kind)| {
            Some((mention::find(text, &starts, spelling)?, spelling, name, kind))
        });
        // Prefer a name that is not also a town's, and then the longest match: `Pulkovo 1995` over
        // `Pulkovo`.
        let best =
            found.max_by_key(|(span, spelling, ..)| (!ALSO_TOWNS.contains(spelling), span.len()));
        let label =
            ["datum", "GPSMapDatum"].iter().find_map(|word| mention::find(text, &starts, word));
        if let Some((span, spelling, name, kind)) = best {
            let may_be_town = ALSO_TOWNS.contains(&spelling) && label.is_none();
            return Some(Self {
                name: name.into(),
                kind,
                may_be_town,
                rest: mention::without(text, span),
            });
        }
        // An unknown name counts only after the word "datum". It must start with a letter, because
        // "Datum" is also German for "date".
        let value = text[label?.end..].trim_start_matches([' ', ':', '=', '"']);
        let name = value.split(|c: char| !c.is_alphanumeric()).next()?;
        let start = text.len() - value.len();
        (name.len() > 2 && name.starts_with(char::is_alphabetic)).then(|| Self {
            name: name.into(),
            kind: Kind::Unshifted,
            may_be_town: false,
            rest: mention::without(text, start..start + name.len()),
        })
    }

    /// Whether positions on this datum need no conversion.
    pub fn is_like_wgs84(&self) -> bool {
        matches!(self.kind, Kind::LikeWgs84)
    }

    /// Converts readings that were taken to be in WGS 84 from this datum. If that is not possible,
    /// they are kept as they are, with a doubt that says why. A name that may be a town's is never
    /// applied: the converted position, if there is one, is only an alternative.
    pub fn applied_to(&self, readings: Readings) -> Readings {
        let name = &self.name;
        if self.is_like_wgs84() || readings.best.read_as.contains(name) {
            return readings;
        }
        match self.convert(&readings) {
            Ok(shifted) if self.may_be_town => {
                let doubt = "took the name for the town, so its datum was not applied; \
                    add the word datum to apply it";
                readings.with_alternatives([shifted.best], doubt)
            }
            Ok(shifted) => shifted,
            Err(_) if self.may_be_town => readings,
            Err(cause) => {
                readings.with_doubt(&format!("the datum {name} was not applied: {cause}"))
            }
        }
    }

    /// The readings converted to WGS 84, or the reason why they cannot be.
    fn convert(&self, readings: &Readings) -> Result<Readings, NotShifted> {
        if readings.best.has_own_datum() {
            return Err(NotShifted::OwnDatum);
        }
        let note = format!(", from {}", self.name);
        match self.kind {
            Kind::Offset(undo) => {
                let cause = NotShifted::OutsideChina;
                if !china::is_in_mainland(readings.best.position) {
                    return Err(cause);
                }
                readings.clone().shifted(&note, |position| Some(undo(position))).ok_or(cause)
            }
            Kind::Shifted(datum) => {
                let zone = if readings.best.is_utm() { grids::zone_in(&self.rest) } else { None };
                let shifted =
                    readings.clone().shifted(&note, |position| datum.shift(position, zone));
                shifted.ok_or(NotShifted::OutsideArea)
            }
            _ => Err(NotShifted::UnknownShift),
        }
    }
}

/// Why a datum was not applied to a position.
#[derive(Debug, thiserror::Error)]
enum NotShifted {
    #[error("the notation has a datum of its own")]
    OwnDatum,
    #[error("it is used only in mainland China")]
    OutsideChina,
    #[error("the position is outside its area")]
    OutsideArea,
    #[error("no shift is known for it, so this may be a few hundred metres off")]
    UnknownShift,
}

/// Every known spelling of a datum, with the name to show for it and its kind.
fn known_spellings() -> impl Iterator<Item = (&'static str, &'static str, Kind)> {
    let shifted = SHIFTED.iter().flat_map(|datum| {
        datum.names.iter().map(move |&spelling| (spelling, datum.names[0], Kind::Shifted(datum)))
    });
    let chinese = [
        ("GCJ 02", "GCJ-02", Kind::Offset(china::from_gcj02)),
        ("火星坐标", "GCJ-02", Kind::Offset(china::from_gcj02)),
        ("BD 09", "BD-09", Kind::Offset(china::from_bd09)),
        ("BD 09 ll", "BD-09", Kind::Offset(china::from_bd09)),
    ];
    let unshifted = UNSHIFTED.iter().map(|&name| (name, name, Kind::Unshifted));
    let like_wgs84 = LIKE_WGS84.iter().map(|&name| (name, name, Kind::LikeWgs84));
    shifted.chain(chinese).chain(unshifted).chain(like_wgs84)
}

impl Datum {
    /// Converts a position from this datum to WGS 84, or returns `None` outside the datum's areas.
    ///
    /// A position that came from UTM metres was unprojected on the WGS 84 ellipsoid, which is the
    /// wrong one. With `utm_zone`, it is first projected back to those metres.
    fn shift(&self, position: LatLon, utm_zone: Option<u8>) -> Option<LatLon> {
        let shift = self.shifts.iter().find(|shift| {
            Bounds::from_edges(shift.area).is_some_and(|area| area.contains(position))
        })?;
        let (projection, point) = match utm_zone {
            None => ("proj=longlat".to_owned(), WorldPoint::new(position.lon(), position.lat())),
            Some(zone) => {
                let projection = format!("proj=utm zone={zone}");
                let on_wgs84 = System::parse(&format!("{projection} datum=WGS84")).ok()?;
                (projection, on_wgs84.project(position)?)
            }
        };
        let definition = format!("{projection} {} towgs84={}", self.ellipsoid, shift.to_wgs84);
        System::parse(&definition).ok()?.unproject(point)
    }
}
