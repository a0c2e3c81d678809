//! The part of `info` that `--check` adds: the faults of a layer, counted by kind and listed.

use serde_json::{Map, Value, json};

use super::output::{Described, count_text};
use super::placement::without_noise;
use crate::features::{self, Fault, Faults};
use crate::text::number::trimmed;
use crate::text::{shortened, table};

/// The text lists this many faults of each kind.
const MAX_ROWS_OF_KIND: usize = 10;
const MAX_ID_WIDTH: usize = 40;

pub(super) fn add_to(layer: &mut Described, faults: &Faults) {
    let counts: Map<_, _> =
        faults.counts.iter().map(|(kind, &count)| (kind.name().into(), count.into())).collect();
    layer.add_known(json!({
        "fault_count": faults.count(),
        "fault_counts": counts,
        "faults": faults.listed.iter().map(fault_json).collect::<Vec<_>>(),
    }));
    layer.has_faults = faults.count() > 0;
    if !layer.has_faults {
        return layer.rows.push(("faults", "none".into()));
    }
    let by_kind = faults.counts.iter();
    let lines = by_kind.map(|(kind, &count)| format!("{} ({})", kind.title(), count_text(count)));
    layer.add_list("faults", lines);
    layer.tables.push(listing(faults));
}

fn fault_json(fault: &Fault) -> Value {
    let id = match fault.shown_id().map(|id| id.to_value()) {
        Some(features::Value::Number(number)) => {
            number.as_i64().map_or_else(|| json!(number.as_u64()), Value::from)
        }
        other => json!(other.map(|text| text.to_string())),
    };
    json!({
        "id": id,
        "name": fault.name,
        "kind": fault.kind.name(),
        "lat": fault.position.map(|position| without_noise(position.lat())),
        "lon": fault.position.map(|position| without_noise(position.lon())),
        "row": fault.row,
        "detail": fault.detail,
    })
}

fn listing(faults: &Faults) -> String {
    let mut rows = vec![["fault", "id", "name", "lat,lon", "detail"].map(String::from)];
    for &kind in faults.counts.keys() {
        let of_kind = faults.listed.iter().filter(|fault| fault.kind == kind);
        rows.extend(of_kind.take(MAX_ROWS_OF_KIND).map(fault_row));
    }
    if rows[1..].iter().all(|[.., detail]| detail.is_empty()) {
        rows[0][4].clear();
    }
    let mut text = if rows[1..].iter().any(|[_, _, name, ..]| !name.is_empty()) {
        table(&rows)
    } else {
        let without_name =
            |[kind, id, _, position, detail]: [String; 5]| [kind, id, position, detail];
        table(&rows.iter().cloned().map(without_name).collect::<Vec<_>>())
    };
    let unlisted = faults.count() - (rows.len() - 1) as u64;
    if unlisted > 0 {
        let listed = faults.listed.len() as u64;
        let in_json = if listed == faults.count() { "all".into() } else { count_text(listed) };
        text += &format!("and {} more; --json lists {in_json}\n", count_text(unlisted));
    }
    text
}

fn fault_row(fault: &Fault) -> [String; 5] {
    let id = fault.shown_id().map(|id| shortened(&id.to_string(), MAX_ID_WIDTH));
    let position =
        fault.position.map(|at| format!("{},{}", trimmed(at.lat(), 7), trimmed(at.lon(), 7)));
    let [id, position] = [id, position].map(|text| text.unwrap_or("-".into()));
    let name = shortened(fault.name.as_deref().unwrap_or_default(), MAX_ID_WIDTH);
    [fault.kind.title().into(), id, name, position, fault.detail.clone().unwrap_or_default()]
}
