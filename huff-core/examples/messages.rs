//! Many small messages with one code, and no allocation for any of them.
//!
//! `cargo run --example messages`

use huff_core::code::{Histogram, PrefixCode};

fn message(number: u32) -> String {
    format!(r#"{{"sensor":{},"reading":{}.{}}}"#, number % 17, number * 7 % 400, number % 10)
}

fn main() -> huff_core::Result<()> {
    // Learn from typical messages. One more for every byte keeps the unexpected ones codable.
    let mut histogram = Histogram::default();
    for number in 0..500 {
        histogram.add(message(number).as_bytes());
    }
    let sender = PrefixCode::from_weights(&histogram.counts().map(|count| count + 1), 15)?;

    // The lengths are all that the other side needs, once.
    let receiver = PrefixCode::from_lengths(sender.lengths())?;

    let (mut packed, mut restored) = ([0; 128], [0u8; 64]);
    let (mut before, mut after) = (0, 0);
    for text in (500..1500).map(message) {
        let packed_len = sender.encode_into(text.as_bytes(), &mut packed)?;
        // A protocol sends the number of symbols along with them.
        let restored = &mut restored[..text.len()];
        receiver.decode_into(&packed[..packed_len], restored)?;
        assert_eq!(restored, text.as_bytes());
        before += text.len();
        after += packed_len;
    }
    println!("1000 messages: {before} bytes become {after}");
    Ok(())
}
