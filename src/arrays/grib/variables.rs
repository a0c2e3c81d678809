//! Sorts fields into variables, and names those.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::field::Field;
use super::grid::Grid;
use super::product::{Level, LevelType, Meaning, Parameter, Product, Qualifier, Statistic};
use crate::arrays::Attributes;

/// What the fields of a variable have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity {
    parameter: Parameter,
    level_type: LevelType,
    statistics: Vec<Statistic>,
    qualifiers: Vec<Qualifier>,
    standard_name: Option<&'static str>,
    /// The address of the shared geometry.
    geometry: usize,
}

pub(super) struct Variable {
    pub name: String,
    identity: Identity,
    pub grid: Arc<Grid>,
    /// No two are for the same member, run, time and level.
    pub fields: Vec<Field>,
    /// Whether some time has fields from several runs.
    pub needs_runs: bool,
    /// Fields that nothing else tells apart go to further variables, which this counts from 0.
    repeat: usize,
    is_repeated: bool,
}

impl Identity {
    fn of(field: &Field) -> Self {
        let Product { code, level, statistics, qualifiers, .. } = &field.product;
        let parameter = code.parameter(*level, statistics);
        // ECMWF's edition 1 marks only some steps of an accumulation as one.
        let statistics =
            if statistics.is_empty() { parameter.nature.as_slice() } else { statistics }.to_vec();
        let is_component = statistics.iter().all(|&own| own == Statistic::MEAN)
            && qualifiers.iter().all(|own| own.meaning == Meaning::Same);
        let standard_name = parameter.standard_name(field.grid.has_own_directions);
        Self {
            parameter,
            level_type: level.kind,
            statistics,
            qualifiers: qualifiers.clone(),
            standard_name: if is_component { standard_name } else { None },
            geometry: Arc::as_ptr(&field.grid.geometry).addr(),
        }
    }

    /// The statistics that the parameter's own name does not stand for.
    fn added_statistics(&self) -> impl Iterator<Item = Statistic> {
        self.statistics.iter().copied().filter(|&own| Some(own) != self.parameter.nature)
    }

    /// The part of the name that does not depend on what else the file holds.
    fn stem(&self) -> String {
        let statistics = self.added_statistics().filter(|&own| !is_usual(own));
        let qualifiers = self.qualifiers.iter().map(|own| own.suffix.clone());
        let suffixes = statistics.map(Statistic::suffix).chain(qualifiers);
        suffixes.fold(self.parameter.name.clone(), |name, suffix| format!("{name}_{suffix}"))
    }

    fn units(&self) -> &str {
        let has = |meaning| self.qualifiers.iter().any(|own| own.meaning == meaning);
        if has(Meaning::Percent) {
            "%"
        } else if has(Meaning::Unknown) || !self.statistics.iter().all(|own| own.keeps_units()) {
            ""
        } else {
            &self.parameter.units
        }
    }
}

/// A mean or an accumulation keeps the plain name, unless the file also has the values at single times.
fn is_usual(statistic: Statistic) -> bool {
    [Statistic::MEAN, Statistic::SUM].contains(&statistic)
}

