//! Shortens the map's credit (attribution) to fit the footer.

use unicode_width::UnicodeWidthStr;

use crate::text::shortened;

const OSM: &str = "OpenStreetMap";
/// The credit that OpenStreetMap's licence asks for, then shorter forms for narrow windows.
const OSM_CREDITS: [&str; 3] = ["© OpenStreetMap contributors", "© OpenStreetMap", "© OSM"];

/// Fits the credit into `room` columns by dropping whole names from the end and counting them, as
/// in `NASA; +2 (o)`. The `o` key opens the layer list, which has them all.
///
/// OpenStreetMap goes first and is never dropped. If even the first name does not fit `room`, it
/// may take up to `max_width`.
pub(super) fn fitted(credit: &str, room: usize, max_width: usize) -> String {
    if credit.width() <= room {
        return credit.into();
    }
    let mut names: Vec<&str> = credit.split("; ").collect();
    names.sort_by_key(|name| (!name.contains(OSM_CREDITS[0]), !name.contains(OSM)));
    let first_names = |count: usize| match names.len() - count {
        0 => names.join("; "),
        others => format!("{}; +{others} (o)", names[..count].join("; ")),
    };
    if let Some(form) = (1..=names.len()).rev().map(first_names).find(|form| form.width() <= room) {
        return form;
    }
    let mut forms = vec![first_names(1), names[0].into()];
    if names[0].contains(OSM) {
        forms.push(format!("{}; more (o)", OSM_CREDITS[0]));
        forms.extend(OSM_CREDITS.map(String::from));
    }
    let fitting = forms.into_iter().find(|form| form.width() <= max_width);
    fitting.unwrap_or_else(|| shortened(names[0], max_width))
}

#[cfg(test)]
mod tests {
    use super::*;

    const THREE: &str = "U.S. Geological Survey; © OpenStreetMap contributors; Natural Earth";

    #[test]
    fn whole_names_are_left_out_and_counted() {
        assert_eq!(fitted(THREE, 67, 80), THREE);
        assert_eq!(
            fitted(THREE, 66, 80),
            "© OpenStreetMap contributors; U.S. Geological Survey; +1 (o)"
        );
        assert_eq!(fitted(THREE, 30, 40), "© OpenStreetMap contributors; +2 (o)");
        assert_eq!(fitted("NASA Global Imagery; GeoNames", 4, 12), "NASA Global…");
    }

    #[test]
    fn openstreetmap_shows_at_every_width_that_can_hold_it() {
        let long = "Map by the Regional Survey Office of Somewhere, © OpenStreetMap contributors";
        for credit in [THREE, long] {
            for width in 15..90 {
                let shown = fitted(credit, width - 9, width);
                let wanted = OSM_CREDITS[usize::from(width < 28)];
                assert!(shown.width() <= width && shown.contains(wanted), "{width}: {shown}");
            }
        }
    }
}
