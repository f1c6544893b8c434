//! MagicaVoxel's `.vox`. Its z is up, so it is turned half round the x axis, as `export` turns a maze.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, ensure};
use glam::{DAffine3, DMat3, DVec3};

use crate::maze::BitVolume;
use crate::progress::Progress;

pub const MAGIC: &[u8] = b"VOX ";
const DEEPEST_GROUP: usize = 200;
/// Of all the copies of nodes and of voxels that a scene places, which can be far more than its file holds.
const MAX_PLACED_NODES: usize = 1 << 20;
const MAX_PLACED_VOXELS: usize = 1 << 30;

type Attributes<'a> = HashMap<&'a [u8], &'a [u8]>;

struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.0.split_off(..count).context("it is cut short")
    }

    fn number(&mut self) -> Result<usize> {
        Ok(u32::from_le_bytes(self.take(4)?.try_into()?) as usize)
    }

    fn counted(&mut self) -> Result<&'a [u8]> {
        self.number().and_then(|count| self.take(count))
    }

    /// A count, and that many items. Each takes some bytes, so a false count soon runs out of them.
    fn list<T, List: FromIterator<T>>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<List> {
        (0..self.number()?).map(|_| item(self)).collect()
    }

    fn attributes(&mut self) -> Result<Attributes<'a>> {
        self.list(|bytes| Ok((bytes.counted()?, bytes.counted()?)))
    }
}

fn numbers(attributes: &Attributes<'_>, key: &str) -> Option<Vec<i32>> {
    String::from_utf8_lossy(attributes.get(key.as_bytes())?).split_whitespace().map(|word| word.parse().ok()).collect()
}

fn is_hidden(attributes: &Attributes<'_>) -> bool {
    numbers(attributes, "_hidden") == Some(vec![1])
}

fn frame_number(attributes: &Attributes<'_>) -> i32 {
    numbers(attributes, "_f").and_then(|numbers| numbers.first().copied()).unwrap_or(0)
}

fn placing(frame: &Attributes<'_>) -> Result<DAffine3> {
    // Two bits each give the columns of the first two rows' ones, and three more bits the rows' signs.
    let code = numbers(frame, "_r").and_then(|numbers| numbers.first().copied()).unwrap_or(0b100) as usize;
    let (first, second) = (code & 3, code >> 2 & 3);
    ensure!(first < 3 && second < 3 && first != second, "it has an invalid rotation");
    let rows = [(first, 4), (second, 5), (3 - first - second, 6)];
    let [x, y, z] = rows.map(|(column, sign)| DVec3::AXES[column] * if code >> sign & 1 == 1 { -1.0 } else { 1.0 });
    let shift = numbers(frame, "_t").and_then(|numbers| <[i32; 3]>::try_from(numbers).ok()).unwrap_or_default();
    Ok(DAffine3::from_mat3_translation(DMat3::from_cols(x, y, z).transpose(), shift.map(f64::from).into()))
}

enum Node {
    Moved { child: usize, layer: usize, placing: DAffine3 },
    Group(Vec<usize>),
    Model(usize),
}

#[derive(Default)]
struct File<'a> {
    /// Each has a size, and x, y, z and a colour for each voxel.
    models: Vec<(DVec3, &'a [[u8; 4]])>,
    nodes: HashMap<usize, Node>,
    hidden_layers: HashSet<usize>,
    is_animated: bool,
    /// Whether entombed wrote it, and so colour 3 is an open conflict.
    is_our_own: bool,
}

impl<'a> File<'a> {
    fn read(bytes: &'a [u8]) -> Result<Self> {
        let (mut file, mut bytes, mut size) = (Self::default(), Bytes(bytes), None);
        ensure!(bytes.take(12)?.ends_with(b"MAIN"), "it has no MAIN chunk");
        let (own, children) = (bytes.number()?, bytes.number()?);
        bytes.take(own)?;
        let mut chunks = Bytes(bytes.take(children)?);
        while !chunks.0.is_empty() {
            let (name, own, children) = (chunks.take(4)?, chunks.number()?, chunks.number()?);
            let mut content = Bytes(chunks.take(own)?);
            chunks.take(children)?;
            match name {
                b"SIZE" => {
                    size = Some([content.number()?, content.number()?, content.number()?].map(|side| side as f64))
                }
                b"XYZI" => {
                    let voxels = content.number().and_then(|count| content.take(count.saturating_mul(4)))?;
                    file.models.push((size.context("it has a model with no size")?.into(), voxels.as_chunks().0));
                }
                b"RGBA" => file.is_our_own = is_our_palette(content.0.as_chunks().0),
                b"LAYR" => {
                    let layer = content.number()?;
                    file.hidden_layers.extend(is_hidden(&content.attributes()?).then_some(layer));
                }
                b"nTRN" | b"nGRP" | b"nSHP" => file.read_node(name, content)?,
                _ => {}
            }
        }
        Ok(file)
    }

