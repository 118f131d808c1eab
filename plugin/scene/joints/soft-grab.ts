import type { PickingInfo } from "@babylonjs/core/Collisions/pickingInfo";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { cd, WORLD_AXES } from "../../constraints/primitives";
import { between, constantProbe } from "../../constraints/probe";
import { checkOptionNames, checkPositive, SoftBodyError } from "../../errors";
import * as v3 from "../../math/vec3";
import { springTraits } from "../../solver/rows";
import type { BodyHost } from "../bodies/body-host";
import type { SimulatedBody } from "../bodies/simulated-body";
import { affineMapOf, checkPlace, checkVector, mapPoint, toVector3 } from "../vectors";
import { anchorOf, whenKnown } from "./anchor";
import { connect } from "./connect";
import type { Connection } from "./connection";

export interface SoftGrabOptions {
  /** Where the spring pulls to at first. By default, where the point is. */
  readonly target?: Vector3;
  /** How quickly the body follows, in Hz. 4 by default. */
  readonly frequency?: number;
  /** The most that it pulls along each axis, in newtons. By default, ten times the body's weight on Earth. */
  readonly maxForce?: number;
  /** The metres around the point that are gripped. */
  readonly radius?: number;
}

const DEFAULT_FREQUENCY = 4;
/** m/s². Stronger pulls turn soft materials inside out. */
const DEFAULT_PULL = 100;

/** A critically damped spring from a point of a body to a target. Made by `SoftBody.grab`. */
export class SoftGrab {
  /** In world space. Move it to drag the body. */
  public target: Vector3;
  private readonly connection: Connection;

  /** @internal */
  public constructor(host: BodyHost, grabbed: PickingInfo | Vector3, options: SoftGrabOptions) {
    checkOptionNames("grab", options, ["target", "frequency", "maxForce", "radius"]);
    host.checkAlive();
    const rate = 2 * Math.PI * checkPositive("frequency", options.frequency ?? DEFAULT_FREQUENCY, "Hz");
    if (options.maxForce !== undefined) checkPositive("maxForce", options.maxForce, "N");
    const { point, place } = locateGrab(host, grabbed);
    let target = checkPlace("target", options.target ?? place);
    let start = target;
    this.target = toVector3(target);
    this.connection = connect([host]);
    this.connection.isRestless = () => true;
    this.connection.open(() =>
      whenKnown(anchorOf(host, point, options.radius), (anchor) => {
        this.connection.sides = [[anchor]];
        this.connection.carryOwn = (tape) => tape.numbers("target", (target = target.slice()));
        this.connection.evaluate = () => {
          start = target;
          target = checkPlace("The grab's target", this.target);
        };
        this.connection.describe = (context, add) => {
          const { mass } = this.connection.hosts[0].simulated as SimulatedBody;
          const limit = options.maxForce ?? DEFAULT_PULL * mass;
          const spring = springTraits(mass * rate * rate, 2 * mass * rate, context.timing.h);
          const travel = v3.subtract(v3.vec3(), target, start);
          const from = v3.addScaled(start.slice(), travel, context.start);
          const span = between(anchor(context), constantProbe(from, v3.scale(travel, travel, context.share)));
          WORLD_AXES.forEach((axis, index) =>
            add(String(index), cd(axis, span), { ...spring, lower: -limit, upper: limit }),
          );
        };
      }),
    );
  }

  /** Safe to repeat. */
  public release(): void {
    this.connection.dispose();
  }
}

function locateGrab(
  { skin, simulated, node }: BodyHost,
  grabbed: PickingInfo | Vector3,
): { point: Vector3; place: Vector3 } {
  if (grabbed instanceof Object && "pickedPoint" in grabbed) {
    if (!skin || !grabbed.pickedPoint)
      throw new SoftBodyError("The pick did not hit a running soft body. Check its hit, and the body's isReady.");
    return { point: skin.restPointOf(grabbed), place: grabbed.pickedPoint };
  }
  const rest = checkVector("point", grabbed);
  const place = simulated
    ? mapPoint(
        { linear: simulated.estimate.motion.fit, offset: simulated.estimate.centre },
        mapPoint(simulated.scaled.toModel, rest),
      )
    : mapPoint(affineMapOf(node.computeWorldMatrix(true)), rest);
  return { point: grabbed, place: toVector3(place) };
}
