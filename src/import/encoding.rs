//! Decodes text in the encodings, and with the line ends, that editors and word processors save.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16 or Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    if let Some(encoding) = detect_utf16(bytes) {
        let (text, _, _) = encoding.decode(bytes);
        return text.into_owned();
    }
    // What is not UTF-8 is taken as Windows-1252. A wrong guess can misread only a name.
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        let (fallback, _) = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
        text.push_str(chunk.valid());
        text.push_str(&fallback);
    }
    text
}

/// Detects UTF-16 by its byte-order mark, or else by the zero that is the high byte of each ASCII character.
fn detect_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let is_mostly_zero_from = |first: usize| {
        let zeros = bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        zeros * 4 > bytes.len()
    };
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) if encoding != UTF_8 => Some(encoding),
        None if is_mostly_zero_from(1) => Some(UTF_16LE),
        None if is_mostly_zero_from(0) => Some(UTF_16BE),
        _ => None,
    }
}

/// Turns every kind of line end into `\n`, and removes byte-order marks and any padding at the end.
pub fn with_plain_line_ends(text: &str) -> String {
    const PADDING: [char; 2] = ['\0', '\u{1a}'];
    const OTHER_LINE_ENDS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
    const BYTE_ORDER_MARK: char = '\u{feff}';
    let text = text.trim_end_matches(PADDING).replace("\r\r\n", "\n").replace("\r\n", "\n");
    text.replace(OTHER_LINE_ENDS, "\n").replace(BYTE_ORDER_MARK, "")
}
