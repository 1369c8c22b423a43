//! Weighs the evidence for a word. Its frames are matched again with every template, on the cell.

use warpline_processor::instruction::Op;
use warpline_processor::language::Width::Half;
use warpline_processor::language::*;
use warpline_processor::port::{Output, path};

use super::arithmetic::{divide, keep_least, log2};
use super::console::trace;
use super::emitter::KNOWN;
use super::load::{WORD_FRAMES, each};
use super::memory::*;
use super::path::{TOTAL, distance, try_take};
use super::{Target, front_end, path_terms};
use crate::contents::Setting;
use crate::image::layout::{fixed, header, setting, template, word};
use crate::rules::CONTEXT;
use crate::rules::terms::*;

// What is found of a word: its log odds if it is alone, its loudness, its mean distance in 16ths,
// and what it is allowed for a neighbour.
pub const ALONE: Var = Var::global("log odds alone");
pub const PEAK: Var = Var::global("peak");
pub const DISTANCE: Var = Var::global("distance");
pub const ALLOWANCE: Var = Var::global("allowance");
/// The address of the next term's weight.
const WEIGHT: Var = Var::global("term's weight");

/// Adds the next of the terms to the log odds, and to the allowance.
pub fn add_term(value: impl Value) {
    call("add a term", [value.expr()], |[value]| {
        trace(value);
        ALONE.increase(value * Half.at(WEIGHT));
        ALLOWANCE
            .increase(value * Half.at(WEIGHT + (fixed::ALLOWANCE_WEIGHTS - fixed::TERM_WEIGHTS)));
        WEIGHT.increase(2);
    });
}

/// From 0 to 16: how surely a frame is speech that is no fainter than `least`.
pub fn speech_above(frame: Var, least: impl Value) -> Var {
    function("speech above", [frame.expr(), least.expr()], |[frame, least]| {
        let too_faint = var((least - LOUDNESS.of(frame)).max(0));
        (SPEECH.of(frame).min(48) + 16 - 2 * too_faint).clamp(0, 64) >> 2
    })
}

/// Sums the costs of a pause, for [`best_total`].
pub fn sum_pauses(first: Var, length: Var) {
    call("sum the pauses", [first.expr(), length.expr()], |[frame, length]| {
        let sum = var(0);
        stride(PAUSES.item(1), PAUSES.item(length + 1), 2, WORD_FRAMES, |at| {
            sum.increase(silence_cost(SPEECH.of(frame)));
            Half.at(at).set(sum);
            frame.increase(1);
        });
    });
}

/// The least cost of some frames as a pause, a template and a pause. It is great if there is no path.
pub fn best_total(target: Target, frames: Expr, rows: Expr, first: Var, length: Var) -> Var {
    let arguments = [frames, rows, first.expr(), length.expr()];
    function("match again", arguments, |[frames, rows, frame, length]| {
        front_end::keep_up(target);
        output(Output::Length, rows);
        // Every path has the start 0, so none is dropped for its age.
        output(Output::Adjust, path::DEAD | 1);
        let (least, end) = (var(path::DEAD), var(PAUSES.item(length)));
        stride(PAUSES.start(), end, 2, WORD_FRAMES, |pause| {
            give_cell(var(LANES.ring_item(frame)));
            output(Output::Entry, Half.at(pause) << path::SCORE_AT);
            let mean_rows = each(target.load.rows, target.load.templates);
            let path = run_unit(Op::Sweep, frames, COLUMN.start(), mean_rows);
            output(Output::Adjust, 1);
            least.set(least.min((path >> path::SCORE_AT) - Half.at(pause + 2)));
            frame.increase(1);
        });
        least + Half.at(end)
    })
}

