import { NodeFrames } from "../assemble/node-frames";
import { multiplySparse } from "../math/field";
import { narrow, widen } from "../math/quad";
import * as v3 from "../math/vec3";
import { Doubles, Ints, scratch } from "../memory";
import { ContactTuning, CREASE_SIZE, Model } from "../shared";
import { Body } from "../state/body";
import { Faces } from "./faces";

const normal = v3.vec3();

/** A body's surface points as a step begins, and their guessed motion in it. Only bodies that meet pay for the rest. */
@unmanaged
export class MovingSurface {
  public positions: Doubles;
  public step: Doubles;
  /** Each point, moved a little way into the body. */
  public inset: Doubles;
  public creases: Ints;
  private model: Model;
  private fittedInset: Faces | null;
  private fittedSkin: Faces | null;
  private spheres: Doubles | null;

  /** Only a solid has `frames`, and only a beam or a shell has stencils. */
  public static follow(model: Model, body: Body, frames: NodeFrames | null): MovingSurface {
    const own = scratch.make<MovingSurface>();
    const surface = model.surface;
    const size = 3 * surface.pointCount;
    own.model = model;
    own.creases = surface.creases;
    own.inset = scratch.doubles(size);
    if (frames) {
      own.positions = body.positions;
      own.step = body.step;
      for (let node = 0; node < body.nodeCount; node++) {
        widen(normal, frames.turn(node, narrow(v3.at(surface.normals, node))));
        const inset = v3.copy(v3.at(own.inset, node), v3.at(body.positions, node));
        v3.addScaled(inset, normal, -ContactTuning.INSET * model.spacing);
      }
    } else {
      own.positions = multiplySparse(scratch.doubles(size), surface.stencils!, body.positions, 1);
      own.step = multiplySparse(scratch.doubles(size), surface.stencils!, body.step, 1);
      multiplySparse(own.inset, surface.insetStencils!, body.positions, 1);
    }
    return own;
  }

  public get insetFaces(): Faces {
    if (!this.fittedInset) this.fittedInset = Faces.fit(this.model, this.inset);
    return this.fittedInset!;
  }

  public get skinFaces(): Faces {
    if (!this.fittedSkin) this.fittedSkin = Faces.fit(this.model, this.positions);
    return this.fittedSkin!;
  }

  /** A centre and a radius for each crease, which hold every point at which it can cross another. */
  public get creaseSpheres(): Doubles {
    if (!this.spheres) this.spheres = this.fitCreases();
    return this.spheres!;
  }

  private fitCreases(): Doubles {
    const length = this.model.surface.creasesLength;
    const spheres = scratch.doubles(length);
    for (let at = 0; at < length; at += CREASE_SIZE) {
      const from = v3.at(this.positions, this.creases[at]);
      const to = v3.at(this.positions, this.creases[at + 1]);
      const sunk = max(
        v3.distance(from, v3.at(this.inset, this.creases[at])),
        v3.distance(to, v3.at(this.inset, this.creases[at + 1])),
      );
      v3.scale(spheres.from(at), v3.add(normal, from, to), 0.5);
      spheres[at + 3] = v3.distance(from, to) / 2 + 2 * sunk;
    }
    return spheres;
  }
}
