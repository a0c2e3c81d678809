//! Applies the flags that filter and style the user's layers, such as `--where`, `--color-by`,
//! `--ramp` and `--opacity`.
//!
//! A flag applies to every file that it fits, or after `--for` to the layers named there. It is an
//! error only if it fits none. The inputs may be opened at different times, so `apply` styles one of
//! them and `finish` then judges all.

use super::failure::{Failure, quoted};
use super::groups::LayerGroup;
use crate::layers::{Flags, Layer, RestyleError, Stack};
use crate::saved_map::{Argument, Target};
use crate::settings::{Group, Settings};
use crate::style::{Property, StyleOption};
use crate::text::shortened;

/// The list of layers in an error message is cut off at this width.
const MAX_LIST_WIDTH: usize = 400;

/// The style flags of a command line, in the order in which they are applied.
pub(super) struct Styles(Vec<Scope>);

/// The flags before the first `--for`, or after one.
struct Scope {
    /// `None` for all files.
    target: Option<Target>,
    flags: Flags,
}

/// How the flags fitted the layers of one input.
#[derive(Default)]
pub(super) struct Styled(Vec<Visit>);

/// How the flags of one scope fitted one layer.
struct Visit {
    scope: usize,
    layer: String,
    is_raster: bool,
    /// The layer's ramp before the flags were applied.
    earlier_ramp: Option<String>,
    fitted: Vec<Property>,
    refusals: Vec<(Property, String)>,
}

