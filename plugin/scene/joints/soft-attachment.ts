import type { Bone } from "@babylonjs/core/Bones/bone";
import type { Matrix } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { coincide, WORLD_AXES } from "../../constraints/primitives";
import { between } from "../../constraints/probe";
import { checkOptionNames, SoftBodyError } from "../../errors";
import * as v3 from "../../math/vec3";
import type { BodyHost } from "../bodies/body-host";
import { positionsIn } from "../bodies/simulated-body";
import { checkRegion, selectNodes, SoftPin, type SoftRegion } from "../bodies/soft-pin";
import { affineMapOf } from "../vectors";
import { anchoringAt, nodeAnchor, SAVED_ANCHORS, whenKnown, withBody } from "./anchor";
import type { Anchor, Anchoring, Eventually } from "./anchor";
import { connect } from "./connect";
import type { Connection } from "./connection";
import { partyOf } from "./party";

export type SoftAttachTarget = PhysicsBody | TransformNode | Bone;

export interface SoftAttachOptions {
  /** Which thin instance of a rigid body. */
  readonly instanceIndex?: number;
  /** Whether the body collides with the rigid body. Off by default. */
  readonly collision?: boolean;
  /** The mesh that a bone's skeleton moves. Not needed for bones from glTF, which have nodes of their own. */
  readonly mesh?: TransformNode;
  /** @internal */
  readonly [SAVED_ANCHORS]?: readonly Anchor[][];
}

/** Made by `SoftBody.attach`. It goes when the body or the target is disposed. */
export interface SoftAttachment {
  readonly target: SoftAttachTarget;
  /** @internal */
  readonly hold: SoftPin | Connection;
  /** @internal The node that moves the pin: the target, a bone's node, or its mesh. */
  readonly leader?: TransformNode;
  /** Lets the nodes go. Safe to repeat. */
  release(): void;
}

export function createAttachment(
  host: BodyHost,
  target: SoftAttachTarget,
  region: SoftRegion,
  options: SoftAttachOptions,
): SoftAttachment {
  checkRegion(region);
  host.checkAlive();
  if (target instanceof PhysicsBody) return attachToBody(host, target, region, options);
  checkOptionNames("attach, for a node or a bone,", options, ["mesh"]);
  const { node, matrix } = leaderOf(target, options.mesh);
  if (node.isDisposed()) throw new SoftBodyError(`"${node.name}" is disposed. Attach to a living node.`);
  if (node === host.node || node.isDescendantOf(host.node)) {
    throw new SoftBodyError(
      `"${node.name}" moves with the soft body, which would chase itself. Attach to a node outside it.`,
    );
  }
  const pin = new SoftPin(host, region, () => affineMapOf(matrix()));
  const release = (): void => {
    pin.release();
    for (const observer of observers) observer.remove(true);
  };
  const observers = [node.onDisposeObservable.add(release), host.owner.onDisposeObservable.add(release)];
  return { target, hold: pin, leader: node, release };
}

function leaderOf(
  target: TransformNode | Bone,
  mesh: TransformNode | undefined,
): { node: TransformNode; matrix: () => Matrix } {
  if (!(target instanceof TransformNode) && target?.getClassName?.() !== "Bone") {
    throw new SoftBodyError(
      `The target is ${String(target)}, but it must be a PhysicsBody, a TransformNode or a Bone.`,
    );
  }
  const node = target instanceof TransformNode ? target : target.getTransformNode();
  if (node) return { node, matrix: () => freshWorldMatrix(node) };
  if (!mesh)
    throw new SoftBodyError(`Bone "${target.name}" has no node. Pass { mesh }, the mesh that its skeleton moves.`);
  const bone = target as Bone;
  const matrix = (): Matrix => {
    bone.getSkeleton().computeAbsoluteMatrices(true);
    return bone.getAbsoluteMatrix().multiply(freshWorldMatrix(mesh));
  };
  return { node: mesh, matrix };
}

function freshWorldMatrix(node: TransformNode): Matrix {
  if (node.parent instanceof TransformNode) freshWorldMatrix(node.parent);
  return node.computeWorldMatrix(true);
}

/** Three CD rows a node, so that the rigid body feels the soft one. */
function attachToBody(
  host: BodyHost,
  target: PhysicsBody,
  region: SoftRegion,
  options: SoftAttachOptions,
): SoftAttachment {
  checkOptionNames("attach, for a rigid body,", options, ["instanceIndex", "collision"]);
  const party = partyOf("The target", target, options.instanceIndex);
  const connection = connect([host, party]);
  connection.collides = options.collision ?? false;
  const fix = anchoringAt(host.world, party, v3.vec3(), 0) as Anchoring;
  const findSides = (): Eventually<readonly Anchor[][]> =>
    withBody(host, (body) => {
      const nodes = selectNodes(body, host.node.name, region);
      return whenKnown(body.read(), (state) => {
        const positions = positionsIn(body, state);
        return [
          nodes.map((node) => nodeAnchor(host, [node], [1], 1)),
          nodes.map((node) => fix(v3.gather(state.origin.slice(), positions, node, 1), 1)),
        ];
      });
    });
  connection.open(() =>
    whenKnown(options[SAVED_ANCHORS] ?? findSides(), (sides) => {
      connection.sides = sides;
      connection.describe = (context, add) => {
        sides[0].forEach((soft, index) => {
          const span = between(soft(context), sides[1][index](context));
          WORLD_AXES.forEach((direction, axis) => add(`${index} ${axis}`, coincide(direction, span)));
        });
      };
    }),
  );
  return { target, hold: connection, release: () => connection.dispose() };
}
