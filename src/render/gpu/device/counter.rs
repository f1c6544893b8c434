//! The buffers with which a submission proves that it was completed. `encoder.rs` says why and how.

use std::sync::{Arc, Mutex, PoisonError};

/// A counter on the device, to which each pass adds one, and the buffers that it and other results are read from.
#[derive(Debug)]
pub struct CompletionCounter {
    pub buffer: wgpu::Buffer,
    pub layout: wgpu::BindGroupLayout,
    pub group: wgpu::BindGroup,
    /// The number of recorded passes that add to the counter.
    pub counted_passes: u32,
    /// Two slots that take turns to receive the counter. The other is cleared meanwhile, so that a submission that was
    /// skipped cannot leave an old count to be read.
    pub slots: wgpu::Buffer,
    pub next_slot: u64,
    /// The buffer of the last read-back.
    pub results: Option<wgpu::Buffer>,
    /// The submission that has not been waited for.
    pub in_flight: Option<wgpu::SubmissionIndex>,
}

/// The counters that are not in use, so that no submission has to create one. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct CounterPool(Arc<Mutex<Vec<CompletionCounter>>>);

impl CounterPool {
    pub fn take(&self) -> Option<CompletionCounter> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).pop()
    }

    pub fn put_back(&self, counter: CompletionCounter) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(counter);
    }
}
