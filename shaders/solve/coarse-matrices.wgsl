// Assembles the preconditioner's two dense levels.
// The twin of solid-levels.ts and rigid-modes.ts in cpu/wasm/solve/newton/.

fn basisAt(body: u32, index: u32, column: u32) -> f32 {
  return rest[body_basis(body) + (index * body_coarseSize(body) + column) / 4][column % 4];
}

// Lists the nodes of one slice that links have stiffened, in the slice's own items. The room for the body's partial
// sums is free between two linear solves, and takes the slice's record.
fn listTouched(body: u32, slice: u32) {
  var signature = vec4f();
  let own = ownRange(body_nodeCount(body));
  var end = own.x + slice;
  for (var index = end; index < own.y; index += SLICES) {
    let stiffness = touched_stiffness(body_touched(body) + index);
    signature += stiffness * vec4f(restNode_position(restNodeAt(body, index)) / body_radius(body), 1);
    if (trace(node_lumped(nodeAt(body, index))) > 0) {
      set_touched_node(body_touched(body) + end, index);
      end += SLICES;
    }
  }
  set_slice_signature(partialsOf(body) + slice * SLICE_SIZE, signature);
  set_slice_end(partialsOf(body) + slice * SLICE_SIZE, end);
}

fn signatureOf(body: u32) -> vec4f {
  var signature = vec4f();
  for (var slice = 0u; slice < SLICES; slice++) {
    signature += slice_signature(partialsOf(body) + slice * SLICE_SIZE);
  }
  return signature;
}

// Notes whether the body's links, step or material have changed enough to factor its matrix again.
fn claimRefactor(body: u32, signature: vec4f, isFirst: bool) {
  let state = body_state(body);
  let now = vec4f(body_inertia(body), body_mu(body), body_lambda(body), body_basisSerial(body));
  let age = state_coarseAge(state) + u32(isFirst);
  let isStale = any(abs(now - state_factoredFor(state)) > REFACTOR_CHANGE * vec4f(now.xy, abs(now.z) + now.y, 0))
    || any(abs(signature - state_signature(state)) > vec4f(REFACTOR_CHANGE * signature.w / 2))
    || (signature.w > 0 && age > REFACTOR_AGE);
  set_state_isStale(state, isStale);
  set_state_coarseAge(state, select(age, 0, isStale));
  if (isStale) {
    set_state_factoredFor(state, now);
    set_state_signature(state, signature);
  }
}

// Returns the size of the largest stale matrix, or 1 if only beams or shells have changed, or else 0.
fn findStaleMatrices(isFirst: bool) -> u32 {
  for (var at = firstItem(); find(&at, TOUCHED_SLICES); at.index += THREADS) {
    listTouched(at.body, at.index);
  }
  synchronise();
  var largest = 0u;
  for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
    if (!body_isRigid(body)) {
      claimRefactor(body, signatureOf(body), isFirst);
      largest = max(largest, max(staleSizeOf(body), u32(state_isStale(body_state(body)))));
    }
  }
  return u32(-leastOf(vec3f(-f32(largest))).x);
}

// The elastic stiffness between two functions on the body at rest, from T = ∫ ∇φₐ ∇φᵦᵀ dV.
fn elasticBlock(body: u32, T: mat3x3f) -> mat3x3f {
  // A sheet's functions do not turn with it, so it may be stiff in any direction.
  if (isSheetBody(body)) {
    return 2 * body_mu(body) * trace(T) * IDENTITY;
  }
  return body_lambda(body) * T + body_mu(body) * (transpose(T) + trace(T) * IDENTITY);
}

// What links add at the nodes that `listTouched` has listed.
fn linkBlock(body: u32, index: u32) -> mat3x3f {
  let place = blockPlace(index);
  let first = ownRange(body_nodeCount(body)).x;
  var block = mat3x3f();
  for (var slice = 0u; slice < SLICES; slice++) {
    let end = slice_end(partialsOf(body) + slice * SLICE_SIZE);
    for (var item = first + slice; item < end; item += SLICES) {
      let member = touched_node(body_touched(body) + item);
      block += basisAt(body, member, place.x) * basisAt(body, member, place.y) * node_lumped(nodeAt(body, member));
    }
  }
  return block;
}

// See `SHEET_COARSE_STIFFNESS`.
fn coarseShareOf(body: u32) -> f32 {
  let wanted = SHEET_COARSE_STIFFNESS * body_inertia(body) * body_radius(body) * body_radius(body) / body_mu(body);
  return select(1, clamp(wanted, LEAST_COARSE_SHARE, 1), isSheetBody(body));
}

fn assembleCoarseBlock(body: u32, index: u32, links: mat3x3f) {
  let place = blockPlace(index);
  var block = coarseShareOf(body) * elasticBlock(body, moment_value(body_moments(body) + index * MOMENT_SIZE)) + links;
  if (place.x == place.y) {
    block = withRidge(block) + body_inertia(body) * IDENTITY;
  }
  set_block_value(body_coarseMatrix(body) + index * BLOCK_SIZE, block);
}

