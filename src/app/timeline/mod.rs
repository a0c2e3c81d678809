//! Steps and plays through time and the other dimensions of the layers, and chooses their variables.

mod menus;
mod playing;

use std::sync::Arc;
use std::time::Instant;

use self::playing::Playing;
use super::request::{Request, Requests, notify};
use super::tasks::discard;
use crate::layers::{Layer, LayerId, Stack, VariableRequest};
use crate::raster::{Axis, AxisKind};

const NO_GRID_NOTICE: &str =
    "No NetCDF, Zarr or GRIB file is shown. Press o and then a to open one.";
/// The rates of play, in steps a second.
const RATES: [f64; 7] = [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 200.0];
const DEFAULT_RATE: usize = 3;

#[derive(Clone, Debug)]
pub(crate) enum TimelineAction {
    /// Moves along the active dimension by this many steps.
    Step(isize),
    /// Moves by this many levels. Up is towards the sky.
    StepLevel(isize),
    GoTo {
        dial: usize,
        step: usize,
    },
    /// Makes this dimension the active one, or without a number the next.
    Activate(Option<usize>),
    TogglePlay,
    /// Plays faster by this many of the rates.
    ChangeRate(isize),
    /// Opens a variable or a pair of them, in the background.
    OpenVariable(String),
    ToggleArrows,
    /// Puts a variable that has opened beside or in place of a layer. The `Arc` has one owner.
    ShowVariable(LayerId, Arc<Layer>),
}

/// One dimension that can be moved along.
pub(crate) struct Dial {
    pub axis: Arc<Axis>,
    /// The step that the map shows.
    pub shown: usize,
    /// The step that the user has asked for.
    pub target: usize,
    /// The step that is being loaded.
    loading: usize,
}

pub(crate) struct Timeline {
    dials: Vec<Dial>,
    /// The axes of the shown layers, from which the dials were made.
    axes: Vec<Arc<Axis>>,
    has_layer: bool,
    /// The dial that the keys for stepping and playing move.
    active: usize,
    rate: usize,
    playing: Option<Playing>,
    /// Whether a step has arrived since the last frame.
    has_undrawn_step: bool,
    /// The layer that was selected in the layer list when this was last brought up to date.
    selected: Option<LayerId>,
}

impl Timeline {
    pub fn of(stack: &Stack) -> Self {
        let mut timeline = Self {
            dials: Vec::new(),
            axes: Vec::new(),
            has_layer: false,
            active: 0,
            rate: DEFAULT_RATE,
            playing: None,
            has_undrawn_step: false,
            selected: None,
        };
        timeline.follow_layers(stack);
        timeline
    }

    pub fn dials(&self) -> &[Dial] {
        &self.dials
    }

    pub fn active(&self) -> usize {
        self.active
    }

    /// The dial that PgUp and PgDn move: the vertical one, or else the first that is not time.
    pub fn level(&self) -> Option<usize> {
        let position = |is_meant: fn(AxisKind) -> bool| {
            self.dials.iter().position(|dial| is_meant(dial.axis.kind))
        };
        position(|kind| matches!(kind, AxisKind::Vertical { .. }))
            .or(position(|kind| kind != AxisKind::Time))
    }

    pub fn is_playing(&self) -> bool {
        self.playing.is_some()
    }

    /// A title, and a row for each dial.
    pub fn row_count(&self) -> u16 {
        if self.has_layer { 1 + self.dials.len() as u16 } else { 0 }
    }

