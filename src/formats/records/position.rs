//! Finds where a JSON object is. The ways to say so are tried from the surest to the least sure:
//! the object's own geometry or coordinates, those of an object within it, a member with a name
//! such as `location`, and last anything that looks like a position.

use std::sync::Arc;

use super::error::RecordError;
use super::esri;
use super::located::{Located, fits_degrees};
use super::members::{self, DEGREES, E7, PLANE, Pair};
use super::scope::Scope;
use super::systems::Systems;
use super::whole_member::{self, Order};
use crate::coords::System;
use crate::formats::error::ReadError;
use crate::formats::format::TableOptions;
use crate::formats::geojson_geometry;
use crate::formats::json::Json;
use crate::formats::numbers;
use crate::formats::tracer::{Tracer, Xy};

/// How many levels of objects within a record are searched.
pub(super) const MAX_SEARCH_DEPTH: usize = 8;

/// `None` if the object does not say where it is. A bad position is a fault within the `Located`,
/// whereas an error, such as a CRS that cannot be used, concerns the whole text.
pub(super) type Found = Result<Option<Located>, ReadError>;

/// A position within a record.
pub(super) struct Nested {
    pub located: Located,
    /// The keys that lead to it, from the innermost outward.
    keys: Vec<String>,
}

impl Nested {
    pub fn depth(&self) -> usize {
        self.keys.len()
    }

    fn path(&self) -> String {
        self.keys.iter().rev().map(String::as_str).collect::<Vec<_>>().join(".")
    }
}

#[derive(Clone)]
pub(super) struct Finder {
    pub options: TableOptions,
    pub systems: Systems,
    /// The order of two numbers in an array, which the first such array decides.
    array_order: Option<Order>,
}

/// The note for a record with positions in two members, of which only `drawn` is used.
fn note_on_two_positions(drawn: &str, other: &str) -> String {
    format!(
        "took the position in \"{drawn}\", although \"{other}\" has one too; \
         --lat-column and --lon-column choose other members"
    )
}

impl Finder {
    pub fn new(options: TableOptions) -> Result<Self, ReadError> {
        Ok(Self { systems: Systems::new(&options.crs)?, options, array_order: None })
    }

    fn has_chosen_members(&self) -> bool {
        self.options.lat_column.is_some() || self.options.lon_column.is_some()
    }

    /// The position that the object's own members give beyond doubt.
    pub fn own(&mut self, object: &Json, scope: &Scope) -> Found {
        if let Some(found) = self.geometry_member(object, scope)? {
            return Ok(Some(found));
        }
        if geojson_geometry::is_geometry(object) {
            return self.traced(scope, |tracer| geojson_geometry::trace(object, tracer)).map(Some);
        }
        if self.has_chosen_members() {
            return self.chosen(object, scope);
        }
        if esri::is_bare_geometry(object) {
            return self.esri(object, scope).map(Some);
        }
        self.coordinates(object, scope)
    }

