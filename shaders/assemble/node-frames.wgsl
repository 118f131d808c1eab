// How the material about each node has turned. The twin of cpu/wasm/assemble/node-frames.ts.

// From the mean F of the node's elements: its rotation and its diagonal block.
fn orientNode(body: u32, index: u32, fallback: mat3x3f, isUntangling: bool) {
  let node = nodeAt(body, index);
  let restNode = restNodeAt(body, index);
  if (isSheetBody(body)) {
    // A fold turns a sheet so sharply that smooth functions which turned with it would be far from smooth.
    set_node_rotation(node, IDENTITY);
    set_node_diagonal(node, (body_inertia(body) * restNode_massDiagonal(restNode) + bendingLoad(body, index).x) * IDENTITY);
    return;
  }
  var mean = mat3x3f();
  var stiffening = 1.0;
  for (var place = restNode_firstUse(restNode); place < restNode_endUse(restNode) && !isUntangling; place++) {
    let used = restIndex(body_uses(body) + place);
    let survey = body_elementForces(body) + used - used % body_elementNodes(body);
    mean += block_value(survey) * (1 / body_volume(body));
    stiffening = max(stiffening, scalar_value(survey + BLOCK_SIZE));
  }
  var R = polar(mean, fallback);
  if (isPosed(body)) {
    R = node_rotation(node);
  }
  let T = R * restNode_moments(restNode) * transpose(R);
  let own = body_mu(body) * trace(T) + body_inertia(body) * restNode_massDiagonal(restNode);
  set_node_rotation(node, R);
  set_node_diagonal(node, (body_lambda(body) + body_mu(body)) * stiffening * T + own * IDENTITY);
}
