//! One filter or property of a style's layer, and the features that it is asked about.

use std::collections::BTreeSet;

use maplibre_expr::{EvaluationContext, Expr, Type, Value};
use serde_json::Value as Json;

use crate::guard::guarded;
use crate::tiles::{Attribute, Form, StoredFeature};

pub(super) struct Expression(Expr);

/// The attributes that some expressions look at. Features that agree in these look alike.
#[derive(Default)]
pub(super) struct Keys {
    names: BTreeSet<String>,
    /// Some are not known before a feature is.
    has_all: bool,
}

/// What of a feature those expressions see.
pub(super) type Signature<'a> = (Form, Vec<(&'a str, Attribute<'a>)>);

impl Expression {
    /// In the present syntax or the older one.
    pub fn filter(json: &Json, keys: &mut Keys) -> Option<Self> {
        let json = guarded(|| maplibre_expr::convert_legacy_filter(json).ok())??;
        keys.note(&json);
        // The check of types is for properties, which may not compare the zoom as a filter may.
        guarded(|| maplibre_expr::parse(&json).ok().map(Self))?
    }

    pub fn property(name: &str, json: &Json, expected: Type, keys: &mut Keys) -> Option<Self> {
        let json = &guarded(|| maplibre_expr::migrate::migrate_property(name, json))?;
        keys.note(json);
        guarded(|| {
            maplibre_expr::typecheck(&maplibre_expr::parse(json).ok()?, Some(&expected), true)
                .ok()
                .map(Self)
        })?
    }

    /// `None` where it fails, which MapLibre takes for the property's default.
    pub fn value(&self, context: &EvaluationContext) -> Option<Value> {
        guarded(|| maplibre_expr::evaluate(&self.0, context).ok())?
    }
}

impl Keys {
    fn note(&mut self, json: &Json) {
        match json.as_array().map(Vec::as_slice).unwrap_or_default() {
            [operator, key] if operator == "get" || operator == "has" => match key.as_str() {
                Some(name) => _ = self.names.insert(name.into()),
                None => self.has_all = true,
            },
            [operator] if operator == "properties" => self.has_all = true,
            items => items.iter().for_each(|item| self.note(item)),
        }
    }

    pub fn signature_of<'a>(&self, feature: StoredFeature<'a>) -> Signature<'a> {
        (
            feature.form,
            feature
                .attributes()
                .filter(|(key, _)| self.has_all || self.names.contains(*key))
                .collect(),
        )
    }
}

pub(super) fn context_of((form, attributes): &Signature, zoom: f64) -> EvaluationContext {
    let mut context = EvaluationContext { zoom: Some(zoom), ..EvaluationContext::default() };
    let kind = match form {
        Form::Area => "Polygon",
        Form::Line => "LineString",
        Form::Point => "Point",
    };
    let value = |attribute| match attribute {
        Attribute::Text(text) => Value::String(text.into()),
        Attribute::Number(bits) => Value::Number(f64::from_bits(bits)),
        Attribute::Boolean(truth) => Value::Bool(truth),
    };
    context.feature.geometry_type = Some(kind.into());
    context.feature.properties =
        attributes.iter().map(|&(key, own)| (key.into(), value(own))).collect();
    context
}
