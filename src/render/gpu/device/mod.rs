//! Opens a wgpu device, and submits work to it so that every failure becomes an error.

mod adapters;
mod context;
mod counter;
mod encoder;
mod errors;
mod limits;
mod lock;
mod pipeline_cache;
mod pipelines;
mod target;

pub use adapters::{AdapterChoice, NoAdapter, describe_adapters};
pub use context::{Gpu, buffer_binding};
pub use counter::CompletionCounter;
pub use encoder::{Attachments, CheckedEncoder};
pub use errors::catch_panics;
pub use limits::{fold_bits, max_cells};
pub use lock::Guarded;
pub use pipeline_cache::{RenderPipelineDesc, ShaderDesc};
pub use target::{IMAGE_FORMAT, RenderTarget};
