//! Walks through one JSON document and hands each record in it to a sink. The records may be the
//! document itself, the items of an array, the features of a collection, or lists further down.

use super::error::RecordError;
use super::esri::{self, Schema};
use super::fields;
use super::gpsd::{self, Class};
use super::located::Located;
use super::position::{Finder, MAX_SEARCH_DEPTH};
use super::scope::Scope;
use super::sink::{Origin, Record, Sink};
use crate::features::Feature;
use crate::formats::error::ReadError;
use crate::formats::json::{Broken, Items, Json, JsonError};
use crate::formats::strays::Strays;

/// Each level of lists is scanned once more, so their depth bounds the time.
const MAX_LIST_DEPTH: usize = 5;
/// An object with fewer members than this, such as a start and an end, is one record.
const MIN_KEYED_RECORDS: usize = 3;

/// Whether there was a record, or else the error that makes the whole text unusable.
type Outcome = Result<bool, ReadError>;

/// What the walks through the documents of one text have noticed.
#[derive(Clone, Default)]
pub(super) struct History {
    /// Whether a record was read before any geometry showed that `--from` applies.
    pub has_read_degrees: bool,
    /// Whether the last collection said that its server has more features.
    pub lacks_features: bool,
}

/// The walk through one document. `at` is always the text at which the current record starts.
pub(super) struct Walk<'w> {
    finder: &'w mut Finder,
    history: &'w mut History,
    sink: &'w mut dyn Sink,
    /// Within a collection whose CRS is settled, this counts the features that do not fit it.
    strays: Option<Strays>,
}

impl<'w> Walk<'w> {
    pub fn new(finder: &'w mut Finder, history: &'w mut History, sink: &'w mut dyn Sink) -> Self {
        Self { finder, history, sink, strays: None }
    }

    fn outermost_scope(&self) -> Scope {
        Scope { crs: self.finder.systems.overriding(), ..Scope::default() }
    }

    /// Decodes a document, and reports no problem if it holds no record.
    pub fn quietly(&mut self, value: &Json, at: &str) -> Outcome {
        self.value(value, &self.outermost_scope(), at)
    }

    pub fn document(&mut self, value: &Json, at: &str) -> Result<(), ReadError> {
        let is_empty_array = matches!(value, Json::Array(items) if items.is_empty());
        if self.quietly(value, at)? || is_empty_array {
            return Ok(());
        }
        match esri::error_message(value) {
            Some(message) => self.sink.problem(RecordError::Server(message).into(), at),
            None => self.report_no_position(at),
        }
        Ok(())
    }

    /// Decodes the lists in a broken document. Its own members may be cut short, so the document
    /// itself is never taken for a record.
    pub fn salvage(&mut self, value: &Json, broken: Broken, at: &str) -> Result<(), ReadError> {
        if !matches!(broken.cause, JsonError::Limit(_)) {
            let scope = self.outermost_scope();
            if value.is_object() {
                self.lists_in(value, &scope, 0, at)?;
            } else {
                self.value(value, &scope, at)?;
            }
        }
        self.report_broken(broken)
    }

    pub fn report_broken(&mut self, Broken { cause, rest }: Broken) -> Result<(), ReadError> {
        if let JsonError::Limit(limit) = cause {
            return Err(limit.into());
        }
        self.sink.problem(cause.into(), rest);
        Ok(())
    }

    fn report_no_position(&mut self, at: &str) {
        self.sink.problem(self.finder.not_found().into(), at);
    }

    fn value(&mut self, value: &Json, scope: &Scope, at: &str) -> Outcome {
        match value {
            Json::Object(_) => self.object(value, scope, at),
            Json::List(list) if scope.depth < MAX_LIST_DEPTH => {
                self.list(list, &Scope { depth: scope.depth + 1, ..scope.clone() }, false)
            }
            _ => {
                let mut has_record = false;
                for item in value.items() {
                    has_record |= self.value(item, scope, at)?;
                }
                Ok(has_record)
            }
        }
    }

