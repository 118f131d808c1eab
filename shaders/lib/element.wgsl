// The work of one element. It is a template, which sources.ts fills in for each type of element: a line that names
// the node's number is repeated for every node.

const ROW_$TYPE = ($NODES + 3) / 4;

fn memberOf_$TYPE(body: u32, element: u32, local: u32) -> u32 {
  return u32(rest[body_connectivity(body) + element * ROW_$TYPE + local / 4][local % 4]);
}

// G = F − I when the step began, its change with the present Δu, and the point's weight.
struct Deformation_$TYPE {
  start: mat3x3f,
  change: mat3x3f,
  weight: f32,
}

fn deformationAt_$TYPE(body: u32, element: u32, point: u32) -> Deformation_$TYPE {
  let gradients = body_gradients(body) + point * $NODES;
  // Measured from one of the element's own nodes, so that f32 spends its digits on the strain.
  let first = memberOf_$TYPE(body, element, 0);
  let firstDisplacement = nodeState_displacement(nodeStateAt(body, first));
  let firstStep = node_step(nodeAt(body, first));
  var result = Deformation_$TYPE(mat3x3f(), mat3x3f(), rest[gradients].w);
  for (var local = 1u; local < $NODES; local++) {
    let member = memberOf_$TYPE(body, element, local);
    let h = rest[gradients + local].xyz;
    result.start += outer(nodeState_displacement(nodeStateAt(body, member)) - firstDisplacement, h);
    result.change += outer(node_step(nodeAt(body, member)) - firstStep, h);
  }
  return result;
}

// Leaves the element's mean F and its stiffening among its forces. Returns its energy before and after the
// step, and its volume that is inside out.
fn surveyElement_$TYPE(body: u32, element: u32) -> vec3f {
  var mean = mat3x3f();
  var stiffening = 0.0;
  var energies = vec2f();
  var inverted = 0.0;
  for (var point = element * $POINTS; point < (element + 1) * $POINTS; point++) {
    let at = deformationAt_$TYPE(body, element, point);
    let cofactors = cofactor(IDENTITY + at.start);
    mean += at.weight * (IDENTITY + at.start + at.change);
    inverted += select(0, at.weight, dilation(at.start) < -1);
    stiffening += contract(cofactors, cofactors) / f32(3 * $POINTS);
    for (var moment = 0; moment < 2; moment++) {
      let G = at.start + f32(moment) * at.change;
      let energy = materialEnergy(body_materialModel(body), G, body_constants(body)) + guardTerms(G, body_guardStiffness(body)).x;
      energies += at.weight * energy * vec2f(f32(1 - moment), f32(moment));
    }
  }
  let output = body_elementForces(body) + element * $NODES;
  set_block_value(output, mean);
  work[output + BLOCK_SIZE].x = stiffening;
  return vec3f(energies, inverted);
}

// ∂Φ/∂Δu: the inertial, elastic and viscous forces.
fn elementForces_$TYPE(body: u32, element: u32) {
  var force$n = vec3f();
  for (var local = 0u; local < $NODES; local++) {
    let node = nodeAt(body, memberOf_$TYPE(body, element, local));
    let acceleration = body_inertia(body) * (node_step(node) - node_predicted(node));
    let masses = body_masses(body) + (element * $NODES + local) * ROW_$TYPE;
    force$n += rest[masses + $n / 4][$n % 4] * acceleration;
  }
  let viscosity = viscosityOf(body);
  for (var point = element * $POINTS; point < (element + 1) * $POINTS; point++) {
    let at = deformationAt_$TYPE(body, element, point);
    let G = at.start + at.change;
    let stretch = transpose(IDENTITY + at.start + 0.5 * at.change) * at.change;
    let P = materialStress(body_materialModel(body), G, body_constants(body))
      + guardStress(G, guardTerms(G, body_guardStiffness(body)))
      + (IDENTITY + G) * hooke(0.5 * (stretch + transpose(stretch)), viscosity);
    set_point_gradient(body_points(body) + point * POINT_SIZE, G);
    set_point_stressNorm(body_points(body) + point * POINT_SIZE, sqrt(contract(P, P)));
    let load = at.weight * P;
    let gradients = body_gradients(body) + point * $NODES;
    force$n += load * rest[gradients + $n].xyz;
  }
  let output = body_elementForces(body) + element * $NODES;
  work[output + $n] = vec4f(force$n, 0);
}

// The element's matrix times the search direction. The viscous part is the Gauss–Newton one.
fn elementProduct_$TYPE(body: u32, element: u32, shift: f32) {
  let nodes = body_nodes(body);
  let members = body_connectivity(body) + element * ROW_$TYPE;
  let search$n = node_search(nodes + u32(rest[members + $n / 4][$n % 4]) * NODE_SIZE);
  var force$n = vec3f();
  let inertia = body_inertia(body);
  let masses = body_masses(body) + element * $NODES * ROW_$TYPE;
  for (var local = 0u; local < $NODES; local++) {
    let acceleration = inertia * node_search(nodes + u32(rest[members + local / 4][local % 4]) * NODE_SIZE);
    force$n += rest[masses + local * ROW_$TYPE + $n / 4][$n % 4] * acceleration;
  }
  let model = body_materialModel(body);
  let constants = body_constants(body);
  let guardStiffness = body_guardStiffness(body);
  let viscosity = viscosityOf(body);
  for (var point = element * $POINTS; point < (element + 1) * $POINTS; point++) {
    let gradients = body_gradients(body) + point * $NODES;
    let h$n = rest[gradients + $n].xyz;
    var dF = mat3x3f();
    dF += outer(search$n - search0, h$n);
    let stored = body_points(body) + point * POINT_SIZE;
    let G = point_gradient(stored);
    var dP = materialTangent(model, G, constants, dF) + shift * point_stressNorm(stored) * dF;
    dP += greenTangent(IDENTITY + G, mat3x3f(), viscosity, dF);
    let guard = guardTerms(G, guardStiffness);
    if (guard.z != 0) {
      dP += guardTangent(G, guard, dF);
    }
    let load = rest[gradients].w * dP;
    force$n += load * h$n;
  }
  let output = body_elementForces(body) + element * $NODES;
  work[output + $n] = vec4f(force$n, 0);
}
