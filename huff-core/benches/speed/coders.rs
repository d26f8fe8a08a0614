//! The coders that are timed, each through its public API.

use huff_core::{Decoder, Encoder, Kernel};

pub trait Coder {
    /// Returns the compressed size.
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize;
    /// Restores what the last `encode` wrote.
    fn decode(&mut self, packed: &[u8], restored: &mut [u8]);
}

pub type Named = (String, Box<dyn Coder>);

struct Native(Encoder, Decoder);

impl Coder for Native {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        self.0.compress_into(data, packed).expect("encoding")
    }

    fn decode(&mut self, packed: &[u8], restored: &mut [u8]) {
        self.1.decompress_into(packed, restored).expect("decoding");
    }
}

/// The native format on each kernel that this CPU has, fastest first.
pub fn native() -> Vec<Named> {
    let mut coders: Vec<Named> = Vec::new();
    for kernel in Kernel::available() {
        let coder = Native(Encoder::new().kernel(kernel), Decoder::new().kernel(kernel));
        coders.insert(0, (kernel.name().to_owned(), Box::new(coder)));
    }
    coders
}
