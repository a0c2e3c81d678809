use std::path::Path;
use std::process::Command;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::*;

#[test]
fn the_checksums_give_their_published_values() {
    assert_eq!(lookup3(b"", 0), 0xdead_beef);
    assert_eq!(lookup3(b"Four score and seven years ago", 0), 0x1777_0551);
    assert_eq!(lookup3(b"Four score and seven years ago", 1), 0xcd62_8161);
    // The usual example is "abcdef" in little-endian words.
    assert_eq!(fletcher32(b"badcfe"), 0x5650_2d2a);
}

#[test]
fn bytes_go_back_to_their_elements() {
    assert_eq!(unshuffle(b"adbecf!", 3), b"abcdef!");
    assert_eq!(unshuffle(b"aebfcgdh", 4), b"abcdefgh");
    assert_eq!(unshuffle(b"abc", 0), b"abc");
    let mut bytes = *b"abcdefgh";
    swap_bytes(&mut bytes, 4);
    assert_eq!(&bytes, b"dcbahgfe");
}

#[test]
#[ignore = "needs Python with numcodecs, h5py and hdf5plugin"]
fn what_the_reference_libraries_encode_is_decoded_and_damage_is_refused() {
    let script = Path::new(file!()).with_file_name("codec_cases.py");
    let output = Command::new("python3").arg(script).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut random = fastrand::Rng::with_seed(1);
    let mut count = 0;
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let (plain, cases): (String, Vec<(String, String)>) = serde_json::from_str(line).unwrap();
        let plain = BASE64_STANDARD.decode(plain).unwrap();
        for (name, encoded) in cases {
            count += 1;
            let mut encoded = BASE64_STANDARD.decode(encoded).unwrap();
            let decode = match name.as_str() {
                "zlib" => zlib,
                "gzip" => gzip,
                "bzip2" => bzip2,
                "xz" => xz,
                "lzma" => lzma,
                "zstd" => zstd,
                "lz4" => lz4_block,
                "blosc" => blosc,
                _ => {
                    let sum =
                        if name == "lookup3" { lookup3(&plain, 7) } else { fletcher32(&plain) };
                    assert_eq!(sum.to_le_bytes()[..], encoded, "{name}");
                    continue;
                }
            };
            let case = format!("{name} of {} bytes, {:?}", plain.len(), encoded.get(..12));
            assert!(decode(&encoded, plain.len()).expect(&case) == plain, "{case}");
            assert!(decode(&encoded, plain.len() - 1).is_err(), "{case}");
            assert!(decode(&encoded[..encoded.len() - 1], plain.len()).is_err(), "{case}");
            let place = random.usize(..encoded.len());
            encoded[place] = random.u8(..);
            assert!(decode(&encoded, plain.len()).unwrap_or_default().len() <= plain.len());
        }
    }
    assert_eq!(count, 1896);
}
