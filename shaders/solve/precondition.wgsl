// z = D⁻¹·r + each body's coarse correction + the island's rigid-mode correction.
// The twin of `precondition` in cpu/wasm/solve/newton/system.ts.

fn setResidual(node: u32, residual: vec3f) {
  set_node_residual(node, residual);
  set_node_unturnedResidual(node, residual * node_rotation(node));
}

// Sums one slice of the nodes, for four coarse functions or for the two rigid modes.
fn restrictSlice(body: u32, quad: u32, slice: u32) {
  let quads = body_coarseSize(body) / 4;
  let nodes = body_nodes(body);
  let own = ownRange(body_nodeCount(body));
  let output = partialsOf(body) + 4 * quad * SLICES + slice;
  if (quad == quads) {
    var wrench = mat2x3f();
    for (var index = own.x + slice; index < own.y; index += SLICES) {
      wrench += wrenchOf(body, index, node_residual(nodes + index * NODE_SIZE));
    }
    set_vector_value(output, wrench[0]);
    set_vector_value(output + SLICES, wrench[1]);
    return;
  }
  let basis = body_basis(body) + quad;
  var sums = mat4x3f();
  for (var index = own.x + slice; index < own.y; index += SLICES) {
    let residual = node_unturnedResidual(nodes + index * NODE_SIZE);
    let weights = rest[basis + index * quads];
    sums += mat4x3f(weights.x * residual, weights.y * residual, weights.z * residual, weights.w * residual);
  }
  set_vector_value(output, sums[0]);
  set_vector_value(output + SLICES, sums[1]);
  set_vector_value(output + 2 * SLICES, sums[2]);
  set_vector_value(output + 3 * SLICES, sums[3]);
}

fn sumOfSlices(body: u32, row: u32) -> vec3f {
  let partials = partialsOf(body) + row * SLICES;
  var sum = vec3f();
  for (var slice = 0u; slice < SLICES; slice++) {
    sum += vector_value(partials + slice);
  }
  return sum;
}

fn restrictedResidual(at: Cursor) -> vec3f {
  let size = body_coarseSize(at.body);
  if (at.index < size) {
    return sumOfSlices(at.body, at.index);
  }
  var wrench = mat2x3f();
  for (var body = at.body; body != 0; body = body_nextSharer(body)) {
    let row = body_coarseSize(body);
    wrench += groupWrench(body, mat2x3f(sumOfSlices(body, row), sumOfSlices(body, row + 1)));
  }
  return select(wrench[0], wrench[1], at.index > size);
}

fn systemRowAt(island: u32, at: Cursor) -> SystemRow {
  let size = body_coarseSize(at.body);
  if (at.index < size) {
    return SystemRow(body_coarseMatrix(at.body), coarseVectorsOf(at.body), size, at.index);
  }
  let row = 2 * (body_modeIndex(at.body) - 1) + at.index - size;
  return SystemRow(island_modeMatrix(island), island_modeVectors(island), island_modeCount(island), row);
}

// The translation and the turn that the rigid-mode level has found for a body.
fn modeOf(vectors: u32, body: u32) -> mat2x3f {
  if (!hasModes(body)) {
    return mat2x3f();
  }
  let mode = vectors + 2 * (body_modeIndex(body) - 1);
  return memberMode(body, mat2x3f(vector_value(mode), vector_value(mode + 1)));
}

fn coarseCorrection(island: u32, at: Cursor) -> vec3f {
  let quads = body_coarseSize(at.body) / 4;
  let basis = body_basis(at.body) + at.index * quads;
  let vectors = coarseVectorsOf(at.body);
  var sum = vec3f();
  for (var quad = 0u; quad < quads; quad++) {
    let values = vectors + 4 * quad;
    let four = mat4x3f(vector_value(values), vector_value(values + 1), vector_value(values + 2), vector_value(values + 3));
    sum += four * rest[basis + quad];
  }
  sum = node_rotation(nodeAt(at.body, at.index)) * sum;
  if (hasModes(at.body)) {
    sum += modeAt(at.body, at.index, modeOf(island_modeVectors(island), at.body));
  }
  return sum;
}

// Leaves the sums of the slices, and solves the lines.
fn restrictResidual() {
  synchronise();
  for (var at = firstItem(); HAS_THIN && find(&at, LINES); at.index += THREADS) {
    solveLine(at.body, at.index);
  }
  for (var at = firstItem(); find(&at, COARSE_SLICES); at.index += THREADS) {
    restrictSlice(at.body, at.index / SLICES, at.index % SLICES);
  }
  synchronise();
}

// From the right-hand sides of the dense levels, writes z and returns this thread's share of r·z.
fn solveLevels(island: u32) -> f32 {
  synchronise();
  for (var at = firstItem(); find(&at, COARSE_ROWS); at.index += THREADS) {
    solveForward(systemRowAt(island, at));
  }
  synchronise();
  for (var at = firstItem(); find(&at, COARSE_ROWS); at.index += THREADS) {
    solveBackward(systemRowAt(island, at));
  }
  synchronise();
  var product = 0.0;
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    let residual = node_residual(node);
    let own = select(node_inverseDiagonal(node) * residual, node_preconditioned(node), isThin(at.body));
    let result = own + coarseCorrection(island, at);
    set_node_preconditioned(node, result);
    product += dot(residual, result);
  }
  return product;
}

// Returns r·z.
fn precondition(island: u32) -> f32 {
  restrictResidual();
  for (var at = firstItem(); find(&at, COARSE_ROWS); at.index += THREADS) {
    let system = systemRowAt(island, at);
    set_vector_value(system.vectors + system.row, restrictedResidual(at));
  }
  return sumOfScalar(solveLevels(island));
}
