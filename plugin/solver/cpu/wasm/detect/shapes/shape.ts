import { Floats, Span } from "../../memory";
import { Grid, Info, Kind, Size, Slot } from "../../shared";

/** A collider's geometry, laid out as contact/shapes/layout.ts says. */
@unmanaged
export class Shape {
  @inline
  public vec4(index: i32): Floats {
    return changetype<Floats>(this).from(4 * index);
  }

  @inline
  public get kind(): i32 {
    return i32(this.vec4(Slot.INFO)[Info.KIND]);
  }

  @inline
  public get radius(): f64 {
    return this.vec4(Slot.INFO)[Info.RADIUS];
  }

  @inline
  public get nodeCount(): i32 {
    return i32(this.vec4(Slot.INFO)[Info.NODE_COUNT]);
  }

  @inline
  public get planeCount(): i32 {
    return i32(this.vec4(Slot.INFO)[Info.PLANE_COUNT]);
  }

  /** Whether it has no inside. Its distance is then never negative, and its normal points to the query's side. */
  public get isSheet(): bool {
    return this.kind === Kind.MESH;
  }

  public get isConvex(): bool {
    return this.kind < Kind.HULL || this.planeCount > 0;
  }

  public get planes(): Floats {
    return this.vec4(Slot.NODES + this.nodeCount * Size.NODE);
  }

  /** The triangles or the heights. */
  public get surface(): Floats {
    return this.planes.from(4 * this.planeCount * Size.PLANE);
  }

  public get cellsX(): f64 {
    return this.vec4(Slot.GRID)[Grid.CELLS_X];
  }

  public get cellsZ(): f64 {
    return this.vec4(Slot.GRID)[Grid.CELLS_Z];
  }

  public get cellSizeX(): f64 {
    return this.vec4(Slot.GRID)[Grid.CELL_SIZE_X];
  }

  public get cellSizeZ(): f64 {
    return this.vec4(Slot.GRID)[Grid.CELL_SIZE_Z];
  }
}

export function loadVector(out: Span<f64>, vec4: Floats): Span<f64> {
  out[0] = vec4[0];
  out[1] = vec4[1];
  out[2] = vec4[2];
  return out;
}
