//! Well-known files of other kinds.

use crate::error::Error;

/// How many of a file's first bytes tell its kind.
pub(crate) const LOOKED_AT: usize = 1024;

/// Files that people mistake for ours. `bc` even shares its extension with the first.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a real ZIP archive"),
    (b"PK\x05\x06", "a real ZIP archive"),
    (b"PK\x07\x08", "a real ZIP archive"),
    (b"\x1f\x8b\x08", "a gzip file"),
    (b"\x28\xb5\x2f\xfd", "a zstd file"),
    (b"\xfd7zXZ\0", "an xz file"),
    (b"\x04\x22\x4d\x18", "an lz4 file"),
    (b"BZh", "a bzip2 file"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a PNG image"),
    (b"version https://git-lfs", "a Git LFS pointer"),
];

/// The error for a file of a well-known other kind.
pub(crate) fn foreign(head: &[u8]) -> Option<Error> {
    let signed = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature));
    let what = signed.map(|&(_, what)| what).or(is_html(head).then_some("an HTML page"))?;
    Some(Error::Foreign { what })
}

fn is_html(head: &[u8]) -> bool {
    // Without its zeros and its byte-order mark, UTF-16 markup reads like ASCII.
    let is_text = |byte: &u8| (1..0x80).contains(byte);
    let text =
        Vec::from_iter(head.iter().take(LOOKED_AT).copied().filter(is_text)).to_ascii_lowercase();
    let has = |tag: &[u8]| text.windows(tag.len()).any(|window| window == tag);
    text.trim_ascii_start().starts_with(b"<")
        && [&b"<!doctype html"[..], b"<html", b"<head", b"<body"].into_iter().any(has)
}
