//! Proves that an adapter can compile what a command needs, while there is still time to choose another.

use anyhow::Result;

use super::device::Gpu;
use super::frame_uniform::ShaderFeatures;
use super::maze::{generate, generates_on_gpu};
use super::renderer::GpuRenderer;
use crate::scene::Scene;
use crate::scene::layout::ViewTransform;

impl Gpu {
    pub fn precompile_generator(&self, scene: &Scene) -> Result<()> {
        generate::compile(self, scene.source.recipe_for("the gpu generator")?).map(drop)
    }

    pub fn precompile_renderer(&self, scene: &Scene) -> Result<()> {
        if generates_on_gpu(self, scene) {
            self.precompile_generator(scene)?;
        }
        GpuRenderer::new(self)
            .compile(
                scene.renderer(),
                ShaderFeatures {
                    has_jitter: ViewTransform::of_figure(scene).needs_jitter(scene),
                    ..ShaderFeatures::new(scene, None)
                },
            )
            .map(drop)
    }
}
