// What each element of a solid is made of. The twin of cpu/wasm/assemble/makeup.ts.

// Without one, a body is all of its first material, and has no muscle.
fn hasMakeup(body: u32) -> bool {
  return body_materialCount(body) > 0;
}

fn materialOf(body: u32, element: u32) -> u32 {
  var index = 0u;
  if (hasMakeup(body)) {
    index = restElement_material(body_restElements(body) + element * REST_ELEMENT_SIZE);
  }
  return body_materials(body) + index * MATERIAL_SIZE;
}

fn activeStressOf(body: u32, element: u32) -> mat3x3f {
  var S = mat3x3f();
  if (hasMakeup(body)) {
    let own = body_restElements(body) + element * REST_ELEMENT_SIZE;
    for (var index = restElement_firstFibre(own); index < restElement_endFibre(own); index++) {
      let fibre = body_fibres(body) + index * FIBRE_SIZE;
      let tension = tension_value(body_tensions(body) + fibre_muscle(fibre) * TENSION_SIZE);
      S += outer(tension * fibre_direction(fibre), fibre_direction(fibre));
    }
  }
  return S;
}

// HAS_PLASTICITY lets a compiler drop all that flow needs, in a scene that has none.
fn isPlastic(body: u32) -> bool {
  return HAS_PLASTICITY && body_plasticStates(body) != 0;
}

// The slot of a point's own state. On a thin body, those of its layers follow.
fn slotOf(body: u32, point: u32) -> u32 {
  return point * select(1u, 1 + LAYER_COUNT, hasNoInside(body));
}

fn slotCountOf(body: u32) -> u32 {
  return slotOf(body, body_elementCount(body) * body_elementPoints(body));
}

// A state when the step began.
fn pastStateAt(body: u32, slot: u32) -> u32 {
  return body_plasticStates(body) + slot * PLASTIC_STATE_SIZE;
}

// The same at the last evaluation.
fn nextStateAt(body: u32, slot: u32) -> u32 {
  return pastStateAt(body, slotCountOf(body) + slot);
}

fn flowAt(body: u32, slot: u32) -> u32 {
  return nextStateAt(body, slotCountOf(body)) + slot * FLOW_SIZE;
}

// Call it when the step has ended.
fn commitFlow(body: u32, slot: u32, failed: bool) {
  set_flow_share(flowAt(body, slot), 0);
  if (failed) {
    return;
  }
  set_plasticState_inverse(pastStateAt(body, slot), plasticState_inverse(nextStateAt(body, slot)));
  set_plasticState_strain(pastStateAt(body, slot), plasticState_strain(nextStateAt(body, slot)));
}
