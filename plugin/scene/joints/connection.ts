import { SoftBodyError } from "../../errors";
import { handleOf } from "../../havok/internals";
import { rowOf, type Primitive, type RowTraits } from "../../solver/rows";
import type { Key, RowStep } from "../../solver/step";
import type { WorldServices } from "../world/world-services";
import type { Anchor, StepContext } from "./anchor";
import { isSoftParty, type Party } from "./party";

/** Rows between at most two parties: what joints, constraints, attachments and grabs have in common. */
export class Connection {
  public isDisposed = false;
  /** The public object that it belongs to, if the world must list that. */
  public owner: object | undefined;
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
    public readonly world: WorldServices & { readonly connections: Set<Connection> },
    public readonly parties: readonly Party[],
    private readonly onDispose: () => void = () => {},
  ) {}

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
