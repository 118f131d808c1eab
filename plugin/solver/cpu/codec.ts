import type { Material } from "../../fem/materials/material";
import type { MaterialModel } from "../../fem/materials/model";
import { MOONEY_RIVLIN } from "../../fem/materials/mooney-rivlin";
import { PlasticState, stateCountOf } from "../../fem/materials/plasticity";
import { sheetModuliOf } from "../../fem/sheet/sheet-law";
import { ThinModuliCache } from "../../fem/thin/thin-law";
import * as v3 from "../../math/vec3";
import type { SolverMemory } from "../backend";
import type { BodyModel } from "../body-model";
import { NO_LOADING, type LoadTable } from "../loading";
import type { ElementTable, Makeup } from "../makeup";
import type { Island, Key, NodeState, Pinning, SoftStep, Step } from "../step";
import { toleranceOf, usesModes } from "../tolerance";
import { Handles } from "./handles";
import type { Message } from "./message";
import { readIsland, readSoft } from "./read-report";
import { COLLIDER, Command, ISLAND, Law, MEMORY, MULTIPLIER, PAIR, RIGID, ROW, SOFT, STATE, STEP } from "./records";
import { MATERIAL } from "./records";
import { memoryFormat } from "./solver-module";
import { readOffsets, writeTargets } from "./targets-codec";
import { writeCollider, writeEdits, writeLoading, writeMaterial, writePair } from "./write-body";
import { writePairVariants, writePinMoves, writeState, writeThinModuli } from "./write-body";
import { writeRigid, writeRow } from "./write-links";
import { writeElementTable, writeGeometry, writeLoadTable, writeModel, writePinning } from "./write-resources";
import { writeSheetModuli } from "./write-sheet";

/** What the host keeps of a soft body. */
interface Soft {
  readonly handle: number;
  readonly generation: number;
  model: BodyModel;
  /** The nodes as they were last reported, and the origin that they are measured from. */
  readonly host: Float64Array;
  offsets?: Float64Array;
  /** Until a step has been reported, that is the origin that they were written with. */
  origin: v3.Vec3 | undefined;
  /** Elastic, viscous, and both. */
  thinModuli: readonly ThinModuliCache[];
  pins?: Pinning;
  table?: LoadTable;
  elementTable?: ElementTable;
  /** Whether the solver may keep a plastic state for it. */
  isPlastic: boolean;
}

function thinModuliOf({ thin }: BodyModel): ThinModuliCache[] {
  return thin ? Array.from({ length: 3 }, () => new ThinModuliCache(thin.form)) : [];
}

/** Turns a backend's calls into commands for one WebAssembly solver, and its answers into their results. */
export class Codec {
  public readonly handles = new Handles();
  /** The registered laws that the solver has been told of, by their numbers from `Law.custom` up. */
  public readonly laws: MaterialModel[] = [];
  private readonly softs = new Map<Key, Soft>();
  private generation = 0;

  public softOf(key: Key): Soft {
    return this.softs.get(key) as Soft;
  }

  public lawOf({ polynomial, model }: Material): number {
    if (polynomial) return Law.polynomial;
    if (model.addStress === MOONEY_RIVLIN.addStress) return Law.mooneyRivlin;
    if (!model.law) throw new Error(`The model "${model.label}" has no law in wasm/assemble/material.ts.`);
    if (!this.laws.includes(model)) this.laws.push(model);
    return Law.custom + this.laws.indexOf(model);
  }

  public write(message: Message, key: Key, model: BodyModel, state: NodeState): void {
    const { handles } = this;
    const shared = handles.obtain(model, message, writeModel);
    const { mesh } = model;
    // Most bodies have no pins. What that needs is made with the first of them, and not in the middle of a step.
    handles.obtain(model.pinning(new Uint32Array(model.nodeCount)), message, writePinning);
    const soft = {
      ...this.softs.get(key),
      handle: handles.obtain(key),
      generation: ++this.generation,
      model,
      host: mesh.positions.map((value, at) => value + state.displacements[at]),
      origin: undefined,
      thinModuli: thinModuliOf(model),
      isPlastic: state.plastic !== undefined,
    };
    this.softs.set(key, soft);
    const at = message.begin(Command.write, soft.handle, STATE);
    message.setInt(at + STATE.model, shared);
    writeState(message, at, state);
  }

  public writeMemory(message: Message, key: Key, { format, bytes }: SolverMemory): void {
    if (format !== memoryFormat()) return;
    const at = message.begin(Command.memory, this.softOf(key).handle, MEMORY);
    message.addInts(at + MEMORY.words, new Int32Array(bytes.slice().buffer));
  }

  public writeMultiplier(message: Message, key: Key, force: number): void {
    const at = message.begin(Command.multiplier, this.handles.obtain(key), MULTIPLIER);
    message.doubles[at + MULTIPLIER.force] = force;
  }

