//! Text as editors and word processors save it.

/// Reads UTF-8, UTF-16 or Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    let zeros_from = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    match encoding_rs::Encoding::for_bom(bytes).map(|(encoding, _)| encoding) {
        Some(wide) if wide != encoding_rs::UTF_8 => wide.decode(bytes).0.into_owned(),
        None if zeros_from(1) * 4 > bytes.len() => encoding_rs::UTF_16LE.decode(bytes).0.into_owned(),
        None if zeros_from(0) * 4 > bytes.len() => encoding_rs::UTF_16BE.decode(bytes).0.into_owned(),
        // What is not UTF-8 is taken as Windows-1252. A wrong guess can misread only a name.
        _ => (bytes.utf8_chunks())
            .flat_map(|chunk| {
                [chunk.valid().into(), encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
            })
            .collect(),
    }
}

/// Also without byte-order marks, and without padding at the end.
pub fn with_plain_line_ends(text: &str) -> String {
    let text = text.trim_end_matches(['\0', '\u{1a}']).replace("\r\r\n", "\n").replace("\r\n", "\n");
    text.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n").replace('\u{feff}', "")
}
