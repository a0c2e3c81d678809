//! The style panel, which has a row for each property of the selected layer. A change shows on the
//! map at once.

use super::action::{LayerAction, StyleAction};
use super::style_values::{default_text, hint, listed_values};
use crate::app::prompt::Prompt;
use crate::app::request::{Request, Requests, notify, report};
use crate::layers::{Layer, Role};
use crate::style::{Color, Property, Ramp, StyleOption};
use crate::text::clean;

const ROW_ORDER: [Property; 17] = [
    Property::Where,
    Property::ColorBy,
    Property::LayerColor,
    Property::Bands,
    Property::Range,
    Property::Stretch,
    Property::Classify,
    Property::Classes,
    Property::Breaks,
    Property::Ramp,
    Property::Hillshade,
    Property::SizeBy,
    Property::SymbolSize,
    Property::Outline,
    Property::LabelBy,
    Property::LegendTitle,
    Property::Opacity,
];
/// The number of colours in the sample of a ramp.
const RAMP_SAMPLES: u8 = 5;

pub(crate) struct StylePanel {
    /// If the layer lacks this property, the first row counts as selected.
    selected: Property,
}

pub(crate) struct StyleRow {
    pub property: Property,
    pub value: String,
    /// Whether the value is the default.
    pub is_unset: bool,
    pub is_selected: bool,
    /// Whether the value is chosen from a list, and not only typed.
    pub has_list: bool,
    /// The colours that the value stands for.
    pub swatch: Vec<[u8; 3]>,
    pub hint: &'static str,
}

impl Default for StylePanel {
    fn default() -> Self {
        Self { selected: Property::ColorBy }
    }
}

/// The properties that have a row. One that a field overrules has none.
fn properties(layer: &Layer) -> Vec<Property> {
    let has_row = |&property: &Property| match property {
        Property::LayerColor if layer.style_option(StyleOption::ColorBy).is_some() => false,
        Property::SymbolSize if layer.style_option(StyleOption::SizeBy).is_some() => false,
        Property::Bands => {
            layer.content().raster().is_some_and(|view| view.raster.band_count() > 1)
        }
        _ => layer.has_property(property),
    };
    ROW_ORDER.into_iter().filter(has_row).collect()
}

impl StylePanel {
    fn selected_among(&self, properties: &[Property]) -> usize {
        properties.iter().position(|&property| property == self.selected).unwrap_or(0)
    }

    pub fn rows(&self, layer: &Layer) -> Vec<StyleRow> {
        let properties = properties(layer);
        let selected = self.selected_among(&properties);
        let row = |(index, property)| {
            let text = layer.property(property);
            let value = match (property, &text) {
                (Property::Opacity, _) => format!("{:.0}%", layer.opacity() * 100.0),
                (Property::Hillshade, Some(_)) => "on".into(),
                (_, Some(text)) => clean(text),
                (_, None) => default_text(property, layer),
            };
            StyleRow {
                property,
                is_unset: text.is_none(),
                is_selected: index == selected,
                has_list: !listed_values(property, layer).is_empty(),
                swatch: swatch(property, &value),
                hint: hint(property),
                value,
            }
        };
        properties.into_iter().enumerate().map(row).collect()
    }

    pub(super) fn update(
        &mut self,
        action: StyleAction,
        layer: &mut Layer,
    ) -> Requests<LayerAction> {
        let properties = properties(layer);
        if properties.is_empty() || layer.role == Role::Tool {
            return notify("This layer has no style to change. Select another with ↑ and ↓.");
        }
        let row = self.selected_among(&properties);
        let property = properties[row];
        match action {
            StyleAction::Open => return vec![Request::ShowStyle],
            StyleAction::Move(down) => {
                self.selected =
                    properties[row.saturating_add_signed(down).min(properties.len() - 1)];
            }
            StyleAction::Select(property) => self.selected = property,
            StyleAction::Step(_) if listed_values(property, layer).is_empty() => {
                return edit(property, layer);
            }
            StyleAction::Step(direction) => return step(property, direction, layer),
            StyleAction::Edit => return edit(property, layer),
            StyleAction::Reset => return report(layer.set_property(property, None)),
            StyleAction::Set(property, text) => {
                return report(layer.set_property(property, text.as_deref()));
            }
        }
        Vec::new()
    }
}

/// Opens the prompt. A value that can only be typed is there already, so that it can be changed.
fn edit(property: Property, layer: &Layer) -> Requests<LayerAction> {
    let prompt = StyleOption::of(property).map_or(Prompt::Property(property), Prompt::StyleOption);
    let typed =
        if listed_values(property, layer).is_empty() { layer.property(property) } else { None };
    vec![Request::OpenPrompt(prompt, clean(&typed.unwrap_or_default()))]
}

/// Goes to the nearest value in this direction that the layer takes. A list of numbers ends, and any
/// other starts again.
fn step(property: Property, direction: isize, layer: &mut Layer) -> Requests<LayerAction> {
    let values = listed_values(property, layer);
    let current = layer.property(property);
    let is_numeric = matches!(property, Property::Classes | Property::Opacity);
    let start = if is_numeric {
        let number = |text: &str| text.parse::<f64>().unwrap_or(1.0);
        let current = number(&current.unwrap_or_else(|| default_text(property, layer)));
        let distance =
            |index: &usize| (values[*index].as_deref().map_or(0.0, number) - current).abs();
        (0..values.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    } else {
        let lower = |value: &Option<String>| value.as_deref().map(str::to_lowercase);
        values.iter().position(|value| lower(value) == lower(&current))
    };
    let count = values.len() as isize;
    let indices = (1..count).map(|distance| start.unwrap_or(0) as isize + distance * direction);
    let mut outcome = Ok(());
    for index in indices.take_while(|index| !is_numeric || (0..count).contains(index)) {
        match layer.set_property(property, values[index.rem_euclid(count) as usize].as_deref()) {
            Ok(()) => return Vec::new(),
            Err(cause) => outcome = outcome.and(Err(cause)),
        }
    }
    report(outcome)
}

fn swatch(property: Property, value: &str) -> Vec<[u8; 3]> {
    match property {
        Property::Ramp if let Ok(ramp) = value.parse::<Ramp>() => {
            let share = |sample| f64::from(sample) / f64::from(RAMP_SAMPLES - 1);
            (0..RAMP_SAMPLES).map(|sample| ramp.color(share(sample))).collect()
        }
        Property::LayerColor | Property::Outline if let Ok(Color(rgb)) = value.parse() => {
            vec![rgb; 2]
        }
        _ => Vec::new(),
    }
}
