//! Parses and evaluates the expressions of a style, which are its filters and properties. Every
//! call into the `maplibre_expr` crate is guarded, so that a bad style cannot cause a panic.

use std::collections::BTreeSet;

use maplibre_expr::{EvaluationContext, Expr, Type, Value};
use serde_json::Value as Json;

use crate::guard::guarded;
use crate::tiles::{Attribute, GeometryType, StoredFeature};

pub(super) struct Expression(Expr);

/// The names of the attributes that some expressions read. Those expressions give the same results
/// for all features that agree in these attributes.
#[derive(Default)]
pub(super) struct AttributeNames {
    names: BTreeSet<String>,
    /// Set if an expression may read any attribute, for example because it computes the name.
    reads_any: bool,
}

/// All that those expressions can see of a feature: its geometry type and the attributes they read.
pub(super) type Signature<'a> = (GeometryType, Vec<(&'a str, Attribute<'a>)>);

impl Expression {
    /// Parses a filter in the current or the legacy syntax, and adds the attributes that it reads
    /// to `keys`.
    pub fn filter(json: &Json, keys: &mut AttributeNames) -> Option<Self> {
        let json = guarded(|| maplibre_expr::convert_legacy_filter(json).ok())??;
        keys.add_from(&json);
        // Filters skip the type check. It is meant for properties, and rejects the comparisons with
        // the zoom that a filter may make.
        guarded(|| maplibre_expr::parse(&json).ok().map(Self))?
    }

    /// Parses and type-checks a property, and adds the attributes that it reads to `keys`.
    pub fn property(
        name: &str,
        json: &Json,
        expected: Type,
        keys: &mut AttributeNames,
    ) -> Option<Self> {
        let json = &guarded(|| maplibre_expr::migrate::migrate_property(name, json))?;
        keys.add_from(json);
        guarded(|| {
            let parsed = maplibre_expr::parse(json).ok()?;
            maplibre_expr::typecheck(&parsed, Some(&expected), true).ok().map(Self)
        })?
    }

    /// Returns `None` if the evaluation fails. MapLibre then uses the property's default.
    pub fn value(&self, context: &EvaluationContext) -> Option<Value> {
        guarded(|| maplibre_expr::evaluate(&self.0, context).ok())?
    }
}

impl AttributeNames {
    /// Adds the attributes that an expression and its subexpressions read.
    fn add_from(&mut self, json: &Json) {
        match json.as_array().map(Vec::as_slice).unwrap_or_default() {
            [operator, key] if operator == "get" || operator == "has" => match key.as_str() {
                Some(name) => _ = self.names.insert(name.into()),
                None => self.reads_any = true,
            },
            [operator] if operator == "properties" => self.reads_any = true,
            items => {
                for item in items {
                    self.add_from(item);
                }
            }
        }
    }

    pub fn signature_of<'a>(&self, feature: StoredFeature<'a>) -> Signature<'a> {
        let is_read = |name: &str| self.reads_any || self.names.contains(name);
        let attributes = feature.attributes().filter(|(name, _)| is_read(name)).collect();
        (feature.form, attributes)
    }
}

/// The context in which expressions are evaluated for features with this signature.
pub(super) fn context_of((form, attributes): &Signature, zoom: f64) -> EvaluationContext {
    let mut context = EvaluationContext { zoom: Some(zoom), ..EvaluationContext::default() };
    let kind = match form {
        GeometryType::Area => "Polygon",
        GeometryType::Line => "LineString",
        GeometryType::Point => "Point",
    };
    let value = |attribute| match attribute {
        Attribute::Text(text) => Value::String(text.into()),
        Attribute::Number(bits) => Value::Number(f64::from_bits(bits)),
        Attribute::Boolean(flag) => Value::Bool(flag),
    };
    context.feature.geometry_type = Some(kind.into());
    context.feature.properties =
        attributes.iter().map(|&(key, attribute)| (key.into(), value(attribute))).collect();
    context
}