    /// Decodes the items of a list. Those without a position are problems only if another item has
    /// one, or if the list `is_of_features`. Otherwise the list is about something else.
    fn list(&mut self, list: &str, scope: &Scope, is_of_features: bool) -> Outcome {
        if let Some(lists) = self.sink.long_lists()
            && lists.start(list)?
        {
            return self.long_list(scope, is_of_features);
        }
        let mut has_record = is_of_features;
        for (index, item) in Items::of(list).enumerate() {
            let (value, at) = match item {
                Ok(item) => item,
                Err(broken) => {
                    self.report_broken(broken)?;
                    continue;
                }
            };
            match (self.value(&value, scope, at)?, has_record) {
                (true, false) => {
                    has_record = true;
                    for (_, earlier) in Items::of(list).take(index).flatten() {
                        self.report_no_position(earlier);
                    }
                }
                (false, true) => self.report_no_position(at),
                _ => {}
            }
        }
        Ok(has_record)
    }

    /// Like `list`, for the list that the sink has started on.
    fn long_list(&mut self, scope: &Scope, is_of_features: bool) -> Outcome {
        let mut has_record = is_of_features;
        while let Some(piece) =
            self.sink.long_lists().map_or(Ok(None), |lists| lists.next_piece())?
        {
            let mut items = Items::within(&piece);
            for item in &mut items {
                match item {
                    Ok((value, at)) => {
                        has_record = self.long_item(&value, scope, has_record, at)?;
                    }
                    Err(broken) => self.report_broken(broken)?,
                }
            }
            if items.has_given_up() {
                break;
            }
        }
        Ok(has_record)
    }

    /// Returns whether this item of a long list, or any before it, has a record.
    fn long_item(&mut self, item: &Json, scope: &Scope, had_record: bool, at: &str) -> Outcome {
        let has_record = self.value(item, scope, at)?;
        if had_record && !has_record {
            self.report_no_position(at);
        } else if !had_record && let Some(lists) = self.sink.long_lists() {
            if has_record {
                lists.report_set_aside(self.finder.not_found().into());
            } else {
                lists.set_aside(at);
            }
        }
        Ok(had_record || has_record)
    }

    fn object(&mut self, object: &Json, scope: &Scope, at: &str) -> Outcome {
        let class = Class::of(object);
        let scope = &*scope.within(object, &mut self.finder.systems);
        if let Some(class) = class
            && let Some(outcome) = self.gpsd_report(class, object, scope, at)?
        {
            return Ok(outcome);
        }
        if let Some(located) = self.finder.own(object, scope)? {
            return self.emit(object, located, scope, at);
        }
        if self.collection(object, scope)? || self.keyed_records(object, scope, at)? {
            return Ok(true);
        }
        // A position deep within a document, such as the centre of a search, is not its subject.
        let nested = self.finder.nested(object, scope)?;
        let is_subject =
            nested.as_ref().is_some_and(|nested| nested.depth() == 1 || scope.depth > 0);
        if !is_subject && self.lists_in(object, scope, 0, at)? {
            return Ok(true);
        }
        let located = nested.map(|nested| nested.located);
        let located = located.or_else(|| self.finder.guessed(object));
        located.map_or(Ok(false), |located| self.emit(object, located, scope, at))
    }

    /// Returns `None` if the object is to be read like any other after all.
    fn gpsd_report(
        &mut self,
        class: Class,
        report: &Json,
        scope: &Scope,
        at: &str,
    ) -> Result<Option<bool>, ReadError> {
        let located = match class {
            Class::Fix => gpsd::position_of_fix(report),
            Class::Ship => gpsd::position_of_ship(report),
            Class::Poll => return self.value(report.at("tpv"), scope, at).map(|_| Some(true)),
            Class::Errors => return Ok(Some(true)),
            // Other data may have a member `class` with such a value, and a position beside it.
            Class::Other => {
                return Ok(self.finder.own(report, scope)?.is_none().then_some(true));
            }
        };
        match located {
            Some(point) => _ = self.emit(report, Located::point(point, None), scope, at)?,
            None if class == Class::Fix => {
                self.sink.note("reports without a fix are skipped".into());
            }
            None => {}
        }
        Ok(Some(true))
    }

