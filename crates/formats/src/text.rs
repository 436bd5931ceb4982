//! From a path to text, for every reader: the size limit, encodings and line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::encoding::{Encoding, Undecodable};
use crate::error::{Fault, ReadError, head, printable};

pub(crate) const MAX_MEBIBYTES: u64 = 256;
pub(crate) const MAX_BYTES: u64 = MAX_MEBIBYTES << 20;

/// What errors call this path.
pub(crate) fn origin(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The contents of a text file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Text {
    /// The text, without a byte-order mark, and with `\n` for every line end.
    pub text: String,
    /// What errors call the file.
    pub origin: String,
    /// The encoding that it was read in.
    pub encoding: Encoding,
    /// If that encoding is a guess, a sentence that says so, which the user should see.
    pub guess: Option<String>,
}

/// Reads a text file of at most 256 MiB, or standard input if `path` is `-`.
///
/// UTF-8 and UTF-16 are recognised. Any other file is read in `encoding`, or without one in the
/// legacy code page that its bytes fit best.
pub fn read_text(path: &Path, encoding: Option<Encoding>) -> Result<Text, ReadError> {
    decode(read_bytes(path)?, &origin(path), encoding)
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
    bytes: Vec<u8>,
    origin: &str,
    given: Option<Encoding>,
) -> Result<Text, ReadError> {
    let refuse = |what| Err(ReadError::new(origin, what));
    let encoding = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return refuse("is UTF-32; save it as UTF-8");
        }
        [0x1f, 0x8b, ..] => return refuse("is compressed with gzip; unpack it first"),
        [b'P', b'K', 3, 4, ..] => return refuse("is a zip archive or a workbook, not text"),
        _ => Encoding::of(&bytes, given),
    };
    match encoding.decode(bytes) {
        Ok(text) => {
            let text = match normalize(&text) {
                Cow::Borrowed(same) if same.len() == text.len() => text,
                changed => changed.into_owned(),
            };
            let guess = (given.is_none() && encoding.is_legacy()).then(|| guess(&text, encoding));
            Ok(Text { text, origin: origin.into(), encoding, guess })
        }
        Err(Undecodable { before, cause }) => {
            let before = normalize(&before);
            let fault = Fault::new(before.len()..before.len(), cause);
            Err(fault.locate(&format!("{before}\u{fffd}"), origin))
        }
    }
}

/// Shows the first word that depends on the code page, by which a reader can judge the guess.
fn guess(text: &str, encoding: Encoding) -> String {
    let mut words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric());
    let word = printable(head(words.find(|word| !word.is_ascii()).unwrap_or_default(), 30));
    format!("not UTF-8, so read as {encoding}; if \"{word}\" looks wrong, give --encoding")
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
