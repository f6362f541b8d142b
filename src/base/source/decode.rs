//! Bytes to text, for every format that we read.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a file as people save it, and makes every line end in `\n`.
///
/// A byte-order mark decides first, then the zero bytes of UTF-16, then an XML declaration. Otherwise the text is
/// UTF-8, and stray bytes are Windows-1252: they are nearly always Latin-1 letters in a comment.
pub fn decode(bytes: Vec<u8>) -> String {
    let mut text = match marked_encoding(&bytes) {
        Some(encoding) if encoding != UTF_8 => encoding.decode_without_bom_handling(&bytes).0.into_owned(),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| mostly_utf8(error.as_bytes())),
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => Some(encoding),
        (None, [1..=127, 0, _, 0, ..]) => Some(UTF_16LE),
        (None, [0, 1..=127, 0, _, ..]) => Some(UTF_16BE),
        _ => declared_in_xml(bytes),
    }
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?;
    let (_, value) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    // The declaration was readable as ASCII, so a claim to be UTF-16 is left over from before a conversion.
    Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

fn mostly_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
