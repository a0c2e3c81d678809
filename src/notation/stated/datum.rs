//! A datum that is named beside a position in any notation: `29T 529800 4557100 ED50`.

use super::datums::{ALSO_TOWNS, Datum, LIKE_WGS84, SHIFTED, UNSHIFTED};
use super::mention;
use crate::coords::{Bounds, LatLon, System, WorldPoint};
use crate::notation::{Readings, china, grids};

#[derive(Clone, Copy)]
enum Kind {
    LikeWgs84,
    Shifted(&'static Datum),
    /// One of the offsets that maps of China are drawn with.
    Offset(fn(LatLon) -> LatLon),
    Unshifted,
}

/// A datum's name in a text.
#[derive(Clone)]
pub(crate) struct StatedDatum {
    name: String,
    kind: Kind,
    pub may_be_town: bool,
    /// The text without the name.
    pub rest: String,
}

impl StatedDatum {
    pub fn find(text: &str) -> Option<Self> {
        let starts = mention::word_starts(text);
        let shifted = SHIFTED.iter().flat_map(|datum| {
            datum
                .names
                .iter()
                .map(move |&spelling| (spelling, datum.names[0], Kind::Shifted(datum)))
        });
        let known = shifted
            .chain(
                ["GCJ 02", "火星坐标"]
                    .map(|spelling| (spelling, "GCJ-02", Kind::Offset(china::from_gcj02))),
            )
            .chain(
                ["BD 09", "BD 09 ll"]
                    .map(|spelling| (spelling, "BD-09", Kind::Offset(china::from_bd09))),
            )
            .chain(UNSHIFTED.iter().map(|&name| (name, name, Kind::Unshifted)))
            .chain(LIKE_WGS84.iter().map(|&name| (name, name, Kind::LikeWgs84)));
        let found = known.filter_map(|(spelling, name, kind)| {
            Some((mention::find(text, &starts, spelling)?, spelling, name, kind))
        });
        // A datum outranks a town, and `Pulkovo 1995` the `Pulkovo` in it.
        let best =
            found.max_by_key(|(at, spelling, ..)| (!ALSO_TOWNS.contains(spelling), at.len()));
        let label =
            ["datum", "GPSMapDatum"].iter().find_map(|word| mention::find(text, &starts, word));
        if let Some((at, spelling, name, kind)) = best {
            let may_be_town = ALSO_TOWNS.contains(&spelling) && label.is_none();
            return Some(Self {
                name: name.into(),
                kind,
                may_be_town,
                rest: mention::without(text, at),
            });
        }
        // Any other name counts only after the word itself, which in German means a date.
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

    /// Whether positions on it need no shift.
    pub fn is_like_wgs84(&self) -> bool {
        matches!(self.kind, Kind::LikeWgs84)
    }

    /// For the readings of the rest of the text, which took it to be on WGS84.
    pub fn applied_to(&self, readings: Readings) -> Readings {
        let name = &self.name;
        if self.is_like_wgs84() || readings.best.read_as.contains(name) {
            return readings;
        }
        let note = format!(", from {name}");
        let outcome = match self.kind {
            _ if readings.best.has_own_datum() => Err("the notation has a datum of its own"),
            Kind::Offset(undo) => {
                let is_offset = china::is_in_mainland(readings.best.position);
                let moved = readings.clone().moved(&note, |at| Some(undo(at)));
                moved.filter(|_| is_offset).ok_or("it holds only in mainland China")
            }
            Kind::Shifted(datum) => {
                let zone = grids::zone_in(&self.rest).filter(|_| readings.best.is_utm());
                let moved = readings.clone().moved(&note, |at| datum.shift(at, zone));
                moved.ok_or("the position is outside its area")
            }
            _ => Err("no shift is known for it, so this may be some hundred metres off"),
        };
        match outcome {
            Ok(moved) if self.may_be_town => {
                let doubt =
                    "for the town, so its datum was not applied; add the word datum for that";
                readings.or([moved.best], &format!("took the name {doubt}"))
            }
            Ok(moved) => moved,
            Err(_) if self.may_be_town => readings,
            Err(cause) => readings.doubting(&format!("the datum {name} was not applied: {cause}")),
        }
    }
}

impl Datum {
    /// To WGS84. A position that came from metres in a UTM zone was unprojected on the wrong
    /// ellipsoid, so it goes back to those metres first.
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
