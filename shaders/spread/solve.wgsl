// One round of a spread island's solve. The host dispatches it a fixed number of times, and a workgroup only reads what
// another has written in an earlier round.

// The sums take turns, so that one round's are still read while the next one's are written.
struct Ledger {
  sums: array<mat4x4f, 2>,
  @size(LEDGER_BYTES - 128) progress: Progress,
}

// The host clears it before the first round. `wanted` is the number of workgroups, if any island is unfinished.
struct Ledgers {
  wanted: atomic<u32>,
  ofShare: array<Ledger>,
}

@group(0) @binding(4) var<storage, read_write> ledgers: Ledgers;

var<workgroup> uniformProgress: Progress;

// How many vec4s the tasks sum.
fn widthOf(tasks: u32) -> u32 {
  return select(select(1u, 2u, (tasks & GRADIENT) != 0), SAMPLES / 4, tasks == BISECT);
}

fn sumOverIsland(share: u32, round: u32, tasks: u32) -> mat4x4f {
  let takesLeast = (tasks & AIM) != 0;
  var sums: mat4x4f;
  for (var column = 0u; column < widthOf(tasks); column++) {
    var own = vec4f(select(0, HUGE, takesLeast));
    for (var other = share_firstInIsland(share) + thread; other < share_endOfIsland(share); other += THREADS) {
      own = combine(own, ledgers.ofShare[other].sums[round % 2][column], takesLeast);
    }
    sums[column] = reduce(own, takesLeast);
  }
  return sums;
}

// Returns this thread's share of the sums that `decide` wants.
fn runTasks(share: u32, at: Progress) -> mat4x4f {
  let island = share_island(share);
  let tasks = at.done;
  let gasBodies = vec2u(share_firstBody(share), min(share_endBody(share), island_gasEnd(island)));
  let modeVectors = share_modeVectors(share);
  let hats = share_hats(share);
  let isFirst = at.spent.x == 0;
  let leads = share_firstBody(share) == island_firstBody(island) && share_part(share) == 0;
  var own: mat4x4f;
  if ((tasks & BEGIN) != 0) {
    for (var point = firstItem(); find(&point, LOAD_POINTS); point.index += THREADS) {
      beginLoadPoint(point.body, point.index);
    }
    if (share_part(share) == 0) {
      findRetreats();
    }
    if (leads) {
      beginRows(island);
    }
  }
  if ((tasks & UPDATE) != 0) {
    updateNodes(at.alpha, at.beta);
  }
  if (HAS_THIN && (tasks & AIM) != 0) {
    synchronise();
    own[0].x = longestLength();
  }
  for (var sample = 1u; (tasks & BISECT) != 0 && sample < SAMPLES; sample++) {
    own[sample / 4][sample % 4] = linkSlope(sampledLength(at.search, sample));
  }
  if ((tasks & LIST) != 0) {
    retreatGuesses();
    listEntries();
  }
  if ((tasks & MOVE) != 0) {
    moveAlongDirection(at.search.length - at.search.taken);
  }
  if ((tasks & FORCES) != 0) {
    evaluateElements(gasBodies, select(at.search.length, -1, isFirst));
  }
  if ((tasks & GRADIENT) != 0) {
    if (!isFirst && at.attempts == 0) {
      own[0] = startSlopes();
    }
    own[1] = vec4f(gatherGradient(), linkSlope(at.search.length), 0, 0);
    sumTrial(at.search.length, capShareAt(at.spent.x, at.search.length));
  }
  if ((tasks & LINEARISE_LINKS) != 0) {
    lineariseOwnLinks(capShareAt(at.spent.x, at.search.taken), at.search.taken == 1);
  }
  if ((tasks & LINEARISE_NODES) != 0) {
    lineariseNodes();
    sumOwnLevels(island);
    if (hats != 0) {
      sumHatLinks(hats);
    }
  }
  if ((tasks & FACTOR) != 0 && share_part(share) == 0) {
    factorOwnLevels(share, isFirst);
  }
  if ((tasks & FACTOR) != 0 && hats != 0) {
    invertHats(hats);
  }
  if ((tasks & RESTRICT) != 0) {
    restrictToTotals();
    if (hats != 0) {
      sumSegments(hats, false);
    }
  }
  if ((tasks & SOLVE_BODIES) != 0) {
    solveBodies(island);
    if (hats != 0) {
      solveHats(hats);
    }
  }
  if ((tasks & SOLVE_MODES) != 0 && (island_usesModes(island) || (tasks & TAKE_MODES) != 0)) {
    solveModes(island, modeVectors);
  }
  if ((tasks & ADD_MODES) != 0) {
    own[0] = vec4f(addModes(modeVectors), 0, 0);
  }
  if ((tasks & PRODUCT) != 0) {
    usesModes = island_usesModes(island);
    own[0].z = multiplyOwn(gasBodies, modeVectors, at.shift);
  }
  if ((tasks & TAKE_MODES) != 0) {
    own[0].x = takeModes(modeVectors);
  }
  if ((tasks & SETTLE) != 0) {
    settleContacts();
  }
  if ((tasks & CONCLUDE) != 0 && leads) {
    endBody = island_endBody(island);
    parts = 1;
    // Its few iterations may leave it far from its answer, but that is not to have diverged.
    concludeIsland(island, at.spent, at.error, HUGE, at.hasRunAway != 0);
  }
  return own;
}

@compute @workgroup_size(THREADS)
fn rounds(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = enterShare(group.x, lane);
  firstBody = share_firstBody(share);
  endBody = share_endBody(share);
  if (thread == 0) {
    uniformProgress = ledgers.ofShare[group.x].progress;
  }
  var at = workgroupUniformLoad(&uniformProgress);
  if (at.done == CONCLUDE) {
    return;
  }
  if (at.pending == 0) {
    at.pending = decide(&at, share, sumOverIsland(share, at.round, at.done));
  }
  beginRound(&at, share);
  let own = runTasks(share, at);
  for (var column = 0u; at.pending == 0 && column < widthOf(at.done); column++) {
    let sum = reduce(own[column], (at.done & AIM) != 0);
    if (thread == 0) {
      ledgers.ofShare[group.x].sums[at.round % 2][column] = sum;
    }
  }
  if (thread == 0) {
    ledgers.ofShare[group.x].progress = at;
    atomicStore(&ledgers.wanted, header_shareCount(HEADER));
  }
}
