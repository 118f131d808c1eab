import { Vector3, type Quaternion } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { PhysicsMotionType, PhysicsPrestepType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { Node } from "@babylonjs/core/node";
import { checkOptionNames, SoftBodyError } from "../errors";
import type { RigidWorld } from "../havok/rigid-world";
import * as m3 from "../math/mat3";
import type { Mat3 } from "../math/mat3";
import * as v3 from "../math/vec3";
import { flawIn } from "./bodies/node-flaws";
import { poseOf, setPose } from "./bodies/node-pose";
import { SoftBody } from "./bodies/soft-body";
import { assemblyOf, type Surroundings } from "./joints/assembly";
import { chain, checkPlace, checkRotation, motionBetween, toVector3 } from "./vectors";
import { pluginOf } from "./world/find-world";

export interface SoftTeleportOptions {
  /** Whether all arrives at rest, as for a respawn. By default velocities are kept, and turn with the character. */
  readonly stop?: boolean;
}

export type SoftCharacter = TransformNode | PhysicsBody | SoftBody;

/** @internal See `SoftBodyPlugin.teleport`. */
export function teleportCharacter(
  surroundings: Surroundings,
  character: SoftCharacter,
  position: Vector3,
  rotation: Quaternion | undefined,
  options: SoftTeleportOptions,
): void {
  checkOptionNames("teleport", options, ["stop"]);
  const root = rootOf(character, surroundings.rigid);
  const place = checkPlace("position", position);
  const orientation = rotation === undefined ? rotation : checkRotation("rotation", rotation);
  const { softs, rigids } = assemblyOf(root, surroundings);
  const own = softs.find(({ transformNode }) => transformNode === root);
  const nodes = [...new Set([...(own ? [] : [root]), ...rigids.map(({ transformNode }) => transformNode)])];
  checkMovable([root, ...nodes]);

  const from = own ? own.host.pose.linear : poseOf(root).linear;
  const turn = orientation ? m3.multiplyTranspose(m3.mat3(), orientation, from) : m3.mat3(1);
  const move = motionBetween(own?.host.view?.meshOrigin ?? poseOf(root).offset, place, turn);
  const goals = nodes.sort((a, b) => depthOf(a) - depthOf(b)).map((node) => chain(poseOf(node), move));
  for (const { host } of softs) host.rearrange((body) => body.carry(move));
  nodes.forEach((node, index) => setPose(node, goals[index].offset, orientation && goals[index].linear));
  // Those whose parents have only now arrived.
  for (const { host } of softs) host.view?.show(false);
  for (const body of rigids) sendToNode(body, surroundings.rigid);

  const dynamic = rigids.filter((body) => body.getMotionType() === PhysicsMotionType.DYNAMIC);
  const carryOver = options.stop ? m3.mat3() : turn;
  if (!options.stop && !orientation) return;
  for (const body of [...softs, ...dynamic]) body.setLinearVelocity(turned(carryOver, body.getLinearVelocity()));
  for (const body of dynamic) body.setAngularVelocity(turned(carryOver, body.getAngularVelocity()));
  // A soft body's spin has turned with it.
  for (const body of options.stop ? softs : []) body.setAngularVelocity(Vector3.Zero());
}

function rootOf(character: SoftCharacter, { plugin }: RigidWorld): TransformNode {
  const isBody = character instanceof SoftBody || character instanceof PhysicsBody;
  const root = isBody ? character.transformNode : character;
  if (!(root instanceof TransformNode)) {
    throw new SoftBodyError(
      `The character is ${String(character)}, but it must be a TransformNode, a PhysicsBody or a SoftBody.`,
    );
  }
  if (root.isDisposed() || (isBody && character.isDisposed))
    throw new SoftBodyError(`"${root.name}" is disposed. Teleport a living character.`);
  if (pluginOf(root.getScene()) !== plugin)
    throw new SoftBodyError(`"${root.name}" is in another scene. Use that scene's plugin.`);
  return root;
}

function checkMovable(nodes: readonly TransformNode[]): void {
  for (const node of nodes) {
    const flaw = flawIn(node);
    if (flaw) throw new SoftBodyError(`${flaw} Mend that before the teleport.`);
    if (node.physicsBody?.numInstances) {
      throw new SoftBodyError(
        `"${node.name}" has thin instances, which cannot be teleported. Dispose of the joint to it first.`,
      );
    }
  }
}

function sendToNode(body: PhysicsBody, { plugin }: RigidWorld): void {
  const prestep = body.getPrestepType();
  body.setPrestepType(PhysicsPrestepType.TELEPORT);
  plugin.setPhysicsBodyTransformation(body, body.transformNode);
  body.setPrestepType(prestep);
}

function turned(turn: Mat3, vector: Vector3): Vector3 {
  return toVector3(m3.apply(v3.vec3(), turn, vector.asArray()));
}

function depthOf({ parent }: Node): number {
  return parent ? 1 + depthOf(parent) : 0;
}
