//! Opens the inputs that the command line names. The explorer waits only for those that are quick,
//! and gets the others as jobs that go on in the background.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::failure::Failure;
use super::style::{self, Styled};
use super::{files, live, progress};
use crate::app::{Job, Reporter, spawn_reader};
use crate::features::source::SharedSource;
use crate::formats::{OpenOptions, TILE_PATTERN};
use crate::layers::Layer;
use crate::settings::Settings;
use crate::text::path_from_file_url;
use crate::tiles::{Catalog, Source, Waker};

/// Local files are opened before the first frame until their sizes add up to this.
const MAX_AWAITED_BYTES: u64 = 4 << 20;
/// The first frame waits this long for the other inputs, so that a quick one causes no flash of
/// another view.
const GRACE: Duration = Duration::from_millis(200);
const MAX_READERS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Terrain,
    Data,
    Followed,
}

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
    settings: Arc<Settings>,
    options: OpenOptions,
    outcomes: Vec<Arc<OnceLock<Styled>>>,
}

impl FlagCheck {
    /// Fails if a flag has fitted no layer. All inputs must have been opened.
    pub fn run(&self) -> Result<(), Failure> {
        let outcomes: Vec<_> = self.outcomes.iter().filter_map(|outcome| outcome.get()).collect();
        self.options.check_calculation().map_err(Failure::usage)?;
        style::check(&self.settings, &outcomes)
    }
}

/// All that is needed to open one input, on any thread.
struct Order {
    spec: String,
    kind: Kind,
    settings: Arc<Settings>,
    options: OpenOptions,
    styled: Arc<OnceLock<Styled>>,
}

impl Order {
    fn open(&self, options: OpenOptions) -> Result<Vec<Layer>, Failure> {
        let mut layers = match self.kind {
            Kind::Terrain => {
                // `--layer`, `--bbox`, `--expr` and the style flags do not apply to the terrain.
                let options =
                    OpenOptions { part: Default::default(), calculation: None, ..options };
                let terrain = Layer::open_terrain(&self.spec, &options);
                return Ok(vec![terrain.map_err(|cause| Failure::about("--terrain", cause))?]);
            }
            Kind::Followed => vec![live::follow(&self.spec, &self.settings)?],
            Kind::Data => Layer::open_with(&self.spec, &options).map_err(Failure::usage)?,
        };
        _ = self.styled.set(style::apply(&self.settings, &mut layers));
        Ok(layers)
    }

    fn open_in_background(&self, reporter: &Reporter) {
        let settings = self.settings.clone();
        let options = reporting_to(reporter, self.options.clone(), move |layer| {
            style::apply_to_growing(&settings, layer);
        });
        reporter.finish(self.open(options).map_err(Into::into));
    }

    /// How many bytes opening reads at most, or `None` if that cannot be told in advance.
    fn bytes_to_read(&self) -> Option<u64> {
        // Opening a layer of vector tiles as features waits for some tiles.
        let reads_tiles = self.options.part.layer.is_some() || self.options.part.needs_features;
        if self.kind == Kind::Followed || Source::is_template(&self.spec) && !reads_tiles {
            return Some(0);
        }
        let spec = path_from_file_url(&self.spec).unwrap_or(self.spec.clone());
        if spec == "-" || spec.contains("://") || spec.ends_with(TILE_PATTERN) {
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

/// Opens the terrain, the files and the live layers, and applies the style flags to them. Without
/// a `waker`, this waits for all of them.
pub(super) fn open(
    paths: &[&str],
    followed: &[&str],
    settings: &Settings,
    catalog: &Catalog,
    waker: Option<&Waker>,
) -> Result<Inputs, Failure> {
    let options = OpenOptions { catalog: catalog.clone(), ..settings.options_for(paths, None) };
    let terrain = settings.terrain.as_deref().filter(|&spec| spec != "off");
    let kind_of = |path| if followed.contains(&path) { Kind::Followed } else { Kind::Data };
    let files = paths.iter().map(|&path| (path, kind_of(path)));
    let mut flags = FlagCheck {
        settings: Arc::new(settings.clone()),
        options: options.clone(),
        outcomes: Vec::new(),
    };
    let mut all = Vec::new();
    let mut slow = VecDeque::new();
    let mut bytes_left = MAX_AWAITED_BYTES;
    let progress = progress::hook();
    for (spec, kind) in terrain.map(|spec| (spec, Kind::Terrain)).into_iter().chain(files) {
        let order = Order {
            spec: spec.into(),
            kind,
            settings: flags.settings.clone(),
            options: options.clone(),
            styled: Arc::default(),
        };
        flags.outcomes.push(order.styled.clone());
        let awaited_bytes = order.bytes_to_read().filter(|&bytes| bytes <= bytes_left);
        bytes_left -= awaited_bytes.unwrap_or(0);
        if let (Some(waker), None) = (waker, awaited_bytes) {
            let (job, reporter) = Job::new(spec, waker.clone());
            slow.push_back((order, reporter));
            all.push(Input::Pending(job));
        } else {
            let options = OpenOptions { progress: progress.clone(), ..options.clone() };
            all.push(Input::Opened(order.open(options)?));
        }
    }
    let mut gps: Vec<_> = live::gps(settings).into_iter().collect();
    flags.outcomes.push(Arc::new(style::apply(settings, &mut gps).into()));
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
