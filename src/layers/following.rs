//! Layers that a stream keeps changing.

use std::path::Path;
use std::time::Instant;

use super::Layer;
use super::live::{self, Feed, FeedStatus, GpsdAddress, Live, LiveOptions};
use crate::formats::TableOptions;
use crate::formats::live::LineReader;
use crate::text::clean;

impl Layer {
    /// An empty layer, and the feed that moves its features. It keeps the 100,000 that were last
    /// heard of, or as many as fit into 256 MB.
    pub fn live(name: &str, options: LiveOptions) -> (Self, Feed) {
        let mut layer = Self::features(name, []);
        let (live, feed) = Live::new(options);
        layer.live = Some(Box::new(live));
        (layer, feed)
    }

    /// Of the lines in a file or a pipe; `-` is stdin.
    pub(crate) fn follow(
        spec: &str,
        options: LiveOptions,
        table: TableOptions,
        id_field: Option<String>,
    ) -> Result<Self, String> {
        let path = Path::new(spec);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let (mut layer, feed) = Self::live(if spec == "-" { "stdin" } else { &name }, options);
        live::follow_path(path, LineReader::new(table, id_field)?, feed)
            .map_err(|error| format!("{}: {error}", clean(spec)))?;
        layer.origin = Some(spec.into());
        Ok(layer)
    }

    pub(crate) fn gps(address: GpsdAddress, options: LiveOptions) -> Self {
        let (mut layer, feed) = Self::live("GPS", options);
        live::follow_gpsd(address, feed);
        layer.is_gps = true;
        layer
    }

    /// Takes in what its feed has said, and fades what has gone silent. Drawing a map does this.
    pub fn catch_up(&mut self, now: Instant) {
        self.catch_up_by(now, usize::MAX);
    }

    /// By at most so many features, which bounds the time that it takes.
    pub(crate) fn catch_up_by(&mut self, now: Instant, most: usize) {
        let Some(mut live) = self.live.take() else { return };
        let edits = self.feature_set().map(|set| live.catch_up(now, most, set));
        self.live = Some(live);
        edits.into_iter().filter(|edits| !edits.is_empty()).for_each(|edits| self.apply(edits));
    }

    /// `None` unless it is live.
    pub fn feed_status(&self) -> Option<FeedStatus> {
        Some(self.live.as_ref()?.status(self.feature_set()?))
    }

    /// Leaves a live layer as it is, or lets it catch up again. Its feed goes on meanwhile.
    pub fn set_paused(&mut self, is_paused: bool) {
        self.live.iter_mut().for_each(|live| live.is_paused = is_paused);
    }

    pub(crate) fn is_live(&self) -> bool {
        self.live.is_some()
    }

    /// What has turned out about a stream, each worth telling once.
    pub(crate) fn live_notes(&self) -> Vec<String> {
        let Some((live, set)) = self.live.as_ref().zip(self.feature_set()) else {
            return Vec::new();
        };
        live.notes().chain(set.style_errors()).collect()
    }
}
