//! Previews a video in the 3D view. A preview changes only the displayed scene, unless the user takes over from it.

use crate::analysis::find_route;
use crate::app::state::{Job, Message, MessageKind, Preview, State};
use crate::error::{Context, Result};
use crate::scene::animation::{Motion, Timeline};

impl State {
    /// Starts the job that prepares a preview, which plays once that is done.
    pub fn start_preview(&mut self, motion: Motion) -> Result<()> {
        self.layout.video.motion = motion;
        let scene = self.layout.video.prepared(self.scene_to_save()?)?;
        let maze = self.maze().context("there is no maze to animate yet")?;
        let job = Job::start(&self.waker, move |progress| {
            let route = match scene.style.route {
                Some(ends) => find_route(&maze, ends, progress)?,
                None => Vec::new(),
            };
            let timeline = Timeline::new(motion, &scene, &maze, &route, progress)?;
            Ok((timeline, route))
        });
        self.preview = Some(Preview::Preparing(job));
        self.playback = None;
        self.flight.stop();
        Ok(())
    }

    pub fn receive_preview(&mut self) {
        let Some(Preview::Preparing(job)) = &self.preview else { return };
        let Some(outcome) = job.poll() else { return };
        let Some((timeline, route)) = self.report(outcome) else {
            self.preview = None;
            return;
        };
        if let Some(note) = timeline.notes().first() {
            self.show_message(format!("Note: {note}"));
        } else {
            let text = "Playing. Esc stops, and any movement takes over".into();
            self.message = Some(Message { text, kind: MessageKind::PreviewHint });
        }
        self.preview = Some(Preview::Playing { timeline: Box::new(timeline), route, fraction: 0.0 });
    }

    /// Ends a preview, and makes its current view the scene's own.
    pub fn freeze_preview(&mut self) {
        let Some(preview) = self.preview.take() else { return };
        if let Some(frame) = preview.scene() {
            self.scene = self.scene.with_view(&frame.as_styled_view(""));
        }
    }

    /// Ends a preview, with a transition back to the scene's own camera.
    pub fn stop_preview(&mut self) {
        if self.preview.is_some() {
            self.change_with_transition(|_| {});
        }
    }

    pub fn advance_preview(&mut self, duration_secs: f64) {
        let Some(Preview::Playing { fraction, .. }) = &mut self.preview else { return };
        *fraction += duration_secs / self.layout.video.secs;
        if *fraction >= 1.0 {
            self.finish_preview();
        }
    }

    fn finish_preview(&mut self) {
        if self.layout.video.motion == Motion::Tour {
            // A tour leaves the user where it ends.
            self.stop_camera_animation();
        } else {
            self.stop_preview();
        }
        if self.message.as_ref().is_some_and(|message| message.kind == MessageKind::PreviewHint) {
            self.message = None;
        }
    }
}
