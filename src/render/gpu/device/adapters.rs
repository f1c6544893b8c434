//! Choosing an adapter.

use anyhow::{Context, Result, anyhow, bail};

use super::context::{Gpu, title};
use super::{errors, limits};
use crate::error::quoted;

const DRIVER_HINT: &str = "Install or update the graphics driver. Without a GPU, a software one will do: \
    on Debian or Ubuntu, `sudo apt install mesa-vulkan-drivers`";

fn instance(backends: wgpu::Backends, display: Option<Box<dyn wgpu::wgt::WgpuHasDisplayHandle>>) -> wgpu::Instance {
    let base = wgpu::InstanceDescriptor::new_without_display_handle();
    let (backends, flags) = (backends & wgpu::Backends::all().with_env(), wgpu::InstanceFlags::empty().with_env());
    wgpu::Instance::new(wgpu::InstanceDescriptor { backends, flags, display, ..base })
}

fn adapters(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
    pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()))
}

/// What the adapter lacks to run this program, if anything.
fn shortcoming(adapter: &wgpu::Adapter) -> Option<&'static str> {
    let (flags, limits) = (adapter.get_downlevel_capabilities().flags, adapter.limits());
    [
        (flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS), "compute shaders (OpenGL 4.3 or OpenGL ES 3.1)"),
        (flags.contains(wgpu::DownlevelFlags::INDIRECT_EXECUTION), "indirect drawing"),
        (limits.max_storage_textures_per_shader_stage >= 2, "storage textures"),
    ]
    .into_iter()
    .find_map(|(has, feature)| (!has).then_some(feature))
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

type Candidate = (wgpu::Instance, wgpu::Adapter);

/// The adapters to try, best first: all of them, or those that `wanted` names by number or by part of their title.
fn candidates(
    wanted: Option<&str>,
    connect: impl Fn(wgpu::Backends) -> wgpu::Instance,
) -> impl Iterator<Item = Candidate> {
    let list = move |backends| {
        let instance = connect(backends);
        adapters(&instance).into_iter().map(move |adapter| (instance.clone(), adapter))
    };
    let kind = |(_, adapter): &Candidate| adapter.get_info().device_type;
    let sorted = move |mut candidates: Vec<Candidate>| {
        candidates.sort_by_key(|candidate| rank(kind(candidate), wgpu::PowerPreference::from_env()));
        candidates
    };
    let (first, software): (Vec<_>, Vec<_>) = match wanted {
        None => list(wgpu::Backends::PRIMARY).partition(|candidate| kind(candidate) != wgpu::DeviceType::Cpu),
        Some(text) => {
            let is_wanted = |(number, (_, adapter)): &(usize, Candidate)| match text.parse::<usize>() {
                Ok(wanted) => *number == wanted,
                Err(_) => title(adapter).to_lowercase().contains(&text.to_lowercase()),
            };
            (list(wgpu::Backends::all()).enumerate().filter(is_wanted).map(|(_, named)| named).collect(), Vec::new())
        }
    };
    // Loading OpenGL costs time and memory, so it waits until there is no better hardware.
    let rest = wanted.is_none().then_some(software).into_iter();
    sorted(first)
        .into_iter()
        .chain(rest.flat_map(move |software| sorted(software.into_iter().chain(list(wgpu::Backends::GL)).collect())))
}

impl Gpu {
    /// Opens the best adapter on which `rehearse` succeeds, of those that `wanted` names if it is given.
    pub fn headless(wanted: Option<&str>, rehearse: impl Fn(&Self) -> Result<()>) -> Result<Self> {
        Self::open(wanted, |backends| instance(backends, None), |gpu, _| rehearse(gpu)).map(|(gpu, ())| gpu)
    }

    /// As [`Gpu::headless`], for a rehearsal that sets up a window on `display`.
    pub fn for_display<T>(
        wanted: Option<&str>,
        display: impl wgpu::wgt::WgpuHasDisplayHandle + Clone,
        rehearse: impl Fn(&Self, wgpu::Instance) -> Result<T>,
    ) -> Result<(Self, T)> {
        Self::open(wanted, |backends| instance(backends, Some(Box::new(display.clone()))), rehearse)
    }

