//! Real raster tile sets are drawn in the right place, judged by where their water is.

use crate::render::picture;
use crate::support::command::Home;
use crate::support::sample;

/// Whether the map is clearly more blue than red at `place`. The pixel is taken just left of the
/// centre, because the place's marker covers the centre.
fn is_blue(source: &str, zoom: u8, place: &str) -> bool {
    let pixel =
        picture(&Home::new(), &format!("{} --zoom {zoom} {place}", sample(source)))[(316, 190)];
    i16::from(pixel[2]) > i16::from(pixel[0]) + 15
}

#[test]
#[ignore = "needs the samples"]
fn water_is_where_water_is() {
    for source in [
        "osm-world",
        "bluemarble",
        "raster-mbtiles/geography-class-png.mbtiles",
        "raster-mbtiles/geography-class-webp.mbtiles",
    ] {
        // Each pair mirrors the other across the equator, so flipped rows would show.
        assert!(is_blue(source, 3, "-24,75") && !is_blue(source, 3, "24,75"), "{source}");
        assert!(is_blue(source, 3, "25,135") && !is_blue(source, 3, "-25,135"), "{source}");
    }
    assert!(
        is_blue("osm-paris", 17, "48.8597,2.3315") && !is_blue("osm-paris", 17, "48.8560,2.3315")
    );
    // Iceberg Lake and a slope, as the reference PMTiles reader finds them.
    let whitney = "raster-pmtiles/usgs-mt-whitney-8-15-webp-512.pmtiles";
    assert!(
        is_blue(whitney, 17, "36.5820,-118.2852") && !is_blue(whitney, 17, "36.5770,-118.2960")
    );
}

#[test]
#[ignore = "needs the samples"]
fn the_old_pmtiles_format_is_refused_with_the_command_that_converts_it() {
    let outcome = Home::new()
        .run(&format!("render {}", sample("raster-pmtiles/osm_carto-OLD-v1-format.pmtiles")));
    outcome.assert_refused("version 1");
    outcome.assert_refused("pmtiles convert");
}
