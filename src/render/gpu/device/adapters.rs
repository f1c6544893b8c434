//! Chooses an adapter and opens a device on it, falling back to the next adapter if one cannot be used.

use std::fmt;

use super::context::{Gpu, title};
use super::{errors, limits};
use crate::error::{Context, Failure, Result, bail, failed, quoted};

const DRIVER_HINT: &str = "Install or update the graphics driver. Without a GPU, a software one will do: \
    on Debian or Ubuntu, `sudo apt install mesa-vulkan-drivers`";

type Candidate = (wgpu::Instance, wgpu::Adapter);

/// Which adapters to try, best first.
#[derive(Clone, Copy, Debug)]
pub enum AdapterChoice<'a> {
    /// Those that the user named, by number or by part of their title.
    Named(&'a str),
    Best,
    BestHardware,
}

impl<'a> From<Option<&'a str>> for AdapterChoice<'a> {
    fn from(name: Option<&'a str>) -> Self {
        name.map_or(Self::Best, Self::Named)
    }
}

/// The error when no adapter of those tried can be used.
#[derive(Debug)]
pub struct NoAdapter {
    /// Why each could not.
    pub rejected: Vec<String>,
    /// The name that the user gave.
    name: Option<String>,
}

impl Gpu {
    /// Opens the best adapter on which `set_up` succeeds.
    pub fn headless(choice: AdapterChoice<'_>, set_up: impl Fn(&Self) -> Result<()>) -> Result<Self, NoAdapter> {
        Self::open(choice, |backends| create_instance(backends, None), |gpu, _| set_up(gpu)).map(|(gpu, ())| gpu)
    }

    /// As [`Gpu::headless`], where `set_up` prepares a window on `display`.
    pub fn for_display<T>(
        choice: AdapterChoice<'_>,
        display: impl wgpu::wgt::WgpuHasDisplayHandle + Clone,
        set_up: impl Fn(&Self, wgpu::Instance) -> Result<T>,
    ) -> Result<(Self, T), NoAdapter> {
        Self::open(choice, |backends| create_instance(backends, Some(Box::new(display.clone()))), set_up)
    }

    /// Opens another device on this adapter. It has an instance of its own, since Mesa's software devices crash when
    /// two of one instance work at once.
    pub fn open_second_device(&self, limits: wgpu::Limits) -> Result<(Self, wgpu::Instance)> {
        let instance = create_instance(self.adapter.get_info().backend.into(), None);
        let adapter = enumerate_adapters(&instance).into_iter().find(|adapter| title(adapter) == self.title());
        Ok((Self::with_limits(&adapter.context("it is gone")?, limits)?, instance))
    }

    fn open<T>(
        choice: AdapterChoice<'_>,
        connect: impl Fn(wgpu::Backends) -> wgpu::Instance,
        set_up: impl Fn(&Self, wgpu::Instance) -> Result<T>,
    ) -> Result<(Self, T), NoAdapter> {
        let mut rejected = Vec::new();
        for (instance, adapter) in candidates(choice, connect) {
            let opened = errors::catch_panics(|| {
                if let Some(feature) = missing_feature(&adapter) {
                    bail!("it lacks {feature}");
                }
                let gpu = Self::with_limits(&adapter, adapter.limits())?;
                let value = gpu.catch_errors(|| set_up(&gpu, instance))?;
                Ok((gpu, value))
            });
            match opened {
                Ok((mut gpu, value)) => {
                    log::info!("using {}", gpu.title());
                    gpu.rejected_adapters = rejected;
                    return Ok((gpu, value));
                }
                Err(error) => rejected.push(format!("{} cannot be used: {error}", title(&adapter))),
            }
        }
        let name = if let AdapterChoice::Named(name) = choice { Some(name.into()) } else { None };
        Err(NoAdapter { rejected, name })
    }
}

impl fmt::Display for NoAdapter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.rejected[..], &self.name) {
            ([], Some(name)) => write!(out, "no graphics adapter matches {}; `entombed info` lists them", quoted(name)),
            ([], None) => write!(out, "no graphics adapter was found. {DRIVER_HINT}"),
            (reasons, Some(_)) => write!(out, "{}. Without --adapter, the others are tried", reasons.join(". ")),
            (reasons, None) => write!(out, "{}. {DRIVER_HINT}", reasons.join(". ")),
        }
    }
}

impl From<NoAdapter> for Failure {
    fn from(error: NoAdapter) -> Self {
        failed!("{error}")
    }
}

/// The adapters to try, best first.
fn candidates<'a>(
    choice: AdapterChoice<'_>,
    connect: impl Fn(wgpu::Backends) -> wgpu::Instance + 'a,
) -> Box<dyn Iterator<Item = Candidate> + 'a> {
    if let AdapterChoice::Named(wanted) = choice {
        let numbered = candidates_of(&connect(wgpu::Backends::all())).into_iter().enumerate();
        let named = numbered.filter(|(number, (_, adapter))| is_named(wanted, *number, adapter));
        return Box::new(best_first(named.map(|(_, candidate)| candidate).collect()).into_iter());
    }
    let (hardware, mut fallbacks): (Vec<_>, Vec<_>) =
        candidates_of(&connect(wgpu::Backends::PRIMARY)).into_iter().partition(is_hardware);
    let allows_software = matches!(choice, AdapterChoice::Best);
    // Loading OpenGL costs time and memory, so it waits until there is no better hardware.
    let software_and_opengl = std::iter::once_with(move || {
        fallbacks.extend(candidates_of(&connect(wgpu::Backends::GL)));
        fallbacks.retain(|candidate| allows_software || is_hardware(candidate));
        best_first(fallbacks)
    });
    Box::new(best_first(hardware).into_iter().chain(software_and_opengl.flatten()))
}

