//! Applies `--expr`: finds the band that each of its names stands for, in the file that is being
//! opened or in another on the command line.

use std::sync::{Arc, PoisonError};

use super::error::{ContentError, OpenError, ReadError};
use super::format::{Calculation, Data, Dataset, OpenOptions, Opened, Variables};
use super::operands::Operands;
use super::rasters::file::dataset_of;
use crate::io::secrets;
use crate::raster::{ChoiceError, GeoRaster, Operand, Slice, Variable, band_number};
use crate::text::clean;

const MAX_LISTED_BANDS: usize = 16;

/// Opens another file of the command line, without the calculation.
pub(super) type OpenOther<'a> = &'a dyn Fn(&str) -> Result<Opened, OpenError>;

#[derive(Debug, thiserror::Error)]
enum NameError {
    #[error(
        "--expr names \"{name}\", which is no file on the command line and no band; the bands are {bands}"
    )]
    NoSuchBand { name: String, bands: String },
    #[error(
        "--expr names the file \"{0}\", which is not on the command line; A is the first file and B the second"
    )]
    NoSuchFile(String),
    #[error("--expr names \"{0}\", which has several bands; choose one, as in {0}.b1")]
    SeveralBands(String),
    #[error("--expr needs {0} to be a single raster")]
    NotOneRaster(String),
    #[error("this option needs a raster file, such as a GeoTIFF")]
    NoRaster,
    #[error("--expr: {name}: {cause}")]
    Steps {
        name: String,
        #[source]
        cause: ChoiceError,
    },
    #[error("the files of --expr do not overlap")]
    Apart,
    #[error("--expr: {0}")]
    Unreadable(#[source] OpenError),
}

impl ContentError for NameError {}

