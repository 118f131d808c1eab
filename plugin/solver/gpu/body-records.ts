/** Writes what a soft body is, what has been done to it, and what it is near, into the frame. */
import { CREASE_SIZE } from "../../contact/creases";
import { MIDPOINT_SIZE } from "../../contact/midpoints";
import type { ContactProperties } from "../../contact/law";
import { hashOf } from "../../math/hash";
import * as v3 from "../../math/vec3";
import type { BodyModel } from "../body-model";
import type { Timing } from "../integrator";
import type { ColliderPair, Pair, Pinning, SoftStep } from "../step";
import { forecastContacts } from "./contact-forecast";
import type { DeviceBody } from "./device-body";
import { placeOf, type DeviceState } from "./device-state";
import { BODY, BODY_REPORT, EDIT, FEATURE, PAIR, PAIR_REPORT, PAIR_STATE, PIN_MOVE } from "./layout";
import { writeMaterials } from "./material-records";
import { sheetFields, thinFields, type BodyFields } from "./optional-fields";
import { FLOATS, putInteger, putMatrix, putVector, type RecordWriter } from "./records";
import { kernelTypeOf } from "./sources";
import { writeTargets } from "./target-records";

const apart = v3.vec3();

function modelFields(model: BodyModel): BodyFields {
  const { nodeCount, elementCount, volume, spacing, radius, padding, pokeRadius, surface } = model;
  return {
    ...{ nodeCount, elementCount, volume, spacing, radius, padding, pokeRadius },
    skin: model.skin,
    margin: model.margin,
    elementNodes: model.mesh.element.nodeCount,
    elementPoints: model.pointCount,
    lineCount: model.thin ? model.thin.lines.length - 1 : 0,
    pointCount: surface.pointCount,
    surfaceCount: surface.nodes.length,
    creaseCount: surface.creases.length / CREASE_SIZE,
    creaseDepth: surface.creaseDepth,
    patchCount: surface.patches.length,
    midpointCount: surface.midpoints.nodes.length / MIDPOINT_SIZE,
    triangleCount: surface.triangles.length / 3,
  };
}

/** A hash, so that it means the same in a state that was saved elsewhere. An f32 holds it, and it is never zero. */
function serialOf({ groups, coarse }: Pinning): number {
  return 1 + (hashOf(groups.map(Math.sign), coarse.moments) >>> 9);
}

function templateOf(device: DeviceState, { template, places }: DeviceBody, { model, pins }: SoftStep): Float32Array {
  const storedModel = device.rest.model(model);
  const storedPins = device.rest.pinning(pins);
  if (template.model === storedModel && template.pins === storedPins) return template.data;
  const own = {
    basisSerial: serialOf(pins),
    coarseSize: pins.coarse.size,
    hasPins: pins.count > 0,
    elementType: device.kernels.elements.indexOf(kernelTypeOf(model)),
  };
  for (const part of [places, storedModel.places, storedPins.places, modelFields(model), own])
    BODY.write(template.data, 0, part);
  return Object.assign(template, { model: storedModel, pins: storedPins }).data;
}

/** All that edits need. */
export function writeRestingBody(writer: RecordWriter, device: DeviceState, stored: DeviceBody, body: SoftStep): void {
  const edits = writer.push(EDIT, body.edits, editFields);
  const at = FLOATS * stored.place;
  const { data } = writer;
  data.set(templateOf(device, stored, body), at);
  data[at + BODY.offsets.mass] = body.density * body.model.volume;
  putInteger(data, at + BODY.offsets.edits, edits);
  putInteger(data, at + BODY.offsets.editCount, body.edits.length);
  putVector(data, at + BODY.offsets.originShift, body.originShift);
}

function editFields({ kind, value, at }: SoftStep["edits"][number]): Parameters<typeof EDIT.write>[2] {
  return { kind, value, place: at, isLocal: at !== undefined };
}

