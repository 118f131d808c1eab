// A sheet's stretching. The twin of cpu/wasm/assemble/sheet/membrane.ts.

// The principal stretches, the first one's direction at rest, and F times each direction.
struct Stretches {
  values: vec2f,
  axis: vec2f,
  images: mat2x3f,
}

// The principal stresses, and their derivatives by the stretches: along, across and their coupling.
struct MembraneLaw {
  stresses: vec2f,
  stiffness: vec3f,
}

// A field's gradient from its changes along a triangle's two edges, and the transpose of that.
fn gradientFrom(edges: mat2x3f, slopes: vec4f) -> mat2x3f {
  return edges * mat2x2f(slopes.xz, slopes.yw);
}

fn loadsFrom(pulls: mat2x3f, slopes: vec4f) -> mat3x3f {
  let loads = pulls * mat2x2f(slopes.xy, slopes.zw);
  return mat3x3f(-loads[0] - loads[1], loads[0], loads[1]);
}

fn decompose(F: mat2x3f) -> Stretches {
  let C = transpose(F) * F;
  let half = (C[0].x - C[1].y) / 2;
  let radius = length(vec2f(half, C[0].y));
  let values = sqrt(max((C[0].x + C[1].y) / 2 + vec2f(radius, -radius), vec2f(LEAST_STRETCH * LEAST_STRETCH)));
  let axis = normalize(select(vec2f(C[0].y, radius - half + 1e-15), vec2f(half + radius + 1e-15, C[0].y), half >= 0));
  return Stretches(values, axis, F * mat2x2f(axis.x, axis.y, -axis.y, axis.x));
}

fn applyLaw(body: u32, area: f32, strains: vec2f, reach: f32) -> MembraneLaw {
  let modulus = body_stretching(body);
  let poisson = body_poisson(body);
  let slack = min(WRINKLE_STIFFNESS * body_sheetBending(body) / (area * modulus), 1);
  let crush = CRUSH_STIFFNESS * modulus * (1 - slack);
  let narrowing = select(0, poisson, strains.x > 0);
  let moduli = modulus / vec2f(1, 1 - poisson * poisson);
  let springs = strains + vec2f(0, poisson * strains.x);
  let squeezes = min(strains + vec2f(0, narrowing * strains.x), vec2f());
  let pulls = moduli * springs * select(vec2f(slack), vec2f(1), springs > vec2f());
  let pushes = crush * squeezes * squeezes * squeezes;
  let taut = moduli * mix(vec2f(slack), vec2f(1), select(reach / max(reach - springs, vec2f(1e-30)), vec2f(1), springs >= vec2f()));
  let crushed = 3 * crush * squeezes * squeezes;
  let excesses = max(strains - body_stretchLimit(body), vec2f());
  let jams = select(vec2f(), vec2f(JAM_STIFFNESS * modulus), excesses > vec2f());
  return MembraneLaw(
    pulls + pushes + jams * excesses + vec2f(poisson * pulls.y + narrowing * pushes.y, 0),
    vec3f(taut + crushed + jams, 0) + taut.y * vec3f(poisson * poisson, 0, poisson)
      + crushed.y * vec3f(narrowing * narrowing, 0, narrowing),
  );
}

// The slopes that give Fₑ.
fn elasticSlopesOf(body: u32, element: u32) -> vec4f {
  let slopes = restTriangle_slopes(restTriangleAt(body, element));
  if (!isPlastic(body)) {
    return slopes;
  }
  let past = plasticState_inverse(pastStateAt(body, slotOf(body, element)));
  let change = mat2x2f(past[0].xy, past[1].xy);
  return slopes + vec4f(slopes.xy * change, slopes.zw * change);
}

