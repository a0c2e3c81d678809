//! Layers that update by themselves: streams of positions, gpsd, and files that change on disk.

mod files;
mod gps;
mod stream;
