/** Loads joints, constraints and attachments. Babylon saves no `PhysicsBody`, so each waits for the game's. */
import type { IAssetContainer } from "@babylonjs/core/IAssetContainer";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { Logger } from "@babylonjs/core/Misc/logger";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { obtain } from "../../collections";
import { checkNumber } from "../../errors";
import type { SoftBody } from "../bodies/soft-body";
import { nodeAnchor, rigidAnchor, SAVED_ANCHORS, worldAnchor, type Anchor } from "../joints/anchor";
import { partyOf } from "../joints/party";
import { SoftConstraint, type SoftConstraintValue } from "../joints/soft-constraint";
import { SoftJoint } from "../joints/soft-joint";
import type { SoftWorld } from "../world/soft-world";
import { damage, itemAt, loadNodeIndices, loadNumbers } from "./format";
import type { SavedAnchor, SavedConnection, SavedConstraint, SavedJoint, SavedSide, SavedSoftBodies } from "./format";
import { findNode } from "./nodes";
import { loadValue } from "./values";

export interface LoadedBodies {
  readonly world: SoftWorld;
  readonly container: IAssetContainer;
  readonly bodies: readonly { readonly body: SoftBody; readonly nodeCount: number }[];
  readonly vectors: readonly Vector3[];
}

type JoinedBody = SoftBody | PhysicsBody | null;

const POINT_COUNTS = { DP1: 4, DP2: 4, DIST: 2, CD: 2 };

const waiting = new WeakMap<SoftWorld, Set<{ readonly what: string }>>();

/** Names what was loaded, and has not been made yet. */
export function waitingIn(world: SoftWorld): string[] {
  return [...(waiting.get(world) ?? [])].map(({ what }) => what);
}

export function loadConnections(
  loaded: LoadedBodies,
  { attachments, joints, constraints = [] }: SavedSoftBodies,
): void {
  const entries = [
    ...attachments.map((saved) => ({ saved, make: () => loadAttachment(loaded, saved) })),
    ...joints.map((saved) => ({ saved, make: () => loadJoint(loaded, saved) })),
    ...constraints.map((saved) => ({ saved, make: () => loadConstraint(loaded, saved) })),
  ];
  for (const { make } of entries.sort((a, b) => (a.saved.order ?? 0) - (b.saved.order ?? 0))) make();
}

function loadConstraint(loaded: LoadedBodies, saved: SavedConstraint): void {
  const { type, sides } = saved;
  if (!Object.hasOwn(POINT_COUNTS, type)) throw damage(`there is no constraint of type "${type}"`);
  const kind = `${type} constraint`;
  const [time] = loadNumbers("a constraint's time", [saved.time], 1);
  const [first, second] = loadNumbers("a constraint's lengths", saved.lengths, 2);
  const value = loadValue<SoftConstraintValue>(saved.value, loaded.vectors, kind);
  const direction =
    type === "CD" ? Float64Array.from(loadNumbers("a constraint's direction", saved.direction ?? [], 3)) : undefined;
  whenJoinable(loaded, kind, saved, [POINT_COUNTS[type], 1], (bodies, anchors) => {
    const parties = bodies.map((body, side) => partyOf("A constraint's body", body, sides[side].instanceIndex));
    SoftConstraint.FromSaved({ type, value, direction, time, lengths: [first, second] }, parties, anchors.flat());
  });
}

function loadJoint(loaded: LoadedBodies, saved: SavedJoint): void {
  const { type, sides, position, distance, motor, limits, collision, breakForce, breakTorque } = saved;
  const anchorCount = type === "spherical" || type === "distance" ? 1 : 4;
  checkNumber("A saved joint's position", position, "a finite number");
  whenJoinable(loaded, `${type} joint`, saved, [2, anchorCount], ([a, b], anchors) => {
    const joint = new SoftJoint(type, a, b, {
      // The anchors stand in for the pivots and the axis.
      pivot: Vector3.Zero(),
      ...(type === "distance" ? { pivotB: Vector3.Zero(), distance } : { axis: Vector3.Up() }),
      [SAVED_ANCHORS]: anchors,
      ...(motor && { motor }),
      ...(limits && { limits }),
      instanceIndex: sides[0].instanceIndex ?? sides[1].instanceIndex,
      collision,
      breakForce,
      breakTorque,
    });
    if (joint.drive) joint.drive.position = position;
  });
}

