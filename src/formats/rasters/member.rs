//! Makes a member of a mosaic from the location of its file, which is opened only when it is needed.

use euclid::Box2D;

use crate::formats::error::ReadError;
use crate::formats::input::Input;
use crate::io::{Access, Host, IoError, Location};
use crate::raster::{BandCopy, BlockError, Image, Member, MemberError, Pixel};
use crate::text::{clean, shortened};

const MAX_NAME_WIDTH: usize = 60;

/// Where a file's pixels go in a mosaic.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Rectangles {
    pub source: Box2D<f64, Pixel>,
    pub target: Box2D<f64, Pixel>,
}

pub(super) fn member_at(
    location: Location,
    Rectangles { source, target }: Rectangles,
    bands: Vec<BandCopy>,
    is_offline: bool,
    read: impl Fn(Input) -> Result<Image, ReadError> + Send + Sync + 'static,
) -> Member {
    let host = location.url().map(Host::from_url);
    let name = shortened(&clean(&location.name()), MAX_NAME_WIDTH);
    let opener = move || {
        let input = Input::new(location.clone(), Access::View, None);
        let incidents = input.incidents().clone();
        incidents.overrule(read(input)).map_err(|cause| match cause {
            ReadError::Io(IoError::Offline) => MemberError::Unreachable(BlockError::Remote),
            ReadError::Io(IoError::Fetch(error)) => MemberError::Unreachable(error.into()),
            cause => MemberError::Unusable(cause.into()),
        })
    };
    let waits_for_network = host.is_some() && !is_offline;
    Member { name, opener: Box::new(opener), host, waits_for_network, source, target, bands }
}
