// One workgroup an island: the whole of Newton's method, for as many iterations as it needs.
// The twin of cpu/wasm/solve/newton/index.ts.

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  mentionBuffers();
  thread = lane;
  let island = header_islands(HEADER) + group.x * ISLAND_SIZE;
  firstBody = island_firstBody(island);
  endBody = island_endBody(island);
  for (var at = firstItem(); find(&at, LOAD_POINTS); at.index += THREADS) {
    beginLoadPoint(at.body, at.index);
  }
  findRetreats();
  retreatGuesses();
  beginRows(island);
  listEntries();

  var newtonIterations = 0u;
  var linearIterations = 0u;
  var shift = 0.0;
  var error = 0.0;
  var firstError = 0.0;
  var solve: LinearSolve;
  // The last round solves exactly for the bodies' rigid motions, so that an unfinished solve loses no momentum.
  // It goes through the same calls, because a compiler copies a function to each place that calls it.
  var isLast = false;
  loop {
    let isFirst = newtonIterations == 0;
    if (!isLast) {
      var taken = 0.0;
      if (!solve.isIndefinite || solve.iterations > 1) {
        taken = searchLine(island, isFirst);
      }
      if (taken == 1 && !solve.isIndefinite) {
        shift /= SHIFT_GROWTH;
      }
      linearise(capShareAt(newtonIterations, taken), taken == 1);
    }
    refreshCoarseMatrices(island, isFirst, isLast);
    let spent = select(vec2u(newtonIterations, linearIterations), vec2u(1 << 30), isLast);
    solve = findDirection(island, select(1, NEGLIGIBLE_SHARE, isFirst) * island_limit(island), spent, shift);
    if (isLast) {
      break;
    }
    error = solve.error;
    firstError = select(firstError, error, isFirst);
    isLast = solve.iterations == 0;
    newtonIterations += u32(!isLast);
    linearIterations += solve.iterations;
    if (solve.isIndefinite) {
      shift = max(FIRST_SHIFT, SHIFT_GROWTH * shift);
    }
    if (isLast && island_modeCount(island) == 0) {
      break;
    }
  }

  let hasRunAway = sumOfScalar(takeModes(island_modeVectors(island))) > 0;
  settleContacts();
  concludeIsland(island, vec2u(newtonIterations, linearIterations), error, firstError, hasRunAway);
}
