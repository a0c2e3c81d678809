//! Opens the inputs that the command line names. The explorer waits only for those that are quick,
//! and gets the others as jobs that go on in the background.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::failure::{Failure, quoted};
use super::groups::LayerGroup;
use super::plan::Plan;
use super::style::{Styled, Styles, Subject};
use super::wanted::Wanted;
use super::{files, live, progress};
use crate::app::{Job, Reporter, spawn_reader};
use crate::features::source::SharedSource;
use crate::formats::{OpenOptions, TILE_PATTERN, is_pattern_of_grids};
use crate::io::secrets;
use crate::layers::{Layer, Stack};
use crate::saved_map::Argument;
use crate::settings::{LayerRole, Settings};
use crate::text::path_from_file_url;
use crate::tiles::{Catalog, Source, Waker};

/// Local files are opened before the first frame until their sizes add up to this.
const MAX_AWAITED_BYTES: u64 = 4 << 20;
/// The first frame waits this long for the other inputs, so that a quick one causes no flash of
/// another view.
const GRACE: Duration = Duration::from_millis(200);
const MAX_READERS: usize = 4;

pub(super) enum Input {
    Opened(Vec<Layer>),
    Pending(Job),
}

/// The inputs in the order in which their layers are stacked.
pub(super) struct Inputs {
    pub all: Vec<Input>,
    pub flags: FlagCheck,
}

/// Collects how the style flags fitted each input.
pub(super) struct FlagCheck {
    styles: Arc<Styles>,
    /// Each has its own `--expr`, which must have fitted a raster.
    options: Vec<OpenOptions>,
    outcomes: Vec<Arc<OnceLock<Styled>>>,
    /// The outcome for the layers that are not among the inputs.
    others: Styled,
}

impl FlagCheck {
    /// Styles a layer that is not among the inputs.
    pub fn style(&mut self, subject: Subject, layer: &mut Layer) {
        self.styles.apply(subject, layer, &mut self.others);
    }

    /// Fails if a flag has fitted no layer. All inputs must have been opened.
    pub fn run(&self, stack: &mut Stack) -> Result<(), Failure> {
        let of_inputs = self.outcomes.iter().filter_map(|outcome| outcome.get());
        self.options.iter().try_for_each(OpenOptions::check_calculation)?;
        self.styles.finish(&of_inputs.chain([&self.others]).collect::<Vec<_>>(), stack)
    }
}

/// All that is needed to open one input, on any thread.
#[derive(Clone)]
struct Order {
    wanted: Wanted,
    /// Its place among the arguments, counted from 1. `--terrain` has 0.
    number: usize,
    settings: Settings,
    options: OpenOptions,
    styles: Arc<Styles>,
    styled: Arc<OnceLock<Styled>>,
}

impl Order {
    fn argument(&self) -> Argument<'_> {
        Argument { number: self.number, spec: self.wanted.spec() }
    }

    fn open(&self, options: &OpenOptions) -> Result<Vec<Layer>, Failure> {
        let mut layers = self.wanted.open(&self.settings, options)?;
        let is_backdrop = self.settings.role.is_some_and(|role| role != LayerRole::Overlay)
            && (self.number == 0 || self.wanted.is_from_map());
        let subject = if is_backdrop {
            Subject::Backdrop(Some(self.argument()))
        } else {
            Subject::File(self.argument())
        };
        let mut styled = Styled::default();
        for layer in &mut layers {
            self.styles.apply(subject, layer, &mut styled);
        }
        _ = self.styled.set(styled);
        Ok(layers)
    }

    fn open_in_background(&self, reporter: &Reporter) {
        let order = self.clone();
        let options =
            reporting_to(reporter, self.options.clone(), move |layer| order.prepare_growing(layer));
        reporter.finish(self.open(&options).map_err(Into::into));
    }

    /// The finished layer will take over the look of the one that shows its first features.
    fn prepare_growing(&self, layer: &mut Layer) {
        layer.origin.spec = Some(secrets::shown(self.wanted.spec()));
        let mut stored = self.wanted.stored.iter();
        if let Some(own) =
            stored.find(|own| own.layer_name().is_none_or(|name| name == layer.name()))
        {
            own.style(layer);
        }
        self.styles.apply(Subject::Growing(self.argument()), layer, &mut Styled::default());
    }

    /// How many bytes opening reads at most, or `None` if that cannot be told in advance.
    fn bytes_to_read(&self) -> Option<u64> {
        let spec = self.wanted.spec();
        // Opening a layer of vector tiles as features waits for some tiles.
        let reads_tiles = self.options.part.layer.is_some() || self.options.part.needs_features;
        let is_quick = Source::is_template(spec) && !reads_tiles && !self.wanted.names_a_layer();
        if is_quick || self.settings.follow.is_some() || self.wanted.opens_at_once(&self.settings) {
            return Some(0);
        }
        let spec = path_from_file_url(spec).unwrap_or(spec.into());
        if spec == "-"
            || spec.contains("://")
            || spec.ends_with(TILE_PATTERN)
            || is_pattern_of_grids(&spec)
        {
            return None;
        }
        // A member of an archive costs as much as the archive.
        let mut existing =
            Path::new(&spec).ancestors().filter_map(|path| Some((path, path.metadata().ok()?)));
        match existing.next() {
            Some((_, found)) if found.is_file() => Some(found.len()),
            Some((path, found)) if path == Path::new(&spec) => {
                (found.is_dir() && files::has_zoom_levels(path)).then_some(0)
            }
            // It is the name of a tile source, or a mistake that is best reported at once.
            _ => Some(0),
        }
    }
}

