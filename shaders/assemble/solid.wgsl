// The work of one solid element. It is a template, which sources.ts fills in for each type of element: a line that names
// the node's number is repeated for every node.

const ROW_$TYPE = ($NODES + 3) / 4;

// ∂Φ/∂Δu: the inertial, elastic and viscous forces.
fn elementForces_$TYPE(body: u32, element: u32) {
  let member$n = u32(rest[body_connectivity(body) + element * ROW_$TYPE + $n / 4][$n % 4]);
  let displacement$n = strainingDisplacement(body, member$n);
  let step$n = strainingStep(body, member$n);
  var force$n = vec3f();
  for (var local = 0u; local < $NODES; local++) {
    let member = memberOf(body, element, local);
    let node = nodeAt(body, member);
    let acceleration = body_inertia(body) * turnedBack(body, member, node_step(node) - node_predicted(node));
    let masses = body_masses(body) + (element * $NODES + local) * ROW_$TYPE;
    force$n += rest[masses + $n / 4][$n % 4] * acceleration;
  }
  let matter = matterOf(body, element);
  for (var point = element * $POINTS; point < (element + 1) * $POINTS; point++) {
    let gradients = body_gradients(body) + point * $NODES;
    let h$n = rest[gradients + $n].xyz;
    var G = mat3x3f();
    var change = mat3x3f();
    G += outer(displacement$n - displacement0, h$n);
    change += outer(step$n - step0, h$n);
    let load = rest[gradients].w * pointStress(body, point, matter, G, change);
    force$n += load * h$n;
  }
  let output = body_elementForces(body) + element * $NODES;
  set_vector_value(output + $n, turnedToWorld(body, member$n, force$n));
}

// The element's matrix times the search direction.
fn elementProduct_$TYPE(body: u32, element: u32, shift: f32) {
  let nodes = body_nodes(body);
  let members = body_connectivity(body) + element * ROW_$TYPE;
  let member$n = u32(rest[members + $n / 4][$n % 4]);
  let search$n = turnedBack(body, member$n, node_search(nodes + member$n * NODE_SIZE));
  var force$n = vec3f();
  let inertia = body_inertia(body);
  let masses = body_masses(body) + element * $NODES * ROW_$TYPE;
  for (var local = 0u; local < $NODES; local++) {
    let member = u32(rest[members + local / 4][local % 4]);
    let acceleration = inertia * turnedBack(body, member, node_search(nodes + member * NODE_SIZE));
    force$n += rest[masses + local * ROW_$TYPE + $n / 4][$n % 4] * acceleration;
  }
  let matter = matterOf(body, element);
  for (var point = element * $POINTS; point < (element + 1) * $POINTS; point++) {
    let gradients = body_gradients(body) + point * $NODES;
    let h$n = rest[gradients + $n].xyz;
    var dF = mat3x3f();
    dF += outer(search$n - search0, h$n);
    let load = rest[gradients].w * pointTangent(body, point, matter, shift, dF);
    force$n += load * h$n;
  }
  let output = body_elementForces(body) + element * $NODES;
  set_vector_value(output + $n, turnedToWorld(body, member$n, force$n));
}
