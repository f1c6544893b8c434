//! Decodes text, with the line ends that editors and word processors save.

use std::borrow::Cow;

use encoding_rs::UTF_8;

use crate::error::{Result, bail};

/// Decodes UTF-8, or UTF-16 that has its byte-order mark. The error names the first line that is neither.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (text, _, has_errors) = UTF_8.decode(bytes);
    let text = with_plain_line_ends(text);
    let fault = if has_errors { text.find(char::REPLACEMENT_CHARACTER) } else { text.find('\0') };
    if let Some(index) = fault {
        bail!("line {} is not UTF-8 text; save the file as UTF-8", text[..index].matches('\n').count() + 1);
    }
    Ok(text)
}

/// Turns every kind of line end into `\n`, and removes byte-order marks and any padding at the end.
pub fn with_plain_line_ends<'a>(text: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    const PADDING: [char; 2] = ['\0', '\u{1a}'];
    const BYTE_ORDER_MARK: &str = "\u{feff}";
    const LINE_ENDS: [&str; 6] = ["\r\r\n", "\r\n", "\r", "\u{85}", "\u{2028}", "\u{2029}"];
    let mut text = text.into();
    if text.ends_with(PADDING) {
        text = text.trim_end_matches(PADDING).to_owned().into();
    }
    if text.as_bytes().iter().fold(true, |is_plain, &byte| is_plain & byte.is_ascii() & (byte != b'\r')) {
        return text;
    }
    for (old, new) in LINE_ENDS.map(|end| (end, "\n")).into_iter().chain([(BYTE_ORDER_MARK, "")]) {
        // A large file is copied only if it must be.
        if text.contains(old) {
            text = text.replace(old, new).into();
        }
    }
    text
}