fn file_name(spec: &str) -> &str {
    let path = spec.split('?').next().unwrap_or(spec).trim_end_matches('/');
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

fn raster_of(dataset: &Dataset) -> Option<Arc<GeoRaster>> {
    let Data::Tiles(source) = &dataset.data else { return None };
    Some(source.raster.as_ref()?.raster.clone())
}

/// What the names of an expression can stand for in one file: its bands, or its variables.
#[derive(Clone)]
struct Scope {
    raster: Arc<GeoRaster>,
    grids: Option<Arc<dyn Variables>>,
}

impl Scope {
    fn of(dataset: &Dataset) -> Option<Self> {
        Some(Self {
            raster: raster_of(dataset).filter(|raster| !raster.is_vector)?,
            grids: dataset.grids.clone(),
        })
    }

    /// A file of grids may have opened arrows besides its variable.
    fn of_only(opened: &Opened) -> Option<Self> {
        let mut scopes = opened
            .datasets
            .iter()
            .filter(|dataset| raster_of(dataset).is_none_or(|raster| !raster.is_vector));
        scopes.next().xor(scopes.next()).and_then(Self::of)
    }

    /// `is_file` says that the name is that of the file itself, which then stands for its only band.
    fn operand(
        &self,
        variable: &Variable,
        is_file: bool,
        options: &OpenOptions,
        notes: &mut Vec<String>,
    ) -> Result<Operand, ReadError> {
        let name = &variable.name;
        let band_count =
            self.raster.band_count() - usize::from(self.raster.image.samples.has_alpha);
        let mut raster = self.raster.clone();
        let band = match &self.grids {
            Some(grids) if grids.has(name) || !is_file && name != "b1" => {
                raster = Arc::new(grids.raster_of(name, options, notes)?);
                0
            }
            _ if is_file && band_count > 1 => {
                return Err(NameError::SeveralBands(name.clone()).into());
            }
            _ if is_file => 0,
            _ => band_named(name, &raster, notes)?,
        };
        for (dimension, text) in &variable.fixed.0 {
            let no_axis =
                || ChoiceError::NoSuchAxis { name: dimension.clone(), others: String::new() };
            let reduce = |slice: &Slice| {
                slice
                    .choose(dimension, text)
                    .map(|(axis, chosen)| slice.averaged(axis, chosen.steps))
            };
            let reduced = raster.slice.as_ref().ok_or_else(no_axis).and_then(reduce);
            raster = Arc::new(
                reduced.map_err(|cause| NameError::Steps { name: name.clone(), cause })?.raster(),
            );
        }
        Ok(Operand { raster, band })
    }
}

impl Calculation {
    /// Whether the expression names any file, so that files which continue each other must stay apart.
    pub fn names_any_file(&self) -> bool {
        self.has_operands() || !matches!(self.named_files(), Ok(None))
    }

    fn has_operands(&self) -> bool {
        !self.operands.0.is_empty()
    }

    /// The calculation for one input. With operands, that input is the first file, and they follow.
    fn for_input(&self, spec: &str) -> Self {
        if !self.has_operands() {
            return self.clone();
        }
        let operand_files = self.operands.0.iter().map(|(_, file)| file.clone());
        Self { files: [spec.into()].into_iter().chain(operand_files).collect(), ..self.clone() }
    }

    /// The input and the operands that give the same result as `spec` does now, whatever other files
    /// are open. Secrets are masked.
    pub fn on_its_own(&self, spec: &str) -> (String, Operands) {
        let calculation = self.for_input(spec);
        let mut input = spec;
        let mut operands = Operands::default();
        for variable in &self.expression.variables {
            let name = variable.file.as_ref().unwrap_or(&variable.name);
            match calculation.file_of(variable) {
                Ok(Some(_)) if operands.0.iter().any(|(known, _)| known == name) => {}
                Ok(Some(index)) => {
                    operands.0.push((name.clone(), secrets::shown(&calculation.files[index])));
                }
                // Beside the names of files, that of a band means a band of the first file.
                _ => input = calculation.files.first().map_or(spec, String::as_str),
            }
        }
        (secrets::shown(if operands.0.is_empty() { spec } else { input }), operands)
    }

    /// The file that a name stands for: by its path, its name, its letter, or a word that only its
    /// name has, as `B4` is in `LC09_B4.TIF`.
    fn file_named(&self, name: &str) -> Option<usize> {
        if self.has_operands() {
            return Some(self.operands.0.iter().position(|(own, _)| own == name)? + 1);
        }
        let only = |matches: &dyn Fn(&str) -> bool| {
            let mut found = (0..self.files.len()).filter(|&index| matches(&self.files[index]));
            found.next().xor(found.next())
        };
        let by_letter = || match name.to_ascii_uppercase().as_bytes() {
            &[letter @ b'A'..=b'Z'] => {
                Some(usize::from(letter - b'A')).filter(|&index| index < self.files.len())
            }
            _ => None,
        };
        let by_word = || {
            only(&|spec| {
                file_name(spec).split(['_', '-', '.']).any(|word| word.eq_ignore_ascii_case(name))
            })
        };
        let by_name = only(&|spec| {
            let own = file_name(spec);
            [spec, own, own.rsplit_once('.').map_or(own, |(stem, _)| stem)].contains(&name)
        });
        by_name.or_else(by_letter).or_else(by_word)
    }

    /// The file that a variable names, if it names one. Beside a single file, a bare name is a band.
    fn file_of(&self, variable: &Variable) -> Result<Option<usize>, NameError> {
        match &variable.file {
            Some(name) => {
                self.file_named(name).map(Some).ok_or(NameError::NoSuchFile(name.clone()))
            }
            None if self.files.len() > 1 => Ok(self.file_named(&variable.name)),
            None => Ok(None),
        }
    }

    /// For each variable the file that it reads, or `None` if the expression names no file and so
    /// applies to each raster by itself.
    fn named_files(&self) -> Result<Option<Vec<usize>>, NameError> {
        let named = self.expression.variables.iter().map(|variable| self.file_of(variable));
        let named = named.collect::<Result<Vec<_>, _>>()?;
        let names_any = named.iter().any(Option::is_some);
        Ok(names_any.then(|| named.into_iter().map(Option::unwrap_or_default).collect()))
    }

    /// Whether the expression names this file, whose own layer then starts out hidden.
    pub fn names_file(&self, spec: &str) -> bool {
        let calculation = self.for_input(spec);
        let files = calculation.named_files().ok().flatten().unwrap_or_default();
        files.iter().any(|&index| calculation.files[index] == spec)
    }

    /// Replaces each raster by the expression's result. If the expression names files, its result is
    /// instead added after the last of those, or with operands it is the input's only layer.
    pub(super) fn apply(
        &self,
        spec: &str,
        opened: &mut Opened,
        options: &OpenOptions,
        open_other: OpenOther,
    ) -> Result<(), ReadError> {
        self.for_input(spec).apply_to_file(spec, opened, options, open_other)
    }

    fn apply_to_file(
        &self,
        spec: &str,
        opened: &mut Opened,
        options: &OpenOptions,
        open_other: OpenOther,
    ) -> Result<(), ReadError> {
        let Some(files) = self.named_files()? else {
            for dataset in &mut opened.datasets {
                self.replace(dataset, options)?;
            }
            return Ok(());
        };
        if !self.has_operands() && files.iter().max().is_none_or(|&last| self.files[last] != spec) {
            return Ok(());
        }
        let mut scopes: Vec<Option<Scope>> = vec![None; self.files.len()];
        let mut operands = Vec::new();
        let mut notes = Vec::new();
        for (variable, &index) in self.expression.variables.iter().zip(&files) {
            let own_spec = &self.files[index];
            let scope = match &scopes[index] {
                Some(scope) => Some(scope.clone()),
                None if own_spec == spec => Scope::of_only(opened),
                None => Scope::of_only(&open_other(own_spec).map_err(NameError::Unreadable)?),
            };
            let scope = scope.ok_or_else(|| NameError::NotOneRaster(secrets::shown(own_spec)))?;
            let is_file = variable.file.is_none() && self.file_of(variable)?.is_some();
            operands.push(scope.operand(variable, is_file, options, &mut notes)?);
            scopes[index] = Some(scope);
        }
        let first = operands[0].raster.clone();
        if operands.iter().any(|operand| !operand.raster.bounds().overlaps(&first.bounds())) {
            return Err(NameError::Apart.into());
        }
        if operands.iter().any(|operand| !operand.raster.footprint.is_same_grid(&first.footprint)) {
            notes.push("its files are on different grids; the result has the finest, and takes the nearest pixel of the others".into());
        }
        self.record(Ok(()));
        let name = self.expression.name();
        if self.has_operands() {
            opened.datasets.clear();
        }
        opened.datasets.push(dataset_of(name, self.expression.raster(operands)?, notes, options)?);
        Ok(())
    }

    /// A raster that lacks a band is left as it is, because the expression may be meant for another.
    fn replace(&self, dataset: &mut Dataset, options: &OpenOptions) -> Result<(), ReadError> {
        let Some(scope) = Scope::of(dataset) else { return Ok(()) };
        let mut notes = Vec::new();
        let operand = |variable: &Variable| {
            let is_own_name =
                scope.raster.band_count() == 1 && self.file_named(&variable.name).is_some();
            match scope.operand(variable, false, options, &mut notes) {
                Err(_) if is_own_name => scope.operand(variable, true, options, &mut notes),
                operand => operand,
            }
        };
        match self.expression.variables.iter().map(operand).collect::<Result<_, ReadError>>() {
            Ok(operands) => {
                if scope.grids.is_some() {
                    dataset.name = self.expression.name().into();
                }
                let result = self.expression.raster(operands)?;
                dataset.data = dataset_of(&dataset.name, result, Vec::new(), options)?.data;
                for note in notes {
                    dataset.note(note);
                }
                self.record(Ok(()));
            }
            Err(cause) if self.files.len() > 1 => {
                self.record(Err(OpenError::Input { name: clean(&dataset.name), cause }));
            }
            Err(cause) => return Err(cause),
        }
        Ok(())
    }

    /// One success outweighs any failures, and else the first failure counts.
    fn record(&self, new: Result<(), OpenError>) {
        let mut outcome = self.outcome.lock().unwrap_or_else(PoisonError::into_inner);
        if outcome.is_none() || new.is_ok() {
            *outcome = Some(new);
        }
    }
}

impl OpenOptions {
    /// Fails if `--expr` has fitted none of the files that were opened with these options.
    pub fn check_calculation(&self) -> Result<(), OpenError> {
        let Some(calculation) = &self.calculation else { return Ok(()) };
        let outcome = calculation.outcome.lock().unwrap_or_else(PoisonError::into_inner).clone();
        outcome.unwrap_or(Err(OpenError::Input {
            name: "--expr".into(),
            cause: NameError::NoRaster.into(),
        }))
    }
}

/// A band's own name comes before a number, since the third band of a file may be named `B4`.
fn band_named(name: &str, raster: &GeoRaster, notes: &mut Vec<String>) -> Result<usize, NameError> {
    let names = || raster.bands().iter().map(|band| band.name.as_deref().unwrap_or_default());
    if let Some(band) = names().position(|own| own == name) {
        return Ok(band);
    }
    let by_name = names().position(|own| own.eq_ignore_ascii_case(name));
    let by_number = band_number(name).filter(|&band| band < raster.band_count());
    if let Some((named, numbered)) = by_name.zip(by_number)
        && named != numbered
    {
        let own = names().nth(named).unwrap_or_default();
        notes.push(format!(
            "in --expr, {name} is band {}; write {own} for the band of that name",
            numbered + 1
        ));
    }
    by_number.or(by_name).ok_or_else(|| {
        let listed = |(index, own): (usize, &str)| {
            if own.is_empty() {
                format!("b{}", index + 1)
            } else {
                format!("b{} ({own})", index + 1)
            }
        };
        let bands: Vec<_> = names().enumerate().take(MAX_LISTED_BANDS).map(listed).collect();
        NameError::NoSuchBand { name: name.into(), bands: bands.join(", ") }
    })
}
