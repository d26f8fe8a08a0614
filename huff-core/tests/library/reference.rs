//! A decoder of the native format that goes one bit at a time, in the order of `docs/format.md`.
//! It shares no code with the library. The tests and the fuzzer hold every kernel against it.

use std::collections::{HashMap, VecDeque};

type Bits = VecDeque<bool>;
/// From a code's length and value to its byte.
type Code = HashMap<(u32, u32), u8>;

fn bits_of(bytes: &[u8]) -> Bits {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |at| byte >> at & 1 == 1)).collect()
}

fn take(bits: &mut Bits, width: u32) -> Option<u32> {
    (0..width).try_fold(0, |value, _| Some(value << 1 | u32::from(bits.pop_front()?)))
}

/// Takes zeros and a one, and counts the zeros.
fn zeros(bits: &mut Bits) -> Option<u32> {
    let count = bits.iter().take(16).position(|&bit| bit)?;
    bits.drain(..=count);
    Some(count as u32)
}

fn number(file: &mut &[u8]) -> Option<usize> {
    let len = 1 + file.iter().take(9).position(|&byte| byte < 0x80)?;
    Some(
        file.split_off(..len)?
            .iter()
            .rev()
            .fold(0, |value, &byte| value << 7 | usize::from(byte & 0x7f)),
    )
}

fn table(bits: &mut Bits) -> Option<Code> {
    let (longest, low_bits) = (take(bits, 4).filter(|&it| it <= 12)?, take(bits, 2)?);
    let mut has_code = take(bits, 1)? == 1;
    let (mut lengths, mut space) = (Vec::new(), 0);
    while space < 1 << 12 {
        let width = zeros(bits)?;
        for _ in 0..1 << width | take(bits, width)? {
            let mut len = 0;
            if has_code {
                len = longest
                    .checked_sub(zeros(bits)? << low_bits | take(bits, low_bits)?)
                    .filter(|&it| it > 0)?;
                space += 1 << (12 - len);
            }
            lengths.push(len);
        }
        has_code = !has_code;
        (lengths.len() <= 256 && space <= 1 << 12).then_some(())?;
    }
    let (mut code, mut value) = (Code::new(), 0);
    for len in (1..=12).rev() {
        let bytes: Vec<usize> = (0..lengths.len()).filter(|&byte| lengths[byte] == len).collect();
        (len <= 7 || bytes.len().is_multiple_of(1 << (len - 7))).then_some(())?;
        for byte in bytes {
            code.insert((len, value), byte as u8);
            value += 1;
        }
        value /= 2;
    }
    Some(code)
}

fn symbol(bits: &mut Bits, code: &Code) -> Option<u8> {
    let (mut len, mut value) = (0, 0);
    while !code.contains_key(&(len, value)) {
        (len, value) = (len + 1, value << 1 | take(bits, 1)?);
    }
    Some(code[&(len, value)])
}

fn word(rest: &mut &[u8]) -> Option<Bits> {
    rest.split_off(..2).map(|word| bits_of(&[word[1], word[0]]))
}

fn little_endian(rest: &mut &[u8], len: usize) -> Option<usize> {
    Some(rest.split_off(..len)?.iter().rfold(0, |value, &byte| value << 8 | usize::from(byte)))
}

/// `depth` is how many payloads lie around this one.
fn decode_payload(payload: &[u8], len: usize, version: u8, depth: usize) -> Option<Vec<u8>> {
    if payload.len() == len {
        return Some(payload.to_vec());
    }
    let (&mark, rest) = payload.split_first().filter(|_| payload.len() < len)?;
    match (mark, version, depth) {
        (0x38, 3, 0..4) => decode_sparse(rest, len, depth),
        (0x3a..=0x3f, 3, 0..4) | (0x3a..=0x3f, 2, 0) => {
            decode_planes(mark, rest, len, version, depth)
        }
        _ => decode_part(payload, len),
    }
}

fn decode_planes(
    mark: u8,
    mut rest: &[u8],
    len: usize,
    version: u8,
    depth: usize,
) -> Option<Vec<u8>> {
    let (width, mut out) = (1 << (mark >> 1 & 3), vec![0; len]);
    for plane in 0..width {
        let places = (plane..len).step_by(width);
        let is_sized = version == 2 || plane < width - 1;
        let size = if is_sized { little_endian(&mut rest, 3)? } else { rest.len() };
        let bytes = decode_payload(
            rest.split_off(..size).filter(|_| size > 0)?,
            places.len(),
            version,
            depth + 1,
        )?;
        places.zip(bytes).for_each(|(at, byte)| out[at] = byte);
    }
    if mark & 1 == 1 {
        out = (0..len).map(|at| out[at] >> 1 | out[(at + 1) % len] << 7).collect();
    }
    rest.is_empty().then_some(out)
}

