//! Tells speech from pauses and from other talkers: softly for each frame, firmly for a take.
//!
//! The network remembers less than two seconds, so it takes a television for the speaker until
//! the speaker has been heard. A whole recording shows who is louder, and that settles it.
//!
//! Log odds count 16ths, and lengths count frames of 20 ms.

use std::ops::Range;

use warpline_features::Frame;

/// At even odds of speech, a pause costs about what a poor match to a word does.
const EVEN_COST: i32 = 32;
const LEAST_COST: i32 = 10;
const GREATEST_COST: i32 = 68;
/// What another talker's speech costs as a pause: less than a chance match, more than a true one.
const OTHER_TALKER_COST: i32 = 30;

/// Greater log odds of speech count for no more.
const SURE_SPEECH: i32 = 48;
/// A word reaches as far as its frames have these log odds: in quiet, and among other voices.
const EDGE_ODDS: i32 = -20;
const EDGE_ODDS_AMONG_VOICES: i32 = -14;
/// Longer than the closure of a stop consonant.
const LONGEST_GAP: usize = 8;
/// Between two takes in one recording.
const SHORTEST_PAUSE: usize = 13;
/// A stretch's weight is the sum of its loud frames' log odds. It is speech if that is at least
/// the first of these, and either reaches the second or is near the heaviest stretch's.
const LEAST_WEIGHT: i32 = 60;
const AMPLE_WEIGHT: i32 = 500;

/// A number of decibels in the steps of a frame's loudness.
const fn steps(decibels: i32) -> i32 {
    decibels * 8 / 3
}

/// The cost of calling a frame a pause.
pub fn silence_cost(frame: &Frame) -> u16 {
    (EVEN_COST + 6 * i32::from(frame.speech) / 16).clamp(LEAST_COST, GREATEST_COST) as u16
}

/// The loudest speech within `reach` frames of frame `at`, or 0.
fn loudest_speech(frames: &[Frame], at: usize, reach: usize) -> i32 {
    let near = &frames[at.saturating_sub(reach)..frames.len().min(at + reach + 1)];
    near.iter()
        .map(|frame| if frame.speech > 0 { frame.loudness } else { 0 })
        .fold(0, i16::max)
        .into()
}

/// The silence costs of a whole recording, which are lower for what is fainter than the speech
/// within 2.5 s. Speech that follows on from the speaker's within 0.4 s is spared, because the
/// network had the speaker to compare it with.
pub(super) fn silence_costs_in_recording(frames: &[Frame]) -> Vec<u16> {
    let mut speaker_heard_at = None;
    let cost = |(at, frame): (usize, &Frame)| {
        let too_faint = loudest_speech(frames, at, 125) - loudest_speech(frames, at, 5) - steps(4);
        let follows_on = speaker_heard_at.is_some_and(|last| at - last <= 20);
        if frame.speech > 0 && (follows_on || too_faint <= 0) {
            speaker_heard_at = Some(at);
        }
        let limit = GREATEST_COST - if follows_on { 0 } else { 2 * too_faint.max(0) };
        silence_cost(frame).min(limit.max(OTHER_TALKER_COST) as u16)
    };
    frames.iter().enumerate().map(cost).collect()
}

/// The loudness of some frames: that of the third loudest, as the very loudest may be a click.
/// `None` if there are fewer than three.
pub fn peak_loudness(loudness: impl Iterator<Item = i16>) -> Option<i32> {
    let mut sorted: Vec<_> = loudness.collect();
    sorted.sort_unstable();
    sorted.iter().rev().nth(2).map(|&loudness| loudness.into())
}

fn speech_peak(frames: &[Frame]) -> Option<i32> {
    peak_loudness(frames.iter().filter(|frame| frame.speech > 0).map(|frame| frame.loudness))
}

/// The median loudness of what is not speech, or 0 if there is too little of it to tell.
fn noise_loudness(frames: &[Frame]) -> i32 {
    let pauses = frames.iter().filter(|frame| frame.speech < 0);
    let mut sorted: Vec<_> = pauses.map(|frame| frame.loudness).collect();
    sorted.sort_unstable();
    if sorted.len() < 10 { 0 } else { sorted[sorted.len() / 2].into() }
}

/// How many steps a take's speech falls short of standing 30 dB over its noise, up to 20 dB. It is
/// 0 for a take that is trimmed to its word.
pub(super) fn noisiness(frames: &[Frame]) -> u8 {
    let height = speech_peak(frames).map_or(steps(30), |peak| peak - noise_loudness(frames));
    (steps(30) - height).clamp(0, steps(20)) as u8
}

