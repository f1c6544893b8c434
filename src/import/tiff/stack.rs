//! Finds which pages of a TIFF are its layers and its channels, from what ImageJ, OME and tifffile write.

use tiff_reader::{Ifd, RasterLayout, TiffFile};

use super::file::{MAX_PAGES, broken, description};
use super::page::Page;
use crate::error::{Context, Result, bail, ensure};

const NEW_SUBFILE_TYPE_TAG: u16 = 254;
const SUBFILE_TYPE_TAG: u16 = 255;
const IMAGE_DEPTH_TAG: u16 = 32_997;
/// MetaMorph's tag has an entry for each layer.
const METAMORPH_LAYERS_TAG: u16 = 33_629;

pub struct Stack<'a> {
    file: &'a TiffFile,
    pub first: &'a Ifd,
    pub layout: RasterLayout,
    pub layers: usize,
    /// The number of channels that have pages of their own.
    pub channels: usize,
    /// Whether tifffile wrote an array without being told what its axes are.
    pub has_unnamed_axes: bool,
    is_channel_fastest: bool,
    /// The directory of each page. A single one may stand for all of them.
    directories: Vec<&'a Ifd>,
}

/// The axes along which pages follow each other, the slowest first, each with its letter and its length.
type Axes = Vec<(char, usize)>;

impl<'a> Stack<'a> {
    /// Every directory is a layer, as for scenes before version 4.
    pub fn of_all_pages(file: &'a TiffFile) -> Result<Self> {
        Self::of_layers(file, file.ifds().iter().collect())
    }

    fn of_layers(file: &'a TiffFile, directories: Vec<&'a Ifd>) -> Result<Self> {
        let &first = directories.first().context("it has no pages, or only thumbnails")?;
        let layout = first.raster_layout().map_err(broken)?;
        let describe = |RasterLayout { width, height, samples_per_pixel, bits_per_sample, sample_format, .. }| {
            let kind = ["unsigned", "signed", "float"][usize::from(sample_format) - 1];
            format!("{width}x{height} with {samples_per_pixel} {kind} samples of {bits_per_sample} bits")
        };
        let expected = describe(layout);
        for (directory, number) in directories.iter().zip(1..) {
            let found = describe(directory.raster_layout().map_err(broken)?);
            ensure!(found == expected, "page {number} is {found}, and the first is {expected}; layers must be alike");
        }
        let layers = directories.len();
        Ok(Self {
            file,
            first,
            layout,
            layers,
            channels: 1,
            has_unnamed_axes: false,
            is_channel_fastest: true,
            directories,
        })
    }

    /// The stack as the file describes it. Without a description, each page is a layer.
    pub fn described(file: &'a TiffFile) -> Result<Self> {
        let mut directories: Vec<_> = file.ifds().iter().filter(|directory| !is_thumbnail(directory)).collect();
        // Some programs mark every page, so the mark means nothing unless the full picture lies elsewhere.
        if directories.is_empty() {
            directories.extend(file.ifds().iter().filter(|directory| directory.sub_ifd_offsets().is_none()));
        }
        let mut stack = Self::of_layers(file, directories)?;
        let axes = stack.axes()?;
        let length = |letter: char| axes.iter().find(|axis| axis.0 == letter).map_or(1, |axis| axis.1);
        ensure!(
            length('T') == 1,
            "it has {} points in time. Save one of them, or if they are layers, save them as slices along z",
            length('T')
        );
        let mut long_axes = axes.iter().filter(|axis| axis.1 != 1);
        ensure!(
            long_axes.clone().filter(|axis| axis.0 != 'C').count() <= 1,
            "it has more than three dimensions, and does not say which is the channel; save one volume"
        );
        stack.is_channel_fastest = long_axes.next_back().is_some_and(|axis| axis.0 == 'C');
        let pages = page_count(&axes);
        ensure!((1..=MAX_PAGES).contains(&pages), "its {pages} pages are none, or past the limit of {MAX_PAGES}");
        let found = stack.directories.len();
        // A description of one page is often repeated on each page of a stack.
        if pages > 1 {
            ensure!(found == pages || found == 1, "its description counts {pages} pages, and it has {found}");
            stack.channels = length('C');
            stack.layers = pages / stack.channels;
        }
        Ok(stack)
    }

    pub fn size(&self) -> [u64; 3] {
        [self.layout.width, self.layout.height, self.layers].map(|side| side as u64)
    }

    pub fn read_page(&self, layer: usize, channel: usize) -> Result<Page> {
        let index =
            if self.is_channel_fastest { layer * self.channels + channel } else { channel * self.layers + layer };
        if self.directories.len() < self.layers * self.channels {
            return Page::read(self.file, self.first, Some(index));
        }
        Page::read(self.file, self.directories[index], None)
    }

