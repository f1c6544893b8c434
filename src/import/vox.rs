//! Reads MagicaVoxel's `.vox`. Its z is up, so it is turned half round the x axis, as `export` turns a maze.
//!
//! A file is a list of chunks: models, which are lists of voxels, and the nodes of a scene graph that places copies of
//! them. Every voxel that is shown becomes a wall.
//!
//! The format is parsed here, although `dot_vox` writes our files, so that a damaged file gives an error that names the
//! cause, and never a panic. `dot_vox` 5.2 has one message for every parse error, and panics when asked for a rotation
//! that is invalid. It also copies each model's voxels, whereas here they go straight from the file's bytes into bits.

use std::collections::{HashMap, HashSet};

use glam::{DAffine3, DMat3, DVec3};

use super::reading::{Reading, VoxOutline};
use crate::error::{Context, Result, bail, ensure};
use crate::maze::{BitVolume, Reduction};

pub const MAGIC: &[u8] = b"VOX ";
const MAX_GROUP_DEPTH: usize = 200;
// A scene can place far more copies of nodes and of voxels than its file holds, so the copies have limits.
const MAX_PLACED_NODES: usize = 1 << 20;
const MAX_PLACED_VOXELS: usize = 1 << 30;
/// The colour index of an open conflict in a file that entombed wrote. Such a voxel is not a wall.
const OPEN_CONFLICT_COLOR: u8 = 3;
/// The name of the root node in a file that entombed wrote.
pub const OWN_FILE_MARK: &str = "entombed maze";

pub fn read(bytes: &[u8], reading: &Reading<'_>) -> Result<BitVolume> {
    let progress = reading.progress;
    let file = VoxFile::parse(bytes)?;
    let is_our_own = file.has_mark || reading.conventions.is_own_vox.is_some_and(|is_own| is_own(&file.outline()));
    let instances = file.instances()?;
    let corners = || instances.iter().flat_map(Instance::opposite_corners);
    let (Some(min), Some(max)) = (corners().reduce(DVec3::min), corners().reduce(DVec3::max)) else {
        bail!("it shows no model");
    };
    let voxels: usize = instances.iter().map(|instance| instance.model.voxels.len()).sum();
    ensure!(voxels <= MAX_PLACED_VOXELS, "it places {voxels} voxels, past the limit of {MAX_PLACED_VOXELS}");
    let mut cells = reading.allocate((max - min).to_array().map(|side| side as u64))?;

    progress.begin("Reading", voxels as u64);
    for Instance { model, to_world } in instances {
        for &[x, y, z, color] in model.voxels {
            if is_our_own && color == OPEN_CONFLICT_COLOR {
                continue;
            }
            let centre = DVec3::from([x, y, z].map(f64::from)) + 0.5;
            ensure!(centre.cmplt(model.size).all(), "it has a voxel outside its model");
            let point = to_world.transform_point3(centre);
            let turned = [point.x - min.x, max.y - point.y, max.z - point.z];
            cells.set(turned.map(|coordinate| coordinate as i32), true);
        }
        progress.advance(model.voxels.len() as u64)?;
    }
    reading.reduction.set(file.is_animated().then_some(Reduction::FirstFrame));
    Ok(cells)
}

/// The parts of a file that decide which voxels are shown, and where.
#[derive(Default)]
struct VoxFile<'a> {
    models: Vec<Model<'a>>,
    /// The scene graph by node id. The root is node 0.
    nodes: HashMap<usize, Node>,
    hidden_layers: HashSet<usize>,
    has_keyframes: bool,
    palette: &'a [[u8; 4]],
    /// Whether a node has the name [`OWN_FILE_MARK`].
    has_mark: bool,
    /// Whether it has chunks that entombed never wrote, such as materials or a camera.
    has_other_chunks: bool,
    layer_count: usize,
}

struct Model<'a> {
    size: DVec3,
    /// The x, y, z and colour index of each voxel.
    voxels: &'a [[u8; 4]],
}

enum Node {
    Transform {
        child: usize,
        layer: usize,
        transform: DAffine3,
    },
    Group(Vec<usize>),
    /// The index of a model.
    Shape(usize),
}

impl Node {
    const EMPTY: Self = Self::Group(Vec::new());
}

/// One copy of a model in the scene.
struct Instance<'a> {
    model: &'a Model<'a>,
    /// The transform from the model's own space, whose origin is its corner.
    to_world: DAffine3,
}

impl Instance<'_> {
    fn opposite_corners(&self) -> [DVec3; 2] {
        [DVec3::ZERO, self.model.size].map(|corner| self.to_world.transform_point3(corner))
    }
}

