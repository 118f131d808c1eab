// Where a sheet has passed through itself. The twin of cpu/wasm/detect/tangles.ts, which explains it.

fn isTangled(body: u32, node: u32) -> bool {
  return surfacePoint_isTangled(pointAt(body, node));
}

// The contact that draws an edge out of a face. It exists if the edge pierces that.
fn drawOut(body: u32, index: u32, face: u32, id: u32) -> Candidate {
  let edge = creaseAt(body, index);
  let nodes = sheetFace(body, face);
  let ends = trueEnds(body, edge);
  let span = spanFace(trueCorners(body, nodes), ends[0]);
  let along = ends[1] - ends[0];
  let facing = unitOrZero(cross(span[0], span[1]));
  let before = dot(facing, span[2]);
  let rise = dot(facing, along);
  if (before * (before + rise) >= 0 || any((nodes == edge.xxx) | (nodes == edge.yyy))) {
    return Candidate();
  }
  let share = -before / rise;
  let weights = planeWeights(span[0], span[1], span[2] + share * along);
  var pull = vec3f();
  for (var side = 2u; side < 4; side++) {
    let wing = surfacePoint_position(pointAt(body, edge[side])) - ends[0];
    let line = unitOrZero(wing - dot(facing, wing) / rise * along);
    pull += line - dot(line, along) / rise * facing;
  }
  let far = faceSample(FaceHit(true, false, face, nodes, weights, facing, vec3f()));
  let area = restPoint_area(restPointAt(body, edge.x)) / 2;
  let anchor = vec3f(f32(face), f32(index + 1), 0);
  let point = ends[0] + share * along;
  return Candidate(all(weights > vec3f()), id, creaseSample(edge, share), far, point, unitOrZero(pull), 0, area, 0, anchor);
}
