//! `mapglass sources`: lists the named tile sources, both built in and from the user's config.

use super::failure::{Failure, print};
use crate::settings::Settings;
use crate::text::{clean, table};

pub(super) fn run(settings: &Settings) -> Result<(), Failure> {
    let catalog = settings.catalog();
    let mut rows = vec![["NAME", "ZOOM", "WHAT", "CREDIT"].map(String::from)];
    for (name, definition) in &catalog.entries {
        // URLs are never listed, because they may contain API keys.
        let (zooms, credit) = match catalog.open(name).map(|source| source.info) {
            Ok(Some(info)) => {
                (format!("{}-{}", info.levels.start(), info.levels.end()), info.credit)
            }
            // The source does not know its details until its server has been asked.
            Ok(None) => (definition.zoom_range(), definition.credit.clone().unwrap_or_default()),
            Err(error) => (definition.zoom_range(), format!("({error})")),
        };
        rows.push([name, &zooms, &definition.description, &credit].map(|text| clean(text)));
    }
    print(table(&rows))
}
