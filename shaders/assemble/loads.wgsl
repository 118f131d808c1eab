// Surface loads inside the solve. The twin of cpu/wasm/assemble/loads.ts.

fn loadPointAt(body: u32, point: u32) -> u32 {
  return body_loadPoints(body) + point * LOAD_POINT_SIZE;
}

fn loadStateAt(body: u32, point: u32) -> u32 {
  return body_loadStates(body) + point * LOAD_STATE_SIZE;
}

// A field's gradient at a load point, and then its value.
fn sampleLoadPoint(body: u32, point: u32, field: i32) -> mat4x3f {
  let element = loadPoint_element(loadPointAt(body, point));
  let size = body_elementNodes(body);
  let first = nodeValue(body, memberOf(body, element, 0), field);
  var sum = mat4x3f(vec3f(), vec3f(), vec3f(), first);
  for (var local = 1u; local < size; local++) {
    let value = nodeValue(body, memberOf(body, element, local), field) - first;
    let weights = rest[body_loadWeights(body) + point * size + local];
    sum += mat4x3f(weights.x * value, weights.y * value, weights.z * value, weights.w * value);
  }
  return sum;
}

fn gradientPart(sample: mat4x3f) -> mat3x3f {
  return mat3x3f(sample[0], sample[1], sample[2]);
}

// Fixes what stays the same through the step.
fn beginLoadPoint(body: u32, point: u32) {
  let at = loadPointAt(body, point);
  let load = body_loads(body) + loadPoint_load(at) * LOAD_SIZE;
  let start = sampleLoadPoint(body, point, POSITION);
  let area = cofactor(gradientPart(start)) * loadPoint_area(at);
  let speed = distance(load_wind(load), sampleLoadPoint(body, point, VELOCITY)[3]) + waveSpeedOf(body, load);
  let gain = select(0, load_drag(load) * length(area) * speed, start[3].y < load_level(load));
  let normal = unitOrZero(area);
  let state = loadStateAt(body, point);
  set_loadState_drag(state, gain * (SKIN_DRAG * IDENTITY + (1 - SKIN_DRAG) * outer(normal, normal)));
  set_loadState_startPosition(state, start[3]);
  set_loadState_startGradient(state, gradientPart(start));
}

fn gasBodiesOf(island: u32) -> vec2u {
  return vec2u(island_firstBody(island), island_gasEnd(island));
}

// Leaves each gas its volume at the present Δu, or with `isProduct` the volume that the search direction takes from it.
// `bodies` is the first that may hold one, and the one after the last.
fn measureGases(bodies: vec2u, isProduct: bool) {
  for (var body = bodies.x; body < bodies.y; body += BODY_SIZE) {
    for (var index = 0u; index < body_loadCount(body); index++) {
      let load = body_loads(body) + index * LOAD_SIZE;
      if (load_gasVolume(load) > 0) {
        var own = 0.0;
        for (var point = thread; point < body_loadPointCount(body); point += THREADS) {
          let state = loadStateAt(body, point);
          let sample = sampleLoadPoint(body, point, select(STEP, SEARCH, isProduct));
          let area = cofactor(loadState_startGradient(state) + gradientPart(sample)) * loadPoint_area(loadPointAt(body, point));
          let volume = -dot(loadState_startPosition(state) + sample[3], area) / 3;
          let share = select(volume, dot(sample[3], loadState_area(state)), isProduct);
          own += select(0, share, loadPoint_load(loadPointAt(body, point)) == index);
        }
        let total = sumOfScalar(own);
        if (thread == 0) {
          set_scalar_value(load_gas(load) + u32(isProduct), select(max(total, LEAST_GAS * load_gasVolume(load)), total, isProduct));
        }
        synchronise();
      }
    }
  }
}

// Adds the opposite of an element's loads to its forces, or with `isProduct` their matrix times the search direction.
fn addElementLoads(body: u32, element: u32, isProduct: bool, isCurved: bool) {
  let h = header_h(HEADER);
  let size = body_elementNodes(body);
  let range = body_loadStarts(body) + element;
  for (var point = restIndex(range); body_loadCount(body) > 0 && point < restIndex(range + 1); point++) {
    let restArea = loadPoint_area(loadPointAt(body, point));
    let load = body_loads(body) + loadPoint_load(loadPointAt(body, point)) * LOAD_SIZE;
    let state = loadStateAt(body, point);
    let sample = sampleLoadPoint(body, point, select(STEP, SEARCH, isProduct));
    let isGas = load_gasVolume(load) > 0;
    let volume = select(1, scalar_value(load_gas(load)), isGas);
    let pressure = load_pressure(load) * select(1, load_gasVolume(load) / volume, isGas);
    var force = loadState_drag(state) * (sample[3] / h - f32(!isProduct) * load_wind(load));
    var stress = mat3x3f();
    if (isProduct) {
      let F = loadState_gradient(state);
      let half = select(0, pressure / 2, isCurved);
      force += select(0, pressure * scalar_value(load_gas(load) + 1) / volume, isGas) * loadState_area(state)
        + half * (cofactorChange(F, gradientPart(sample)) * restArea);
      stress = half * cofactorChange(F, outer(sample[3], restArea));
    } else {
      let F = loadState_startGradient(state) + gradientPart(sample);
      let area = cofactor(F) * restArea;
      set_loadState_gradient(state, F);
      set_loadState_area(state, area);
      force += pressure * area - length(restArea) * load_perRestArea(load) - length(area) * load_perPresentArea(load);
    }
    if (load_filmThickness(load) > 0) {
      force += filmForce(body, load, state, length(restArea), sample[3], isProduct);
    } else if (load_waterDensity(load) > 0) {
      var water: mat4x3f;
      if (isProduct) {
        water = waterProduct(state, restArea, sample, isCurved);
      } else {
        water = waterForces(body, load, state, restArea, sample[3]);
      }
      force += water[3];
      stress += gradientPart(water);
    }
    for (var local = 0u; local < size; local++) {
      let weights = rest[body_loadWeights(body) + point * size + local];
      addToVector(body_elementForces(body) + element * size + local, weights.w * force + stress * weights.xyz);
    }
  }
}
