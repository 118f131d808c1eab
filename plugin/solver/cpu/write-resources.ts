/** Writes the things that never change, and that the solver keeps a copy of. */
import type { ColliderGeometry } from "../../contact/shapes/geometry";
import type { ElementMesh } from "../../fem/elements/element";
import type { NodeMatrix } from "../../fem/sparse";
import { thinLayersOf } from "../../fem/thin/thin-layers";
import { BENDING_AXES, ownStrainsOf } from "../../fem/thin/thin-law";
import type { ThinModel } from "../../fem/thin/thin-model";
import type { BodyModel } from "../body-model";
import type { HatLevels } from "../hat-levels";
import type { LoadTable } from "../loading";
import type { ElementTable } from "../makeup";
import type { Pinning } from "../step";
import { envelopeOf } from "./envelope";
import type { Message } from "./message";
import {
  Command,
  ELEMENT_TABLE,
  GEOMETRY,
  HATS,
  LOAD_POINT,
  LOAD_TABLE,
  MODEL,
  PINNING,
  SPARSE,
  SURFACE,
  THIN,
} from "./records";
import { writeBending, writeSheet } from "./write-sheet";

export function writeModel(message: Message, handle: number, model: BodyModel): void {
  const { mesh, thin } = model;
  const at = message.begin(Command.model, handle, MODEL);
  message.setInt(at + MODEL.nodesPerElement, mesh.element.nodeCount);
  for (const name of ["nodeCount", "elementCount", "nodesPerSite", "pointCount"] as const)
    message.setInt(at + MODEL[name], model[name]);
  for (const name of ["volume", "spacing", "radius", "padding", "skin", "margin", "contactArea", "pokeRadius"] as const)
    message.doubles[at + MODEL[name]] = model[name];
  message.addDoubles(at + MODEL.positions, mesh.positions);
  message.addInts(at + MODEL.connectivity, mesh.connectivity);
  for (const name of ["gradients", "weights", "volumeWeights", "gradientMoments"] as const)
    message.addDoubles(at + MODEL[name], model[name]);
  for (const name of ["nodeVolumes", "massDiagonal", "fitWeights"] as const)
    message.addDoubles(at + MODEL[name], model[name]);
  message.addDoubles(at + MODEL.shearShares, model.stiffnessShares?.shear ?? []);
  message.addDoubles(at + MODEL.bulkShares, model.stiffnessShares?.bulk ?? []);
  const layers = thinLayersOf(mesh.element);
  for (const name of ["layerDistances", "layerShares"] as const)
    message.addDoubles(at + MODEL[name], model.isThin ? layers[name] : []);
  writeSparse(message, at + MODEL.mass, model.mass);
  writeSurface(message, at + MODEL.surface, model.surface);
  if (thin) writeThin(message, message.addList(at + MODEL.thin, 1, THIN.SIZE), thin, mesh);
  if (model.sheet) writeSheet(message, at + MODEL.sheet, model);
  message.setInt(at + MODEL.isThin, model.isThin);
}

export function writePinning(message: Message, handle: number, pins: Pinning): void {
  const { groups, bending } = pins;
  const at = message.begin(Command.pinning, handle, PINNING);
  message.addInts(at + PINNING.groups, groups);
  // A sheet's matrix is factored whole, so it needs no coarse space.
  if (bending) return writeBending(message, at + PINNING.bending, bending);
  const { coarse } = pins;
  message.setInt(at + PINNING.coarseSize, coarse.size);
  message.addFloats(at + PINNING.coarseBasis, coarse.basis);
  message.addDoubles(at + PINNING.coarseMoments, coarse.moments);
  if (coarse.hats) writeHats(message, message.addList(at + PINNING.hats, 1, HATS.SIZE), coarse.hats);
}

function writeHats(message: Message, at: number, { weights, moments, masses }: HatLevels): void {
  message.addInts(at + HATS.starts, weights.starts);
  message.addInts(at + HATS.hats, weights.items);
  message.addFloats(at + HATS.weights, weights.values);
  message.addDoubles(at + HATS.moments, moments);
  message.addDoubles(at + HATS.masses, masses);
}

