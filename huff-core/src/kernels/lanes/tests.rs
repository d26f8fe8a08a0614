//! Every lane kernel between guard pages. `tests/library` holds them against the reference.

use super::*;
use crate::code::canonical::MAX_LEN;
use crate::code::{histogram, limited};
use crate::kernels::guarded::Guarded;

#[test]
fn no_kernel_touches_memory_outside_its_buffers() {
    let mut rng = fastrand::Rng::with_seed(4);
    for round in 0..300 {
        let (count, at_end) = (32 << (round % 3), round % 2 == 0);
        let top = rng.u8(1..);
        let mut symbols: Vec<u8> =
            (0..count * rng.usize(1..40)).map(|_| rng.u8(..=top) & rng.u8(..)).collect();
        symbols[..2].copy_from_slice(&[0, top]);
        let code = limited::best_code(&histogram::count(&symbols), Kernel::default()).unwrap();
        let mut symbols = Guarded::new(&symbols, at_end);
        let symbols = &*symbols.bytes();

        for kernel in Kernel::available() {
            let mut counts = [0; 256];
            kernel.count_missing(&symbols[1..], &mut counts);
            assert_eq!(counts, histogram::count(&symbols[1..]).map(|count| count.min(1)));

            let encoding = EncodeTable::new(kernel, &code);
            let mut offsets = vec![0; count];
            kernel.sum_lengths(&encoding, symbols, &mut offsets);
            let (mut lanes, _) = Lanes::ending_with(&offsets, &[], 0);
            let mut start = symbols.len() * MAX_LEN / 8 + 2 * STEP_BYTES + BYTES_PER_LANE * count;
            let mut room = Guarded::new(&vec![0; start], at_end);
            kernel.encode_lanes(&mut lanes, &encoding, symbols, room.bytes(), &mut start);
            lanes.write_opening(room.bytes(), &mut start, &mut offsets);
            assert_eq!(offsets, vec![0; count]);

            let decoding = DecodeTable::new(kernel, &code);
            let decode = |words: &[u8]| {
                let (mut words, mut out) =
                    (Guarded::new(words, at_end), Guarded::new(&vec![0; symbols.len()], at_end));
                let mut rest = &*words.bytes();
                let mut lanes = Lanes::read_opening(&offsets, &mut rest).ok_or(OutOfWords)?;
                kernel.decode_lanes(&mut lanes, &decoding, &mut rest, out.bytes())?;
                Ok(out.bytes().to_vec())
            };
            let words = &room.bytes()[start..];
            assert_eq!(decode(words).as_deref(), Ok(symbols), "{kernel:?}");
            assert_eq!(decode(&words[..rng.usize(..words.len())]), Err(OutOfWords));
            // All zeros are the longest codes, and so take words fastest.
            let _ = decode(&vec![0; words.len()]);
            let _ = decode(&Vec::from_iter(words.iter().map(|_| rng.u8(..))));
        }
    }
}
