use super::*;
use crate::code::queue::Rule;
use crate::kernels::guarded::Guarded;
use std::io::Write;

fn random_tree(rng: &mut fastrand::Rng) -> Tree {
    let spread = [0, 1, 8, 30][rng.usize(..4)];
    let last = [1, 2, 7, 60, 127, 255, END][rng.usize(..7)];
    let leaves: Vec<_> = (0..=last).map(|symbol| (symbol, 1 << rng.u32(0..=spread))).collect();
    Tree::huffman(&leaves, Rule::Fifo)
}

/// The reference: one bit at a time down the tree.
fn walk(tree: &Tree, bytes: &[u8], start: usize, end: usize) -> (Vec<u8>, usize, Stop) {
    let (mut bits, mut out) = (BitReader::between(bytes, start, end), Vec::new());
    loop {
        let before = bits.position();
        match tree.follow(tree.root, &mut bits) {
            Ok(END) => return (out, bits.position(), Stop::End),
            Ok(byte) => out.push(byte as u8),
            Err(NoSymbol::OutOfBits) => return (out, before, Stop::OutOfBits),
            Err(NoSymbol::NoSuchCode) => return (out, before, Stop::NoSuchCode),
        }
    }
}

fn assert_agrees_with_the_walk(tree: &Tree, bytes: &[u8], start: usize, end: usize) {
    let expected = walk(tree, bytes, start, end);
    for kernel in Kernel::available() {
        let (mut decoder, mut position, mut out) =
            (StreamDecoder::new(kernel, tree), start, Vec::new());
        let stop = decoder.decode(bytes, &mut position, end, |piece| out.write_all(piece)).unwrap();
        assert!((out, position, stop) == expected, "{kernel:?}, {} bytes", bytes.len());
    }
}

#[test]
fn any_bits_decode_as_the_tree_walk_has_them() {
    let mut rng = fastrand::Rng::with_seed(5);
    for round in 0..200 {
        let tree = random_tree(&mut rng);
        let len = 2 + rng.usize(..4 << (round % 16));
        let mut bytes = vec![[0, 0xff][round % 2]; len];
        // Stretches of one bit give the shortest and the longest codes.
        bytes
            .chunks_mut(rng.usize(1..5000))
            .step_by(rng.usize(1..4))
            .for_each(|part| rng.fill(part));
        let mut bytes = Guarded::new(&bytes, round % 3 > 0);
        assert_agrees_with_the_walk(&tree, bytes.bytes(), rng.usize(..8), 8 * len - rng.usize(..8));
    }
}

#[test]
fn readings_that_never_meet_or_meet_late_are_still_exact() {
    let mut tree = Tree::default();
    for (symbol, code) in [(0, &[true][..]), (1, &[false, false]), (2, &[false, true, true])] {
        tree.insert(symbol, code).unwrap();
    }
    // After one 1, every guess into the zeros is a bit off. The ones make the most output.
    for ones in [1, 3, 1001, 12_599, 50_001] {
        let mut bits = crate::bits::BitWriter::default();
        (0..200_000).for_each(|at| bits.write_bit(at < ones || at > 150_000));
        assert_agrees_with_the_walk(&tree, bits.padded(), 0, 200_000);
    }
    // 010 is no code.
    assert_agrees_with_the_walk(
        &tree,
        &[vec![0xff; 9000], vec![0b0100_0000; 9000]].concat(),
        0,
        8 * 18_000,
    );
}

#[test]
fn the_fast_loop_stays_inside_an_output_of_any_size() {
    let mut rng = fastrand::Rng::with_seed(6);
    for room in 1..200 {
        let tree = Tree::huffman(&[(0, 1), (1, 1)], Rule::Fifo);
        let table = build_table(&tree);
        let mut bytes = Guarded::new(&vec![rng.u8(..); rng.usize(..64)], true);
        let stream = Stream {
            kernel: Kernel::default(),
            tree: &tree,
            table: Some(&table),
            bytes: bytes.bytes(),
        };
        let (mut out, mut cursors) =
            (Guarded::new(&vec![0; room], true), [Cursor { bit: 0, out: 0 }]);
        stream.race(&mut cursors, [usize::MAX], out.bytes());
        assert!(cursors[0].out <= room && cursors[0].bit == cursors[0].out);
    }
}
