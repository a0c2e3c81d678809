//! Tests of the GRIB reader.
