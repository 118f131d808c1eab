/** Marks where a body is pinned, joined and touched. */
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { SimulatedBody } from "../bodies/simulated-body";
import type { SoftBody } from "../bodies/soft-body";
import type { AnchorSite } from "../joints/anchor";
import { Connection } from "../joints/connection";
import type { SoftJoint } from "../joints/soft-joint";
import type { WorldServices } from "../world/world-services";
import type { Rgb } from "./color-fields";
import type { Sketch } from "./sketch";

const PIN_COLOR: Rgb = [255, 60, 70];
const ATTACHMENT_COLOR: Rgb = [255, 160, 30];
const JOINT_COLOR: Rgb = [255, 80, 230];
const CONTACT_COLOR: Rgb = [0, 235, 255];

/** As shares of the body's radius. */
const SIZES = { node: 0.02, dot: 0.07, needleRadius: 0.025, needleLength: 0.7 };

export function markPins(sketch: Sketch, owner: SoftBody, body: SimulatedBody): void {
  const mark = (point: Vec3, color: Rgb): void =>
    sketch.dot(point, Math.min(SIZES.node * body.model.radius, body.model.spacing / 3), color);
  const markNodes = (nodes: readonly number[], color: Rgb): void =>
    nodes
      .filter((node) => node % body.model.nodesPerSite === 0)
      .forEach((node) => mark(placeNodes(body, [node], [1], 1), color));
  for (const { group } of owner.pins) markNodes(group.nodes, PIN_COLOR);
  for (const { hold } of owner.attachments) {
    if (!(hold instanceof Connection)) markNodes(hold.group.nodes, ATTACHMENT_COLOR);
    else for (const { site } of hold.sides?.[0] ?? []) if (site) mark(placeSite(hold.world, site), ATTACHMENT_COLOR);
  }
}

/** Both ends, what lies between them, and the axis. */
export function markJoint(sketch: Sketch, { type, connection }: SoftJoint, radius: number): void {
  const [[start, axis] = [], [end] = []] = (connection.sides ?? []).map((anchors) =>
    anchors.flatMap(({ site }) => (site ? [placeSite(connection.world, site)] : [])),
  );
  if (!start || !end) return;
  const needle = (from: Vec3, to: Vec3): void => sketch.needle(from, to, SIZES.needleRadius * radius, JOINT_COLOR);
  for (const point of [start, end]) sketch.dot(point, SIZES.dot * radius, JOINT_COLOR);
  needle(start, end);
  needle(end, start);
  if (!axis || type === "fixed") return;
  for (const sign of [1, -1]) needle(start, v3.addScaled(start.slice(), axis, sign * SIZES.needleLength * radius));
}

export function markTouch(sketch: Sketch, { point, normal }: { point: Vec3; normal: Vec3 }, radius: number): void {
  const tip = v3.addScaled(point.slice(), normal, SIZES.needleLength * radius);
  sketch.dot(point, SIZES.dot * radius, CONTACT_COLOR);
  sketch.needle(point, tip, SIZES.needleRadius * radius, CONTACT_COLOR);
}

function placeSite(world: WorldServices, site: AnchorSite): Vec3 {
  if ("nodes" in site) return placeNodes(site.party.simulated as SimulatedBody, site.nodes, site.weights, site.weight);
  if (!site.party) return site.vector;
  const { position, rotation } = world.rigid.proxyOf(site.party.body, site.party.index).read();
  return v3.addScaled(m3.apply(v3.vec3(), rotation, site.vector), position, site.weight);
}

function placeNodes({ model, copy }: SimulatedBody, nodes: number[], weights: number[], weight: number): Vec3 {
  const sum = v3.scale(v3.vec3(), copy.origin, weight);
  nodes.forEach((node, index) => {
    v3.gather(sum, model.mesh.positions, node, weights[index]);
    v3.gather(sum, copy.displacements, node, weights[index]);
  });
  return sum;
}