    /// Decodes the features of a GeoJSON collection or an Esri feature set.
    fn collection(&mut self, object: &Json, scope: &Scope) -> Outcome {
        let Json::List(features) = object.at("features") else { return Ok(false) };
        if scope.depth >= MAX_LIST_DEPTH {
            return Ok(false);
        }
        let schema = Some(Schema::of(object, scope.schema.as_deref()));
        let scope =
            Scope { schema, depth: scope.depth + 1, inherited: Vec::new(), ..scope.clone() };
        let settled = scope.crs.clone().transpose()?;
        if let Some(members) = fields::of_collection(object) {
            self.sink.collection(members);
        }
        self.history.lacks_features = esri::lacks_features(object);
        let outer_strays = self.strays.replace(Strays::default());
        self.list(features, &scope, true)?;
        let strays = std::mem::replace(&mut self.strays, outer_strays);
        // A single feature may be one line of its file, and must not fail the others.
        if let (Some(strays), Some(settled)) = (strays, settled)
            && strays.feature_count() > 1
        {
            strays.check(settled.system.as_deref())?;
        }
        Ok(true)
    }

    /// Decodes an object that has a record under each key, as in `{"LHR": {…}, "CDG": {…}, …}`.
    fn keyed_records(&mut self, object: &Json, scope: &Scope, at: &str) -> Outcome {
        let members = object.members();
        if members.len() < MIN_KEYED_RECORDS || !members.iter().all(|(_, value)| value.is_object())
        {
            return Ok(false);
        }
        for (_, value) in &members[..MIN_KEYED_RECORDS] {
            if self.finder.own(value, scope)?.is_none() {
                return Ok(false);
            }
        }
        let mut scope = Scope { depth: scope.depth + 1, ..scope.clone() };
        for (key, value) in members {
            let field = if value.get("id").is_some() { "key" } else { "id" };
            scope.inherited = vec![(field.into(), key.as_ref().into())];
            if !self.object(value, &scope, at)? {
                self.report_no_position(at);
            }
        }
        Ok(true)
    }

    /// Decodes all the lists of records in an object, which is `depth` levels below a record.
    fn lists_in(&mut self, object: &Json, scope: &Scope, depth: usize, at: &str) -> Outcome {
        let mut scope = scope.within(object, &mut self.finder.systems);
        if self.collection(object, &scope)?
            || depth > 0 && self.keyed_records(object, &scope, at)?
        {
            return Ok(true);
        }
        // An Esri feature collection describes its fields beside the feature set.
        if let Some(definition) = object.get("layerDefinition") {
            scope.to_mut().schema = Some(Schema::of(definition, None));
        }
        let mut has_record = false;
        for (key, value) in object.members() {
            has_record |= match value {
                Json::Object(_) if depth < MAX_SEARCH_DEPTH => {
                    self.lists_in(value, &scope, depth + 1, at)?
                }
                Json::List(_) | Json::Array(_) => {
                    self.value(value, &list_scope(key, object, &scope), at)?
                }
                _ => false,
            };
        }
        Ok(has_record)
    }

    fn emit(&mut self, object: &Json, located: Located, scope: &Scope, at: &str) -> Outcome {
        let Located { mut traced, system, notes } = located;
        for note in notes.into_iter().chain(self.note_on_unread_list(object, scope)) {
            self.sink.note(note);
        }
        if let Some(strays) = &mut self.strays {
            strays.add(system.as_deref(), &traced);
        }
        self.history.has_read_degrees |= !self.finder.systems.needs_given;
        let mut feature = if self.sink.needs_fields() {
            fields::of_record(object, scope)?
        } else {
            Feature::default()
        };
        let profile = traced.profiler.take().and_then(|profiler| profiler.finish());
        feature.profile = profile.filter(|profile| profile.heights.is_some()).map(Into::into);
        self.sink.record(Record { feature, traced, system, origin: Origin::Fields }, at)?;
        Ok(true)
    }

    /// The note for a record that has a list of further positions, which are not drawn.
    fn note_on_unread_list(&mut self, object: &Json, scope: &Scope) -> Option<String> {
        object.members().iter().find_map(|(key, value)| {
            let Json::List(list) = value else { return None };
            let (first, _) = Items::of(list).next()?.ok()?;
            self.finder.own(&first, scope).ok()??.position()?;
            Some(format!(
                "the positions in \"{key}\" are not drawn, since their record has its own; to draw \
                 them, name their members, as in --lat-column {key}.lat --lon-column {key}.lon"
            ))
        })
    }
}

/// The scope of the list `key` in `object`. If the object is an item of a list itself, its fields
/// describe the records below it.
fn list_scope(key: &str, object: &Json, scope: &Scope) -> Scope {
    let mut inner = Scope { list_name: key.into(), ..scope.clone() };
    if scope.depth > 0 {
        fields::pass_down(object, &scope.list_name, &mut inner.inherited);
    }
    inner
}
