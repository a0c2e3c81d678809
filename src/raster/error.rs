//! Why a raster cannot be opened, placed, coloured or read.

use tiff_reader::TiffError;

use super::blocks::BlockError;

/// Why a TIFF, PNG, JPEG or WebP file cannot be opened as an image.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ImageFileError {
    /// The TIFF's header could not be downloaded.
    #[error(transparent)]
    Header(BlockError),
    #[error("the TIFF is damaged: {0}")]
    DamagedTiff(#[source] TiffError),
    /// The TIFF reader panicked, or the chain of directories has no end.
    #[error("the TIFF is damaged")]
    UnreadableTiff,
    #[error("the TIFF holds no image")]
    NoImage,
    #[error("the TIFF is damaged: its header gives the image or its blocks a size of zero")]
    NoPixels,
    #[error(transparent)]
    Unsupported(#[from] UnsupportedTiff),
    #[error("its header claims {width}×{height} pixels, and lists too few blocks for them")]
    TooFewBlocks { width: usize, height: usize },
    #[error(
        "one of its blocks is over the limit of {limit_mb} MB once decoded; \
         gdal_translate -of COG makes smaller ones"
    )]
    BlockTooLarge { limit_mb: usize },
    #[error(
        "it is over the limit of {limit_mb} MB once decoded; convert it with \
         gdal_translate -of COG, which can be read in parts"
    )]
    PictureTooLarge { limit_mb: u64 },
    #[error("the picture is damaged, or not PNG, JPEG or WebP")]
    DamagedPicture,
}

/// What a valid TIFF may use, and mapglass cannot decode.
#[derive(Debug, thiserror::Error)]
pub(crate) enum UnsupportedTiff {
    #[error(
        "it is compressed with {0}, which mapglass cannot decode; \
         convert it with gdal_translate -of COG"
    )]
    Compression(String),
    #[error(
        "it uses predictor {code} on samples of {bits} bits, which mapglass cannot decode; \
         convert it with gdal_translate -of COG"
    )]
    Predictor { code: u16, bits: u16 },
    #[error(
        "its samples are complex numbers, which mapglass cannot show; \
         gdal_translate DERIVED_SUBDATASET:AMPLITUDE:FILE makes a raster of their amplitudes"
    )]
    Complex,
    #[error(
        "its samples are {bits}-bit {kind}, which mapglass cannot decode; \
         convert it with gdal_translate -ot Float32"
    )]
    NumberType { kind: &'static str, bits: u16 },
    #[error("its bands do not all have the same data type; save it with one type for all")]
    MixedTypes,
    #[error(
        "its YCbCr colours have a bit depth or a subsampling that mapglass cannot decode; \
         convert it with gdal_translate -of COG"
    )]
    YCbCr,
}

/// Why an image cannot be placed on the earth, shown in a style, or read at a position.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum RasterError {
    #[error("its georeferencing gives a pixel size that is zero or invalid")]
    InvalidPixelSize,
    #[error("its control points cannot place it; it needs three that do not lie on one line")]
    UselessControlPoints,
    #[error("its coordinates lie outside the area of its CRS, {crs:.40}")]
    OutsideCrs { crs: String },
    /// Both numbers count from 1, as `--bands` does.
    #[error("it has no band {band}; its last band is {last}")]
    NoSuchBand { band: usize, last: usize },
    #[error("a ramp or a hillshade needs a single band; choose one with --bands")]
    RampOfSeveralBands,
    #[error("it has {bands} bands, and a raster of heights has one")]
    NotHeights { bands: usize },
    #[error("a logarithmic stretch needs a range above 0, such as --range 1,3000")]
    LogOfZero,
    #[error("a raster is classified by equal, quantile, natural or log")]
    UniqueClasses,
    #[error("the breaks are dates, and a raster holds numbers")]
    DatesAsBreaks,
    #[error("the variables of the expression have no {0} in common")]
    NothingInCommon(String),
    #[error("it is damaged there")]
    DamagedBlock,
    /// What a mosaic or an expression says of one of its files.
    #[error("{0}")]
    UnreadableInput(String),
    #[error(transparent)]
    Block(#[from] BlockError),
}
