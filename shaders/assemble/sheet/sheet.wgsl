// The work of one triangle of a sheet. The twin of cpu/wasm/assemble/sheet/sheet-elasticity.ts.

fn restTriangleAt(body: u32, element: u32) -> u32 {
  return body_restTriangles(body) + element * REST_TRIANGLE_SIZE;
}

fn sheetPointAt(body: u32, element: u32) -> u32 {
  return body_points(body) + element * SHEET_POINT_SIZE;
}

// A field's changes from the first corner to the other two.
fn edgesOf(body: u32, element: u32, field: i32) -> mat2x3f {
  let origin = nodeValue(body, memberOf(body, element, 0), field);
  return mat2x3f(nodeValue(body, memberOf(body, element, 1), field) - origin, nodeValue(body, memberOf(body, element, 2), field) - origin);
}

// Fixes what stays the same through the step.
fn beginTriangle(body: u32, element: u32) {
  beginMembrane(body, element);
  beginBending(body, element);
}

// `accelerations` has one for each corner, on which the mass is lumped.
fn finishTriangle(body: u32, element: u32, forces: mat3x3f, accelerations: mat3x3f) {
  let inertia = body_inertia(body) * rest[gradientsAt(body, element)].w / 3;
  set_block_value(body_elementForces(body) + 3 * element, forces + inertia * accelerations);
}

fn sheetForces(body: u32, element: u32) {
  let edges = edgesOf(body, element, POSITION) + edgesOf(body, element, STEP);
  var accelerations = mat3x3f();
  for (var local = 0u; local < 3; local++) {
    let node = nodeAt(body, memberOf(body, element, local));
    accelerations[local] = node_step(node) - node_predicted(node);
  }
  finishTriangle(body, element, membraneForces(body, element, edges) + bendingForces(body, element, edges), accelerations);
}

fn sheetProduct(body: u32, element: u32) {
  var values = mat3x3f();
  for (var local = 0u; local < 3; local++) {
    values[local] = node_search(nodeAt(body, memberOf(body, element, local)));
  }
  let changes = mat2x3f(values[1] - values[0], values[2] - values[0]);
  let stored = sheetPointAt(body, element);
  let slopes = sheetPoint_slopes(stored);
  let stretching = loadsFrom(membraneTangent(stored, gradientFrom(changes, slopes)), slopes);
  finishTriangle(body, element, stretching + bendingProduct(body, element, changes), values);
}
