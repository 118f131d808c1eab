import { dot, type Vec3 } from "../../math/tuple";

/** The function xᵀ·A·x − 2·bᵀ·x + c: a weighted sum of squared distances from planes (Garland and Heckbert). */
export class Quadric {
  /** The weight of the planes. */
  public weight = 0;
  private xx = 0;
  private yy = 0;
  private zz = 0;
  private xy = 0;
  private yz = 0;
  private zx = 0;
  private x = 0;
  private y = 0;
  private z = 0;
  private constant = 0;

  public clear(): this {
    this.xx = this.yy = this.zz = this.xy = this.yz = this.zx = 0;
    this.x = this.y = this.z = this.constant = this.weight = 0;
    return this;
  }

  /** Adds weight·(normal·x − offset)². */
  public addPlane(normal: Vec3, offset: number, weight: number): this {
    const x = normal[0];
    const y = normal[1];
    const z = normal[2];
    this.xx += weight * x * x;
    this.yy += weight * y * y;
    this.zz += weight * z * z;
    this.xy += weight * x * y;
    this.yz += weight * y * z;
    this.zx += weight * z * x;
    this.x += weight * offset * x;
    this.y += weight * offset * y;
    this.z += weight * offset * z;
    this.constant += weight * offset * offset;
    this.weight += weight;
    return this;
  }

  /** Adds weight·|x − point|². */
  public addPoint(point: Vec3, weight: number): this {
    this.xx += weight;
    this.yy += weight;
    this.zz += weight;
    this.x += weight * point[0];
    this.y += weight * point[1];
    this.z += weight * point[2];
    this.constant += weight * dot(point, point);
    return this;
  }

  public add(other: Quadric, factor = 1): this {
    this.xx += factor * other.xx;
    this.yy += factor * other.yy;
    this.zz += factor * other.zz;
    this.xy += factor * other.xy;
    this.yz += factor * other.yz;
    this.zx += factor * other.zx;
    this.x += factor * other.x;
    this.y += factor * other.y;
    this.z += factor * other.z;
    this.constant += factor * other.constant;
    this.weight += factor * other.weight;
    return this;
  }

  public valueAt(point: Vec3): number {
    const x = point[0];
    const y = point[1];
    const z = point[2];
    const squares = this.xx * x * x + this.yy * y * y + this.zz * z * z;
    const products = this.xy * x * y + this.yz * y * z + this.zx * z * x;
    return squares + 2 * (products - this.x * x - this.y * y - this.z * z) + this.constant;
  }

  /** It must hold a point, or planes that meet in one. */
  public minimum(): Vec3 {
    const { xx, yy, zz, xy, yz, zx, x, y, z } = this;
    // The inverse of a symmetric matrix, by its cofactors.
    const cofactorXX = yy * zz - yz * yz;
    const cofactorYY = zz * xx - zx * zx;
    const cofactorZZ = xx * yy - xy * xy;
    const cofactorXY = yz * zx - xy * zz;
    const cofactorYZ = zx * xy - yz * xx;
    const cofactorZX = xy * yz - zx * yy;
    const determinant = xx * cofactorXX + xy * cofactorXY + zx * cofactorZX;
    return [
      (cofactorXX * x + cofactorXY * y + cofactorZX * z) / determinant,
      (cofactorXY * x + cofactorYY * y + cofactorYZ * z) / determinant,
      (cofactorZX * x + cofactorYZ * y + cofactorZZ * z) / determinant,
    ];
  }
}
