//! The catalog of sources that can be opened by name: a few public services, and those that the
//! user defines in `config.toml`.

use std::collections::BTreeMap;

use super::source::{BUILT_IN, OpenPath};
use super::{BUILT_IN_CREDIT, Definition, Source, SourceError, SourceOptions};

const USGS: &str = "https://basemap.nationalmap.gov/arcgis/rest/services";
const GIBS: &str = "https://gibs.earthdata.nasa.gov/wmts/epsg3857/best";

/// The predefined sources with their names. The built-in world comes last, and has no URL.
pub(super) fn public_sources() -> Vec<(String, Definition)> {
    let source = |name: &str, description: &str, url: String, max_zoom, credit: &str| {
        let definition = Definition {
            url,
            credit: Some(credit.into()),
            max_zoom: Some(max_zoom),
            description: description.into(),
            ..Definition::default()
        };
        (name.to_owned(), definition)
    };
    let usgs = |service| format!("{USGS}/{service}/MapServer/tile/{{z}}/{{y}}/{{x}}");
    vec![
        source(
            Catalog::RASTER,
            "raster street map",
            "https://tile.openstreetmap.org/{z}/{x}/{y}.png".into(),
            19,
            "© OpenStreetMap contributors",
        ),
        source(
            Catalog::VECTOR,
            "vector street map",
            "https://tiles.openfreemap.org/planet".into(),
            14,
            "OpenFreeMap © OpenMapTiles Data from OpenStreetMap",
        ),
        // Published catalogues give a maximum zoom of 20 for these two, but the tiles end at 16.
        source("usgs-topo", "US topographic map", usgs("USGSTopo"), 16, "U.S. Geological Survey"),
        source(
            "usgs-imagery",
            "US aerial imagery",
            usgs("USGSImageryOnly"),
            16,
            "U.S. Geological Survey",
        ),
        source(
            "bluemarble",
            "satellite mosaic",
            format!(
                "{GIBS}/BlueMarble_NextGeneration/default/GoogleMapsCompatible_Level8/{{z}}/{{y}}/{{x}}.jpeg"
            ),
            8,
            "NASA Global Imagery Browse Services (GIBS), ESDIS",
        ),
        source(BUILT_IN, "needs no network", String::new(), 8, BUILT_IN_CREDIT),
    ]
}

/// The named sources, and the options with which every source is opened.
#[derive(Clone)]
pub(crate) struct Catalog {
    pub options: SourceOptions,
    pub entries: Vec<(String, Definition)>,
}

impl Catalog {
    /// The name of the default street map, which has vector tiles.
    pub const VECTOR: &str = "streets";
    /// The name of the raster street map, the fallback when the vector map cannot be reached.
    pub const RASTER: &str = "osm";

    /// The name of the public elevation tiles. They are not a base map, so `entries` omits them.
    pub const TERRAIN: &str = "mapterhorn";

    /// Combines the public sources with the user's. A user's source replaces a public source of the
    /// same name.
    pub fn new(options: SourceOptions, user_sources: BTreeMap<String, Definition>) -> Self {
        let mut entries = public_sources();
        entries.retain(|(name, _)| !user_sources.contains_key(name));
        entries.extend(user_sources);
        Self { options, entries }
    }

    /// The same catalog for addresses that someone else has chosen. It signs no request to a bucket.
    pub fn without_keys(&self) -> Self {
        let mut catalog = self.clone();
        catalog.options.withholds_keys = true;
        catalog
    }

    /// Whether this is the name of a source.
    pub fn has(&self, name: &str) -> bool {
        name == Self::TERRAIN || self.entries.iter().any(|(known, _)| known == name)
    }

    /// Opens `spec`, which is the name of a source, a URL or a path.
    pub fn open_with(&self, spec: &str, open_path: OpenPath) -> Result<Source, SourceError> {
        match self.entries.iter().find(|(name, _)| name == spec) {
            Some((name, definition)) if name == BUILT_IN && definition.url.is_empty() => {
                Ok(Source::default())
            }
            Some((name, definition)) => {
                Source::defined(Some(name), definition, &self.options, open_path)
            }
            None if spec == Self::TERRAIN => {
                let definition = Definition {
                    url: "https://tiles.mapterhorn.com/{z}/{x}/{y}.webp".into(),
                    credit: Some("© Mapterhorn".into()),
                    // Deeper levels exist only for some regions.
                    max_zoom: Some(12),
                    tile_size: Some(512),
                    ..Definition::default()
                };
                let source = Source::defined(Some(spec), &definition, &self.options, open_path)?;
                Ok(source.clone().into_terrain().unwrap_or(source))
            }
            None => Source::defined(
                None,
                &Definition { url: spec.into(), ..Definition::default() },
                &self.options,
                open_path,
            ),
        }
    }
}

impl Default for Catalog {
    fn default() -> Self {
        Self::new(SourceOptions::default(), BTreeMap::new())
    }
}
