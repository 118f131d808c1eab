// The first level of a beam's or a shell's preconditioner, in 3×3 blocks.
// It is cpu/wasm/solve/newton/thin-factor.ts for each line of sites alone, since one thread factors it. A beam is one line.

fn bandAt(body: u32, row: u32, column: u32) -> u32 {
  return body_band(body) + (row * BAND + row - column) * BLOCK_SIZE;
}

fn firstInBand(body: u32, row: u32) -> u32 {
  return restNode_firstInBand(restNodeAt(body, row));
}

// The gradients of nine strains with respect to one node, each times the root of its stiffness, and the node's h.
struct Gauges {
  plane: mat3x3f,
  axis: mat3x3f,
  bending: mat3x3f,
  h: vec3f,
}

fn gaugesAt(body: u32, point: u32, local: u32, T: mat3x3f, F: mat3x3f, gains: mat3x3f) -> Gauges {
  let h = rest[gradientsAt(body, point) + local].xyz * T;
  let q = rest[bendingAt(body, point) + local].xyz * gains[2];
  let moduli = body_thinModuli(body);
  let area = h.x * F[0] + h.y * F[1];
  let along = h.z * F[2];
  let isBeam = body_isBeam(body);
  return Gauges(
    mat3x3f(gains[0].x * (area + moduli.y * along), gains[0].y * (F * vec3f(h.x, -h.y, 0)), gains[0].y * (F * vec3f(h.yx, 0))),
    mat3x3f(gains[1].x * (along + moduli.w * area), gains[1].y * (F * vec3f(h.z, 0, h.x)), gains[1].y * (F * vec3f(0, h.zy))),
    mat3x3f(q.x * select(F[2], F[0], isBeam), q.y * select(F[2], F[1], isBeam), q.z * select(F[2], F[1], isBeam)),
    h,
  );
}

// The roots of the stiffnesses that go with each matrix of `Gauges`.
fn gainsAt(body: u32, point: u32) -> mat3x3f {
  let own = rest[gradientsAt(body, point)].w;
  let across = rest[gradientsAt(body, point) + 1].w;
  let volumes = select(vec2f(own, across), vec2f(across, own), body_isBeam(body));
  let moduli = body_thinModuli(body);
  let bending = body_elasticBending(body) + body_viscousBending(body);
  return mat3x3f(
    sqrt(volumes.x * vec3f(moduli.x, body_mu(body), 0)),
    sqrt(vec3f(volumes.y * moduli.z, across * body_mu(body), 0)),
    sqrt(own * select(bending[2], vec3f(bending[0].x, bending[1].yz), body_isBeam(body))),
  );
}

fn assembleBandRow(body: u32, row: u32, ridge: f32) {
  let size = body_elementNodes(body);
  let first = firstInBand(body, row);
  let restNode = restNodeAt(body, row);
  var blocks: array<mat3x3f, BAND>;
  for (var place = restNode_firstUse(restNode); place < restNode_endUse(restNode); place++) {
    let used = restIndex(body_uses(body) + place);
    let element = used / size;
    let masses = rowAt(body, body_masses(body), used);
    for (var point = element * body_elementPoints(body); point < (element + 1) * body_elementPoints(body); point++) {
      let stored = body_points(body) + point * THIN_POINT_SIZE;
      let T = thinFrame_frame(frameAt(body, point));
      let F = T + T * thinPoint_gradient(stored);
      let gains = gainsAt(body, point);
      let own = gaugesAt(body, point, used % size, T, F, gains);
      let pull = rest[gradientsAt(body, point)].w * diagonalOf(thinPoint_tension(stored)) * own.h;
      // The element's sites that are in the band, as bits.
      var sites = 0u;
      for (var local = 0u; local < size; local += NODES_PER_SITE) {
        let site = memberOf(body, element, local);
        sites |= select(0, ((1u << NODES_PER_SITE) - 1) << local, site >= first && site <= row);
      }
      for (; sites != 0; sites &= sites - 1) {
        let local = countTrailingZeros(sites);
        let column = memberOf(body, element, local);
        let other = gaugesAt(body, point, local, T, F, gains);
        let inertia = body_inertia(body) * rest[masses + local / 4][local % 4] / f32(body_elementPoints(body));
        if (column <= row) {
          blocks[row - column] += own.plane * transpose(other.plane) + own.axis * transpose(other.axis)
            + own.bending * transpose(other.bending) + (inertia + dot(pull, other.h)) * IDENTITY;
        }
      }
    }
  }
  for (var entry = node_firstEntry(nodeAt(body, row)); entry != 0; entry = entry_next(entry)) {
    let link = entry_link(entry);
    // See `firstLinked` in cpu/wasm/solve/newton/thin-factor.ts.
    var firstLinked = first;
    for (var other = link_entries(link); other < link_endEntry(link) && link_isActive(link); other += ENTRY_SIZE) {
      if (entry_body(other) == body && entry_index(other) < first && entry_index(other) >= firstInBand(body, first)) {
        firstLinked = siteOf(body, row);
      }
    }
    for (var other = link_entries(link); other < link_endEntry(link) && link_isActive(link); other += ENTRY_SIZE) {
      let column = entry_index(other);
      if (entry_body(other) == body && column >= firstLinked && column <= row) {
        let K = probeStiffness(link, entry_probe(entry), entry_probe(other));
        blocks[row - column] += entry_weight(entry) * entry_weight(other) * K;
      }
    }
  }
  blocks[0] += ridge * entrywise(blocks[0], IDENTITY);
  for (var column = first; column <= row; column++) {
    set_block_value(bandAt(body, row, column), blocks[row - column]);
  }
}

