// Still water's pressure on a closed surface. The twin of cpu/wasm/assemble/water.ts.

const UP = vec3f(0, 1, 0);

fn coverOf(body: u32, load: u32) -> f32 {
  return max(load_level(load) - state_max(body_state(body)).y, 0);
}

fn weightOf(body: u32, load: u32) -> f32 {
  return load_waterDensity(load) * max(-body_gravity(body).y, 0);
}

// The potential φ at a height, the pressure −φ′ there, and φ″.
fn waterTerms(body: u32, load: u32, height: f32) -> vec3f {
  let cover = coverOf(body, load);
  let depth = min(load_level(load), state_max(body_state(body)).y) - height;
  let head = max(depth, -cover);
  return weightOf(body, load) * vec3f(head * (depth - head / 2), head, f32(depth > -cover));
}

// The same for a point of a film, whose pressure is all from below.
fn filmTerms(body: u32, load: u32, height: f32, area: f32) -> vec3f {
  let span = load_filmThickness(load) + FILM_SLOPE * sqrt(area);
  let share = (load_level(load) - height) / span + 0.5;
  return weightOf(body, load) * load_filmThickness(load) * vec3f(0, saturate(share), f32(share > 0 && share < 1) / span);
}

// The force on a point of a film, or with `isProduct` its change.
fn filmForce(body: u32, load: u32, state: u32, area: f32, motion: vec3f, isProduct: bool) -> vec3f {
  if (isProduct) {
    return loadState_water(state).z * area * motion.y * UP;
  }
  set_loadState_water(state, filmTerms(body, load, loadState_startPosition(state).y + motion.y, area));
  return -loadState_water(state).y * area * UP;
}

fn waveSpeedOf(body: u32, load: u32) -> f32 {
  let radius = body_radius(body);
  let speed = sqrt(abs(body_gravity(body).y) * radius) * max(radius - coverOf(body, load), 0) / radius;
  return select(0, speed, load_waterDensity(load) > 0);
}

// The stress at a load point and then its force, as `sampleLoadPoint` lays them out. It keeps the terms for the product.
fn waterForces(body: u32, load: u32, state: u32, restArea: vec3f, step: vec3f) -> mat4x3f {
  let terms = waterTerms(body, load, loadState_startPosition(state).y + step.y);
  set_loadState_water(state, terms);
  let stress = cofactorChange(loadState_gradient(state), outer(-terms.x * UP, restArea));
  return mat4x3f(stress[0], stress[1], stress[2], terms.y * loadState_area(state).y * UP);
}

// Without `isCurved` it has only the part that is never negative: how the pressure under a face grows as it sinks.
fn waterProduct(state: u32, restArea: vec3f, search: mat4x3f, isCurved: bool) -> mat4x3f {
  let terms = loadState_water(state) * vec3f(vec2f(f32(isCurved)), 1);
  let F = loadState_gradient(state);
  let dF = gradientPart(search);
  let rise = search[3].y;
  let underside = -loadState_area(state).y;
  let tilt = (cofactorChange(F, dF) * restArea).y;
  let force = terms.z * select(max(underside, 0), underside, isCurved) * rise + terms.y * tilt;
  let stress = cofactorChange(terms.y * rise * F - terms.x * dF, outer(UP, restArea));
  return mat4x3f(stress[0], stress[1], stress[2], force * UP);
}
