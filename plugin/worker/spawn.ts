import { SoftBodyError } from "../errors";
import { startThread, type Thread } from "./threads";

export interface Answer<Reply> {
  readonly reply: Reply;
  readonly transfer?: Transferable[];
}

/** What a worker's source evaluates to. `notify` reaches the request's `onNote` ahead of the reply. */
export type Handler<Request, Reply, Note = never> = (
  message: Request,
  notify: (note: Note) => void,
) => Answer<Reply> | Promise<Answer<Reply>>;

export interface SpawnedWorker<Request, Reply, Note = never> {
  /** Requests are handled one at a time, in order. One that throws rejects, and the next is still handled. */
  request(message: Request, transfer?: Transferable[], onNote?: (note: Note) => void): Promise<Reply>;
  /** Stops the worker at once, and rejects whatever it has not answered. */
  dispose(): void;
}

/** The worker never ran, so its work may still be done on this thread. */
export class WorkerRefusedError extends SoftBodyError {}

type Envelope<Reply, Note> = { started: true } | { note: Note } | { reply: Reply } | { error: string };

interface Pending<Reply, Note> {
  readonly resolve: (reply: Reply) => void;
  readonly reject: (error: Error) => void;
  readonly onNote?: (note: Note) => void;
}

/** Text, and not a function made into text, because a game's bundler would rewrite a function. */
const serve = (source: string): string => `(port) => {
  port.postMessage({ started: true });
  const handle = (${source}\n);
  const notify = (note) => port.postMessage({ note });
  let queue = Promise.resolve();
  port.addEventListener("message", ({ data }) => {
    queue = queue
      .then(() => handle(data, notify))
      .then(({ reply, transfer }) => port.postMessage({ reply }, transfer ?? []))
      .catch((error) => port.postMessage({
        error: error?.name === "SoftBodyError" ? error.message : "A worker failed: " + error,
      }));
  });
}`;

/** Starts a worker from `source`, an expression whose value is a `Handler`. It never throws: its requests reject. */
export function spawnWorker<Request, Reply, Note = never>(source: string): SpawnedWorker<Request, Reply, Note> {
  const pending: Pending<Reply, Note>[] = [];
  let thread: Thread | undefined;
  let started = false;
  let failure: SoftBodyError | undefined;

  const end = (error: SoftBodyError): void => {
    if (failure) return;
    failure = error;
    thread?.terminate();
    for (const request of pending.splice(0)) request.reject(error);
  };
  const onFailure = (reason: string): void => end(started ? stopped(reason) : refused(reason));
  const onMessage = (message: unknown): void => {
    const envelope = message as Envelope<Reply, Note>;
    if ("started" in envelope) started = true;
    else if ("note" in envelope) pending[0]?.onNote?.(envelope.note);
    else {
      const request = pending.shift();
      if (pending.length === 0 && !failure) thread?.setBusy(false);
      if ("reply" in envelope) request?.resolve(envelope.reply);
      else request?.reject(new SoftBodyError(envelope.error));
    }
  };
  try {
    thread = startThread(serve(source), { onMessage, onFailure });
  } catch (error) {
    onFailure(String(error));
  }

  return {
    request: (message, transfer = [], onNote) =>
      new Promise((resolve, reject) => {
        if (failure) throw failure;
        thread?.post(message, transfer);
        if (pending.push({ resolve, reject, onNote }) === 1) thread?.setBusy(true);
      }),
    dispose: () => end(new SoftBodyError("The worker was disposed before it answered.")),
  };
}

function refused(reason: string): WorkerRefusedError {
  return new WorkerRefusedError(
    `A worker could not be started (${reason}). Add "worker-src blob:" to the page's Content Security Policy, or use backend: "cpu".`,
  );
}

function stopped(reason: string): SoftBodyError {
  return new SoftBodyError(`A worker stopped (${reason}). If memory ran out, use fewer bodies or a lower resolution.`);
}
