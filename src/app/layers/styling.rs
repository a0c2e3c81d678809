//! The menus that filter a layer, and colour, size and label it by a field.

use super::action::LayerAction;
use crate::app::prompt::Choices;
use crate::features::{FeatureSet, FieldType, StyleOption};

pub(super) fn choices(option: StyleOption, typed: &str, set: &FeatureSet) -> Choices<LayerAction> {
    let answer = |text: Option<&str>| LayerAction::Answer(option, text.map(String::from));
    let mut choices = Choices::default();
    if option == StyleOption::Where {
        let names: Vec<_> = set.columns().into_iter().map(|(name, _)| name).collect();
        choices.message =
            format!("as in: n >= 4 and name like '%Lake%'. Fields: {}", names.join(", "));
        match set.check_filter(typed) {
            _ if typed.is_empty() => _ = choices.offer("show all", "", answer(None)),
            Ok(()) => _ = choices.offer("show only these", "", answer(Some(typed))),
            Err(cause) => choices.message = cause,
        }
        return choices;
    }
    if typed.is_empty() && set.style_option(option).is_some() {
        choices.offer("none", "", answer(None));
    }
    for (name, field_type) in set.columns() {
        let gives_size = matches!(field_type, FieldType::Number | FieldType::Time);
        if name.to_lowercase().contains(&typed.to_lowercase())
            && (gives_size || option != StyleOption::SizeBy)
        {
            choices.offer(&name, field_type.to_string(), answer(Some(&name)));
        }
    }
    choices.rows.sort_by_key(|row| !row.label.eq_ignore_ascii_case(typed));
    if choices.rows.is_empty() {
        choices.message = "the layer has no such field".into();
    }
    choices
}
