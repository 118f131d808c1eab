// A sheet's edge that lies across a ridge of a rigid shape, with neither of its ends touching. Without a contact there it
// would cut into the ridge, and its far end would hook behind it. The twin of shaders/detect/ridges.wgsl.
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles, scratch } from "../memory";
import { ContactTuning } from "../shared";
import { Plane } from "./planes";
import { shapeDistance } from "./shapes/distance";
import { Shape } from "./shapes/shape";

const span = v3.vec3();
const between = v3.vec3();

/** A point in the shape's frame, and the plane of the shape that is nearest to it. Its vectors follow it in memory. */
@unmanaged
export class EdgeEnd {
  /** Infinite if the shape is out of reach. */
  public distance: f64;

  public static measure(shape: Shape, at: Vec3, reach: f64): EdgeEnd {
    const end = changetype<EdgeEnd>(scratch.doubles(7));
    const distance = shapeDistance(shape, v3.copy(end.at, at), reach, end.normal);
    end.distance = distance < reach ? distance : Infinity;
    return end;
  }

  public get at(): Vec3 {
    return changetype<Doubles>(this).from(1);
  }

  public get normal(): Vec3 {
    return changetype<Doubles>(this).from(4);
  }
}

/**
 * The share of the way along an edge at which it passes a ridge, or −1. The planes at its two ends meet in that ridge.
 * Writes the plane that is nearest there.
 */
export function findRidge(shape: Shape, from: EdgeEnd, to: EdgeEnd, out: Plane): f64 {
  const cosine = v3.dot(from.normal, to.normal);
  // Planes that face opposite ways are the two sides of something that the edge has gone through.
  if (from.distance + to.distance === Infinity || cosine > ContactTuning.CREASE || cosine < -ContactTuning.SAME_PLANE)
    return -1;
  v3.subtract(span, to.at, from.at);
  const fromSlope = v3.dot(from.normal, span);
  const toSlope = v3.dot(to.normal, span);
  // These blend the two planes into the one through the ridge that is square to the edge.
  const fromWeight = fromSlope - cosine * toSlope;
  const toWeight = toSlope - cosine * fromSlope;
  const share =
    (toWeight * (toSlope - to.distance) - fromWeight * from.distance) / (fromWeight * fromSlope + toWeight * toSlope);
  if (!(toSlope > fromSlope && share > 0 && share < 1)) return -1;
  const reach = abs(from.distance) + v3.length(span);
  const distance = shapeDistance(shape, v3.addScaled(v3.copy(between, from.at), span, share), reach, out.normal);
  // A triangle mesh has no inside, so the ends must say which side of it the edge belongs on.
  const side: f64 = shape.isSheet && v3.dot(out.normal, v3.add(between, from.normal, to.normal)) < 0 ? -1 : 1;
  v3.scale(out.normal, out.normal, side);
  out.distance = side * distance;
  return distance < reach ? share : -1;
}
