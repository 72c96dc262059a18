//! From a file as someone saved it to clean text.

use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::Span;
use crate::error::{Error, ErrorKind, Place, Result};
use crate::limits::MAX_INPUT_BYTES;

/// A named text with `\n` line ends. It is in NFC outside of `<…>`, because two IRIs that look alike are two IRIs.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// The text before that, if it differs.
    #[cfg_attr(not(feature = "owl"), expect(dead_code, reason = "only OWL is read verbatim"))]
    unnormalized: Option<String>,
    /// Where the lines of `text` end. They are found once, as an answer may name a place for each statement.
    line_ends: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text: String = text.into();
        if text.starts_with('\u{feff}') {
            text = text.trim_start_matches('\u{feff}').to_owned();
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        let normalized =
            (!text.is_ascii() && is_nfc_quick(text.chars()) != IsNormalized::Yes).then(|| normalized(&text));
        let unnormalized = normalized
            .filter(|normalized| *normalized != text)
            .map(|normalized| std::mem::replace(&mut text, normalized));
        Self { name: name.into(), text, unnormalized, line_ends: OnceLock::new() }
    }

    /// The source with no normalization, for the syntaxes that have IRIs in other places too.
    #[cfg(feature = "owl")]
    pub fn verbatim(&self) -> std::borrow::Cow<'_, Self> {
        let own = |text: &String| Self {
            name: self.name.clone(),
            text: text.clone(),
            unnormalized: None,
            line_ends: OnceLock::new(),
        };
        self.unnormalized.as_ref().map_or(std::borrow::Cow::Borrowed(self), |text| std::borrow::Cow::Owned(own(text)))
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(path: &Path) -> Result<Self> {
        let name = if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() };
        decode(name, read_bytes(path)?)
    }

    pub fn place(&self, span: Span) -> Place {
        let ends = self.line_ends.get_or_init(|| self.text.match_indices('\n').map(|(at, _)| at).collect());
        Place::new(&self.name, &self.text, ends.partition_point(|&end| end < span.start) + 1, span.start..span.end)
    }

    pub fn error(&self, kind: ErrorKind, span: Span, message: impl Into<String>) -> Error {
        Error::new(kind, message).at(self.place(span))
    }
}

fn normalized(text: &str) -> String {
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for (start, _) in text.match_indices('<') {
        let rest = &text[start + 1..];
        let length =
            rest.find(|c: char| c == '<' || c == '>' || c.is_whitespace()).filter(|&at| rest[at..].starts_with('>'));
        if let Some(length) = length.filter(|_| !rest.starts_with('=')) {
            result.extend(text[done..start].nfc());
            done = start + length + 2;
            result.push_str(&text[start..done]);
        }
    }
    result.extend(text[done..].nfc());
    result
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let failed = |cause| Error::io("read", path, &cause);
    let too_large = || Error::limit(format!("{} is larger than the limit of 1 GiB", path.display()));
    let mut bytes = Vec::new();
    if is_stdin(path) {
        std::io::stdin().take(MAX_INPUT_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    } else {
        let file = std::fs::File::open(path).map_err(failed)?;
        let size = file.metadata().map_err(failed)?.len();
        if size > MAX_INPUT_BYTES {
            return Err(too_large());
        }
        bytes.reserve(size as usize);
        file.take(MAX_INPUT_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    }
    if bytes.len() as u64 > MAX_INPUT_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// Undoes gzip and reads UTF-8, UTF-16 or Windows-1252, all told by content.
fn decode(name: String, mut bytes: Vec<u8>) -> Result<Source> {
    if bytes.starts_with(&[0x1f, 0x8b]) {
        bytes = gunzip(&name, &bytes)?;
    }
    let refuse = |what: &str| Err(Error::new(ErrorKind::Syntax, format!("{name} {what}")));
    if let Some(kind) = binary_kind(&bytes) {
        return refuse(&format!("is {kind}, not a text file"));
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return refuse("is in UTF-32; save it as UTF-8");
    }
    let text = if let Some(encoding) = utf16_kind(&bytes) {
        match encoding.decode_with_bom_removal(&bytes) {
            (text, false) => text.into_owned(),
            (_, true) => return refuse("starts as UTF-16 but is damaged or cut short"),
        }
    } else {
        String::from_utf8(bytes).unwrap_or_else(|mixed| decode_mixed(mixed.as_bytes()))
    };
    if text.contains('\0') {
        return refuse("holds binary data, not text");
    }
    Ok(Source::new(name, text))
}

/// Bytes that are not UTF-8 are read as Windows-1252, which also mends a file pasted together from both.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

fn gunzip(name: &str, packed: &[u8]) -> Result<Vec<u8>> {
    /// Ontologies shrink some 10 to 50 times. Far more than that is a decompression bomb.
    const MAX_RATIO: u64 = 250;
    const ALWAYS_ALLOWED: u64 = 64 << 20;
    let limit = (packed.len() as u64 * MAX_RATIO).clamp(ALWAYS_ALLOWED, MAX_INPUT_BYTES);
    let mut bytes = Vec::new();
    flate2::read::MultiGzDecoder::new(packed).take(limit + 1).read_to_end(&mut bytes).map_err(|cause| {
        Error::new(ErrorKind::Syntax, format!("{name} is a gzip file that is damaged or cut short: {cause}"))
    })?;
    if bytes.len() as u64 > limit {
        return Err(Error::limit(format!(
            "{name} unpacks to more than {} MiB, the limit for a gzip file of its size",
            limit >> 20
        )));
    }
    Ok(bytes)
}

fn binary_kind(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 8] = [
        (b"\x89PNG", "a PNG picture"),
        (b"\xff\xd8\xff", "a JPEG picture"),
        (b"%PDF-", "a PDF document"),
        (b"PK\x03\x04", "a zip archive or an office document"),
        (b"\xfd7zXZ", "an xz archive"),
        (b"\x28\xb5\x2f\xfd", "a zstd archive"),
        (b"BZh91AY", "a bzip2 archive"),
        (b"{\\rtf", "an RTF document"),
    ];
    SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)).map(|(_, kind)| *kind)
}

fn utf16_kind(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).take(200).filter(|&&byte| byte == 0).count();
    let most = bytes.len().min(400) / 4;
    match bytes {
        [0xff, 0xfe, ..] => Some(encoding_rs::UTF_16LE),
        [0xfe, 0xff, ..] => Some(encoding_rs::UTF_16BE),
        _ if zeros(1) > most && zeros(0) <= most / 4 => Some(encoding_rs::UTF_16LE),
        _ if zeros(0) > most && zeros(1) <= most / 4 => Some(encoding_rs::UTF_16BE),
        _ => None,
    }
}
