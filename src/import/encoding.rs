//! Decodes text, with the line ends that editors and word processors save.

use encoding_rs::UTF_8;

use crate::error::{Result, bail};

/// Decodes UTF-8, or UTF-16 that has its byte-order mark. The error names the first line that is neither.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let (text, _, has_errors) = UTF_8.decode(bytes);
    let text = with_plain_line_ends(&text);
    let fault = if has_errors { text.find(char::REPLACEMENT_CHARACTER) } else { text.find('\0') };
    if let Some(index) = fault {
        bail!("line {} is not UTF-8 text; save the file as UTF-8", text[..index].matches('\n').count() + 1);
    }
    Ok(text)
}

/// Turns every kind of line end into `\n`, and removes byte-order marks and any padding at the end.
pub fn with_plain_line_ends(text: &str) -> String {
    const PADDING: [char; 2] = ['\0', '\u{1a}'];
    const OTHER_LINE_ENDS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
    const BYTE_ORDER_MARK: char = '\u{feff}';
    let text = text.trim_end_matches(PADDING).replace("\r\r\n", "\n").replace("\r\n", "\n");
    text.replace(OTHER_LINE_ENDS, "\n").replace(BYTE_ORDER_MARK, "")
}
