import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir, tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { LaunchOptions } from "playwright";

/** WebGPU on the software adapter, the same on every machine. With the first flag alone the device is lost at once. */
const WEBGPU_FLAGS = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-webgpu-adapter=swiftshader",
  "--use-angle=swiftshader",
];

const OFFLINE_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
];

const COMMAND_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome.exe"];

/**
 * Playwright's options for a headless browser with WebGPU. It takes the browser that `CHROME_PATH` names, else an
 * installed one, else the one in `@sparticuz/chromium`, which `CHROME_PATH=bundled` also selects.
 */
export async function browserLaunchOptions(): Promise<LaunchOptions> {
  const common = { headless: true, args: [...WEBGPU_FLAGS, ...OFFLINE_FLAGS] };
  const chosen = process.env.CHROME_PATH || installedBrowser();
  if (chosen === undefined || chosen === "bundled") {
    return { ...common, ...(await unpackBundledBrowser()) };
  }
  if (!existsSync(chosen)) {
    throw new Error(`CHROME_PATH is "${chosen}", which does not exist. Point it at Chrome or Chromium, or unset it.`);
  }
  return { ...common, executablePath: chosen };
}

function installedBrowser(): string | undefined {
  const { PATH = "", PROGRAMFILES, LOCALAPPDATA, "PROGRAMFILES(X86)": programFiles32 } = process.env;
  const onPath = PATH.split(delimiter).flatMap((folder) => COMMAND_NAMES.map((name) => join(folder, name)));
  const onLinux = ["/opt/google/chrome/chrome", "/snap/bin/chromium"];
  const onMac = ["/Applications", join(homedir(), "Applications")].flatMap((folder) =>
    ["Google Chrome", "Chromium"].map((name) => join(folder, `${name}.app`, "Contents", "MacOS", name)),
  );
  const onWindows = [PROGRAMFILES, programFiles32, LOCALAPPDATA].flatMap((folder) =>
    folder ? ["Google/Chrome", "Chromium"].map((name) => join(folder, name, "Application", "chrome.exe")) : [],
  );
  return [...onPath, ...onLinux, ...onMac, ...onWindows].find((path) => existsSync(path));
}

interface Unpacker {
  inflate(archive: string): Promise<string>;
}

async function unpackBundledBrowser(): Promise<LaunchOptions> {
  if (process.platform !== "linux" || process.arch !== "x64") {
    throw new Error("The GPU tests found no browser. Install Chrome or Chromium, or set CHROME_PATH to one.");
  }
  // Not import(): the benchmark loads this file through a module runner that has closed by now.
  const require = createRequire(import.meta.url);
  const chromium = require("@sparticuz/chromium") as { executablePath(): Promise<string> };
  const executablePath = await chromium.executablePath();
  // A machine with no browser lacks the NSS libraries too. The package has them, but unpacks them only on AWS Lambda.
  const entry = pathToFileURL(require.resolve("@sparticuz/chromium"));
  const { inflate } = require(fileURLToPath(new URL("lambdafs.cjs", entry))) as Unpacker;
  await inflate(fileURLToPath(new URL("../../bin/al2023.tar.br", entry)));
  const libraries = [join(tmpdir(), "al2023", "lib"), process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  return {
    executablePath,
    env: { FONTCONFIG_PATH: join(tmpdir(), "fonts"), ...process.env, LD_LIBRARY_PATH: libraries },
  };
}
