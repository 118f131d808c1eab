import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { SoftBodyError } from "../../errors";
import type { BodyInstance } from "../../havok/internals";
import { handleOf } from "../../havok/internals";
import type { RigidProxy } from "../../havok/rigid-proxy";
import type { Timing } from "../../solver/integrator";
import { rowOf, type Primitive, type RowTraits } from "../../solver/rows";
import type { Key, RowStep, SoftStep } from "../../solver/step";
import type { BodyHost } from "../bodies/body-host";
import type { SoftBody } from "../bodies/soft-body";
import type { SoftWorld } from "../world/soft-world";
import type { Anchor } from "./anchor";

/** A soft body, a Havok body, or the world. */
export type Party = BodyHost | BodyInstance | null;

export function isSoftParty(party: Party): party is BodyHost {
  return party !== null && "owner" in party;
}

export function partyOf(name: string, body: SoftBody | PhysicsBody | null, instanceIndex?: number): Party {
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

/** What a connection may ask of the step that is being built. */
export interface StepContext {
  readonly timing: Timing;
  softOf(host: BodyHost): SoftStep;
  proxyOf(instance: BodyInstance): RigidProxy;
}

/** Rows between at most two parties: what joints, constraints, attachments and grabs have in common. */
export class Connection {
  public readonly world: SoftWorld;
  public isDisposed = false;
  /** Whether the parties collide with each other. */
  public collides = true;
  /** Describes the rows of a step, and returns what is to be done with their results. Unset until it is known how. */
  public describe: ((context: StepContext, add: AddRow) => (() => void) | void) | undefined;
  /** Of a joint or an attachment, the anchors in each party, once they are known. */
  public sides: readonly Anchor[][] | undefined;
  /** Whether it keeps its bodies awake. */
  public isRestless: () => boolean = () => false;
  private readonly keys = new Map<string, Key>();

  public constructor(
    public readonly parties: readonly Party[],
    private readonly onDispose: () => void = () => {},
  ) {
    const softs = parties.filter(isSoftParty);
    if (softs.length === 0) {
      throw new SoftBodyError(
        "Neither side is a SoftBody. To join rigid bodies to each other or to the world, use Babylon's PhysicsConstraint.",
      );
    }
    this.world = softs[0].world;
    if (
      parties.some(
        (party) =>
          party && (isSoftParty(party) ? party.node : party.body.transformNode).getScene() !== this.world.scene,
      )
    ) {
      throw new SoftBodyError("The bodies are in different scenes. Join bodies of one scene.");
    }
  }

  public get isBroken(): boolean {
    return this.parties.some((party) => party && (isSoftParty(party) ? party.isDisposed : !handleOf(party)));
  }

  /** Adds the connection to the world. `setUp` must lead to `describe` being set, at once or by way of its promise. */
  public open(setUp: () => Promise<void> | void): void {
    const pending = setUp();
    this.world.connections.add(this);
    this.wake();
    if (!pending) return;
    this.world.track(
      pending
        .then(() => this.wake())
        .catch((error: unknown) => {
          const matters = !this.isDisposed && !this.isBroken;
          this.dispose();
          if (matters) throw error;
        }),
    );
  }

  public rows(context: StepContext): { rows: RowStep[]; receive: (() => void) | void } {
    const rows: RowStep[] = [];
    const receive = this.describe?.(context, (name, primitive, traits) => {
      if (!this.keys.has(name)) this.keys.set(name, {});
      return rows[rows.push(rowOf(this.keys.get(name) as Key, primitive, context.timing, traits)) - 1];
    });
    return { rows, receive };
  }

  public checkAlive(what: string): void {
    if (this.isDisposed) throw new SoftBodyError(`This ${what} is disposed. Make a new one.`);
  }

  public wake(): void {
    for (const party of this.parties) if (isSoftParty(party) && party.simulated) party.simulated.stillFor = 0;
  }

  public dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    this.world.connections.delete(this);
    for (const key of this.keys.values()) this.world.backend.release(key);
    this.wake();
    this.onDispose();
  }
}

/** A row keeps its multiplier from step to step under its name. */
export type AddRow = (name: string, primitive: Primitive, traits?: RowTraits) => RowStep;
