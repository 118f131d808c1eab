// Newton's method of solve.wgsl, as a list of tasks that is worked off over many dispatches, or rounds. Every workgroup
// of an island keeps its own copy of the progress, and all decide alike, because all add the same sums in the same order.

// Within a round, tasks run in this order.
const BEGIN = 1u << 0;
const UPDATE = 1u << 1;
const PAUSE = 1u << 2;
const AIM = 1u << 3;
const BISECT = 1u << 4;
const LIST = 1u << 5;
const MOVE = 1u << 6;
const FORCES = 1u << 7;
const GRADIENT = 1u << 8;
const LINEARISE_LINKS = 1u << 9;
const LINEARISE_NODES = 1u << 10;
const FACTOR = 1u << 11;
const RESTRICT = 1u << 12;
const SOLVE_BODIES = 1u << 13;
const SOLVE_MODES = 1u << 14;
const ADD_MODES = 1u << 15;
const PRODUCT = 1u << 16;
const TAKE_MODES = 1u << 17;
const SETTLE = 1u << 18;
const CONCLUDE = 1u << 19;

const TRIAL = MOVE | FORCES | GRADIENT;
const LINEARISE = LINEARISE_LINKS | LINEARISE_NODES | FACTOR;
const PRECONDITION = RESTRICT | SOLVE_BODIES | SOLVE_MODES | ADD_MODES;

// A round of BISECT tries so many lengths at once, which is as good as four bisections.
const SAMPLES = 16u;
const BISECT_ROUNDS = BISECTIONS / 4;

struct Progress {
  search: Search,
  round: u32,
  // The tasks of the last round, and those that follow them with no decision between.
  done: u32,
  pending: u32,
  // Newton's iterations and the linear ones, before this linear solve. Then its own, and the most that it may take.
  spent: vec2u,
  iterations: u32,
  allowed: u32,
  attempts: u32,
  bisections: u32,
  isIndefinite: u32,
  hasRunAway: u32,
  shift: f32,
  // r·z when this linear solve began, where it may stop, in the last iteration, and now.
  error: f32,
  goal: f32,
  lastProduct: f32,
  product: f32,
  // z·A·p and p·A·p, of the last p.
  coupling: f32,
  curvature: f32,
  alpha: f32,
  beta: f32,
}

// The tasks whose results another workgroup needs, so that the round ends with them.
fn roundEndsOf(share: u32) -> u32 {
  let always = BEGIN | AIM | BISECT | GRADIENT | LINEARISE_LINKS | LINEARISE_NODES | PRODUCT | TAKE_MODES | SETTLE | CONCLUDE;
  return always | select(PAUSE | SOLVE_BODIES, LIST | MOVE | FORCES | RESTRICT | ADD_MODES, share_hasCutBodies(share));
}

fn roundsFor(share: u32, tasks: u32) -> u32 {
  return countOneBits(tasks & roundEndsOf(share));
}

// Among whole bodies the product needs no round of its own, so it is made before it is known to be wanted.
fn preconditioning(share: u32) -> u32 {
  return PRECONDITION | select(PRODUCT, 0, share_hasCutBodies(share));
}

// From a rejected trial to the end of the step.
fn roundsToBacktrack(share: u32) -> u32 {
  return BISECT_ROUNDS + roundsFor(share, TRIAL | LINEARISE | preconditioning(share) | TAKE_MODES | SETTLE | CONCLUDE);
}

// The linear iterations that leave room for a line search with one backtrack, and for the end of the step.
fn iterationsLeft(share: u32, round: u32) -> u32 {
  let needed = round + roundsFor(share, select(0, AIM, share_hasThin(share)) | TRIAL) + roundsToBacktrack(share);
  return (max(island_rounds(share_island(share)), needed) - needed) / roundsFor(share, UPDATE | PRECONDITION | PRODUCT);
}

fn endLinearSolve(at: ptr<function, Progress>, share: u32) -> u32 {
  if ((*at).iterations == 0) {
    return SOLVE_MODES | TAKE_MODES;
  }
  let hasDirection = (*at).isIndefinite == 0 || (*at).iterations > 1;
  (*at).spent += vec2u(1, (*at).iterations);
  (*at).iterations = 0;
  (*at).attempts = 0;
  (*at).search.taken = 0;
  (*at).search.length = f32(hasDirection);
  return select(TRIAL, AIM, share_hasThin(share) && hasDirection);
}

// `sums` is r·z and z·A·p.
fn afterPreconditioning(at: ptr<function, Progress>, share: u32, sums: vec2f) -> u32 {
  let island = share_island(share);
  (*at).lastProduct = (*at).product;
  (*at).product = sums.x;
  (*at).coupling = sums.y;
  var goal = (*at).goal;
  if ((*at).iterations == 0) {
    goal = select(1, NEGLIGIBLE_SHARE, (*at).spent.x == 0) * island_limit(island);
    // After Eisenstat and Walker: where Newton's last iteration gained little, a closer linear solve would waste rounds.
    // Not while friction's caps still follow in full, because they would keep its error.
    let gain = select(0, sums.x / (*at).error, (*at).spent.x > FULL_CAP_UPDATES);
    (*at).goal = max(goalOf(island, sums.x), min(gain / 2, LOOSEST_FORCING) * sums.x);
    (*at).error = sums.x;
    (*at).isIndefinite = 0;
    // With half of the rounds, so that there is time to linearise again.
    let affordable = (iterationsLeft(share, (*at).round) + 1) / 2;
    let hasNewtonLeft = budgetLeft(island, sums.x, vec2u((*at).spent.x, 0)) > 0;
    (*at).allowed = select(0, min(LONGEST_LINEAR_SOLVE, affordable), hasNewtonLeft);
  }
  if (sums.x <= goal || !isFinite(sums.x) || (*at).allowed == 0) {
    return endLinearSolve(at, share);
  }
  return PRODUCT;
}

