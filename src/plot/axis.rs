//! Axes. Every range passes through the one guard here, and ticks are our own: plotters hangs on
//! empty, infinite or vast ranges, and gives a log axis within one decade no labels.

use crate::numerics::{extent, sorted_by};
use crate::text::{brief, rounded, superscript};

/// Ranges are kept within ± this, and a log range above its inverse.
const LARGEST: f64 = 1e150;

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub label: String,
    /// Finite and ascending; as common logarithms on a log axis.
    ends: [f64; 2],
    log: bool,
    /// Values to label in place of round numbers.
    marks: Vec<f64>,
}

pub struct Tick {
    /// From 0 to 1 along the axis.
    pub place: f64,
    pub label: String,
}

fn guarded([low, high]: [f64; 2], limit: f64) -> [f64; 2] {
    let [low, high] = extent([low, high].map(|end| end.clamp(-limit, limit)));
    match high - low {
        _ if low > high => [0.0, 1.0],
        span if span > 1e-12 * low.abs().max(high.abs()).max(1.0 / LARGEST) => [low, high],
        _ if low.abs() < 1.0 / LARGEST => [-0.5, 0.5],
        _ => [low - 0.1 * low.abs(), low + 0.1 * low.abs()],
    }
}

impl Axis {
    pub fn linear(label: impl Into<String>, range: [f64; 2]) -> Self {
        Self {
            label: label.into(),
            ends: guarded(range, LARGEST),
            log: false,
            marks: Vec::new(),
        }
    }

    /// A log axis that holds the positive ones of `values`, with a margin.
    pub fn log(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let logs = extent(values.into_iter().map(libm::log10));
        let [low, high] = if logs[0] > logs[1] { [-1.0, 0.0] } else { logs };
        let margin = if high - low < 1e-6 {
            0.3
        } else {
            0.06 * (high - low)
        };
        Self {
            label: label.into(),
            ends: guarded([low - margin, high + margin], 150.0),
            log: true,
            marks: Vec::new(),
        }
    }

    pub fn unmarked() -> Self {
        Self {
            marks: vec![f64::NAN],
            ..Self::linear("", [0.0, 1.0])
        }
    }

    /// A log axis labelled at `values` themselves.
    pub fn marked(label: impl Into<String>, values: &[f64]) -> Self {
        Self {
            marks: sorted_by(values.to_vec(), |value| -value),
            ..Self::log(label, values.iter().copied())
        }
    }

    pub fn range(&self) -> [f64; 2] {
        if self.log {
            self.ends.map(libm::exp10)
        } else {
            self.ends
        }
    }

    /// Where `value` lies, with 0 and 1 at the ends. NaN if it has no place.
    pub fn place(&self, value: f64) -> f64 {
        let place = (if self.log { libm::log10(value) } else { value } - self.ends[0])
            / (self.ends[1] - self.ends[0]);
        if place.is_finite() { place } else { f64::NAN }
    }

    /// The inverse of [`Self::place`].
    pub fn value(&self, place: f64) -> f64 {
        let value = self.ends[0] + place * (self.ends[1] - self.ends[0]);
        if self.log { libm::exp10(value) } else { value }
    }

    /// Ticks no closer than `gap`, as a share of the axis.
    pub fn ticks(&self, gap: f64) -> Vec<Tick> {
        let gap = gap.clamp(0.02, 0.5);
        let [low, high] = self.ends;
        let labelled: Vec<(f64, String)> = if !self.marks.is_empty() {
            self.marks
                .iter()
                .map(|&value| (value, fraction(value)))
                .collect()
        } else if !self.log || high - low < 0.8 {
            round_numbers(self.range(), gap)
        } else if high - low < 2.2 {
            let decades =
                (low.floor() as i32..=high.ceil() as i32).map(|power| libm::exp10(power.into()));
            let leads: &[f64] = if 0.3 / (high - low) > gap {
                &[1.0, 2.0, 5.0]
            } else {
                &[1.0, 3.0]
            };
            decades
                .flat_map(|decade| {
                    leads
                        .iter()
                        .map(move |lead| (lead * decade, brief(lead * decade)))
                })
                .collect()
        } else {
            let every = (gap * (high - low)).ceil() as i32;
            let powers =
                (low.ceil() as i32..=high.floor() as i32).filter(|power| power % every == 0);
            let label = |power: i32| match power {
                0 => "1".into(),
                1 => "10".into(),
                _ => format!("10{}", superscript(power)),
            };
            powers
                .map(|power| (libm::exp10(power.into()), label(power)))
                .collect()
        };
        let mut ticks: Vec<Tick> = Vec::new();
        for (place, label) in labelled
            .into_iter()
            .map(|(value, label)| (self.place(value), label))
        {
            if (-1e-9..=1.0 + 1e-9).contains(&place)
                && ticks
                    .last()
                    .is_none_or(|last| (place - last.place).abs() > 0.7 * gap)
            {
                ticks.push(Tick { place, label });
            }
        }
        ticks
    }
}

/// Step sizes such as 1/64 as fractions.
pub fn fraction(value: f64) -> String {
    let inverse = 1.0 / value;
    let is_power_of_two = inverse.fract() == 0.0
        && (2.0..1e5).contains(&inverse)
        && (inverse as u64).is_power_of_two();
    if is_power_of_two {
        format!("1/{inverse}")
    } else {
        brief(value)
    }
}

/// Multiples of 1, 2 or 5 times a power of ten, with just enough digits to tell them apart.
fn round_numbers([low, high]: [f64; 2], gap: f64) -> Vec<(f64, String)> {
    let least = gap * (high - low);
    let unit = libm::exp10(libm::log10(least).floor());
    let spacing = [1.0, 2.0, 5.0]
        .map(|lead| lead * unit)
        .into_iter()
        .find(|&s| s >= 0.85 * least)
        .unwrap_or(10.0 * unit);
    let digits = (libm::log10(low.abs().max(high.abs()) / spacing).max(0.0) as usize + 2).min(16);
    let values = (0..100).map(|index| ((low / spacing).ceil() + f64::from(index)) * spacing);
    values
        .take_while(|&value| value <= high + 1e-9 * spacing)
        .map(|value| (value, rounded(value, digits)))
        .collect()
}
