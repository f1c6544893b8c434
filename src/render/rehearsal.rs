//! Proves that an adapter can compile what a command needs, while there is still time to choose another.

use anyhow::Result;

use super::frame::Variant;
use super::gpu_maze::generates_on_gpu;
use super::{Gpu, Painter, generate};
use crate::scene::{Scene, View};

impl Gpu {
    pub fn rehearse_generating(&self, scene: &Scene) -> Result<()> {
        generate::compile(self, &scene.recipe).map(drop)
    }

    pub fn rehearse_drawing(&self, scene: &Scene) -> Result<()> {
        if generates_on_gpu(self, scene) {
            self.rehearse_generating(scene)?;
        }
        Painter::new(self)
            .compile(
                scene.renderer(),
                Variant { scatters: View::of_figure(scene).scatters(scene), ..Variant::new(scene, None) },
            )
            .map(drop)
    }
}
