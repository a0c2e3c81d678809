//! `Report`: the description of one file, as text and as JSON.

use serde_json::{Value, json};

use super::grids;
use super::layer::{Layer, LayerError};
use super::output::{Described, object};
use super::wanted::Wanted;
use crate::cli::failure::Failure;
use crate::formats::{Data, Dataset, Opened, ProgressHook};
use crate::text::{clean, table};

#[derive(Default)]
pub(super) struct Report {
    /// The path, or the dataset's name in place of a URL, which may contain an API key.
    pub file: String,
    pub format: &'static str,
    /// What concerns the file as a whole, as the view of a map file does.
    pub own: Described,
    pub notes: Vec<String>,
    pub layers: Vec<Layer>,
}

impl Report {
    pub fn has_features(opened: &Opened) -> bool {
        opened.datasets.iter().any(|dataset| !matches!(dataset.data, Data::Tiles(_)))
    }

    pub fn new(
        spec: &str,
        opened: Opened,
        wanted: &Wanted,
        progress: Option<&ProgressHook>,
    ) -> Result<Self, Failure> {
        let has_features = Self::has_features(&opened);
        let Opened { format, mut notes, datasets } = opened;
        let file = clean(if spec.contains("://") { &datasets[0].name } else { spec });
        if !has_features && (wanted.check || wanted.filter.is_some()) {
            let flag = if wanted.check { "--check" } else { "--where" };
            let cause = format!("{flag} is for files of features, and this is a raster or tiles");
            return Err(Failure::about(&file, cause));
        }
        let grids = datasets.iter().find_map(|dataset| dataset.grids.as_deref());
        let own = grids.map(grids::describe_variables).unwrap_or_default();
        let dataset_count = datasets.len();
        let mut layers = Vec::new();
        let mut unfiltered = Vec::new();
        for Dataset { name, data, notes: own_notes, .. } in datasets {
            let is_one_of_rasters = dataset_count > 1 && matches!(data, Data::Tiles(_));
            let with_name = |note| if is_one_of_rasters { format!("{name}: {note}") } else { note };
            notes.extend(own_notes.into_iter().map(with_name));
            let is_named = dataset_count > 1 && !matches!(data, Data::Tiles(_));
            let prefix = if is_named { format!("{name}: ") } else { String::new() };
            match Layer::new(name, data, wanted, progress) {
                Ok(layer) => {
                    notes
                        .extend(layer.described.notes.iter().map(|note| format!("{prefix}{note}")));
                    layers.push(layer);
                }
                // The filter may be meant for another of the file's layers.
                Err(LayerError::Filter(cause)) => {
                    unfiltered.push(format!("{prefix}--where: {cause}"));
                }
                Err(LayerError::Other(failure)) => return Err(failure),
            }
        }
        if layers.is_empty() {
            return Err(Failure::Usage(format!("{file}: {}", unfiltered[0])));
        }
        notes.extend(unfiltered.iter().map(|cause| format!("left out {cause}")));
        Ok(Self { file, format, own, notes, layers })
    }

    pub fn json(&self) -> Value {
        let layer_json = |Layer { name, kind, described }: &Layer| {
            let mut members = object(json!({ "name": name, "kind": kind }));
            members.extend(described.json.clone());
            members
        };
        let layers: Vec<_> = self.layers.iter().map(layer_json).collect();
        let mut members = object(
            json!({ "file": self.file, "format": self.format, "notes": self.notes, "layers": layers }),
        );
        members.extend(self.own.json.clone());
        members.into()
    }

    pub fn listing(&self) -> String {
        let mut rows = vec![("file", self.file.clone()), ("format", self.format.into())];
        rows.extend_from_slice(&self.own.rows);
        let mut tables: String = self.own.tables.iter().map(|table| format!("\n{table}")).collect();
        for Layer { name, described, .. } in &self.layers {
            let mut heading = String::new();
            if self.layers.len() > 1 || described.json.contains_key("dimensions") {
                rows.push(("layer", name.clone()));
                heading = format!("layer {name}\n");
            }
            rows.extend_from_slice(&described.rows);
            tables.extend(described.tables.iter().map(|table| format!("\n{heading}{table}")));
        }
        rows.extend(self.notes.iter().map(|note| ("note", note.clone())));
        let rows: Vec<_> = rows.into_iter().map(|(key, value)| [key.into(), value]).collect();
        table(&rows) + &tables
    }
}
