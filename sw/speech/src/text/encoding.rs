//! Reads a text file in whichever encoding an editor or a spreadsheet saved it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Error, ErrorKind};

/// The starts of files that are saved by mistake for text.
const DOCUMENTS: [(&[u8], &str); 4] = [
    (b"PK\x03\x04", "a spreadsheet or word processor's own file"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet or word processor's own file"),
    (b"{\\rtf", "rich text"),
    (b"\xff\xfe\0\0", "UTF-32"),
];

/// Reads UTF-8, UTF-16, or the encoding that a JSGF header declares. Every line ending
/// becomes `\n`. `what` names the kind of file, which may have up to `most_mib`.
pub fn read(path: &Path, what: &str, most_mib: u64) -> Result<String, Error> {
    let (mut bytes, most) = (Vec::new(), most_mib << 20);
    // A pipe has no size, and is read up to the limit.
    if path.metadata().map_or(0, |file| file.len()) > most
        || File::open(path)
            .and_then(|file| file.take(most + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::reading(path, cause))? as u64
            > most
    {
        let cause = format!("it is over {most_mib} MiB, the limit for a {what}");
        let help = "check that it is the right file, or split it";
        return Err(Error::new(ErrorKind::InvalidText, cause, help).about(path.display()));
    }
    if let Some((_, kind)) = DOCUMENTS.iter().find(|(start, _)| bytes.starts_with(start)) {
        let help = "save it as plain text or CSV, in UTF-8";
        return Err(
            Error::new(ErrorKind::InvalidText, format!("it is {kind}"), help).about(path.display())
        );
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // Files that were joined have marks inside, and old tools end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}').replace('\u{feff}', "");
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    match text.lines().position(|line| line.contains(['\u{fffd}', '\0'])) {
        None => Ok(text),
        Some(line) => Err(Error::new(
            ErrorKind::InvalidText,
            "this is not UTF-8 text, and its code page cannot be told",
            "save the file as UTF-8; a spreadsheet calls that `CSV UTF-8`",
        )
        .about(format_args!("{}, line {}", path.display(), line + 1))),
    }
}

/// The encoding of text with no byte-order mark.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(256)];
    // In UTF-16 one byte of each ASCII character is 0, and always the same one.
    let zeros = |first| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(1) > 4 * zeros(0) + start.len() / 16 {
        return UTF_16LE;
    } else if zeros(0) > 4 * zeros(1) + start.len() / 16 {
        return UTF_16BE;
    }
    // Editors save UTF-8 whatever the header says, and other text is seldom valid as that.
    let header = start.strip_prefix(b"#JSGF").filter(|_| str::from_utf8(bytes).is_err());
    let fields = header.and_then(|header| header.split(|&byte| byte == b';').next());
    let label = fields.and_then(|fields| fields.trim_ascii().split(|&byte| byte == b' ').nth(1));
    label.and_then(Encoding::for_label).map_or(UTF_8, Encoding::output_encoding)
}