  /** Returns the place that `readState` takes. */
  public askForState(message: Message, key: Key): number {
    const { handle, host, model, isPlastic } = this.softOf(key);
    const at = message.begin(Command.read, handle, STATE);
    for (const field of [STATE.displacements, STATE.velocities, STATE.velocityChanges, STATE.lags])
      message.addList(at + field, host.length, 1);
    if (isPlastic) message.addList(at + STATE.plastic, PlasticState.SIZE * stateCountOf(model.mesh), 1);
    return at;
  }

  /** Returns the place that `readNodes` takes. */
  public edit(message: Message, body: SoftStep): number {
    const soft = this.softOf(body.key);
    if (soft.model !== body.model) this.remodel(message, soft, body.model);
    const at = message.begin(Command.edit, soft.handle, SOFT);
    this.writeMoves(message, at, body, soft);
    return at;
  }

  /** Returns the place of a `SOFT` record, whose `energy` is the answer. */
  public askForEnergy(message: Message, key: Key, material: Material, pins: Pinning): number {
    const soft = this.softOf(key);
    this.handles.obtain(pins, message, writePinning);
    const at = message.begin(Command.energy, soft.handle, SOFT);
    this.writeMatter(message, at, soft, material, pins, Infinity);
    return at;
  }

  /** Returns the place that `readReport` takes. */
  public step(message: Message, step: Step): number {
    const { islands, timing, effort } = step;
    for (const { softs } of islands) for (const body of softs) this.introduce(message, body);
    const at = message.begin(Command.step, 0, STEP);
    const { doubles } = message;
    doubles[at + STEP.h] = timing.h;
    doubles[at + STEP.carry] = timing.carry;
    doubles[at + STEP.implicitStep] = timing.implicitStep;
    doubles[at + STEP.rigidStep] = timing.rigidStep;
    doubles[at + STEP.previous] = timing.previous;
    doubles[at + STEP.tolerance] = effort.tolerance;
    message.setInt(at + STEP.newtonIterations, effort.newtonIterations);
    message.setInt(at + STEP.linearIterations, effort.linearIterations);
    const first = message.addList(at + STEP.islands, islands.length, ISLAND.SIZE);
    for (let index = 0; index < islands.length; index++)
      this.writeIsland(message, first + ISLAND.SIZE * index, islands[index], step);
    return at;
  }

  public readReport(message: Message, at: number, step: Step): void {
    const { islands } = step;
    for (let index = 0, own = message.listAt(at + STEP.islands); index < islands.length; index++, own += ISLAND.SIZE) {
      const { softs } = islands[index];
      readIsland(message, own, islands[index], step);
      for (let place = 0, soft = message.listAt(own + ISLAND.softs); place < softs.length; place++, soft += SOFT.SIZE) {
        readSoft(message, soft, softs[place]);
        this.readNodes(message, soft, softs[place].key);
      }
    }
    step.isReported = true;
  }

  public readNodes(message: Message, at: number, key: Key): void {
    const soft = this.softs.get(key);
    if (soft?.generation !== message.intAt(at + SOFT.generation)) return;
    const first = message.listAt(at + SOFT.positions);
    soft.host.set(message.doubles.subarray(first, first + soft.host.length));
    readOffsets(message, at, soft);
    message.getValues((soft.origin ??= v3.vec3()), at + SOFT.origin);
  }

  public release(key: Key): void {
    const soft = this.softs.get(key);
    if (soft) this.replaceOwned(soft, undefined, undefined);
    if (soft?.elementTable) this.handles.release(soft.elementTable);
    this.softs.delete(key);
    this.handles.release(key);
  }

  public clear(): void {
    this.softs.clear();
  }

  private remodel(message: Message, soft: Soft, model: BodyModel): void {
    const { handles } = this;
    // A growing body leaves one behind in every step, which is too many to wait for the garbage collector.
    if (soft.model.isStretched) {
      handles.release(soft.model);
      if (soft.pins) handles.release(soft.pins);
    }
    this.replaceOwned(soft, undefined, soft.table);
    soft.model = model;
    soft.thinModuli = thinModuliOf(model);
    const shared = handles.obtain(model, message, writeModel);
    message.setInt(message.begin(Command.remodel, soft.handle, STATE) + STATE.model, shared);
  }

  /** Describes what a body refers to that the solver has not seen yet. */
  private introduce(message: Message, { key, pins, loading: { table }, makeup, pairs }: SoftStep): void {
    const { handles } = this;
    const soft = this.softOf(key);
    if (soft.pins !== pins || soft.table !== table) {
      this.replaceOwned(soft, pins, table);
      handles.obtain(pins, message, writePinning);
      if (table) handles.obtain(table, message, writeLoadTable);
    }
    if (soft.elementTable && soft.elementTable !== makeup?.table) handles.release(soft.elementTable);
    soft.elementTable = makeup?.table;
    if (makeup) handles.obtain(makeup.table, message, writeElementTable);
    for (const pair of pairs) if (!pair.soft) handles.obtain(pair.geometry.data, message, writeGeometry);
  }