fn decode_sparse(mut rest: &[u8], len: usize, depth: usize) -> Option<Vec<u8>> {
    let (shape, background) = (little_endian(&mut rest, 1)?, *rest.split_off_first()?);
    let width = 1 << (shape % 4);
    let lead = Some(shape / 4).filter(|&lead| lead < width)?;
    let numbers = len.checked_sub(lead)? / width;
    let count = little_endian(&mut rest, 3).filter(|&count| count <= numbers)?;
    let mask_size = little_endian(&mut rest, 3)?;
    let (before, after) = rest.split_off(..len - numbers * width)?.split_at(lead);
    let mask = decode_payload(rest.split_off(..mask_size)?, numbers.div_ceil(8), 3, depth + 1)?;
    let values = decode_payload(rest, count * width, 3, depth + 1)?;

    let (mut values, mut out) = (values.chunks(width), before.to_vec());
    for number in 0..8 * mask.len() {
        match (mask[number / 8] >> (number % 8) & 1, number < numbers) {
            (1, true) => out.extend(values.next()?),
            (0, true) => out.extend(vec![background; width]),
            (0, false) => {}
            _ => return None,
        }
    }
    out.extend(after);
    values.next().is_none().then_some(out)
}

fn decode_part(payload: &[u8], len: usize) -> Option<Vec<u8>> {
    let mut head = bits_of(payload);
    let lane_count = [0, 32, 64, 128][take(&mut head, 2)? as usize];
    let (mut tail_steps, mut offsets) = (0, vec![0; lane_count]);
    if lane_count > 0 {
        tail_steps = take(&mut head, 4)? as usize;
        let offset_bits = 4 * take(&mut head, 1)?;
        for offset in &mut offsets {
            *offset = take(&mut head, offset_bits)?;
        }
    }
    let (mut out, mut stored, mut coded) = (Vec::new(), Vec::new(), Vec::new());
    while out.len() < len {
        let start = out.len();
        let end = match take(&mut head, 1)? {
            1 => len,
            _ => Some(start + 1024 * take(&mut head, 10)? as usize)
                .filter(|&end| start < end && end < len)?,
        };
        let mut fill = 0;
        match take(&mut head, 2)? {
            0 => coded.push((start..end, table(&mut head)?)),
            1 => stored.push(start..end),
            2 => fill = take(&mut head, 8)? as u8,
            _ => return None,
        }
        out.resize(end, fill);
    }
    (if lane_count == 0 { coded.len() <= 1 } else { !coded.is_empty() }).then_some(())?;
    let mut rest = &payload[payload.len() - head.len() / 8..];
    for range in stored {
        out[range.clone()].copy_from_slice(rest.split_off(..range.len())?);
    }
    let Some((last, last_code)) = coded.last() else { return rest.is_empty().then_some(out) };
    let tail_len = if lane_count == 0 {
        last.len()
    } else {
        last.len() % lane_count + tail_steps * lane_count
    };
    let tail_start = last.start + last.len().checked_sub(tail_len)?;

    let mut lanes = vec![Bits::new(); lane_count];
    for lane in (0..lane_count).chain(0..lane_count) {
        lanes[lane].extend(word(&mut rest)?);
    }
    for (lane, offset) in lanes.iter_mut().zip(offsets) {
        take(lane, offset)?;
    }
    for (range, code) in &coded {
        for at in range.start..range.end.min(tail_start) {
            let lane = &mut lanes[at % lane_count];
            out[at] = symbol(lane, code)?;
            if lane.len() <= 16 {
                lane.extend(word(&mut rest)?);
            }
        }
    }
    let mut tail: Bits = bits_of(rest).into_iter().chain(lanes.into_iter().flatten()).collect();
    for byte in &mut out[tail_start..last.end] {
        *byte = symbol(&mut tail, last_code)?;
    }
    (rest.is_empty() || tail.len() < 8).then_some(out)
}

struct Header {
    is_last: bool,
    len: usize,
    payload_len: usize,
    checksum: usize,
}

