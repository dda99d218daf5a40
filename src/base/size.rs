//! Amounts of memory, as people write them.

use std::fmt;
use std::str::FromStr;

use super::error::Error;
use super::names::serde_as_text;

/// An amount of memory in whole mebibytes, written `512M` or `4G`, as Slurm writes it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Memory(u64);

impl Memory {
    /// The least amount that holds `bytes`.
    pub fn holding(bytes: f64) -> Self {
        Self((bytes / f64::from(1 << 20)).ceil() as u64)
    }

    /// The amount in bytes.
    pub fn bytes(self) -> u64 {
        self.0.saturating_mul(1 << 20)
    }
}

impl Default for Memory {
    fn default() -> Self {
        Self(4096)
    }
}

impl fmt::Display for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_multiple_of(1024) {
            write!(f, "{}G", self.0 / 1024)
        } else {
            write!(f, "{}M", self.0)
        }
    }
}

impl FromStr for Memory {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_lowercase();
        let number = lower.trim_end_matches(char::is_alphabetic);
        let unit = match &lower[number.len()..] {
            "m" | "mb" | "mib" => 1.0,
            "g" | "gb" | "gib" => 1024.0,
            _ => f64::NAN,
        };
        match number.trim().parse::<f64>().map(|number| number * unit) {
            Ok(mebibytes) if (1.0..1e12).contains(&mebibytes) => Ok(Self(mebibytes as u64)),
            _ => Err(Error::input(format!(
                "`{text}` is not an amount of memory, such as 512M or 4G"
            ))),
        }
    }
}

serde_as_text!(Memory);
