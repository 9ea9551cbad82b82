//! A SIMD fast path that parses a line of small numbers without branching on their lengths.
//! Anything unusual is left to the caller's slow path.

use wide::u8x16;

/// Room for ten numbers of three digits, each after a separator, and one more separator.
const SCANNED: usize = 48;
const VECTOR: usize = 16;
/// The window starts this many bytes early, so that every load can look two digits back.
pub(super) const BEHIND: usize = 2;

/// Parses `N` numbers of up to three digits, and returns them with the bytes consumed. They must
/// follow a space or a line feed, have single spaces between them, and end in white space.
#[inline(always)]
pub(super) fn small_numbers<const N: usize>(
    window: &[u8; BEHIND + SCANNED],
) -> Option<([u32; N], usize)> {
    // For a number that would end at each byte: its last two digits, and its hundreds.
    let (mut units, mut hundreds) =
        ([[0; VECTOR]; SCANNED / VECTOR], [[0; VECTOR]; SCANNED / VECTOR]);
    let (mut digits, mut spaces) = (0, u64::from(window[BEHIND] == b'\n'));
    for part in 0..SCANNED / VECTOR {
        let start = BEHIND + VECTOR * part;
        let (ones, is_digit) = digit_values(load(window, start));
        let (tens, has_tens) = digit_values(load(window, start - 1));
        let (more, _) = digit_values(load(window, start - 2));
        let twice = tens + tens;
        units[part] = (ones + twice + twice + twice + twice + twice).to_array();
        hundreds[part] = (more & has_tens).to_array();
        digits |= u64::from(is_digit.to_bitmask()) << (VECTOR * part);
        spaces |= u64::from(load(window, start).simd_eq(u8x16::splat(b' ')).to_bitmask())
            << (VECTOR * part);
    }

    let mut last_digits = digits & !(digits >> 1);
    let mut end = 0;
    let mut numbers = [0; N];
    for number in &mut numbers {
        end = (last_digits | 1 << (SCANNED - 1)).trailing_zeros() as usize + 1;
        last_digits &= last_digits.wrapping_sub(1);
        let at = (end - 1).min(SCANNED - 1);
        *number =
            u32::from(units.as_flattened()[at]) + 100 * u32::from(hundreds.as_flattened()[at]);
    }
    let too_long = digits & digits << 1 & digits << 2 & digits << 3;
    let unusual = !(digits | spaces) | (spaces & spaces << 1) | too_long | (digits & 1);
    let is_plain = end < SCANNED && unusual.trailing_zeros() as usize >= end;
    (is_plain && matches!(window[BEHIND + end], b' ' | b'\n' | b'\r')).then_some((numbers, end))
}

#[inline(always)]
fn load(bytes: &[u8], start: usize) -> u8x16 {
    u8x16::from(bytes[start..].first_chunk().copied().unwrap_or_default())
}

/// Each digit's value and 0 for any other byte, and a mask of the digits.
#[inline(always)]
fn digit_values(bytes: u8x16) -> (u8x16, u8x16) {
    let values = bytes - u8x16::splat(b'0');
    let is_digit = values.min(u8x16::splat(9)).simd_eq(values);
    (values & is_digit, is_digit)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read<const N: usize>(text: &[u8]) -> Option<([u32; N], usize)> {
        let padded = [b"77", text, &[b'7'; SCANNED]].concat();
        small_numbers(padded.first_chunk().unwrap())
    }

    #[test]
    fn plain_numbers_are_read() {
        assert_eq!(read(b"\n1 23 0 907 5\r"), Some(([1, 23, 0, 907, 5], 13)));
        assert_eq!(
            read(b" 999 998 997 996 995 994 993 992 991 990\n"),
            Some((std::array::from_fn::<_, 10, _>(|at| 999 - at as u32), 40))
        );
    }

    #[test]
    fn anything_else_is_left_alone() {
        for text in [
            &b" 1  2 "[..],
            b"\n 1 2 ",
            b" 1\n2 ",
            b"1 2 3 ",
            b"\t1 2 ",
            b" 1 1234 ",
            b" 1 2",
            b" -1 2 ",
            &[b' '; 60],
        ] {
            assert_eq!(read::<2>(text), None, "{}", text.escape_ascii());
        }
        for byte in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit() && !b" \n\r".contains(byte))
        {
            assert_eq!(read::<1>(&[b' ', b'1', byte, b'2', b' ']), None, "{byte}");
        }
    }
}