    fn read_node(&mut self, name: &[u8], mut content: Bytes<'_>) -> Result<()> {
        let (id, attributes) = (content.number()?, content.attributes()?);
        let node = match name {
            _ if is_hidden(&attributes) => Node::Group(Vec::new()),
            b"nGRP" => Node::Group(content.list(Bytes::number)?),
            b"nTRN" => {
                let (child, _reserved, layer) = (content.number()?, content.number()?, content.number()?);
                let frames: Vec<_> = content.list(Bytes::attributes)?;
                self.is_animated |= frames.len() > 1;
                Node::Moved {
                    child,
                    layer,
                    placing: frames
                        .into_iter()
                        .min_by_key(frame_number)
                        .map_or(Ok(DAffine3::IDENTITY), |frame| placing(&frame))?,
                }
            }
            _ => {
                let frames: Vec<_> = content.list(|bytes| Ok((bytes.number()?, frame_number(&bytes.attributes()?))))?;
                self.is_animated |= frames.len() > 1;
                frames
                    .into_iter()
                    .min_by_key(|&(_, frame)| frame)
                    .map_or(Node::Group(Vec::new()), |(model, _)| Node::Model(model))
            }
        };
        self.nodes.insert(id, node);
        Ok(())
    }

    /// Each model that is shown, with the map from its own corner to the world.
    fn placed(&self) -> Result<Vec<(usize, DAffine3)>> {
        if self.nodes.is_empty() {
            return Ok(Vec::from_iter((!self.models.is_empty()).then_some((0, DAffine3::IDENTITY))));
        }
        let (mut placed, mut waiting, mut visits) = (Vec::new(), vec![(0, DAffine3::IDENTITY, 0)], 0);
        while let Some((id, outer, depth)) = waiting.pop() {
            visits += 1;
            ensure!(depth < DEEPEST_GROUP, "its groups contain each other, or are more than {DEEPEST_GROUP} deep");
            ensure!(
                visits + waiting.len() <= MAX_PLACED_NODES,
                "it places more than the limit of {MAX_PLACED_NODES} things"
            );
            match self.nodes.get(&id).context("its scene names a node that is not there")? {
                Node::Moved { layer, .. } if self.hidden_layers.contains(layer) => {}
                Node::Moved { child, placing, .. } => waiting.push((*child, outer * *placing, depth + 1)),
                Node::Group(children) => {
                    waiting.extend(children.iter().take(MAX_PLACED_NODES).map(|&child| (child, outer, depth + 1)))
                }
                Node::Model(model) => {
                    let (size, _) = self.models.get(*model).context("its scene names a model that is not there")?;
                    placed.push((*model, outer * DAffine3::from_translation(-(*size / 2.0).floor())));
                }
            }
        }
        Ok(placed)
    }
}

/// Three colours, and then only white.
fn is_our_palette(colors: &[[u8; 4]]) -> bool {
    let is_white = |color: &[u8; 4]| color[..3] == [255; 3];
    let [first, conflict, _open_conflict, rest @ .., _unused] = colors else { return false };
    rest.iter().all(is_white) && !(is_white(first) && is_white(conflict))
}

/// The cells, and what the user should know of them.
pub fn read(bytes: &[u8], progress: &Progress) -> Result<(BitVolume, Option<String>)> {
    let file = File::read(bytes)?;
    let placed = file.placed()?;
    let corners = || {
        placed
            .iter()
            .flat_map(|(model, map)| [DVec3::ZERO, file.models[*model].0].map(|corner| map.transform_point3(corner)))
    };
    let (low, high) = corners().reduce(DVec3::min).zip(corners().reduce(DVec3::max)).context("it shows no model")?;
    let voxels: usize = placed.iter().map(|(model, _)| file.models[*model].1.len()).sum();
    ensure!(voxels <= MAX_PLACED_VOXELS, "it places {voxels} voxels, past the limit of {MAX_PLACED_VOXELS}");
    let mut cells = BitVolume::within_limits((high - low).to_array().map(|side| side as u64))?;
    progress.begin("Reading", voxels as u64);
    for (model, map) in placed {
        let (size, voxels) = file.models[model];
        for &[x, y, z, _] in voxels.iter().filter(|voxel| !(file.is_our_own && voxel[3] == 3)) {
            let centre = DVec3::from([x, y, z].map(f64::from)) + 0.5;
            ensure!(centre.cmplt(size).all(), "it has a voxel outside its model");
            let point = map.transform_point3(centre);
            cells.set([point.x - low.x, high.y - point.y, high.z - point.z].map(|part| part as i32), true);
        }
        progress.advance(voxels.len() as u64)?;
    }
    let is_animated = file.is_animated || file.nodes.is_empty() && file.models.len() > 1;
    Ok((cells, is_animated.then(|| "this file is an animation, of which the first frame is shown".into())))
}
