//! Reads and sets the style of a layer, one [`Property`] at a time. The flags, the map file and the
//! style panel all go through here.

use super::Layer;
use super::error::RestyleError;
use super::flags::Flags;
use crate::features::FieldType;
use crate::style::{
    Color, FeatureStyle, Method, Opacity, Property, RasterStyle, Size, StyleOption, parsed,
};
use crate::text::clean;

impl Layer {
    /// Whether the property changes how the layer looks, given the rest of its style.
    pub(crate) fn has_property(&self, property: Property) -> bool {
        self.check_property(property).is_ok()
    }

    fn check_property(&self, property: Property) -> Result<(), RestyleError> {
        let has_features = self.feature_set().is_some();
        let is_raster = self.content().raster().is_some();
        let is_right_kind = match property {
            _ if self.origin.is_missing => false,
            Property::Opacity | Property::Hidden => true,
            Property::LegendTitle => has_features || is_raster,
            _ if self.content().is_arrows() => property == Property::Range,
            _ if is_raster && property.is_of_raster() => true,
            _ if has_features && property.is_of_coloring() => return self.check_field(property),
            _ if !has_features && StyleOption::of(property).is_some() => {
                return Err(self.lack_of_fields());
            }
            _ => has_features && !property.is_of_raster(),
        };
        if is_right_kind { Ok(()) } else { Err(RestyleError::OtherKind) }
    }

    /// Classes and a ramp need a field to apply to.
    fn check_field(&self, property: Property) -> Result<(), RestyleError> {
        let color_field = self.style_option(StyleOption::ColorBy);
        match (property, color_field) {
            (Property::Ramp | Property::Classes, Some(_)) => Ok(()),
            (Property::Ramp, None) => Err(RestyleError::NoField),
            _ if self.option_with_ranges().is_some() => Ok(()),
            (_, Some(field)) => Err(RestyleError::RangesOfText { field: clean(field) }),
            (_, None) => Err(RestyleError::NoField),
        }
    }

    /// The option whose field is divided into ranges. A field that a live layer still lacks may be.
    fn option_with_ranges(&self) -> Option<StyleOption> {
        let styled = self.styled()?;
        let has_ranges = |&option: &StyleOption| {
            let field_type = styled.field_type(option);
            styled.option(option).is_some()
                && matches!(field_type, None | Some(FieldType::Number | FieldType::Time))
        };
        [StyleOption::ColorBy, StyleOption::SizeBy].into_iter().find(has_ranges)
    }

    /// The text of a property, or `None` if it is not set or does not apply.
    pub(crate) fn property(&self, property: Property) -> Option<String> {
        if !self.has_property(property) {
            return None;
        }
        let appearance = &self.appearance;
        match property {
            Property::LayerColor => Some(Color(appearance.color?).to_string()),
            Property::SymbolSize => Some(appearance.size?.to_string()),
            Property::Outline => Some(appearance.outline?.to_string()),
            Property::LegendTitle => appearance.legend_title.clone(),
            Property::Opacity => {
                (self.opacity() < 1.0).then(|| Opacity(self.opacity()).to_string())
            }
            Property::Hidden => (!self.is_visible()).then(|| Property::ON.into()),
            _ if let Some(option) = StyleOption::of(property) => {
                self.style_option(option).map(String::from)
            }
            _ if let Some(view) = self.content().raster() => view.style.get(property),
            _ => self.styled()?.style().coloring.get(property),
        }
    }

    /// The flags that give a newly opened layer this style.
    pub(crate) fn style_flags(&self) -> Flags {
        let text_of = |property| match (property, self.property(property)) {
            (Property::Opacity, None) if self.origin.has_stated_look => Some("1".into()),
            (Property::Hidden, None) if self.origin.has_stated_look => Some(false.to_string()),
            (Property::LayerColor, _) if self.style_option(StyleOption::ColorBy).is_some() => None,
            (_, text) => text,
        };
        Property::all().filter_map(|property| Some((property.key(), text_of(property)?))).collect()
    }

