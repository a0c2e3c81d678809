//! Finds the dimensions of a variable other than the map's two, and reads their coordinates.

use std::sync::{Arc, PoisonError};

use super::file::{File, Noted, coordinate_values};
use super::labels::unit_of;
use super::packing::as_decimal;
use super::times::{TimeUnit, has_dates};
use crate::arrays::{Array, ArrayError, Element};
use crate::formats::error::ReadError;
use crate::formats::grids::error::{GridError, within};
use crate::raster::{Axis, AxisKind, Coordinates, Date, Dates};
use crate::text::{clean, shortened};

const MAX_TEXT_WIDTH: usize = 40;
/// On a server, the bounds of more steps than this are not worth their requests.
const MAX_REMOTE_BOUNDS: usize = 1000;
const PRESSURE_UNITS: [&str; 6] = ["Pa", "hPa", "kPa", "bar", "dbar", "decibar"];
const VERTICAL_NAMES: [&str; 9] =
    ["lev", "plev", "depth", "height", "alt", "z", "bottom_top", "s_rho", "pressure"];

pub(in crate::formats::grids) struct OwnAxis {
    pub axis: Arc<Axis>,
    /// The variable's dimension. A scalar coordinate, such as a height of 2 m, has none.
    pub dimension: Option<usize>,
}

fn is_start_of_forecast(array: &Array) -> bool {
    array.attributes.text("standard_name") == Some("forecast_reference_time")
}

/// Whether a dimension is one of time, judged without reading a value.
pub(in crate::formats::grids) fn is_time_dimension(
    file: &File,
    variable: &Array,
    dimension: usize,
) -> bool {
    let is_dated =
        describer(file, variable, dimension).is_some_and(|array| has_dates(&array.attributes));
    is_dated || variable.dimensions[dimension].name.to_lowercase().starts_with("time")
}

/// The array that says most about a dimension's steps. The time that a forecast is for comes before the
/// time at which it began, and WRF has its dates as texts.
fn describer<'a>(file: &'a File, variable: &'a Array, dimension: usize) -> Option<&'a Array> {
    let own = file.coordinate(variable, dimension);
    let others = file.named_by(variable, "coordinates").chain(file.find(variable, "Times"));
    let along = |array: &&Array| {
        array.dimensions == variable.dimensions[dimension..=dimension]
            && array.element != Element::Other
    };
    let all: Vec<_> = own.into_iter().chain(others).filter(along).collect();
    let first_that =
        |is_wanted: fn(&Array) -> bool| all.iter().copied().find(|array| is_wanted(array));
    first_that(|array| array.element == Element::Text && array.name() == "Times")
        .or_else(|| {
            first_that(|array| has_dates(&array.attributes) && !is_start_of_forecast(array))
        })
        .or(all.first().copied())
}

/// The axes in the order of the dimensions, followed by the scalar coordinates of time and height.
pub(in crate::formats::grids) fn axes_of(
    file: &File,
    variable: &Array,
    horizontal: &[usize],
    notes: &mut Vec<String>,
) -> Result<Vec<OwnAxis>, ReadError> {
    let mut axes = Vec::new();
    let mut add = |(axis, own_notes): Noted<Axis>, dimension| {
        notes.extend(own_notes);
        axes.push(OwnAxis { axis, dimension });
    };
    for (index, dimension) in variable.dimensions.iter().enumerate() {
        if horizontal.contains(&index) {
            continue;
        }
        let array = describer(file, variable, index);
        add(shared_axis(file, &dimension.name, dimension.length, array)?, Some(index));
    }
    for scalar in file.named_by(variable, "coordinates").filter(|array| array.dimensions.is_empty())
    {
        if !is_start_of_forecast(scalar) && kind_of(scalar.name(), Some(scalar)) != AxisKind::Other
        {
            add(shared_axis(file, scalar.name(), 1, Some(scalar))?, None);
        }
    }
    // Only one axis follows the clock. It is the last that has dates, since a forecast's start comes first.
    let rank = |own: &OwnAxis| (own.axis.len() > 1, own.axis.dates().is_some(), own.dimension);
    let times = || (0..axes.len()).filter(|&index| axes[index].axis.kind == AxisKind::Time);
    let clock = times().max_by_key(|&index| rank(&axes[index]));
    for index in times().filter(|&index| Some(index) != clock).collect::<Vec<_>>() {
        Arc::make_mut(&mut axes[index].axis).kind = AxisKind::Other;
    }
    Ok(axes)
}

fn shared_axis(
    file: &File,
    name: &str,
    length: usize,
    array: Option<&Array>,
) -> Result<Noted<Axis>, ReadError> {
    let key = format!("{name} {length} {}", array.map_or("", |array| &array.path));
    let mut known = file.axes.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(noted) = known.get(&key) {
        return Ok(noted.clone());
    }
    let name = shortened(&clean(name), MAX_TEXT_WIDTH);
    let mut notes = Vec::new();
    let coordinates = match array {
        Some(array) if length > 0 => coordinates_of(file, array, &mut notes)
            .map_err(|cause| within(array.name(), cause.into()))?,
        _ => Coordinates::Count(length),
    };
    let unit =
        if matches!(coordinates, Coordinates::Numbers(_)) { array.and_then(unit_of) } else { None };
    let axis = Axis { kind: kind_of(&name, array), name, unit, coordinates };
    if axis.len() == 0 {
        return Err(GridError::NoSteps(axis.name).into());
    }
    Ok(known.entry(key).or_insert((Arc::new(axis), notes)).clone())
}

