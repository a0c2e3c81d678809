//! The menus that filter a layer, and colour, size and label it by a field.

use super::action::LayerAction;
use crate::app::prompt::Choices;
use crate::features::{FeatureSet, FieldType};
use crate::style::StyleOption;

/// The rows of the prompt for `option`: the typed filter, or the fields to choose from.
pub(super) fn choices(option: StyleOption, typed: &str, set: &FeatureSet) -> Choices<LayerAction> {
    match option {
        StyleOption::Where => filter_choices(typed, set),
        StyleOption::ColorBy | StyleOption::SizeBy | StyleOption::LabelBy => {
            field_choices(option, typed, set)
        }
    }
}

fn set_option(option: StyleOption, text: Option<&str>) -> LayerAction {
    LayerAction::SetStyleOption(option, text.map(String::from))
}

/// Offers to apply the typed filter, or shows why it is not valid.
fn filter_choices(typed: &str, set: &FeatureSet) -> Choices<LayerAction> {
    let names: Vec<_> = set.styled().columns().into_iter().map(|(name, _)| name).collect();
    let mut choices = Choices::none(format!(
        "Type a filter, such as height > 100 or name like 'A%'. Fields: {}",
        names.join(", ")
    ));
    if typed.is_empty() {
        choices.offer("show all", "", set_option(StyleOption::Where, None));
    } else if let Err(cause) = set.styled().check_filter(typed) {
        choices.message = cause.to_string();
    } else {
        choices.offer("show only these", "", set_option(StyleOption::Where, Some(typed)));
    }
    choices
}

/// Offers the fields whose names contain the typed text, with an exact match first.
fn field_choices(option: StyleOption, typed: &str, set: &FeatureSet) -> Choices<LayerAction> {
    let mut choices = Choices::default();
    if typed.is_empty() && set.styled().option(option).is_some() {
        choices.offer("none", "", set_option(option, None));
    }
    for (name, field_type) in set.styled().columns() {
        let is_numeric = matches!(field_type, FieldType::Number | FieldType::Time);
        let is_usable = is_numeric || option != StyleOption::SizeBy;
        if is_usable && name.to_lowercase().contains(&typed.to_lowercase()) {
            choices.offer(&name, field_type.to_string(), set_option(option, Some(&name)));
        }
    }
    choices.rows.sort_by_key(|row| !row.label.eq_ignore_ascii_case(typed));
    if choices.rows.is_empty() {
        choices.message = if option == StyleOption::SizeBy {
            "The layer has no such field of numbers or times. Press Esc to go back.".into()
        } else {
            "The layer has no such field. Press Esc to go back.".into()
        };
    }
    choices
}
