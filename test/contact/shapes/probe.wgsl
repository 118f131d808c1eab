// Runs the shape functions once for each query.

struct Query {
  point: vec3f,
  reach: f32,
  // Only x is used: the shape's start.
  shape: vec4f,
}

struct Answer {
  nearest: vec4f,
  isSheet: vec4f,
}

@group(0) @binding(0) var<storage, read> rest: array<vec4f>;
@group(0) @binding(1) var<storage, read> queries: array<Query>;
@group(0) @binding(2) var<storage, read_write> answers: array<Answer>;

@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let query = queries[id.x];
  let shape = u32(query.shape.x);
  answers[id.x] = Answer(shapeDistance(shape, query.point, query.reach), vec4f(f32(isSheet(shape))));
}
