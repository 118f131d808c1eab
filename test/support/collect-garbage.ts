/** Runs Node's garbage collector. */
export async function collectGarbage() {
  // Babylon removes observers from a timer.
  await new Promise((resolve) => setTimeout(resolve, 50));
  process.getBuiltinModule("node:v8").setFlagsFromString("--expose-gc");
  process.getBuiltinModule("node:vm").runInNewContext("gc")();
}