fn is_hardware((_, adapter): &Candidate) -> bool {
    adapter.get_info().device_type != wgpu::DeviceType::Cpu
}

fn candidates_of(instance: &wgpu::Instance) -> Vec<Candidate> {
    enumerate_adapters(instance).into_iter().map(|adapter| (instance.clone(), adapter)).collect()
}

fn is_named(wanted: &str, number: usize, adapter: &wgpu::Adapter) -> bool {
    match wanted.parse::<usize>() {
        Ok(wanted_number) => number == wanted_number,
        Err(_) => title(adapter).to_lowercase().contains(&wanted.to_lowercase()),
    }
}

fn best_first(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by_key(|(_, adapter)| rank(adapter.get_info().device_type, wgpu::PowerPreference::from_env()));
    candidates
}

/// Lower is better: hardware before software, and of two GPUs the one that `WGPU_POWER_PREF` asks for.
fn rank(kind: wgpu::DeviceType, preference: Option<wgpu::PowerPreference>) -> u8 {
    match kind {
        wgpu::DeviceType::IntegratedGpu if preference == Some(wgpu::PowerPreference::LowPower) => 0,
        wgpu::DeviceType::DiscreteGpu => 1,
        wgpu::DeviceType::IntegratedGpu => 2,
        wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 3,
        wgpu::DeviceType::Cpu => 4,
    }
}

fn create_instance(
    backends: wgpu::Backends,
    display: Option<Box<dyn wgpu::wgt::WgpuHasDisplayHandle>>,
) -> wgpu::Instance {
    wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends: backends & wgpu::Backends::all().with_env(),
        flags: wgpu::InstanceFlags::empty().with_env(),
        backend_options: wgpu::BackendOptions::from_env_or_default(),
        display,
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    })
}

fn enumerate_adapters(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
    pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()))
}

/// What the adapter lacks to run this program, if anything.
fn missing_feature(adapter: &wgpu::Adapter) -> Option<&'static str> {
    let flags = adapter.get_downlevel_capabilities().flags;
    if !flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS) {
        Some("compute shaders (OpenGL 4.3 or OpenGL ES 3.1)")
    } else if !flags.contains(wgpu::DownlevelFlags::INDIRECT_EXECUTION) {
        Some("indirect drawing")
    } else if !flags.contains(wgpu::DownlevelFlags::VERTEX_STORAGE) {
        Some("storage buffers in vertex shaders")
    } else if adapter.limits().max_storage_textures_per_shader_stage < 2 {
        Some("storage textures")
    } else {
        None
    }
}

/// The title of each adapter of this machine and the rows that describe it, in the order of their numbers.
pub fn describe_adapters() -> Vec<(String, String)> {
    let adapters = enumerate_adapters(&create_instance(wgpu::Backends::all(), None));
    adapters.iter().map(|adapter| (title(adapter), describe_adapter(adapter))).collect()
}

fn describe_adapter(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    let limits = adapter.limits();
    let is_software = info.device_type == wgpu::DeviceType::Cpu;
    let max_cells = limits::max_cells(&limits).min(crate::maze::MAX_CELLS);
    let usable = match missing_feature(adapter) {
        Some(feature) => format!("no, it lacks {feature}"),
        None => "yes".into(),
    };
    let rows = [
        ("kind", if is_software { "software".into() } else { format!("{:?}", info.device_type) }),
        ("driver", format!("{} {}", info.driver, info.driver_info).trim().into()),
        ("largest 2D texture", limits.max_texture_dimension_2d.to_string()),
        ("largest 3D texture", limits.max_texture_dimension_3d.to_string()),
        ("largest storage binding", format!("{} MiB", limits.max_storage_buffer_binding_size >> 20)),
        ("largest maze", format!("{max_cells} cells, memory allowing")),
        ("usable", usable),
    ];
    rows.map(|(name, value)| format!("   {name:<24} {value}\n")).concat()
}

#[test]
fn the_power_preference_orders_two_gpus_and_software_comes_last() {
    use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu, Other};
    use wgpu::PowerPreference::{HighPerformance, LowPower};
    for (preference, expected) in [
        (None, [DiscreteGpu, IntegratedGpu, Other, Cpu]),
        (Some(HighPerformance), [DiscreteGpu, IntegratedGpu, Other, Cpu]),
        (Some(LowPower), [IntegratedGpu, DiscreteGpu, Other, Cpu]),
    ] {
        let mut kinds = [Cpu, Other, IntegratedGpu, DiscreteGpu];
        kinds.sort_by_key(|&kind| rank(kind, preference));
        assert_eq!(kinds, expected);
    }
}
