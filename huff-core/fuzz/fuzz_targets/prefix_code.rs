#![no_main]
libfuzzer_sys::fuzz_target!(|input: &[u8]| huff_fuzz::prefix_code(input));
