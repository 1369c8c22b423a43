//! A caller can tell errors apart without reading their messages.

use warpline_speech::{
    Algorithm, Audio, Error, ErrorKind, Grammar, Options, Recognizer, Step, Vocabulary, Window,
    read_folder, read_list,
};

const VOCABULARY: &str = "tests/fixtures/format-1.vocab";

fn kind<T>(result: Result<T, Error>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

#[test]
fn files_and_words_fail_with_their_own_kinds() {
    let mut vocabulary = Vocabulary::open(VOCABULARY).unwrap();
    let silence = || Audio::new(vec![0.0; 8000], 8000).unwrap();
    for (found, expected) in [
        (kind(Audio::open("missing.wav")), ErrorKind::NotFound),
        (kind(Audio::open("Cargo.toml")), ErrorKind::InvalidAudio),
        (kind(Audio::new(vec![f32::NAN], 8000)), ErrorKind::InvalidAudio),
        (kind(Vocabulary::open("missing.vocab")), ErrorKind::VocabularyNotFound),
        (kind(Vocabulary::open("Cargo.toml")), ErrorKind::NotAVocabulary),
        (kind(read_folder("Cargo.toml")), ErrorKind::NotAFolder),
        (kind(read_list(VOCABULARY)), ErrorKind::InvalidText),
        (kind(Grammar::parse("public <a> = (")), ErrorKind::InvalidGrammar),
        (kind(vocabulary.add("", silence())), ErrorKind::InvalidWord),
        (kind(vocabulary.add("hush", silence())), ErrorKind::NoSpeech),
        (kind(vocabulary.remove("hush")), ErrorKind::UnknownWord),
        (
            kind(Recognizer::new(&Vocabulary::default(), Options::default())),
            ErrorKind::EmptyVocabulary,
        ),
    ] {
        assert_eq!(found, Some(expected));
    }
}

#[test]
fn options_that_do_not_go_together_fail_with_their_own_kinds() {
    let refusal = |algorithm: Algorithm, change: fn(&mut Options)| {
        let mut options = Options::default();
        options.algorithm = algorithm;
        change(&mut options);
        kind(options.check(algorithm.default_step(), false))
    };
    let two_words = |options: &mut Options| options.word_counts = [2].into();
    for (found, expected) in [
        (refusal(Algorithm::OnePass, |o| o.sensitivity = 0.0), ErrorKind::InvalidOption),
        (refusal(Algorithm::OnePass, |o| o.pre_match = true), ErrorKind::PreMatchNeedsOneWord),
        (refusal(Algorithm::TwoLevel, |o| o.beam = Some(9)), ErrorKind::NeedsOnePass),
        (refusal(Algorithm::WordByWord, two_words), ErrorKind::WordByWordTakesNoLimits),
        (refusal(Algorithm::Isolated, two_words), ErrorKind::WordCountsExcludeOne),
    ] {
        assert_eq!(found, Some(expected));
    }
}

#[test]
fn a_search_error_keeps_its_details_under_a_new_subject_and_help() {
    let mut options = Options::default();
    options.window = Window::Frames(3);
    let error = options.check(Step::Bridle, false).unwrap_err();
    assert_eq!(error.help(), Some("leave out the window, or use the `two-level` algorithm"));

    let error = error.about("settings.ini").with_help("delete line 4");
    assert_eq!(error.kind(), ErrorKind::Search);
    assert!(matches!(error.search_error(), Some(warpline_dp::Error::NoWindow)));
    let message = error.to_string();
    assert!(message.starts_with("settings.ini: this algorithm"), "{message}");
    assert!(message.ends_with("no window\n  help: delete line 4"), "{message}");
}
