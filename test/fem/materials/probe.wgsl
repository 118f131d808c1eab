// Evaluates one material, with the guard, for each query. The test renames `model…` to the material's prefix.

struct Query {
  G: mat3x3f,
  dF: mat3x3f,
  constants: vec4f,
  guardStiffness: vec4f,
}

struct Answer {
  stress: mat3x3f,
  stressChange: mat3x3f,
  energy: vec4f,
}

@group(0) @binding(0) var<storage, read> queries: array<Query>;
@group(0) @binding(1) var<storage, read_write> answers: array<Answer>;

@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let query = queries[id.x];
  let guard = guardTerms(query.G, query.guardStiffness.x);
  answers[id.x] = Answer(
    modelStress(query.G, query.constants) + guardStress(query.G, guard),
    modelTangent(query.G, query.constants, query.dF) + guardTangent(query.G, guard, query.dF),
    vec4f(modelEnergy(query.G, query.constants) + guard.x),
  );
}
