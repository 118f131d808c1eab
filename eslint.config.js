import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import typescript from "typescript-eslint";
import { noImportCycles } from "./scripts/no-import-cycles.js";

const BABYLON = { regex: "^@babylonjs/", message: "This layer is plain maths. Pass it numbers and typed arrays." };
const BARREL = {
  regex: "^@babylonjs/core(/index(\\.js)?)?$",
  message: "Import Babylon by deep path, so that games can tree-shake it.",
};
const SCENE = { regex: "^\\.{1,2}/(.*/)?scene(/|$)", message: "Imports point from scene/ inward, never back." };
const HAVOK = { regex: "^\\.{1,2}/(.*/)?havok(/|$)", message: "Only scene/ may import havok/." };
const SOLVER = { regex: "^\\.{1,2}/(.*/)?solver(/|$)", message: "The solver imports this layer, never the other way." };
const LIBRARY_SOURCE = {
  regex: "^\\.{1,2}/(.*/)?(plugin|shaders)(/|$)|^babylon-tlfea/(?!inspector$)",
  message: 'The demo uses the public API alone. Import from "babylon-tlfea" or "babylon-tlfea/inspector".',
};

/** For a file that several of these match, the last one holds. */
function forbidImports(files, ...patterns) {
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default defineConfig(
  globalIgnores(["dist", "dist-demo"]),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-explicit-any": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["plugin/**/*.{ts,tsx}", "demo/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["plugin/**/*.{ts,tsx}", "demo/**/*.ts"],
    plugins: { project: { rules: { "no-import-cycles": noImportCycles } } },
    rules: { "project/no-import-cycles": "error" },
  },
  {
    files: ["scripts/**/*.js"],
    languageOptions: { globals: { Buffer: "readonly", console: "readonly", process: "readonly" } },
  },
  forbidImports(["plugin/**/*.ts"], BARREL, SCENE, HAVOK),
  forbidImports(["plugin/{fem,meshing,constraints,contact,math}/**/*.ts"], BABYLON, SCENE, HAVOK, SOLVER),
  forbidImports(["plugin/solver/cpu/**/*.ts"], BABYLON, SCENE, HAVOK),
  forbidImports(["plugin/havok/**/*.ts"], BARREL, SCENE),
  forbidImports(["plugin/scene/**/*.ts"], BARREL),
  forbidImports(["plugin/index.ts", "plugin/inspector/**/*.{ts,tsx}"], BARREL, HAVOK),
  forbidImports(["demo/**/*.ts"], LIBRARY_SOURCE),
);
