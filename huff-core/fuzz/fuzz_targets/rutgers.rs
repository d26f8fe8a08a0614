#![no_main]
libfuzzer_sys::fuzz_target!(|input: &[u8]| huff_fuzz::with_side_file(
    huff_core::Format::Rutgers,
    input
));
