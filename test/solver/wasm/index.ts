// The CPU solver, with ways into its parts for the tests. Vectors go in and out through `slot`.
import { BatchElasticity } from "../../../plugin/solver/cpu/wasm/assemble/batch-elasticity";
import { ContactLaw } from "../../../plugin/solver/cpu/wasm/assemble/contact-law";
import { NodeFrames } from "../../../plugin/solver/cpu/wasm/assemble/node-frames";
import { SolidElasticity } from "../../../plugin/solver/cpu/wasm/assemble/solid-elasticity";
import { ThinElasticity } from "../../../plugin/solver/cpu/wasm/assemble/thin-elasticity";
import { lowestOnPatch, patchWeights } from "../../../plugin/solver/cpu/wasm/detect/patch";
import { obtainRigid, obtainRow } from "../../../plugin/solver/cpu/wasm/integrate/index";
import { takeInput } from "../../../plugin/solver/cpu/wasm/integrate/predict";
import * as m3 from "../../../plugin/solver/cpu/wasm/math/mat3";
import { narrow, widen, widenField } from "../../../plugin/solver/cpu/wasm/math/quad";
import * as v3 from "../../../plugin/solver/cpu/wasm/math/vec3";
import { Doubles, scratch, statics } from "../../../plugin/solver/cpu/wasm/memory";
import { Pair, RowStep } from "../../../plugin/solver/cpu/wasm/shared";
import { tick } from "../../../plugin/solver/cpu/wasm/solve/forces/rest-inverse";
import { allocateFields } from "../../../plugin/solver/cpu/wasm/solve/newton/system";
import { PRODUCT, RESIDUAL, SEARCH } from "../../../plugin/solver/cpu/wasm/state/body";
import { lookUp } from "../../../plugin/solver/cpu/wasm/state/handles";
import { SoftBody } from "../../../plugin/solver/cpu/wasm/state/soft-body";

export { distanceTo, inbox, normalAddress, run } from "../../../plugin/solver/cpu/wasm/index";

const SLOT_SIZE = 4096;
const slots = statics.doubles(6 * SLOT_SIZE);

export function slot(index: i32): Doubles {
  return slots.from(SLOT_SIZE * index);
}

/**
 * For a body that has just been asked for its energy: from a step in slot 0 and a field in slot 1, the forces to slot 2
 * and the matrix times the field to slot 3. A solid's from f32 go to slots 4 and 5. Returns the energy.
 */
export function respond(handle: i32, h: f64, inertia: f64): f64 {
  const body = lookUp<SoftBody>(handle);
  const batches = body.batches;
  takeInput(body, body.input, h);
  body.inertia = inertia;
  body.step.copy(slot(0), body.size);
  slot(2).clear(body.size);
  if (!batches) {
    const thin = ThinElasticity.create(body);
    const energy = thin.addForces(slot(2), body.step, 1);
    thin.multiply(slot(3), slot(1), 0);
    return energy;
  }
  const quick = BatchElasticity.create(body, true);
  body.startGradients = scratch.quads(9 * body.model.pointCount * batches.count);
  body.predicted.copy(body.step, body.size);
  NodeFrames.create(body.nodeCount).survey(body.startGradients, batches, body.displacements, body.step);
  widenField(slot(4), quick.evaluate(), body.nodeCount);
  slot(4)[body.size] = body.energy;
  quick.multiply(slot(5), slot(1), 0);
  const solid = SolidElasticity.create(body);
  const energy = solid.addForces(slot(2));
  solid.multiply(slot(3), slot(1), 0);
  return energy;
}

/** For the same: (inertia·M + K)⁻¹ at rest, times slot 0, to slot 1. Returns how many steps of four shares it took. */
export function solveAtRest(handle: i32, inertia: f64): i32 {
  const body = lookUp<SoftBody>(handle);
  for (let steps = 1; steps < 100; steps++) {
    tick();
    const inverse = body.pinning.inverses.obtain(body.model, body.mu / inertia, body.lambda / inertia, 4 * steps);
    if (!inverse) continue;
    const nodes = inverse.pattern.nodes;
    const values = scratch.quads(inverse.pattern.count);
    for (let column = 0; column < inverse.pattern.count; column++)
      values[column] = narrow(v3.at(slot(0), nodes[column]));
    inverse.solveLower(values);
    inverse.solveUpper(values);
    slot(1).clear(body.size);
    for (let column = 0; column < inverse.pattern.count; column++) {
      const out = v3.at(slot(1), nodes[column]);
      v3.scale(out, widen(out, values[column]), 1 / inertia);
    }
    return steps;
  }
  return -1;
}

/**
 * A row between bodies of two nodes, whose handles count from 1. From their step in slot 0 and a direction in slot 1,
 * the gradient goes to slot 2 and the matrix times the direction to slot 3. Returns a·b.
 */
export function evaluateRow(input: RowStep, bodyCount: i32, multiplier: f64, isCurved: bool): f64 {
  scratch.reset();
  for (let index = 0; index < bodyCount; index++) {
    const body = obtainRigid(index + 1);
    allocateFields(body);
    m3.diagonal(body.endTurn, 1);
    body.step.copy(slot(0).from(6 * index), 6);
    body.search.copy(slot(1).from(6 * index), 6);
    body.residual = slot(2).from(6 * index);
    body.product = slot(3).from(6 * index);
    body.residual.clear(6);
    body.product.clear(6);
  }
  const row = obtainRow(input.handle);
  const forces = scratch.doubles(6);
  row.multiplier = multiplier;
  row.begin(input);
  row.measure();
  row.linearise(false);
  row.gradient(forces, row.values);
  row.scatter(RESIDUAL, forces);
  row.multiply(forces, row.gather(row.changes, SEARCH), isCurved);
  row.scatter(PRODUCT, forces);
  return v3.dot(row.values, row.values.from(3));
}

const law = ContactLaw.create(statics);

/** With its normal along y, and no history. */
export function configureLaw(pair: Pair, area: f64, curvatureRadius: f64, h: f64): void {
  law.frictionLoad = law.gap = 0;
  law.configure(pair, area, curvatureRadius, 0, 0, h);
  law.friction = pair.friction;
  v3.set(law.normal, 0, 1, 0);
  v3.copy(law.slip, v3.clear(law.shear));
}

/** For the motion in slot 0, the gradient goes to slot 1 and the matrix to slot 2. */
export function evaluateLaw(gap: f64, frictionLoad: f64, endsStep: bool): void {
  law.gap = gap;
  law.frictionLoad = frictionLoad;
  law.gradient(slot(1), slot(0));
  law.linearise(slot(2), slot(0));
  if (endsStep) law.rewind(slot(0));
}

export function balancedForce(freeDepth: f64, compliance: f64): f64 {
  return law.balancedForce(freeDepth, compliance);
}

/** From the heights in slot 0 to the weights in slot 1. */
export function lowestPoint(): void {
  patchWeights(slot(1), lowestOnPatch(slot(2), slot(0)));
}
