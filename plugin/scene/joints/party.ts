import type { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { SoftBodyError } from "../../errors";
import { handleOf, type BodyInstance } from "../../havok/internals";
import type { BodyHost } from "../bodies/body-host";

/** A soft body, a Havok body, or the world. */
export type Party = BodyHost | BodyInstance | null;

export function isSoftParty(party: Party): party is BodyHost {
  return party !== null && "owner" in party;
}

export function nodeOf(party: NonNullable<Party>): TransformNode {
  return isSoftParty(party) ? party.node : party.body.transformNode;
}

export function partyOf(
  name: string,
  body: { readonly host: BodyHost } | PhysicsBody | null,
  instanceIndex?: number,
): Party {
  if (body === null) return null;
  if (body instanceof PhysicsBody) {
    const { name: node } = body.transformNode;
    if (body.isDisposed)
      throw new SoftBodyError(`${name}, the rigid body of "${node}", is disposed. Join living bodies.`);
    const instance = { body, index: instanceIndex ?? 0 };
    if (body.numInstances > 0 && (instanceIndex === undefined || !handleOf(instance))) {
      throw new SoftBodyError(
        `"${node}" has ${body.numInstances} thin instances, and instanceIndex is ${instanceIndex}. Say which one to join.`,
      );
    }
    if (body.numInstances === 0 && instance.index !== 0)
      throw new SoftBodyError(`instanceIndex is ${instanceIndex}, but "${node}" has no thin instances. Leave it out.`);
    return instance;
  }
  if (!body?.host) {
    throw new SoftBodyError(
      `${name} is ${String(body)}, but it must be a SoftBody, a PhysicsBody (an aggregate's .body), or null for the world.`,
    );
  }
  body.host.checkAlive();
  return body.host;
}
