/** Writes the parts of a soft body's step that refer to nothing else. */
import type { ContactProperties } from "../../contact/law";
import type { Material } from "../../fem/materials/material";
import type { ThinModuli } from "../../fem/thin/thin-law";
import type { Loading } from "../loading";
import type { ColliderPair, NodeState, Pair, SoftStep } from "../step";
import type { Message } from "./message";
import { COLLIDER, EDIT, FEATURE, FORCE_FIELD, MATERIAL, PAIR, PAIR_RESULT, PIN_MOVE } from "./records";
import { SOFT, STATE, SURFACE_LOAD, THIN_MODULI } from "./records";

export function writeState(message: Message, at: number, state: NodeState): void {
  const { displacements, velocities, history, plastic } = state;
  message.addDoubles(at + STATE.displacements, displacements);
  message.addDoubles(at + STATE.velocities, velocities);
  if (plastic) message.addDoubles(at + STATE.plastic, plastic);
  if (!history) return;
  message.setInt(at + STATE.hasHistory, true);
  message.addDoubles(at + STATE.velocityChanges, history.velocityChanges);
  message.addDoubles(at + STATE.lags, history.lags);
}

export function writeMaterial(message: Message, at: number, material: Material, law: number): void {
  const { doubles } = message;
  const { polynomial, constants } = material;
  message.setInt(at + MATERIAL.law, law);
  doubles[at + MATERIAL.constants] = polynomial ? polynomial.shear : constants[0];
  doubles[at + MATERIAL.constants + 1] = polynomial ? polynomial.bulk : constants[1];
  doubles[at + MATERIAL.constants + 2] = polynomial ? polynomial.mu : constants[2];
  doubles[at + MATERIAL.constants + 3] = polynomial ? polynomial.lambda : constants[3];
  doubles[at + MATERIAL.mu] = material.mu;
  doubles[at + MATERIAL.lambda] = material.lambda;
  doubles[at + MATERIAL.viscousMu] = material.viscousMu;
  doubles[at + MATERIAL.viscousLambda] = material.viscousLambda;
  doubles[at + MATERIAL.guardStiffness] = material.guardStiffness;
  doubles[at + MATERIAL.yieldStress] = material.yieldStress;
  doubles[at + MATERIAL.hardening] = material.hardening;
}

export function writeThinModuli(
  message: Message,
  soft: number,
  elastic: ThinModuli,
  viscous: ThinModuli,
  both: ThinModuli,
): void {
  const at = message.addList(soft + SOFT.thinModuli, 1, THIN_MODULI.SIZE);
  const { doubles } = message;
  message.setValues(at + THIN_MODULI.elastic, elastic.bending);
  message.setValues(at + THIN_MODULI.viscous, viscous.bending);
  message.setValues(at + THIN_MODULI.bending, both.bending);
  doubles[at + THIN_MODULI.plane] = both.plane;
  doubles[at + THIN_MODULI.planeCoupling] = both.planeCoupling;
  doubles[at + THIN_MODULI.axis] = both.axis;
  doubles[at + THIN_MODULI.axisCoupling] = both.axisCoupling;
}

export function writeEdits(message: Message, soft: number, body: SoftStep): void {
  const { edits, density, origin, originShift } = body;
  message.doubles[soft + SOFT.historyScale] = body.historyScale;
  message.doubles[soft + SOFT.bounceStep] = body.bounceStep;
  message.doubles[soft + SOFT.density] = density;
  message.setVector(soft + SOFT.origin, origin);
  message.setVector(soft + SOFT.originShift, originShift);
  const first = message.addList(soft + SOFT.edits, edits.length, EDIT.SIZE);
  for (let index = 0, at = first; index < edits.length; index++, at += EDIT.SIZE) {
    const { kind, value, at: point } = edits[index];
    message.setInt(at + EDIT.kind, kind);
    message.setVector(at + EDIT.value, value);
    message.setInt(at + EDIT.hasPoint, point !== undefined);
    if (point) message.setVector(at + EDIT.point, point);
  }
}

export function writePinMoves(message: Message, soft: number, { pinMoves }: SoftStep): void {
  const first = message.addList(soft + SOFT.pinMoves, pinMoves.length, PIN_MOVE.SIZE);
  for (let index = 0, at = first; index < pinMoves.length; index++, at += PIN_MOVE.SIZE) {
    message.setValues(at + PIN_MOVE.linear, pinMoves[index].linear);
    message.setVector(at + PIN_MOVE.offset, pinMoves[index].offset);
  }
}