/// The frame's log odds of speech, lowered for each step by which `loudness` is under `least`.
fn odds_if_loud(frame: &Frame, loudness: i32, least: i32) -> i32 {
    i32::from(frame.speech).min(SURE_SPEECH) - 2 * (least - loudness).max(0)
}

/// Each stretch that may be speech, with its weight.
fn weighed_stretches(frames: &[Frame]) -> Vec<(Range<usize>, i32)> {
    let noise = noise_loudness(frames);
    let Some(peak) = speech_peak(frames).filter(|peak| peak - noise >= steps(6)) else {
        return Vec::new();
    };
    let least_audible = (peak - steps(36)).max(noise + steps(5));
    let least_loud = peak - steps(10).min((peak - noise) / 3);
    let odds = |at: usize, least| odds_if_loud(&frames[at], frames[at].loudness.into(), least);
    let audible: Vec<_> =
        (0..frames.len()).filter(|&at| odds(at, least_audible) > EDGE_ODDS).collect();
    let weighed = |stretch: &[usize]| {
        let weight = stretch.iter().map(|&at| odds(at, least_loud).max(0)).sum();
        (stretch[0]..stretch[stretch.len() - 1] + 1, weight)
    };
    audible.chunk_by(|a, b| b - a <= LONGEST_GAP).map(weighed).collect()
}

/// Each stretch of speech, in order.
fn stretches(frames: &[Frame]) -> Vec<Range<usize>> {
    let all = weighed_stretches(frames);
    let heaviest = all.iter().map(|&(_, weight)| weight).max().unwrap_or(0);
    let needed = (heaviest / 10 * 3).clamp(LEAST_WEIGHT, AMPLE_WEIGHT);
    all.into_iter().filter_map(|(stretch, weight)| (weight >= needed).then_some(stretch)).collect()
}

/// From the first stretch of speech to the last.
pub(super) fn extent(frames: &[Frame]) -> Option<Range<usize>> {
    stretches(frames).into_iter().reduce(|first, last| first.start..last.end)
}

/// The mean loudness of the 100 ms around a frame. A clatter or a stray syllable is as loud as the
/// word for a moment, but seldom for so long.
fn lasting_loudness(frames: &[Frame], at: usize) -> i32 {
    let near = &frames[at.saturating_sub(2)..frames.len().min(at + 3)];
    near.iter().map(|frame| i32::from(frame.loudness)).sum::<i32>() / near.len() as i32
}

/// The runs of frames that are the loudest talker's, each with how sure that is: the sum of a score
/// that is positive for speech near the peak, and a little negative elsewhere. A run ends where its
/// sum is greatest, unless it passes that again within `longest_pause` frames.
fn loud_runs(frames: &[Frame], longest_pause: usize) -> Vec<(Range<usize>, i32)> {
    let speech = (0..frames.len()).filter(|&at| frames[at].speech > 0);
    let peak = speech.map(|at| lasting_loudness(frames, at)).max().unwrap_or(0);
    let (mut runs, mut run, mut best_sum, mut sum) = (Vec::new(), 0..0, 0, 0);
    for (at, frame) in frames.iter().enumerate() {
        sum += (odds_if_loud(frame, lasting_loudness(frames, at), peak - steps(3)) - 16).max(-10);
        if sum > best_sum {
            (run.end, best_sum) = (at + 1, sum);
        }
        if sum <= 0 || at + 1 - run.end >= longest_pause || at + 1 == frames.len() {
            runs.extend((best_sum > 0).then(|| (with_faint_edges(frames, run), best_sum)));
            (run, best_sum, sum) = (at + 1..at + 1, 0, 0);
        }
    }
    runs
}

/// A word's faint start and end lie outside its loud run.
fn with_faint_edges(frames: &[Frame], run: Range<usize>) -> Range<usize> {
    let is_audible = |frame: &&Frame| i32::from(frame.speech) > EDGE_ODDS_AMONG_VOICES;
    let before = frames[..run.start].iter().rev().take(7).take_while(is_audible).count();
    let after = frames[run.end..].iter().take(10).take_while(is_audible).count();
    run.start - before..run.end + after
}

/// Whether there is faint speech far from the loud, so that the room has voices in it, or noise that
/// is like them. In a room that is otherwise quiet, it takes `least_in_quiet` frames of it.
fn is_among_voices(frames: &[Frame], least_in_quiet: usize) -> bool {
    let Some(peak) = speech_peak(frames) else { return false };
    let is_far = |&at: &usize| loudest_speech(frames, at, 15) < peak - steps(4);
    let far_speech = (0..frames.len()).filter(|&at| frames[at].speech > 0).filter(is_far).count();
    far_speech >= if peak - noise_loudness(frames) >= steps(28) { least_in_quiet } else { 5 }
}

