//! The encoders of ffmpeg that can make an MP4, with settings that give them all a similar quality.

use crate::named::{Named, named_enum};
use crate::scene::animation::FrameRate;

/// For an encoder that takes only a bit rate. OpenH264 needs about this for a maze in motion, at its setting below.
const BITS_PER_PIXEL: f64 = 1.0;
/// In bits a second. The upper one is the limit of H.264's level 5.1.
const BIT_RATE_LIMITS: [f64; 2] = [1e5, 2.4e8];

named_enum! {
    /// The encoders in order of preference, by ffmpeg's names for them.
    pub enum Encoder {
        X264 = "libx264",
        OpenH264 = "libopenh264",
        VideoToolbox = "h264_videotoolbox",
        MediaFoundation = "h264_mf",
        Mpeg4 = "mpeg4",
    }
}

impl Encoder {
    /// The encoders in the output of `ffmpeg -encoders`, best first. Each line there has flags and then a name.
    pub fn listed_in(listing: &str) -> Vec<Self> {
        let names: Vec<_> = listing.lines().filter_map(|line| line.split_whitespace().nth(1)).collect();
        Self::ALL.iter().copied().filter(|encoder| names.contains(&encoder.name())).collect()
    }

    /// The arguments that select the encoder and its quality, separated by spaces.
    pub fn arguments(self, [width, height]: [u32; 2], frame_rate: FrameRate) -> String {
        let [min, max] = BIT_RATE_LIMITS;
        let pixels_per_second = f64::from(width) * f64::from(height) * frame_rate.per_second();
        let bit_rate = (BITS_PER_PIXEL * pixels_per_second).clamp(min, max).round();
        let quality = match self {
            // On a tour, this preset takes half the time of the default, for 1% more bytes and 0.25 dB less PSNR.
            Self::X264 => "-crf 18 -preset faster".into(),
            // It has no mode of constant quality, but equal limits fix its quantiser.
            Self::OpenH264 => "-qmin 20 -qmax 20".into(),
            Self::VideoToolbox => format!("-b:v {bit_rate} -allow_sw 1"),
            Self::MediaFoundation => format!("-b:v {bit_rate}"),
            Self::Mpeg4 => "-q:v 2".into(),
        };
        format!("-c:v {} {quality}", self.name())
    }

    /// What the user should know about a video from this encoder.
    pub fn note(self) -> Option<&'static str> {
        (self == Self::Mpeg4).then_some(
            "this ffmpeg has no H.264 encoder that works for this video, so it is MPEG-4 Part 2, which browsers do \
             not play; install an ffmpeg with libx264",
        )
    }
}
