import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, preview } from "vite";

export interface Site {
  readonly url: string;
  close(): Promise<void>;
}

/** Builds the gallery, and serves the static files from a subfolder. The Inspector is most of a build's time. */
export async function serveGallery({ withInspector }: { withInspector: boolean }): Promise<Site> {
  const outDir = await mkdtemp(join(tmpdir(), "tlfea-gallery-"));
  const external = withInspector ? [] : ["babylon-tlfea/inspector", "@babylonjs/inspector"];
  await build({
    configFile: fileURLToPath(new URL("../../vite.config.ts", import.meta.url)),
    logLevel: "error",
    build: { outDir, reportCompressedSize: false, rolldownOptions: { external } },
  });
  const server = await preview({
    configFile: false,
    base: "/gallery/",
    build: { outDir },
    preview: { host: "127.0.0.1", port: 0 },
  });
  return {
    url: server.resolvedUrls!.local[0],
    async close() {
      await server.close();
      await rm(outDir, { recursive: true });
    },
  };
}