// As Chronopoulos and Gear do, it takes z·A·z, from which p·A·p follows with no further sum.
fn afterProduct(at: ptr<function, Progress>, share: u32, ownCurvature: f32) -> u32 {
  (*at).beta = 0;
  var curvature = ownCurvature;
  if ((*at).iterations > 0) {
    (*at).beta = (*at).product / (*at).lastProduct;
    curvature += (*at).beta * (2 * (*at).coupling + (*at).beta * (*at).curvature);
  }
  (*at).iterations++;
  if (curvature <= 0 || !isFinite(curvature)) {
    (*at).isIndefinite = 1;
    (*at).shift = max(FIRST_SHIFT, SHIFT_GROWTH * (*at).shift);
    return endLinearSolve(at, share);
  }
  (*at).curvature = curvature;
  (*at).alpha = (*at).product / curvature;
  // The next r·z would take rounds of its own, so the last iteration is foreseen from the rate of the one before.
  if ((*at).iterations == (*at).allowed || ((*at).iterations > 1 && (*at).beta * (*at).product <= (*at).goal)) {
    return UPDATE | PAUSE | endLinearSolve(at, share);
  }
  return UPDATE | preconditioning(share);
}

// The first of `sums` is `startSlopes`, and the second the slopes at the trial.
fn afterTrial(at: ptr<function, Progress>, share: u32, sums: mat4x4f) -> u32 {
  if ((*at).spent.x > 0) {
    var search = (*at).search;
    if ((*at).attempts == 0) {
      search = beginSearch(sums[0], search.length);
    }
    let isAccepted = acceptsTrial(&search, sums[1].xy);
    (*at).search = search;
    (*at).attempts++;
    (*at).bisections = 0;
    if (!isAccepted && (*at).attempts <= BACKTRACKS && (*at).round + roundsToBacktrack(share) <= island_rounds(share_island(share))) {
      return select(TRIAL, BISECT, search.low < search.length);
    }
    if (search.taken == 1 && (*at).isIndefinite == 0) {
      (*at).shift /= SHIFT_GROWTH;
    }
  }
  return LINEARISE | preconditioning(share);
}

fn sampledLength(search: Search, sample: u32) -> f32 {
  return search.low + (search.length - search.low) * f32(sample) / f32(SAMPLES);
}

// `sums` is the links' slope at each `sampledLength`.
fn afterBisection(at: ptr<function, Progress>, sums: mat4x4f) -> u32 {
  let search = (*at).search;
  var below = 0u;
  for (var stride = SAMPLES / 2; stride > 0; stride /= 2) {
    let sample = below + stride;
    below = select(below, sample, slopeAt(search, sampledLength(search, sample)) + sums[sample / 4][sample % 4] <= 0);
  }
  (*at).search.low = sampledLength(search, below);
  (*at).search.length = select(sampledLength(search, below + 1), search.length, below + 1 == SAMPLES);
  (*at).search.expected = expectedSlope((*at).search);
  (*at).bisections++;
  return select(TRIAL, BISECT, (*at).bisections < BISECT_ROUNDS);
}

// The tasks up to the next decision, from the island's `sums` of the last round.
fn decide(at: ptr<function, Progress>, share: u32, sums: mat4x4f) -> u32 {
  let done = (*at).done;
  if ((done & AIM) != 0) {
    (*at).search.length = sums[0].x;
    return TRIAL;
  }
  if ((done & BISECT) != 0) {
    return afterBisection(at, sums);
  }
  if ((done & GRADIENT) != 0) {
    return afterTrial(at, share, sums);
  }
  if ((done & TAKE_MODES) != 0) {
    (*at).hasRunAway = u32(sums[0].x > 0);
    return SETTLE | CONCLUDE;
  }
  var tasks = BEGIN | LIST | FORCES | GRADIENT;
  if ((done & ADD_MODES) != 0) {
    tasks = afterPreconditioning(at, share, sums[0].xy);
  }
  if ((done & PRODUCT) != 0 && (tasks == PRODUCT || (done & ADD_MODES) == 0)) {
    tasks = afterProduct(at, share, sums[0].z);
  }
  return tasks;
}

// Takes the tasks of one round from those that are pending.
fn beginRound(at: ptr<function, Progress>, share: u32) {
  let upToEnd = (2u << countTrailingZeros((*at).pending & roundEndsOf(share))) - 1;
  (*at).done = (*at).pending & upToEnd;
  (*at).pending &= ~upToEnd;
  (*at).round++;
}
