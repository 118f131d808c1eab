import { fitCreases } from "../../contact/creases";
import { FaceSearch } from "../../contact/face-search";
import { ContactTuning } from "../../contact/settings";
import { multiplyField, type NodeMatrix } from "../../fem/sparse";
import type { BodyModel } from "../body-model";
import type { Body } from "./body";
import type { Link } from "./link";
import type { NodeFrames } from "./node-frames";

/** A body's surface points as a step begins, and their guessed motion in it. */
export class MovingSurface {
  public readonly positions: Float64Array;
  public readonly step: Float64Array;
  public readonly faces: FaceSearch;
  public readonly inset: Float64Array;
  public readonly creases: Uint32Array;
  private spheres: Float64Array | undefined;
  private areCreasesFitted = false;
  private insetStencils: NodeMatrix | undefined;

  public constructor(
    private readonly model: BodyModel,
    private readonly body: Body,
  ) {
    const { stencils, pointCount } = model.surface;
    this.positions = stencils ? new Float64Array(3 * pointCount) : body.positions;
    this.step = stencils ? new Float64Array(3 * pointCount) : body.step;
    this.faces = new FaceSearch(model);
    this.inset = this.faces.inset;
    this.creases = model.surface.creases;
  }

  /** Only a solid has `frames`, and only a beam or a shell has stencils. */
  public follow(frames: NodeFrames | undefined): void {
    const { stencils, normals } = this.model.surface;
    if (stencils) {
      multiplyField(this.positions, stencils, this.body.positions, 1);
      multiplyField(this.step, stencils, this.body.step, 1);
      multiplyField(
        this.inset,
        (this.insetStencils ??= { ...stencils, values: stencils.insetValues }),
        this.body.positions,
        1,
      );
    }
    frames?.inset(this.inset, this.positions, normals, ContactTuning.INSET * this.model.spacing);
    this.faces.invalidate();
    this.areCreasesFitted = false;
  }

  /** See `fitCreases`. Only soft bodies that meet pay for them. */
  public get creaseSpheres(): Float64Array {
    this.spheres ??= new Float64Array(this.creases.length);
    if (!this.areCreasesFitted) fitCreases(this.spheres, this);
    this.areCreasesFitted = true;
    return this.spheres;
  }

  /** Adds a point to a contact's probe, with one entry for each node however many of the points share it. */
  public addTo(link: Link, point: number, weight: number): void {
    const { body } = this;
    const { stencils } = this.model.surface;
    if (!stencils) return link.addEntry(body, point, 0, weight);
    for (let term = stencils.starts[point]; term < stencils.starts[point + 1]; term++) {
      const node = stencils.items[term];
      let index = 0;
      while (index < link.entryCount && (link.entries[index].node !== node || link.entries[index].body !== body))
        index++;
      if (index === link.entryCount) link.addEntry(body, node, 0, 0);
      link.entries[index].weight += weight * stencils.values[term];
    }
  }
}
