//! Progress and completions.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::common::{HANG_LIMIT, User, demo, succeeded};

#[test]
fn slow_work_shows_progress_and_the_result_stays_clean() {
    let (user, take) = (User::with_demo_words(), demo("words/fan/1.wav"));
    // The second recording arrives only once progress has been shown.
    user.write("list", format!("{take}\tfan\n/dev/stdin\tfan\n"));
    for (arguments, shown) in [
        (&["eval", "v", "list"][..], "Recognising file 2 of 2"),
        (&["enroll", "v", "--list", "list"], "Enrolling recording 2 of 2"),
    ] {
        let mut child =
            user.command(arguments).arg("--json").stdin(Stdio::piped()).spawn().unwrap();
        let (sender, seen) = std::sync::mpsc::channel();
        let notes = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        std::thread::spawn(move || {
            notes.filter(|l| l.contains(shown)).try_for_each(|l| sender.send(l))
        });
        let progress = seen.recv_timeout(HANG_LIMIT);
        child.stdin.take().unwrap().write_all(&std::fs::read(&take).unwrap()).unwrap();
        assert_eq!(succeeded(child.wait_with_output().unwrap()).len(), 1);
        assert!(!progress.expect(shown).contains('\r'), "a log gets whole lines");
    }
}

#[test]
fn bash_completes_commands_options_and_values() {
    let user = User::new();
    for (typed, completed) in
        [("reco", "recognize"), ("spot --rep", "--report"), ("align --metric ch", "chebyshev")]
    {
        let script = format!(
            "source <(\"$0\" completions bash); COMP_WORDS=(warpline {typed}); \
             COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); \
             _warpline warpline \"${{COMP_WORDS[-1]}}\" \"${{COMP_WORDS[-2]}}\"; echo \"${{COMPREPLY[@]}}\""
        );
        let output = user.shell("exec bash -c \"$1\" \"$0\"").arg(script).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), completed, "{output:?}");
    }
    for shell in ["zsh", "fish", "powershell"] {
        let output = user.command(["completions", shell]).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("recognize"), "{shell}");
    }
}
