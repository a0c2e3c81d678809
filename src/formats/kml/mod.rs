//! Reads the placemarks and the ground overlays of a KML document, from folders of any depth. Network
//! links are followed only to an overlay's tiles, although the other KML files in the same KMZ are
//! opened too.

mod data;
mod geometry;
mod overlays;
mod style;
mod tuples;

use std::collections::{BTreeMap, HashSet};

use self::data::{RawAttributes, Schema};
use self::geometry::Shapes;
pub(super) use self::overlays::without_overlay_parts;
use self::overlays::{Found, Layers};
use self::style::{StyleRef, Styles};
use super::error::ReadError;
use super::format::{
    Dataset, Format, OpenOptions, Opener, TableOptions, builder_for, cached_dataset,
};
use super::input::{Input, Probe};
use super::limits::{Budget, Limit};
use super::replay::Replay;
use super::tracer::Traced;
use super::track::note_points_without_fix;
use super::xml::{self, Collector, Element};
use crate::features::{Builder, FaultKind, Feature, FieldType, Geometry, Value};

pub(super) const FORMAT: Format = Format {
    name: "kml",
    title: "KML",
    extensions: &["kml"],
    recognises,
    opener: Opener::Wgs84(open),
};

/// Placemarks are held back up to this size. If a style or a type then comes too late for those
/// that have been added, the document is read a second time.
const MAX_HELD_BYTES: u64 = 8 << 20;
/// The elements of a placemark that are saved but not shown.
const UNSHOWN_FIELDS: [&str; 3] = ["snippet", "phoneNumber", "altitudeMode"];
const OTHER_OVERLAYS: [&str; 2] = ["ScreenOverlay", "PhotoOverlay"];

/// Besides `<kml>`, accepts other roots, because people save fragments of KML.
fn recognises(probe: &Probe) -> bool {
    let is_fragment =
        |root: &str| ["Folder", "GroundOverlay"].contains(&root) || geometry::KINDS.contains(&root);
    xml::root_name(&probe.text).is_some_and(|root| {
        root.eq_ignore_ascii_case("kml") || is_fragment(&root) || probe.text.contains("Placemark")
    })
}

fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    if let Some(dataset) = cached_dataset(&input) {
        return Ok(vec![dataset]);
    }
    let name = input.name().to_owned();
    let mut document = input.without_bytes();
    let allowance = input.allowance().clone();
    let mut builder = builder_for(&input, &name);
    let max_held_bytes = input
        .index_options
        .as_ref()
        .map_or(u64::MAX, |options| options.max_whole_bytes.min(MAX_HELD_BYTES));
    let mut text = Replay::new(input)?;
    let mut reader = Reader::new(max_held_bytes, &options.table);
    xml::read_text(&mut text, allowance.clone(), &mut reader, &mut builder)?;
    // The cache holds only placemarks, so a document with overlays must not be found there later.
    let key = document.index_options.as_mut().and_then(|options| options.key.take());
    let must_leave_cache = key.is_some() && reader.found.may_have_images();
    let needs_second_pass = reader.has_late_style
        || reader.schema.has_changed()
        || must_leave_cache && (!builder.is_empty() || builder.problem_count > 0);
    if needs_second_pass {
        let Reader { styles, schema, .. } = reader;
        reader = Reader { styles, schema, knows_styles: true, ..Reader::new(0, &options.table) };
        text.rewind()?;
        builder.start_over();
    }
    if must_leave_cache {
        builder = builder_for(&document, &name);
    }
    if needs_second_pass {
        xml::read_text(&mut text, allowance, &mut reader, &mut builder)?;
    }
    reader.add_held_placemarks(&mut builder);
    note_points_without_fix(reader.points_without_fix, &mut builder);
    reader.folder_names_left?;

    let has_placemarks =
        !builder.is_empty() || builder.problem_count > 0 || reader.points_without_fix > 0;
    let Layers { mut outcomes, other_links } =
        overlays::open(reader.found, &document, has_placemarks, options);
    let neighbours: HashSet<_> = if other_links.is_empty() {
        HashSet::new()
    } else {
        document.neighbours().into_iter().collect()
    };
    let is_member =
        |link: &String| neighbours.contains(link) && link.to_lowercase().ends_with(".kml");
    let mut notes = Vec::new();
    if reader.has_other_overlays {
        notes.push("screen and photo overlays are not drawn".to_owned());
    }
    if !other_links.iter().all(is_member) {
        notes.push("links to other files are not followed".into());
    } else if !has_placemarks && outcomes.is_empty() && !other_links.is_empty() {
        // This file only links to other members of the KMZ, and those are opened separately.
        return Ok(Vec::new());
    }
    if has_placemarks || outcomes.is_empty() {
        for note in notes.drain(..) {
            builder.note(note);
        }
        // The placemarks go last, so that they are drawn over the overlays.
        outcomes.push(Dataset::from_features(&name, builder));
    }
    let mut datasets = Dataset::keep_successful(outcomes)?;
    for note in notes {
        datasets[0].note(note);
    }
    Ok(datasets)
}

