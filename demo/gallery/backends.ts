/** The page's choice of solver. It starts on the first that the browser can run. */
export const BACKENDS = [
  { backend: "gpu", title: "GPU" },
  { backend: "cpu", title: "CPU" },
  { backend: "worker", title: "Worker" },
] as const;

export type Backend = (typeof BACKENDS)[number]["backend"];
