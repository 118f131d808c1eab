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

// Writes the bodies' gradient at the present Δu, and returns this thread's share of its slope, beams and shells
// apart. `length` is as in `thinForces`.
fn evaluate(island: u32, length: f32) -> f32 {
  synchronise();
  measureGases(island, false);
  for (var at = firstItem(); find(&at, ELEMENTS); at.index += THREADS) {
    elementForces(at.body, at.index, length);
    addElementLoads(at.body, at.index, false, false);
  }
  synchronise();
  var slope = 0.0;
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    let gradient = ownLoad(at, node_step(node) - node_predicted(node));
    set_node_gradient(node, gradient);
    slope += select(dot(gradient, node_direction(node)), 0, isThin(at.body));
  }
  return slope;
}

// Returns the length taken. With `isFirst` there is no direction yet, and it only evaluates the guess.
fn searchLine(island: u32, isFirst: bool) -> f32 {
  var length = 1.0;
  // The slope of beams and shells at the start, and its rise by the linear model.
  var thin = vec2f();
  var start = 0.0;
  var allowance = 0.0;
  if (!isFirst) {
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
    let slopes = sumOf(own);
    if (HAS_THIN) {
      var turn = LARGEST_TURN;
      for (var at = firstItem(); find(&at, THIN_ELEMENTS); at.index += THREADS) {
        turn = max(turn, largestTurn(at.body, at.index));
      }
      length = leastOf(vec3f(select(1, LARGEST_TURN / turn, turn > LARGEST_TURN))).x;
    }
    start = slopes.x;
    thin = slopes.zw;
    allowance = SLOPE_SHARE * abs(slopes.x + slopes.y);
  }
  var taken = 0.0;
  var expected = -HUGE;
  for (var attempt = 0; attempt <= BACKTRACKS; attempt++) {
    for (var at = firstItem(); !isFirst && find(&at, NODES); at.index += THREADS) {
      let node = nodeAt(at.body, at.index);
      set_node_step(node, node_step(node) + (length - taken) * node_direction(node));
    }
    taken = length;
    let own = evaluate(island, select(length, -1, isFirst));
    if (isFirst) {
      return 0;
    }
    let slopes = sumOf(vec4f(own, linkSlope(length), 0, 0));
    if (isNan(slopes.x + slopes.y)) {
      // There is nothing to interpolate, so every bisection takes the nearer half.
      length /= f32(1u << BISECTIONS);
      expected = -HUGE;
      continue;
    }
    let end = select(HUGE, slopes.x + thin.x + length * thin.y, isFinite(slopes.x));
    if (end + slopes.y <= allowance || end - expected <= allowance) {
      break;
    }
    var low = select(0, length / 4, end - start > 8 * allowance);
    for (var bisection = 0; bisection < BISECTIONS; bisection++) {
      let middle = (low + length) / 2;
      if (mix(start, end, middle / taken) + sumOfScalar(linkSlope(middle)) <= 0) {
        low = middle;
      } else {
        length = middle;
      }
    }
    expected = min(mix(start, end, length / taken), start + 4 * allowance);
  }
  return taken;
}