/// A placemark that is held back, because its style and schema may be defined after it.
struct Placemark {
    /// It gets its geometry when it is added.
    feature: Feature,
    traced: Traced,
    line: u32,
    style: StyleRef,
    data: RawAttributes,
    /// The index of its folder's name in `Reader::folders`.
    folder: Option<usize>,
}

struct Reader<'a> {
    options: &'a TableOptions,
    placemarks: Vec<Placemark>,
    held_bytes: u64,
    max_held_bytes: u64,
    /// Whether a style has changed after placemarks were added, which may have used it.
    has_late_style: bool,
    /// Whether `styles` is from an earlier pass through the whole document.
    knows_styles: bool,
    /// Each placemark gets a copy of its folder's name, which is all that can outgrow the file.
    folder_names_left: Result<Budget, Limit>,
    styles: Styles,
    schema: Schema,
    /// The names of the folders. Many placemarks share each.
    folders: Vec<String>,
    /// For each open folder that has a name, its depth and the index of that name.
    open_folders: BTreeMap<usize, usize>,
    found: Found,
    has_other_overlays: bool,
    points_without_fix: usize,
}

impl Collector for Reader<'_> {
    fn close(
        &mut self,
        element: Element,
        parents: &mut [Element],
        builder: &mut Builder,
    ) -> Option<Element> {
        if !self.knows_styles && element.is_any(&style::KINDS) {
            self.has_late_style |= self.styles.add(&element) && !builder.is_empty();
        }
        if let Some(parent) = parents.last_mut() {
            // A track has many points, so they are stored as text rather than as elements.
            if parent.is("Track") && element.is_any(&["coord", "when", "angles"]) {
                geometry::add_to_track(parent, element);
                return None;
            }
            // Per-point sensor data of a track, such as heart rates, is not used.
            if parent.is("SimpleArrayData") {
                return None;
            }
        }
        if parents.iter().any(is_feature) {
            // A feature is read as a whole when it ends, so it keeps everything inside it.
            return Some(element);
        }
        if is_feature(&element) {
            self.add_placemark(&element, builder);
        } else if element.is("name") && parents.last().is_some_and(|parent| parent.is("Folder")) {
            if !element.text().is_empty() {
                self.open_folders.entry(parents.len() - 1).or_insert(self.folders.len());
                self.folders.push(element.text().into());
            }
        } else if element.is("Folder") {
            self.open_folders.remove(&parents.len());
        } else if element.is("SimpleField") {
            self.schema.declare(&element);
        } else if element.is_any(&OTHER_OVERLAYS) {
            self.has_other_overlays = true;
        } else if parents.iter().any(|parent| parent.is_any(&style::KINDS)) {
            return Some(element);
        } else {
            return self.found.close(element, parents);
        }
        None
    }
}

