//! Tests on real map files, which are not in the repository. They are ignored by default, and read
//! the files from the folder that `MAPGLASS_SAMPLES` names.

mod damage;
mod grids;
mod overlays;
mod quality;
mod raster;
mod vector;
