//! Use: encoding and decoding a file.

use crate::refusal::{Result, blame, with_advice};
use crate::request::Request;
use huff_core::{Codec, Format, Outcome};
use serde_json::json;
use std::ffi::OsString;

pub(crate) struct Converted {
    codec: Codec,
    outcome: Outcome,
    files: Vec<(OsString, Vec<u8>)>,
}

impl Converted {
    /// The report, and the bytes of the files that it lists.
    pub(crate) fn split(self) -> (serde_json::Result<String>, Vec<Vec<u8>>) {
        let (names, bytes): (Vec<OsString>, _) = self.files.into_iter().unzip();
        let report = json!({
            "format": self.codec.format().name(),
            "originalSize": self.outcome.sizes.original,
            "compressedSize": self.outcome.sizes.compressed,
            "names": Vec::from_iter(names.iter().map(|name| name.to_string_lossy())),
            "warnings": Vec::from_iter(self.outcome.warnings.iter().map(with_advice)),
        });
        (serde_json::to_string(&report), bytes)
    }
}

pub(crate) fn encode(request: &Request) -> Result<Converted> {
    let (codec, file) =
        (request.chosen()?.unwrap_or(Codec::new(Format::Huff)), request.need("original")?);
    let (packed, outcome) = codec.encode_slice(&file.bytes).map_err(blame(&file.name))?;
    let name = codec.compressed_name(&file.name);
    let side =
        codec.side_file_name(&name).zip(outcome.codes.as_ref().map(huff_core::Codes::to_bytes));
    Ok(Converted { codec, outcome, files: [(name, packed)].into_iter().chain(side).collect() })
}

pub(crate) fn decode(request: &Request) -> Result<Converted> {
    let file = request.need("compressed")?;
    let codec = request.choose(None)?.codec;
    let (bytes, outcome) = codec.decode_slice(&file.bytes).map_err(blame(&file.name))?;
    let name =
        codec.restored_name(&file.name).unwrap_or_else(|| format!("{}.out", file.name).into());
    Ok(Converted { codec, outcome, files: vec![(name, bytes)] })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::request::with_files;

    const TEXT: &[u8] = b"so much depends upon a red wheel barrow\n";

    #[test]
    fn every_format_comes_back_without_being_named() {
        for format in Format::ALL {
            let files =
                encode(&with_files(format.name(), &[("original", "a.txt", TEXT)])).unwrap().files;
            let roles = ["compressed", "side"].into_iter().zip(&files);
            let files = Vec::from_iter(
                roles.map(|(role, (name, bytes))| (role, name.to_str().unwrap(), &bytes[..])),
            );
            let decoded = decode(&with_files("", &files)).unwrap();
            assert_eq!((decoded.codec.format(), &decoded.files[0].1[..]), (*format, TEXT));
        }
    }

    #[test]
    fn a_file_without_codes_takes_them_from_its_original_or_says_so() {
        let packed = Codec::new(Format::Rutgers).encode_slice(TEXT).unwrap().0;
        let files = [("compressed", "a.rutgers", &packed[..]), ("original", "a", TEXT)];
        assert_eq!(decode(&with_files("", &files)).unwrap().files[0].1, TEXT);
        assert!(decode(&with_files("", &files[..1])).err().unwrap().contains("add its side file"));
    }

    #[test]
    fn a_few_bytes_that_stand_for_gigabytes_are_refused() {
        let bomb = b"\x0b\xc0\0\0\0\x01a\x7f\xff\xff\xff";
        let refusal = decode(&with_files("", &[("compressed", "a.zip", bomb)])).err().unwrap();
        assert!(refusal.starts_with("a.zip: ") && refusal.contains("no such limit"), "{refusal}");
    }
}