fn old_header(file: &mut &[u8], index: usize) -> Option<Header> {
    let is_last = number(file).filter(|place| place / 2 == index)? % 2 == 1;
    match number(file)? {
        0 => Some(Header { is_last, len: 0, payload_len: 0, checksum: 0 }),
        len => Some(Header {
            is_last,
            len,
            payload_len: number(file)?,
            checksum: little_endian(file, 4)?,
        }),
    }
}

fn header_check(bytes: &[u8], index: usize) -> u16 {
    let mut crc = crc32fast::Hasher::new_with_initial(index as u32);
    crc.update(bytes);
    crc.finalize() as u16
}

fn header(file: &mut &[u8], index: usize) -> Option<Header> {
    let whole = *file;
    let first = little_endian(file, 1)?;
    ((first & 0b1110).count_ones() % 2 == 1 && first / 16 == index % 16).then_some(())?;
    let size_len = first / 2 % 4;
    let (len, payload_len) = (little_endian(file, size_len)?, little_endian(file, size_len)?);
    let checksum = little_endian(file, if size_len == 0 { 0 } else { 4 })?;
    let check = header_check(&whole[..whole.len() - file.len()], index);
    (little_endian(file, 2)? == usize::from(check) && (len > 0 || size_len == 0)).then_some(())?;
    Some(Header { is_last: first % 2 == 1, len, payload_len, checksum })
}

pub(crate) fn decode(mut file: &[u8]) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    loop {
        file = file.strip_prefix(b"\x89HUF")?;
        let version = *file.split_off_first().filter(|version| matches!(version, 1..=3))?;
        let stream_start = out.len();
        for index in 0.. {
            let read_header = if version == 3 { header } else { old_header };
            let Header { is_last, len, payload_len, checksum } =
                read_header(&mut file, index).filter(|header| header.len <= 1 << 20)?;
            if len > 0 || !is_last {
                (len > 0).then_some(())?;
                let mask = if version == 1 { 0 } else { (out.len() - stream_start) as u32 };
                out.extend(decode_payload(file.split_off(..payload_len)?, len, version, 0)?);
                (crc32fast::hash(&out[stream_start..]) ^ mask == checksum as u32).then_some(())?;
            }
            if is_last {
                break;
            }
        }
        if file.is_empty() {
            return Some(out);
        }
    }
}

/// A file of one chunk with a sound header, whatever the payload is.
pub(crate) fn file_around(payload: &[u8], len: usize, checksum: u32, version: u8) -> Vec<u8> {
    let mut header = vec![if version == 3 { 0b1111 } else { 1 }];
    for size in [len, payload.len()] {
        header.extend(match version {
            3 => [size as u8, (size >> 8) as u8, (size >> 16) as u8],
            _ => [size as u8 | 0x80, (size >> 7) as u8 | 0x80, (size >> 14) as u8],
        });
    }
    header.extend(checksum.to_le_bytes());
    if version == 3 {
        header.extend(header_check(&header, 0).to_le_bytes());
    }
    [b"\x89HUF", &[version][..], &header, payload].concat()
}

/// Asserts that every kernel makes of `payload` what the reference does. The checksum is made to
/// fit, so that it hides no difference.
pub(crate) fn assert_kernels_agree(payload: &[u8], len: usize, version: u8) {
    let expected = decode_payload(payload, len, version, 0);
    let checksum = crc32fast::hash(expected.as_deref().unwrap_or_default());
    let file = file_around(payload, len, checksum, version);
    for kernel in huff_core::Kernel::available() {
        let decoded = huff_core::Decoder::new().kernel(kernel).decompress(&file);
        assert!(
            !matches!(decoded, Err(huff_core::Error::ChecksumMismatch { .. })),
            "{kernel:?} decoded other bytes"
        );
        assert!(decoded.ok() == expected, "{kernel:?} gave another verdict");
    }
}

/// The payload, the original size and the version of a file's first chunk. Nothing is checked.
pub(crate) fn first_chunk(file: &[u8]) -> Option<(&[u8], usize, u8)> {
    let (&[.., version, first], mut rest) = file.split_first_chunk::<6>()?;
    let mut size = || match version {
        1 | 2 => number(&mut rest),
        3 => little_endian(&mut rest, usize::from(first / 2 % 4)),
        _ => None,
    };
    let (len, payload_len) = (size().filter(|len| (1..=1 << 20).contains(len))?, size()?);
    let checks_len = if version == 3 { 6 } else { 4 };
    Some((rest.get(checks_len..)?.get(..payload_len.min(len))?, len, version))
}
