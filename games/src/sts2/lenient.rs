//! Field readers for JSON written by other people's serialisers.

use serde::de::{Error, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};

/// Null reads as the default: false, empty or none.
pub(super) fn or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    input: D,
) -> Result<T, D::Error> {
    Ok(Option::deserialize(input)?.unwrap_or_default())
}

/// A whole number. The game computes in decimals, so `55.0` counts as one.
pub(super) fn whole<'de, D: Deserializer<'de>>(input: D) -> Result<i32, D::Error> {
    input.deserialize_any(WholeVisitor)
}

pub(super) fn whole_or_none<'de, D: Deserializer<'de>>(input: D) -> Result<Option<i32>, D::Error> {
    #[derive(Deserialize)]
    struct Whole(#[serde(deserialize_with = "whole")] i32);
    Ok(Option::<Whole>::deserialize(input)?.map(|number| number.0))
}

pub(super) fn whole_or_zero<'de, D: Deserializer<'de>>(input: D) -> Result<i32, D::Error> {
    Ok(whole_or_none(input)?.unwrap_or(0))
}

pub(super) fn whole_or_one<'de, D: Deserializer<'de>>(input: D) -> Result<i32, D::Error> {
    Ok(whole_or_none(input)?.unwrap_or(1))
}

/// A whole number that is not negative, and fits `T`. Null reads as 0.
pub(super) fn count_or_zero<'de, D: Deserializer<'de>, T: TryFrom<i32>>(
    input: D,
) -> Result<T, D::Error> {
    counted(whole_or_zero(input)?)
}

pub(super) fn count<'de, D: Deserializer<'de>, T: TryFrom<i32>>(input: D) -> Result<T, D::Error> {
    counted(whole(input)?)
}

fn counted<T: TryFrom<i32>, E: Error>(number: i32) -> Result<T, E> {
    T::try_from(number).map_err(|_| E::custom(format_args!("{number} is out of range")))
}

pub(super) fn one() -> i32 {
    1
}

struct WholeVisitor;

impl Visitor<'_> for WholeVisitor {
    type Value = i32;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a whole number that fits 32 bits")
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<i32, E> {
        i32::try_from(value).map_err(|_| E::invalid_value(Unexpected::Signed(value), &self))
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<i32, E> {
        i32::try_from(value).map_err(|_| E::invalid_value(Unexpected::Unsigned(value), &self))
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<i32, E> {
        let whole = value as i32;
        if f64::from(whole) == value {
            Ok(whole)
        } else {
            Err(E::invalid_value(Unexpected::Float(value), &self))
        }
    }
}
