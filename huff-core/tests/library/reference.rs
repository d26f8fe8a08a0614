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

fn decode_payload(payload: &[u8], len: usize, version: u8) -> Option<Vec<u8>> {
    let (&mark, mut rest) = payload.split_first()?;
    if version == 1 || payload.len() == len || !(0x3a..=0x3f).contains(&mark) {
        return decode_part(payload, len);
    }
    let (width, mut out) = (1 << (mark >> 1 & 3), vec![0; len]);
    for plane in 0..width {
        let places = (plane..len).step_by(width);
        let size = rest.split_off(..3)?.iter().rfold(0, |size, &it| size << 8 | usize::from(it));
        (1..=places.len()).contains(&size).then_some(())?;
        let bytes = decode_part(rest.split_off(..size)?, places.len())?;
        places.zip(bytes).for_each(|(at, byte)| out[at] = byte);
    }
    if mark & 1 == 1 {
        out = (0..len).map(|at| out[at] >> 1 | out[(at + 1) % len] << 7).collect();
    }
    rest.is_empty().then_some(out)
}

fn decode_part(payload: &[u8], len: usize) -> Option<Vec<u8>> {
    if payload.len() == len {
        return Some(payload.to_vec());
    }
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

pub(crate) fn decode(mut file: &[u8]) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    loop {
        file = file.strip_prefix(b"\x89HUF")?;
        let version = *file.split_off_first().filter(|it| matches!(it, 1 | 2))?;
        let stream_start = out.len();
        for index in 0.. {
            let is_last = number(&mut file).filter(|place| place / 2 == index)? % 2 == 1;
            let len = number(&mut file).filter(|&len| len <= 1 << 20)?;
            if len > 0 || !is_last {
                let payload_len = number(&mut file).filter(|it| (1..=len).contains(it))?;
                let checksum = file.split_off(..4)?;
                let mask = if version == 1 { 0 } else { (out.len() - stream_start) as u32 };
                out.extend(decode_payload(file.split_off(..payload_len)?, len, version)?);
                let expected = crc32fast::hash(&out[stream_start..]) ^ mask;
                (expected.to_le_bytes() == checksum).then_some(())?;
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

/// Asserts that every kernel makes of `payload` what the reference does. The checksum is made to
/// fit, so that it hides no difference.
pub(crate) fn assert_kernels_agree(payload: &[u8], len: usize) {
    let expected = decode_payload(payload, len, 2).filter(|_| (1..=len).contains(&payload.len()));
    let mut file = b"\x89HUF\x02\x01".to_vec();
    for size in [len, payload.len()] {
        file.extend([size as u8 | 0x80, (size >> 7) as u8 | 0x80, (size >> 14) as u8]);
    }
    file.extend(crc32fast::hash(expected.as_deref().unwrap_or_default()).to_le_bytes());
    file.extend(payload);
    for kernel in huff_core::Kernel::available() {
        let decoded = huff_core::Decoder::new().kernel(kernel).decompress(&file);
        assert!(
            !matches!(decoded, Err(huff_core::Error::ChecksumMismatch { .. })),
            "{kernel:?} decoded other bytes"
        );
        assert!(decoded.ok() == expected, "{kernel:?} gave another verdict");
    }
}

/// The payload and the original size of a file's first chunk.
pub(crate) fn first_chunk(file: &[u8]) -> Option<(&[u8], usize)> {
    let mut rest = file.get(6..)?;
    let (len, payload_len) =
        (number(&mut rest).filter(|len| (1..=1 << 20).contains(len))?, number(&mut rest)?);
    Some((rest.get(4..)?.get(..payload_len.min(len))?, len))
}
