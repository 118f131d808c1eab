// A sheet's bending. The twin of cpu/wasm/assemble/sheet/bending.ts. A term is a node's weight in each side's ρ, and then
// the node. Each has a place of its own for its load, which the node gathers.

// The first of a triangle's terms, and the one after its last.
fn termsOf(body: u32, element: u32) -> vec2u {
  return vec2u(restIndex(body_bendingStarts(body) + element), restIndex(body_bendingStarts(body) + element + 1));
}

// A column for each side.
fn curvaturesOf(body: u32, element: u32, field: i32) -> mat3x3f {
  let terms = termsOf(body, element);
  let origin = nodeValue(body, memberOf(body, element, 0), field);
  var sum = mat3x3f();
  for (var at = terms.x + 1; at < terms.y; at++) {
    let term = rest[body_bendingTerms(body) + at];
    sum += outer(nodeValue(body, u32(term.w), field) - origin, term.xyz);
  }
  return sum;
}

fn frameOf(edges: mat2x3f) -> mat3x3f {
  let along = unitOrZero(edges[0]);
  let normal = unitOrZero(cross(edges[0], edges[1]));
  return mat3x3f(along, cross(normal, along), normal);
}

fn leversOf(edges: mat2x3f, restSlopes: vec4f) -> vec3f {
  let normal = cross(edges[0], edges[1]);
  let inverses = inverseSqrt(max(vec2f(dot(edges[0], edges[0]), dot(normal, normal)), vec2f(1e-36)));
  let overBase = min(inverses.x, STEEPEST * restSlopes.x);
  let overHeight = min(inverses.y / overBase, STEEPEST * restSlopes.w);
  return vec3f(overBase, -dot(edges[0], edges[1]) * overBase * overBase * overHeight, overHeight);
}

// See fem/sheet/bending-modes.ts.
fn bendingModeOf(body: u32, element: u32, index: u32) -> vec4f {
  return rest[body_bendingModes(body) + 3 * element + index];
}

fn modeStiffnessOf(body: u32, mode: vec4f) -> f32 {
  let poisson = body_bendingPoisson(body);
  return (1 - poisson * poisson) / (1 + poisson - 2 * poisson * mode.w);
}

fn bendingStiffnessOf(body: u32, element: u32) -> mat3x3f {
  var K = mat3x3f();
  for (var index = 0u; index < 3; index++) {
    let mode = bendingModeOf(body, element, index);
    K += outer(modeStiffnessOf(body, mode) * mode.xyz, mode.xyz);
  }
  return restTriangle_area(restTriangleAt(body, element)) * body_sheetBending(body) * (1 + body_bendingViscosity(body)) * K;
}

fn unbentOf(body: u32, element: u32) -> mat3x3f {
  let first = body_restCurvatures(body) + 3 * element;
  return mat3x3f(rest[first].xyz, rest[first + 1].xyz, rest[first + 2].xyz);
}

fn localStartOf(body: u32, element: u32) -> mat3x3f {
  return transpose(frameOf(edgesOf(body, element, POSITION))) * curvaturesOf(body, element, POSITION);
}

// Leaves each term's own stiffness in its place.
fn beginBending(body: u32, element: u32) {
  let K = bendingStiffnessOf(body, element);
  let unbent = unbentOf(body, element);
  let lag = body_bendingViscosity(body) / (1 + body_bendingViscosity(body));
  // In a sheet that can yield, it is only the viscous part.
  set_sheetPoint_bendingStiffness(sheetPointAt(body, element), select(1, lag, isPlastic(body)) * K);
  set_sheetPoint_localAims(sheetPointAt(body, element), unbent + lag * (localStartOf(body, element) - unbent));
  let terms = termsOf(body, element);
  for (var at = terms.x; at < terms.y; at++) {
    let weights = rest[body_bendingTerms(body) + at].xyz;
    set_vector_value(body_bendingLoads(body) + at, vec3f(dot(weights, K * weights)));
  }
}

// Writes the loads of some moments, and returns those of their torque on the three corners.
fn resist(body: u32, element: u32, moments: mat3x3f) -> mat3x3f {
  let stored = sheetPointAt(body, element);
  let axes = sheetPoint_axes(stored);
  let aims = axes * sheetPoint_localAims(stored);
  let terms = termsOf(body, element);
  for (var at = terms.x; at < terms.y; at++) {
    set_vector_value(body_bendingLoads(body) + at, moments * rest[body_bendingTerms(body) + at].xyz);
  }
  let torque = (cross(moments[0], aims[0]) + cross(moments[1], aims[1]) + cross(moments[2], aims[2])) * axes;
  let levers = sheetPoint_levers(stored);
  let second = levers.x * (torque.z * axes[1] - torque.y * axes[2]) + levers.y * torque.x * axes[2];
  let third = levers.z * torque.x * axes[2];
  return mat3x3f(-second - third, second, third);
}

fn bendingForces(body: u32, element: u32, edges: mat2x3f) -> mat3x3f {
  let stored = sheetPointAt(body, element);
  let axes = frameOf(edges);
  set_sheetPoint_axes(stored, axes);
  set_sheetPoint_levers(stored, leversOf(edges, restTriangle_slopes(restTriangleAt(body, element))));
  let curvatures = curvaturesOf(body, element, POSITION) + curvaturesOf(body, element, STEP);
  let K = sheetPoint_bendingStiffness(stored);
  if (isPlastic(body)) {
    // A metal springs back so little that its ρ can stand for its aims.
    let local = transpose(axes) * curvatures;
    set_sheetPoint_localAims(stored, local);
    let viscous = (local - localStartOf(body, element)) * K;
    return resist(body, element, axes * (hingeMoments(body, element, local - unbentOf(body, element), false) + viscous));
  }
  return resist(body, element, (curvatures - axes * sheetPoint_localAims(stored)) * K);
}

// `changes` are those of the triangle's two edges along the search direction.
fn bendingProduct(body: u32, element: u32, changes: mat2x3f) -> mat3x3f {
  let stored = sheetPointAt(body, element);
  let axes = sheetPoint_axes(stored);
  let levers = sheetPoint_levers(stored);
  let local = changes[0] * axes;
  let turn = axes * vec3f(dot(axes[2], changes * levers.yz), -levers.x * local.z, levers.x * local.y);
  let aims = axes * sheetPoint_localAims(stored);
  let turned = mat3x3f(cross(turn, aims[0]), cross(turn, aims[1]), cross(turn, aims[2]));
  let change = curvaturesOf(body, element, SEARCH) - turned;
  var moments = change * sheetPoint_bendingStiffness(stored);
  if (isPlastic(body)) {
    moments += axes * hingeMoments(body, element, transpose(axes) * change, true);
  }
  return resist(body, element, moments);
}

// The search direction times the loads that a triangle has left for its terms.
fn bendingWork(body: u32, element: u32) -> f32 {
  let terms = termsOf(body, element);
  var sum = 0.0;
  for (var at = terms.x; at < terms.y; at++) {
    sum += dot(node_search(nodeAt(body, u32(rest[body_bendingTerms(body) + at].w))), vector_value(body_bendingLoads(body) + at));
  }
  return sum;
}

// The sum of what the stencils that hold a node have left for it.
fn bendingLoad(body: u32, index: u32) -> vec3f {
  let end = restIndex(body_bendingUseStarts(body) + index + 1);
  var sum = vec3f();
  for (var place = restIndex(body_bendingUseStarts(body) + index); place < end; place++) {
    sum += vector_value(body_bendingLoads(body) + restIndex(body_bendingUses(body) + place));
  }
  return sum;
}
