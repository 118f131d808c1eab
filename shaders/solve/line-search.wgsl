// Goes along Newton's direction by the slope of Φ. The twin of cpu/wasm/solve/newton/line-search.ts.

// This thread's share of the links' slope.
fn linkSlope(length: f32) -> f32 {
  var slope = 0.0;
  for (var at = firstItem(); find(&at, LINKS); at.index += THREADS) {
    let link = linkAt(at.body, at.index);
    let changes = link_changes(link);
    let gradient = linkGradient(link, link_values(link) + length * changes);
    slope += dot(gradient[0], changes[0]) + dot(gradient[1], changes[1]);
  }
  return slope;
}

// `length` is as in `thinForces`.
fn evaluateElements(gasBodies: vec2u, length: f32) {
  synchronise();
  measureGases(gasBodies, false);
  for (var at = firstItem(); find(&at, ELEMENTS); at.index += THREADS) {
    elementForces(at.body, at.index, length);
    addElementLoads(at.body, at.index, false, false);
  }
  synchronise();
}

// Writes the bodies' gradient at the present Δu, and returns this thread's share of its slope, beams and shells apart.
fn gatherGradient() -> f32 {
  var slope = 0.0;
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    let gradient = ownLoad(at, node_step(node) - node_predicted(node));
    set_node_gradient(node, gradient);
    slope += select(dot(gradient, node_direction(node)), 0, isThin(at.body));
  }
  return slope;
}

// This thread's share of the slopes where the search begins: the bodies', the links', and `Search.thin`.
fn startSlopes() -> vec4f {
  for (var at = firstItem(); find(&at, LINKS); at.index += THREADS) {
    let link = linkAt(at.body, at.index);
    set_link_changes(link, gatherProbes(link, DIRECTION));
  }
  var own = vec4f(0, linkSlope(0), 0, 0);
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    let terms = node_direction(node) * mat2x3f(node_gradient(node), node_response(node));
    own += vec4f(terms.x, 0, select(vec2f(), terms, isThin(at.body)));
  }
  return own;
}

// The longest step that this thread's beams and shells allow.
fn longestLength() -> f32 {
  var turn = LARGEST_TURN;
  for (var at = firstItem(); find(&at, THIN_ELEMENTS); at.index += THREADS) {
    turn = max(turn, largestTurn(at.body, at.index));
  }
  return select(1, LARGEST_TURN / turn, turn > LARGEST_TURN);
}

fn moveAlongDirection(length: f32) {
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    set_node_step(node, node_step(node) + length * node_direction(node));
  }
}

struct Search {
  // The slope of beams and shells at the start, and its rise by the linear model.
  thin: vec2f,
  // The nodes are at `taken`. The next trial is at `length`, which bisection may shorten as far as `low`.
  taken: f32,
  length: f32,
  low: f32,
  // The bodies' slope at 0 and at `taken`, and what they should have at `length`.
  start: f32,
  end: f32,
  expected: f32,
  allowance: f32,
}

fn beginSearch(slopes: vec4f, length: f32) -> Search {
  return Search(slopes.zw, 0, length, 0, slopes.x, 0, -HUGE, SLOPE_SHARE * abs(slopes.x + slopes.y));
}

// Takes the slopes of the bodies and of the links at `length`, where the nodes now are.
fn acceptsTrial(search: ptr<function, Search>, slopes: vec2f) -> bool {
  let length = (*search).length;
  (*search).taken = length;
  if (isNan(slopes.x + slopes.y)) {
    // There is nothing to interpolate, so every bisection takes the nearer half.
    (*search).length /= f32(1u << BISECTIONS);
    (*search).low = (*search).length;
    (*search).expected = -HUGE;
    return false;
  }
  let end = select(HUGE, slopes.x + (*search).thin.x + length * (*search).thin.y, isFinite(slopes.x));
  (*search).end = end;
  (*search).low = select(0, length / 4, end - (*search).start > 8 * (*search).allowance);
  return end + slopes.y <= (*search).allowance || end - (*search).expected <= (*search).allowance;
}

// The bodies' slope, taken to be linear between 0 and `taken`.
fn slopeAt(search: Search, length: f32) -> f32 {
  return mix(search.start, search.end, length / search.taken);
}

fn expectedSlope(search: Search) -> f32 {
  return min(slopeAt(search, search.length), search.start + 4 * search.allowance);
}

// Returns the length taken. With `isFirst` there is no direction yet, and it only evaluates the guess.
fn searchLine(island: u32, isFirst: bool) -> f32 {
  var search: Search;
  if (!isFirst) {
    search = beginSearch(sumOf(startSlopes()), 1);
    if (HAS_THIN) {
      search.length = leastOf(vec3f(longestLength())).x;
    }
  }
  for (var attempt = 0; attempt <= BACKTRACKS; attempt++) {
    if (!isFirst) {
      moveAlongDirection(search.length - search.taken);
    }
    evaluateElements(gasBodiesOf(island), select(search.length, -1, isFirst));
    let own = gatherGradient();
    if (isFirst) {
      return 0;
    }
    if (acceptsTrial(&search, sumOf(vec4f(own, linkSlope(search.length), 0, 0)).xy)) {
      break;
    }
    if (search.low < search.length) {
      for (var bisection = 0; bisection < BISECTIONS; bisection++) {
        let middle = (search.low + search.length) / 2;
        if (slopeAt(search, middle) + sumOfScalar(linkSlope(middle)) <= 0) {
          search.low = middle;
        } else {
          search.length = middle;
        }
      }
      search.expected = expectedSlope(search);
    }
  }
  return search.taken;
}