/// What a layer is to the command line.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    /// It comes from a file among the arguments.
    File(Argument<'a>),
    /// It shows what has been read of such a file so far, and may get more fields.
    Growing(Argument<'a>),
    Gps,
    /// The base map, the terrain, the labels or the built-in world, which only `--for` can style.
    Backdrop(Option<Argument<'a>>),
}

impl Styles {
    pub fn new(settings: &Settings, groups: &[LayerGroup]) -> Self {
        let scope = |target, settings: &Settings| Scope {
            target,
            flags: settings.flags_in(&[Group::Style]),
        };
        let of_groups =
            groups.iter().map(|group| scope(Some(group.target.clone()), &group.settings));
        Self([scope(None, settings)].into_iter().chain(of_groups).collect())
    }

    pub fn apply(&self, subject: Subject, layer: &mut Layer, styled: &mut Styled) {
        let argument = match subject {
            Subject::File(argument) | Subject::Growing(argument) => Some(argument),
            Subject::Backdrop(argument) => argument,
            Subject::Gps => None,
        };
        for (index, scope) in self.0.iter().enumerate() {
            let applies = match &scope.target {
                Some(target) => target.names_layer(layer, argument),
                None => !matches!(subject, Subject::Backdrop(_)) && !layer.origin.is_missing,
            };
            if !applies {
                continue;
            }
            let mut visit = Visit {
                scope: index,
                layer: layer.name().into(),
                is_raster: layer.content().raster().is_some(),
                earlier_ramp: layer.property(Property::Ramp),
                fitted: Vec::new(),
                refusals: Vec::new(),
            };
            let may_get_fields = layer.supply.is_live() || matches!(subject, Subject::Growing(_));
            scope.apply(layer, may_get_fields, &mut visit);
            styled.0.push(visit);
        }
    }

    /// Fails for the first flag that has fitted no layer of any input.
    pub fn finish(&self, inputs: &[&Styled], stack: &mut Stack) -> Result<(), Failure> {
        for (index, scope) in self.0.iter().enumerate() {
            let visits =
                inputs.iter().flat_map(|input| &input.0).filter(|visit| visit.scope == index);
            let visits: Vec<_> = visits.collect();
            match &scope.target {
                Some(target) if visits.is_empty() => return Err(no_such_layer(target, stack)),
                Some(_) => {}
                None => leave_ramp_to_rasters(inputs, stack),
            }
            for (property, _) in scope.properties() {
                check(property, &visits)?;
            }
        }
        Ok(())
    }
}

impl Scope {
    fn properties(&self) -> impl Iterator<Item = (Property, &str)> {
        Property::all().filter_map(|property| Some((property, self.flags.get(property.key())?)))
    }

    fn apply(&self, layer: &mut Layer, may_get_fields: bool, visit: &mut Visit) {
        if layer.origin.is_missing {
            // The user has been told of the layer, and its flags are not at fault.
            return visit.fitted.extend(Property::all());
        }
        if visit.is_raster {
            self.apply_to_raster(layer, visit);
        }
        for (property, text) in self.properties() {
            let outcome = match StyleOption::of(property) {
                _ if visit.is_raster && property.is_of_raster() => continue,
                Some(option) if may_get_fields => {
                    layer.set_or_defer_style_option(option, text);
                    Ok(())
                }
                _ => layer.set_property(property, Some(text)),
            };
            visit.record(property, &outcome);
        }
    }

    /// A raster takes all of its flags or none, since a range may be meant for the bands that it lacks.
    fn apply_to_raster(&self, layer: &mut Layer, visit: &mut Visit) {
        let Some(mut style) = layer.content().raster().map(|view| view.style) else { return };
        let is_for_all = self.target.is_none();
        // The files that `--expr` names start out hidden, and the flags are meant for its result.
        if is_for_all && !layer.is_visible() {
            return;
        }
        // A range is meant for the colours under the arrows.
        if is_for_all && layer.content().is_arrows() {
            return;
        }
        // Beside a field, the classes are meant for that field and not for the picture behind it.
        let is_field = |(property, _)| matches!(property, Property::ColorBy | Property::SizeBy);
        let leaves_classes = is_for_all && self.properties().any(is_field);
        let is_own = |property: Property| {
            let is_of_classes = property.is_of_coloring() && property != Property::Ramp;
            property.is_of_raster() && !(leaves_classes && is_of_classes)
        };
        let own: Vec<_> = self.properties().filter(|&(property, _)| is_own(property)).collect();
        if own.is_empty() {
            return;
        }
        let parsed = own.iter().try_for_each(|&(property, text)| style.set(property, Some(text)));
        let outcome = parsed.map_err(Into::into).and_then(|()| layer.set_raster_style(style));
        for (property, _) in own {
            visit.record(property, &outcome);
        }
    }
}

impl Visit {
    fn record(&mut self, property: Property, outcome: &Result<(), RestyleError>) {
        match outcome {
            Ok(()) => self.fitted.push(property),
            Err(RestyleError::OtherKind) => {}
            Err(cause) => self.refusals.push((property, format!("{}: {cause}", self.layer))),
        }
    }
}

/// A `--ramp` without `--for` colours features only if no raster takes it. That is known only once
/// all inputs are open, so the features then get their earlier ramps back.
fn leave_ramp_to_rasters(inputs: &[&Styled], stack: &mut Stack) {
    let visits = inputs.iter().flat_map(|input| &input.0);
    let with_ramp = visits.filter(|visit| visit.fitted.contains(&Property::Ramp));
    let (shared, own): (Vec<&Visit>, Vec<&Visit>) = with_ramp.partition(|visit| visit.scope == 0);
    if !shared.iter().any(|visit| visit.is_raster) {
        return;
    }
    for visit in shared {
        let keeps_ramp = visit.is_raster || own.iter().any(|own| own.layer == visit.layer);
        let id = stack.iter().find(|(_, layer)| layer.name() == visit.layer).map(|(id, _)| id);
        if !keeps_ramp && let Some(layer) = id.and_then(|id| stack.get_mut(id)) {
            _ = layer.set_property(Property::Ramp, visit.earlier_ramp.as_deref());
        }
    }
}

fn check(property: Property, visits: &[&Visit]) -> Result<(), Failure> {
    if visits.iter().any(|visit| visit.fitted.contains(&property)) {
        return Ok(());
    }
    let refusals = visits.iter().flat_map(|visit| &visit.refusals);
    let causes: Vec<_> =
        refusals.filter(|(refused, _)| *refused == property).map(|(_, cause)| &**cause).collect();
    let need = match property {
        _ if !causes.is_empty() => return Err(Failure::about(&property.flag(), causes.join("; "))),
        Property::Opacity | Property::Hidden | Property::LegendTitle => "a file to apply to",
        _ if property.is_of_coloring() => "a raster file, or features that are coloured by a field",
        _ if property.is_of_raster() => "a raster file, such as a GeoTIFF",
        _ => "a file of features, such as a CSV or GeoJSON file",
    };
    Err(Failure::about(&property.flag(), format!("this option needs {need}")))
}

fn no_such_layer(target: &Target, stack: &Stack) -> Failure {
    let names: Vec<_> = stack.iter().rev().map(|(_, layer)| layer.name()).collect();
    Failure::Usage(format!(
        "--for: no file or layer is called {}; the layers are {}",
        quoted(&target.0),
        shortened(&names.join(", "), MAX_LIST_WIDTH)
    ))
}