    fn axes(&mut self) -> Result<Axes> {
        let text = description(self.first).unwrap_or_default();
        let metamorph_layers = self.first.tag(METAMORPH_LAYERS_TAG).map(|tag| tag.count as usize);
        if let Some(depth) = number_in_tag(self.first, IMAGE_DEPTH_TAG).filter(|&depth| depth > 1).or(metamorph_layers)
        {
            return Ok(vec![('Q', self.directories.len()), ('Z', depth)]);
        }
        if text.starts_with("ImageJ=") || text.starts_with("SCIFIO=") {
            imagej_axes(text)
        } else if text.contains("<OME") || text.contains(":OME ") {
            self.ome_axes(text).context("its OME description cannot be followed")
        } else {
            Ok(self.tifffile_axes(text).unwrap_or_default())
        }
    }

    /// Also puts the directories into the order of the axes.
    fn ome_axes(&mut self, xml: &str) -> Result<Axes> {
        let document = roxmltree::Document::parse(xml)?;
        let images: Vec<_> = document.descendants().filter(|node| node.tag_name().name() == "Pixels").collect();
        let [pixels] = images[..] else { bail!("it lists {} images; save one as a file of its own", images.len()) };
        let number = |node: roxmltree::Node<'_, '_>, name: &str| node.attribute(name)?.parse::<usize>().ok();
        let order = pixels.attribute("DimensionOrder").context("it gives no order of dimensions")?;
        let axis = |letter: char| {
            let length = number(pixels, &format!("Size{letter}")).unwrap_or(1);
            // The samples of a pixel count among the channels.
            (letter, if letter == 'C' { length.div_ceil(self.layout.samples_per_pixel) } else { length })
        };
        let axes: Axes = order.chars().rev().filter(|letter| "ZCT".contains(*letter)).map(axis).collect();

        let stored = self.directories.clone();
        ensure!(
            page_count(&axes) == stored.len(),
            "it counts {} pages, and this file has {}; save the whole image as one file",
            page_count(&axes),
            stored.len()
        );
        for run in pixels.children().filter(|node| node.tag_name().name() == "TiffData") {
            let place = axes.iter().fold(0, |place, &(letter, length)| {
                place * length + number(run, &format!("First{letter}")).unwrap_or(0).min(length)
            });
            let directory = number(run, "IFD");
            let count = number(run, "PlaneCount").unwrap_or(if directory.is_some() { 1 } else { stored.len() });
            let pages = stored.iter().skip(directory.unwrap_or(0)).take(count);
            for (target, page) in self.directories.iter_mut().skip(place).zip(pages) {
                *target = page;
            }
        }
        Ok(axes)
    }

    /// tifffile writes the array's shape as JSON, and the letters of its axes if it was given them.
    fn tifffile_axes(&mut self, text: &str) -> Option<Axes> {
        let json: serde_json::Value = serde_json::from_str(text).ok()?;
        let shape = json["shape"].as_array()?.iter().map(|side| side.as_u64().map(|side| side as usize));
        let letters = json["axes"].as_str();
        let letters_or_unknown = letters.unwrap_or_default().chars().chain(std::iter::repeat('Q'));
        let mut axes: Axes = letters_or_unknown.zip(shape.collect::<Option<Vec<_>>>()?).collect();
        // The last axes are those within a page. An editor that crops the picture may leave the description as it was.
        let page_length = self.layout.width * self.layout.height * self.layout.samples_per_pixel;
        let within_page = (0..axes.len()).find(|&start| page_count(&axes[start..]) == page_length)?;
        axes.truncate(within_page);
        self.has_unnamed_axes = letters.is_none_or(|letters| !letters.contains(['S', 'C']));
        Some(axes)
    }
}

fn imagej_axes(text: &str) -> Result<Axes> {
    let value = |key: &str| text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('='));
    let length = |key: &str| value(key).and_then(|number| number.trim().parse().ok());
    let mut axes = vec![('T', "frames"), ('Z', "slices"), ('C', "channels")];
    if value("order") == Some("zct") {
        axes.swap(1, 2);
    }
    let axes: Axes = axes.into_iter().map(|(letter, key)| (letter, length(key).unwrap_or(1))).collect();
    match length("images") {
        Some(images) if page_count(&axes) == 1 => Ok(vec![('Z', images)]),
        Some(images) if page_count(&axes) != images => bail!("its ImageJ description contradicts itself"),
        _ => Ok(axes),
    }
}

fn page_count(axes: &[(char, usize)]) -> usize {
    axes.iter().fold(1, |count, axis| count.saturating_mul(axis.1))
}

fn number_in_tag(directory: &Ifd, tag: u16) -> Option<usize> {
    directory.tag(tag)?.value.as_u64().map(|number| number as usize)
}

/// Whether a page is a smaller copy of another, or its mask of transparency.
fn is_thumbnail(directory: &Ifd) -> bool {
    number_in_tag(directory, NEW_SUBFILE_TYPE_TAG).is_some_and(|flags| flags & 0b101 != 0)
        || number_in_tag(directory, SUBFILE_TYPE_TAG) == Some(2)
}
