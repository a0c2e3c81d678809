//! The rows of the search for a text such as `id:42`.

use super::action::SearchAction;
use super::rows::listed;
use super::vantage::{MAX_LAYER_ROWS, Vantage};
use crate::app::prompt::Choices;
use crate::text::units::Units;
use crate::widget::id_remarks;

const HINT: &str = "Type a feature's id, such as id:42. Without ids, the row number serves.";
const NOT_FOUND: &str = "No feature that has a geometry has this id.";

pub(super) fn choices(
    text: &str,
    id: &str,
    vantage: &Vantage,
    units: Units,
) -> Choices<SearchAction> {
    if id.is_empty() {
        return Choices::none(HINT);
    }
    let layers = || vantage.map.layers().shown().rev().map(|(_, layer)| layer);
    let found = vantage.searches.find_places(layers(), text, vantage.center(), MAX_LAYER_ROWS);
    let places = found.into_iter().map(|(_, place)| place).collect();
    let mut choices = listed(text, places, vantage, units);
    if choices.rows.is_empty() && !vantage.searches.is_busy() {
        choices.say_first(NOT_FOUND);
    }
    choices.say_first(&id_remarks(id, layers()).join("\n"));
    choices
}
