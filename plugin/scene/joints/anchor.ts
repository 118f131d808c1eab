/** Points and directions that are fixed in a soft body, a rigid one, or the world. */
import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { constantProbe } from "../../constraints/probe";
import { sampleRegion } from "../../constraints/region";
import { checkNonNegative, SoftBodyError } from "../../errors";
import { differentiate, interpolate, type PointSample } from "../../fem/element-geometry";
import type { BodyInstance } from "../../havok/internals";
import type { RigidProxy } from "../../havok/rigid-proxy";
import { completeGradient } from "../../fem/sheet/sheet-gradient";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import { PointLocator } from "../../meshing/locate";
import type { BodyModel } from "../../solver/body-model";
import type { TimedSubstep } from "../../solver/integrator";
import type { Probe, SoftStep } from "../../solver/step";
import type { BodyHost } from "../bodies/body-host";
import { positionsIn, type SimulatedBody } from "../bodies/simulated-body";
import { locateRestPoint } from "../bodies/soft-snapshot";
import { checkVector, toVector3 } from "../vectors";
import type { WorldServices } from "../world/world-services";
import { isSoftParty, type Party } from "./party";

/** What a connection may ask of the step that is being built. */
export interface StepContext extends TimedSubstep {
  softOf(host: BodyHost): SoftStep;
  proxyOf(instance: BodyInstance): RigidProxy;
}

/** What an anchor is made of, for saving and drawing it. A point has `weight` 1, and a direction 0. */
export type AnchorSite =
  NodeSite | { readonly party: BodyInstance | null; readonly weight: number; readonly vector: Vec3 };

/** A cut writes over it. */
export interface NodeSite {
  party: BodyHost;
  readonly weight: number;
  nodes: number[];
  weights: number[];
  /** The one that the weights are for. */
  model: BodyModel | undefined;
}

export interface Anchor {
  (context: StepContext): Probe;
  readonly site?: AnchorSite;
}

/** The option by which a loaded scene gives a joint or an attachment the anchors that it was saved with. */
export const SAVED_ANCHORS: unique symbol = /* @__PURE__ */ Symbol("saved anchors");

/** Fixes world-space vectors in a body, as it lies now: a point has `weight` 1, and a direction 0. */
export type Anchoring = (vector: Vec3, weight: number) => Anchor;

export type Eventually<Value> = Value | Promise<Value>;

/** A pivot may lie this many node spacings outside the elements, which only approximate a curved mesh. */
const FURTHEST_OUTSIDE = 1;

export function whenKnown<Value, Result>(value: Eventually<Value>, next: (value: Value) => Result): Eventually<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}

export function whenBothKnown<First, Second, Result>(
  first: Eventually<First>,
  second: Eventually<Second>,
  next: (first: First, second: Second) => Result,
): Eventually<Result> {
  return whenKnown(all<First | Second>([first, second]), ([a, b]) => next(a as First, b as Second));
}

export function all<Value>(values: Eventually<Value>[]): Eventually<Value[]> {
  return values.some((value) => value instanceof Promise) ? Promise.all(values) : (values as Value[]);
}

/** Runs `use` on a body once it is meshed, with the state that it has after the calls made on it so far. */
export function withBody<Result>(host: BodyHost, use: (body: SimulatedBody) => Eventually<Result>): Eventually<Result> {
  host.view?.followNode();
  if (host.simulated) return use(host.simulated);
  return new Promise((resolve, reject) => {
    host.whenMeshed((body) => {
      try {
        resolve(use(body));
      } catch (error) {
        reject(error);
      }
    });
    host.ready.then(
      () => host.isDisposed && reject(new SoftBodyError("The body was disposed before it was ready.")),
      reject,
    );
  });
}

/** Σ weightᵢ·xᵢ, where the weights sum to `weight`. */
export function nodeAnchor(
  host: BodyHost,
  nodes: Iterable<number>,
  weights: ArrayLike<number>,
  weight: number,
): Anchor {
  const site = { party: host, weight, nodes: [...nodes], weights: Array.from(weights), model: host.simulated?.model };
  const restLength = ({ mesh }: BodyModel): number =>
    v3.length(site.nodes.reduce((sum, node, at) => v3.gather(sum, mesh.positions, node, site.weights[at]), v3.vec3()));
  const anchor: Anchor = (context) => {
    const [body, { model }] = [context.softOf(site.party), site];
    if (weight === 0 && model && model !== body.model) {
      // A direction keeps its length when the body grows.
      const shrinking = restLength(model) / restLength(body.model);
      site.weights = site.weights.map((own) => own * shrinking);
    }
    site.model = body.model;
    const terms = site.nodes.map((node, index) => ({ body, node, weight: site.weights[index] }));
    return { constant: v3.scale(v3.vec3(), body.origin, weight), travel: v3.vec3(), terms };
  };
  return Object.assign(anchor, { site });
}

