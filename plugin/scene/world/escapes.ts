import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { BodyHost } from "../bodies/body-host";
import type { SimulatedBody } from "../bodies/simulated-body";
import type { Tape } from "../bodies/tape";
import type { IslandMembers } from "./island-builder";
import type { SoftProxy } from "./soft-proxy";
import { findWayOut, solidsAround } from "./way-out";

/** A body glides out at so many of its radii a second. Slower, and the game would miss it for longer. */
const GLIDE_RATE = 2;

interface Escape {
  /** The way that is still to go. */
  readonly left: Vec3;
  /** The body's origin where this left it. The game has put it elsewhere if that has changed. */
  origin: Vec3;
}

/** Carries bodies out of what they were put in. On the way they take no part in the steps, and so gain no speed. */
export class Escapes {
  private readonly underWay = new Map<BodyHost, Escape>();
  /** The origins at which escapes ended. One is not tried again, or a body between two walls would never stop. */
  private readonly ends = new WeakSet<Vec3>();

  /** Moves those that are on their way by a step of `h`. */
  public advance(h: number): void {
    for (const [host, escape] of this.underWay) {
      const { simulated: body } = host;
      const distance = v3.length(escape.left);
      if (body?.isRunning && body.origin === escape.origin && distance > 0) {
        const offset = v3.scale(v3.vec3(), escape.left, Math.min((GLIDE_RATE * body.model.radius * h) / distance, 1));
        v3.subtract(escape.left, escape.left, offset);
        body.carry({ linear: m3.mat3(1), offset });
        escape.origin = body.origin;
      } else {
        this.ends.add(escape.origin);
        this.underWay.delete(host);
      }
    }
  }

  /** The bodies that take part in the step. */
  public leaveOutOf(hosts: ReadonlySet<BodyHost>): ReadonlySet<BodyHost> {
    return this.underWay.size === 0 ? hosts : new Set([...hosts].filter((host) => !this.underWay.has(host)));
  }

  /** Looks at the bodies that have just been put somewhere, and at those around them. Returns whether one must leave. */
  public begin(islands: readonly IslandMembers[]): boolean {
    const count = this.underWay.size;
    for (let index = 0; index < islands.length; index++) {
      const island = islands[index];
      if (!island.softs.some(this.wasJustPlaced)) continue;
      // The last to be made is the first to give way.
      const placed = island.softs.filter(this.wasJustPlaced).reverse();
      for (const soft of new Set([...placed, ...placed.flatMap(solidsAround)])) {
        const left = isLoose(soft, island) && findWayOut(soft, (other) => this.underWay.get(other.host)?.left);
        if (left) this.underWay.set(soft.host, { left, origin: soft.body.origin });
      }
    }
    return this.underWay.size > count;
  }

  public carryOver(host: BodyHost, tape: Tape): void {
    const { origin } = host.simulated as SimulatedBody;
    const escape = this.underWay.get(host);
    const left = tape.value("left", escape?.origin === origin ? [...escape.left] : []);
    const hasEnded = tape.value("hasEnded", this.ends.has(origin));
    if (!tape.isPlaying) return;
    if (left.length > 0) this.underWay.set(host, { left: Float64Array.from(left), origin });
    else this.underWay.delete(host);
    if (hasEnded) this.ends.add(origin);
  }

  /** A state that is restored has a history, and was not put there by chance. */
  private readonly wasJustPlaced = ({ body: { estimate, copy, origin } }: SoftProxy): boolean =>
    !estimate.isReported && estimate.age === 0 && !copy.history && !this.ends.has(origin);
}

/** A body that is pinned or joined is where the game wants it. */
function isLoose({ host, body: { pins } }: SoftProxy, { connections }: IslandMembers): boolean {
  return pins.groups.length === 0 && !pins.holdsAll && !connections.some(({ parties }) => parties.includes(host));
}