  /** A body's pins and loads are its own, and may change in every frame. Bodies with no pins share one pinning. */
  private replaceOwned(soft: Soft, pins: Pinning | undefined, table: LoadTable | undefined): void {
    if (soft.pins?.count && soft.pins !== pins) this.handles.release(soft.pins);
    if (soft.table && soft.table !== table) this.handles.release(soft.table);
    soft.pins = pins;
    soft.table = table;
  }

  private writeIsland(message: Message, at: number, island: Island, step: Step): void {
    const { softs, rigids, rows } = island;
    const { limit, aim, unsafeError } = toleranceOf(island, step);
    message.doubles[at + ISLAND.limit] = limit;
    message.doubles[at + ISLAND.aim] = aim;
    message.doubles[at + ISLAND.unsafeError] = unsafeError;
    message.setInt(at + ISLAND.usesModes, usesModes(island));
    let first = message.addList(at + ISLAND.softs, softs.length, SOFT.SIZE);
    for (let index = 0; index < softs.length; index++)
      this.writeSoft(message, first + SOFT.SIZE * index, softs[index], step.timing.h);
    first = message.addList(at + ISLAND.rigids, rigids.length, RIGID.SIZE);
    for (let index = 0; index < rigids.length; index++)
      writeRigid(message, first + RIGID.SIZE * index, rigids[index], this.handles);
    first = message.addList(at + ISLAND.rows, rows.length, ROW.SIZE);
    for (let index = 0; index < rows.length; index++)
      writeRow(message, first + ROW.SIZE * index, rows[index], this.handles);
  }

  private writeSoft(message: Message, at: number, body: SoftStep, h: number): void {
    const { handles } = this;
    const { pairs, loading } = body;
    const soft = this.softOf(body.key);
    message.setVector(at + SOFT.gravity, body.gravity);
    this.writeMoves(message, at, body, soft);
    this.writeMatter(message, at, soft, body.material, body.pins, h, body.density);
    if (body.makeup) this.writeMakeup(message, at, body.makeup);
    soft.isPlastic = body.material.yieldStress < Infinity;
    writePinMoves(message, at, body);
    if (body.targets) writeTargets(message, at, body.targets);
    if (loading !== NO_LOADING) writeLoading(message, at, loading);
    if (loading.table) message.setInt(at + SOFT.loadTable, handles.find(loading.table));
    const first = message.addList(at + SOFT.pairs, pairs.length, PAIR.SIZE);
    for (let index = 0, own = first; index < pairs.length; index++, own += PAIR.SIZE) {
      const pair = pairs[index];
      writePair(message, own, pair);
      if (pair.soft) message.setInt(own + PAIR.soft, handles.find(pair.soft.key));
      else {
        const collider = message.addList(own + PAIR.collider, 1, COLLIDER.SIZE);
        message.setInt(collider + COLLIDER.geometry, handles.find(pair.geometry.data));
        if (pair.rigid) message.setInt(collider + COLLIDER.rigid, handles.obtain(pair.rigid.key));
        writeCollider(message, collider, pair);
      }
    }
    writePairVariants(message, at, pairs);
  }

  private writeMakeup(message: Message, at: number, { table, materials, tensions }: Makeup): void {
    message.setInt(at + SOFT.elementTable, this.handles.find(table));
    message.addDoubles(at + SOFT.tensions, tensions);
    const first = message.addList(at + SOFT.materials, materials.length, MATERIAL.SIZE);
    materials.forEach((own, index) => writeMaterial(message, first + MATERIAL.SIZE * index, own, this.lawOf(own)));
  }

  private writeMoves(message: Message, at: number, body: SoftStep, soft: Soft): void {
    message.setInt(at + SOFT.handle, soft.handle);
    message.setInt(at + SOFT.generation, soft.generation);
    message.addList(at + SOFT.positions, soft.host.length, 1);
    writeEdits(message, at, body);
  }

  private writeMatter(
    message: Message,
    at: number,
    soft: Soft,
    material: Material,
    pins: Pinning,
    h: number,
    density: number = 0,
  ): void {
    message.setInt(at + SOFT.pinning, this.handles.find(pins));
    writeMaterial(message, at + SOFT.material, material, this.lawOf(material));
    if (soft.model.sheet)
      writeSheetModuli(message, at + SOFT.sheetModuli, sheetModuliOf(material, density, soft.model, h));
    if (!soft.model.thin) return;
    const { mu, lambda, viscousMu, viscousLambda } = material;
    const [elastic, viscous, both] = soft.thinModuli;
    writeThinModuli(
      message,
      at,
      elastic.of(mu, lambda),
      viscous.of(viscousMu / h, viscousLambda / h),
      both.of(mu + viscousMu / h, lambda + viscousLambda / h),
    );
  }
}
