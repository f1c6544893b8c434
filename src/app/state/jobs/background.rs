//! Polls, cancels and retries the explorer's background jobs. `state/jobs/job.rs` explains how one job works.
//!
//! | Job | Stored in | Started and received in |
//! |---|---|---|
//! | generating a maze | `maze_request` | `generating.rs` |
//! | searching for a seed or a table | `search` | `searching.rs` |
//! | reading a file | `opening` | `opening.rs` |
//! | writing files, and the file dialog | `exports` | `saving.rs` |
//! | preparing a preview | `preview` | `preview.rs` |
//! | finding the next conflict | `on_screen` | `selection.rs` |
//! | finding the way to a cell | `on_screen` | `autopilot.rs` |
//! | highlights, the route, the coin that avoids a conflict, and statistics | `on_screen` | `on_screen.rs` |
//!
//! A job works on copies and never touches the state. Its result is applied on the window's thread, by
//! `Explorer::sync_background_work`, at the start and at the end of each frame.

use std::time::Duration;

use crate::app::state::{FailedJob, MazeOnScreen, Preview, State};
use crate::error::Result;
use crate::progress::Progress;
use crate::render::Highlights;

/// The kinds of job that show their progress in the status bar.
#[derive(Clone, Copy)]
enum JobKind {
    Opening,
    Generating,
    Exporting,
    Searching,
    PreparingPreview,
    Deriving,
}

impl State {
    /// Applies the results of the jobs that the user started and that have finished.
    pub fn receive_finished_jobs(&mut self) {
        self.receive_maze();
        self.receive_search();
        self.receive_conflict();
        self.receive_way();
        self.receive_preview();
        self.receive_exports();
        let opened = self.receive_opened(Duration::ZERO);
        self.report(opened);
        let surveyed = self.receive_survey(Duration::ZERO);
        self.report(surveyed);
        self.receive_dialog();
    }

    /// Brings all that is derived from the scene up to date, which starts and polls the jobs of `on_screen.rs`.
    pub fn update_derived_state(&mut self) {
        // A preview may show other cells than the scene does.
        let highlights = Highlights::of(&self.displayed_scene());
        if let Some(on_screen) = &mut self.on_screen {
            let outcome = on_screen.update(&self.waker, &mut self.scene, highlights, &self.layout);
            self.report(outcome);
        }
        self.report_change_in_conflicts();
        self.layout.video.follow_views(&self.scene);
        self.move_camera_out_of_walls();
        self.extend_trail();
        self.update_crosshair();
        self.save_for_recovery();
    }

    /// The progress of the most important job that is running.
    pub fn current_progress(&self) -> Option<&Progress> {
        self.shown_job().map(|(_, progress)| progress)
    }

    /// Whether the job whose progress is shown can be cancelled.
    pub fn can_cancel(&self) -> bool {
        self.cancellable_job().is_some()
    }

    /// Cancels the job whose progress is shown, and no other.
    pub fn cancel(&mut self) {
        match self.cancellable_job() {
            Some(JobKind::Opening) => self.opening = None,
            Some(JobKind::Generating) => self.maze_request = None,
            Some(JobKind::Exporting) => self.exports.cancel_oldest(),
            Some(JobKind::Searching) => self.search = None,
            Some(JobKind::PreparingPreview) => self.stop_preview(),
            Some(JobKind::Deriving) | None => {}
        }
    }

    /// The most important job that is running. A file that is being read comes first, since it will replace the maze.
    fn shown_job(&self) -> Option<(JobKind, &Progress)> {
        let preparing_preview = match &self.preview {
            Some(Preview::Preparing(job)) => Some(&*job.progress),
            _ => None,
        };
        let by_importance = [
            (JobKind::Opening, self.opening.as_ref().map(|opening| &*opening.job.progress)),
            (JobKind::Generating, self.maze_request.as_ref().map(|request| &*request.job.progress)),
            (JobKind::Exporting, self.exports.progress()),
            (JobKind::Searching, self.search.as_ref().map(|search| &*search.job.progress)),
            (JobKind::PreparingPreview, preparing_preview),
            (JobKind::Deriving, self.on_screen.as_ref().and_then(MazeOnScreen::progress)),
            (JobKind::Deriving, self.picture.progress()),
        ];
        by_importance.into_iter().find_map(|(kind, progress)| Some((kind, progress?)))
    }

    fn cancellable_job(&self) -> Option<JobKind> {
        let (kind, _) = self.shown_job()?;
        match kind {
            // Without the first maze, there would be nothing to show.
            JobKind::Generating if !self.is_replacing_maze() => None,
            JobKind::Deriving => None,
            _ => Some(kind),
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

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::app::state::{Job, SaveRequest};
    use crate::app::state::{Opening, Search};
    use crate::error::failed;
    use crate::testing::{backend, scene};

    fn state_with_maze() -> State {
        let mut state = State::new(backend(), Arc::new(|| {}), scene(&[("size", "5")])).unwrap();
        while state.is_generating() {
            std::thread::sleep(Duration::from_millis(1));
            state.receive_maze();
        }
        state
    }

    /// A job that runs until it is cancelled.
    fn endless_job<T: Send + 'static>(state: &State) -> Job<T> {
        Job::start(&state.waker, |progress| {
            loop {
                progress.check()?;
                std::thread::sleep(Duration::from_millis(1));
            }
        })
    }

    #[test]
    fn cancel_stops_the_job_whose_progress_is_shown_and_no_other() {
        let mut state = state_with_maze();
        state.open(scene(&[("size", "6")]), Arc::default()).unwrap();
        let opening = endless_job(&state);
        let exports = [endless_job(&state), endless_job(&state)];
        let search = endless_job(&state);
        let preview = endless_job(&state);
        let in_order = [
            opening.progress.clone(),
            state.maze_request.as_ref().unwrap().job.progress.clone(),
            exports[0].progress.clone(),
            exports[1].progress.clone(),
            search.progress.clone(),
            preview.progress.clone(),
        ];
        state.opening = Some(Opening { path: Default::default(), options: Default::default(), job: opening });
        for export in exports {
            state.exports.start(SaveRequest::Rules, export);
        }
        state.search = Some(Search { job: search, rates: None });
        state.preview = Some(Preview::Preparing(preview));

        let mut cancelled_counts = Vec::new();
        let mut was_shown = Vec::new();
        for progress in &in_order {
            was_shown.push(state.current_progress().is_some_and(|shown| std::ptr::eq(shown, &**progress)));
            state.cancel();
            cancelled_counts.push(in_order.iter().take_while(|progress| progress.check().is_err()).count());
            while state.exports.progress().is_some_and(|progress| progress.check().is_err()) {
                state.receive_exports();
            }
        }
        // A failing test would otherwise wait for its exports for ever.
        state.exports.cancel_all();
        assert_eq!(was_shown, [true; 6]);
        assert_eq!(cancelled_counts, [1, 2, 3, 4, 5, 6]);
        assert!(!state.can_cancel());
    }

    #[test]
    fn a_file_dialog_that_fails_shows_its_error() {
        let mut state = state_with_maze();
        state.exports.dialog = Some(Job::start(&state.waker, |_| Err(failed!("no portal"))));
        while state.exports.dialog.is_some() {
            state.receive_dialog();
        }
        let message = state.message.as_ref().unwrap();
        assert!(message.is_error() && message.text.contains("no portal"), "{message:?}");
    }
}
