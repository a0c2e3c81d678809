//! Reads the features of one request: all of them if they fit, and otherwise a fair sample.
//!
//! Where a sample is cheap, a small one is read first and then refined. Elsewhere the rows are read
//! once, and what is held is thinned whenever it grows too large.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::coverage::{Coverage, Detail};
use super::density::Density;
use super::limits::Limits;
use super::request::Request;
use super::snapshot::Snapshot;
use crate::features::FeatureSet;
use crate::features::source::{Description, FeatureSource, Query, ScanError, TOP_LEVEL, Thinning};
use crate::memory::Claim;
use crate::style::StyleOption;

/// One step of refining multiplies a sample by at most 2 to this power.
const MAX_LEVELS_PER_STEP: u8 = 3;
/// Classes are fitted to a sample of the whole layer with at most this many features.
const CLASSIFIED_FEATURES: u64 = 40_000;
/// If fewer of them pass the filter, the first view gives better classes.
const MIN_CLASSIFIED: usize = 500;
const MAX_CLUSTERS: usize = 8_000;
/// An empty view waits this long for features before it shows their density.
const DENSITY_DELAY: Duration = Duration::from_millis(150);
/// The time between two snapshots within a long pass.
const SNAPSHOT_INTERVAL: Duration = Duration::from_millis(300);
/// The last view's features stay this long rather than give way to a coarser sample.
const STAND_IN_TIME: Duration = Duration::from_millis(1000);

/// The thread's side of a loader.
pub(super) trait Recipient {
    /// Whether the request has been replaced or its layer dropped.
    fn is_cancelled(&self) -> bool;

    /// Whether anyone looks at results before they are final.
    fn wants_progress(&self) -> bool;

    fn receive(&self, snapshot: Snapshot);
}

/// Why reading stops early.
enum Stop {
    Cancelled,
    /// The first sample does not fit.
    Overflow,
    Failed(ScanError),
}

/// What to do when the features that are held exceed a limit during a pass.
#[derive(Clone, Copy)]
enum OnOverflow {
    Thin,
    Stop,
}

pub(super) struct Reading<'a> {
    source: &'a dyn FeatureSource,
    description: Description,
    request: &'a Request,
    recipient: &'a dyn Recipient,
    /// The last snapshot of the layer. Its classes are kept, so that colours survive a pan.
    earlier: Option<Snapshot>,
    /// A sample of the whole layer, whose classes come before those of `earlier`.
    classified: Option<FeatureSet>,
    density: Density,
    density_points: Option<Arc<FeatureSet>>,
    /// What has been read. Its `sample_level` is that of the last finished pass.
    held: FeatureSet,
    has_finished_a_pass: bool,
    limits: Limits,
    is_short_of_memory: bool,
    started: Instant,
    last_sent: Option<Instant>,
}

/// Passes each stage of the answer to `recipient`.
pub(super) fn read(
    source: &dyn FeatureSource,
    request: &Request,
    earlier: Option<Snapshot>,
    limits: Limits,
    recipient: &dyn Recipient,
) -> Result<(), ScanError> {
    let started = Instant::now();
    let description = source.describe();
    // Tiles are made to be drawn whole, and have no index that could show a density.
    let clusters = match description.tiling {
        Some(_) => Vec::new(),
        None => source.clusters(Some(request.region), MAX_CLUSTERS)?,
    };
    let classified = classified_sample(source, request, earlier.as_ref())?;
    let reading = Reading {
        source,
        held: FeatureSet::with_schema(&description.schema, description.provenance.clone()),
        description,
        request,
        recipient,
        earlier,
        classified,
        density: Density::new(&clusters, request.region),
        density_points: None,
        has_finished_a_pass: false,
        limits,
        is_short_of_memory: false,
        started,
        last_sent: None,
    };
    match reading.run() {
        Err(Stop::Failed(error)) => Err(error),
        Ok(()) | Err(Stop::Cancelled | Stop::Overflow) => Ok(()),
    }
}

/// Fits the classes of a new style to the whole layer, so that they are the same whichever view comes
/// first. Returns `None` if there is no need, or if a fair sample would take long.
fn classified_sample(
    source: &dyn FeatureSource,
    request: &Request,
    earlier: Option<&Snapshot>,
) -> Result<Option<FeatureSet>, ScanError> {
    let description = source.describe();
    let styled = request.style.styled();
    let has_classes =
        styled.option(StyleOption::ColorBy).or(styled.option(StyleOption::SizeBy)).is_some();
    let is_new = earlier.is_none_or(|earlier| {
        earlier.coverage.is_growing || earlier.request.style.styled().style() != styled.style()
    });
    let is_slow = description.is_remote || description.is_thinning_slow || description.is_growing;
    // The style of a layer of tiles is kept on a sample of all its levels.
    if has_classes && is_new && description.tiling.is_some() {
        return Ok(Some(FeatureSet::clone(&request.style)));
    }
    if !has_classes || !is_new || is_slow {
        return Ok(None);
    }
    let mut sample = source.read(&Query {
        thinning: Thinning::to_at_most(description.count, CLASSIFIED_FEATURES),
        columns: request.columns(&description, false),
        ..Query::default()
    })?;
    if let Some(filter) = styled.option(StyleOption::Where) {
        let is_whole = sample.len() as u64 == description.count;
        if sample.keep_matching(filter).is_err() || (sample.len() < MIN_CLASSIFIED && !is_whole) {
            return Ok(None);
        }
    }
    sample.styler().style_like(&request.style, None);
    Ok(Some(sample))
}

