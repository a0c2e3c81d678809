//! Tests on real map files, in the folder that `MAPGLASS_SAMPLES` names.

mod damage;
mod overlays;
mod quality;
mod raster;
mod vector;
