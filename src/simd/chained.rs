//! Two arithmetic operations in one pass, so that the value between them is never stored. Each is
//! still rounded, so the bits are those of two passes.

use fearless_simd::dispatch;

use super::lanes::{Lanes, load, store};
use super::ops::Binary;

#[derive(Clone, Copy)]
enum First {
    Add,
    Sub,
    Mul,
}

#[derive(Clone, Copy)]
enum Second {
    Add,
    Sub,
    /// c less the first result.
    SubFrom,
    Mul,
}

/// `(a first b) second c`
#[derive(Clone, Copy)]
pub struct Chained(First, Second);

impl Chained {
    /// `None` unless each adds, subtracts or multiplies. `is_left` says which operand of `second` the first result is.
    pub fn of(first: Binary, second: Binary, is_left: bool) -> Option<Self> {
        let first = match first {
            Binary::Add => First::Add,
            Binary::Sub => First::Sub,
            Binary::Mul => First::Mul,
            _ => return None,
        };
        let second = match second {
            Binary::Add => Second::Add,
            Binary::Sub if is_left => Second::Sub,
            Binary::Sub => Second::SubFrom,
            Binary::Mul => Second::Mul,
            _ => return None,
        };
        Some(Self(first, second))
    }

    #[inline(never)]
    pub fn apply(self, a: Lanes, b: Lanes, c: Lanes, out: Lanes) {
        dispatch!(out.level, simd => {
            let count = out.groups.len();
            let (a, b, c) = (&a.groups[..count], &b.groups[..count], &c.groups[..count]);
            // Each pair has a loop of its own, with no branch inside.
            macro_rules! then {
                ($first:tt) => {
                    match self.1 {
                        Second::Add => then!($first, |first, c| first + c),
                        Second::Sub => then!($first, |first, c| first - c),
                        Second::SubFrom => then!($first, |first, c| c - first),
                        Second::Mul => then!($first, |first, c| first * c),
                    }
                };
                ($first:tt, |$result:ident, $c:ident| $value:expr) => {
                    for i in 0..count {
                        let $result = load(simd, &a[i]) $first load(simd, &b[i]);
                        let $c = load(simd, &c[i]);
                        store(&out.groups[i], $value);
                    }
                };
            }
            match self.0 {
                First::Add => then!(+),
                First::Sub => then!(-),
                First::Mul => then!(*),
            }
        });
    }
}