fn beginMembrane(body: u32, element: u32) {
  let triangle = restTriangleAt(body, element);
  let stretches = decompose(gradientFrom(edgesOf(body, element, POSITION), elasticSlopesOf(body, element)));
  let stresses = applyLaw(body, restTriangle_area(triangle), stretches.values - 1, 0).stresses / stretches.values;
  let axis = stretches.axis;
  set_sheetPoint_startStress(sheetPointAt(body, element), vec3f(stresses.yy, 0) + (stresses.x - stresses.y) * axis.xyx * axis.xyy);
}

// On the three corners.
fn membraneForces(body: u32, element: u32, edges: mat2x3f) -> mat3x3f {
  let stored = sheetPointAt(body, element);
  let area = restTriangle_area(restTriangleAt(body, element));
  let restSlopes = elasticSlopesOf(body, element);
  let viscosity = body_sheetViscosity(body);
  let gain = 1 + viscosity;
  let stretches = decompose(gradientFrom(edges, restSlopes));
  let values = stretches.values;
  let axis = stretches.axis;
  let u = stretches.images[0] / values.x;
  let v = stretches.images[1] / values.y;
  let turn = mat2x2f(axis.x, axis.y, -axis.y, axis.x);
  let slopes = vec4f(restSlopes.xy * turn, restSlopes.zw * turn);
  let start = sheetPoint_startStress(stored);
  let relief = viscosity * (transpose(turn) * mat2x2f(start.xz, start.zy) * turn);

  var law = applyLaw(body, area, values - 1, TAUT_REACH);
  if (isPlastic(body)) {
    law = flowInPlane(body, element, area, stretches, law);
  }
  let stiffness = gain * law.stiffness;
  let net = gain * law.stresses - values * vec2f(relief[0].x, relief[1].y);
  let tensions = max(net, vec2f());
  let secant = (law.stresses.x - law.stresses.y) / max(values.x - values.y, LEAST_DIFFERENCE);
  let flip = max(max(gain * secant, stiffness.y - stiffness.z), 0);
  let twist = (tensions.x + tensions.y) / (values.x + values.y);
  set_sheetPoint_directions(stored, mat2x3f(u, v));
  set_sheetPoint_slopes(stored, slopes);
  set_sheetPoint_stretchStiffness(stored, area * stiffness);
  set_sheetPoint_turnStiffness(stored, area * vec4f((flip + twist) / 2, (flip - twist) / 2, tensions / values));
  return loadsFrom(area * mat2x3f(net.x * u - relief[0].y * values.y * v, net.y * v - relief[0].y * values.x * u), slopes);
}

// How the pulls along a triangle's principal directions change with F.
fn membraneTangent(stored: u32, dF: mat2x3f) -> mat2x3f {
  let directions = sheetPoint_directions(stored);
  let stretch = sheetPoint_stretchStiffness(stored);
  let turn = sheetPoint_turnStiffness(stored);
  let first = dF[0] * directions;
  let second = dF[1] * directions;
  return mat2x3f(
    turn.z * dF[0] + directions * ((vec2f(stretch.x, turn.x) - turn.z) * first + vec2f(stretch.z, turn.y) * second.yx),
    turn.w * dF[1] + directions * ((vec2f(turn.x, stretch.y) - turn.w) * second + vec2f(turn.y, stretch.z) * first.yx),
  );
}

// What a node's triangles add to its own block.
fn membraneBlock(body: u32, index: u32) -> mat3x3f {
  let restNode = restNodeAt(body, index);
  var block = mat3x3f();
  for (var place = restNode_firstUse(restNode); place < restNode_endUse(restNode); place++) {
    let used = restIndex(body_uses(body) + place);
    let stored = sheetPointAt(body, used / 3);
    let slopes = sheetPoint_slopes(stored);
    let h = select(select(slopes.zw, slopes.xy, used % 3 == 1), -slopes.xy - slopes.zw, used % 3 == 0);
    for (var axis = 0; axis < 3; axis++) {
      block[axis] += membraneTangent(stored, mat2x3f(h.x * IDENTITY[axis], h.y * IDENTITY[axis])) * h;
    }
  }
  return block;
}
