import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { Rgb } from "./color-fields";

/** The corners of an octahedron, and its faces. */
const DOT_CORNERS = [
  [1, 0, 0],
  [-1, 0, 0],
  [0, 1, 0],
  [0, -1, 0],
  [0, 0, 1],
  [0, 0, -1],
];
const DOT_FACES = [0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5];

/** The least radius of a marker on the screen, however small or far its body is. */
const LEAST_PIXELS = { dot: 5, needle: 2 };

/** Vertices in world space, gathered for one frame. */
export class Sketch {
  public readonly positions: number[] = [];
  public readonly colors: number[] = [];
  public readonly uvs: number[] = [];
  public readonly indices: number[] = [];

  /** `pixelAt` gives the metres that a pixel covers at a point. */
  public constructor(private readonly pixelAt: (point: Vec3) => number = () => 0) {}

  public add(points: readonly Vec3[], indices: readonly number[], color?: Rgb): void {
    const first = this.positions.length / 3;
    for (const [x, y, z] of points) {
      this.positions.push(x, y, z);
      if (color) this.colors.push(color[0] / 255, color[1] / 255, color[2] / 255, 1);
    }
    for (const index of indices) this.indices.push(first + index);
  }

  public dot(centre: Vec3, radius: number, color: Rgb): void {
    const size = Math.max(radius, LEAST_PIXELS.dot * this.pixelAt(centre));
    const corners = DOT_CORNERS.map((corner) => v3.addScaled(centre.slice(), corner, size));
    this.add(corners, DOT_FACES, color);
  }

  /** A stretched dot, which unlike a line keeps its width on a dense screen. It is widest near `from`. */
  public needle(from: Vec3, to: Vec3, radius: number, color: Rgb): void {
    const along = v3.subtract(v3.vec3(), to, from);
    if (!(v3.length(along) > 0)) return;
    const size = Math.max(radius, LEAST_PIXELS.needle * this.pixelAt(from));
    const waist = v3.addScaled(from.slice(), along, 0.1);
    const first = v3.normalize(v3.vec3(), v3.perpendicular(v3.vec3(), v3.normalize(along, along)));
    const ring = [first, v3.cross(v3.vec3(), along, first)].flatMap((across) =>
      [size, -size].map((reach) => v3.addScaled(waist.slice(), across, reach)),
    );
    this.add([from, to, ...ring], DOT_FACES, color);
  }
}
