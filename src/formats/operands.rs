//! `Operands`: the value of `--operands`, which says what file each name in `--expr` stands for.

use std::fmt;
use std::str::FromStr;

/// Each name with its path or URL.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Operands(pub Vec<(String, String)>);

#[derive(Debug, thiserror::Error)]
#[error("write each name with its file, as in old=2020/dem.tif,new=2025/dem.tif")]
pub(crate) struct NotOperands;

impl FromStr for Operands {
    type Err = NotOperands;

    fn from_str(text: &str) -> Result<Self, NotOperands> {
        let mut pairs: Vec<(String, String)> = Vec::new();
        for piece in text.split(',') {
            match (piece.split_once('='), pairs.last_mut()) {
                (Some((name, file)), _) => pairs.push((name.trim().into(), file.into())),
                // The comma was part of a path.
                (None, Some((_, file))) => *file = format!("{file},{piece}"),
                (None, None) => return Err(NotOperands),
            }
        }
        Ok(Self(pairs))
    }
}

impl fmt::Display for Operands {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let pairs: Vec<_> = self.0.iter().map(|(name, file)| format!("{name}={file}")).collect();
        f.write_str(&pairs.join(","))
    }
}
