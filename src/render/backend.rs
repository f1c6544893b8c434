//! Chooses what draws a scene: shaders on a graphics adapter, or the ray caster on the CPU.

use anyhow::Result;

use super::gpu::{AdapterChoice, Gpu, NoAdapter};
use crate::scene::{Generator, Renderer, Scene};

/// The value of `--adapter` that chooses the ray caster.
pub const CPU_ADAPTER: &str = "cpu";

/// What generates and draws mazes.
#[derive(Clone, Debug)]
pub enum Backend {
    /// Shaders draw everything, on hardware or on a software adapter that the user named.
    Gpu(Gpu),
    /// The ray caster draws `rays`, several times as fast as this software adapter would, and the adapter `cubes`.
    Software(Gpu),
    /// The ray caster draws everything.
    Cpu,
}

/// Whether a scene is drawn once, or many times as it changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Still,
    Animation,
}

/// Whether `--adapter` chooses the ray caster.
pub fn names_cpu(adapter: Option<&str>) -> bool {
    adapter.is_some_and(|name| name.eq_ignore_ascii_case(CPU_ADAPTER))
}

impl Backend {
    /// The backend on a device that was opened for the value of `--adapter`.
    pub fn on(gpu: &Gpu, adapter: Option<&str>) -> Self {
        match adapter {
            _ if names_cpu(adapter) => Self::Cpu,
            None if gpu.is_software() => Self::Software(gpu.clone()),
            _ => Self::Gpu(gpu.clone()),
        }
    }

    /// The best backend for drawing one scene without a window, and notes on the adapters that it had to pass over.
    /// Only an adapter that the user named can fail.
    pub fn headless(adapter: Option<&str>, scene: &Scene, purpose: Purpose) -> Result<(Self, Vec<String>)> {
        if names_cpu(adapter) {
            return Ok((Self::Cpu, Vec::new()));
        }
        // Opening a software adapter takes longer than the ray caster does to draw.
        let uses_software =
            Self::Cpu.renderer_for(scene, purpose) == Renderer::Cubes || scene.generator == Generator::Gpu;
        let choice = match adapter {
            Some(name) => AdapterChoice::Named(name),
            None if uses_software => AdapterChoice::Best,
            None => AdapterChoice::BestHardware,
        };
        let backend_on = |gpu: &Gpu| Self::on(gpu, adapter);
        let (backend, rejected) = match Gpu::headless(choice, |gpu| backend_on(gpu).precompile(scene, purpose)) {
            Ok(gpu) => (backend_on(&gpu), gpu.rejected_adapters),
            Err(error) if adapter.is_some() => return Err(error.into()),
            Err(NoAdapter { rejected, .. }) => (Self::Cpu, rejected),
        };
        let notes = rejected.iter().map(|reason| format!("{reason}; using {}", backend.title())).collect();
        Ok((backend, notes))
    }

    pub fn gpu(&self) -> Option<&Gpu> {
        match self {
            Self::Gpu(gpu) | Self::Software(gpu) => Some(gpu),
            Self::Cpu => None,
        }
    }

    /// The renderer that draws a scene. Without hardware, `auto` leaves animations to the ray caster at any size.
    pub fn renderer_for(&self, scene: &Scene, purpose: Purpose) -> Renderer {
        let prefers_rays = purpose == Purpose::Animation && !matches!(self, Self::Gpu(_));
        if prefers_rays && scene.style.renderer == Renderer::Auto { Renderer::Rays } else { scene.renderer() }
    }

    /// The device that runs a renderer, unless the ray caster stands in for it.
    pub fn gpu_for(&self, renderer: Renderer) -> Option<&Gpu> {
        match self {
            Self::Software(_) if renderer != Renderer::Cubes => None,
            _ => self.gpu(),
        }
    }

    /// Whether the CPU does the drawing, so that there is no hope of a frame in a fraction of a refresh interval.
    pub fn runs_on_cpu(&self) -> bool {
        self.gpu().is_none_or(Gpu::is_software)
    }

    /// What draws, as the user sees it.
    pub fn title(&self) -> String {
        match self {
            Self::Gpu(gpu) => gpu.title(),
            Self::Software(gpu) => format!("the CPU ray caster, and {} for cubes", gpu.title()),
            Self::Cpu => "the CPU ray caster".into(),
        }
    }

    /// Proves that the adapter can compile what the scene needs, while there is still time to choose another.
    pub fn precompile(&self, scene: &Scene, purpose: Purpose) -> Result<()> {
        if let Some(gpu) = self.gpu()
            && gpu.generates(scene)
        {
            gpu.precompile_generator(scene)?;
        }
        match self.gpu_for(self.renderer_for(scene, purpose)) {
            Some(gpu) => gpu.precompile_renderer(scene),
            None => Ok(()),
        }
    }
}