/// The variables, in the order of their first fields.
pub(super) fn sort(fields: Vec<Field>) -> Vec<Variable> {
    let mut indices = HashMap::new();
    let mut groups: Vec<(Identity, Vec<Field>)> = Vec::new();
    for field in fields {
        let index = *indices.entry(Identity::of(&field)).or_insert_with_key(|identity| {
            groups.push((identity.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[index].1.push(field);
    }
    let mut variables: Vec<_> =
        groups.into_iter().flat_map(|(identity, fields)| separate(&identity, fields)).collect();
    name(&mut variables);
    variables
}

/// Makes as many variables as are needed to keep every field. The shortest intervals go to the first.
fn separate(identity: &Identity, mut fields: Vec<Field>) -> Vec<Variable> {
    let compare_places = |one: &Product, other: &Product| {
        let place = |product: &Product| (product.member.unwrap_or(0), product.time);
        place(one).cmp(&place(other)).then_with(|| one.level.compare(&other.level))
    };
    fields.sort_by(|Field { product: one, .. }, Field { product: other, .. }| {
        compare_places(one, other).then(one.run.cmp(&other.run)).then(other.start.cmp(&one.start))
    });
    let mut needs_runs = false;
    let mut repeats = vec![0; fields.len()];
    for (index, [one, other]) in fields.array_windows().enumerate() {
        if compare_places(&one.product, &other.product).is_eq() {
            if one.product.run == other.product.run {
                repeats[index + 1] = repeats[index] + 1;
            } else {
                needs_runs = true;
            }
        }
    }
    let is_repeated = repeats.contains(&1);
    let mut variables = Vec::new();
    for (field, repeat) in fields.into_iter().zip(repeats) {
        if repeat == variables.len() {
            variables.push(Variable {
                name: identity.stem(),
                identity: identity.clone(),
                grid: field.grid.clone(),
                fields: Vec::new(),
                needs_runs,
                repeat,
                is_repeated,
            });
        }
        variables[repeat].fields.push(field);
    }
    variables
}

/// Adds suffixes where names are shared. Which variable keeps the plain name depends on its type of level
/// and its statistics, and not on the order of the file, so that the files of a forecast agree.
fn name(variables: &mut [Variable]) {
    let mut ranked: Vec<_> = variables.iter_mut().collect();
    ranked.sort_by_cached_key(|Variable { identity, .. }| {
        (identity.level_type.rank(), identity.statistics.clone())
    });
    let mut first_levels = HashMap::new();
    let mut first_statistics = HashMap::new();
    let mut names = Names::default();
    for Variable { name, identity, .. } in ranked {
        if *first_levels.entry(name.clone()).or_insert(identity.level_type) != identity.level_type {
            *name += &format!("_{}", identity.level_type.name());
        }
        let first = first_statistics.entry(name.clone()).or_insert(&identity.statistics);
        if **first != identity.statistics {
            for statistic in identity.added_statistics().filter(|&own| is_usual(own)) {
                *name += &format!("_{}", statistic.suffix());
            }
        }
        *name = names.claim(name, |count| format!("_{}", count + 1));
    }
}

/// The names that are in use.
#[derive(Default)]
pub(super) struct Names {
    taken: HashSet<String>,
    counts: HashMap<String, usize>,
}

impl Names {
    /// `wanted`, or else that with the first free `suffix` of a number from 1 on.
    pub fn claim(&mut self, wanted: &str, suffix: fn(usize) -> String) -> String {
        let count = self.counts.entry(wanted.into()).or_default();
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            *count += 1;
            name = format!("{wanted}{}", suffix(*count));
        }
        name
    }
}

impl Variable {
    pub fn level_type(&self) -> LevelType {
        self.identity.level_type
    }

    /// `only_level` is the level of all fields, and `time` is the name of the dimension.
    pub fn attributes(&self, only_level: Option<Level>, time: &str) -> Attributes {
        let Identity { parameter, level_type, statistics, qualifiers, .. } = &self.identity;
        let mut long_name = parameter.long_name.clone();
        if let Some(words) = only_level.and_then(Level::words)
            && !(parameter.implies_surface && level_type.is_ground_or_sea_level())
        {
            long_name += &format!(" {words}");
        }
        let period = self.period();
        let mut remarks = vec![long_name];
        remarks.extend(self.identity.added_statistics().map(Statistic::words));
        remarks.extend(qualifiers.iter().map(|own| own.words.clone()));
        if self.is_repeated {
            remarks.push(format!("series {}", self.repeat + 1));
        }
        let mut attributes = Attributes::default();
        attributes.set_text("long_name", remarks.join(", "));
        if !self.identity.units().is_empty() {
            attributes.set_text("units", self.identity.units());
        }
        if let Some(name) = self.identity.standard_name {
            attributes.set_text("standard_name", name);
        }
        let methods = statistics.iter().filter_map(|own| own.cell_method());
        let mut methods: Vec<_> = methods.map(|method| format!("{time}: {method}")).collect();
        if !methods.is_empty() {
            methods.extend(period.map(|period| format!("({period})")));
            attributes.set_text("cell_methods", methods.join(" "));
        }
        attributes
    }

    /// Words for the intervals of all fields, if they have something in common.
    fn period(&self) -> Option<String> {
        let mut products = self.fields.iter().map(|field| &field.product);
        let length = |product: &Product| Some(product.time - product.start?);
        let seconds = length(&self.fields[0].product);
        if !products.clone().all(|product| length(product) == seconds) {
            let is_running = products.all(|own| own.start.unwrap_or(own.time) == own.run);
            return is_running.then(|| "since the start of the forecast".into());
        }
        Some(match seconds? {
            seconds if seconds % 3600 == 0 => format!("over {} h", seconds / 3600),
            seconds if seconds % 60 == 0 => format!("over {} min", seconds / 60),
            seconds => format!("over {seconds} s"),
        })
    }
}
