//! The sizes and bit layouts that the shaders and the code that runs them must agree on.

use crate::render::shared_constants::shared_constants;

shared_constants! {
    /// A bit texture stores layers in stacks of two to this power.
    pub const STACK_BITS: u32 = 3;
    /// A thinner volume is not stacked, since filling up its last stack would waste too much.
    pub const MIN_LAYERS_TO_STACK: usize = 64;

    /// The side of the square of pixels that a workgroup draws.
    pub const BLOCK_SIDE: u32 = 8;
    /// The side of a chunk of the mesh, in cells. A face has four bits for each coordinate within it.
    pub const CHUNK_SIDE: u32 = 16;
    pub const FACES_PER_INSTANCE: u32 = 64;

    pub const CULL_WORKGROUP_SIZE: u32 = 64;
    pub const BRICKS_WORKGROUP_SIZE: u32 = 32;
    pub const GENERATE_WORKGROUP_SIZE: u32 = 32;

    // A rule over the paper's context is one word. Its low ten bits are the cells that must be walls.

    /// Where the ten bits start for the cells that must be open.
    pub const RULE_OPENS_SHIFT: u32 = 10;
    pub const RULE_DEMANDS_WALL_BIT: u32 = 20;
    pub const RULE_IS_INVARIANT_BIT: u32 = 21;

    // A rule over a wide context is one or more nodes. These are the fields of a node's header.

    /// Whether the rule can match when `k`, the cell just before, is open.
    pub const NODE_K_OPEN_BIT: u32 = 0;
    /// Whether the rule can match when `k` is a wall.
    pub const NODE_K_WALL_BIT: u32 = 1;
    pub const NODE_DEMANDS_WALL_BIT: u32 = 2;
    pub const NODE_IS_INVARIANT_BIT: u32 = 3;
    /// Whether this is the rule's last node.
    pub const NODE_IS_LAST_BIT: u32 = 4;
    /// Where the number of the rule's remaining nodes starts. It counts this node.
    pub const NODES_LEFT_SHIFT: u32 = 8;
    /// The condition that pads a node. Every cell meets it.
    pub const NO_CONDITION: u32 = 0xFFFF;
}
