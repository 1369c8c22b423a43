//! A vocabulary outlives a kill, a full disk and a rival writer.

use std::fs;
use std::os::unix::process::ExitStatusExt;

use crate::common::{User, assert_failed, demo, demo_samples, succeeded, words};

fn enrolled(user: &User) -> Vec<String> {
    words(&user.json(["words", "v"]).into())
}

/// A limit on file size stops the write at an exact byte, by a signal or else by an error.
#[test]
fn a_write_that_dies_or_runs_out_of_room_changes_nothing() {
    let user = User::with_demo_words();
    let (before, take) = (fs::read(user.path("v")).unwrap(), demo("fan-off.wav"));
    for blocks in [0, 1, 100] {
        let enroll =
            format!("ulimit -c 0; ulimit -f {blocks}; exec \"$0\" enroll v --word new '{take}'");
        let killed = user.shell(&enroll).output().unwrap();
        assert!(killed.status.signal().is_some(), "{killed:?}");
        let written = fs::metadata(user.path(".warpline.partial")).unwrap().len();
        assert!(written >= blocks * 512 && written < before.len() as u64);
        assert!(fs::read(user.path("v")).unwrap() == before);

        let full = user.shell(&format!("trap '' XFSZ; {enroll}")).output().unwrap();
        assert_failed(&full, 1, &["v: cannot write the vocabulary", "nothing was changed"]);
        assert!(fs::read(user.path("v")).unwrap() == before);
        assert_eq!(user.path("").read_dir().unwrap().count(), 1, "the part is cleared away");
    }
    assert_eq!(user.json(["enroll", "v", "--word", "new", &take])[0]["words"], 6);
}

/// The limit on file size raises a signal, which ends the process as abruptly as `kill` does,
/// but always inside the write.
#[test]
fn a_kill_in_mid_write_loses_no_word_and_leaves_no_lock() {
    let user = User::with_demo_words();
    user.write_wav("new.wav", &demo_samples(&["fan-off.wav"], 1.0), 8000);
    let (before, partial) = (fs::read(user.path("v")).unwrap(), user.path(".warpline.partial"));
    let enroll = "ulimit -c 0; ulimit -f 100; exec \"$0\" enroll v --word new new.wav";
    let killed = user.shell(enroll).output().unwrap();
    assert!(killed.status.signal().is_some() && partial.exists(), "{killed:?}");
    assert_eq!(enrolled(&user), ["fan", "kitchen", "lights", "off", "on"]);
    assert!(fs::read(user.path("v")).unwrap() == before);
    assert_eq!(user.json(["enroll", "v", "--word", "new", "new.wav"])[0]["words"], 6);
    assert!(!partial.exists());
}

#[test]
fn enrolments_at_once_all_arrive() {
    let (user, take) = (User::new(), demo("fan-off.wav"));
    let names = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let start = |word| user.command(["enroll", "v", "--json", "--word", word, &take]).spawn();
    for child in names.map(start) {
        succeeded(child.unwrap().wait_with_output().unwrap());
    }
    let mut found = enrolled(&user);
    found.sort();
    assert_eq!(found, names);
}

#[test]
fn a_newer_or_cut_vocabulary_is_refused_and_left_as_it_is() {
    let user = User::with_demo_words();
    let whole = fs::read(user.path("v")).unwrap();
    let mut newer = whole[..whole.len() - 4].to_vec();
    newer[8] = 99;
    newer.extend(crc32fast::hash(&newer).to_le_bytes());
    for (bytes, cause) in [(&newer[..], "format 99"), (&whole[..9000], "damaged"), (&[], "empty")] {
        user.write("v", bytes);
        user.fails(&["enroll", "v", "--word", "x", &demo("fan-off.wav")], 1, &["v: ", cause]);
        user.fails(&["words", "v", "--remove", "fan"], 1, &["v: ", cause]);
        assert!(fs::read(user.path("v")).unwrap() == bytes);
    }
}
