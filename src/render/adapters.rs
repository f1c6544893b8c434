//! Choosing an adapter.

use anyhow::{Context, Result, anyhow, bail};

use super::gpu::{Gpu, title};
use super::limits;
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

/// The adapters of this machine and their limits, for `entombed info`.
pub fn describe_adapters() -> Result<String> {
    let adapters = adapters(&instance(wgpu::Backends::all(), None));
    anyhow::ensure!(!adapters.is_empty(), "no graphics adapter was found. {DRIVER_HINT}");
    let describe = |(number, adapter): (usize, &wgpu::Adapter)| {
        let (info, limits) = (adapter.get_info(), adapter.limits());
        let kind = if info.device_type == wgpu::DeviceType::Cpu {
            "software".into()
        } else {
            format!("{:?}", info.device_type)
        };
        let rows = [
            ("kind", kind),
            ("driver", format!("{} {}", info.driver, info.driver_info).trim().into()),
            ("largest 2D texture", limits.max_texture_dimension_2d.to_string()),
            ("largest 3D texture", limits.max_texture_dimension_3d.to_string()),
            ("largest storage binding", format!("{} MiB", limits.max_storage_buffer_binding_size >> 20)),
            (
                "largest maze",
                format!("{} cells, memory allowing", limits::most_cells(&limits).min(crate::maze::MOST_CELLS)),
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

impl Gpu {
    /// Opens the adapter that `wanted` names by number or by part of its title, or else the best one.
    pub fn headless(wanted: Option<&str>) -> Result<Self> {
        Self::open(wanted, |backends| Ok((instance(backends, None), None))).map(|(gpu, ..)| gpu)
    }

    /// As [`Gpu::headless`], for an adapter that can draw to `window`.
    pub fn for_window(
        wanted: Option<&str>,
        display: impl wgpu::wgt::WgpuHasDisplayHandle + Clone,
        window: impl Into<wgpu::SurfaceTarget<'static>> + Clone,
    ) -> Result<(Self, wgpu::Instance, wgpu::Surface<'static>)> {
        let (gpu, instance, surface) = Self::open(wanted, |backends| {
            let instance = instance(backends, Some(Box::new(display.clone())));
            let surface = instance.create_surface(window.clone())?;
            Ok((instance, Some(surface)))
        })?;
        Ok((gpu, instance, surface.context("the window has no surface")?))
    }

    fn open(
        wanted: Option<&str>,
        connect: impl Fn(wgpu::Backends) -> Result<(wgpu::Instance, Option<wgpu::Surface<'static>>)>,
    ) -> Result<(Self, wgpu::Instance, Option<wgpu::Surface<'static>>)> {
        // Loading OpenGL costs time and memory, so it waits until it is needed.
        let stages = if wanted.is_some() {
            &[wgpu::Backends::all()][..]
        } else {
            &[wgpu::Backends::PRIMARY, wgpu::Backends::GL]
        };
        let mut problem = None;
        for (instance, surface) in stages.iter().filter_map(|&backends| connect(backends).ok()) {
            let is_wanted =
                |(number, adapter): &(usize, wgpu::Adapter)| match wanted.map(|text| (text, text.parse::<usize>())) {
                    Some((_, Ok(wanted))) => *number == wanted,
                    Some((text, Err(_))) => title(adapter).to_lowercase().contains(&text.to_lowercase()),
                    None => true,
                };
            let mut candidates: Vec<_> = adapters(&instance).into_iter().enumerate().filter(is_wanted).collect();
            candidates.sort_by_key(|(_, adapter)| match adapter.get_info().device_type {
                wgpu::DeviceType::DiscreteGpu => 0,
                wgpu::DeviceType::IntegratedGpu => 1,
                wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
                wgpu::DeviceType::Cpu => 3,
            });
            for (_, adapter) in candidates {
                let cannot_present = surface.as_ref().is_some_and(|surface| !adapter.is_surface_supported(surface));
                let opened = match shortcoming(&adapter).or(cannot_present.then_some("a way to draw to this window")) {
                    Some(missing) => Err(anyhow!("{} lacks {missing}", title(&adapter))),
                    None => Self::with_limits(&adapter, adapter.limits()),
                };
                match opened {
                    Ok(gpu) => return Ok((gpu, instance, surface)),
                    Err(error) => problem = Some(error),
                }
            }
        }
        match (problem, wanted) {
            (Some(problem), _) => bail!("{problem:#}. {DRIVER_HINT}"),
            (None, Some(wanted)) => bail!("no graphics adapter matches {}; `entombed info` lists them", quoted(wanted)),
            (None, None) => bail!("no graphics adapter was found. {DRIVER_HINT}"),
        }
    }
}
