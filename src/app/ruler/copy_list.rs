//! The list that offers the drawn shape and the view as a box, WKT or GeoJSON.

use super::drawing::{Drawing, Tool};
use crate::app::prompt::Choices;
use crate::app::shape::{Plane, Rectangle, Shape};
use crate::app::word_search::Query;
use crate::text::shortened;
use crate::widget::MapState;

/// A PROJ string is shortened to this width where it names the CRS.
const MAX_CRS_NAME_WIDTH: usize = 14;

/// The rows that match the typed words. Each holds the text to copy.
pub(super) fn choices(typed: &str, drawing: &Drawing, map: &MapState) -> Choices<String> {
    let query = Query::new(typed);
    let camera = map.camera();
    let mut planes = vec![(Plane::Degrees, "degrees".to_owned())];
    let own_plane = Plane::of(camera);
    if let Some(name) = own_plane.crs_name() {
        planes.push((own_plane, shortened(&name, MAX_CRS_NAME_WIDTH)));
    }

    let mut choices = Choices::default();
    let mut remarks = vec!["A box is west,south,east,north, or the least and greatest x,y.".into()];
    for (subject, shape) in shapes(drawing, map) {
        for (plane, plane_name) in &planes {
            let Some(flat) = shape.in_plane(plane) else {
                remarks.push(format!("The {subject} does not fit in {plane_name} in one piece."));
                continue;
            };
            if flat.crosses_date_line() {
                remarks.push(format!("The {subject} crosses 180°, so west is greater than east."));
            }
            for (format, search_words, text) in [
                ("a box", "bbox bounds extent", flat.box_text()),
                ("WKT", "geometry", flat.wkt()),
                ("GeoJSON", "json geometry", flat.geojson().to_string()),
            ] {
                let label = format!("{subject} as {format} in {plane_name}");
                let crs_word = if matches!(plane, Plane::Degrees) { "wgs84" } else { "crs" };
                if query.score(&label, &format!("{search_words} {crs_word}")).is_some() {
                    choices.offer(label, text.clone(), text);
                }
            }
        }
    }
    if let Some(caveat) = camera.projection().caveat(camera.center()) {
        remarks.push(format!("x and y are approximate: {caveat}"));
    }
    choices.message = if choices.rows.is_empty() {
        "No row has those words. Try view, box, WKT or GeoJSON.".into()
    } else {
        remarks.join("\n")
    };
    choices
}

/// The shapes that can be copied, each with its name. What the user has drawn comes first.
fn shapes(drawing: &Drawing, map: &MapState) -> Vec<(&'static str, Shape)> {
    let mut shapes = match drawing.tool {
        Tool::Box => vec![("rectangle", drawing.shape())],
        _ => vec![("line", drawing.line()), ("area", drawing.area())],
    };
    shapes.push(("view", Shape::rectangle(Rectangle::of_view(map.chain()))));
    shapes.into_iter().filter_map(|(name, shape)| Some((name, shape?))).collect()
}
