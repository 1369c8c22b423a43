//! Keeps the [`Fit`] of a large vocabulary on disk, so that the next start need not compute it.
//!
//! An entry's name is a hash of all that the fit depends on: the takes, their words, the front end,
//! the input's rate, the hop and the running program. So no entry is ever stale. One that is missing
//! or damaged, or a folder that cannot be written, costs only time.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use twox_hash::XxHash3_128;

use super::compact::CompactTemplate;
use super::features::Features;
use super::hop::Hop;
use super::interface::{Fit, TakeQuality};
use crate::audio::Clip;

/// Less audio than this is fitted in under a tenth of a second, and is not worth a file.
const LEAST_SECONDS: f64 = 30.0;
/// The oldest entries beyond this many are removed.
const MOST_ENTRIES: usize = 16;

static CACHE: OnceLock<Cache> = OnceLock::new();

/// A fit's templates, its qualities, and its encoder's own bytes.
type Entry = (Vec<CompactTemplate>, Vec<TakeQuality>, Vec<u8>);

struct Cache {
    folder: PathBuf,
    /// Tells this build of the program from any other, whose fit might differ.
    program: String,
}

/// From now on, this process keeps the templates of large vocabularies in `folder`. The library
/// must be linked into the executable, whose size and date stand for its version. This is no part of
/// the stable interface.
#[doc(hidden)]
pub fn keep_templates_in(folder: &Path) {
    if let Ok(file) = std::env::current_exe().and_then(fs::metadata)
        && let Ok(built) = file.modified()
    {
        let program = format!("{} {built:?}", file.len());
        CACHE.get_or_init(|| Cache { folder: folder.into(), program });
    }
}

/// The arguments of [`FrontEnd::fit`](super::FrontEnd::fit), and the front end.
pub struct Fitting<'a> {
    pub features: Features,
    pub takes: &'a [Clip<'a>],
    pub words: &'a [&'a str],
    pub input_rate_hz: u32,
    pub hop: Hop,
}

impl Fitting<'_> {
    /// The fit, from the cache if there is one and it has it.
    pub fn fit(&self) -> Fit {
        let seconds = |take: &Clip| take.samples.len() as f64 / f64::from(take.rate_hz);
        let is_large = self.takes.iter().map(seconds).sum::<f64>() >= LEAST_SECONDS;
        let Some(cache) = CACHE.get().filter(|_| is_large) else { return self.computed() };
        let path = cache.folder.join(format!("{:032x}", self.hash(&cache.program)));
        self.read(&path).unwrap_or_else(|| {
            let fit = self.computed();
            cache.write(&path, &fit);
            fit
        })
    }

    fn computed(&self) -> Fit {
        self.features.front_end().fit(self.takes, self.words, self.input_rate_hz, self.hop)
    }

    fn hash(&self, program: &str) -> u128 {
        let Fitting { features, takes, words, input_rate_hz, hop } = self;
        let audio =
            |take: &Clip| (XxHash3_128::oneshot(bytemuck::cast_slice(take.samples)), take.rate_hz);
        let takes: Vec<_> = takes.iter().map(audio).collect();
        let all = (program, features, takes, words, input_rate_hz, hop);
        XxHash3_128::oneshot(format!("{all:?}").as_bytes())
    }

    fn read(&self, path: &Path) -> Option<Fit> {
        let bytes = fs::read(path).ok()?;
        let (body, checksum) = bytes.split_last_chunk()?;
        if XxHash3_128::oneshot(body) != u128::from_le_bytes(*checksum) {
            return None;
        }
        let (templates, qualities, encoder): Entry = postcard::from_bytes(body).ok()?;
        let encoder = self.features.front_end().encoder_from(&encoder)?;
        Some(Fit { templates, engine_templates: None, qualities, encoder })
    }
}

impl Cache {
    /// `None` if it could not be done.
    fn write(&self, path: &Path, fit: &Fit) -> Option<()> {
        let entry = (&fit.templates, &fit.qualities, fit.encoder.to_bytes()?);
        let mut bytes = postcard::to_allocvec(&entry).ok()?;
        bytes.extend(XxHash3_128::oneshot(&bytes).to_le_bytes());
        fs::create_dir_all(&self.folder).ok()?;
        let mut file = tempfile::NamedTempFile::new_in(&self.folder).ok()?;
        file.write_all(&bytes).ok()?;
        self.make_room();
        file.persist(path).ok().map(drop)
    }

    /// Removes the oldest entries, and no file of any other name.
    fn make_room(&self) {
        let is_entry = |name: &str| name.len() == 32 && u128::from_str_radix(name, 16).is_ok();
        let files = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut entries: Vec<_> = files
            .filter(|file| file.file_name().to_str().is_some_and(is_entry))
            .filter_map(|file| Some((file.metadata().ok()?.modified().ok()?, file.path())))
            .collect();
        entries.sort();
        for (_, path) in entries.iter().rev().skip(MOST_ENTRIES - 1) {
            fs::remove_file(path).ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_folder_holds_a_bounded_number_of_entries_and_keeps_other_files() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("notes.txt"), "").unwrap();
        let cache = Cache { folder: folder.path().into(), program: String::new() };
        let fit = Features::Learned.front_end().fit(&[], &[], 16_000, Hop::Ms20);
        for number in 0..2 * MOST_ENTRIES {
            cache.write(&folder.path().join(format!("{number:032x}")), &fit).unwrap();
        }
        assert_eq!(fs::read_dir(&folder).unwrap().count(), MOST_ENTRIES + 1);
        assert!(folder.path().join("notes.txt").exists());
    }
}
