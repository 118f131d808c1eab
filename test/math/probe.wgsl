// Runs the matrix functions once for each query.

struct Query {
  A: mat3x3f,
  turn: vec3f,
}

struct Answer {
  rotation: mat3x3f,
  inverse: mat3x3f,
  turnChanges: mat3x3f,
}

@group(0) @binding(0) var<storage, read> queries: array<Query>;
@group(0) @binding(1) var<storage, read_write> answers: array<Answer>;

@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let query = queries[id.x];
  let turn = query.turn;
  answers[id.x] = Answer(
    polar(query.A, IDENTITY),
    invertPositive(query.A),
    mat3x3f(turnChange(turn, IDENTITY[0]), turnChange(turn, IDENTITY[1]), turnChange(turn, IDENTITY[2])),
  );
}
