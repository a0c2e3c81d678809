//! The value of `--memory`.

use std::fmt;
use std::str::FromStr;

const UNITS: [&str; 4] = ["k", "m", "g", "t"];
const MEGABYTE: u64 = 1 << 20;

/// An amount of memory in bytes. As in `ulimit` and Docker, each unit is 1024 times the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MemorySize(pub u64);

#[derive(Debug, thiserror::Error)]
#[error("write a size of at least 1MB with its unit, such as 500MB or 2GB")]
pub(crate) struct NotASize;

impl FromStr for MemorySize {
    type Err = NotASize;

    fn from_str(text: &str) -> Result<Self, NotASize> {
        let text = text.trim().to_lowercase();
        let text = text.strip_suffix("ib").or(text.strip_suffix('b')).unwrap_or(&text);
        let (number, power) = (UNITS.into_iter().zip(1..))
            .find_map(|(unit, power)| Some((text.strip_suffix(unit)?, power)))
            .ok_or(NotASize)?;
        let bytes = number.trim().parse::<f64>().map_err(|_| NotASize)? * 1024_f64.powi(power);
        if bytes.is_finite() && bytes >= MEGABYTE as f64 {
            Ok(Self(bytes as u64))
        } else {
            Err(NotASize)
        }
    }
}

impl fmt::Display for MemorySize {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}MB", self.0 / MEGABYTE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_needs_a_unit() {
        let megabytes = |text: &str| text.parse().ok().map(|MemorySize(bytes)| bytes / MEGABYTE);
        for text in ["1536MB", "1.5G", "1.5 GiB", "1536m", "1572864k"] {
            assert_eq!(megabytes(text), Some(1536), "{text}");
        }
        for text in ["500", "", "MB", "-2GB", "10kB", "infGB", "2 bananas"] {
            assert_eq!(megabytes(text), None, "{text}");
        }
    }
}
