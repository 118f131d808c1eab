// Assembles the preconditioner's two dense levels.
// The twin of solid-levels.ts and rigid-modes.ts in cpu/wasm/solve/newton/.

fn basisAt(body: u32, index: u32, column: u32) -> f32 {
  return rest[body_basis(body) + (index * body_coarseSize(body) + column) / 4][column % 4];
}

// Lists the nodes of one slice that links have stiffened, in the slice's own items. The room for the body's partial
// sums is free between two linear solves, and takes the slice's record.
fn listTouched(body: u32, slice: u32) {
  var signature = vec4f();
  var end = slice;
  for (var index = slice; index < body_nodeCount(body); index += SLICES) {
    let stiffness = touched_stiffness(body_touched(body) + index);
    signature += stiffness * vec4f(restNode_position(restNodeAt(body, index)) / body_radius(body), 1);
    if (trace(node_lumped(nodeAt(body, index))) > 0) {
      set_touched_node(body_touched(body) + end, index);
      end += SLICES;
    }
  }
  set_slice_signature(body_partials(body) + slice * SLICE_SIZE, signature);
  set_slice_end(body_partials(body) + slice * SLICE_SIZE, end);
}

// Notes whether the body's links, step or material have changed enough to factor its matrix again.
fn claimRefactor(body: u32, isFirst: bool) {
  var signature = vec4f();
  for (var slice = 0u; slice < SLICES; slice++) {
    signature += slice_signature(body_partials(body) + slice * SLICE_SIZE);
  }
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
      claimRefactor(body, isFirst);
      largest = max(largest, max(staleSizeOf(body), u32(state_isStale(body_state(body)))));
    }
  }
  return u32(-leastOf(vec3f(-f32(largest))).x);
}

fn assembleCoarseBlock(body: u32, index: u32) {
  let place = blockPlace(index);
  let T = moment_value(body_moments(body) + index * MOMENT_SIZE);
  var block = body_lambda(body) * T + body_mu(body) * (transpose(T) + trace(T) * IDENTITY);
  for (var slice = 0u; slice < SLICES; slice++) {
    let end = slice_end(body_partials(body) + slice * SLICE_SIZE);
    for (var item = slice; item < end; item += SLICES) {
      let member = touched_node(body_touched(body) + item);
      block += basisAt(body, member, place.x) * basisAt(body, member, place.y) * node_lumped(nodeAt(body, member));
    }
  }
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
    assembleCoarseBlock(at.body, at.index);
  }
  for (var side = 0u; side < 2 * island_rowCount(island); side++) {
    let row = island_rows(island) + side / 2 * ROW_SIZE;
    let body = select(row_firstBody(row), row_secondBody(row), side % 2 == 1);
    if (row_isWide(row) && row_penalty(row) > 0 && body != 0 && body_coarseSize(body) > 0) {
      addWideRow(body, linkAt(firstBody, side / 2));
    }
  }
}

// Adds a wrench on a body to a row of the rigid-mode level, as far as the diagonal.
fn addToModeRow(cells: u32, row: u32, body: u32, wrench: mat2x3f) {
  let end = 2 * body_modeIndex(body);
  let parts = groupWrench(body, wrench);
  for (var part = 0u; part < 2 && end > 0 && end + part <= row + 2; part++) {
    addToVector(cells + (end + part - 2) * BLOCK_SIZE, parts[part]);
  }
}

// Adds what a link does to its bodies when one of them moves rigidly.
fn addLinkToModeRow(cells: u32, row: u32, link: u32, moved: u32, mode: mat2x3f) {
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
      addToModeRow(cells, row, body, wrench);
      wrench = mat2x3f();
    }
  }
}

// One thread moves one group in one of its six modes, and adds up what inertia and the links then do to every group.
fn assembleModeRow(island: u32, leader: u32, freedom: u32) {
  let row = 2 * (body_modeIndex(leader) - 1) + freedom / 3;
  let axis = freedom % 3;
  let unit = vec3f(vec3u(0, 1, 2) == vec3u(axis));
  // Each block is written transposed, so that this thread has whole vec4s to itself.
  let cells = blockAt(island_modeMatrix(island), row, 0) + axis;
  for (var column = 0u; column <= row; column++) {
    set_vector_value(cells + column * BLOCK_SIZE, vec3f());
  }
  for (var moved = leader; moved != 0; moved = body_nextSharer(moved)) {
    let mode = memberMode(moved, mat2x3f(f32(freedom < 3) * unit, f32(freedom >= 3) * unit));
    var inertia = body_rigidInertia(moved);
    if (!body_isRigid(moved)) {
      inertia = body_massTerm(moved) * state_inertia(body_state(moved));
    }
    addToModeRow(cells, row, moved, mat2x3f(body_massTerm(moved) * mode[0], inertia * mode[1]));
    for (var walk = linksOf(moved); nextLink(&walk); ) {
      if (link_isActive(walk.link)) {
        addLinkToModeRow(cells, row, walk.link, moved, mode);
      }
    }
  }
}

// A body that turned about any other point would gain momentum. The room for its partial sums is free here.
fn findEndCentres() {
  synchronise();
  for (var at = firstItem(); find(&at, TOUCHED_SLICES); at.index += THREADS) {
    var sum = vec3f();
    for (var index = at.index; index < body_nodeCount(at.body); index += SLICES) {
      sum += massShare(at.body, index) * armOf(at.body, index);
    }
    set_vector_value(body_partials(at.body) + at.index, sum);
  }
  synchronise();
  for (var body = firstBody + thread * BODY_SIZE; body < endBody; body += THREADS * BODY_SIZE) {
    if (!body_isRigid(body)) {
      set_state_endCentre(body_state(body), state_endCentre(body_state(body)) + sumOfSlices(body, 0));
    }
  }
  synchronise();
}

fn assembleModes(island: u32) {
  findEndCentres();
  for (var task = thread; firstBody + task / 6 * BODY_SIZE < endBody; task += THREADS) {
    let body = firstBody + task / 6 * BODY_SIZE;
    if (body_leadsModes(body)) {
      assembleModeRow(island, body, task % 6);
    }
  }
  synchronise();
  for (var index = thread; index < triangleIndex(island_modeCount(island), 0); index += THREADS) {
    let place = blockPlace(index);
    let block = island_modeMatrix(island) + index * BLOCK_SIZE;
    let value = transpose(block_value(block));
    set_block_value(block, value + f32(place.x == place.y) * COARSE_RIDGE * mat3x3f(value[0].x, 0, 0, 0, value[1].y, 0, 0, 0, value[2].z));
  }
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
