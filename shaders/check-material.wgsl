// Answers for a user's material, which material-check.ts compares with its TypeScript. $MODEL is the model's prefix.

struct Trial {
  constants: vec4f,
  F: mat3x3f,
  // In go dF and nothing. Out come the stress, the tangent and the energy.
  first: mat3x3f,
  second: mat3x3f,
  energy: vec4f,
}

@group(0) @binding(0) var<storage, read_write> trials: array<Trial>;

@compute @workgroup_size(1)
fn main(@builtin(workgroup_id) group: vec3u) {
  let trial = trials[group.x];
  let G = trial.F - IDENTITY;
  trials[group.x].first = $MODELStress(G, trial.constants);
  trials[group.x].second = $MODELTangent(G, trial.constants, trial.first);
  trials[group.x].energy = vec4f($MODELEnergy(G, trial.constants));
}
