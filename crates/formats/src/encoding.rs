//! From bytes to characters: Unicode, and the code pages that Windows programs still write.

use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use crate::ReadError;

/// The bytes that a guess rests on. More would only take time.
const SAMPLE: usize = 1 << 18;

/// A text encoding. It parses from its usual names, such as `windows-1252`, `latin2` or `gbk`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

/// The text up to a fault, and the fault.
pub(crate) struct Undecodable {
    pub(crate) before: String,
    pub(crate) cause: String,
}

impl Encoding {
    pub(crate) const UTF_8: Self = Self(UTF_8);

    /// What the bytes mark or show, or else the one given, or else a guess.
    pub(crate) fn of(bytes: &[u8], given: Option<Self>) -> Self {
        // Without a byte-order mark, UTF-16 shows by the zero half of a leading ASCII character.
        match (bytes, given) {
            ([0xef, 0xbb, 0xbf, ..], _) => Self::UTF_8,
            ([0xff, 0xfe, ..] | [1..0x80, 0, ..], _) => Self(UTF_16LE),
            ([0xfe, 0xff, ..] | [0, 1..0x80, ..], _) => Self(UTF_16BE),
            (_, Some(given)) if !given.is_legacy() => given,
            _ if str::from_utf8(bytes).is_ok() => Self::UTF_8,
            (_, Some(given)) => given,
            (_, None) => Self::guess(bytes),
        }
    }

    fn guess(bytes: &[u8]) -> Self {
        let lines = || bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        let (mut valid, mut invalid, mut room) = (0, 0, SAMPLE);
        for line in lines().filter(|line| !line.is_ascii()) {
            let line = &line[..line.len().min(room)];
            for chunk in line.utf8_chunks() {
                valid += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
                invalid += usize::from(!chunk.invalid().is_empty());
            }
            detector.feed(line, false);
            room -= line.len();
            if room == 0 {
                break;
            }
        }
        // No code page reads damaged or cut-off UTF-8 correctly, so that is left to fail as UTF-8.
        let cut_off = str::from_utf8(bytes).is_err_and(|error| error.error_len().is_none());
        if valid >= invalid || cut_off {
            return Self::UTF_8;
        }
        Self(detector.guess(None, Utf8Detection::Deny))
    }

    pub(crate) fn is_legacy(self) -> bool {
        ![UTF_8, UTF_16LE, UTF_16BE].contains(&self.0)
    }

    pub(crate) fn decode(self, bytes: Vec<u8>) -> Result<String, Undecodable> {
        if self == Self::UTF_8 {
            return utf8(bytes);
        }
        let mut decoder = self.0.new_decoder_without_bom_handling();
        let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut text = String::with_capacity(room.unwrap_or_default());
        let mut decodes = |bytes, last| {
            let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, last);
            result == DecoderResult::InputEmpty
        };
        let name = if self.is_legacy() { self.0.name() } else { "UTF-16" };
        let cause = if !decodes(&bytes, false) {
            format!("this is not valid {name}; save the file as UTF-8")
        } else if !decodes(&[], true) {
            format!("the file ends inside a {name} character; is it cut off?")
        } else {
            return Ok(text);
        };
        Err(Undecodable { before: text, cause })
    }
}

fn utf8(bytes: Vec<u8>) -> Result<String, Undecodable> {
    String::from_utf8(bytes).map_err(|error| {
        let (valid, invalid) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let cause = match error.utf8_error().error_len() {
            Some(_) => format!("byte {:#04x} is not UTF-8; save the file as UTF-8", invalid[0]),
            None => "the file ends inside a character; is it cut off, or not UTF-8?".into(),
        };
        Undecodable { before: String::from_utf8_lossy(valid).into_owned(), cause }
    })
}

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

impl fmt::Display for Encoding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.0.name())
    }
}
