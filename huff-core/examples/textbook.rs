//! Huffman's algorithm, from the library's parts.
//!
//! `cargo run --example textbook -- "any text"`

use huff_core::bits::{BitReader, BitWriter};
use huff_core::code::{Histogram, Queue, Rule, Tree};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::env::args_os().nth(1).unwrap_or("go go gophers".into()).into_encoded_bytes();

    // Count the bytes, and make a leaf of each.
    let histogram = Histogram::of(&text);
    let leaves = histogram.occurring().map(|(byte, count)| (Tree::leaf(byte.into()), count));

    // Join the two lightest trees until one is left.
    let mut queue = Queue::new(Rule::Fifo, leaves);
    while let Some((left, right)) = queue.pop_two() {
        queue.push(left.merge(right, Tree::join));
    }
    let tree = queue.pop().ok_or("the text is empty; give some")?.into_item();

    // The path to a leaf is its code.
    let codes = tree.codes();
    for (symbol, code) in codes.iter() {
        let bits: String = code.iter().map(|&bit| if bit { '1' } else { '0' }).collect();
        println!("'{}' {bits}", (symbol as u8).escape_ascii());
    }

    // Encoding writes each byte's code.
    let mut writer = BitWriter::new();
    for &byte in &text {
        for &bit in codes.code(byte.into()).ok_or("every byte has a leaf")? {
            writer.write_bit(bit);
        }
    }
    println!("{} bits become {}", 8 * text.len(), writer.position());
    let packed = writer.finish();

    // Decoding walks from the root to a leaf, once for each byte.
    let mut reader = BitReader::new(&packed);
    for &byte in &text {
        assert_eq!(tree.read_symbol(&mut reader)?, u16::from(byte));
    }
    Ok(())
}
