//! Cuts a recording of one word, said several times, into its takes.

use super::Audio;
use crate::front_end::{self, FrontEnd, HOP_MS, Take, WINDOW_MS, fellows};

/// Longer than any gap inside a word or a fluent phrase.
const PAUSE_MS: usize = 250;
/// Kept on each side of a take, if the pause allows, so that it shows the room as well.
const MARGIN_MS: usize = 300;
/// Two parts are the same word if they are nearer than this.
const SAME_WORD_DISTANCE: f32 = 36.0;
/// A longer part is no take, and would be slow to compare.
const LONGEST_PART_SECONDS: f64 = 10.0;

fn as_take(audio: &Audio) -> Take<'_> {
    Take { samples: &audio.samples, rate_hz: audio.rate_hz }
}

impl Audio {
    /// The stretches of speech between its pauses. With no pause, that is the whole of it.
    pub fn split_at_pauses(&self) -> Vec<Audio> {
        let hop_ms = HOP_MS as usize;
        let spans = front_end::utterances(&as_take(self), PAUSE_MS / hop_ms);
        if spans.len() < 2 {
            return vec![self.clone()];
        }
        let part = |k: usize| {
            let (start, end) = (spans[k].start * hop_ms, spans[k].end * hop_ms + WINDOW_MS);
            // A margin leaves out the next word's faint edge.
            let margin = |pause_frames: usize| MARGIN_MS.min(pause_frames * hop_ms / 2);
            let before = spans[..k].last().map(|last| margin(spans[k].start - last.end));
            let after = spans.get(k + 1).map(|next| margin(next.start - spans[k].end));
            self.between(
                start.saturating_sub(before.unwrap_or(MARGIN_MS))..end + after.unwrap_or(MARGIN_MS),
            )
        };
        (0..spans.len()).map(part).collect()
    }

    /// Whether over two thirds of these recordings sound like another of them, as takes of
    /// one word do and the words of a phrase do not.
    pub fn sound_alike(parts: &[Audio]) -> bool {
        let takes: Vec<_> = parts.iter().map(as_take).collect();
        let Some(rate_hz) = parts.first().map(Audio::rate_hz) else { return false };
        if parts.iter().any(|part| part.seconds() > LONGEST_PART_SECONDS) {
            return false;
        }
        let (frames, words) = (FrontEnd::plain_templates(&takes, rate_hz), vec![""; parts.len()]);
        let has_twin = |&part: &usize| {
            let fellows = fellows(part, &words, &frames);
            fellows.first().is_some_and(|(_, warp)| warp.distance < SAME_WORD_DISTANCE)
        };
        3 * (0..parts.len()).filter(has_twin).count() > 2 * parts.len()
    }
}