impl<'a> VoxFile<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self> {
        let mut bytes = ByteReader(bytes);
        // The magic and the version come before the name of the one chunk that holds all others.
        ensure!(bytes.take(12)?.ends_with(b"MAIN"), "it has no MAIN chunk");
        let mut chunks = bytes.chunk_body()?.children;

        let mut file = Self::default();
        let mut model_size = None;
        while !chunks.0.is_empty() {
            let name = chunks.take(4)?;
            let mut content = chunks.chunk_body()?.content;
            match name {
                b"SIZE" => {
                    let sides = [content.number()?, content.number()?, content.number()?];
                    model_size = Some(DVec3::from(sides.map(|side| side as f64)));
                }
                b"XYZI" => {
                    let count = content.number()?;
                    let (voxels, _) = content.take(count.saturating_mul(4))?.as_chunks();
                    let size = model_size.context("it has a model with no size")?;
                    file.models.push(Model { size, voxels });
                }
                b"RGBA" => {
                    file.palette = content.0.as_chunks().0;
                }
                b"LAYR" => {
                    file.layer_count += 1;
                    let layer = content.number()?;
                    if is_hidden(&content.attributes()?) {
                        file.hidden_layers.insert(layer);
                    }
                }
                b"nTRN" | b"nGRP" | b"nSHP" => file.parse_node(name, content)?,
                b"IMAP" | b"PACK" => {}
                _ => file.has_other_chunks = true,
            }
        }
        Ok(file)
    }

    fn outline(&self) -> VoxOutline<'_> {
        let colors = self.models.iter().flat_map(|model| model.voxels).map(|&[.., color]| color);
        VoxOutline {
            palette: self.palette,
            is_plain: !self.nodes.is_empty() && self.layer_count == 1 && !self.has_other_chunks,
            highest_color: colors.max().unwrap_or(0),
        }
    }

    fn parse_node(&mut self, name: &[u8], mut content: ByteReader<'_>) -> Result<()> {
        let id = content.number()?;
        let attributes = content.attributes()?;
        self.has_mark |= attributes.get(&b"_name"[..]) == Some(&OWN_FILE_MARK.as_bytes());
        let node = match name {
            _ if is_hidden(&attributes) => Node::EMPTY,
            b"nGRP" => Node::Group(content.list(ByteReader::number)?),
            b"nTRN" => self.parse_transform_node(content)?,
            _ => self.parse_shape_node(content)?,
        };
        self.nodes.insert(id, node);
        Ok(())
    }

    fn parse_transform_node(&mut self, mut content: ByteReader<'_>) -> Result<Node> {
        let child = content.number()?;
        let _reserved = content.number()?;
        let layer = content.number()?;
        let frames: Vec<_> = content.list(ByteReader::attributes)?;
        self.has_keyframes |= frames.len() > 1;
        let transform = match frames.into_iter().min_by_key(frame_number) {
            Some(first_frame) => frame_transform(&first_frame)?,
            None => DAffine3::IDENTITY,
        };
        Ok(Node::Transform { child, layer, transform })
    }

    fn parse_shape_node(&mut self, mut content: ByteReader<'_>) -> Result<Node> {
        let frames: Vec<_> = content.list(|bytes| {
            let model = bytes.number()?;
            let frame = frame_number(&bytes.attributes()?);
            Ok((model, frame))
        })?;
        self.has_keyframes |= frames.len() > 1;
        let first_frame = frames.into_iter().min_by_key(|&(_, frame)| frame);
        Ok(first_frame.map_or(Node::EMPTY, |(model, _)| Node::Shape(model)))
    }

    /// In a file with no scene graph, several models are the frames of an animation.
    fn is_animated(&self) -> bool {
        self.has_keyframes || (self.nodes.is_empty() && self.models.len() > 1)
    }

    /// Each copy of a model that is shown, found by a depth-first walk of the scene graph.
    fn instances(&self) -> Result<Vec<Instance<'_>>> {
        struct Visit {
            id: usize,
            to_world: DAffine3,
            depth: usize,
        }

        let mut instances = Vec::new();
        if self.nodes.is_empty() {
            if let Some(model) = self.models.first() {
                instances.push(Instance { model, to_world: DAffine3::IDENTITY });
            }
            return Ok(instances);
        }
        let mut stack = vec![Visit { id: 0, to_world: DAffine3::IDENTITY, depth: 0 }];
        let mut visited = 0;
        while let Some(Visit { id, to_world, depth }) = stack.pop() {
            visited += 1;
            ensure!(depth < MAX_GROUP_DEPTH, "its groups contain each other, or are more than {MAX_GROUP_DEPTH} deep");
            ensure!(
                visited + stack.len() <= MAX_PLACED_NODES,
                "it places more than the limit of {MAX_PLACED_NODES} things"
            );
            match self.nodes.get(&id).context("its scene names a node that is not there")? {
                Node::Transform { layer, .. } if self.hidden_layers.contains(layer) => {}
                Node::Transform { child, transform, .. } => {
                    stack.push(Visit { id: *child, to_world: to_world * *transform, depth: depth + 1 });
                }
                Node::Group(children) => {
                    for &child in children.iter().take(MAX_PLACED_NODES) {
                        stack.push(Visit { id: child, to_world, depth: depth + 1 });
                    }
                }
                Node::Shape(index) => {
                    let model = self.models.get(*index).context("its scene names a model that is not there")?;
                    // A node places the centre of its model, rounded down.
                    let from_corner = DAffine3::from_translation(-(model.size / 2.0).floor());
                    instances.push(Instance { model, to_world: to_world * from_corner });
                }
            }
        }
        Ok(instances)
    }
}

