//! Inputs that are opened in the background while the explorer runs: the slow ones of the command
//! line, and all that the user adds.
//!
//! When the last input of the command line has arrived, the map is as it would have been had the
//! explorer waited for them.

mod framing;
mod input;
mod job;

use std::time::{Duration, Instant};

use self::framing::is_in_view;
pub(crate) use self::framing::{Framing, data_extent, lacks_tile_extent};
pub(crate) use self::input::Input;
pub(in crate::app) use self::job::warm_up;
pub(crate) use self::job::{Job, Opener, Progress, Reporter, spawn_reader};
use crate::app::request::{Destination, Effect, PointerReset, Request, Requests};
use crate::app::tasks::{TaskError, discard};
use crate::folders::expand_home;
use crate::layers::{Layer, LayerId, Role, Stack};
use crate::tiles::Waker;
use crate::widget::MapState;

/// How many of a file's bad records a notice names.
pub(in crate::app) const MAX_PROBLEMS_SHOWN: usize = 2;
/// The view follows a growing layer at most this often, since each move loads other tiles.
const REFIT_INTERVAL: Duration = Duration::from_secs(1);

type CheckFlags = Box<dyn FnOnce(&mut Stack) -> Result<(), TaskError>>;

/// The inputs of the command line, of which some are still being opened.
#[derive(Default)]
pub(crate) struct SlowStart {
    /// All of them, in the order in which their layers are stacked.
    pub inputs: Vec<Input>,
    /// The base map and what came with it, if a set of tiles among the inputs is to replace them.
    pub stand_ins: Vec<LayerId>,
    /// `None` if the user has named a place.
    pub framing: Option<Framing>,
    /// Says whether the style flags fit the inputs, once all have arrived.
    pub check_flags: Option<CheckFlags>,
}

/// What the command line has to print when the explorer has ended.
#[derive(Default)]
pub(crate) struct Aftermath {
    /// The notes of the layers that arrived late, and the failures that were only notices.
    pub notes: Vec<String>,
    /// The failure that ended the explorer before the user had begun to use it.
    pub failure: Option<TaskError>,
}

/// What the layer list has to know of the inputs that the user has added.
#[derive(Default)]
pub(super) struct Added {
    pub newest_layer: Option<LayerId>,
    pub failed_spec: Option<String>,
}

pub(crate) struct Openings {
    opener: Opener,
    waker: Waker,
    /// Its `inputs` go on with those that the user has added.
    start: SlowStart,
    argument_count: usize,
    /// The name of the base map at the start, which tells whether the user has chosen another.
    first_base_name: String,
    /// The index of the first added input that may still move the view.
    first_to_fit: usize,
    /// The added input to which the view has last been moved.
    fitted: Option<usize>,
    last_fit: Option<Instant>,
    has_unframed_arrival: bool,
    is_in_use: bool,
    aftermath: Aftermath,
}

impl Openings {
    pub(in crate::app) fn new(
        start: SlowStart,
        map: &MapState,
        opener: Opener,
        waker: Waker,
    ) -> Self {
        Self {
            opener,
            waker,
            argument_count: start.inputs.len(),
            start,
            first_base_name: map.source().name().into(),
            first_to_fit: 0,
            fitted: None,
            last_fit: None,
            has_unframed_arrival: false,
            is_in_use: false,
            aftermath: Aftermath::default(),
        }
    }

    /// The inputs that are being opened.
    pub fn pending(&self) -> impl Iterator<Item = &Job> {
        self.start.inputs.iter().filter_map(|input| input.job.as_ref())
    }

    /// From now on, a failure is a notice and does not end the program.
    pub(in crate::app) fn on_user_action(&mut self) {
        self.is_in_use = true;
    }

    pub(in crate::app) fn on_user_moved_view(&mut self) {
        self.start.framing = None;
        self.first_to_fit = self.start.inputs.len();
    }

    pub(in crate::app) fn take_aftermath(&mut self) -> Aftermath {
        std::mem::take(&mut self.aftermath)
    }

    pub(super) fn open(&mut self, spec: &str) {
        let open = self.opener.clone();
        let typed = spec.to_owned();
        let job = Job::start(spec, self.waker.clone(), move |reporter| {
            open(&expand_home(&typed).to_string_lossy(), reporter)
        });
        self.start.inputs.push(Input::pending(job));
    }

    /// Puts whatever has arrived into the stack. [`Self::frame`] must follow.
    pub(super) fn poll<A>(&mut self, map: &mut MapState) -> (Requests<A>, Added) {
        let mut requests = Vec::new();
        let mut added = Added::default();
        for index in 0..self.start.inputs.len() {
            requests.extend(self.poll_input(index, map, &mut added));
        }
        if self.have_arguments_arrived()
            && let Some(check_flags) = self.start.check_flags.take()
            && let Err(error) = check_flags(map.layers_mut())
        {
            requests.push(self.fail(error));
        }
        (requests, added)
    }

    fn have_arguments_arrived(&self) -> bool {
        self.start.inputs[..self.argument_count].iter().all(|input| input.job.is_none())
    }

