//! Named views, and previewing a film.

use anyhow::{Context, Result};

use super::State;
use crate::analysis::find_route;
use crate::app::values::{Job, Message, MessageKind, Preview, Tab};
use crate::error::quoted;
use crate::scene::NamedView;
use crate::scene::animation::{Motion, Timeline};

impl State {
    pub fn add_view(&mut self) -> Result<()> {
        let view = self.scene_to_save()?.as_view(&self.scene.unused_view_name());
        self.show_message(format!("Kept as {}", quoted(&view.name)));
        self.scene.views.push(view);
        self.layout.tab = Tab::Views;
        if self.scene.views.len() == 2 {
            self.layout.video.motion = Motion::Tour;
        }
        Ok(())
    }

    pub fn view_at(&mut self, index: usize) -> Result<&mut NamedView> {
        self.scene.views.get_mut(index).context("that view is gone")
    }

    pub fn go_to_view(&mut self, index: usize) -> Result<()> {
        let view = self.view_at(index)?.clone();
        self.playback = None;
        self.change_with_transition(|state| state.scene = state.scene.with_view(&view));
        Ok(())
    }

    pub fn start_preview(&mut self, motion: Motion) -> Result<()> {
        self.layout.video.motion = motion;
        let scene = self.layout.video.prepared(self.scene_to_save()?)?;
        let maze = self.maze().context("there is no maze to animate yet")?;
        self.preview = Some(Preview::Preparing(Job::start(&self.waker, move |progress| {
            let route =
                scene.style.route.map(|ends| find_route(&maze, ends, progress)).transpose()?.unwrap_or_default();
            Ok((Timeline::new(motion, &scene, &maze, &route, progress)?, route))
        })));
        self.playback = None;
        self.flight.stop();
        Ok(())
    }

    pub(super) fn receive_preview(&mut self) {
        let Some(Preview::Preparing(job)) = &self.preview else { return };
        let Some(outcome) = job.poll() else { return };
        self.preview = self.report(outcome).map(|(film, route)| {
            self.message = Some(match film.notes().first() {
                Some(note) => Message { text: format!("Note: {note}"), kind: MessageKind::Info },
                None => Message {
                    text: "Playing. Esc stops, and any movement takes over".into(),
                    kind: MessageKind::PreviewHint,
                },
            });
            Preview::Playing { film: film.into(), route, fraction: 0.0 }
        });
    }

    /// Makes this moment of a preview the scene's own.
    pub fn freeze_preview(&mut self) {
        if let Some(frame) = self.preview.take().as_ref().and_then(Preview::scene) {
            (self.scene.camera, self.scene.cut) = (frame.camera, frame.cut);
        }
    }

    /// The camera glides back to the scene's own.
    pub fn stop_preview(&mut self) {
        if self.preview.is_some() {
            self.change_with_transition(|_| {});
        }
    }

    pub(super) fn advance_preview(&mut self, duration_secs: f64) {
        let Some(Preview::Playing { fraction, .. }) = &mut self.preview else { return };
        *fraction += duration_secs / self.layout.video.secs;
        if *fraction >= 1.0 {
            // A tour leaves the user where it ends.
            if self.layout.video.motion == Motion::Tour {
                self.stop_camera_animation()
            } else {
                self.stop_preview()
            }
            self.message.take_if(|message| message.kind == MessageKind::PreviewHint);
        }
    }
}
