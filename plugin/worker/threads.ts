/** A worker of the browser or of Node, as far as the two are alike. */
export interface Thread {
  post(message: unknown, transfer: Transferable[]): void;
  /** Whether the thread keeps a Node process from ending. */
  setBusy(busy: boolean): void;
  terminate(): void;
}

export interface ThreadListener {
  onMessage(message: unknown): void;
  onFailure(reason: string): void;
}

/** Typed here, so that the library needs none of Node's types. */
interface NodeThreads {
  Worker: new (
    script: string,
    options: { eval: true; execArgv: string[] },
  ) => {
    on(event: "message" | "error" | "exit", listener: (value: unknown) => void): void;
    postMessage(message: unknown, transfer: Transferable[]): void;
    ref(): void;
    unref(): void;
    terminate(): Promise<number>;
  };
}

interface NodeGlobals {
  process?: { getBuiltinModule?(name: string): unknown };
}

const NODE_THREADS = "node:worker_threads";

/** Runs `main`, the source of a function, on a new thread, and gives it the port that leads back to `listener`. */
export function startThread(main: string, listener: ThreadListener): Thread {
  // Electron's pages have Node's modules, but only the browser's workers.
  const inPage = typeof document === "object" && typeof Worker === "function";
  // A bundler follows `import` and `require`, and leaves this call alone.
  const threads = inPage ? undefined : (globalThis as NodeGlobals).process?.getBuiltinModule?.(NODE_THREADS);
  return threads ? startInNode(threads as NodeThreads, main, listener) : startInBrowser(main, listener);
}

function startInNode(threads: NodeThreads, main: string, listener: ThreadListener): Thread {
  const script = `(${main})(process.getBuiltinModule("${NODE_THREADS}").parentPort);`;
  const worker = new threads.Worker(script, { eval: true, execArgv: [] });
  worker.on("message", (message) => listener.onMessage(message));
  worker.on("error", (error) => listener.onFailure(String(error)));
  worker.on("exit", () => listener.onFailure("it ended"));
  worker.unref();
  return {
    post: (message, transfer) => worker.postMessage(message, transfer),
    setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}

function startInBrowser(main: string, listener: ThreadListener): Thread {
  const url = URL.createObjectURL(new Blob([`(${main})(self);`], { type: "text/javascript" }));
  const release = (): void => URL.revokeObjectURL(url);
  let worker: Worker;
  try {
    worker = new Worker(url);
  } catch (error) {
    release();
    throw error;
  }
  // Safari fetches the script later, so the address must last until the worker has spoken.
  worker.addEventListener("message", release, { once: true });
  worker.addEventListener("message", (event) => listener.onMessage(event.data));
  worker.addEventListener("messageerror", () => listener.onFailure("its reply could not be read"));
  worker.addEventListener("error", (event) => {
    event.preventDefault();
    listener.onFailure(event.message || "its script was refused");
  });
  return {
    post: (message, transfer) => worker.postMessage(message, transfer),
    setBusy: () => undefined,
    terminate: () => {
      release();
      worker.terminate();
    },
  };
}
