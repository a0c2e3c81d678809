//! The values that the style panel offers for each property, and what it says about them.

use super::action::{LayerAction, StyleAction};
use crate::app::prompt::Choices;
use crate::features::{FieldType, Styled};
use crate::layers::Layer;
use crate::style::{
    ClassCount, Color, Coloring, Method, Property, Ramp, Size, Stretch, StyleOption,
};

/// The values that the arrow keys go through, in which `None` is the default. A property that can
/// only be typed has none.
pub(super) fn listed_values(property: Property, layer: &Layer) -> Vec<Option<String>> {
    fn texts<T: ToString>(values: impl IntoIterator<Item = T>) -> Vec<String> {
        values.into_iter().map(|value| value.to_string()).collect()
    }
    let columns = || layer.styled().map(Styled::columns).unwrap_or_default().into_iter();
    let raster = layer.content().raster();
    let values = match property {
        Property::ColorBy | Property::LabelBy => texts(columns().map(|(name, _)| name)),
        Property::SizeBy => {
            let is_ordered = |field_type| matches!(field_type, FieldType::Number | FieldType::Time);
            texts(columns().filter(|&(_, field_type)| is_ordered(field_type)).map(|(name, _)| name))
        }
        Property::Bands => texts(1..=raster.map_or(0, |view| view.raster.band_count())),
        Property::Stretch => texts(&Stretch::ALL[1..]),
        Property::Classify => texts(
            Method::ALL.into_iter().filter(|&method| raster.is_none() || method != Method::Unique),
        ),
        Property::Classes => texts(ClassCount::all()),
        Property::Ramp => texts(Ramp::all()),
        Property::Hillshade => texts([Property::ON]),
        Property::LayerColor => texts(Color::named()),
        Property::SymbolSize => texts([Size::Large, Size::Small]),
        Property::Outline => texts(["only", "none", "black", "white", "gray"]),
        Property::Opacity => texts((1..=10).map(|tenths| f64::from(tenths) / 10.0)),
        Property::Where
        | Property::Range
        | Property::Breaks
        | Property::LegendTitle
        | Property::Hidden => {
            return Vec::new();
        }
    };
    let has_default =
        !matches!(property, Property::Classes | Property::LayerColor | Property::Opacity);
    has_default.then_some(None).into_iter().chain(values.into_iter().map(Some)).collect()
}

/// What a row shows while its property is not set.
pub(super) fn default_text(property: Property, layer: &Layer) -> String {
    let raster = layer.content().raster();
    let colors = layer.feature_set().and_then(|set| set.styled().color_classes());
    let has_breaks = layer.property(Property::Breaks).is_some();
    match property {
        Property::Classify | Property::Classes if has_breaks => "by the breaks".into(),
        Property::Classify if raster.is_some_and(|view| view.style.has_steps()) => {
            Method::Equal.to_string()
        }
        Property::Classify if raster.is_some() => "smooth".into(),
        Property::Classes if colors.is_some_and(|classes| !classes.is_ordered) => {
            Coloring::default().category_count().to_string()
        }
        Property::Classes
            if raster.is_none() && layer.style_option(StyleOption::ColorBy).is_none() =>
        {
            Size::ALL.len().to_string()
        }
        Property::Classes => Coloring::default().classing.class_count().to_string(),
        Property::Ramp if let Some(ramp) = raster.and_then(|view| view.ramp()) => ramp.to_string(),
        Property::Stretch => Stretch::default().to_string(),
        Property::SymbolSize => Size::default().to_string(),
        Property::Hillshade => "off".into(),
        Property::Opacity => "1".into(),
        Property::Where | Property::ColorBy | Property::SizeBy => "none".into(),
        _ => "automatic".into(),
    }
}

/// One sentence on what a property does, or on how its value is written.
pub(super) fn hint(property: Property) -> &'static str {
    match property {
        Property::Where => "Shows only some features, as in height > 100.",
        Property::ColorBy => "The field whose value gives each feature its colour.",
        Property::SizeBy => "The field that sizes points and lines.",
        Property::LabelBy => "The field that is written beside each feature.",
        Property::Bands => "One band, or three for red, green and blue, as in 4,3,2.",
        Property::Range => "The values at the two ends of the ramp, as in 0,3000.",
        Property::Stretch => "How the values are spread over the ramp.",
        Property::Classify => "Equal steps, equal counts (quantile), natural gaps or logarithms.",
        Property::Classes => "How many colours the values are divided into.",
        Property::Breaks => "Your own limits between the classes, as in 10,100,1000.",
        Property::Ramp => "The colours from low to high. A name with _r is reversed.",
        Property::Hillshade => "Takes the values as heights, and shades the slopes.",
        Property::LayerColor => "For features without their own. You can also type #rrggbb.",
        Property::SymbolSize => "The size of points and the width of lines.",
        Property::Outline => "Areas can have only an outline, none, or one in a colour.",
        Property::LegendTitle => "What the legend calls this layer, as in People per km².",
        Property::Opacity | Property::Hidden => "How much the layer hides what is under it.",
    }
}

/// The rows of a property's prompt: the listed values that match the text, and the text itself.
pub(super) fn choices(property: Property, typed: &str, layer: &Layer) -> Choices<LayerAction> {
    let set =
        |text: Option<&str>| LayerAction::Style(StyleAction::Set(property, text.map(String::from)));
    let current = layer.property(property);
    let mut choices = Choices::none(hint(property));
    let listed: Vec<_> = listed_values(property, layer).into_iter().flatten().collect();
    let checked = property.check(typed);
    if typed.is_empty() {
        choices.offer("the default", "", set(None));
    } else if checked.is_ok() && !listed.iter().any(|value| value == typed) {
        choices.offer(typed, "", set(Some(typed)));
    }
    for value in listed.iter().filter(|value| value.contains(&typed.to_lowercase())) {
        let is_current = Some(value) == current.as_ref();
        if is_current && typed.is_empty() {
            choices.selected = choices.rows.len();
        }
        let label = if value == Property::ON { "on" } else { value };
        choices.offer(label, if is_current { "now" } else { "" }, set(Some(value)));
    }
    choices.rows.sort_by_key(|row| !typed.is_empty() && row.label != typed);
    if choices.rows.is_empty()
        && let Err(cause) = checked
    {
        choices.message = cause.to_string();
    }
    choices
}
