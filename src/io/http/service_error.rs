//! Extracts the error message from a map service's response. WMS, WMTS and ArcGIS servers report
//! errors in the body, often with status 200.

use reqwest::Url;
use serde_json::Value;

use crate::io::secrets;
use crate::text::{clean, shortened};

/// A longer body is assumed not to be an error report.
pub(in crate::io) const MAX_BYTES: usize = 32 << 10;
/// The message is truncated to this many terminal cells.
const MAX_MESSAGE_WIDTH: usize = 240;
/// The first byte of a UTF-8 byte order mark.
const BOM_START: u8 = 0xef;

/// Returns the message if `body` is an OGC exception report or an ArcGIS JSON error. Servers may
/// quote the request, so the secrets of `url` are hidden.
pub(in crate::io) fn service_error_in(body: &[u8], url: &Url) -> Option<String> {
    let may_be_report = body.len() <= MAX_BYTES
        && matches!(body.trim_ascii_start().first(), Some(&(b'<' | b'{' | BOM_START)));
    if !may_be_report {
        return None;
    }
    let text = String::from_utf8_lossy(body);
    let message = parse_ogc_exception(&text).or_else(|| parse_arcgis_error(&text))?;
    Some(shortened(&secrets::hidden_in_reply(&clean(&message), url.as_str()), MAX_MESSAGE_WIDTH))
}

/// Reads a `ServiceExceptionReport` (WMS) or an `ExceptionReport` (WMTS) as "code: text".
fn parse_ogc_exception(text: &str) -> Option<String> {
    let document = crate::io::xml::parse_xml(text.trim_start()).ok()?;
    let report = document.root_element();
    if !report.tag_name().name().ends_with("ExceptionReport") {
        return None;
    }
    let code = report
        .descendants()
        .find_map(|node| node.attribute("code").or(node.attribute("exceptionCode")));
    let message: String =
        report.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect();
    Some(match code {
        Some(code) => format!("{code}: {message}"),
        None => message,
    })
}

/// Whether `body` is a WMTS's report that it has no such tile.
pub(super) fn reports_tile_out_of_range(body: &[u8]) -> bool {
    let has_code = |text| {
        let document = roxmltree::Document::parse(text).ok()?;
        let code = document.descendants().find_map(|node| node.attribute("exceptionCode"))?;
        Some(code == "TileOutOfRange")
    };
    body.len() <= MAX_BYTES
        && str::from_utf8(body.trim_ascii_start()).ok().and_then(has_code).unwrap_or(false)
}

/// Reads `{"error": {"message": "…", "details": ["…"]}}`.
fn parse_arcgis_error(text: &str) -> Option<String> {
    let error = &serde_json::from_str::<Value>(text).ok()?["error"];
    let details = error["details"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let mut parts = vec![error["message"].as_str()?];
    parts.extend(details);
    Some(parts.join(" "))
}
