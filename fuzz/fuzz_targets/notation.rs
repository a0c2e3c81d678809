#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mapglass_fuzz::notation(bytes));