export function rigidAnchor(instance: BodyInstance, local: Vec3, weight: number): Anchor {
  const anchor: Anchor = (context) => context.proxyOf(instance).probe(local, weight, context);
  return Object.assign(anchor, { site: { party: instance, weight, vector: local } });
}

export function worldAnchor(vector: Vec3, weight: number): Anchor {
  return Object.assign(() => constantProbe(vector), { site: { party: null, weight, vector } });
}

/** `point` is a rest position in a soft body, a position in a rigid body's frame, or one in the world. */
export function anchorOf(party: Party, point: Vector3, radius: number | undefined): Eventually<Anchor> {
  const position = checkVector("point", point);
  if (radius !== undefined) checkNonNegative("radius", radius, "m");
  if (party === null) return worldAnchor(position, 1);
  if (!isSoftParty(party)) return rigidAnchor(party, position, 1);
  const rest = point.clone();
  return withBody(party, ({ scaled, model }) => {
    const { element, at } = locateRestPoint(scaled, "point", rest);
    const { nodes, values } = sampleRegion(model, element, at, radius);
    return nodeAnchor(party, nodes, values, 1);
  });
}

export function anchoringAt(
  { rigid }: WorldServices,
  party: Party,
  pivot: Vec3,
  radius: number | undefined,
): Eventually<Anchoring> {
  if (party === null) return worldAnchor;
  if (!isSoftParty(party)) {
    const { position, rotation } = rigid.proxyOf(party.body, party.index).read();
    return (vector, weight) =>
      rigidAnchor(
        party,
        m3.applyTranspose(v3.vec3(), rotation, v3.addScaled(vector.slice(), position, -weight)),
        weight,
      );
  }
  return withBody(party, (body) => {
    const [min, max] = [v3.vec3(), v3.vec3()];
    const allowance = FURTHEST_OUTSIDE * body.model.spacing + (radius ?? 0);
    body.estimate.bound(min, max, 0, body.gravity, allowance);
    const refuse = (): never => {
      throw new SoftBodyError(
        `The pivot ${toVector3(pivot)} lies outside "${party.node.name}", which is near ${toVector3(body.estimate.centre)}. ` +
          'Give a point of the body in world space, or bridge the gap with a "distance" joint.',
      );
    };
    if (pivot.some((value, axis) => value < min[axis] || value > max[axis])) refuse();
    const { model } = body;
    return whenKnown(body.read(), (state) => {
      const positions = positionsIn({ model }, state);
      const [x, y, z] = v3.subtract(v3.vec3(), pivot, state.origin);
      const { element, at, distance } = new PointLocator({ ...model.mesh, positions }).locate(x, y, z);
      if (distance > allowance) refuse();
      const region = sampleRegion(model, element, at, radius);
      return regionAnchoring(party, region, positions, state.origin);
    });
  });
}

/** Fixes each world-space point in the material of a soft body that is nearest to it, as the body lies now. */
export function pointAnchoringIn(host: BodyHost): Eventually<(point: Vec3) => Anchor> {
  return withBody(host, (body) => {
    const { model } = body;
    return whenKnown(body.read(), (state) => {
      const positions = positionsIn({ model }, state);
      const locator = new PointLocator({ ...model.mesh, positions });
      return (point: Vec3): Anchor => {
        const [x, y, z] = v3.subtract(v3.vec3(), point, state.origin);
        const { element, at, distance } = locator.locate(x, y, z);
        // On a long lever, every dent of one element would swing the point.
        const radius = distance > FURTHEST_OUTSIDE * model.spacing ? distance : 0;
        const region = sampleRegion(model, element, model.mesh.element.clamp(at), radius);
        return regionAnchoring(host, region, positions, state.origin)(point, 1);
      };
    });
  });
}

/** Carries vectors by the region's affine map, from where it stands now. */
export function regionAnchoring(host: BodyHost, region: PointSample, positions: Float64Array, origin: Vec3): Anchoring {
  const centre = v3.add(v3.vec3(), interpolate(region, positions), origin);
  const F = differentiate(region, positions);
  const toRest = m3.invert(m3.mat3(), host.simulated?.model.sheet ? completeGradient(F) : F);
  if (!toRest.every(Number.isFinite))
    throw new SoftBodyError(`"${host.node.name}" is crushed flat at the pivot. Let it recover first.`);
  return (vector, weight) => {
    const fibre = m3.apply(v3.vec3(), toRest, v3.addScaled(vector.slice(), centre, -weight));
    const weights = region.values.map(
      (value, index) => weight * value + v3.dot(region.gradients.subarray(3 * index), fibre),
    );
    return nodeAnchor(host, region.nodes, weights, weight);
  };
}