    /// Sets a property, or clears it if `text` is `None`. On an error, nothing changes.
    pub(crate) fn set_property(
        &mut self,
        property: Property,
        text: Option<&str>,
    ) -> Result<(), RestyleError> {
        self.check_property(property)?;
        match property {
            Property::LayerColor => {
                let color = parsed(text)?.or(Color::named().next());
                self.appearance_mut().color = color.map(|color| color.0);
            }
            Property::SymbolSize => self.appearance_mut().size = parsed(text)?,
            Property::Outline => self.appearance_mut().outline = parsed(text)?,
            Property::LegendTitle => self.appearance_mut().legend_title = text.map(clean),
            Property::Opacity => {
                self.set_opacity(parsed(text)?.map_or(1.0, |Opacity(share)| share));
            }
            Property::Hidden => self.set_visible(text != Some(Property::ON)),
            _ if let Some(option) = StyleOption::of(property) => self.set_field(option, text)?,
            _ if let Some(view) = self.content().raster() => {
                let mut style = view.style;
                style.set(property, text)?;
                self.set_raster_style(style)?;
            }
            _ => self.set_in_coloring(property, text)?,
        }
        Ok(())
    }

    /// Breaks suit only the field that they were chosen for, so they go with it.
    fn set_field(&mut self, option: StyleOption, text: Option<&str>) -> Result<(), RestyleError> {
        let field_with_ranges =
            |layer: &Self| layer.style_option(layer.option_with_ranges()?).map(str::to_lowercase);
        let field_before = field_with_ranges(self);
        self.set_style_option(option, text)?;
        let Some(before) = self.styled().map(|styled| styled.style().coloring) else {
            return Ok(());
        };
        let mut coloring = before;
        if field_with_ranges(self) != field_before {
            coloring.classing.breaks = None;
        }
        if option == StyleOption::ColorBy && text.is_none() {
            coloring.classing.count = None;
            coloring.classing.method.take_if(|method| *method == Method::Unique);
        }
        if coloring != before {
            self.set_coloring(coloring);
        }
        Ok(())
    }

    fn set_in_coloring(
        &mut self,
        property: Property,
        text: Option<&str>,
    ) -> Result<(), RestyleError> {
        let Some(styled) = self.styled() else { return Err(RestyleError::OtherKind) };
        let mut coloring = styled.style().coloring;
        coloring.set(property, text)?;
        let classing = coloring.classing;
        if let Some(option) = self.option_with_ranges() {
            let is_time = styled.field_type(option).map(|field_type| field_type == FieldType::Time);
            if classing
                .breaks
                .zip(is_time)
                .is_some_and(|(breaks, is_time)| breaks.are_dates != is_time)
            {
                let field = clean(styled.option(option).unwrap_or_default());
                return Err(RestyleError::OtherKindOfBreaks { field });
            }
            let is_only_for_sizes = option == StyleOption::SizeBy
                && (classing.breaks.is_some() || styled.option(StyleOption::ColorBy).is_none());
            if is_only_for_sizes && classing.chosen_count().is_some_and(|n| n > Size::ALL.len()) {
                return Err(RestyleError::TooManySizes);
            }
        }
        self.set_coloring(coloring);
        Ok(())
    }

    /// Shows the layer's raster in another style.
    pub(crate) fn set_raster_style(&mut self, style: RasterStyle) -> Result<(), RestyleError> {
        let Some((view, tiles)) = self.content().raster().zip(self.tile_set()) else {
            return Err(RestyleError::OtherKind);
        };
        let source = tiles.source.showing(view.restyled(style)?);
        self.set_source(source);
        Ok(())
    }

    pub(crate) fn feature_style(&self) -> FeatureStyle {
        self.styled().map(|styled| styled.style().clone()).unwrap_or_default()
    }

    /// Takes the style of an earlier reading of the same data. An option whose field is missing is
    /// kept, in case that field comes back.
    pub(crate) fn adopt_feature_style(&mut self, style: &FeatureStyle) {
        let own = self.feature_style();
        if own.coloring != style.coloring {
            self.set_coloring(style.coloring);
        }
        for option in StyleOption::ALL {
            match style.option(option) {
                text if text == own.option(option) => {}
                Some(text) => self.set_or_defer_style_option(option, text),
                None => _ = self.set_style_option(option, None),
            }
        }
    }
}
