//! Draws an animation's frames on a thread of their own, so that each is encoded while the next is drawn.

use std::sync::mpsc;

use crate::error::{Context, Result};
use crate::export::figure::collect_rows;
use crate::export::figure::png::RowSink;

/// How far drawing may get ahead of encoding. Frames are passed on in strips, since one may be too large for memory.
const MAX_QUEUED_STRIPS: usize = 4;

/// The frames that have been drawn and not yet encoded.
pub struct FrameQueue(mpsc::Receiver<Result<Message>>);

enum Message {
    Strip(Vec<u8>),
    EndOfFrame,
}

/// Runs `encode` on the frames with these numbers, which `draw` passes to its sink meanwhile. An error on either side
/// stops both.
pub fn draw_while_encoding<T>(
    numbers: impl Iterator<Item = u32> + Send,
    mut draw: impl FnMut(u32, RowSink<'_>) -> Result<()> + Send,
    encode: impl FnOnce(FrameQueue) -> Result<T>,
) -> Result<T> {
    let (sender, receiver) = mpsc::sync_channel(MAX_QUEUED_STRIPS);
    let draw_all = move || {
        let send = |message| sender.send(message).ok().context("the encoder has stopped");
        for number in numbers {
            let drawn = draw(number, &mut |rows| send(Ok(Message::Strip(rows.to_vec()))));
            let has_failed = drawn.is_err();
            if send(drawn.map(|()| Message::EndOfFrame)).is_err() || has_failed {
                return;
            }
        }
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .spawn_scoped(scope, draw_all)
            .context("the thread that draws could not be started")?;
        encode(FrameQueue(receiver))
    })
}

impl FrameQueue {
    /// Passes the next frame to `sink` in strips.
    pub fn next_in_strips(&mut self, sink: RowSink<'_>) -> Result<()> {
        loop {
            match self.0.recv().context("the frames ended too soon")?? {
                Message::Strip(mut rows) => sink(&mut rows)?,
                Message::EndOfFrame => return Ok(()),
            }
        }
    }

    /// The RGBA pixels of the next frame.
    pub fn next_frame(&mut self) -> Result<Vec<u8>> {
        collect_rows(|sink| self.next_in_strips(sink))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::{bail, ensure};

    #[test]
    fn the_next_frame_is_drawn_before_the_last_is_taken() {
        let (started_sender, started) = mpsc::channel();
        let draw = move |number, sink: RowSink<'_>| {
            started_sender.send(number).unwrap();
            sink(&mut [number as u8])?;
            sink(&mut [9])
        };
        let frames = draw_while_encoding([5, 7].into_iter(), draw, |mut queue| {
            assert_eq!([started.recv()?, started.recv()?], [5, 7]);
            Ok([queue.next_frame()?, queue.next_frame()?])
        });
        assert_eq!(frames.unwrap(), [[5, 9], [7, 9]]);
    }

    #[test]
    fn an_error_on_either_side_ends_an_endless_animation() {
        let draw = |number, sink: RowSink<'_>| {
            ensure!(number < 100, "drawing failed");
            sink(&mut [0])
        };
        let encode_all = |mut queue: FrameQueue| (0..).try_for_each(|_| queue.next_frame().map(|_| ()));
        assert_eq!(draw_while_encoding(0.., draw, encode_all).unwrap_err().to_string(), "drawing failed");
        let refuse = |_| -> Result<()> { bail!("encoding failed") };
        assert_eq!(draw_while_encoding(std::iter::repeat(0), draw, refuse).unwrap_err().to_string(), "encoding failed");
    }
}
