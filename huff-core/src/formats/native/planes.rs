//! How a payload says that it holds planes, and where each of them lies.

use crate::kernels::planes::Planes;

/// The top five bits of the first byte. As a head they would give a block of no known kind.
const MARK: u8 = 0b00111;
/// How many bytes give the size of a plane's part.
pub(crate) const SIZE_LEN: usize = 3;

/// The first byte of a payload of planes.
pub(crate) fn mark(planes: Planes) -> u8 {
    MARK << 3 | (planes.width.ilog2() as u8) << 1 | u8::from(planes.is_rotated)
}

/// The planes that the first byte of a payload announces, if any.
pub(crate) fn from_mark(byte: u8) -> Option<Planes> {
    let width = 1 << (byte >> 1 & 3);
    (byte >> 3 == MARK && width > 1).then_some(Planes { width, is_rotated: byte & 1 == 1 })
}

pub(crate) fn size_bytes(size: usize) -> [u8; SIZE_LEN] {
    let [bytes @ .., _] = (size as u32).to_le_bytes();
    bytes
}

/// Takes the size and the part of a plane of `plane_len` bytes from the front of `rest`.
pub(crate) fn take_part<'a>(
    rest: &mut &'a [u8],
    plane_len: usize,
) -> Result<&'a [u8], &'static str> {
    const CUT: &str = "a plane runs past the end of its chunk";
    let size = rest.split_off(..SIZE_LEN).ok_or(CUT)?;
    let size = size.iter().rev().fold(0, |size, &byte| size << 8 | usize::from(byte));
    if !(1..=plane_len).contains(&size) {
        return Err("a plane's size is impossible");
    }
    rest.split_off(..size).ok_or(CUT)
}
