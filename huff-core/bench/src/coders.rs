//! The coders that are timed, each through its public API.

use huff_core::{Codec, Decoder, Encoder, Format, Kernel, Ties};

pub(crate) trait Coder {
    /// Returns the compressed size.
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize;
    /// Restores what the last `encode` wrote.
    fn decode(&mut self, packed: &[u8], restored: &mut [u8]);
}

pub(crate) type Named = (String, Box<dyn Coder>);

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
pub(crate) fn native() -> Vec<Named> {
    let mut coders: Vec<Named> = Vec::new();
    for kernel in Kernel::available() {
        let coder = Native(Encoder::new().kernel(kernel), Decoder::new().kernel(kernel));
        coders.insert(0, (kernel.name().to_owned(), Box::new(coder)));
    }
    coders
}

/// The fastest kernel on one thread, and on two.
pub(crate) fn threaded() -> Vec<Named> {
    let named = |threads: usize| -> Named {
        let coder = Native(Encoder::new().threads(threads), Decoder::new().threads(threads));
        (format!("{threads} thread(s)"), Box::new(coder))
    };
    vec![named(1), named(2)]
}

struct Course {
    encoder: Codec,
    /// The same, with the codes of the last input.
    decoder: Codec,
}

impl Coder for Course {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        let outcome = self.encoder.encode_into(data, packed).expect("encoding");
        if let Some(codes) = outcome.codes {
            self.decoder = self.encoder.clone().codes(codes);
        }
        outcome.sizes.compressed as usize
    }

    fn decode(&mut self, packed: &[u8], restored: &mut [u8]) {
        self.decoder.decode_into(packed, restored).expect("decoding");
    }
}

/// Each course format, and `bc` once more without its tie rule.
pub(crate) fn courses(kernel: Kernel) -> Vec<Named> {
    let named = |name: &str, codec: Codec| -> Named {
        let codec = codec.kernel(kernel);
        (name.to_owned(), Box::new(Course { encoder: codec.clone(), decoder: codec }))
    };
    let with_ties = |format: &Format| named(format.name(), Codec::new(*format).ties(Ties::Fifo));
    let courses = Format::ALL.iter().filter(|&&format| format != Format::Huff).map(with_ties);
    courses.chain([named("bc, no --ties", Codec::new(Format::Bc))]).collect()
}
