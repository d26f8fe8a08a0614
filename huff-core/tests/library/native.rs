//! The native format on sound data.

use crate::inputs::{CHUNK, awkward, random, sample, skewed};
use crate::reference;
use huff_core::{
    Codec, Decoder, Encoder, Error, Format, Kernel, compress, decompress, max_compressed_len,
};

/// Every kernel writes the same bytes and reads them back. Returns those.
pub(crate) fn round_trip(name: &str, data: &[u8]) -> Vec<u8> {
    let packed = compress(data);
    assert!(packed.len() <= max_compressed_len(data.len()), "{name}");
    for kernel in Kernel::available() {
        assert!(Encoder::new().kernel(kernel).compress(data) == packed, "{name}, {kernel:?}");
        assert!(
            Decoder::new().kernel(kernel).decompress(&packed).unwrap() == data,
            "{name}, {kernel:?}"
        );
    }
    packed
}

#[test]
fn every_kernel_agrees_with_the_reference() {
    for (name, data) in awkward() {
        assert!(reference::decode(&round_trip(&name, &data)) == Some(data), "{name}");
    }
}

#[test]
fn every_size_near_a_boundary_round_trips() {
    let data = [skewed(1, 49_152, 0), skewed(2, 2 * CHUNK, 100)].concat();
    let boundaries = (1..=40).map(|step| 32 * step).chain([
        6144,
        10_240,
        16_384,
        24_576,
        32_768,
        49_152,
        49_280,
        65_536,
        65_664,
        CHUNK,
        2 * CHUNK,
    ]);
    for len in boundaries.flat_map(|len| len - 1..=len + 1) {
        let packed = round_trip(&len.to_string(), &data[..len]);
        assert!(len > 100_000 || reference::decode(&packed).unwrap() == data[..len], "{len}");
    }
}

#[test]
fn random_mixtures_round_trip() {
    let mut rng = fastrand::Rng::with_seed(7);
    for round in 0..40 {
        let mut data = Vec::new();
        for seed in 0..rng.u64(1..6) {
            let len = [rng.usize(..300), rng.usize(..40_000), 16_384][rng.usize(..3)];
            data.extend(match rng.u8(..4) {
                0 => vec![rng.u8(..); len],
                1 => random(seed, len),
                2 => random(seed, len).iter().map(|byte| u8::from(*byte < 3)).collect(),
                _ => skewed(seed, len, rng.u8(..)),
            });
        }
        assert!(reference::decode(&round_trip(&round.to_string(), &data)) == Some(data), "{round}");
    }
}

#[test]
fn data_that_fools_the_sample_is_stored() {
    // The planner looks at one piece of each line, chosen as here, and sees next to nothing else.
    let mut data = random(1, 128 * 1024);
    for segment in data.chunks_mut(16_384) {
        let mut scramble = 1u32;
        for line in segment.chunks_mut(128) {
            scramble = scramble.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            line[16 * (scramble >> 29) as usize..][..16].iter_mut().for_each(|byte| *byte &= 1);
        }
    }
    assert!(round_trip("fooled", &data).len() <= data.len() + 32);
}

#[test]
fn sizes_keep_their_bounds() {
    for len in [0, 1, 100, 5000, CHUNK, 3 * CHUNK + 1] {
        assert!(compress(&random(1, len)).len() <= len + len / 10_000 + 32, "{len}");
    }
    assert!(compress(&vec![9; 3 * CHUNK]).len() < 64);
    for text in sample("prose.txt").chunks_exact(500) {
        assert!(
            compress(text).len() <= Codec::new(Format::Cs245).encode_slice(text).unwrap().0.len()
        );
    }
}

#[test]
fn no_layout_costs_a_step_in_size() {
    let data = skewed(1, 70_000, 0);
    for len in [512, 6144, 24_576] {
        assert!(compress(&data[..len]).len() <= compress(&data[..len - 1]).len() + 12, "{len}");
    }
    assert!(compress(&data[..65_537]).len() * 100 <= compress(&data[..65_536]).len() * 101);
}

#[test]
fn buffers_are_reused_and_their_size_is_checked() {
    let (mut encoder, mut decoder) = (Encoder::new(), Decoder::new());
    for (name, data) in awkward() {
        let expected = compress(&data);
        let (mut packed, mut restored) = (vec![0; expected.len()], vec![0; data.len()]);
        let too_small = encoder.compress_into(&data, &mut packed[1..]);
        assert!(matches!(too_small, Err(Error::BufferTooSmall { .. })), "{name}");
        assert_eq!(encoder.compress_into(&data, &mut packed).unwrap(), packed.len());
        assert_eq!(decoder.decompress_into(&packed, &mut restored).unwrap(), data.len());
        assert!(packed == expected && restored == data, "{name}");
        if let Some(short) = restored.get_mut(1..) {
            assert!(matches!(
                decoder.decompress_into(&packed, short),
                Err(Error::BufferTooSmall { .. })
            ));
        }
    }
}

#[test]
fn joined_files_decode_as_one() {
    let joined =
        [compress(b"one, "), compress(b""), compress(&[b'o'; CHUNK]), compress(b"two")].concat();
    assert!(decompress(&joined).unwrap() == [b"one, ", &[b'o'; CHUNK][..], b"two"].concat());
    assert!(reference::decode(&joined) == decompress(&joined).ok());
}

#[test]
fn the_cap_is_exact_in_every_format() {
    for &format in Format::ALL {
        let (file, codec) = crate::inputs::encoded(Codec::new(format), &skewed(1, 5000, 0));
        assert!(codec.clone().max_size(5000).decode_slice(&file).is_ok(), "{format}");
        let mut out = Vec::new();
        let refused = codec.max_size(4999).decode(std::io::Cursor::new(file), &mut out);
        assert!(
            matches!(refused, Err(Error::TooLarge { limit: 4999, .. })) && out.len() < 5000,
            "{format}"
        );
    }
}

#[test]
fn a_file_over_the_cap_is_refused_before_any_output() {
    let (file, mut out) = (compress(&skewed(1, 3 * CHUNK, 0)), Vec::new());
    let codec = Codec::new(Format::Huff).max_size(3 * CHUNK as u64 - 1);
    assert!(matches!(
        codec.decode(std::io::Cursor::new(file), &mut out),
        Err(Error::TooLarge { .. })
    ));
    assert!(out.is_empty());
}

#[test]
fn kernels_are_chosen_by_name() {
    assert_eq!("portable".parse::<Kernel>().unwrap(), Kernel::available().next().unwrap());
    assert!("mmx".parse::<Kernel>().unwrap_err().to_string().contains("it can run: portable"));
    #[cfg(target_arch = "aarch64")]
    assert_eq!(Kernel::default().name(), "neon");
}
