import { BatchElasticity, suitsBatches } from "../../assemble/batch-elasticity";
import { Entry, Link } from "../../assemble/link";
import { SurfaceLoads } from "../../assemble/loads";
import { Row } from "../../assemble/row";
import { SheetElasticity } from "../../assemble/sheet/sheet-elasticity";
import { SolidElasticity } from "../../assemble/solid-elasticity";
import { ThinElasticity } from "../../assemble/thin-elasticity";
import { preferRigidGuess } from "../../integrate/predict";
import { combine, multiplySparse } from "../../math/field";
import * as m3 from "../../math/mat3";
import { widenField } from "../../math/quad";
import * as v3 from "../../math/vec3";
import { Doubles, scratch } from "../../memory";
import { LoadTable, Step } from "../../shared";
import { lookUp } from "../../state/handles";
import { SoftBody } from "../../state/soft-body";
import { SIGNATURE_SIZE } from "./coarse-matrix";
import { stiffnessOf } from "./links";
import { SheetFactor } from "./sheet-factor";
import { SolidLevels } from "./solid-levels";
import { ThinFactor } from "./thin-factor";

/** One soft body's share of Newton's system: its gradient, its matrix, and its own levels of the preconditioner. */
@unmanaged
export class SoftSystem {
  public body: SoftBody;
  /** Of a solid, which has one of the first two. */
  private batched: BatchElasticity | null;
  private solid: SolidElasticity | null;
  private levels: SolidLevels | null;
  /** Of a beam or a shell. */
  private thin: ThinElasticity | null;
  private thinFactor: ThinFactor | null;
  /** Of those too: the body's own matrix times `search`, and times `direction`. */
  public ownProduct: Doubles;
  public response: Doubles;
  /** Of a sheet. */
  private sheet: SheetElasticity | null;
  private sheetFactor: SheetFactor | null;
  private loads: SurfaceLoads | null;
  private signature: Doubles;

  public static create(body: SoftBody, step: Step): SoftSystem {
    const own = scratch.make<SoftSystem>();
    const table = lookUp<LoadTable | null>(body.input.loadTable);
    own.body = body;
    own.signature = scratch.doubles(SIGNATURE_SIZE);
    if (table) own.loads = SurfaceLoads.create(table, body.input.surfaces, body, step.h);
    if (body.model.thin) {
      own.thin = ThinElasticity.create(body);
      own.thinFactor = ThinFactor.create(body, own.thin!);
      own.ownProduct = scratch.doubles(body.size);
      own.response = scratch.doubles(body.size);
    } else if (body.model.sheet) {
      own.sheet = SheetElasticity.create(body);
      own.sheetFactor = SheetFactor.create(body, own.sheet!.membrane);
    } else {
      if (suitsBatches(body, step)) own.batched = BatchElasticity.create(body, true);
      else own.solid = SolidElasticity.create(body);
      own.levels = SolidLevels.create(body);
    }
    return own;
  }

  public evaluateGuess(h: f64): void {
    const startEnergy = this.body.energy;
    this.evaluate(this.body.step, 1);
    if (this.levels && preferRigidGuess(this.body, startEnergy, h)) this.evaluate(this.body.step, 1);
  }

  /** Writes `gradient` at the present `step`, which has just moved by `length` times `move`. */
  public evaluate(move: Doubles, length: f64): void {
    const body = this.body;
    if (this.batched) widenField(body.gradient, this.batched!.evaluate(), body.nodeCount);
    else this.evaluateInFull(move, length);
    if (body.posed) body.posed!.turn(body.gradient);
    if (this.loads) this.loads!.addForces(body.gradient);
  }

  /** In f64. */
  private evaluateInFull(move: Doubles, length: f64): void {
    const body = this.body;
    const posed = body.posed;
    combine(body.product, body.step, body.predicted, -1, body.size);
    multiplySparse(body.gradient, body.model.mass, posed ? posed.turnedBack(body.product) : body.product, body.inertia);
    if (this.solid) body.energy = this.solid!.addForces(body.gradient);
    else if (this.sheet) body.energy = this.sheet!.addForces(body.gradient);
    else body.energy = this.thin!.addForces(body.gradient, move, length);
  }