// A row over many nodes adds ρ·g·gᵀ, where g is its gradient in the coarse space.
fn addWideRow(body: u32, link: u32) {
  let size = staleSizeOf(body);
  let gradients = body_coarseVectors(body);
  synchronise();
  for (var column = thread; column < size; column += THREADS) {
    var gradient = vec3f();
    let others = mat2x3f(link_values(link)[1], link_values(link)[0]);
    for (var entry = link_entries(link); entry < link_endEntry(link) && link_isActive(link); entry += ENTRY_SIZE) {
      if (entry_body(entry) == body) {
        gradient += basisAt(body, entry_index(entry), column) * (entryLoad(entry, others) * node_rotation(entry_node(entry)));
      }
    }
    set_vector_value(gradients + column, gradient);
  }
  synchronise();
  for (var index = thread; index < triangleIndex(size, 0); index += THREADS) {
    let place = blockPlace(index);
    let block = body_coarseMatrix(body) + index * BLOCK_SIZE;
    let added = link_penalty(link) * outer(vector_value(gradients + place.x), vector_value(gradients + place.y));
    set_block_value(block, block_value(block) + added + f32(place.x == place.y) * COARSE_RIDGE * trace(added) * IDENTITY);
  }
}

fn assembleStaleMatrices(island: u32) {
  for (var at = firstItem(); find(&at, STALE_BLOCKS); at.index += THREADS) {
    assembleCoarseBlock(at.body, at.index, linkBlock(at.body, at.index));
  }
  addWideRows(island, vec2u(island_firstBody(island), island_endBody(island)));
}

// To the stale matrices of the first of `bodies` and those before the second.
fn addWideRows(island: u32, bodies: vec2u) {
  for (var side = 0u; side < 2 * island_rowCount(island); side++) {
    let row = island_rows(island) + side / 2 * ROW_SIZE;
    let body = select(row_firstBody(row), row_secondBody(row), side % 2 == 1);
    if (row_isWide(row) && row_penalty(row) > 0 && body >= bodies.x && body < bodies.y && body_coarseSize(body) > 0) {
      addWideRow(body, linkAt(island_firstBody(island), side / 2));
    }
  }
}

// One thread's row of the rigid-mode level: its first vec4, the vec4s from one to the next, and its block row.
struct ModeRow {
  cells: u32,
  stride: u32,
  row: u32,
}

fn modeRowOf(body: u32, freedom: u32) -> u32 {
  return 2 * (body_modeIndex(body) - 1) + freedom / 3;
}

fn clearModeRow(to: ModeRow) {
  for (var column = 0u; column <= to.row; column++) {
    set_vector_value(to.cells + column * to.stride, vec3f());
  }
}

// Adds a wrench on a body to the row, as far as the diagonal.
fn addToModeRow(to: ModeRow, body: u32, wrench: mat2x3f) {
  let end = 2 * body_modeIndex(body);
  let halves = groupWrench(body, wrench);
  for (var half = 0u; half < 2 && end > 0 && end + half <= to.row + 2; half++) {
    addToVector(to.cells + (end + half - 2) * to.stride, halves[half]);
  }
}

// Adds what a link does to its bodies when one of them moves rigidly.
fn addLinkToModeRow(to: ModeRow, link: u32, moved: u32, mode: mat2x3f) {
  let end = link_endEntry(link);
  var changes = mat2x3f();
  for (var entry = link_entries(link); entry < end; entry += ENTRY_SIZE) {
    if (entry_body(entry) == moved) {
      changes += entryValue(entry, modeAt(moved, entry_index(entry), mode));
    }
  }
  let loads = linkProduct(link, changes, false);
  var wrench = mat2x3f();
  for (var entry = link_entries(link); entry < end; entry += ENTRY_SIZE) {
    let body = entry_body(entry);
    wrench += wrenchOf(body, entry_index(entry), entryLoad(entry, loads));
    if (entry + ENTRY_SIZE == end || entry_body(entry + ENTRY_SIZE) != body) {
      addToModeRow(to, body, wrench);
      wrench = mat2x3f();
    }
  }
}

// Moves one body in one of its group's six modes, and adds what inertia and the links then do to every group.
fn addBodyToModeRow(to: ModeRow, moved: u32, freedom: u32) {
  let unit = vec3f(vec3u(0, 1, 2) == vec3u(freedom % 3));
  let mode = memberMode(moved, mat2x3f(f32(freedom < 3) * unit, f32(freedom >= 3) * unit));
  var inertia = body_rigidInertia(moved);
  if (!body_isRigid(moved)) {
    inertia = body_massTerm(moved) * state_inertia(body_state(moved));
  }
  addToModeRow(to, moved, f32(part == 0) * mat2x3f(body_massTerm(moved) * mode[0], inertia * mode[1]));
  for (var walk = LinkWalk(0, 0, body_firstSpan(moved), part, parts); nextLink(&walk); ) {
    if (link_isActive(walk.link)) {
      addLinkToModeRow(to, walk.link, moved, mode);
    }
  }
}