function loadAttachment(loaded: LoadedBodies, saved: SavedConnection): void {
  const [soft, other] = saved.sides;
  if (soft.soft === undefined || (other.rigid ?? other.soft) === undefined)
    throw damage("an attachment does not join a soft body to another body");
  whenJoinable(loaded, "attachment", saved, [2, soft.anchors.length], ([body, target], anchors) => {
    const options = {
      ...(other.rigid && { instanceIndex: other.instanceIndex }),
      collision: saved.collision,
      [SAVED_ANCHORS]: anchors,
    };
    (body as SoftBody).attach(target as SoftBody | PhysicsBody, () => true, options);
  });
}

function whenJoinable(
  loaded: LoadedBodies,
  kind: string,
  { sides }: SavedConnection,
  [sideCount, anchorCount]: readonly [number, number],
  make: (bodies: JoinedBody[], anchors: Anchor[][]) => void,
): void {
  if (sides.length !== sideCount || sides.some(({ anchors }) => anchors.length !== anchorCount)) {
    throw damage(`a ${kind} does not have ${sideCount} sides of ${anchorCount} anchors`);
  }
  const { world, container } = loaded;
  const softs = sides.map(({ soft }) => (soft === undefined ? soft : itemAt("body", loaded.bodies, soft).body));
  const nodes = sides.map(({ rigid }) => rigid && findNode(container, rigid));
  const anchors = sides.map((side) => side.anchors.map((anchor) => loadAnchor(loaded, side, anchor)));
  const join = (): void => {
    const rigids = nodes.map((node) => node?.physicsBody);
    make(
      softs.map((soft, side) => soft ?? rigids[side] ?? null),
      anchors.map((makers, side) => makers.map((anchorIn) => anchorIn(rigids[side]))),
    );
  };
  const node = nodes.find(Boolean);
  if (!node) return join();

  const entry = { what: `${kind} of "${softs.find(Boolean)?.transformNode.name}" and "${node.name}"` };
  const entries = obtain(waiting, world, () => new Set<typeof entry>()).add(entry);
  let hasWarned = false;
  const check = (): void => {
    const isMoot = node.isDisposed() || softs.some((soft) => soft?.isDisposed);
    if (isMoot || node.physicsBody) {
      world.beforeStep.delete(check);
      entries.delete(entry);
      if (!isMoot) join();
    } else if (!hasWarned) {
      hasWarned = true;
      Logger.Warn(`babylon-tlfea: The ${entry.what} waits for a rigid body. Make a PhysicsBody on "${node.name}".`);
    }
  };
  world.beforeStep.add(check);
}

/** Checks the anchor now, and makes it once its side's rigid body, if it has one, is known. */
function loadAnchor(
  { bodies }: LoadedBodies,
  { soft, instanceIndex = 0 }: SavedSide,
  saved: SavedAnchor,
): (rigid: PhysicsBody | null | undefined) => Anchor {
  const [weight] = loadNumbers("an anchor's weight", [saved.weight], 1);
  if (soft !== undefined && "nodes" in saved) {
    const { body, nodeCount } = bodies[soft];
    const nodes = loadNodeIndices("an anchor", saved.nodes, nodeCount);
    const weights = loadNumbers("an anchor's weights", saved.weights, nodes.length);
    return () => nodeAnchor(body.host, nodes, weights, weight);
  }
  if (soft !== undefined || !("vector" in saved)) throw damage("an anchor does not suit its body");
  const vector = Float64Array.from(loadNumbers("an anchor's vector", saved.vector, 3));
  return (body) => (body ? rigidAnchor({ body, index: instanceIndex }, vector, weight) : worldAnchor(vector, weight));
}
