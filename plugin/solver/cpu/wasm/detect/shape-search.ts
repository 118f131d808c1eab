// One body's search for contacts with one rigid shape, and how that shape moves.
import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles, scratch } from "../memory";
import { Collider, Geometry, Pair } from "../shared";
import { Body } from "../state/body";
import { lookUp } from "../state/handles";
import { Island } from "../state/island";
import { SoftBody } from "../state/soft-body";
import { addEntry, draft, normal, point, turnToFarSide } from "./draft";
import { Shape } from "./shapes/shape";

const arm = v3.vec3();
const offset = v3.vec3();
const swing = m3.mat3();
const before = m3.mat3();

@unmanaged
export class ShapeSearch {
  public island: Island;
  public body: SoftBody;
  public pair: Pair;
  public collider: Collider;
  public shape: Shape;
  public rigid: Body | null;

  public static create(island: Island, body: SoftBody, pair: Pair, collider: Collider): ShapeSearch {
    const search = scratch.make<ShapeSearch>();
    search.island = island;
    search.body = body;
    search.pair = pair;
    search.collider = collider;
    search.shape = changetype<Shape>(lookUp<Geometry>(collider.geometry).data);
    search.rigid = lookUp<Body | null>(collider.rigid);
    if (search.rigid) moveByOffset(collider, search.rigid!.positions);
    return search;
  }

  /** Takes a place into the shape's frame. */
  public toLocal(out: Vec3, at: Vec3): Vec3 {
    v3.subtract(out, at, this.collider.position);
    return m3.applyTranspose(out, this.collider.rotation, out);
  }

  /** Ends the draft's entries with those of the shape, at its `point`. */
  public addShapeSide(): void {
    const collider = this.collider;
    const rigid = this.rigid;
    turnToFarSide();
    v3.scale(draft.base, this.addRigidMotion(v3.clear(offset), collider.travel, collider.turn, point), -1);
    // A point of a turning shape goes round, and not straight on. Along the normal, it is the surface that counts.
    m3.apply(offset, rotation.fromVector(swing, collider.turn), v3.subtract(arm, point, collider.centre));
    v3.addCross(v3.subtract(offset, offset, arm), arm, collider.turn);
    v3.addScaled(draft.base, v3.reject(offset, offset, normal), -1);
    if (!rigid) return;
    addEntry(rigid, 0, -1, null);
    addEntry(rigid, 1, 0, v3.subtract(arm, collider.centre, point));
  }

  public guessedTravel(at: Vec3): Vec3 {
    const rigid = this.rigid;
    this.addRigidMotion(v3.clear(offset), this.collider.travel, this.collider.turn, at);
    return rigid ? this.addRigidMotion(offset, rigid.step, rigid.step.from(3), at) : offset;
  }

  private addRigidMotion(out: Vec3, translation: Vec3, turn: Vec3, at: Vec3): Vec3 {
    return v3.addCross(v3.add(out, out, translation), turn, v3.subtract(arm, at, this.collider.centre));
  }
}

/** From Havok's copy of a body to the solver's, which after some substeps or late reports may be metres and radians off. */
function moveByOffset(collider: Collider, by: Doubles): void {
  rotation.fromVector(swing, by.from(3));
  m3.multiply(collider.rotation, swing, m3.copy(before, collider.rotation));
  carry(collider.position, collider.centre, by);
  for (let index = 0; index < collider.features.length; index++)
    carry(collider.features[index].centre, collider.centre, by);
  v3.add(collider.centre, collider.centre, by);
}

/** Turns a place about `centre` by `swing`, and then moves it. */
function carry(place: Vec3, centre: Vec3, translation: Vec3): void {
  v3.add(place, m3.apply(place, swing, v3.subtract(arm, place, centre)), centre);
  v3.add(place, place, translation);
}