// Each block is written transposed, so that a thread has whole vec4s to itself.
fn transposedModeRow(island: u32, leader: u32, freedom: u32) -> ModeRow {
  let row = modeRowOf(leader, freedom);
  return ModeRow(blockAt(island_modeMatrix(island), row, 0) + freedom % 3, BLOCK_SIZE, row);
}

fn assembleModeRow(island: u32, leader: u32, freedom: u32) {
  let to = transposedModeRow(island, leader, freedom);
  clearModeRow(to);
  for (var moved = leader; moved != 0; moved = body_nextSharer(moved)) {
    addBodyToModeRow(to, moved, freedom);
  }
}

// One slice's share of the way from the body's `endCentre` to where its centre of mass will be.
fn centreShiftOf(body: u32, slice: u32) -> vec3f {
  let own = ownRange(body_nodeCount(body));
  var sum = vec3f();
  for (var index = own.x + slice; index < own.y; index += SLICES) {
    sum += massShare(body, index) * armOf(body, index);
  }
  return sum;
}

// A body that turned about any other point would gain momentum. The room for its partial sums is free here.
fn findEndCentres() {
  synchronise();
  for (var at = firstItem(); find(&at, TOUCHED_SLICES); at.index += THREADS) {
    set_vector_value(body_partials(at.body) + at.index, centreShiftOf(at.body, at.index));
  }
  synchronise();
  for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
    if (!body_isRigid(body)) {
      set_state_endCentre(body_state(body), state_endCentre(body_state(body)) + sumOfSlices(body, 0));
    }
  }
  synchronise();
}

// Turns the blocks the right way round, and adds the ridge.
fn finishModeMatrix(matrix: u32, size: u32) {
  synchronise();
  for (var index = thread; index < triangleIndex(size, 0); index += THREADS) {
    let place = blockPlace(index);
    let block = matrix + index * BLOCK_SIZE;
    let value = transpose(block_value(block));
    set_block_value(block, value + f32(place.x == place.y) * COARSE_RIDGE * mat3x3f(value[0].x, 0, 0, 0, value[1].y, 0, 0, 0, value[2].z));
  }
}

fn assembleModes(island: u32) {
  findEndCentres();
  for (var task = thread; firstBody + task / 6 * BODY_SIZE < endBody; task += THREADS) {
    let body = firstBody + task / 6 * BODY_SIZE;
    if (body_leadsModes(body)) {
      assembleModeRow(island, body, task % 6);
    }
  }
  finishModeMatrix(island_modeMatrix(island), island_modeCount(island));
}

// A body's matrix, if it is stale. The place after the last body stands for the rigid-mode level.
fn denseOf(island: u32, body: u32) -> Dense {
  if (body == endBody) {
    return Dense(island_modeMatrix(island), island_modeLine(island), island_modeCount(island));
  }
  return Dense(body_coarseMatrix(body), body_partials(body), staleSizeOf(body));
}

// Like `find`, for one pivot of the matrices before `end`: their lines' blocks, or the threads of the rows below it.
fn findInDense(island: u32, at: ptr<function, Cursor>, end: u32, pivot: u32, isLine: bool) -> bool {
  for (; (*at).body < end; (*at).body += BODY_SIZE) {
    let size = denseOf(island, (*at).body).size;
    let count = select(0, select((size - pivot - 1) * ROW_THREADS, size, isLine), pivot < size);
    if ((*at).index < count) {
      break;
    }
    (*at).index -= count;
  }
  return (*at).body < end;
}

// The stale matrices and the rigid-mode level go through their pivots side by side, so a heap needs no more barriers
// than its largest matrix does.
fn factorMatrices(island: u32, staleSize: u32, modeSize: u32) {
  for (var pivot = 0u; pivot < max(staleSize, modeSize); pivot++) {
    let first = Cursor(select(endBody, firstBody, pivot < staleSize), thread);
    let end = select(endBody, endBody + BODY_SIZE, pivot < modeSize);
    synchronise();
    for (var at = first; findInDense(island, &at, end, pivot, true); at.index += THREADS) {
      takeLine(denseOf(island, at.body), pivot, at.index);
    }
    synchronise();
    for (var at = first; findInDense(island, &at, end, pivot, false); at.index += THREADS) {
      eliminate(denseOf(island, at.body), pivot, pivot + 1 + at.index / ROW_THREADS, at.index % ROW_THREADS);
    }
  }
  synchronise();
}

// With `isLast`, only the rigid-mode level, and that whether it has changed or not.
fn refreshCoarseMatrices(island: u32, isFirst: bool, isLast: bool) {
  let isShared = island_usesModes(island);
  usesModes = isShared || isLast;
  var staleSize = 0u;
  if (!isLast) {
    staleSize = findStaleMatrices(isFirst);
  }
  if (staleSize > 0) {
    assembleStaleMatrices(island);
  }
  var modeSize = 0u;
  if (isLast || (isShared && (isFirst || staleSize > 0))) {
    assembleModes(island);
    modeSize = island_modeCount(island);
  }
  factorMatrices(island, staleSize, modeSize);
}