impl Reading<'_> {
    fn run(mut self) -> Result<(), Stop> {
        let is_plain = self.request.style.styled().fields().is_empty();
        let Description { is_remote, is_thinning_slow, .. } = self.description;
        if is_remote && is_plain && self.density.count() > self.limits.max_remote_features {
            self.density_points = Some(Arc::new(self.density.to_points()));
        } else if is_remote || is_thinning_slow {
            self.read_once()?;
        } else {
            self.read_and_refine()?;
        }
        tracing::debug!(
            layer = self.description.provenance.name,
            features = self.held.len(),
            level = self.held.sample_level,
            time = ?self.started.elapsed(),
            "read a view"
        );
        self.send(true);
        Ok(())
    }

    fn read_once(&mut self) -> Result<(), Stop> {
        // An estimate may be far too high, and says nothing of how many features pass a filter.
        let may_be_few = self.is_filtered() || self.density.count() <= 2 * self.limits.max_features;
        let by_count = if may_be_few { 0 } else { self.level_for(self.limits.max_features) };
        let earlier = self.earlier.as_ref().map(|earlier| &*earlier.set);
        let level = by_count.max(earlier.map_or(0, |set| self.level_for_features_like(set)));
        self.held.sample_level = level;
        self.pass(Thinning::at_level(level), level > 0, OnOverflow::Thin)?;
        self.refine(TOP_LEVEL, level > 0)
    }

    fn read_and_refine(&mut self) -> Result<(), Stop> {
        let level = self.level_for(self.limits.first_features);
        self.held.sample_level = level;
        match self.pass(Thinning::at_level(level), true, OnOverflow::Stop) {
            // There are too many large features to keep all, so they are sampled like the others.
            Err(Stop::Overflow) => {
                self.held.retain(|_| false);
                self.pass(Thinning::at_level(level), false, OnOverflow::Thin)?;
                self.refine(MAX_LEVELS_PER_STEP, false)
            }
            Ok(()) => self.refine(MAX_LEVELS_PER_STEP, true),
            Err(stop) => Err(stop),
        }
    }

    /// Adds finer levels for as long as they are expected to fit.
    fn refine(&mut self, max_step: u8, keeps_large: bool) -> Result<(), Stop> {
        loop {
            let level = self.held.sample_level;
            let fits = |step: &u8| {
                let factor = 1 << step;
                self.limits.allows(
                    self.held.len() as u64 * factor,
                    self.held.bytes().saturating_mul(factor),
                )
            };
            let Some(step) = (1..=level.min(max_step)).take_while(fits).last() else {
                let doubled = [self.held.len() as u64, self.held.bytes()].map(|size| size * 2);
                self.is_short_of_memory =
                    level > 0 && self.limits.is_worth_holding(doubled[0], doubled[1]);
                return Ok(());
            };
            self.send_progress();
            let before = self.held.clone();
            let finer = Thinning::refining(level, level - step);
            match self.pass(finer, keeps_large, OnOverflow::Stop) {
                Ok(()) => self.held.sample_level = finer.level,
                // Half a pass would not be a fair sample.
                Err(Stop::Overflow) => {
                    self.is_short_of_memory = self.held.bytes() > self.limits.room_bytes;
                    self.held = before;
                    return Ok(());
                }
                Err(stop) => return Err(stop),
            }
        }
    }

    /// Adds the picked rows to what is held.
    fn pass(
        &mut self,
        thinning: Thinning,
        keeps_large: bool,
        on_overflow: OnOverflow,
    ) -> Result<(), Stop> {
        // Names of a sample that takes long to read are not worth the wait.
        let has_names = thinning.level == 0 || !self.description.is_thinning_slow;
        let query = Query {
            thinning,
            keeps_large: keeps_large && (thinning.level > 0 || thinning.without.is_some()),
            columns: self.request.columns(&self.description, has_names),
            zoom: self.request.zoom,
            accepts_cut_features: true,
            ..Query::within(self.request.region)
        };
        let mut outcome = Ok(());
        let source = self.source;
        source
            .scan(&query, &mut |batch| {
                outcome = self.take(batch, thinning, on_overflow);
                if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
            .map_err(Stop::Failed)?;
        self.has_finished_a_pass |= outcome.is_ok();
        outcome
    }

    fn take(
        &mut self,
        mut batch: FeatureSet,
        asked: Thinning,
        on_overflow: OnOverflow,
    ) -> Result<(), Stop> {
        if self.recipient.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        if let Some(filter) = self.request.style.styled().option(StyleOption::Where) {
            batch
                .keep_matching(filter)
                .map_err(|error| Stop::Failed(ScanError(Arc::new(error))))?;
        }
        if matches!(on_overflow, OnOverflow::Thin) && self.held.sample_level > asked.level {
            batch.thin_to(self.held.sample_level);
        }
        self.held.append(batch);
        // Thinning copies what is held, so it is cheapest while that is little.
        if matches!(on_overflow, OnOverflow::Thin) {
            let level = self.level_for_features_like(&self.held);
            if level > self.held.sample_level {
                self.held.thin_to(level);
            }
        }
        while !self.limits.allows(self.held.len() as u64, self.held.bytes()) && self.held.len() > 1
        {
            if matches!(on_overflow, OnOverflow::Stop) || self.held.sample_level == TOP_LEVEL {
                return Err(Stop::Overflow);
            }
            self.held.thin_to(self.held.sample_level + 1);
        }
        let delay = if self.last_sent.is_some() { SNAPSHOT_INTERVAL } else { DENSITY_DELAY };
        if !self.has_finished_a_pass && self.last_sent.unwrap_or(self.started).elapsed() > delay {
            self.send_progress();
        }
        Ok(())
    }

    fn is_filtered(&self) -> bool {
        self.request.style.styled().option(StyleOption::Where).is_some()
    }

    fn level_for(&self, features: u64) -> u8 {
        Thinning::to_at_most(self.density.count(), features).level
    }

    /// The level at which the view would fit, if its features are as large as those of this set. It
    /// is 0 if the set is too small to judge by, or if a filter leaves an unknown share.
    fn level_for_features_like(&self, set: &FeatureSet) -> u8 {
        let count = set.len() as u64;
        if self.is_filtered() || count < self.limits.first_features / 4 {
            return 0;
        }
        let fitting = self.limits.max_bytes / (set.bytes() / count.max(1)).max(1);
        self.level_for(fitting.max(self.limits.few_features))
    }

    /// Shows what has been read so far, unless the last view's features look better.
    fn send_progress(&mut self) {
        let has_stand_in = self.earlier.as_ref().is_some_and(|earlier| {
            earlier.request.stands_in_for(self.request)
                && earlier.coverage.held > 0
                && (!self.has_finished_a_pass || earlier.set.sample_level < self.held.sample_level)
        });
        let waits =
            has_stand_in && self.last_sent.is_none() && self.started.elapsed() < STAND_IN_TIME;
        if waits || !self.recipient.wants_progress() {
            return;
        }
        // An index knows nothing of a filter, and says little about a few features.
        let needs_density = !self.is_filtered() && self.density.count() > self.limits.few_features;
        if needs_density && !self.has_finished_a_pass && self.density_points.is_none() {
            self.density_points = Some(Arc::new(self.density.to_points()));
        }
        self.send(false);
    }

    fn send(&mut self, is_final: bool) {
        let mut set = self.held.clone();
        let earlier = self.earlier.as_ref().map(|earlier| &*earlier.set);
        set.styler().style_like(&self.request.style, self.classified.as_ref().or(earlier));
        // Otherwise the drawing thread would have to wait for this.
        set.store().build_index();
        let density = if self.has_finished_a_pass { None } else { self.density_points.clone() };
        let claim = Claim::of(set.bytes());
        let snapshot = Snapshot {
            coverage: Coverage { is_loading: !is_final, ..self.coverage(density.is_some()) },
            set: Arc::new(set),
            density,
            request: self.request.clone(),
            _claim: Arc::new(claim),
        };
        self.earlier = Some(snapshot.clone());
        self.last_sent = Some(Instant::now());
        self.recipient.receive(snapshot);
    }

    fn coverage(&self, shows_density: bool) -> Coverage {
        let Description { count, extent, is_growing, .. } = self.description;
        let held = self.held.len() as u64;
        let level = self.held.sample_level;
        let is_tiled = self.description.tiling.is_some();
        let has_all_rows = !self.is_filtered()
            && !is_tiled
            && extent.is_some_and(|extent| self.request.region.encloses(&extent));
        let is_complete = self.has_finished_a_pass && level == 0;
        let detail = if is_complete {
            Detail::Complete
        } else if shows_density && held == 0 {
            Detail::Density
        } else if held == 0 && !self.has_finished_a_pass {
            Detail::Nothing
        } else {
            Detail::Sample
        };
        let in_view = if is_complete {
            held
        } else if has_all_rows {
            count
        } else if is_tiled {
            self.held.represented_count()
        } else if self.has_finished_a_pass || self.is_filtered() {
            self.held.represented_count().min(count)
        } else {
            self.density.count().max(held)
        };
        Coverage {
            detail,
            held,
            in_view,
            is_estimate: !is_complete && !has_all_rows,
            total: count,
            is_filtered: self.is_filtered(),
            is_short_of_memory: self.is_short_of_memory,
            is_loading: false,
            is_growing,
            is_tiled,
            tile_zoom: self.held.provenance.tile_zoom,
        }
    }
}