    fn poll_input<A>(
        &mut self,
        index: usize,
        map: &mut MapState,
        added: &mut Added,
    ) -> Requests<A> {
        let is_argument = index < self.argument_count;
        let Some((input, later)) = self.start.inputs[index..].split_first_mut() else {
            return Vec::new();
        };
        let Some(job) = &input.job else { return Vec::new() };
        let spec = job.spec.clone();
        let news = job.take_news();
        let above: Vec<_> = later.iter().flat_map(|input| input.layers.clone()).collect();
        let was_unseen = input.layers.is_empty();
        let mut requests = Vec::new();
        for layer in news.growing {
            input.show_growing(layer, &above, map.layers_mut());
        }
        match news.outcome {
            None => {}
            Some(Ok(layers)) => {
                input.job = None;
                if let Some(layers) =
                    input.carry_style_over(&spec, layers, map.layers(), &self.waker)
                {
                    requests = self.receive(index, layers, &above, map);
                }
            }
            Some(Err(error)) => {
                input.job = None;
                // A read is given up when the user has removed the layer that it fills.
                let is_given_up =
                    !was_unseen && input.layers.iter().all(|&id| map.layers().get(id).is_none());
                input.finish(Vec::new(), &above, map.layers_mut());
                if is_argument {
                    // The flags may have been meant for this input.
                    self.start.check_flags = None;
                }
                if is_given_up {
                    return Vec::new();
                }
                if !is_argument {
                    added.failed_spec = Some(spec);
                    return vec![Request::Notify(error.to_string())];
                }
                return vec![self.fail(error)];
            }
        }
        if !is_argument {
            let input = &self.start.inputs[index];
            if was_unseen && let Some(&id) = input.layers.last() {
                added.newest_layer = Some(id);
            }
            requests.extend(self.go_to_added(index, map));
        }
        requests
    }

    fn receive<A>(
        &mut self,
        index: usize,
        mut layers: Vec<Layer>,
        above: &[LayerId],
        map: &mut MapState,
    ) -> Requests<A> {
        let remarks = layers.iter().flat_map(|layer| layer.remarks(MAX_PROBLEMS_SHOWN));
        let mut requests: Requests<A> = remarks.map(Request::Notify).collect();
        if index < self.argument_count {
            self.has_unframed_arrival = true;
            self.aftermath.notes.extend(layers.iter().flat_map(Layer::notes));
            if let Some(tiles) = layers.iter_mut().find(|layer| layer.may_become_base())
                && map.source().name() == self.first_base_name
                && let Some(stand_ins) = self.take_stand_ins(map.layers())
            {
                for id in stand_ins {
                    discard(map.layers_mut().remove(id));
                }
                tiles.role = Role::Base;
                requests.push(Request::NoteBaseMap);
            }
        }
        self.start.inputs[index].finish(layers, above, map.layers_mut());
        requests
    }

    /// The layers to remove for a new base map, or `None` if another input is the base map.
    fn take_stand_ins(&mut self, stack: &Stack) -> Option<Vec<LayerId>> {
        let stand_ins = std::mem::take(&mut self.start.stand_ins);
        stack.base().is_none_or(|(id, _)| stand_ins.contains(&id)).then_some(stand_ins)
    }

    /// Zooms to the newest layer of an added input, if its extent is known. For map tiles, unlike
    /// features and rasters, the view moves only if its centre is outside that extent.
    fn go_to_added<A>(&mut self, index: usize, map: &mut MapState) -> Option<Request<A>> {
        let input = &self.start.inputs[index];
        let center = map.camera().center();
        let (id, bounds) = input.layers.iter().rev().find_map(|&id| {
            let layer = map.layers().get(id)?;
            let bounds = layer.bounds()?;
            let is_data = layer.feature_set().is_some() || layer.content().raster().is_some();
            (is_data || !bounds.contains(center)).then_some((id, bounds))
        })?;
        let is_first_fit = self.fitted != Some(index);
        let has_outgrown = self.may_refit() && !is_in_view(bounds, map);
        if index < self.first_to_fit || !(is_first_fit || has_outgrown || input.job.is_none()) {
            return None;
        }
        self.start.framing = None;
        self.first_to_fit = index;
        self.fitted = Some(index);
        self.last_fit = Some(Instant::now());
        if is_first_fit {
            return Some(Request::GoTo(Destination::Layer(id)));
        }
        // Only the first move is a step in the history.
        map.fit_layer(id).err().map(|error| Request::Notify(error.to_string()))
    }

    fn may_refit(&self) -> bool {
        self.last_fit.is_none_or(|last| last.elapsed() >= REFIT_INTERVAL)
    }

    /// Fits the view to the inputs of the command line, unless the user has moved it. The map must
    /// have its final area, which a track's profile makes smaller.
    pub(in crate::app) fn frame<A>(&mut self, map: &mut MapState) -> Requests<A> {
        let Some(framing) = self.start.framing else { return Vec::new() };
        let extent = data_extent(map.layers());
        if extent.is_none() && lacks_tile_extent(map.layers()) {
            return Vec::new();
        }
        let has_outgrown = extent.is_some_and(|extent| {
            self.last_fit.is_none() || self.may_refit() && !is_in_view(extent, map)
        });
        let is_last_fit = self.have_arguments_arrived();
        if !(std::mem::take(&mut self.has_unframed_arrival) || has_outgrown || is_last_fit) {
            return Vec::new();
        }
        self.last_fit = Some(Instant::now());
        if is_last_fit {
            self.start.framing = None;
        }
        match framing.apply(map) {
            // The CRS may yet be able to show the middle of all the data.
            Err(error) if is_last_fit => vec![self.fail(error.into())],
            _ => vec![Request::ResetPointer(PointerReset::AfterResize)],
        }
    }

    fn fail<A>(&mut self, error: TaskError) -> Request<A> {
        if self.is_in_use {
            self.aftermath.notes.push(error.to_string());
            return Request::Notify(error.to_string());
        }
        self.aftermath.failure.get_or_insert(error);
        Request::Effect(Effect::Quit)
    }
}
