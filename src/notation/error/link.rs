//! Why a link or a URI gives no position.

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(in crate::notation) enum LinkError {
    #[error(
        "a shortened link holds no coordinates; open it in a browser and copy the full address"
    )]
    Shortened,
    #[error(
        "the link holds only an object id; open it and copy the address once it has #map= in it"
    )]
    OnlyObjectId,
    #[error(
        "only what3words can turn its words into a position; open the link and copy the coordinates"
    )]
    What3Words,
    #[error(
        "found no position that can be read in this link; open it and copy the position from the map"
    )]
    NoPosition,
    #[error("the link's box does not fit {crs}; check the box and the CRS")]
    BoxOutside { crs: String },
    #[error("this tile is on a grid that only its server describes; copy a position instead")]
    UnknownGrid,
    #[error(
        "the link's coordinates are not degrees, and it does not name their system; \
         write them as SRID=N;POINT(x y)"
    )]
    UnnamedSystem,
    #[error("the link's coordinates are in {name}, which is not known here; convert them first")]
    UnknownSystem { name: String },
    #[error("the link's coordinates lie outside their system; check that the link is complete")]
    OutsideSystem,
    #[error("a geo: URI needs two numbers, as in geo:48.858,2.340")]
    GeoUriNumbers,
    #[error("a geo: URI is read only with crs=wgs84, gcj02 or bd09; convert it first")]
    GeoUriCrs,
}
