//! Whole numbers, however they are written.

/// The digits of `1e6`, `1_000_000` or `70.0`. `None` for a fraction, and for a number too large to
/// have been read exactly.
pub fn plain_whole_number(text: &str) -> Option<String> {
    let text = text.trim().replace('_', "");
    if let Ok(whole) = text.parse::<i128>() {
        return Some(whole.to_string());
    }
    let number: f64 = text.parse().ok()?;
    (number.fract() == 0.0 && number.abs() < 2f64.powi(53)).then(|| (number as i64).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_exact_whole_numbers_are_taken() {
        let plain = ["2.5e6", " 1_000 ", "-70.0"].map(|text| plain_whole_number(text).unwrap());
        assert_eq!(plain, ["2500000", "1000", "-70"]);
        for text in ["1.5", "1e30", "inf", "nan", "1,000", ""] {
            assert_eq!(plain_whole_number(text), None, "{text}");
        }
    }
}