/** `report` is where its report goes, with those of its pairs after it. */
export function writeSoftBody(
  writer: RecordWriter,
  device: DeviceState,
  stored: DeviceBody,
  body: SoftStep,
  { h, implicitStep }: Timing,
  report: number,
  pairStates: number,
): void {
  const { model, material, pinMoves, pairs } = body;
  writeRestingBody(writer, device, stored, body);
  if (body.targets) writeTargets(writer, FLOATS * stored.place, body.targets);
  writeMaterials(writer, device, stored, body, h);
  const firstMove = writer.reserve(PIN_MOVE.size * pinMoves.length);
  const firstPair = writer.reserve(PAIR.size * pairs.length);
  let pairReport = report + BODY_REPORT.size;
  for (let index = 0; index < pairs.length; index++) {
    const at = FLOATS * (firstPair + PAIR.size * index);
    writePair(writer, device, at, body, pairs[index]);
    putInteger(writer.data, at + PAIR.offsets.report, pairReport);
    putInteger(writer.data, at + PAIR.offsets.resultCount, pairs[index].results.length);
    pairReport += PAIR_REPORT.size * pairs[index].results.length;
    putInteger(writer.data, at + PAIR.offsets.state, pairStates + PAIR_STATE.size * index);
  }

  const { data } = writer;
  const { offsets } = BODY;
  const at = FLOATS * stored.place;
  for (let index = 0; index < pinMoves.length; index++) {
    const { linear, offset } = pinMoves[index];
    const move = FLOATS * (firstMove + PIN_MOVE.size * index);
    putMatrix(data, move + PIN_MOVE.offsets.linear, linear);
    putVector(data, move + PIN_MOVE.offsets.offset, offset);
    if (v3.length(offset) > 0) data[at + offsets.arePinsMoving] = 1;
  }
  const inertia = body.density / (implicitStep * implicitStep);
  data[at + offsets.viscousMu] = material.viscousMu / h;
  data[at + offsets.viscousLambda] = material.viscousLambda / h;
  data[at + offsets.mu] = material.mu + material.viscousMu / h;
  data[at + offsets.lambda] = material.lambda + material.viscousLambda / h;
  data[at + offsets.inertia] = inertia;
  data[at + offsets.historyScale] = body.historyScale;
  data[at + offsets.massTerm] = inertia * model.volume;
  putInteger(data, at + offsets.pinMoves, firstMove);
  putInteger(data, at + offsets.pairs, firstPair);
  putInteger(data, at + offsets.pairCount, pairs.length);
  putInteger(data, at + offsets.report, report);
  putVector(data, at + offsets.gravity, body.gravity);
  stored.contacts?.place(data, at, pairs, forecastContacts(body, h));
  if (model.thin) BODY.write(data, stored.place, thinFields(model.thin, material, h));
  if (model.sheet) BODY.write(data, stored.place, sheetFields(body, h));
}

function writePair(writer: RecordWriter, device: DeviceState, at: number, { origin }: SoftStep, pair: Pair): void {
  const { variants } = pair;
  const first = writer.reserve(PAIR.size * variants.length);
  const { data } = writer;
  const { offsets } = PAIR;
  data[at + offsets.id] = pair.id;
  writeProperties(data, at, pair.properties);
  for (let index = 0; index < variants.length; index++)
    writeProperties(data, FLOATS * (first + PAIR.size * index), variants[index]);
  if (variants.length > 0) putInteger(data, at + offsets.variants, first);
  if (!pair.soft) return writeCollider(writer, device, at, pair);
  data[at + offsets.isSoft] = 1;
  putInteger(data, at + offsets.other, placeOf(device, pair.soft));
  putVector(data, at + offsets.position, v3.subtract(apart, origin, pair.soft.origin));
}

function writeProperties(data: Float32Array, at: number, properties: ContactProperties): void {
  const { offsets } = PAIR;
  data[at + offsets.modulus] = properties.modulus;
  data[at + offsets.shearModulus] = properties.shearModulus;
  data[at + offsets.releasePressure] = properties.releasePressure;
  data[at + offsets.mass] = properties.mass;
  data[at + offsets.area] = properties.area;
  data[at + offsets.damping] = properties.damping;
  data[at + offsets.absorption] = properties.absorption;
  data[at + offsets.rebound] = properties.rebound;
  data[at + offsets.give] = properties.give;
  data[at + offsets.friction] = properties.friction;
  data[at + offsets.staticFriction] = properties.staticFriction;
}

function writeCollider(writer: RecordWriter, device: DeviceState, at: number, pair: ColliderPair): void {
  const { features } = pair;
  const first = writer.reserve(FEATURE.size * features.length);
  const { data } = writer;
  const { offsets } = PAIR;
  putMatrix(data, at + offsets.rotation, pair.rotation);
  putVector(data, at + offsets.position, pair.position);
  putVector(data, at + offsets.centre, pair.centre);
  putVector(data, at + offsets.travel, pair.travel);
  putVector(data, at + offsets.turn, pair.turn);
  putInteger(data, at + offsets.other, placeOf(device, pair.rigid));
  putInteger(data, at + offsets.shape, device.rest.shape(pair.geometry));
  putInteger(data, at + offsets.features, first);
  putInteger(data, at + offsets.featureCount, features.length);
  for (let index = 0; index < features.length; index++) {
    const feature = FLOATS * (first + FEATURE.size * index);
    putInteger(data, feature + FEATURE.offsets.index, features[index].index);
    data[feature + FEATURE.offsets.radius] = features[index].radius;
    putVector(data, feature + FEATURE.offsets.centre, features[index].centre);
  }
}
