//! Maps that change by themselves: streams, gpsd, and files that are written again.

mod files;
mod gps;
mod stream;