/// Whether the element is a placemark or a geometry. A geometry outside any placemark is read as a
/// feature of its own.
fn is_feature(element: &Element) -> bool {
    element.is("Placemark") || element.is_any(&geometry::KINDS)
}

impl<'a> Reader<'a> {
    fn new(max_held_bytes: u64, options: &'a TableOptions) -> Self {
        Self {
            options,
            points_without_fix: 0,
            placemarks: Vec::new(),
            held_bytes: 0,
            max_held_bytes,
            has_late_style: false,
            knows_styles: false,
            folder_names_left: Ok(Budget::for_file(0)),
            styles: Styles::default(),
            schema: Schema::default(),
            folders: Vec::new(),
            open_folders: BTreeMap::new(),
            found: Found::default(),
            has_other_overlays: false,
        }
    }

    fn add_held_placemarks(&mut self, builder: &mut Builder) {
        self.held_bytes = 0;
        for Placemark { mut feature, mut traced, line, style, data, folder } in
            self.placemarks.drain(..)
        {
            let folder = folder.map(|folder| self.folders[folder].as_str());
            let Ok(budget) = &mut self.folder_names_left else { return };
            if let Err(limit) = budget.spend_on_row(folder.map_or(0, str::len)) {
                self.folder_names_left = Err(limit);
                return;
            }
            feature.style = self.styles.resolve(style);
            self.schema.add_to(&mut feature, data);
            if let Some(folder) = folder {
                feature.push_attribute("folder", folder);
            }
            feature.profile =
                traced.profiler.take().and_then(|profiler| profiler.finish()).map(Into::into);
            if traced.parts.is_empty() && traced.fault.is_none() {
                let name = feature.name();
                let what =
                    if name.is_empty() { "a placemark".into() } else { format!("\"{name}\"") };
                let cause = format_args!("{what} has no position");
                builder.record_problem(line, FaultKind::MissingGeometry, cause);
                feature.as_written.append(traced.as_written);
            } else {
                feature.parts = Feature::new(traced.into_geometry(line, builder)).parts;
            }
            builder.add(feature);
        }
    }

    fn add_placemark(&mut self, placemark: &Element, builder: &mut Builder) {
        let name = placemark.text_of("name");
        let (traced, without_fix) = Shapes::read(placemark, self.options);
        self.points_without_fix += without_fix;
        let mut feature = Feature::new(Geometry::Collection(Vec::new()));
        feature.id = placemark.attribute("id").filter(|id| !id.is_empty()).map(Into::into);
        if let Some(name) = name {
            feature.push_attribute("name", name);
            feature.name_after(0);
        }
        for key in ["description", "address"] {
            if let Some(text) = placemark.text_of(key) {
                xml::push_html(&mut feature, key, text);
            }
        }
        for key in UNSHOWN_FIELDS {
            if let Some(field) = placemark.find(key).filter(|field| !field.text().is_empty()) {
                feature.as_written.keep_text(key, field.text());
            }
        }
        let times = placemark.child("TimeStamp").or(placemark.child("TimeSpan"));
        for (key, tag) in [("time", "when"), ("start", "begin"), ("end", "end")] {
            if let Some(time) = times.and_then(|times| times.text_of(tag)) {
                feature.push_attribute(key, Value::read(time, FieldType::Time));
            }
        }
        let data = placemark.child("ExtendedData").map(|data| self.schema.read_extended_data(data));
        let data_bytes = data.iter().flatten().map(|(key, text)| key.len() + text.len());
        self.held_bytes +=
            (feature.estimated_bytes() + traced.bytes() + data_bytes.sum::<usize>()) as u64;
        self.placemarks.push(Placemark {
            feature,
            traced,
            line: placemark.line,
            style: self.styles.read(placemark),
            data: data.unwrap_or_default(),
            folder: self.open_folders.values().next_back().copied(),
        });
        if self.held_bytes > self.max_held_bytes {
            self.add_held_placemarks(builder);
        }
    }
}