/// Adds the terms for the distance and the margin, and finds the path through the best take.
fn compare_words(target: Target, heard: Var, first: Var, length: Var) {
    let load = target.load;
    sum_pauses(first, length);
    let (no_path, no_rival) = (var(length * (FARTHEST / 16)), var(length * 200));
    // Each of the word's own is a total, and in its low half the template's address.
    let (rivals, own) = ([no_rival; 3].map(var), [path::DEAD; PATHS].map(var));
    let (one, end) = (var(header::TEMPLATES), var(header::TEMPLATES_END));
    repeat(load.words, || {
        let (word, least) = (var(one.at(template::WORD)), var(no_path));
        repeat(each(load.templates, load.words), || {
            let (frames, rows) = (one.at(template::FRAMES).expr(), one.at(template::ROWS).expr());
            let total = var(best_total(target, frames, rows, first, length).min(no_path));
            least.set(least.min(total));
            when(word.is(heard), || keep_least(own, (total << 16) | one));
            one.increase(template::BYTES);
            one.below(end) & one.at(template::WORD).is(word)
        });
        when(word.is_not(heard), || keep_least(rivals, least));
        one.below(end)
    });
    DISTANCE.set(divide(16 * (own[0] >> 16), length));
    add_term(DISTANCE.min(setting(Setting::Far)));
    // The offset keeps the sum positive.
    let margins = var(3 * FARTHEST);
    for total in rivals {
        margins.increase((divide(16 * total, length) - DISTANCE).min(WIDEST_MARGIN));
    }
    add_term(divide(margins, 3) - FARTHEST);
    TOTAL.set(NO_PATH);
    for key in own {
        when(key.below(path::DEAD), || try_take(target, key & 0xffff, first, length));
    }
}

/// The mean loudness of the known frames on both sides of a word.
fn loudness_around(first: Var, length: Var) -> Var {
    let (before, sum) = (var(frames_before(first)), var(0));
    count(0, CONTEXT, CONTEXT, |n| {
        sum.increase(LOUDNESS.of(first + length + n));
        when(n.below(before), || sum.increase(LOUDNESS.of(first - 1 - n)));
    });
    divide(sum, before + CONTEXT)
}

/// How many frames of context there are before a frame. There are fewer just after the start.
pub fn frames_before(first: Var) -> Expr {
    (KNOWN - (NOW - first)).min(CONTEXT)
}

/// Adds the terms from "doubt" to "movement", which need no template.
fn add_terms_of_frames(heard: Var, first: Var, length: Var) {
    // The peak is the third loudest frame, as the very loudest may be a click.
    let (end, negated) = (var(first + length), [(); 3].map(|()| var(0)));
    count(first, end, WORD_FRAMES, |frame| keep_least(negated, 0 - LOUDNESS.of(frame)));
    PEAK.set(0 - negated[2]);

    let [loud_doubts, weights, any_sounds, speech, movement] = [0; 5].map(var);
    output(Output::Length, 1);
    count(first, end, WORD_FRAMES, |frame| {
        let weight = var(speech_above(frame, PEAK - LOUD_RANGE) + 1);
        loud_doubts.increase(weight * DOUBT.of(frame));
        weights.increase(weight);
        any_sounds.increase(NEAREST.of(frame));
        speech.increase(SPEECH.of(frame).clamp(-48, 48) + 48);
        when((frame - first).at_least(2), || {
            movement.increase(distance(frame, LANES.ring_item(frame - 2)).min(FASTEST_MOVEMENT));
        });
    });
    let doubt = var(divide(16 * loud_doubts, weights));
    add_term(doubt);
    add_term((heard.at(word::DOUBT) - doubt).max(0));
    add_term(divide(16 * any_sounds, length));
    add_term(divide(speech, length) - 48);
    add_term((PEAK - loudness_around(first, length)).clamp(0, 100));
    add_term(log2(length.min(50)));
    add_term(divide(16 * movement, length - 2));
}

/// Weighs a word that was heard in some frames, without regard to its neighbours.
pub fn weigh(target: Target, heard: Var, first: Var, length: Var) {
    call("weigh a word", [heard.expr(), first.expr(), length.expr()], |[heard, first, length]| {
        ALONE.set(16 * heard.at(word::PRIOR));
        WEIGHT.set(fixed::TERM_WEIGHTS);
        ALLOWANCE.set(16 * heard.at(word::ALLOWANCE));
        scope(|| compare_words(target, heard, first, length));
        scope(|| add_terms_of_frames(heard, first, length));
        path_terms::add_all(target, first);
    });
}
