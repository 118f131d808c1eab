// Still water's pressure on a closed surface. See `SurfaceLoad.waterDensity`. The twin is shaders/assemble/water.wgsl.
import { clamp } from "../math/scalar";
import { SurfaceLoad, Tuning } from "../shared";
import { SoftBody } from "../state/soft-body";

/** The potential φ at a height, the pressure −φ′ there, and φ″. */
@unmanaged
export class WaterTerms {
  public potential: f64;
  public pressure: f64;
  public stiffness: f64;
}

/** In N/m³. */
function weightOf(body: SoftBody, load: SurfaceLoad): f64 {
  return load.waterDensity * max(-body.input.gravity[1], 0);
}

/** The depth of the water over the body's top. Its pressure is left out: it would move nothing, and only crush. */
function coverOf(body: SoftBody, load: SurfaceLoad): f64 {
  return max(load.level - body.motion.max[1], 0);
}

export function findWaterTerms(out: WaterTerms, body: SoftBody, load: SurfaceLoad, height: f64): WaterTerms {
  const weight = weightOf(body, load);
  const cover = coverOf(body, load);
  const depth = min(load.level, body.motion.max[1]) - height;
  const head = max(depth, -cover);
  out.potential = weight * head * (depth - head / 2);
  out.pressure = weight * head;
  out.stiffness = depth > -cover ? weight : 0;
  return out;
}

/** A body near the surface makes waves, which take its energy in proportion to their speed, however slow it is itself. */
export function waveSpeedOf(body: SoftBody, load: SurfaceLoad): f64 {
  if (load.waterDensity === 0) return 0;
  const radius = body.model.radius;
  return sqrt(abs(body.input.gravity[1]) * radius) * max(1 - coverOf(body, load) / radius, 0);
}

/**
 * The same for a point of a film with this `area`, whose pressure is all from below. A film is never quite flat, so it
 * gets wet over a height that goes by the point's size. Over its thickness alone, the force would be all but a jump.
 */
export function findFilmTerms(out: WaterTerms, body: SoftBody, load: SurfaceLoad, height: f64, area: f64): WaterTerms {
  const span = load.filmThickness + Tuning.FILM_SLOPE * sqrt(area);
  const share = (load.level - height) / span + 0.5;
  out.pressure = weightOf(body, load) * load.filmThickness * clamp(share, 0, 1);
  out.stiffness = share > 0 && share < 1 ? (weightOf(body, load) * load.filmThickness) / span : 0;
  return out;
}
