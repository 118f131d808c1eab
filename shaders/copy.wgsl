// Carries a buffer's contents into the larger one that replaces it.

// Every device allows this many, in compatibility mode too.
const THREADS = 128;

@group(0) @binding(0) var<storage, read> source: array<vec4u>;
@group(0) @binding(1) var<storage, read_write> destination: array<vec4u>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  for (var at = id.x; at < arrayLength(&source); at += groups.x * THREADS) {
    destination[at] = source[at];
  }
}
