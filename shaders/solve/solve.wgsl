// One workgroup an island: the whole of Newton's method, for as many iterations as it needs. In a large scene it pauses
// after so many passes over its elements, and goes on in the next dispatch, so that none of them runs for long.
// The twin of cpu/wasm/solve/newton/index.ts.

const RUNNING = 0u;
const PAUSED = 1u;
const FINISHED = 2u;

struct Newton {
  stage: u32,
  // The last turn solves exactly for the bodies' rigid motions, so that an unfinished solve loses no momentum.
  // It goes through the same calls, because a compiler copies a function to each place that calls it.
  isLast: u32,
  // Newton's iterations and the linear ones.
  spent: vec2u,
  shift: f32,
  error: f32,
  firstError: f32,
  @size(PAUSE_BYTES - 28) solve: LinearSolve,
}

// The host clears it before the first dispatch. `wanted` is the number of workgroups, if any island is unfinished.
struct Pauses {
  wanted: atomic<u32>,
  ofIsland: array<Newton>,
}

@group(0) @binding(4) var<storage, read_write> pauses: Pauses;

var<workgroup> uniformNewton: Newton;

fn beginIsland(island: u32) {
  for (var at = firstItem(); find(&at, LOAD_POINTS); at.index += THREADS) {
    beginLoadPoint(at.body, at.index);
  }
  findRetreats();
  retreatGuesses();
  beginRows(island);
  listEntries();
}

// Goes along the last direction, and sets up the linear system for the next.
fn beginIteration(island: u32, at: ptr<function, Newton>) {
  let isFirst = (*at).spent.x == 0;
  let isLast = (*at).isLast != 0;
  let wasIndefinite = (*at).solve.isIndefinite != 0;
  if (!isLast) {
    var taken = 0.0;
    if (!wasIndefinite || (*at).solve.iterations > 1) {
      taken = searchLine(island, isFirst);
    }
    if (taken == 1 && !wasIndefinite) {
      (*at).shift /= SHIFT_GROWTH;
    }
    linearise(capShareAt((*at).spent.x, taken), taken == 1);
  }
  refreshCoarseMatrices(island, isFirst, isLast);
  (*at).solve = LinearSolve(0, 0, 0, 0, select(1, NEGLIGIBLE_SHARE, isFirst) * island_limit(island));
}

// Returns whether the island is solved.
fn endIteration(island: u32, at: ptr<function, Newton>) -> bool {
  if ((*at).isLast != 0) {
    return true;
  }
  let solve = (*at).solve;
  (*at).error = solve.error;
  (*at).firstError = select((*at).firstError, solve.error, (*at).spent.x == 0);
  (*at).isLast = u32(solve.iterations == 0);
  (*at).spent += vec2u(1 - (*at).isLast, solve.iterations);
  if (solve.isIndefinite != 0) {
    (*at).shift = max(FIRST_SHIFT, SHIFT_GROWTH * (*at).shift);
  }
  return solve.iterations == 0 && island_modeCount(island) == 0;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  mentionBuffers();
  thread = lane;
  let island = header_islands(HEADER) + group.x * ISLAND_SIZE;
  firstBody = island_firstBody(island);
  endBody = island_endBody(island);
  if (thread == 0) {
    uniformNewton = pauses.ofIsland[group.x];
  }
  var at = workgroupUniformLoad(&uniformNewton);
  if (at.stage == FINISHED) {
    return;
  }
  if (at.stage == RUNNING) {
    beginIsland(island);
  }
  var passes = header_passes(HEADER);
  loop {
    if (at.stage != PAUSED) {
      beginIteration(island, &at);
    }
    usesModes = island_usesModes(island) || at.isLast != 0;
    var solve = at.solve;
    let isFound = findDirection(island, &solve, &passes, select(at.spent, vec2u(1 << 30), at.isLast != 0), at.shift);
    at.solve = solve;
    at.stage = select(PAUSED, RUNNING, isFound);
    if (!isFound || endIteration(island, &at)) {
      break;
    }
  }
  if (at.stage != PAUSED) {
    at.stage = FINISHED;
    let hasRunAway = sumOfScalar(takeModes(island_modeVectors(island))) > 0;
    settleContacts();
    concludeIsland(island, at.spent, at.error, at.firstError, hasRunAway);
  }
  if (thread == 0) {
    pauses.ofIsland[group.x] = at;
    atomicMax(&pauses.wanted, select(0, header_wholeIslandCount(HEADER), at.stage == PAUSED));
  }
}
