// What every type of element has in common.

// The spare parts of a point's first two gradients hold its weight, and its weight for det F.
fn gradientsAt(body: u32, point: u32) -> u32 {
  return body_gradients(body) + point * body_elementNodes(body);
}

fn strainingValue(body: u32, index: u32, field: i32) -> vec3f {
  if (isPosed(body)) {
    return select(strainingDisplacement(body, index), strainingStep(body, index), field == STEP);
  }
  return nodeValue(body, index, field);
}

// Σ value·hᵀ, measured from one of the element's own nodes, so that f32 spends its digits on the strain.
fn gradientOf(body: u32, element: u32, gradients: u32, field: i32) -> mat3x3f {
  let first = strainingValue(body, memberOf(body, element, 0), field);
  var sum = mat3x3f();
  for (var local = 1u; local < body_elementNodes(body); local++) {
    sum += outer(strainingValue(body, memberOf(body, element, local), field) - first, rest[gradients + local].xyz);
  }
  return sum;
}

// Leaves the element's mean F and its stiffening among its forces. Returns its energy before and after the
// step, and its volume that is inside out.
fn surveyElement(body: u32, element: u32) -> vec3f {
  // A sheet is never untangled, and keeps its guess.
  if (isSheetBody(body)) {
    beginTriangle(body, element);
    return vec3f();
  }
  let points = body_elementPoints(body);
  let material = materialOf(body, element);
  var mean = mat3x3f();
  var stiffening = 0.0;
  var energies = vec2f();
  var inverted = 0.0;
  for (var point = element * points; point < (element + 1) * points; point++) {
    let gradients = gradientsAt(body, point);
    let start = gradientOf(body, element, gradients, DISPLACEMENT);
    let change = gradientOf(body, element, gradients, STEP);
    let weight = rest[gradients + 1].w;
    let cofactors = cofactor(IDENTITY + start);
    mean += weight * (IDENTITY + start + change);
    let J = 1 + dilation(start);
    inverted += select(select(0, weight, J < 0), body_volume(body), J < TANGLED_VOLUME);
    stiffening += contract(cofactors, cofactors) / f32(3 * points);
    for (var moment = 0; moment < 2; moment++) {
      var G = start + f32(moment) * change;
      if (isPlastic(body)) {
        G = compose(G, pastInverse(body, point));
      }
      let energy = materialEnergy(material_model(material), G, material_constants(material))
        + guardTerms(G, material_guardStiffness(material)).x;
      energies += select(vec2f(), vec2f(weight * energy), vec2i(0, 1) == vec2i(moment));
    }
  }
  let output = body_elementForces(body) + element * body_elementNodes(body);
  set_block_value(output, mean);
  set_scalar_value(output + BLOCK_SIZE, stiffening);
  return vec3f(energies, inverted);
}

fn elasticStress(material: u32, G: mat3x3f) -> mat3x3f {
  return materialStress(material_model(material), G, material_constants(material))
    + guardStress(G, guardTerms(G, material_guardStiffness(material)));
}

fn symmetricPart(A: mat3x3f) -> mat3x3f {
  return 0.5 * (A + transpose(A));
}
