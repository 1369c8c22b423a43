//! Cuts a recording of one word, said several times, into its takes.

use crate::audio::Audio;
use crate::front_end::{Features, WINDOW_MS, nearest_takes};

/// A pause lasts at least this long, which exceeds any gap inside a word or a fluent phrase.
const PAUSE_MS: usize = 250;
/// Kept on each side of a take, if the pause allows, so that it shows the room as well.
const MARGIN_MS: usize = 300;
/// A longer part is no take, and would be slow to compare.
const LONGEST_PART_SECONDS: f64 = 10.0;

impl Audio {
    /// [`Features::split_at_pauses`] with the `mfcc` front end.
    pub fn split_at_pauses(&self) -> Vec<Audio> {
        Features::Mfcc.split_at_pauses(self)
    }

    /// [`Features::sound_alike`] with the `mfcc` front end.
    pub fn sound_alike(parts: &[Audio]) -> bool {
        Features::Mfcc.sound_alike(parts)
    }
}

impl Features {
    /// Cuts a recording at its pauses, and returns each stretch of speech with a little of the silence
    /// around it. With no pause, the one part is the whole recording.
    pub fn split_at_pauses(self, audio: &Audio) -> Vec<Audio> {
        let stretches = self.front_end().speech_stretches_ms(audio.clip());
        let spans: Vec<_> = (stretches.chunk_by(|a, b| b.start - a.end < PAUSE_MS))
            .map(|run| run[0].start..run[run.len() - 1].end)
            .collect();
        if spans.len() < 2 {
            return vec![audio.clone()];
        }
        let part = |k: usize| {
            let (start, end) = (spans[k].start, spans[k].end + WINDOW_MS);
            // At most half of a pause is kept, to leave out the next word's faint edge.
            let margin = |pause_ms: usize| MARGIN_MS.min(pause_ms / 2);
            let before = spans[..k].last().map(|last| margin(spans[k].start - last.end));
            let after = spans.get(k + 1).map(|next| margin(next.start - spans[k].end));
            audio.part_ms(
                start.saturating_sub(before.unwrap_or(MARGIN_MS))..end + after.unwrap_or(MARGIN_MS),
            )
        };
        // Without the rest of the recording around it, a faint part may prove to be only noise.
        let has_speech = |part: &Audio| self.front_end().speech_ms(part.clip()).is_some();
        let parts: Vec<_> = (0..spans.len()).map(part).filter(has_speech).collect();
        if parts.len() < 2 { vec![audio.clone()] } else { parts }
    }

    /// Whether over two thirds of these recordings sound like another of them, as takes of
    /// one word do and the words of a phrase do not.
    pub fn sound_alike(self, parts: &[Audio]) -> bool {
        let takes: Vec<_> = parts.iter().map(Audio::clip).collect();
        let Some(rate_hz) = parts.first().map(Audio::rate_hz) else { return false };
        if parts.iter().any(|part| part.seconds() > LONGEST_PART_SECONDS) {
            return false;
        }
        let front_end = self.for_analysis().front_end();
        let (frames, scale) = (front_end.separate_templates(&takes, rate_hz), front_end.scale());
        let words = vec![""; parts.len()];
        let has_twin = |&part: &usize| {
            let nearest = nearest_takes(part, &words, &frames, scale);
            nearest.first().is_some_and(|(_, alignment)| alignment.distance < scale.takes.same_word)
        };
        3 * (0..parts.len()).filter(has_twin).count() > 2 * parts.len()
    }
}