    /// Reads the member `geometry`, as GeoJSON or Esri's JSON has it, or as text such as WKT.
    fn geometry_member(&mut self, object: &Json, scope: &Scope) -> Found {
        let Some(geometry) = object.get("geometry") else { return Ok(None) };
        let scope = scope.within(geometry, &mut self.systems);
        let is_geojson = geometry.get("type").is_some() || geometry.get("coordinates").is_some();
        match geometry {
            Json::Null | Json::NotFinite(_) => {
                Ok(Some(Located::traced(None, &self.options, |_| {})))
            }
            Json::Text(text) => {
                let system = self.system_for_text(&scope)?;
                Ok(Some(
                    whole_member::read_text(text, system, &self.options)
                        .unwrap_or_else(Located::fault),
                ))
            }
            _ if esri::is_geometry(geometry) => self.esri(geometry, &scope).map(Some),
            _ if is_geojson => {
                self.traced(&scope, |tracer| geojson_geometry::trace(geometry, tracer)).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn esri(&mut self, geometry: &Json, scope: &Scope) -> Result<Located, ReadError> {
        let shapes = esri::Shapes::read(geometry, scope.schema.as_deref())?;
        let mut located = self.traced(scope, |tracer| shapes.trace(tracer))?;
        located.notes.extend(shapes.notes());
        Ok(located)
    }

    /// Converts a geometry. Without a stated CRS it is in degrees, unless it is too large for that
    /// and the user has given `--from`.
    fn traced(&mut self, scope: &Scope, trace: impl Fn(&mut Tracer)) -> Result<Located, ReadError> {
        if let Some(settled) = scope.crs.clone().transpose()? {
            return Ok(
                Located::traced(settled.system, &self.options, trace).with_note(settled.note)
            );
        }
        if !self.systems.needs_given {
            let in_degrees = Located::traced(None, &self.options, &trace);
            if !in_degrees.traced.needs_system || self.systems.given().is_none() {
                return Ok(in_degrees);
            }
            self.systems.needs_given = true;
        }
        Ok(Located::traced(self.systems.given().cloned(), &self.options, trace))
    }

    /// The stated CRS, or else that of `--from`.
    fn system_for_text(&self, scope: &Scope) -> Result<Option<Arc<System>>, ReadError> {
        let settled = scope.crs.clone().transpose()?;
        Ok(settled.map_or_else(|| self.systems.given().cloned(), |settled| settled.system))
    }

    /// Reads the members that `--lat-column` and `--lon-column` name.
    fn chosen(&mut self, object: &Json, scope: &Scope) -> Found {
        let flags = [&self.options.lat_column, &self.options.lon_column];
        let [north, east] = [0, 1].map(|axis| match flags[axis].as_deref() {
            Some(path) => {
                // The path may start with the name of the list that the object is in.
                let in_list =
                    path.strip_prefix(&scope.list_name).and_then(|rest| rest.strip_prefix('.'));
                members::at_path(object, in_list.unwrap_or(path))
            }
            None => members::named(object, DEGREES[axis]).or(members::named(object, PLANE[axis])),
        });
        let system = self.system_for_text(scope)?;
        let whole = match (north, east) {
            (Some(north), Some(east)) if flags[0] != flags[1] => {
                return Ok(Some(in_system(&Pair(north, east), object, system)));
            }
            (Some(only), _) if flags[1].is_none() || flags[0] == flags[1] => only,
            (_, Some(only)) if flags[0].is_none() => only,
            _ => return Ok(None),
        };
        let order = &mut self.array_order;
        Ok(whole_member::read(whole.key, &whole.value, system, order, &self.options))
    }

    /// Reads a pair of members with the usual names.
    fn coordinates(&self, object: &Json, scope: &Scope) -> Found {
        let degrees = Pair::named(object, DEGREES).or_else(|| Pair::named(object, E7));
        let is_settled = scope.crs.is_some();
        if (is_settled || self.systems.given().is_some())
            && let Some(point) = Pair::named(object, PLANE).and_then(|pair| pair.numbers())
        {
            // Small numbers may be anything, and `--from` may be meant for another file.
            let is_meant = degrees.is_none() && (is_settled || self.options.is_only_input);
            if is_meant || !fits_degrees(point) {
                return Ok(Some(Located::point(point, self.system_for_text(scope)?)));
            }
        }
        let other_names = || Pair::by_last_word(object);
        let Some((pair, second)) = degrees.map(|pair| (pair, None)).or_else(other_names) else {
            return Ok(None);
        };
        // These names mean degrees, so a projected CRS applies only if the numbers cannot be that.
        let are_angles = || pair.angles(object).is_ok_and(fits_degrees);
        let system = self.system_for_text(scope).unwrap_or_default().filter(|system| {
            self.options.crs.is_override() || system.is_geographic() || !are_angles()
        });
        let note = second.map(|other| note_on_two_positions(pair.0.key, other));
        Ok(Some(in_system(&pair, object, system).with_note(note)))
    }

    /// The first position in the objects and the named members within `object`.
    pub fn nested(&mut self, object: &Json, scope: &Scope) -> Result<Option<Nested>, ReadError> {
        let mut found = Vec::new();
        self.search(object, scope, 1, &mut found)?;
        // A member that is null or broken must not hide a good one.
        found.sort_by_key(|nested| nested.located.traced.parts.is_empty());
        let mut found = found.into_iter();
        let Some(mut first) = found.next() else { return Ok(None) };
        let parts = &first.located.traced.parts;
        let is_elsewhere = |other: &Nested| {
            !other.located.traced.parts.is_empty() && other.located.traced.parts != *parts
        };
        if let Some(other) = found.find(is_elsewhere) {
            let note = note_on_two_positions(&first.path(), &other.path());
            first.located.notes.push(note);
        }
        Ok(Some(first))
    }

    fn search(
        &mut self,
        object: &Json,
        scope: &Scope,
        depth: usize,
        found: &mut Vec<Nested>,
    ) -> Result<(), ReadError> {
        /// This many positions are enough to choose one and to name another.
        const MAX_FOUND: usize = 4;
        let (objects, others): (Vec<_>, Vec<_>) =
            object.members().iter().partition(|(_, value)| value.is_object());
        for (key, value) in objects.into_iter().chain(others) {
            let count_before = found.len();
            if count_before >= MAX_FOUND {
                break;
            }
            let scope = scope.within(value, &mut self.systems);
            let own = if value.is_object() {
                self.own(value, &scope)?
            } else {
                self.named(key, value, &scope)?
            };
            match own {
                Some(located) => found.push(Nested { located, keys: Vec::new() }),
                None if value.is_object() && depth < MAX_SEARCH_DEPTH => {
                    self.search(value, &scope, depth + 1, found)?;
                }
                None => {}
            }
            for nested in &mut found[count_before..] {
                nested.keys.push(key.to_string());
            }
        }
        Ok(())
    }

    /// Reads a member whose name or whose `geo:` says that it is a whole position.
    fn named(&mut self, key: &str, value: &Json, scope: &Scope) -> Found {
        if self.has_chosen_members() || !whole_member::is_labelled(key, value) {
            return Ok(None);
        }
        let system = self.system_for_text(scope)?;
        Ok(whole_member::read(key, value, system, &mut self.array_order, &self.options))
    }

    /// The last resort: an x and a y without a CRS, or any text that is clearly a position.
    pub fn guessed(&self, object: &Json) -> Option<Located> {
        if self.has_chosen_members() {
            return None;
        }
        if let Some(point) = Pair::named(object, PLANE).and_then(|pair| pair.numbers()) {
            return Some(as_degrees(point));
        }
        let mut texts = object.members().iter().filter_map(|(_, value)| value.as_str());
        let text = texts.find(|text| whole_member::is_clearly_position(text))?;
        whole_member::read_text(text, None, &self.options).ok()
    }

    /// The error for a record in which nothing was found.
    pub fn not_found(&self) -> RecordError {
        let chosen = self.options.lat_column.as_ref().or(self.options.lon_column.as_ref());
        chosen.map_or(RecordError::NoPosition, |name| RecordError::NotInMember(name.clone()))
    }
}

fn as_degrees(point: Xy) -> Located {
    let located = Located::point(point, None);
    let note =
        "read x as longitude and y as latitude; if that is wrong, name their CRS with --from";
    let note = located.position().map(|_| note.into());
    located.with_note(note)
}

/// Converts a pair of members. Without a system, `object` may name their datum.
fn in_system(pair: &Pair, object: &Json, system: Option<Arc<System>>) -> Located {
    const DATUM_KEYS: [&str; 4] = ["datum", "geodeticDatum", "mapDatum", "GPSMapDatum"];
    if pair.is_blank() {
        return Located::default();
    }
    let is_projected = system.as_ref().is_some_and(|system| !system.is_geographic());
    match (pair.numbers(), pair.angles(object)) {
        (Some(point), _) if is_projected => Located::point(point, system),
        (_, Ok(point)) if numbers::is_beyond_360(point[0]) => {
            Located::traced(system, &TableOptions::default(), |tracer| tracer.point(point))
        }
        (_, Ok(point)) if system.is_some() => Located::point(point, system),
        (_, Ok(point)) => {
            let datum = members::named(object, &DATUM_KEYS);
            Located::point(point, None)
                .on_datum(datum.as_ref().and_then(|datum| datum.value.as_str()))
        }
        (_, Err(cause)) => Located::fault(cause),
    }
}