  /** Writes the body's own matrix times `search` to `product`. */
  public multiply(shift: f64): void {
    const body = this.body;
    const loads = this.loads;
    const posed = body.posed;
    const search = posed && this.levels ? posed.turnedBack(body.search) : body.search;
    if (this.batched) this.batched!.multiply(body.product, search, shift);
    else if (this.solid) this.solid!.multiply(body.product, search, shift);
    else if (this.sheet) this.sheet!.multiply(body.product, body.search);
    else this.thin!.multiply(body.product, body.search, shift);
    if (posed) posed.turn(body.product);
    if (loads) loads.addProduct(body.product, body.search, shift === 0);
    if (this.thin) this.ownProduct.copy(body.product, body.size);
  }

  /** Call it while the body still lists its linked nodes. */
  public clearLinks(): void {
    const levels = this.levels;
    const linkedNodes = this.body.linkedNodes;
    this.signature.clear(SIGNATURE_SIZE);
    if (this.thinFactor) this.thinFactor!.assemble();
    if (this.sheetFactor) this.sheetFactor!.assemble();
    if (!levels) return;
    for (let index = 0; index < linkedNodes.length; index++) m3.clear(m3.at(levels.lumped, linkedNodes[index]));
    levels.wideRows.length = 0;
  }

  /** `stiffness` is the trace of what the link adds to the entry's node. */
  public addLink(link: Link, entry: Entry, stiffness: f64): void {
    const model = this.body.model;
    const levels = this.levels;
    v3.addScaled(this.signature, v3.at(model.positions, entry.node), stiffness / model.radius);
    this.signature[3] += stiffness;
    if (this.thinFactor) this.thinFactor!.addEntry(link, entry);
    if (this.sheetFactor) this.sheetFactor!.addEntry(link, entry);
    if (!levels) return;
    const row = changetype<Row>(link);
    const rows = levels.wideRows;
    if (!link.isRow || !row.input.isWide)
      m3.addScaled(m3.at(levels.lumped, entry.node), stiffnessOf(link, entry.probe, entry.probe), abs(entry.weight));
    else if (rows.length === 0 || rows[rows.length - 1] !== row) rows.push(row);
  }

  /** Takes up the links, and says whether they or the body have changed much since it last did. */
  public factor(): bool {
    const body = this.body;
    const levels = this.levels;
    const width = 3 * body.pinning.record.coarseSize;
    const hasChanged = body.coarse.expire(
      width,
      body.pinning.serial,
      this.signature,
      body.inertia,
      body.mu,
      body.lambda,
    );
    if (levels) levels.invertDiagonal();
    else if (this.sheetFactor) this.sheetFactor!.factor();
    else this.thinFactor!.factor();
    if (levels && hasChanged) levels.factorCoarse();
    return hasChanged;
  }

  /** Writes `preconditioned` from `residual`. */
  public precondition(): void {
    const levels = this.levels;
    if (levels) levels.apply();
    else if (this.sheetFactor) this.sheetFactor!.apply();
    else this.thinFactor!.apply();
  }

  /** About the largest angle by which Newton's direction turns any part of a beam or a shell. */
  public get largestTurn(): f64 {
    const model = this.body.model;
    const direction = this.body.direction;
    let largest: f64 = 0;
    for (let place = 0; place < model.connectivityLength; place++) {
      const run = place % model.nodesPerSite === 0 ? model.nodesPerElement : model.nodesPerSite;
      const node = model.connectivity[place];
      const other = model.connectivity[place - (place % run)];
      if (node === other) continue;
      const lever = v3.distance(v3.at(model.positions, node), v3.at(model.positions, other));
      largest = max(largest, v3.distance(v3.at(direction, node), v3.at(direction, other)) / lever);
    }
    return largest;
  }
}
