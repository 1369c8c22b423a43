//! The cache of a large vocabulary's templates changes no result, whatever state it is in.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;
use warpline::Audio;

use crate::common::{User, demo, succeeded};

/// Runs with the cache in `folder`.
fn run(user: &User, folder: &str, arguments: &[&str]) -> Vec<Value> {
    let mut command = user.command(arguments);
    succeeded(command.arg("--json").env("WARPLINE_CACHE", folder).output().unwrap())
}

fn entries(user: &User) -> Vec<PathBuf> {
    let files = fs::read_dir(user.path("cache/templates")).into_iter().flatten();
    files.map(|file| file.unwrap().path()).collect()
}

/// Enrols a word of the demo at so many volumes that there are over 30 s of it.
fn enrol_many(user: &User, word: &str, front_end: &str) {
    let take = Audio::open(demo(&format!("words/{word}/1.wav"))).unwrap();
    let names = Vec::from_iter((0..=(30.0 / take.seconds()) as usize).map(|n| format!("{n}.wav")));
    for (number, name) in names.iter().enumerate() {
        let gain = 1.0 - number as f32 / 200.0;
        user.write_wav(
            name,
            &Vec::from_iter(take.samples().iter().map(|x| x * gain)),
            take.rate_hz(),
        );
    }
    let enrol = ["enroll", "v", "--front-end", front_end, "--word", word].into_iter();
    run(user, "cache", &Vec::from_iter(enrol.chain(names.iter().map(String::as_str))));
}

#[test]
fn results_are_the_same_with_the_cache_whole_damaged_outdated_or_unwritable() {
    for front_end in ["learned", "mfcc"] {
        let user = User::new();
        user.write("a-file", "");
        let heard = |folder| run(&user, folder, &["recognize", "v", &demo("fan-off.wav")]);
        run(&user, "cache", &["enroll", "v", "--front-end", front_end, &demo("words/")]);
        assert!(entries(&user).is_empty(), "a small vocabulary leaves nothing");

        enrol_many(&user, "fan", front_end);
        let (uncached, entry) = (heard("a-file"), entries(&user).remove(0));
        let (whole, written) =
            (fs::read(&entry).unwrap(), fs::metadata(&entry).unwrap().modified());
        assert_eq!(heard("cache"), uncached);
        assert_eq!(fs::metadata(&entry).unwrap().modified().ok(), written.ok(), "it was read");

        let mut flipped = whole.clone();
        flipped[whole.len() / 2] ^= 1;
        for damaged in [&flipped, &whole[..whole.len() / 2], &[]] {
            fs::write(&entry, damaged).unwrap();
            assert_eq!(heard("cache"), uncached);
            assert!(fs::read(&entry).unwrap() == whole, "it was made again");
        }

        run(&user, "cache", &["words", "v", "--remove", "off"]);
        assert_eq!(heard("cache"), heard("a-file"));
        assert_ne!(heard("cache"), uncached);
    }
}
