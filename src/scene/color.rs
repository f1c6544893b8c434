//! Colours: the sRGB type, the palette, and the background of a figure.

use std::fmt;

use crate::error::{Result, invalid, quoted};

/// An sRGB colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rgb(pub [u8; 3]);

impl Rgb {
    const fn hex(value: u32) -> Self {
        Self([(value >> 16) as u8, (value >> 8) as u8, value as u8])
    }

    /// Reads any opaque CSS colour, or six hexadecimal digits without the `#`.
    pub fn parse(text: &str) -> Result<Self> {
        let digits = text.trim_start_matches("0x");
        // Three digits with no # may be a number that was meant for something else.
        let is_hexadecimal = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        let css = if is_hexadecimal { format!("#{digits}") } else { text.into() };
        let parsed = color::parse_color(&css).map(|color| color.to_alpha_color::<color::Srgb>().to_rgba8());
        match parsed.map(color::Rgba8::to_u8_array) {
            Ok([red, green, blue, 255]) => Ok(Self([red, green, blue])),
            Ok(_) => Err(invalid!("{} is not opaque: write it as '#rrggbb'", quoted(text))),
            Err(_) => Err(invalid!("{} is not a colour: write '#rrggbb', '#rgb' or a CSS name", quoted(text))),
        }
    }

    /// Decodes the channels to linear light, from 0 to 1, with the sRGB transfer function.
    pub fn linear(self) -> [f32; 3] {
        self.0.map(|channel| match f32::from(channel) / 255.0 {
            low @ ..=0.04045 => low / 12.92,
            high => ((high + 0.055) / 1.055).powf(2.4),
        })
    }

    /// The inverse of [`Self::linear`].
    pub fn from_linear(linear: [f64; 3]) -> Self {
        Self(linear.map(|channel| {
            let encoded =
                if channel <= 0.003_130_8 { 12.92 * channel } else { 1.055 * channel.powf(1.0 / 2.4) - 0.055 };
            (255.0 * encoded).round() as u8
        }))
    }

    /// The relative luminance (Rec. 709), from 0 to 1.
    pub fn luminance(self) -> f32 {
        let [red, green, blue] = self.linear();
        0.2126 * red + 0.7152 * green + 0.0722 * blue
    }

    /// The CIE lightness L*, from 0 to 100.
    #[cfg(test)]
    pub fn lightness(self) -> f64 {
        (116.0 * f64::from(self.luminance()).cbrt() - 16.0).max(0.0)
    }

    /// The grey of a CIE lightness L*, from 0 to 100.
    pub fn of_lightness(lightness: f64) -> Self {
        let luminance = if lightness > 8.0 { ((lightness + 16.0) / 116.0).powi(3) } else { lightness / 903.3 };
        Self::from_linear([luminance; 3])
    }

    /// The grey of the same luminance.
    pub fn to_grey(self) -> Self {
        Self::from_linear([self.luminance().into(); 3])
    }

    /// A colour for text on top of this one.
    pub fn ink(self) -> Self {
        if self.luminance() > 0.3 { palette::INK } else { palette::WHITE }
    }

