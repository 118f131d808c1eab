/** Makes the distortion of a regular tetrahedron one. */
const NORMALISER = 1 / 432;

/**
 * How badly shaped a tetrahedron is: the square of (RMS edge length)³ / volume, scaled to be 1 when it is regular. It
 * grows without bound as the tetrahedron flattens, and is infinite once it is inverted.
 */
export function distortionOf(squaredEdges: number, determinant: number): number {
  return determinant > 0
    ? (NORMALISER * squaredEdges * squaredEdges * squaredEdges) / (determinant * determinant)
    : Infinity;
}

/** The distortion of the tetrahedron on four of `positions`. */
export function tetDistortion(positions: Float64Array, a: number, b: number, c: number, d: number): number {
  const x = positions[3 * a];
  const y = positions[3 * a + 1];
  const z = positions[3 * a + 2];
  const bx = positions[3 * b] - x;
  const by = positions[3 * b + 1] - y;
  const bz = positions[3 * b + 2] - z;
  const cx = positions[3 * c] - x;
  const cy = positions[3 * c + 1] - y;
  const cz = positions[3 * c + 2] - z;
  const dx = positions[3 * d] - x;
  const dy = positions[3 * d + 1] - y;
  const dz = positions[3 * d + 2] - z;
  const spokes = bx * bx + by * by + bz * bz + cx * cx + cy * cy + cz * cz + dx * dx + dy * dy + dz * dz;
  const squaredEdges = 4 * spokes - (bx + cx + dx) ** 2 - (by + cy + dy) ** 2 - (bz + cz + dz) ** 2;
  return distortionOf(squaredEdges, bx * (cy * dz - cz * dy) + by * (cz * dx - cx * dz) + bz * (cx * dy - cy * dx));
}

/** A tetrahedron given by its three edges from one corner, measured along with its derivatives by those nine numbers. */
export class TetMeasure {
  public readonly edges = new Float64Array(9);
  public readonly determinantGradient = new Float64Array(9);
  public readonly distortionGradient = new Float64Array(9);
  /** Six times the volume. */
  public determinant = 0;
  /** Summed over all six edges. */
  public squaredEdges = 0;
  public distortion = 0;

  public update(): void {
    const { edges, determinantGradient: cofactors, distortionGradient } = this;
    for (let edge = 0; edge < 9; edge += 3) {
      const second = (edge + 3) % 9;
      const third = (edge + 6) % 9;
      cofactors[edge] = edges[second + 1] * edges[third + 2] - edges[second + 2] * edges[third + 1];
      cofactors[edge + 1] = edges[second + 2] * edges[third] - edges[second] * edges[third + 2];
      cofactors[edge + 2] = edges[second] * edges[third + 1] - edges[second + 1] * edges[third];
    }
    this.determinant = edges[0] * cofactors[0] + edges[1] * cofactors[1] + edges[2] * cofactors[2];

    let squaredEdges = 0;
    for (let axis = 0; axis < 3; axis++) {
      const sum = edges[axis] + edges[3 + axis] + edges[6 + axis];
      for (let entry = axis; entry < 9; entry += 3) {
        // For now this holds half the derivative of the squared edges.
        distortionGradient[entry] = 4 * edges[entry] - sum;
        squaredEdges += edges[entry] * distortionGradient[entry];
      }
    }
    this.squaredEdges = squaredEdges;
    this.distortion = distortionOf(squaredEdges, this.determinant);
    const byEdges = (6 * this.distortion) / squaredEdges;
    const byDeterminant = (-2 * this.distortion) / this.determinant;
    for (let entry = 0; entry < 9; entry++) {
      distortionGradient[entry] = byEdges * distortionGradient[entry] + byDeterminant * cofactors[entry];
    }
  }
}