    /// The layer whose variable is named and can be changed: the selected one, or else the topmost.
    pub fn subject<'a>(&self, stack: &'a Stack) -> Option<(LayerId, &'a Layer)> {
        let cubes = || stack.shown().rev().filter(|(_, layer)| layer.slice().is_some());
        let colored = || cubes().filter(|(_, layer)| !layer.content().is_arrows());
        colored()
            .find(|(id, _)| Some(*id) == self.selected)
            .or_else(|| colored().next())
            .or_else(|| cubes().next())
    }

    pub(super) fn update(
        &mut self,
        action: TimelineAction,
        stack: &mut Stack,
    ) -> Requests<TimelineAction> {
        let Some((id, layer)) = self.subject(stack) else { return notify(NO_GRID_NOTICE) };
        match action {
            TimelineAction::OpenVariable(name) => return open_variable(id, layer, name),
            TimelineAction::ToggleArrows => return toggle_arrows(id, stack),
            TimelineAction::ShowVariable(beside, layer) => {
                return show_variable(beside, layer, stack);
            }
            _ if self.dials.is_empty() => {
                return notify("This variable has only one step. V lists the others.");
            }
            TimelineAction::Step(steps) => {
                self.playing = None;
                self.dials[self.active].move_by(steps);
            }
            TimelineAction::StepLevel(steps) => {
                let Some(level) = self.level() else {
                    return notify("This variable has only one level.");
                };
                let dial = &mut self.dials[level];
                dial.move_by(if dial.axis.runs_down() { -steps } else { steps });
            }
            TimelineAction::GoTo { dial, step } => {
                if dial == self.active {
                    self.playing = None;
                }
                if let Some(dial) = self.dials.get_mut(dial) {
                    dial.target = step.min(dial.axis.len() - 1);
                }
            }
            TimelineAction::Activate(dial) => {
                self.playing = None;
                self.active = dial.unwrap_or(self.active + 1) % self.dials.len();
            }
            TimelineAction::TogglePlay if self.playing.take().is_some() => {}
            TimelineAction::TogglePlay => self.play(),
            TimelineAction::ChangeRate(steps) => {
                self.rate = self.rate.saturating_add_signed(steps).min(RATES.len() - 1);
                self.play();
                return notify(format!("steps a second: {}", RATES[self.rate]));
            }
        }
        Vec::new()
    }

    fn play(&mut self) {
        self.playing =
            Some(Playing::new(self.dials[self.active].target, RATES[self.rate], Instant::now()));
    }

    /// Moves the active dial to the step that is due, if it is playing. That waits until the step before has
    /// been sent in full, or else a slow link would show a patchwork of steps.
    pub(super) fn follow_clock(&mut self, now: Instant, is_screen_behind: bool, stack: &mut Stack) {
        let is_busy = is_screen_behind || stack.is_stepping();
        if let Some((playing, dial)) = self.playing.as_mut().zip(self.dials.get_mut(self.active)) {
            if is_busy {
                playing.wait(now);
            } else if !self.has_undrawn_step {
                dial.target = playing.advance(now, dial.axis.len());
                self.advance(stack);
            }
        }
        self.has_undrawn_step = false;
    }

    pub(super) fn next_change(&self) -> Option<Instant> {
        Some(self.playing.as_ref()?.next_change())
    }

    pub(super) fn settle(&mut self, selected: Option<LayerId>, stack: &mut Stack) {
        self.selected = selected;
        stack.align_new_cubes();
        self.follow_layers(stack);
        self.advance(stack);
        // A file that has been read again arrives as a step does, and brings new axes.
        self.follow_layers(stack);
    }

    /// A step is loaded to its end before the next begins, so a key that is held down still shows some.
    fn advance(&mut self, stack: &mut Stack) {
        loop {
            stack.finish_step_if_ready();
            if stack.is_stepping() {
                return;
            }
            for dial in &mut self.dials {
                self.has_undrawn_step |= dial.shown != dial.loading;
                dial.shown = dial.loading;
            }
            let moved = self.dials.iter().filter(|dial| dial.target != dial.shown);
            let steps: Vec<_> = moved.map(|dial| (&*dial.axis, dial.target)).collect();
            if steps.is_empty() {
                return;
            }
            let is_only_played = self.playing.is_some()
                && self
                    .dials
                    .iter()
                    .enumerate()
                    .all(|(index, dial)| index == self.active || dial.target == dial.shown);
            stack.begin_step(&steps, is_only_played);
            for dial in &mut self.dials {
                dial.loading = dial.target;
            }
        }
    }

    /// Makes the dials anew if the layers have other axes than before.
    fn follow_layers(&mut self, stack: &Stack) {
        self.has_layer = stack.slices().next().is_some();
        let axes = || stack.slices().flat_map(|slice| slice.axes());
        if axes().map(Arc::as_ptr).eq(self.axes.iter().map(Arc::as_ptr)) {
            return;
        }
        self.axes = axes().cloned().collect();
        let dial_of = |(axis, step)| Dial { axis, shown: step, target: step, loading: step };
        let old =
            std::mem::replace(&mut self.dials, stack.dials().into_iter().map(dial_of).collect());
        let is_same = |dial: &Dial| {
            old.get(self.active).is_some_and(|before| before.axis.is_like(&dial.axis))
        };
        let active = self.dials.iter().position(is_same);
        self.active = active.unwrap_or(0);
        if active.is_none() {
            self.playing = None;
        }
    }
}

impl Dial {
    fn move_by(&mut self, steps: isize) {
        self.target = self.target.saturating_add_signed(steps).min(self.axis.len() - 1);
    }
}

fn open_variable(id: LayerId, layer: &Layer, name: String) -> Requests<TimelineAction> {
    let Some(request) = VariableRequest::of(layer, name) else {
        return notify("This layer is computed from several files. Press o to show one of them.");
    };
    vec![Request::run(move || Ok(TimelineAction::ShowVariable(id, Arc::new(request.open()?))))]
}

fn arrows_in(stack: &Stack) -> Option<LayerId> {
    stack.iter().rfind(|(_, layer)| layer.content().is_arrows()).map(|(id, _)| id)
}

fn toggle_arrows(id: LayerId, stack: &mut Stack) -> Requests<TimelineAction> {
    if let Some(arrows) = arrows_in(stack).filter(|&arrows| arrows != id) {
        discard(stack.remove(arrows));
        return Vec::new();
    }
    let Some(layer) = stack.get(id) else { return Vec::new() };
    match layer.origin.grids.as_ref().and_then(|grids| grids.vector_for(layer.name())) {
        Some(pair) => open_variable(id, layer, pair),
        None => notify(
            "No two variables look like a wind or a current.\nPress V and type their names, as in u,v.",
        ),
    }
}

/// Arrows replace other arrows, and colours replace colours.
fn show_variable(
    beside: LayerId,
    layer: Arc<Layer>,
    stack: &mut Stack,
) -> Requests<TimelineAction> {
    let Some(layer) = Arc::into_inner(layer) else { return Vec::new() };
    let notes = layer.notes().join("\n");
    let is_colored = stack.get(beside).is_some_and(|old| !old.content().is_arrows());
    match if layer.content().is_arrows() { arrows_in(stack) } else { is_colored.then_some(beside) }
    {
        Some(old) => discard(stack.replace(old, layer)),
        None => _ = stack.push(layer),
    }
    if notes.is_empty() { Vec::new() } else { notify(notes) }
}
