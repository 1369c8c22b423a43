//! Reads and replaces a vocabulary file, so that it is always either the old or the new.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use super::{Vocabulary, format};
use crate::error::{Error, ErrorKind};

const MOST_TAKES: usize = 5000;
const MOST_MIB: u64 = 1024;
/// The longest name of a word.
const MOST_WORD_BYTES: usize = 1000;
/// The most audio, plus room for the largest index.
const MOST_FILE_BYTES: u64 = (MOST_MIB + 16) << 20;

impl Vocabulary {
    /// Checks that a file can hold it: up to 5,000 takes, and 1 GiB of audio.
    /// [`update`](Self::update) does this last; call it sooner to stop a long change early.
    ///
    /// # Errors
    ///
    /// If it is over either limit, or a word's name has more than 1,000 bytes.
    pub fn check_size(&self) -> Result<(), Error> {
        let help = "remove some words, or use several vocabularies";
        let recordings = self.take_audio().chain(&self.non_commands);
        let samples: usize = recordings.map(|audio| audio.samples().len()).sum();
        if self.takes.len() > MOST_TAKES {
            Err(Error::new(
                ErrorKind::VocabularyFull,
                format!("a vocabulary may have {MOST_TAKES} takes"),
                help,
            ))
        } else if (samples * size_of::<f32>()) as u64 > MOST_MIB << 20 {
            Err(Error::new(
                ErrorKind::VocabularyFull,
                format!("a vocabulary may have {MOST_MIB} MiB of audio"),
                help,
            ))
        } else if self.labels().any(|word| word.len() > MOST_WORD_BYTES) {
            let cause = format!("a word's name may have {MOST_WORD_BYTES} bytes");
            Err(Error::new(ErrorKind::InvalidWord, cause, "give it a shorter one"))
        } else {
            Ok(())
        }
    }

    /// Reads a vocabulary file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is not a vocabulary, is damaged, or needs a later release.
    pub fn open(path: impl AsRef<Path>) -> Result<Vocabulary, Error> {
        let path = path.as_ref();
        let decoded = read(path).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => Error::new(
                ErrorKind::VocabularyNotFound,
                "there is no such vocabulary",
                "check the path, or make one",
            )
            .about(path.display()),
            io::ErrorKind::FileTooLarge => Error::new(
                ErrorKind::DamagedVocabulary,
                format!("it is over {MOST_MIB} MiB, the limit for a vocabulary"),
                "restore it from a backup, or enrol into a new file",
            )
            .about(path.display()),
            _ => Error::reading(path, cause),
        })?;
        decoded.map_err(|error| error.about(path.display()))
    }

    /// Opens the file, or starts an empty vocabulary if there is none, applies `change`
    /// and writes the result. If anything fails, the file stays as it was. Other
    /// processes that update it wait their turn.
    ///
    /// # Errors
    ///
    /// If the file exists and cannot be opened, `change` fails, the result fails
    /// [`check_size`](Self::check_size), or it cannot be written.
    pub fn update<T>(
        path: impl AsRef<Path>,
        change: impl FnOnce(&mut Vocabulary) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let path = path.as_ref();
        let unwritable = |cause: io::Error| {
            let help = "check that its folder exists, is yours to write to and has room; nothing was changed";
            Error::new(ErrorKind::Io, format!("cannot write the vocabulary: {cause}"), help)
                .about(path.display())
        };
        // Replace what a link points to, not the link.
        let target =
            fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(unwritable)?;
        let folder = target.parent().unwrap_or(&target);
        let lock = lock(folder).map_err(unwritable)?;
        let mut vocabulary = match target.try_exists().map_err(unwritable)? {
            true => Vocabulary::open(path)?,
            false => Vocabulary::default(),
        };
        let result = change(&mut vocabulary)?;
        vocabulary.check_size().map_err(|error| error.about(path.display()))?;
        replace(&target, folder, &vocabulary).map_err(unwritable)?;
        // The new file is in place by now, and some file systems cannot sync a folder.
        lock.sync_all().ok();
        Ok(result)
    }
}

/// Reads only the file's start if that shows it to be something else, or too large.
fn read(path: &Path) -> io::Result<Result<Vocabulary, Error>> {
    let (mut file, mut start) = (File::open(path)?, Vec::new());
    (&mut file).take(format::MAGIC.len() as u64).read_to_end(&mut start)?;
    if start == format::MAGIC && file.metadata()?.len() > MOST_FILE_BYTES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    format::decode(start.chain(file.take(MOST_FILE_BYTES)))
}

/// The file itself is replaced, so the lock is on its folder. Only Unix can open one.
fn lock(folder: &Path) -> io::Result<File> {
    let file =
        if cfg!(unix) { File::open(folder)? } else { File::create(folder.join(".warpline.lock"))? };
    file.lock()?;
    Ok(file)
}

fn replace(target: &Path, folder: &Path, vocabulary: &Vocabulary) -> io::Result<()> {
    let permissions = fs::metadata(target).map(|old| old.permissions()).ok();
    if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    let bytes = format::encode(vocabulary)?;
    if bytes.len() as u64 > MOST_FILE_BYTES {
        return Err(io::Error::other(format!("it would be over the limit of {MOST_MIB} MiB")));
    }
    // One fixed name, under the lock: a killed writer's leftover is replaced, not piled up.
    let partial = folder.join(".warpline.partial");
    fs::remove_file(&partial).ok();
    let written = File::create_new(&partial).and_then(|mut file| {
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        file.write_all(&bytes)?;
        file.sync_all()?;
        fs::rename(&partial, target)
    });
    if written.is_err() {
        // The first error is the one to report.
        fs::remove_file(&partial).ok();
    }
    written
}

#[cfg(test)]
mod tests {
    use super::super::Take;
    use super::*;
    use crate::audio::Audio;

    #[test]
    fn a_change_beyond_the_limit_is_refused_and_the_file_stays() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("v");
        let take = Take { word: "on".into(), audio: Audio::new(vec![0.5], 8000).unwrap() };
        let grow_to = |count| {
            Vocabulary::update(&path, |vocabulary| {
                vocabulary.takes.resize(count, take.clone());
                Ok(())
            })
        };
        grow_to(5000).unwrap();
        assert!(grow_to(5001).unwrap_err().to_string().contains("may have 5000 takes"));
        assert_eq!(Vocabulary::open(&path).unwrap().take_count(), 5000);
    }
}
