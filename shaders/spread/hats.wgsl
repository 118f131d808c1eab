// A large body's levels between its nodes and its coarse space. The twin of cpu/wasm/solve/newton/hats.ts.
// A segment is what one part has of one hat, and is summed in pieces. In the next round, a part adds up the segments of
// each hat that it has one of, which are siblings. `hats` is the record of the workgroup's one body.

// An index and a weight.
fn hatTermAt(first: u32, term: u32) -> vec2f {
  let two = rest[first + term / 2];
  return select(two.xy, two.zw, term % 2 == 1);
}

fn listAt(starts: u32, index: u32) -> vec2u {
  return vec2u(restIndex(starts + index), restIndex(starts + index + 1));
}

fn segmentAt(hats: u32, index: u32) -> u32 {
  return hats_segments(hats) + index * SEGMENT_SIZE;
}

// With `isStiffness` it sums the links' stiffness, and otherwise the residual.
fn sumSegments(hats: u32, isStiffness: bool) {
  let segments = listAt(hats_segmentStarts(hats), part);
  let end = restIndex(hats_pieceStarts(hats) + segments.y);
  for (var piece = restIndex(hats_pieceStarts(hats) + segments.x) + thread; piece < end; piece += THREADS) {
    let terms = listAt(hats_termStarts(hats), piece);
    var sum = vec3f();
    for (var place = terms.x; place < terms.y; place++) {
      let term = hatTermAt(hats_bySegment(hats), place);
      if (isStiffness) {
        sum += term.y * term.y * spreadNode_linkStiffness(spreadNodeAt(firstBody, u32(term.x)));
      } else {
        sum += term.y * node_unturnedResidual(nodeAt(firstBody, u32(term.x)));
      }
    }
    set_vector_value(hats_pieces(hats) + piece, sum);
  }
  synchronise();
  for (var segment = segments.x + thread; segment < segments.y; segment += THREADS) {
    let pieces = listAt(hats_pieceStarts(hats), segment);
    var sum = vec3f();
    for (var piece = pieces.x; piece < pieces.y; piece++) {
      sum += vector_value(hats_pieces(hats) + piece);
    }
    set_vector_value(segmentAt(hats, segment) + u32(isStiffness), sum);
  }
}

fn sumOfSiblings(hats: u32, segment: u32, isStiffness: bool) -> vec3f {
  let own = hats_restSegments(hats) + segment * REST_SEGMENT_SIZE;
  var sum = vec3f();
  for (var place = restSegment_firstSibling(own); place < restSegment_endSibling(own); place++) {
    sum += vector_value(segmentAt(hats, restIndex(hats_siblings(hats) + place)) + u32(isStiffness));
  }
  return sum;
}

// Gives each node a diagonal that is no less than its links' lumped stiffness, with that of wide rows too.
fn sumHatLinks(hats: u32) {
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let node = nodeAt(at.body, at.index);
    var lumped = mat3x3f();
    for (var entry = node_firstEntry(node); entry != 0; entry = entry_next(entry)) {
      if (link_isActive(entry_link(entry))) {
        lumped += abs(entry_weight(entry)) * probeStiffness(entry_link(entry), entry_probe(entry), entry_probe(entry));
      }
    }
    lumped = transpose(node_rotation(node)) * lumped * node_rotation(node);
    set_spreadNode_linkStiffness(spreadNodeAt(at.body, at.index), abs(lumped[0]) + abs(lumped[1]) + abs(lumped[2]));
  }
  synchronise();
  sumSegments(hats, true);
}

fn invertHats(hats: u32) {
  let segments = listAt(hats_segmentStarts(hats), part);
  for (var segment = segments.x + thread; segment < segments.y; segment += THREADS) {
    let own = hats_restSegments(hats) + segment * REST_SEGMENT_SIZE;
    let added = body_inertia(firstBody) * restSegment_mass(own) + sumOfSiblings(hats, segment, true);
    let block = elasticBlock(firstBody, restSegment_moments(own)) + mat3x3f(added.x, 0, 0, 0, added.y, 0, 0, 0, added.z);
    set_segment_inverse(segmentAt(hats, segment), select(HAT_SHARE, 1, isSheetBody(firstBody)) * invertPositive(block));
  }
}

// Adds the levels to `preconditioned`.
fn solveHats(hats: u32) {
  let segments = listAt(hats_segmentStarts(hats), part);
  for (var segment = segments.x + thread; segment < segments.y; segment += THREADS) {
    let own = segmentAt(hats, segment);
    set_segment_value(own, segment_inverse(own) * sumOfSiblings(hats, segment, false));
  }
  synchronise();
  for (var at = firstItem(); find(&at, NODES); at.index += THREADS) {
    let terms = listAt(hats_nodeStarts(hats), at.index);
    var sum = vec3f();
    for (var place = terms.x; place < terms.y; place++) {
      let term = hatTermAt(hats_byNode(hats), place);
      sum += term.y * segment_value(segmentAt(hats, u32(term.x)));
    }
    let node = nodeAt(at.body, at.index);
    set_node_preconditioned(node, node_preconditioned(node) + node_rotation(node) * sum);
  }
}