// One thread makes L and D⁻¹ of one line's L·D·Lᵀ. A pinned node's D⁻¹ is zero.
// Returns whether rounding left every pivot positive.
fn factorLine(body: u32, line: u32) -> bool {
  var isSound = true;
  for (var row = restIndex(body_lines(body) + line); row < restIndex(body_lines(body) + line + 1); row++) {
    let first = firstInBand(body, row);
    var scaled: array<mat3x3f, BAND>;
    for (var column = first; column <= row; column++) {
      let entry = block_value(bandAt(body, row, column));
      var sum = entry;
      for (var k = first; k < column; k++) {
        sum -= scaled[row - k] * transpose(block_value(bandAt(body, column, k)));
      }
      scaled[row - column] = sum;
      if (column < row) {
        sum = sum * block_value(bandAt(body, column, column));
      } else {
        let isPositive = all(diagonalOf(sum) > vec3f()) && determinant(sum * (1 / trace(sum))) > 0;
        isSound &= isPositive || !node_isFree(nodeAt(body, row));
        sum = selectMatrix(mat3x3f(), invertPositive(selectMatrix(entry, sum, isPositive)), node_isFree(nodeAt(body, row)));
      }
      set_block_value(bandAt(body, row, column), sum);
    }
  }
  return isSound;
}

// Writes the line's `preconditioned` from its `residual`.
fn solveLine(body: u32, line: u32) {
  let start = restIndex(body_lines(body) + line);
  let end = restIndex(body_lines(body) + line + 1);
  for (var row = start; row < end; row++) {
    var sum = node_residual(nodeAt(body, row));
    for (var column = firstInBand(body, row); column < row; column++) {
      sum -= block_value(bandAt(body, row, column)) * node_preconditioned(nodeAt(body, column));
    }
    set_node_preconditioned(nodeAt(body, row), sum);
  }
  for (var left = end; left > start; left--) {
    let column = left - 1;
    var sum = block_value(bandAt(body, column, column)) * node_preconditioned(nodeAt(body, column));
    for (var row = left; row < min(end, column - column % NODES_PER_SITE + BAND); row++) {
      sum -= node_preconditioned(nodeAt(body, row)) * block_value(bandAt(body, row, column));
    }
    set_node_preconditioned(nodeAt(body, column), sum);
  }
}

fn refreshLines() {
  for (var attempt = 0; attempt < 2; attempt++) {
    for (var at = firstItem(); find(&at, THIN_NODES); at.index += THREADS) {
      assembleBandRow(at.body, at.index, select(COARSE_RIDGE, LINE_RIDGE, attempt > 0));
    }
    synchronise();
    var failures = 0.0;
    for (var at = firstItem(); find(&at, LINES); at.index += THREADS) {
      failures += f32(!factorLine(at.body, at.index));
    }
    if (sumOfScalar(failures) == 0) {
      break;
    }
  }
}