/// Gives each input the settings and the options that it is opened with.
fn orders_of(
    plan: &Plan,
    followed: &[String],
    settings: &Settings,
    catalog: &Catalog,
    flags: &mut FlagCheck,
) -> Result<Vec<Order>, Failure> {
    let arguments = plan.inputs.iter().filter(|wanted| !wanted.is_from_map());
    let paths: Vec<_> = arguments.map(Wanted::spec).collect();
    let shared = settings.options_for(&paths, None);
    flags.options.push(shared.clone());
    let terrain =
        settings.terrain.as_deref().filter(|&spec| spec != "off").map(Wanted::of_argument);
    let numbered = terrain.iter().map(|terrain| (0, terrain)).chain((1..).zip(&plan.inputs));
    let mut unused: Vec<&LayerGroup> =
        plan.groups.iter().filter(|group| !group.reading().is_empty()).collect();
    let mut orders = Vec::new();
    for (number, wanted) in numbered {
        let argument = Argument { number, spec: wanted.spec() };
        let mut own = wanted.settings(settings);
        if number == 0 {
            own.role = Some(LayerRole::Terrain);
        }
        if !wanted.is_from_map() && !followed.iter().any(|path| path == wanted.spec()) {
            own.follow = None;
        }
        let mut of_groups = Settings::default();
        for group in plan.groups.iter().filter(|group| group.target.names_argument(argument)) {
            of_groups = group.settings.clone().or(of_groups);
        }
        unused.retain(|group| !group.target.names_argument(argument));
        let has_own_layer = of_groups.layer.is_some();
        let has_own_expression = of_groups.expr.is_some() || wanted.is_from_map();
        let mut own = of_groups.or(own);
        if !plan.may_follow {
            own.follow = None;
        }
        let mut options = own.options_for(&[wanted.spec()], None);
        options.catalog = wanted.catalog(catalog, settings);
        options.part.has_other_inputs =
            plan.inputs.len() > 1 && !has_own_layer && !wanted.is_from_map();
        if !has_own_expression {
            options.calculation.clone_from(&shared.calculation);
        } else if !wanted.is_from_map() {
            flags.options.push(options.clone());
        }
        let styles = flags.styles.clone();
        orders.push(Order {
            wanted: wanted.clone(),
            number,
            settings: own,
            options,
            styles,
            styled: Arc::default(),
        });
    }
    match unused
        .first()
        .and_then(|group| Some((&group.target, group.reading().iter().next()?.0.replace('_', "-"))))
    {
        Some((target, name)) => Err(Failure::Usage(format!(
            "--{name} says how a file is read, and no file is called {}; name the file after --for",
            quoted(&target.0)
        ))),
        None => Ok(orders),
    }
}

/// Opens the terrain, the files and the live layers, and applies the style flags to them. Without
/// a `waker`, this waits for all of them.
pub(super) fn open(
    plan: &Plan,
    followed: &[String],
    settings: &Settings,
    catalog: &Catalog,
    waker: Option<&Waker>,
) -> Result<Inputs, Failure> {
    let mut flags = FlagCheck {
        styles: Arc::new(Styles::new(settings, &plan.groups)),
        options: Vec::new(),
        outcomes: Vec::new(),
        others: Styled::default(),
    };
    let mut all = Vec::new();
    let mut slow = VecDeque::new();
    let mut bytes_left = MAX_AWAITED_BYTES;
    let progress = progress::hook();
    for order in orders_of(plan, followed, settings, catalog, &mut flags)? {
        flags.outcomes.push(order.styled.clone());
        let awaited_bytes = order.bytes_to_read().filter(|&bytes| bytes <= bytes_left);
        bytes_left -= awaited_bytes.unwrap_or(0);
        if let (Some(waker), None) = (waker, awaited_bytes) {
            let (job, reporter) = Job::new(order.wanted.spec(), waker.clone());
            slow.push_back((order, reporter));
            all.push(Input::Pending(job));
        } else {
            let options = OpenOptions { progress: progress.clone(), ..order.options.clone() };
            all.push(Input::Opened(order.open(&options)?));
        }
    }
    let mut gps: Vec<_> = live::gps(settings).into_iter().collect();
    for layer in &mut gps {
        flags.style(Subject::Gps, layer);
    }
    all.push(Input::Opened(gps));

    start_readers(slow)?;
    let deadline = Instant::now() + GRACE;
    for input in &mut all {
        if let Input::Pending(job) = input
            && let Some(outcome) = job.outcome_by(deadline)
        {
            *input = Input::Opened(outcome.map_err(Failure::usage)?);
        }
    }
    Ok(Inputs { all, flags })
}

fn start_readers(orders: VecDeque<(Order, Reporter)>) -> Result<(), Failure> {
    let reader_count = orders.len().min(MAX_READERS);
    let queue = Arc::new(Mutex::new(orders));
    for _ in 0..reader_count {
        let queue = queue.clone();
        let take_next = move || queue.lock().ok()?.pop_front();
        let work = move || {
            while let Some((order, reporter)) = take_next() {
                order.open_in_background(&reporter);
            }
        };
        spawn_reader(work)
            .map_err(|error| Failure::Failed(format!("cannot start a thread: {error}")))?;
    }
    Ok(())
}

/// Makes the options report progress to the explorer, and show it what has been read of a slow
/// file. `prepare` gets each such layer first.
pub(super) fn reporting_to(
    reporter: &Reporter,
    options: OpenOptions,
    prepare: impl Fn(&mut Layer) + Send + Sync + 'static,
) -> OpenOptions {
    let progress = Some(reporter.progress_hook());
    let reporter = reporter.clone();
    let show = move |source: SharedSource| {
        let mut layer = Layer::from_source(&source.describe().provenance.name, source);
        prepare(&mut layer);
        reporter.show_growing(layer);
    };
    OpenOptions { progress, on_arrival: Some(Arc::new(show)), ..options }
}
