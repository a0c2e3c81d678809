//! The methods of `Layer` that create and update live layers. The `live` module does the work.

use std::path::Path;
use std::time::Instant;

use super::Layer;
use super::error::FollowError;
use super::live::{self, Feed, FeedStatus, GpsdAddress, Live, LiveOptions};
use super::supply::Supply;
use crate::formats::live::LineReader;
use crate::formats::{ReadError, TableOptions};
use crate::text::clean;

impl Layer {
    /// Creates an empty live layer, and the [`Feed`] through which any thread can update it.
    ///
    /// A live layer holds up to 100,000 features or about 256 MB. When it is full, the feature that
    /// was updated longest ago is dropped.
    pub fn live(name: &str, options: LiveOptions) -> (Self, Feed) {
        let mut layer = Self::features(name, []);
        let (live, feed) = Live::new(options);
        layer.supply = Supply::Live(Box::new(live));
        (layer, feed)
    }

    /// Creates a live layer from the lines of a growing file or a pipe. The path `-` means stdin.
    pub(crate) fn follow(
        spec: &str,
        options: LiveOptions,
        table: TableOptions,
        id_field: Option<String>,
    ) -> Result<Self, FollowError> {
        let path = Path::new(spec);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let (mut layer, feed) = Self::live(if spec == "-" { "stdin" } else { &name }, options);
        layer.set_native_system(table.crs.system().map_err(ReadError::from)?);
        live::follow_path(path, LineReader::new(table, id_field)?, feed)
            .map_err(|error| FollowError::Unreadable { path: clean(spec), cause: error })?;
        layer.origin.spec = Some(spec.into());
        Ok(layer)
    }

    /// Creates a live layer that shows the positions reported by gpsd.
    pub(crate) fn gps(address: GpsdAddress, options: LiveOptions) -> Self {
        let (mut layer, feed) = Self::live("GPS", options);
        live::follow_gpsd(address, feed);
        layer.origin.is_gps = true;
        layer
    }

    /// Applies the updates that the layer's feed has received, and fades or drops features that
    /// have not been updated for a while. Drawing a map calls this, so you rarely need to.
    pub fn catch_up(&mut self, now: Instant) {
        self.take_arrival();
        self.catch_up_by(now, usize::MAX);
    }

    /// Returns the state of the layer's stream, or `None` if this is not a live layer.
    pub fn feed_status(&self) -> Option<FeedStatus> {
        Some(self.supply.live()?.status(self.feature_set()?))
    }

    /// Pauses or resumes a live layer. A paused layer does not change, but its feed keeps
    /// collecting updates, which are applied when the layer is resumed.
    pub fn set_paused(&mut self, is_paused: bool) {
        if let Supply::Live(live) = &mut self.supply {
            live.is_paused = is_paused;
        }
    }

    /// Notes about the stream and about style options that cannot be applied. The user should be
    /// shown each of them once.
    pub(crate) fn live_notes(&self) -> Vec<String> {
        let Some((live, set)) = self.supply.live().zip(self.feature_set()) else {
            return Vec::new();
        };
        live.notes().chain(set.styled().errors()).collect()
    }
}
