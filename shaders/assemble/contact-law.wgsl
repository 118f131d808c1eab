// The damped Hertz–Mindlin law. The twin of cpu/wasm/assemble/contact-law.ts.

fn configureContact(link: u32, pair: u32, area: f32, curvatureRadius: f32, greatestLoad: f32, borneMass: f32, expectedMotion: vec3f) {
  let h = header_h(HEADER);
  let mass = pair_mass(pair) * select(min(area / pair_area(pair), 1), 1, curvatureRadius > 0);
  let radius = sqrt(area / radians(180.0));
  let loaded = max(THIN_STIFFNESS * mass / (h * h), greatestLoad / max(pair_give(pair), 1e-12));
  let cap = select(STIFFNESS_CAP * pair_mass(pair) / (h * h), loaded, pair_give(pair) > 0) / radius;
  let modulus = min(pair_modulus(pair), cap);
  let shearSpring = 8 * min(pair_shearModulus(pair), cap / 4) * radius;
  let speed = length(reject(expectedMotion, link_normal(link))) / h;
  set_link_patchRadius(link, radius);
  set_link_curvatureRadius(link, select(curvatureRadius, 0, pair_give(pair) > 0));
  set_link_spring(link, 4.0 / 3 * modulus);
  set_link_dashpot(link, pair_damping(pair) * sqrt(2 * modulus * max(mass, borneMass)) / h);
  set_link_shearSpring(link, shearSpring);
  set_link_shearDashpot(link, pair_damping(pair) * sqrt(shearSpring * mass) / h);
  set_link_friction(link, mix(pair_staticFriction(pair), pair_friction(pair), saturate(speed / SLIDING_SPEED)));
}

fn contactDepth(link: u32, motion: vec3f) -> f32 {
  return -link_gap(link) - dot(link_normal(link), motion);
}

// The normal force, and its derivative with respect to the depth.
fn normalForce(link: u32, motion: vec3f) -> vec2f {
  let depth = contactDepth(link, motion);
  if (depth <= 0) {
    return vec2f();
  }
  let hertz = sqrt(link_curvatureRadius(link) * depth);
  let isHertzian = link_curvatureRadius(link) > 0 && hertz < link_patchRadius(link);
  let a = select(link_patchRadius(link), hertz, isHertzian);
  let spring = link_spring(link) * a;
  let dashpot = link_dashpot(link) * sqrt(a);
  let force = spring * depth + dashpot * (depth + min(link_gap(link), 0));
  return select(vec2f(), vec2f(force, select(1, 1.5, isHertzian) * spring + dashpot), force > 0);
}

// The force that sticking would need, and in w the share of it that friction can give.
fn stickingForce(link: u32, motion: vec3f) -> vec4f {
  let spring = link_shearSpring(link);
  let trial = (spring + link_shearDashpot(link)) * reject(motion, link_normal(link)) + spring * link_shear(link);
  let cap = link_friction(link) * link_pressure(link);
  return vec4f(trial, select(cap / max(length(trial), 1e-20), 1, length(trial) < cap));
}

fn contactGradient(link: u32, motion: vec3f) -> vec3f {
  let sticking = stickingForce(link, motion);
  return sticking.w * sticking.xyz - normalForce(link, motion).x * link_normal(link);
}

fn lineariseContact(link: u32, motion: vec3f) {
  let push = normalForce(link, motion);
  set_link_force(link, push.x);
  let sticking = stickingForce(link, motion);
  let across = sticking.w * (link_shearSpring(link) + link_shearDashpot(link));
  let normal = link_normal(link);
  let slip = select(vec3f(), unitOrZero(sticking.xyz), sticking.w < 1);
  var K = across * IDENTITY + (push.y - across) * outer(normal, normal);
  if (dot(slip, link_slip(link)) > SAME_PLANE) {
    K += (SLIP_STIFFNESS - 1) * across * outer(slip, slip);
  }
  set_link_slip(link, slip);
  set_link_matrix(link, K);
  set_link_isActive(link, push.y + across > 0);
}

// The tangential spring when the step has ended, rewound to the Coulomb cap.
fn rewoundShear(link: u32, motion: vec3f) -> vec3f {
  let sticking = stickingForce(link, motion);
  if (sticking.w == 1) {
    return link_shear(link) + reject(motion, link_normal(link));
  }
  return sticking.xyz * (sticking.w / max(link_shearSpring(link), 1e-20));
}
