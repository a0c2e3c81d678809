//! KML: placemarks in any depth of folders. Links are never followed.

mod data;
mod geometry;
mod style;

use self::data::Schema;
use self::style::Styles;
use super::format::{Format, Opener, one_set};
use super::input::Input;
use super::xml::{self, Element};
use crate::features::{Builder, Feature, FieldType, Geometry, Value};

/// Takes any XML, since people save fragments of KML with all sorts of roots.
pub(super) const FORMAT: Format = Format {
    name: "kml",
    endings: &["kml"],
    recognises: |probe| probe.text.starts_with('<'),
    opener: Opener::Datasets(|input, _| one_set(input, read)),
};

const FOREIGN_ROOTS: [&str; 4] = ["html", "osm", "svg", "FeatureCollection"];

fn read(input: Input, builder: &mut Builder) -> Result<(), String> {
    let text = input.into_text()?;
    let document = &xml::parse(&text, builder)?;
    if let Some(root) = document.children.first()
        && FOREIGN_ROOTS.iter().any(|name| root.is(name))
    {
        return Err(format!("it is XML that starts with <{}>, not GPX or KML", root.name));
    }
    let mut reader = Reader { styles: Styles::of(document), schema: Schema::of(document), builder };
    reader.folder(document, None);
    Ok(())
}

struct Reader<'a> {
    styles: Styles<'a>,
    schema: Schema,
    builder: &'a mut Builder,
}

impl Reader<'_> {
    fn folder(&mut self, folder: &Element, folder_name: Option<&str>) {
        const OVERLAYS: [&str; 3] = ["GroundOverlay", "ScreenOverlay", "PhotoOverlay"];
        for element in &folder.children {
            if element.is("Placemark") || geometry::is_geometry(element) {
                self.placemark(element, folder_name);
            } else if element.is("NetworkLink") {
                self.builder.note("links to other files are not followed".into());
            } else if OVERLAYS.iter().any(|name| element.is(name)) {
                self.builder.note("image overlays are not drawn".into());
            } else {
                let name = element.text_of("name").filter(|_| element.is("Folder"));
                self.folder(element, name.or(folder_name));
            }
        }
    }

    fn placemark(&mut self, placemark: &Element, folder_name: Option<&str>) {
        let name = placemark.text_of("name");
        let problems_before = self.builder.problem_count;
        let parts = geometry::parts(placemark, self.builder);
        if parts.is_empty() && self.builder.problem_count == problems_before {
            let what = name.map_or("a placemark".into(), |name| format!("\"{name}\""));
            self.builder.problem(placemark.line, format_args!("{what} has no position"));
        }
        let mut feature = Feature::new(Geometry::Collection(parts));
        feature.style = self.styles.of_placemark(placemark);
        feature.id = placemark.attribute("id").filter(|id| !id.is_empty()).map(Into::into);
        if let Some(name) = name {
            feature.push_attribute("name", name);
            feature.name_after(0);
        }
        for key in ["description", "address"] {
            if let Some(text) = placemark.text_of(key) {
                feature.push_attribute(key, xml::without_tags(text));
            }
        }
        let times = placemark.child("TimeStamp").or(placemark.child("TimeSpan"));
        for (key, tag) in [("time", "when"), ("start", "begin"), ("end", "end")] {
            if let Some(time) = times.and_then(|times| times.text_of(tag)) {
                feature.push_attribute(key, Value::read(time, FieldType::Time));
            }
        }
        if let Some(data) = placemark.child("ExtendedData") {
            self.schema.read(data, &mut feature);
        }
        if let Some(folder_name) = folder_name {
            feature.push_attribute("folder", folder_name);
        }
        self.builder.add(feature);
    }
}
