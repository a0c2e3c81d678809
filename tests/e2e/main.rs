//! The real binary, driven as its users drive it.

#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod archives;
mod buckets;
mod cache;
mod cartography;
mod checking;
mod config;
mod convert;
mod copying;
mod crs;
mod datum_grids;
mod distance;
mod docs;
mod encoding;
mod explorer;
mod export;
mod feature_services;
mod files;
mod filters;
mod geocoder;
mod geoconvert;
mod guess_crs;
mod help;
mod http;
mod imports;
mod indexes;
mod interruptions;
mod layer_list;
mod library;
mod limits;
mod link;
mod live;
mod locate;
mod log;
mod mouse;
mod nearby;
mod network;
mod picking;
mod pins;
mod pixels;
mod pool;
mod rasters;
mod reading;
mod readout;
mod real_links;
mod released;
mod remembering;
mod render;
mod reopening;
mod samples;
mod search;
mod secrets;
mod stack;
mod styles;
mod sweep;
mod table;
mod terminal;
mod tile_sets;
mod tracks;
mod transform;
mod transport;
mod vector;
