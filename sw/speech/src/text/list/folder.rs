//! A folder with one folder of recordings for each word.

use std::path::{Path, PathBuf};

use super::Recording;
use crate::error::{Error, ErrorKind};
use crate::text;

/// Reads a folder that holds one folder for each word, with its recordings inside.
/// Hidden files are passed over.
///
/// # Errors
///
/// If a folder cannot be read, there are no folders of recordings, or a word's folder is empty or
/// has a name that is not UTF-8.
pub fn read_folder(folder: impl AsRef<Path>) -> Result<Vec<Recording>, Error> {
    let folder = folder.as_ref();
    let help = "make one folder for each word, with its recordings inside: FOLDER/yes/1.wav";
    if folder.is_file() {
        let help = "name a folder that holds one folder for each word";
        return Err(
            Error::new(ErrorKind::NotAFolder, "it is not a folder", help).about(folder.display())
        );
    }
    let mut recordings = Vec::new();
    for word_folder in visible(folder)?.into_iter().filter(|path| path.is_dir()) {
        let Some(word) = word_folder.file_name().and_then(|name| name.to_str()).map(text::tidy)
        else {
            return Err(Error::new(ErrorKind::InvalidList, "its name is not UTF-8", "rename it")
                .about(word_folder.display()));
        };
        let files = visible(&word_folder)?;
        if files.is_empty() {
            return Err(Error::new(ErrorKind::InvalidList, "it has no recordings", help)
                .about(word_folder.display()));
        }
        recordings.extend(files.into_iter().map(|path| Recording {
            path,
            words: vec![word.clone()],
            line: None,
        }));
    }
    if recordings.is_empty() {
        return Err(Error::new(ErrorKind::InvalidList, "it has no folders of recordings", help)
            .about(folder.display()));
    }
    Ok(recordings)
}

/// A folder's entries in order, less those that file managers hide.
fn visible(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let entries = folder.read_dir().and_then(|entries| entries.collect::<Result<Vec<_>, _>>());
    let mut paths = Vec::new();
    for entry in entries.map_err(|cause| Error::reading(folder, cause))? {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if !name.starts_with('.')
            && !["thumbs.db", "desktop.ini", "__macosx"].contains(&name.as_str())
        {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}
