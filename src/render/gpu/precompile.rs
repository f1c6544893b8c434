//! Proves that an adapter can compile what a command needs, while there is still time to choose another.

use anyhow::Result;

use super::device::Gpu;
use super::frame_uniform::ShaderFeatures;
use super::maze::generate;
use super::renderer::GpuRenderer;
use crate::scene::Scene;
use crate::scene::layout::ViewTransform;

impl Gpu {
    /// Compiles the pipeline that generates the scene's maze.
    pub fn precompile_generator(&self, scene: &Scene) -> Result<()> {
        generate::compile(self, scene.source.recipe_for("the gpu generator")?)?;
        Ok(())
    }

    /// Compiles the pipelines that draw the scene.
    pub fn precompile_renderer(&self, scene: &Scene) -> Result<()> {
        let has_jitter = ViewTransform::of_figure(scene).needs_jitter(scene);
        let features = ShaderFeatures { has_jitter, ..ShaderFeatures::new(scene, None) };
        GpuRenderer::new(self)?.compile(scene.renderer(), features)?;
        Ok(())
    }
}
