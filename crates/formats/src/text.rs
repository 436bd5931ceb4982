//! From a path to text, for every reader: the size limit, encodings and line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::str::FromStr;

use crate::error::{Fault, ReadError};

pub(crate) const MAX_MEBIBYTES: u64 = 256;
pub(crate) const MAX_BYTES: u64 = MAX_MEBIBYTES << 20;

/// What errors call this path.
pub(crate) fn origin(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A text encoding. It parses from its usual names, such as `windows-1252`, `latin2` or `gbk`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = ReadError;

    fn from_str(name: &str) -> Result<Self, ReadError> {
        // The names that Python and Windows use, where the Encoding Standard lacks them.
        let label = match &*name.to_ascii_lowercase() {
            "cp874" => "windows-874",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "latin-1" => "latin1",
            "macroman" | "mac-roman" => "macintosh",
            _ => name,
        };
        let known = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let cause = "expected an encoding such as windows-1252, windows-1251, gbk or shift_jis";
        known.map(Self).ok_or_else(|| ReadError::new(name, cause))
    }
}

/// The contents of a text file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Text {
    /// The text, without a byte-order mark, and with `\n` for every line end.
    pub text: String,
    /// What errors call the file.
    pub origin: String,
    /// The name of the encoding that it was read in.
    pub encoding: &'static str,
}

/// Reads a text file of at most 256 MiB, or standard input if `path` is `-`.
///
/// It is read as its byte-order mark says, or else in `encoding`, or else as UTF-8.
pub fn read_text(path: &Path, encoding: Option<Encoding>) -> Result<Text, ReadError> {
    decode(&read_bytes(path)?, &origin(path), encoding)
}

/// The bytes of a file, or of standard input for `-`, up to the size limit.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    let origin = origin(path);
    let failed = |error: io::Error| ReadError::new(&origin, format!("cannot be read: {error}"));
    let mut bytes = Vec::new();
    let source: Box<dyn Read> = if is_stdin(path) {
        Box::new(io::stdin().lock())
    } else {
        let file = File::open(path).map_err(failed)?;
        let size = file.metadata().map_err(failed)?.len();
        check_size(size, &origin)?;
        bytes.reserve(size as usize);
        Box::new(file)
    };
    // A pipe has no size to check beforehand.
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    check_size(bytes.len() as u64, &origin)?;
    Ok(bytes)
}

pub(crate) fn check_size(bytes: u64, origin: &str) -> Result<(), ReadError> {
    if bytes > MAX_BYTES {
        return Err(ReadError::new(origin, format!("is over the limit of {MAX_MEBIBYTES} MiB")));
    }
    Ok(())
}

/// Decodes and normalizes, as [`read_text`] does.
pub(crate) fn decode(
    bytes: &[u8],
    origin: &str,
    given: Option<Encoding>,
) -> Result<Text, ReadError> {
    match bytes {
        [0x1f, 0x8b, ..] => return Err(ReadError::new(origin, "is compressed; unpack it first")),
        [b'P', b'K', 3, 4, ..] => return Err(ReadError::new(origin, "is a zip archive, not text")),
        _ => {}
    }
    let (text, encoding, is_malformed) = given.map_or(encoding_rs::UTF_8, |it| it.0).decode(bytes);
    let (text, encoding) = (normalize(&text).into_owned(), encoding.name());
    // The zeros of UTF-16 and UTF-32 are valid in other encodings, but no text starts with them.
    let zero = text.bytes().take(2).position(|byte| byte == 0);
    let Some(at) = zero.or_else(|| is_malformed.then(|| text.find('\u{fffd}'))?) else {
        return Ok(Text { text, origin: origin.into(), encoding });
    };
    let advice = "save the file as UTF-8, or name its encoding with --encoding";
    let cause = format!("this is not {encoding}; {advice}, such as windows-1252, gbk or utf-16le");
    Err(Fault::new(at..at, cause).locate(&text, origin))
}

/// Drops a byte-order mark and turns CRLF and CR into LF, which keeps every line and column.
pub(crate) fn normalize(text: &str) -> Cow<'_, str> {
    let text = text.trim_start_matches('\u{feff}');
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}