/// The frames of a take's word. That is its [`extent`], or among voices its surest loud run.
pub(super) fn word(frames: &[Frame]) -> Option<Range<usize>> {
    let extent = extent(frames)?;
    // In quiet, a little faint speech is more likely the weak end of a slow phrase.
    let runs = if is_among_voices(frames, 40) { loud_runs(frames, usize::MAX) } else { Vec::new() };
    Some(runs.into_iter().max_by_key(|&(_, sum)| sum).map_or(extent, |(run, _)| run))
}

/// Each time that the speaker says something, in order: the [`stretches`], or among voices the
/// surer of the loud runs.
pub(super) fn utterances(frames: &[Frame]) -> Vec<Range<usize>> {
    let stretches = stretches(frames);
    // In quiet, any amount of faint speech may be a take that was said softly.
    if stretches.is_empty() || !is_among_voices(frames, usize::MAX) {
        return stretches;
    }
    let runs = loud_runs(frames, SHORTEST_PAUSE);
    let surest = runs.iter().map(|&(_, sum)| sum).max().unwrap_or(0);
    let mut sure: Vec<Range<usize>> = Vec::new();
    for (run, _) in runs.into_iter().filter(|&(_, sum)| 3 * sum >= surest) {
        match sure.last_mut() {
            Some(last) if run.start <= last.end => last.end = run.end,
            _ => sure.push(run),
        }
    }
    sure
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs of frames, each as its length, whether it is speech, and its decibels under the peak.
    fn frames(runs: &[(usize, bool, i32)]) -> Vec<Frame> {
        let run = |&(length, is_speech, under_db): &(usize, bool, i32)| {
            let mut frame = Frame::default();
            frame.speech = if is_speech { 60 } else { -60 };
            frame.loudness = (350 - steps(under_db)) as i16;
            vec![frame; length]
        };
        runs.iter().flat_map(run).collect()
    }

    #[test]
    fn a_take_keeps_its_weak_syllable_and_loses_a_click() {
        let pause = |length| (length, false, 50);
        let take = [pause(10), (1, true, 0), pause(20), (20, true, 0), pause(4), (10, true, 20)];
        assert_eq!(word(&frames(&take)), Some(31..65));
        assert_eq!(word(&frames(&[pause(50)])), None);
    }

    #[test]
    fn a_television_before_the_speaker_is_left_out_of_a_take_and_is_cheap_as_a_pause() {
        let frames = frames(&[(70, true, 15), (25, true, 0), (30, false, 15)]);
        // The seven frames before the run are taken for the word's faint start.
        assert_eq!(word(&frames), Some(63..95));
        let costs = silence_costs_in_recording(&frames);
        assert_eq!([costs[30], costs[80]], [OTHER_TALKER_COST as u16, silence_cost(&frames[80])]);
    }

    #[test]
    fn a_take_leaves_out_short_bursts_of_other_voices_that_are_as_loud_as_the_word() {
        let bursts = [(2, true, 0), (3, true, 15)].repeat(6);
        let take = [&[(40, true, 15)], &bursts[..], &[(25, true, 0), (30, false, 15)]].concat();
        assert_eq!(word(&frames(&take)), Some(63..95));
    }

    #[test]
    fn other_voices_make_no_takes_but_a_soft_take_in_quiet_does() {
        let recording = |pause_db| {
            let pause = (30, false, pause_db);
            frames(&[(25, true, 0), pause, (60, true, 10), pause, (25, true, 1), pause])
        };
        assert_eq!(utterances(&recording(20)), [0..25, 145..170]);
        assert_eq!(utterances(&recording(50)), [0..25, 55..115, 145..170]);
    }

    #[test]
    fn a_take_is_noisy_by_what_it_lacks_of_30_decibels() {
        let noisiness = |pause| i32::from(noisiness(&frames(&[(25, true, 0), pause])));
        let pauses = [(30, false, 40), (30, false, 18), (30, false, 3), (2, false, 3)];
        assert_eq!(pauses.map(noisiness), [0, steps(12), steps(20), 0]);
    }

    #[test]
    fn speech_that_fades_after_the_speakers_stays_dear_as_a_pause() {
        let frames = frames(&[(25, true, 0), (70, true, 15)]);
        assert_eq!(silence_costs_in_recording(&frames)[90], silence_cost(&frames[90]));
    }
}
