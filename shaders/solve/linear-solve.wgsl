// Newton's linear system, and conjugate gradients on it. The twin of system.ts and index.ts in cpu/wasm/solve/newton/.

fn lineariseNodes() {
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    var added = mat3x3f();
    var lumped = mat3x3f();
    for (var entry = node_firstEntry(node); entry != 0; entry = entry_next(entry)) {
      let link = entry_link(entry);
      if (link_isActive(link)) {
        let K = probeStiffness(link, entry_probe(entry), entry_probe(entry));
        added += entryBlock(entry, K);
        lumped += select(abs(entry_weight(entry)), 0, link_isWide(link)) * K;
      }
    }
    let R = node_rotation(node);
    set_touched_stiffness(body_touched(at.body) + at.index, trace(added));
    if (isSheetBody(at.body)) {
      added += membraneBlock(at.body, at.index);
    }
    set_node_lumped(node, transpose(R) * lumped * R);
    set_node_inverseDiagonal(node, invertPositive(node_diagonal(node) + added));
    setResidual(node, select(vec3f(), -node_gradient(node) - linkLoad(node), node_isFree(node)));
    set_node_direction(node, vec3f());
    set_node_response(node, vec3f());
  }
  if (HAS_THIN) {
    refreshLines();
  }
  synchronise();
}

// Writes the residual and the diagonal blocks at the present Δu.
fn linearise(capShare: f32, wasWholeStep: bool) {
  measureLinks(capShare);
  scaleCaps(capShare);
  for (var at = firstItem(); find(&at, LINKS); at.index += THREADS) {
    lineariseLink(linkAt(at.body, at.index), state_capScale(body_state(at.body)), wasWholeStep);
  }
  synchronise();
  lineariseNodes();
}

fn multiplyElements(gasBodies: vec2u, shift: f32) {
  synchronise();
  measureGases(gasBodies, true);
  for (var at = firstItem(); find(&at, ELEMENTS); at.index += THREADS) {
    elementProduct(at.body, at.index, shift);
    addElementLoads(at.body, at.index, true, shift == 0);
  }
}

// Writes the matrix times the search direction, and returns the curvature along it.
fn multiply(island: u32, shift: f32) -> f32 {
  multiplyElements(gasBodiesOf(island), shift);
  for (var at = firstItem(); find(&at, LINKS); at.index += THREADS) {
    let link = linkAt(at.body, at.index);
    var loads = mat2x3f();
    if (link_isActive(link)) {
      loads = linkProduct(link, gatherProbes(link, SEARCH), shift == 0);
    }
    set_link_loads(link, loads);
  }
  synchronise();
  var curvature = 0.0;
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    let search = node_search(node);
    let product = select(vec3f(), ownLoad(at, search) + linkLoad(node), node_isFree(node));
    set_node_product(node, product);
    curvature += dot(search, product);
  }
  return sumOfScalar(curvature);
}

struct LinearSolve {
  // rᵀA⁻¹r before the first iteration, as the preconditioner estimates it.
  error: f32,
  iterations: u32,
  isIndefinite: u32,
  // The same before the last iteration, and where it may stop.
  lastError: f32,
  goal: f32,
}

// The linear iterations that are left, given those of Newton's method and the linear ones that are `spent`.
fn budgetLeft(island: u32, error: f32, spent: vec2u) -> u32 {
  let budgets = select(1u, UNSAFE_BUDGETS, error > island_unsafeError(island));
  let allowed = budgets * vec2u(header_newtonIterations(HEADER), header_linearIterations(HEADER));
  return select(allowed.y - spent.y, 0, any(spent >= allowed));
}

// Where a linear solve that began at `error` may stop.
fn goalOf(island: u32, error: f32) -> f32 {
  return clamp(island_aim(island), TIGHTEST_FORCING * error, LOOSEST_FORCING * error);
}

// Does nothing but measure the error, if that is within the first `goal` or there is no budget. Each turn takes one of
// the `passes`. Returns false if those run out, and another call then goes on.
fn findDirection(island: u32, solve: ptr<function, LinearSolve>, passes: ptr<function, u32>, spent: vec2u, shift: f32) -> bool {
  var isFound = false;
  while (*passes > 0) {
    *passes -= 1;
    let error = precondition(island);
    let iterations = (*solve).iterations;
    if (iterations == 0) {
      (*solve).error = error;
    }
    let budget = budgetLeft(island, (*solve).error, spent);
    isFound = error <= (*solve).goal || !isFinite(error) || iterations == min(budget, LONGEST_LINEAR_SOLVE);
    if (isFound) {
      break;
    }
    for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
      let node = nodeAt(at.body, at.index);
      var search = node_preconditioned(node);
      if (iterations > 0) {
        search += (error / (*solve).lastError) * node_search(node);
      }
      set_node_search(node, search);
    }
    let curvature = multiply(island, shift);
    isFound = curvature <= 0 || !isFinite(curvature);
    *solve = LinearSolve((*solve).error, iterations + 1, u32(isFound), error, goalOf(island, (*solve).error));
    if (isFound) {
      break;
    }
    for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
      let node = nodeAt(at.body, at.index);
      set_node_direction(node, node_direction(node) + (error / curvature) * node_search(node));
      setResidual(node, node_residual(node) - (error / curvature) * node_product(node));
      if (isThin(at.body)) {
        set_node_response(node, node_response(node) + (error / curvature) * ownLoad(at, vec3f()));
      }
    }
  }
  return isFound;
}
