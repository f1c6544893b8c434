//! Polls, cancels and retries the explorer's background jobs. `values/job.rs` explains how one job works.
//!
//! | Job | Stored in | Started and received in |
//! |---|---|---|
//! | generating a maze | `maze_request` | `generating.rs` |
//! | searching for a seed | `search` | `generating.rs` |
//! | reading a file | `opening` | `opening.rs` |
//! | writing files, and the file dialog | `exports` | `saving.rs` |
//! | preparing a preview | `preview` | `preview.rs` |
//! | finding the next conflict | `on_screen` | `selection.rs` |
//! | highlights, the route and statistics | `on_screen` | `on_screen.rs` |
//!
//! A job works on copies and never touches the state. Its result is applied on the window's thread, by
//! `Explorer::sync_background_work`, at the start and at the end of each frame.

use std::time::Duration;

use anyhow::Result;

use super::State;
use super::on_screen::MazeOnScreen;
use crate::app::values::{FailedJob, Preview};
use crate::progress::Progress;

impl State {
    /// Applies the results of the jobs that the user started and that have finished.
    pub fn receive_finished_jobs(&mut self) {
        self.receive_maze();
        self.receive_seed_search();
        self.receive_conflict();
        self.receive_preview();
        self.receive_exports();
        let opened = self.receive_opened(Duration::ZERO);
        self.report(opened);
        self.receive_dialog();
    }

    /// Brings all that is derived from the scene up to date, which starts and polls the jobs of `on_screen.rs`.
    pub fn update_derived_state(&mut self) {
        if let Some(on_screen) = &mut self.on_screen {
            let outcome = on_screen.update(&self.gpu, &self.waker, &mut self.scene, self.layout.tab);
            self.report(outcome);
        }
        self.move_camera_out_of_walls();
        self.extend_trail();
        self.update_crosshair();
    }

    /// The progress of the most important job that is running.
    pub fn current_progress(&self) -> Option<&Progress> {
        let generating = self.maze_request.as_ref().map(|request| &*request.job.progress);
        let opening = self.opening.as_ref().map(|opening| &*opening.job.progress);
        let exporting = self.exports.progress();
        let searching = self.search.as_ref().map(|job| &*job.progress);
        let preparing_preview = match &self.preview {
            Some(Preview::Preparing(job)) => Some(&*job.progress),
            _ => None,
        };
        let deriving = self.on_screen.as_ref().and_then(MazeOnScreen::progress);
        generating.or(opening).or(exporting).or(searching).or(preparing_preview).or(deriving)
    }

    pub fn can_cancel(&self) -> bool {
        self.is_replacing_maze()
            || self.exports.progress().is_some()
            || self.search.is_some()
            || self.opening.is_some()
            || matches!(self.preview, Some(Preview::Preparing(_)))
    }

    /// Cancels the job whose progress is shown. A preview needs no case here, since the action itself stops it.
    pub fn cancel(&mut self) {
        if self.opening.is_some() {
            self.opening = None;
        } else if self.is_replacing_maze() {
            // The first maze cannot be cancelled, since there would be nothing to show.
            self.maze_request = None;
        } else if self.exports.progress().is_some() {
            self.exports.cancel();
        } else {
            self.search = None;
        }
    }

    pub fn can_retry(&self) -> bool {
        self.failed_job.is_some() || self.on_screen.as_ref().is_some_and(MazeOnScreen::has_failed)
    }

    /// Starts again whatever has failed.
    pub fn retry(&mut self) -> Result<()> {
        if let Some(on_screen) = &mut self.on_screen {
            on_screen.retry();
        }
        match self.failed_job.take() {
            Some(FailedJob::Maze { scene, scope }) => self.request_maze(*scene, scope)?,
            Some(FailedJob::Export(request)) => self.save(request)?,
            Some(FailedJob::Render) => self.render_retries += 1,
            None => {}
        }
        Ok(())
    }
}
