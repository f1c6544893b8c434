//! Shows another maze as a scene shows its own.

use super::camera::{Camera, Preset};
use super::layout::{self, ViewTransform};
use super::style::ColorMode;
use super::{Generator, Key, Scene};
use crate::maze::MazeSource;

impl Scene {
    /// This scene with another maze. Its camera, cuts, style and views stay, as far as they apply to that maze.
    ///
    /// The title and the labels were written for the old maze, and are dropped.
    pub fn showing(&self, source: MazeSource) -> Self {
        let mut scene = self.clone();
        scene.set_source(source);
        if scene.source != self.source {
            scene.figure.title.clear();
            scene.labels.clear();
            for view in scene.views_mut() {
                view.labels.iter_mut().for_each(Vec::clear);
                if view.setting(Key::Title).is_some() {
                    view.set(Key::Title, String::new());
                }
            }
        }
        if scene.source.is_imported() {
            scene.generator = Generator::Auto;
            scene.style.cursor = false;
            if scene.style.color == ColorMode::Decision {
                scene.style.color = ColorMode::Plain;
            }
        }
        if scene.grid() != self.grid() {
            scene.camera = camera_for_other_size(self, &scene);
            for index in 0..scene.views.len() {
                let [old, new] = [self, &scene].map(|scene| scene.with_view(&scene.views[index]));
                scene.views_mut()[index].camera = camera_for_other_size(&old, &new);
            }
        }
        scene
    }
}

/// A camera that framed the old maze frames the new one from the same direction. A close one stays where it is, unless
/// what it looked at is gone.
fn camera_for_other_size(old: &Scene, new: &Scene) -> Camera {
    let mut scene = Scene { camera: old.camera, ..new.clone() };
    if !old.camera.is_placed() {
        return old.camera;
    }
    let pose = layout::camera_pose(old);
    let was_inside = old.clip_region().distance_to(pose.eye) == 0.0;
    let is_outside = |point| new.clip_region().distance_to(point) > 0.0;
    if was_inside && is_outside(pose.eye) {
        scene.camera.set_preset(Some(Preset::Inside));
    } else if !was_inside
        && (ViewTransform::of_figure(old).shows_all_of(&old.clip_region()) || is_outside(pose.look_at))
    {
        scene.camera.place(layout::framing_pose(&scene, &[pose.forward()]));
    }
    scene.camera
}

#[test]
fn a_look_carries_over_to_a_maze_of_any_size() {
    use crate::testing::scene;
    let styled =
        scene(&[("size", "12"), ("camera", "side"), ("clip", "z=4:"), ("thickness", "0.5"), ("title", "Seed 1")]);
    let mut styled = layout::resolve_defaults(&styled, None).unwrap();
    let side_view = styled.as_view("Side");
    styled.views_mut().push(side_view);

    let same_size = styled.showing(scene(&[("size", "12"), ("seed", "9")]).source);
    assert_eq!(same_size, styled.apply_named(&[("seed", "9"), ("title", "")]).unwrap());
    assert_eq!(styled.showing(styled.source.clone()), styled);

    let larger = styled.showing(scene(&[("size", "40")]).source);
    assert_eq!((larger.cut, larger.style.thickness), (styled.cut, styled.style.thickness));
    for shown in [larger.clone(), larger.with_view(&larger.views[0])] {
        assert!(ViewTransform::of_figure(&shown).shows_all_of(&shown.clip_region()));
        assert!(layout::camera_pose(&shown).forward().distance(layout::camera_pose(&styled).forward()) < 1e-9);
    }
}