/// A dictionary of strings, which describes a node, a layer or a keyframe.
type Attributes<'a> = HashMap<&'a [u8], &'a [u8]>;

/// The integers of an attribute, if it is there and holds nothing else.
fn numbers(attributes: &Attributes<'_>, key: &str) -> Option<Vec<i32>> {
    let text = String::from_utf8_lossy(attributes.get(key.as_bytes())?);
    text.split_whitespace().map(|word| word.parse().ok()).collect()
}

fn first_number(attributes: &Attributes<'_>, key: &str) -> Option<i32> {
    numbers(attributes, key)?.first().copied()
}

fn is_hidden(attributes: &Attributes<'_>) -> bool {
    numbers(attributes, "_hidden") == Some(vec![1])
}

fn frame_number(attributes: &Attributes<'_>) -> i32 {
    first_number(attributes, "_f").unwrap_or(0)
}

fn frame_transform(frame: &Attributes<'_>) -> Result<DAffine3> {
    const IDENTITY_ROTATION: i32 = 0b100;
    let rotation = decode_rotation(first_number(frame, "_r").unwrap_or(IDENTITY_ROTATION) as usize)?;
    let translation = numbers(frame, "_t").and_then(|numbers| <[i32; 3]>::try_from(numbers).ok()).unwrap_or_default();
    Ok(DAffine3::from_mat3_translation(rotation, translation.map(f64::from).into()))
}

/// Decodes a signed permutation matrix.
///
/// Two bits each give the columns of the ones in the first two rows, and three more bits give the signs of the rows.
fn decode_rotation(code: usize) -> Result<DMat3> {
    let first = code & 3;
    let second = (code >> 2) & 3;
    ensure!(first < 3 && second < 3 && first != second, "it has an invalid rotation");
    let third = 3 - first - second;
    let row = |column: usize, sign_bit: usize| {
        let sign = if ((code >> sign_bit) & 1) == 1 { -1.0 } else { 1.0 };
        DVec3::AXES[column] * sign
    };
    Ok(DMat3::from_cols(row(first, 4), row(second, 5), row(third, 6)).transpose())
}

/// The bytes that are still to be read. Reading past their end is an error.
struct ByteReader<'a>(&'a [u8]);

/// What follows the name of a chunk.
struct ChunkBody<'a> {
    content: ByteReader<'a>,
    children: ByteReader<'a>,
}

impl<'a> ByteReader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.0.split_off(..count).context("it is cut short")
    }

    /// Reads a little-endian `u32`.
    fn number(&mut self) -> Result<usize> {
        Ok(u32::from_le_bytes(self.take(4)?.try_into()?) as usize)
    }

    /// Reads a length, and that many bytes.
    fn string(&mut self) -> Result<&'a [u8]> {
        let length = self.number()?;
        self.take(length)
    }

    /// Reads a count, and that many items. Each takes some bytes, so a false count soon runs out of them.
    fn list<T, List: FromIterator<T>>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<List> {
        let count = self.number()?;
        (0..count).map(|_| item(self)).collect()
    }

    fn attributes(&mut self) -> Result<Attributes<'a>> {
        self.list(|bytes| {
            let key = bytes.string()?;
            let value = bytes.string()?;
            Ok((key, value))
        })
    }

    fn chunk_body(&mut self) -> Result<ChunkBody<'a>> {
        let content_bytes = self.number()?;
        let children_bytes = self.number()?;
        let content = Self(self.take(content_bytes)?);
        let children = Self(self.take(children_bytes)?);
        Ok(ChunkBody { content, children })
    }
}