fn kind_of(name: &str, array: Option<&Array>) -> AxisKind {
    let text = |attribute| {
        array.and_then(|array| array.attributes.text(attribute)).unwrap_or_default().to_lowercase()
    };
    let name = name.to_lowercase();
    if array.is_some_and(|array| has_dates(&array.attributes))
        || text("axis") == "t"
        || name.starts_with("time")
    {
        return AxisKind::Time;
    }
    let is_pressure =
        array.and_then(unit_of).is_some_and(|unit| PRESSURE_UNITS.contains(&unit.as_str()));
    let is_named = VERTICAL_NAMES
        .iter()
        .any(|known| name == *known || known.len() > 1 && name.starts_with(known));
    match text("positive").as_str() {
        "down" => AxisKind::Vertical { grows_down: true },
        "up" => AxisKind::Vertical { grows_down: false },
        _ if is_pressure || is_named || text("axis") == "z" => {
            AxisKind::Vertical { grows_down: is_pressure || name.contains("depth") }
        }
        _ => AxisKind::Other,
    }
}

fn coordinates_of(
    file: &File,
    array: &Array,
    notes: &mut Vec<String>,
) -> Result<Coordinates, ArrayError> {
    let name = clean(array.name());
    let length = array.dimensions.first().map_or(1, |dimension| dimension.length);
    let Element::Number(number_type) = array.element else {
        let mut texts: Vec<_> = array
            .texts()?
            .iter()
            .map(|text| shortened(clean(text).trim(), MAX_TEXT_WIDTH))
            .collect();
        texts.resize(length, String::new());
        let is_full_date = |text: &String| text.len() >= "2001-03-01".len() && text.contains('-');
        let date_of =
            |text| if is_full_date(text) { Some(*Date::parse(text)?.period.start()) } else { None };
        return Ok(match written_part(texts.iter().map(date_of).collect()) {
            Some(dates) if !dates.is_empty() => {
                Coordinates::Dates(Dates::new(dates, Vec::new(), "standard".into()))
            }
            _ => Coordinates::Texts(texts),
        });
    };
    let numbers = coordinate_values(array, &array.whole())?;
    if has_dates(&array.attributes) {
        match TimeUnit::of(&array.attributes) {
            Ok(unit) => {
                let Some(dates) =
                    written_part(numbers.iter().map(|&number| unit.date_of(number)).collect())
                else {
                    notes.push(format!("{name} is shown without dates, because some of its values are missing or absurd"));
                    return Ok(Coordinates::Count(length));
                };
                if dates.len() < length {
                    notes.push(format!(
                        "the last {} steps of {name} have no date yet, and are left out",
                        length - dates.len()
                    ));
                }
                if unit.counts_months() {
                    notes.push(format!(
                        "the months or years of {name} are taken as those of the calendar"
                    ));
                }
                let mut periods = periods_of(file, array, &unit)?;
                periods.truncate(dates.len());
                return Ok(Coordinates::Dates(Dates::new(dates, periods, unit.calendar_name)));
            }
            Err(cause) => notes.push(format!("{name} is shown without dates, because {cause}")),
        }
    }
    if numbers.iter().any(|number| number.is_nan()) {
        return Ok(Coordinates::Count(length));
    }
    Ok(Coordinates::Numbers(
        numbers.into_iter().map(|number| as_decimal(number, number_type)).collect(),
    ))
}

/// The dates up to the steps that a model has not written yet. Returns `None` if one is missing between others.
fn written_part(dates: Vec<Option<Date>>) -> Option<Vec<Date>> {
    let count = dates.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    dates.into_iter().take(count).collect()
}

/// The start and the end of each step, if the file has them.
fn periods_of(file: &File, array: &Array, unit: &TimeUnit) -> Result<Vec<[Date; 2]>, ArrayError> {
    let is_usable = |bounds: &&Array| {
        let Some((last, others)) = bounds.dimensions.split_last() else { return false };
        let is_quick =
            file.set.server.is_none() || others.iter().all(|own| own.length <= MAX_REMOTE_BOUNDS);
        last.length == 2 && others == array.dimensions && bounds.storage.is_ok() && is_quick
    };
    let Some(bounds) = file.named_by(array, "bounds").find(is_usable) else {
        return Ok(Vec::new());
    };
    // xarray may write the bounds in a unit of their own.
    let own_unit =
        if has_dates(&bounds.attributes) { TimeUnit::of(&bounds.attributes).ok() } else { None };
    let unit = own_unit.as_ref().unwrap_or(unit);
    let numbers = coordinate_values(bounds, &bounds.whole())?;
    let period = |&[start, end]: &[f64; 2]| {
        Some([unit.date_of(start.min(end))?, unit.date_of(start.max(end))?])
    };
    Ok(numbers.as_chunks().0.iter().map_while(period).collect())
}
