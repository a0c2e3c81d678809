//! Makes the query for a layer of an ArcGIS FeatureServer or MapServer.

use reqwest::Url;
use serde_json::Value;

use super::client::{Client, Listed, segments, with_segment};
use super::start::{Protocol, Start, comma_separated, plain_edges_of};
use crate::formats::error::ReadError;
use crate::io::query::{parameter, with_parameters, without_parameters};

/// What an ArcGIS URL points at.
#[derive(Clone, Copy)]
pub(super) enum Resource {
    Service,
    Layer,
    Query,
}

/// A layer of a MapServer is drawn as a map, so only a query of it counts as features.
pub(super) fn resource_at(url: &Url) -> Option<Resource> {
    let lower_case: Vec<_> = segments(url).into_iter().map(str::to_lowercase).collect();
    let is_id = |segment: &str| segment.parse::<u32>().is_ok();
    match lower_case.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [.., "featureserver"] => Some(Resource::Service),
        [.., "featureserver", id] if is_id(id) => Some(Resource::Layer),
        [.., "featureserver" | "mapserver", id, "query"] if is_id(id) => Some(Resource::Query),
        _ => None,
    }
}

pub(super) fn start(client: &Client, resource: Resource) -> Result<Start, ReadError> {
    let url = client.url();
    let in_json = |url: &Url| with_parameters(url, &[("f", "json")]);
    let layer_url = match resource {
        Resource::Query => return query(client, url, &Value::Null),
        Resource::Layer => url.clone(),
        Resource::Service => {
            let layers = layers_in(&client.get(in_json(url))?.json());
            with_segment(url, &layers[client.choose(&layers)?].name)
        }
    };
    // On a layer's URL, `f` is the format of its description.
    let query_url = without_parameters(&with_segment(&layer_url, "query"), &["f"]);
    let layer = client.get_if_there(in_json(&layer_url))?.map(|reply| reply.json());
    let start = query(client, &query_url, &layer.unwrap_or_default())?;
    Ok(Start { is_chosen: matches!(resource, Resource::Service), ..start })
}

/// The layers that have features. Tables are listed elsewhere, and groups have none of their own.
fn layers_in(service: &Value) -> Vec<Listed> {
    let listed = |layer: &Value| {
        let title = layer["name"].as_str().unwrap_or_default().into();
        Some(Listed { name: layer["id"].as_u64()?.to_string(), title })
    };
    let layers = service["layers"].as_array().into_iter().flatten();
    layers.filter(|layer| layer["type"] != "Group Layer").filter_map(listed).collect()
}

/// Requests the first page. What the URL leaves open is filled in to give all features with all
/// fields. `layer` is the layer's description, or null.
fn query(client: &Client, url: &Url, layer: &Value) -> Result<Start, ReadError> {
    let lacks = |name| parameter(url, name).is_none();
    let mut defaults = vec![("where", "1=1"), ("outFields", "*")];
    // Without an offset, the first page may be in another order than the others.
    if layer["advancedQueryCapabilities"]["supportsPagination"] == true {
        defaults.push(("resultOffset", "0"));
    }
    defaults.retain(|(name, _)| lacks(name));
    let envelope = client.part().bounds.map(|bounds| comma_separated(plain_edges_of(bounds)));
    if let Some(envelope) = &envelope
        && lacks("geometry")
    {
        defaults.extend([
            ("geometry", envelope.as_str()),
            ("geometryType", "esriGeometryEnvelope"),
            ("inSR", "4326"),
            ("spatialRel", "esriSpatialRelIntersects"),
        ]);
    }
    let url = with_parameters(url, &defaults);
    let asks_for_esri_json =
        parameter(&url, "f").is_some_and(|format| ["json", "pjson"].contains(&&*format));
    // Servers before version 10.4 have only Esri's own JSON.
    let lacks_geojson = layer["supportedQueryFormats"]
        .as_str()
        .is_some_and(|list| !list.to_lowercase().contains("geojson"));
    let esri_json = with_parameters(&url, &[("f", "json")]);
    let preferred = if asks_for_esri_json || lacks_geojson {
        esri_json.clone()
    } else {
        with_parameters(&url, &[("f", "geojson")])
    };
    let all =
        without_parameters(&esri_json, &["resultOffset", "resultRecordCount", "orderByFields"]);
    Ok(Start {
        name: layer["name"].as_str().map_or_else(|| name_in_path(&url), String::from),
        is_chosen: false,
        protocol: Protocol::ArcGis {
            count_url: with_parameters(&all, &[("returnCountOnly", "true")]),
        },
        reply: client.get_or(preferred, esri_json)?,
    })
}

/// The name of the service in the URL of a query, as in `Parcels/FeatureServer/0/query`.
fn name_in_path(url: &Url) -> String {
    let name = segments(url).into_iter().nth_back(3).unwrap_or("query");
    percent_encoding::percent_decode_str(name).decode_utf8_lossy().into()
}