export function writeLoadTable(message: Message, handle: number, { points }: LoadTable): void {
  const table = message.begin(Command.loadTable, handle, LOAD_TABLE);
  let at = message.addList(table + LOAD_TABLE.points, points.length, LOAD_POINT.SIZE);
  for (const point of points) {
    message.setInt(at + LOAD_POINT.load, point.load);
    message.setVector(at + LOAD_POINT.area, point.area);
    message.addInts(at + LOAD_POINT.nodes, point.nodes);
    message.addDoubles(at + LOAD_POINT.values, point.values);
    message.addDoubles(at + LOAD_POINT.gradients, point.gradients);
    at += LOAD_POINT.SIZE;
  }
}

export function writeElementTable(message: Message, handle: number, table: ElementTable): void {
  const at = message.begin(Command.elementTable, handle, ELEMENT_TABLE);
  for (const name of ["elementMaterials", "nodeMaterials", "fibreStarts", "fibreMuscles"] as const)
    message.addInts(at + ELEMENT_TABLE[name], table[name]);
  message.addDoubles(at + ELEMENT_TABLE.fibreDirections, table.fibreDirections);
}

export function writeGeometry(message: Message, handle: number, data: ColliderGeometry["data"]): void {
  message.addFloats(message.begin(Command.geometry, handle, GEOMETRY) + GEOMETRY.data, data);
}

function writeSparse(message: Message, at: number, { starts, items, values }: NodeMatrix): void {
  message.addInts(at + SPARSE.starts, starts);
  message.addInts(at + SPARSE.items, items);
  message.addDoubles(at + SPARSE.values, values);
}

function writeSurface(message: Message, at: number, surface: BodyModel["surface"]): void {
  const { patches, midpoints, stencils } = surface;
  message.setInt(at + SURFACE.pointCount, surface.pointCount);
  message.doubles[at + SURFACE.creaseDepth] = surface.creaseDepth;
  for (const name of ["restPositions", "areas", "normals"] as const)
    message.addDoubles(at + SURFACE[name], surface[name]);
  for (const name of ["nodes", "triangles", "triangleFaces", "creases", "creaseCorners", "borders"] as const)
    message.addInts(at + SURFACE[name], surface[name]);
  const patchNodes = patches.flatMap(({ nodes }) => [...nodes]);
  const bulges = patches.map(({ bulge }) => bulge);
  message.addInts(at + SURFACE.patchNodes, patchNodes);
  message.addDoubles(at + SURFACE.patchBulges, bulges);
  message.addInts(at + SURFACE.midpointNodes, midpoints.nodes);
  message.addDoubles(at + SURFACE.midpointWeights, midpoints.weights);
  if (!stencils) return;
  const inset = { ...stencils, values: stencils.insetValues };
  writeSparse(message, message.addList(at + SURFACE.stencils, 1, SPARSE.SIZE), stencils);
  writeSparse(message, message.addList(at + SURFACE.insetStencils, 1, SPARSE.SIZE), inset);
}

function writeThin(message: Message, at: number, thin: ThinModel, mesh: ElementMesh): void {
  message.setInt(at + THIN.isBeam, thin.form.kind === "beam");
  message.setInt(at + THIN.anchorCount, thin.anchorCount);
  message.setValues(at + THIN.ownStrains, ownStrainsOf(thin.form));
  message.setValues(at + THIN.yieldWeights, thinLayersOf(mesh.element).yieldWeights);
  message.addInts(at + THIN.bendingAxes, BENDING_AXES[thin.form.kind]);
  const envelope = envelopeOf(mesh, thin.lines);
  for (const name of ["places", "nodes", "firsts", "starts"] as const) message.addInts(at + THIN[name], envelope[name]);
  for (const name of ["shares", "frames", "gradients", "crossWeights"] as const)
    message.addDoubles(at + THIN[name], thin[name]);
}
