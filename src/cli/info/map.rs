//! Describes a map file: its view, and each of its layers with its style.

use serde_json::{Map, Value, json};

use super::layer::Layer;
use super::output::{Described, Row};
use super::report::Report;
use super::wanted::Wanted;
use crate::cli::failure::Failure;
use crate::cli::plan::{inputs_of, read_map};
use crate::cli::wanted::{self, Stored, with_layer};
use crate::formats::{self, OpenOptions};
use crate::io::secrets;
use crate::layers::Flags;
use crate::saved_map::Address;
use crate::settings::{Settings, position, words_of};
use crate::text::{clean, shell_quoted};

pub(super) fn describe(
    spec: &str,
    settings: &Settings,
    options: &OpenOptions,
    wanted: &Wanted,
) -> Result<Report, Failure> {
    let mut file = read_map(spec, settings)?;
    let notes = std::mem::take(&mut file.notes);
    let mut report =
        Report { file: clean(&secrets::shown(spec)), format: "map", notes, ..Report::default() };
    let map = &file.map;
    let center = map.center.as_deref().and_then(|text| position(text).ok());
    let mut view = as_json(&map.flags);
    view.insert(
        "center".into(),
        json!(center.map(|at| json!({ "lat": at.lat(), "lon": at.lon() }))),
    );
    report.own.json.insert("view".into(), view.into());
    report.own.rows.extend(map.center.iter().map(|center| ("centre", clean(center))));
    report.own.rows.extend(row_of("view", &map.flags));
    for input in inputs_of(file, |_| true) {
        let own = input.settings(settings);
        let catalog = input.catalog(&options.catalog, settings);
        let options =
            OpenOptions { catalog, ..own.options_for(&[input.spec()], options.progress.clone()) };
        for stored in &input.stored {
            let options = with_layer(&options, stored.layer_name());
            let mut layers = layers_of(&input, stored, options, wanted, &mut report.notes);
            for layer in &mut layers {
                add_entry(&mut layer.described, &input, stored);
            }
            report.layers.append(&mut layers);
        }
    }
    Ok(report)
}

/// Tiles on a server are only named, so that a map can be described without a network.
fn layers_of(
    input: &wanted::Wanted,
    stored: &Stored,
    mut options: OpenOptions,
    wanted: &Wanted,
    notes: &mut Vec<String>,
) -> Vec<Layer> {
    let name = clean(&input.name_of(stored));
    let undescribed =
        |kind| vec![Layer { name: name.clone(), kind, described: Described::default() }];
    let is_remote = matches!(input.address, Address::Source(_)) || input.spec().contains("://");
    let is_backdrop = stored.flags.get(Flags::ROLE).is_some();
    options.table.validates = wanted.check;
    let described = stored.check().and_then(|()| input.check(&options.catalog)).and_then(|()| {
        if is_remote && is_backdrop {
            return Ok(None);
        }
        let opened = formats::open(input.spec(), &options)?;
        // A map has all kinds of layers, and a check or a filter is meant for its features.
        let has_features = Report::has_features(&opened);
        let wanted = Wanted {
            check: wanted.check && has_features,
            filter: if has_features { wanted.filter.clone() } else { None },
            stats: wanted.stats,
        };
        Report::new(input.spec(), opened, &wanted, options.progress.as_ref()).map(Some)
    });
    match described {
        Ok(None) => undescribed("tiles"),
        Ok(Some(report)) => {
            notes.extend(report.notes.iter().map(|note| format!("{name}: {note}")));
            report.layers
        }
        Err(cause) => {
            notes
                .push(secrets::hidden_in(&clean(&format!("the layer {name} is missing: {cause}"))));
            undescribed("missing")
        }
    }
}

/// Adds what the map file says about a layer.
fn add_entry(described: &mut Described, input: &wanted::Wanted, stored: &Stored) {
    let file = clean(&secrets::shown(input.spec()));
    let flags = stored.flags.only(|key| !Address::KEYS.contains(&key));
    described
        .rows
        .splice(..0, [("from", file.clone())].into_iter().chain(row_of("options", &flags)));
    described.json.insert("file".into(), file.into());
    described.json.insert("options".into(), as_json(&flags).into());
}

fn row_of(label: &'static str, flags: &Flags) -> Option<Row> {
    let words: Vec<_> = words_of(flags).iter().map(|word| shell_quoted(&clean(word))).collect();
    (!words.is_empty()).then(|| (label, secrets::hidden_in(&words.join(" "))))
}

fn as_json(flags: &Flags) -> Map<String, Value> {
    flags.iter().map(|(key, text)| (key.into(), secrets::hidden_in(text).into())).collect()
}
