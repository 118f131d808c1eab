/** A model at another scale, worked out from its arrays. That is many times sooner done than integrating them again. */
import { ContactSurface } from "../contact/surface";
import type { ThinModel } from "../fem/thin/thin-model";
import * as m3 from "../math/mat3";
import type { Mat3 } from "../math/mat3";
import * as v3 from "../math/vec3";
import type { BodyModel } from "./body-model";
import type { CoarseSpace } from "./coarse-space";
import { Tuning } from "./settings";

/** A map that is this near to an even scaling is one, but for the rounding of a world matrix. */
const EVEN = 1e-5;

/**
 * The model whose rest positions are `linear`·X, with no mirror. A beam's or a shell's can only be scaled evenly, and a
 * sheet's not at all.
 */
export function stretchedModel(model: BodyModel, linear: Mat3): BodyModel | undefined {
  const growth = m3.determinant(linear);
  const size = Math.cbrt(growth);
  const isEven = m3.addIdentity(linear.slice(), -size).every((value) => Math.abs(value) < EVEN * size);
  if (model.sheet || (model.thin && !isEven)) return undefined;
  // Gradients go by the inverse transpose.
  const dual = times(m3.cofactor(m3.mat3(), linear), 1 / growth);
  const positions = mapVectors(model.mesh.positions, linear);
  const point = v3.vec3();
  let [radius, squares] = [0, 0];
  for (let node = 0; node < model.nodeCount; node++)
    radius = Math.max(radius, v3.length(v3.load(point, positions, node)));
  const { starts, items, values } = model.mass;
  for (let node = 0; node < model.nodeCount; node++) {
    v3.set(point, 0, 0, 0);
    for (let entry = starts[node]; entry < starts[node + 1]; entry++)
      v3.gather(point, positions, items[entry], values[entry]);
    squares += point[0] * positions[3 * node] + point[1] * positions[3 * node + 1] + point[2] * positions[3 * node + 2];
  }
  const spacing = size * model.spacing;
  const stretched = changed(model, {
    isStretched: true,
    mesh: { ...model.mesh, positions },
    gradients: mapVectors(model.gradients, dual),
    fitWeights: mapVectors(model.fitWeights, dual),
    gradientMoments: mapMoments(model.gradientMoments, dual, growth),
    weights: times(model.weights, growth),
    volumeWeights: times(model.volumeWeights, growth),
    elementMasses: times(model.elementMasses, growth),
    nodeVolumes: times(model.nodeVolumes, growth),
    massDiagonal: times(model.massDiagonal, growth),
    mass: { starts, items, values: times(values, growth) },
    volume: growth * model.volume,
    radius,
    gyrationSquared: squares / model.volume,
    spacing,
    featureSpacing: size * model.featureSpacing,
    margin: size * model.margin,
    padding: size * model.padding,
    contactArea: size * size * model.contactArea,
    pokeRadius: isEven ? size * model.pokeRadius : Math.max(Tuning.POKE_SPACINGS * spacing, radius / 2),
    thin: model.thin && scaledThinModel(model.thin, size),
    coarseSpaceFor: (groups) => stretchedCoarseSpace(model.coarseSpaceFor(groups), dual, growth),
  });
  const surface = isEven ? scaledSurface(model.surface, size) : new ContactSurface(stretched);
  return Object.assign(stretched, { surface, freePinning: undefined });
}

function scaledThinModel(thin: ThinModel, size: number): ThinModel {
  return changed(thin, {
    gradients: times(thin.gradients, 1 / size),
    crossWeights: times(thin.crossWeights, size ** 3),
    cellSize: size * thin.cellSize,
    halfThickness: size * thin.halfThickness,
  });
}

function scaledSurface(surface: ContactSurface, size: number): ContactSurface {
  return changed(surface, {
    restPositions: times(surface.restPositions, size),
    areas: times(surface.areas, size * size),
    creaseDepth: size * surface.creaseDepth,
    patches: surface.patches.map((patch) => ({ ...patch, bulge: size * patch.bulge })),
  });
}

function stretchedCoarseSpace({ size, basis, moments, hats }: CoarseSpace, dual: Mat3, growth: number): CoarseSpace {
  return {
    size,
    basis: times(basis, 1 / Math.sqrt(growth)),
    moments: mapMoments(moments, dual, 1),
    hats: hats && { ...hats, moments: mapMoments(hats.moments, dual, growth), masses: times(hats.masses, growth) },
  };
}

/** A copy that shares whatever is not among the changes. */
export function changed<Thing extends object>(thing: Thing, changes: Partial<Thing>): Thing {
  return Object.assign(Object.create(Object.getPrototypeOf(thing) as object) as Thing, thing, changes);
}

function times(values: Float64Array, factor: number): Float64Array {
  const out = new Float64Array(values.length);
  for (let at = 0; at < out.length; at++) out[at] = factor * values[at];
  return out;
}

// prettier-ignore
function mapVectors(field: Float64Array, [a, b, c, d, e, f, g, h, i]: Mat3): Float64Array {
  const out = new Float64Array(field.length);
  for (let at = 0; at < out.length; at += 3) {
    const x = field[at], y = field[at + 1], z = field[at + 2];
    out[at] = a * x + b * y + c * z; out[at + 1] = d * x + e * y + f * z; out[at + 2] = g * x + h * y + i * z;
  }
  return out;
}

/** factor·A·M·Aᵀ for each M. */
function mapMoments(moments: Float64Array, A: Mat3, factor: number): Float64Array {
  const [out, M] = [new Float64Array(moments.length), m3.mat3()];
  for (let index = 0; 9 * index < out.length; index++)
    m3.scatter(out, index, m3.multiplyTranspose(M, m3.multiply(M, A, m3.load(M, moments, index)), A), factor);
  return out;
}
