// Assembles the preconditioner's two dense levels. The twin of cpu/coarse-solver.ts and cpu/rigid-modes.ts.

fn basisAt(body: u32, index: u32, column: u32) -> f32 {
  return rest[body_basis(body) + (index * body_coarseSize(body) + column) / 4][column % 4];
}

// Whether the body's links, step or material have changed enough to factor its matrix again. If so, notes them.
fn claimRefactor(body: u32, isFirst: bool) -> bool {
  var own = vec4f();
  for (var index = thread; index < body_nodeCount(body); index += THREADS) {
    // `linearise` has left each node's link stiffness in the list of touched nodes.
    own += touched_stiffness(body_touched(body) + index) * vec4f(restNode_position(restNodeAt(body, index)) / body_radius(body), 1);
  }
  let signature = sumOf(own);
  var isStale = false;
  if (thread == 0) {
    let state = body_state(body);
    let now = vec4f(body_inertia(body), body_mu(body), body_lambda(body), body_basisSerial(body));
    let age = state_coarseAge(state) + u32(isFirst);
    isStale = any(abs(now - state_factoredFor(state)) > REFACTOR_CHANGE * vec4f(now.xy, abs(now.z) + now.y, 0))
      || any(abs(signature - state_signature(state)) > vec4f(REFACTOR_CHANGE * signature.w / 2))
      || (signature.w > 0 && age > REFACTOR_AGE);
    set_state_coarseAge(state, select(age, 0, isStale));
    if (isStale) {
      set_state_factoredFor(state, now);
      set_state_signature(state, signature);
    }
  }
  return sumOfScalar(f32(isStale)) > 0;
}

fn assembleCoarse(body: u32) {
  let touched = body_touched(body);
  var touchedCount = 0u;
  for (var first = 0u; first < body_nodeCount(body); first += THREADS) {
    let index = first + thread;
    let isTouched = index < body_nodeCount(body) && trace(node_lumped(nodeAt(body, index))) > 0;
    let rank = rankAmong(isTouched);
    if (isTouched) {
      set_touched_node(touched + touchedCount + rank.own, index);
    }
    touchedCount += rank.total;
  }
  synchronise();
  for (var index = thread; index < triangleIndex(body_coarseSize(body), 0); index += THREADS) {
    let place = blockPlace(index);
    let T = moment_value(body_moments(body) + index * MOMENT_SIZE);
    var block = body_lambda(body) * T + body_mu(body) * (transpose(T) + trace(T) * IDENTITY);
    for (var item = 0u; item < touchedCount; item++) {
      let member = touched_node(touched + item);
      block += basisAt(body, member, place.x) * basisAt(body, member, place.y) * node_lumped(nodeAt(body, member));
    }
    if (place.x == place.y) {
      block = withRidge(block) + body_inertia(body) * IDENTITY;
    }
    set_block_value(body_coarseMatrix(body) + index * BLOCK_SIZE, block);
  }
}

// A row over many nodes adds ρ·g·gᵀ, where g is its gradient in the coarse space.
fn addWideRow(body: u32, link: u32) {
  for (var column = thread; column < body_coarseSize(body); column += THREADS) {
    var gradient = vec3f();
    let others = mat2x3f(link_values(link)[1], link_values(link)[0]);
    for (var entry = link_entries(link); entry < link_endEntry(link) && link_isActive(link); entry += ENTRY_SIZE) {
      if (entry_body(entry) == body) {
        gradient += basisAt(body, entry_index(entry), column) * (entryLoad(entry, others) * node_rotation(entry_node(entry)));
      }
    }
    blockLine[column][0] = gradient;
  }
  workgroupBarrier();
  for (var index = thread; index < triangleIndex(body_coarseSize(body), 0); index += THREADS) {
    let place = blockPlace(index);
    let block = body_coarseMatrix(body) + index * BLOCK_SIZE;
    let added = link_penalty(link) * outer(blockLine[place.x][0], blockLine[place.y][0]);
    set_block_value(block, block_value(block) + added + f32(place.x == place.y) * COARSE_RIDGE * trace(added) * IDENTITY);
  }
  workgroupBarrier();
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

fn assembleModes(island: u32) {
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

// With `isLast`, only the rigid-mode level, and that whether it has changed or not.
fn refreshCoarseMatrices(island: u32, isFirst: bool, isLast: bool) {
  let isShared = island_usesModes(island);
  usesModes = isShared || isLast;
  var hasChanged = isFirst;
  // The place after the last body stands for the rigid-mode level.
  for (var body = island_firstBody(island); body <= island_endBody(island); body += BODY_SIZE) {
    var matrix = island_modeMatrix(island);
    var size = 0u;
    if (body == island_endBody(island)) {
      if (isLast || (hasChanged && isShared)) {
        assembleModes(island);
        size = island_modeCount(island);
      }
    } else if (!isLast && !body_isRigid(body) && claimRefactor(body, isFirst)) {
      hasChanged = true;
      assembleCoarse(body);
      for (var index = 0u; index < island_rowCount(island); index++) {
        let row = island_rows(island) + index * ROW_SIZE;
        if (row_isWide(row) && row_penalty(row) > 0 && (row_firstBody(row) == body || row_secondBody(row) == body)) {
          addWideRow(body, linkAt(firstBody, index));
        }
      }
      matrix = body_coarseMatrix(body);
      size = body_coarseSize(body);
    }
    factorMatrix(matrix, size);
  }
}