    /// Another device on this adapter. It has an instance of its own, since Mesa's software devices crash when two of
    /// one instance work at once.
    pub fn open_second_device(&self, limits: wgpu::Limits) -> Result<(Self, wgpu::Instance)> {
        let instance = instance(self.adapter.get_info().backend.into(), None);
        let adapter = adapters(&instance).into_iter().find(|adapter| title(adapter) == self.title());
        Ok((Self::with_limits(&adapter.context("it is gone")?, limits)?, instance))
    }

    /// The device for a window's own frames, and the instance for its surface. A software driver compiles a shader when
    /// it is first drawn with, and holds up its queue meanwhile, so there the window gets a device of its own.
    pub fn for_window_frames(&self, instance: wgpu::Instance) -> Result<(Self, wgpu::Instance)> {
        let has_own_queue = self.is_software() && self.adapter.get_info().backend != wgpu::Backend::Gl;
        if has_own_queue { self.open_second_device(self.device.limits()) } else { Ok((self.clone(), instance)) }
    }

    fn open<T>(
        wanted: Option<&str>,
        connect: impl Fn(wgpu::Backends) -> wgpu::Instance,
        rehearse: impl Fn(&Self, wgpu::Instance) -> Result<T>,
    ) -> Result<(Self, T)> {
        let mut passed_over = Vec::new();
        for (instance, adapter) in candidates(wanted, connect) {
            let opened = errors::guarded(|| {
                shortcoming(&adapter).map_or(Ok(()), |missing| Err(anyhow!("it lacks {missing}")))?;
                let gpu = Self::with_limits(&adapter, adapter.limits())?;
                gpu.catch_errors(|| rehearse(&gpu, instance)).map(|rehearsed| (gpu, rehearsed))
            });
            match opened {
                Ok((mut gpu, rehearsed)) => {
                    log::info!("using {}", gpu.title());
                    gpu.rejected_adapters = passed_over;
                    return Ok((gpu, rehearsed));
                }
                Err(error) => passed_over.push(format!("{} cannot be used: {error:#}", title(&adapter))),
            }
        }
        match (&passed_over[..], wanted) {
            ([], Some(wanted)) => bail!("no graphics adapter matches {}; `entombed info` lists them", quoted(wanted)),
            ([], None) => bail!("no graphics adapter was found. {DRIVER_HINT}"),
            (problems, Some(_)) => bail!("{}. Without --adapter, the others are tried", problems.join(". ")),
            (problems, None) => bail!("{}. {DRIVER_HINT}", problems.join(". ")),
        }
    }
}

/// The adapters of this machine and their limits, for `entombed info`.
pub fn describe_adapters() -> Result<String> {
    let adapters = adapters(&instance(wgpu::Backends::all(), None));
    anyhow::ensure!(!adapters.is_empty(), "no graphics adapter was found. {DRIVER_HINT}");
    let describe = |(number, adapter): (usize, &wgpu::Adapter)| {
        let (info, limits) = (adapter.get_info(), adapter.limits());
        let is_software = info.device_type == wgpu::DeviceType::Cpu;
        let rows = [
            ("kind", if is_software { "software".into() } else { format!("{:?}", info.device_type) }),
            ("driver", format!("{} {}", info.driver, info.driver_info).trim().into()),
            ("largest 2D texture", limits.max_texture_dimension_2d.to_string()),
            ("largest 3D texture", limits.max_texture_dimension_3d.to_string()),
            ("largest storage binding", format!("{} MiB", limits.max_storage_buffer_binding_size >> 20)),
            (
                "largest maze",
                format!("{} cells, memory allowing", limits::max_cells(&limits).min(crate::maze::MAX_CELLS)),
            ),
            ("usable", shortcoming(adapter).map_or("yes".into(), |missing| format!("no, it lacks {missing}"))),
        ];
        format!(
            "{number}: {}\n{}",
            title(adapter),
            rows.map(|(name, value)| format!("   {name:<24} {value}\n")).concat()
        )
    };
    Ok(adapters.iter().enumerate().map(describe).collect())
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
