// Counts the passes that ran to their end. src/render/gpu/device/encoder.rs says why.

@group(0) @binding(0) var<storage, read_write> completed_passes: atomic<u32>;

@compute @workgroup_size(1)
fn cs_main() {
    atomicAdd(&completed_passes, 1u);
}
