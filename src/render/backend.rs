//! Chooses between the GPU and the CPU, for generating a maze and for drawing it.

use super::gpu::{AdapterChoice, Gpu, GpuRenderer, NoAdapter};
use crate::error::Result;
use crate::scene::Scene;

/// The value of `--adapter` that chooses the ray caster.
pub const CPU_ADAPTER: &str = "cpu";

/// What generates and draws mazes. Where there is no adapter, the CPU does.
#[derive(Clone, Debug)]
pub struct Backend {
    pub draws_on: Option<Gpu>,
    /// The adapter for the scenes that [`Gpu::generates`].
    pub generates_on: Option<Gpu>,
}

/// What the user asks for by flag. The CPU is many times as fast as a software adapter, so that runs nothing else.
#[derive(Clone, Copy, Debug, Default)]
pub struct BackendFlags<'a> {
    pub adapter: Option<&'a str>,
    pub asks_for_cubes: bool,
    pub asks_for_gpu_generator: bool,
}

/// Whether `--adapter` chooses the ray caster.
pub fn names_cpu(adapter: Option<&str>) -> bool {
    adapter.is_some_and(|name| name.eq_ignore_ascii_case(CPU_ADAPTER))
}

impl Backend {
    pub const CPU: Self = Self { draws_on: None, generates_on: None };

    /// Everything runs on this adapter.
    pub fn on(gpu: &Gpu) -> Self {
        Self { draws_on: Some(gpu.clone()), generates_on: Some(gpu.clone()) }
    }

    /// The backend with a device that was opened for these flags.
    pub fn with(gpu: &Gpu, flags: BackendFlags<'_>) -> Self {
        if names_cpu(flags.adapter) {
            return Self::CPU;
        }
        let draws = !gpu.is_software() || flags.adapter.is_some() || flags.asks_for_cubes;
        Self { draws_on: draws.then(|| gpu.clone()), generates_on: Some(gpu.clone()) }
    }

    /// The best backend for drawing one scene without a window, and notes on the adapters that it had to pass over.
    /// Only an adapter that the user named can fail.
    pub fn headless(flags: BackendFlags<'_>, scene: &Scene) -> Result<(Self, Vec<String>)> {
        let choice = match flags.adapter {
            _ if names_cpu(flags.adapter) => return Ok((Self::CPU, Vec::new())),
            Some(name) => AdapterChoice::Named(name),
            None if flags.asks_for_cubes || flags.asks_for_gpu_generator => AdapterChoice::Best,
            None => AdapterChoice::BestHardware,
        };
        let (backend, rejected) = match Gpu::headless(choice, |gpu| Self::with(gpu, flags).precompile(scene)) {
            Ok(gpu) => (Self::with(&gpu, flags), gpu.rejected_adapters),
            Err(error) if flags.adapter.is_some() => return Err(error.into()),
            Err(NoAdapter { rejected, .. }) => (Self::CPU, rejected),
        };
        let notes = rejected.iter().map(|reason| format!("{reason}; using {}", backend.title())).collect();
        Ok((backend, notes))
    }

    /// The adapter that generates this scene's maze, unless the CPU does.
    pub fn generator_of(&self, scene: &Scene) -> Option<&Gpu> {
        self.generates_on.as_ref().filter(|gpu| gpu.generates(scene))
    }

    /// Whether the CPU does the drawing, so that there is no hope of a frame in a fraction of a refresh interval.
    pub fn runs_on_cpu(&self) -> bool {
        self.draws_on.as_ref().is_none_or(Gpu::is_software)
    }

    /// What draws, as the user sees it.
    pub fn title(&self) -> String {
        self.draws_on.as_ref().map_or("the CPU ray caster".into(), Gpu::title)
    }

    /// Proves that the adapter can compile what the scene needs, while there is still time to choose another.
    pub fn precompile(&self, scene: &Scene) -> Result<()> {
        self.generator_of(scene).map_or(Ok(()), |gpu| gpu.precompile_generator(scene))?;
        self.draws_on.as_ref().map_or(Ok(()), |gpu| GpuRenderer::new(gpu)?.precompile(scene))
    }
}
