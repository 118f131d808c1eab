import { expect, onTestFinished, test } from "vitest";
import { SoftBodyError } from "../../plugin/errors";
import { spawnWorker, type SpawnedWorker } from "../../plugin/worker/spawn";

function spawn<Request, Reply, Note = never>(source: string): SpawnedWorker<Request, Reply, Note> {
  const worker = spawnWorker<Request, Reply, Note>(source);
  onTestFinished(() => worker.dispose());
  return worker;
}

test("a slow request is answered before a quick one that was sent after it", async () => {
  const worker = spawn<number, number>("(ms) => new Promise((done) => setTimeout(() => done({ reply: ms }), ms))");
  expect(await Promise.all([worker.request(30), worker.request(0)])).toEqual([30, 0]);
});

test("buffers move both ways, and notes come before the reply", async () => {
  const worker = spawn<Float32Array, Float32Array, string>(
    "(values, notify) => { notify('half'); values[0] *= 2; return { reply: values, transfer: [values.buffer] }; }",
  );
  const values = Float32Array.of(21);
  const notes: string[] = [];
  const reply = await worker.request(values, [values.buffer], (note) => notes.push(note));
  expect([values.length, reply[0], notes]).toEqual([0, 42, ["half"]]);
});

test("a request that throws rejects, and the next is answered", async () => {
  const worker = spawn<number, number>("(x) => { if (x < 0) throw new RangeError('negative'); return { reply: x }; }");
  const [bad, good] = [worker.request(-1), worker.request(1)];
  await expect(bad).rejects.toThrow(new SoftBodyError("A worker failed: RangeError: negative"));
  expect(await good).toBe(1);
});

test("a worker that cannot start, or is disposed, rejects its requests", async () => {
  await expect(spawn("not a program").request(0)).rejects.toThrow(/worker-src blob:/);
  const worker = spawn("() => new Promise(() => {})");
  const unanswered = worker.request(0);
  worker.dispose();
  await expect(unanswered).rejects.toThrow(/disposed/);
  await expect(worker.request(0)).rejects.toThrow(/disposed/);
});
