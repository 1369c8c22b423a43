//! Word-link records: each path's decisions, as a list that runs backwards in time.
//!
//! Paths share their common past. A record is counted by its references, so its storage
//! is reused as soon as no live path leads to it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::phrase::Word;

/// A path's latest record. It is `None` until the path has one.
pub type Backpointer = Option<Arc<Record>>;

/// What a record says has happened on its path.
#[derive(Clone, Debug)]
pub enum Decision {
    Word(Word),
    /// The words since the last boundary are a sentence.
    Sentence,
    /// They were given up before they made one.
    Abandoned,
}

/// One decision, and a backpointer to the decision before it.
pub struct Record {
    pub decision: Decision,
    /// The tags passed on the way to this decision.
    pub tags: Arc<[usize]>,
    /// The frames that the path had covered when it was made.
    pub frame: usize,
    /// Records before it on its path, freed ones included.
    pub depth: usize,
    /// Only one search ever holds a record. The lock is here so that the search is `Send`.
    before: Mutex<Backpointer>,
}

impl Record {
    /// A new record that extends the path `before`.
    pub fn after(
        before: &Backpointer,
        tags: &Arc<[usize]>,
        decision: Decision,
        frame: usize,
    ) -> Backpointer {
        let depth = before.as_ref().map_or(0, |record| record.depth + 1);
        Some(Arc::new(Record {
            decision,
            tags: tags.clone(),
            frame,
            depth,
            before: Mutex::new(before.clone()),
        }))
    }

    pub fn before(&self) -> Backpointer {
        self.lock_before().clone()
    }

    fn lock_before(&self) -> MutexGuard<'_, Backpointer> {
        self.before.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether a sentence ended or was abandoned here.
    pub fn is_boundary(&self) -> bool {
        !matches!(self.decision, Decision::Word(_))
    }

    /// Frees everything earlier.
    pub fn forget_past(&self) {
        self.lock_before().take();
    }
}

impl Drop for Record {
    // A loop, because a long recording's list is deeper than the stack.
    fn drop(&mut self) {
        let mut next = self.lock_before().take();
        while let Some(record) = next.and_then(Arc::into_inner) {
            next = record.lock_before().take();
        }
    }
}

/// A path's records, newest first.
pub fn trace_back(backpointer: &Backpointer) -> impl Iterator<Item = Arc<Record>> + use<> {
    std::iter::successors(backpointer.clone(), |record| record.before())
}

/// The newest record through which all the paths pass.
pub fn common_ancestor<'a>(mut backpointers: impl Iterator<Item = &'a Backpointer>) -> Backpointer {
    let mut common = backpointers.next()?.clone()?;
    for backpointer in backpointers {
        let mut other = backpointer.clone()?;
        while !Arc::ptr_eq(&common, &other) {
            let deeper = if common.depth >= other.depth { &mut common } else { &mut other };
            *deeper = deeper.before()?;
        }
    }
    Some(common)
}

/// The words and tags from the last boundary before `backpointer`'s record, up to and with it.
pub fn sentence(backpointer: &Backpointer) -> (Vec<Word>, Vec<usize>) {
    let records = trace_back(backpointer)
        .enumerate()
        .take_while(|(back, record)| *back == 0 || !record.is_boundary());
    let (mut words, mut tags) = (Vec::new(), Vec::new());
    for (_, record) in records.collect::<Vec<_>>().into_iter().rev() {
        tags.extend(record.tags.iter());
        if let Decision::Word(word) = &record.decision {
            words.push(word.clone());
        }
    }
    (words, tags)
}
