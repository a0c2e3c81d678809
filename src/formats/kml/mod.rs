//! KML: placemarks in any depth of folders. Links are never followed.

mod geometry;
mod style;

use self::style::Styles;
use super::xml::{self, Element};
use super::{Builder, Feature};

pub(super) fn read(document: &Element, builder: &mut Builder) {
    read_folder(document, "", &Styles::of(document), builder);
}

fn read_folder(folder: &Element, folder_name: &str, styles: &Styles, builder: &mut Builder) {
    for element in &folder.children {
        if element.is("Placemark") || geometry::is_geometry(element) {
            read_placemark(element, folder_name, styles, builder);
        } else if element.is("NetworkLink") {
            builder.note("links to other files are not followed".into());
        } else if ["GroundOverlay", "ScreenOverlay", "PhotoOverlay"].iter().any(|n| element.is(n)) {
            builder.note("image overlays are not drawn".into());
        } else {
            let name = element.text_of("name").filter(|_| element.is("Folder"));
            read_folder(element, name.unwrap_or(folder_name), styles, builder);
        }
    }
}

fn read_placemark(placemark: &Element, folder_name: &str, styles: &Styles, builder: &mut Builder) {
    let name = placemark.text_of("name").unwrap_or_default().to_owned();
    let problems_before = builder.problem_count;
    let parts = geometry::parts(placemark, builder);
    if parts.is_empty() && builder.problem_count == problems_before {
        let what = if name.is_empty() { "a placemark".into() } else { format!("\"{name}\"") };
        builder.problem(placemark.line, format_args!("{what} has no position"));
    }
    let mut attributes = Vec::new();
    for key in ["description", "address"] {
        attributes.extend(placemark.text_of(key).map(|text| (key.into(), xml::without_tags(text))));
    }
    for (key, tag) in [("time", "when"), ("start", "begin"), ("end", "end")] {
        let time = placemark.child("TimeStamp").or(placemark.child("TimeSpan"));
        attributes
            .extend(time.and_then(|time| time.text_of(tag)).map(|at| (key.into(), at.into())));
    }
    if let Some(data) = placemark.child("ExtendedData") {
        read_data(data, &mut attributes);
    }
    attributes.push(("folder".into(), folder_name.into()));
    builder.add(Feature { name, parts, style: styles.of_placemark(placemark), attributes });
}

fn read_data(data: &Element, attributes: &mut Vec<(String, String)>) {
    for field in &data.children {
        if field.is("Data") || field.children.is_empty() {
            let key = field.attribute("name").unwrap_or_else(|| field.name.into());
            attributes.push((key, field.text_of("value").unwrap_or(field.text()).into()));
        } else {
            read_data(field, attributes);
        }
    }
}
