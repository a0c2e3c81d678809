//! Parses the XML elements that hold a point in KML and GeoRSS, such as
//! `<coordinates>2.34,48.858</coordinates>`.

use super::degrees::Order;
use super::error::RecordError;
use super::normalize::numbers;
use super::{Attempt, ReadError, Readings};

pub(super) fn read(text: &str) -> Attempt {
    let mut found = Vec::new();
    for element in text.split('<').skip(1) {
        let Some((tag, content)) = element.split_once('>') else { continue };
        let (order, notation) = match tag.to_ascii_lowercase().as_str() {
            "coordinates" | "kml:coordinates" | "gx:coord" => (Order::LongitudeFirst, "KML"),
            "georss:point" => (Order::LatitudeFirst, "GeoRSS"),
            _ => continue,
        };
        let values = numbers(content.split([' ', ',']).filter(|part| !part.is_empty()));
        found.push(match values.as_deref() {
            Some(&[first, second] | &[first, second, _]) => order.read([first, second], notation),
            Some([_, _, _, ..]) => {
                Err(ReadError::new(RecordError::Shape { format: notation, point: "Point" }))
            }
            _ => Err(ReadError::new(RecordError::XmlNumbers { format: notation })),
        });
    }
    Readings::first_of(found)
}
