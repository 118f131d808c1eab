import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { RigidWorld } from "../../havok/rigid-world";
import type { SoftBody } from "../bodies/soft-body";
import type { Connection } from "./connection";
import { isSoftParty, nodeOf, type Party } from "./party";

/** A node, and all that hangs together with it. */
export interface Assembly {
  readonly softs: readonly SoftBody[];
  readonly rigids: readonly PhysicsBody[];
}

export interface Surroundings {
  readonly softs: readonly SoftBody[];
  readonly connections: Iterable<Connection>;
  readonly rigid: RigidWorld;
}

/**
 * Follows children, followers, attachments, joints and Havok's constraints from `root`. It stops at a static or
 * animated body that is no descendant, since that is part of the level.
 */
export function assemblyOf(root: TransformNode, { softs, connections, rigid }: Surroundings): Assembly {
  const nodes = new Set([root]);
  const reach = (party: Party): void => {
    if (!party || (!isSoftParty(party) && party.body.isDisposed)) return;
    if (isSoftParty(party) || party.body.getMotionType(party.index) === PhysicsMotionType.DYNAMIC)
      nodes.add(nodeOf(party));
  };
  // A Set's iterator also visits what is added on the way.
  for (const node of nodes) {
    for (const child of node.getDescendants()) if (child instanceof TransformNode) nodes.add(child);
    for (const { transformNode, followers, attachments } of softs) {
      if (transformNode === node) for (const follower of followers) nodes.add(follower.node);
      if (attachments.some(({ leader }) => leader === node)) nodes.add(transformNode);
    }
    for (const { parties } of connections)
      if (parties.some((party) => party && nodeOf(party) === node)) parties.forEach(reach);
    for (const { ends } of node.physicsBody ? rigid.jointsOf(node.physicsBody) : []) ends.forEach(reach);
  }
  return {
    softs: softs.filter(({ transformNode }) => nodes.has(transformNode)),
    rigids: [...nodes].flatMap(({ physicsBody }) => physicsBody ?? []),
  };
}