    /// The colour `fraction` of the way to `other`, interpolated in sRGB rather than in linear light.
    pub fn mix(self, other: Self, fraction: f32) -> Self {
        let mixed = |from: u8, to: u8| (f32::from(from) + (f32::from(to) - f32::from(from)) * fraction).round() as u8;
        Self(std::array::from_fn(|channel| mixed(self.0[channel], other.0[channel])))
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(out, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// The default colours. No other is near the vermilion of conflicts, in hue or for a colour-blind reader.
pub mod palette {
    use crate::scene::color::Rgb;

    pub const WHITE: Rgb = Rgb::hex(0xffffff);
    pub const DARK: Rgb = Rgb::hex(0x14171d);
    pub const INK: Rgb = Rgb::hex(0x20242c);
    pub const WALL: Rgb = Rgb::hex(0xe6e2d8);
    /// A 2D maze is seen against the page rather than against its own shadows, so it needs a darker wall.
    pub const FLAT_WALL: Rgb = Rgb::hex(0x7d8ca3);
    /// The wall of a figure that has both 3D views and flat drawings. It takes shading, and stands out from white.
    pub const SHARED_WALL: Rgb = Rgb::hex(0xb9b2a2);
    /// The wall of a diagram on paper, which is light enough to show the sides of a cube.
    pub const DIAGRAM_WALL: Rgb = Rgb::hex(0x4a5366);
    pub const PATH: Rgb = Rgb::hex(0xa9d9a0);
    pub const CUT: Rgb = Rgb::hex(0x8fbbe0);
    pub const CONFLICT: Rgb = Rgb::hex(0xe5421a);
    pub const REPAIRED: Rgb = Rgb::hex(0x0a9b78);
    /// A coin that would have avoided a conflict has the colour of one that backtracking flipped.
    pub const COIN: Rgb = REPAIRED;
    pub const VIOLATION: Rgb = Rgb::hex(0xf5b81e);
    pub const STRANDED: Rgb = Rgb::hex(0xf08fd6);
    pub const PASSAGE: Rgb = Rgb::hex(0x1f6fc4);
    pub const CROSSHAIR: Rgb = Rgb::hex(0x00be78);
    pub const SELECTION: Rgb = Rgb::hex(0xffd23c);
    /// The rules against an open cell, and those against a wall. They differ in lightness too.
    pub const OBJECTIONS: [Rgb; 2] = [Rgb::hex(0x1f6fd6), Rgb::hex(0xf6b71c)];
    pub const ROUTE: Rgb = Rgb::hex(0x7a35e0);

    /// The colours of a plot's lines, which Okabe and Ito chose for colour-blind readers.
    pub const SERIES: [Rgb; 6] = [
        Rgb::hex(0x0072b2),
        Rgb::hex(0xd55e00),
        Rgb::hex(0x009e73),
        Rgb::hex(0xcc79a7),
        Rgb::hex(0xe69f00),
        Rgb::hex(0x56b4e9),
    ];

    /// The colours of the section planes across x, y and z.
    pub const PLANES: [Rgb; 3] = [PASSAGE, Rgb::hex(0x0a9b78), Rgb::hex(0xe0a100)];

    /// The colour of each decision, in the order of [`crate::rules::Decision`].
    pub const DECISIONS: [Rgb; 8] = [
        Rgb::hex(0xdcd9d0),
        Rgb::hex(0x4f86c6),
        Rgb::hex(0xf2d45c),
        Rgb::hex(0x8c6d46),
        Rgb::hex(0x8fd6e0),
        REPAIRED,
        Rgb::hex(0x5c6068),
        Rgb::hex(0xd966b0),
    ];

    /// The stops of the gradient that runs from the first layer to the last.
    pub const LAYERS: [Rgb; 5] =
        [Rgb::hex(0xf4f0b0), Rgb::hex(0xa3dba6), Rgb::hex(0x52b8bd), Rgb::hex(0x3d84bf), Rgb::hex(0x4a4fa3)];
}

/// What lies behind a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Background {
    Solid(Rgb),
    Transparent,
}

impl Background {
    pub const WHITE: Self = Self::Solid(palette::WHITE);
    pub const DARK: Self = Self::Solid(palette::DARK);
    pub const NAMED: [(&str, Self); 3] =
        [("white", Self::WHITE), ("dark", Self::DARK), ("transparent", Self::Transparent)];

    pub fn parse(text: &str) -> Result<Self> {
        if let Some(&(_, background)) = Self::NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
            return Ok(background);
        }
        Rgb::parse(text)
            .map(Self::Solid)
            .map_err(|_| invalid!("{} is not one of white, dark, transparent, '#rrggbb', a CSS name", quoted(text)))
    }

    /// The colour behind a figure, taking a transparent one to end up on a white page.
    pub fn opaque_color(self) -> Rgb {
        match self {
            Self::Solid(color) => color,
            Self::Transparent => palette::WHITE,
        }
    }

    pub fn rgba(self) -> [u8; 4] {
        match self {
            Self::Solid(Rgb([red, green, blue])) => [red, green, blue, 255],
            Self::Transparent => [0; 4],
        }
    }

    pub fn is_dark(self) -> bool {
        const MID_GREY_LUMINANCE: f32 = 0.18;
        self.opaque_color().luminance() <= MID_GREY_LUMINANCE
    }

    /// A colour for lines and text that stands out from this background.
    pub fn foreground(self) -> Rgb {
        if self.is_dark() { palette::WALL } else { palette::INK }
    }
}

impl fmt::Display for Background {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::NAMED.iter().find(|(_, named)| named == self) {
            Some((name, _)) => out.write_str(name),
            None => self.opaque_color().fmt(out),
        }
    }
}
