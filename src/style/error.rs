//! Why a text is not a value of a style's property.

/// The eye cannot match more colours than this with a legend.
pub(super) const MAX_CLASSES: usize = 12;

/// The message leaves out the text and the property, because the caller names both.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum InvalidValue {
    #[error("write one band, or three for red, green and blue, as in 4,3,2; the first is 1")]
    Bands,
    #[error("write the least value and the greatest, as in 0,3000")]
    Range,
    #[error("the stretches are linear, log and centred")]
    Stretch,
    #[error("the ramps are {names}; _r after a name reverses it")]
    Ramp { names: String },
    #[error("the methods are equal, quantile, natural, log and unique")]
    Method,
    #[error("write a number of classes from 2 to {MAX_CLASSES}")]
    ClassCount,
    #[error(
        "write up to {} numbers or dates in rising order, as in 10,100,1000 or 2020-12-31,2023-12-31",
        MAX_CLASSES - 1
    )]
    Breaks,
    #[error("write a colour as #rrggbb, or as one of {names}")]
    Color { names: String },
    #[error("write only, none or a colour, such as black or #rrggbb")]
    Outline,
    #[error("the sizes are small, medium and large")]
    Size,
    #[error("not a number from 0 to 1")]
    Opacity,
}
