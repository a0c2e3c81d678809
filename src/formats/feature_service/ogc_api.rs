//! Finds the features of an OGC API, from its landing page, its collections or one collection.

use percent_encoding::percent_decode_str;
use reqwest::Url;
use serde_json::Value;

use super::client::{Client, Listed, Reply, segments, with_segment};
use super::paging::UserLimit;
use super::start::{Protocol, Start, comma_separated, edges_of};
use crate::formats::error::ReadError;
use crate::io::query::{parameter, with_parameters, without_parameters};

/// The features to ask for on each page. Many services send only ten by default, and a service with
/// a lower maximum must apply that instead.
const PAGE_SIZE: &str = "1000";
/// The values of `f` that give JSON. A URL that is copied from a browser has `f=html`.
const JSON_FORMATS: [&str; 4] = ["json", "geojson", "application/json", "application/geo+json"];

/// The name of the collection whose items the URL asks for.
pub(super) fn collection_of_items(url: &Url) -> Option<String> {
    let [.., "collections", name, "items" | "items.json" | "items.geojson"] = segments(url)[..]
    else {
        return None;
    };
    Some(percent_decode_str(name).decode_utf8_lossy().into())
}

/// Goes to the features from the URL of the list of collections, or of one collection. Such a URL
/// may answer with a web page unless it is asked for JSON. Returns `None` if the URL is neither, as
/// when a plain file is in a folder of that name.
pub(super) fn start_at_description(client: &Client) -> Result<Option<Start>, ReadError> {
    let url = client.url();
    let has_form = match segments(url)[..] {
        [.., "collections"] => true,
        [.., "collections", name] => !name.contains('.') || parameter(url, "f").is_some(),
        _ => parameter(url, "f").is_some_and(|format| format == "html"),
    };
    if !has_form {
        return Ok(None);
    }
    start_from(client, &get_json(client, url)?.json())
}

/// The URL that asks for the same in JSON.
fn in_json(url: &Url) -> Url {
    let is_json = parameter(url, "f").is_some_and(|format| JSON_FORMATS.contains(&&*format));
    if is_json || url.path().ends_with("json") {
        url.clone()
    } else {
        with_parameters(url, &[("f", "json")])
    }
}

/// Requests a description in JSON. The standard leaves the parameter `f` to each service, so one
/// that objects to it is asked without.
fn get_json(client: &Client, url: &Url) -> Result<Reply, ReadError> {
    client.get_or(in_json(url), without_parameters(url, &["f"]))
}

/// Requests the first page of a collection's items.
pub(super) fn items(client: &Client, url: &Url, name: String) -> Result<Start, ReadError> {
    // Features in another CRS would state it only in a header, and are reprojected anyway.
    let mut url = without_parameters(url, &["crs"]);
    if let Some(bounds) = client.part().bounds
        && parameter(&url, "bbox").is_none()
    {
        let rest = without_parameters(&url, &["bbox-crs"]);
        url = with_parameters(&rest, &[("bbox", &comma_separated(edges_of(bounds)))]);
    }
    let mut preferred = in_json(&url);
    if UserLimit::in_url(&url).is_none() {
        preferred = with_parameters(&preferred, &[("limit", PAGE_SIZE)]);
    }
    let reply = client.get_or(preferred, without_parameters(&url, &["f"]))?;
    Ok(Start { name, is_chosen: false, reply, protocol: Protocol::Links })
}

/// Goes from a description to the features. Returns `None` if `json` is none of an OGC API's.
///
/// The standard fixes the paths, so those are used rather than the links, which often have an
/// address that works only inside the server's own network.
pub(super) fn start_from(client: &Client, json: &Value) -> Result<Option<Start>, ReadError> {
    let mut url = client.url().clone();
    url.set_path(client.url().path().trim_end_matches(".json"));
    if has_link(json, "items") {
        let name = json["id"].as_str().unwrap_or("items").into();
        return items(client, &with_segment(&url, "items"), name).map(Some);
    }
    if json["collections"].is_array() {
        return chosen_items(client, &url, json).map(Some);
    }
    if has_link(json, "data") && has_link(json, "conformance") {
        let url = with_segment(&url, "collections");
        return chosen_items(client, &url, &get_json(client, &url)?.json()).map(Some);
    }
    Ok(None)
}

/// A relation may be written as a word, or as a URL that ends in that word.
fn has_link(json: &Value, relation: &str) -> bool {
    let mut relations =
        json["links"].as_array().into_iter().flatten().filter_map(|link| link["rel"].as_str());
    relations.any(|stated| stated.rsplit('/').next() == Some(relation))
}

fn chosen_items(client: &Client, url: &Url, list: &Value) -> Result<Start, ReadError> {
    // The same list may hold collections of coverages or tiles, which have no items.
    let has_items =
        |collection: &&Value| !collection["links"].is_array() || has_link(collection, "items");
    let listed = |collection: &Value| {
        let title = collection["title"].as_str().unwrap_or_default().into();
        Some(Listed { name: collection["id"].as_str()?.into(), title })
    };
    let collections = list["collections"].as_array().into_iter().flatten();
    let mut layers: Vec<_> = collections.filter(has_items).filter_map(listed).collect();
    let name = layers.swap_remove(client.choose(&layers)?).name;
    let url = with_segment(&with_segment(url, &name), "items");
    Ok(Start { is_chosen: true, ..items(client, &url, name)? })
}