export function writeLoading(message: Message, soft: number, { fields, surfaces, accelerations }: Loading): void {
  if (accelerations) message.addDoubles(soft + SOFT.accelerations, accelerations);
  let at = message.addList(soft + SOFT.fields, fields.length, FORCE_FIELD.SIZE);
  for (const field of fields) {
    message.setVector(at + FORCE_FIELD.uniform, field.uniform);
    message.setVector(at + FORCE_FIELD.centre, field.centre);
    message.setVector(at + FORCE_FIELD.axis, field.axis);
    message.setVector(at + FORCE_FIELD.swirl, field.swirl);
    message.doubles[at + FORCE_FIELD.radial] = field.radial;
    message.doubles[at + FORCE_FIELD.radius] = field.radius;
    at += FORCE_FIELD.SIZE;
  }
  at = message.addList(soft + SOFT.surfaces, surfaces.length, SURFACE_LOAD.SIZE);
  for (const load of surfaces) {
    message.setVector(at + SURFACE_LOAD.perRestArea, load.perRestArea);
    message.setVector(at + SURFACE_LOAD.perPresentArea, load.perPresentArea);
    message.setVector(at + SURFACE_LOAD.wind, load.wind);
    message.doubles[at + SURFACE_LOAD.pressure] = load.pressure;
    message.doubles[at + SURFACE_LOAD.gasVolume] = load.gasVolume;
    message.doubles[at + SURFACE_LOAD.drag] = load.drag;
    message.doubles[at + SURFACE_LOAD.level] = load.level;
    message.doubles[at + SURFACE_LOAD.waterDensity] = load.waterDensity;
    message.doubles[at + SURFACE_LOAD.filmThickness] = load.filmThickness;
    at += SURFACE_LOAD.SIZE;
  }
}

export function writePair(message: Message, at: number, { id, properties, results }: Pair): void {
  message.addList(at + PAIR.results, results.length, PAIR_RESULT.SIZE);
  message.setInt(at + PAIR.id, id);
  writeProperties(message, at, properties);
}

/** Call it when the body's pairs have been written. */
export function writePairVariants(message: Message, soft: number, pairs: readonly Pair[]): void {
  let count = 0;
  for (let index = 0; index < pairs.length; index++) count += pairs[index].variants.length;
  if (count === 0) return;
  const first = message.addList(soft + SOFT.pairVariants, count, PAIR.SIZE);
  for (let index = 0, own = message.listAt(soft + SOFT.pairs), next = 0; next < count; index++, own += PAIR.SIZE) {
    const { variants } = pairs[index];
    message.setInt(own + PAIR.hasVariants, variants.length > 0);
    message.setInt(own + PAIR.firstVariant, next);
    for (const variant of variants) writeProperties(message, first + PAIR.SIZE * next++, variant);
  }
}

function writeProperties({ doubles }: Message, at: number, properties: ContactProperties): void {
  doubles[at + PAIR.modulus] = properties.modulus;
  doubles[at + PAIR.shearModulus] = properties.shearModulus;
  doubles[at + PAIR.releasePressure] = properties.releasePressure;
  doubles[at + PAIR.mass] = properties.mass;
  doubles[at + PAIR.area] = properties.area;
  doubles[at + PAIR.damping] = properties.damping;
  doubles[at + PAIR.absorption] = properties.absorption;
  doubles[at + PAIR.rebound] = properties.rebound;
  doubles[at + PAIR.give] = properties.give;
  doubles[at + PAIR.friction] = properties.friction;
  doubles[at + PAIR.staticFriction] = properties.staticFriction;
}

export function writeCollider(message: Message, at: number, pair: ColliderPair): void {
  const { features } = pair;
  message.setValues(at + COLLIDER.rotation, pair.rotation);
  message.setVector(at + COLLIDER.position, pair.position);
  message.setVector(at + COLLIDER.centre, pair.centre);
  message.setVector(at + COLLIDER.travel, pair.travel);
  message.setVector(at + COLLIDER.turn, pair.turn);
  const first = message.addList(at + COLLIDER.features, features.length, FEATURE.SIZE);
  for (let index = 0, own = first; index < features.length; index++, own += FEATURE.SIZE) {
    const feature = features[index];
    message.setInt(own + FEATURE.index, feature.index);
    message.setVector(own + FEATURE.centre, feature.centre);
    message.doubles[own + FEATURE.radius] = feature.radius;
  }
}
