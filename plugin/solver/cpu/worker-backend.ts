import { obtain } from "../../collections";
import { SoftBodyError } from "../../errors";
import { trialConstants } from "../../fem/materials/custom";
import type { Material } from "../../fem/materials/material";
import type { MaterialModel, SoftMaterialLaw } from "../../fem/materials/model";
import { spawnWorker, type SpawnedWorker } from "../../worker/spawn";
import type { Backend, NodePositions, SolverMemory } from "../backend";
import type { BodyModel } from "../body-model";
import type { Key, NodeState, SoftStep, Step } from "../step";
import { Codec } from "./codec";
import { sampleLaw, sourcesOf } from "./law-transfer";
import { Message } from "./message";
import { readState } from "./read-report";
import { Law } from "./records";
import { memoryFormat, solverModule } from "./solver-module";
import type { Request } from "./worker-handler";
import source from "./worker-handler.ts?handler";

/** Something that the worker has been sent, and bodies wait for. */
interface Delivery {
  waiting: Promise<void> | undefined;
}

/** The WebAssembly solver, in a worker. Commands collect in one message, which leaves with the next step or read. */
export class WorkerBackend implements Backend {
  public readonly name = "worker";
  public readonly reportsLate = true;
  public readonly dispatches = 0;
  public readonly gpuBytes = 0;
  private readonly codec = new Codec();
  private readonly worker: SpawnedWorker<Request, ArrayBuffer> = spawnWorker(source);
  private readonly start: Delivery;
  private readonly laws = new Map<MaterialModel, Delivery>();
  private readonly spareMessages: Message[] = [];
  private message = new Message();
  private isDisposed = false;

  /** `onError` is told why a step has no report. */
  public constructor(private readonly onError: (error: unknown) => void) {
    this.start = deliver(this.worker.request({ module: solverModule() }));
  }

  public prepare(_: BodyModel, material: Material): Promise<void> | undefined {
    const { law } = material.model;
    return (law ? obtain(this.laws, material.model, () => deliver(this.sendLaw(law, material))) : this.start).waiting;
  }

  public write(key: Key, model: BodyModel, state: NodeState): void {
    this.codec.write(this.message, key, model, state);
  }

  public edit(body: SoftStep): void {
    this.codec.edit(this.message, body);
  }

  public read(key: Key): Promise<NodeState> {
    const at = this.codec.askForState(this.message, key);
    return this.send((message) => readState(message, at));
  }

  public async readMemory(key: Key): Promise<SolverMemory> {
    const earlier = this.message.length > 0 && this.send(() => {});
    const [buffer] = await Promise.all([this.worker.request({ memoryOf: this.codec.softOf(key).handle }), earlier]);
    return { format: memoryFormat(), bytes: new Uint8Array(buffer) };
  }

  public writeMemory(key: Key, memory: SolverMemory): void {
    this.codec.writeMemory(this.message, key, memory);
  }

  public writeMultiplier(key: Key, force: number): void {
    this.codec.writeMultiplier(this.message, key, force);
  }

  public step(step: Step): Promise<void> {
    const at = this.codec.step(this.message, step);
    return this.send((message) => this.codec.readReport(message, at, step)).catch(this.fail);
  }

  public positionsOf(key: Key): NodePositions {
    return this.codec.softOf(key);
  }

  public release(key: Key): void {
    this.codec.release(key);
  }

  public dispose(): void {
    this.isDisposed = true;
    this.codec.clear();
    this.worker.dispose();
  }

  private readonly fail = (error: unknown): void => {
    if (!this.isDisposed) this.onError(error);
  };

  private async send<Answer>(read: (message: Message) => Answer): Promise<Answer> {
    const { message } = this;
    this.codec.handles.flush(message);
    this.message = this.spareMessages.pop() ?? new Message();
    const buffer = message.doubles.buffer as ArrayBuffer;
    message.adopt(await this.worker.request({ message: buffer, length: message.length }, [buffer]));
    const answer = read(message);
    this.spareMessages.push(message.clear());
    return answer;
  }

  private async sendLaw(law: SoftMaterialLaw, material: Material): Promise<void> {
    const { model } = material;
    const constants = trialConstants(model);
    await this.start.waiting;
    const request = { law: this.codec.lawOf(material) - Law.custom, sources: sourcesOf(law), constants };
    const expected = sampleLaw(model, constants);
    const fault = await this.worker.request(request).then(
      (reply) =>
        new Float64Array(reply).every((value, at) => Object.is(value, expected[at]))
          ? ""
          : "It answers otherwise there.",
      (error: Error) => error.message,
    );
    if (!fault) return;
    throw new SoftBodyError(
      `Model "${model.customName}" cannot be sent to the worker. ${fault} Its energy, stress and tangent may use only ` +
        'their arguments and what they declare inside themselves. Move their helpers into them, or use backend: "cpu".',
    );
  }
}

/** One that fails stays refused. */
function deliver(sending: Promise<unknown>): Delivery {
  const delivery: Delivery = { waiting: sending.then(() => (delivery.waiting = undefined)) };
  delivery.waiting?.catch(() => {});
  return delivery;
}
