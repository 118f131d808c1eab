import { PhysicsMaterialCombineMode } from "@babylonjs/core/Physics/v2/physicsMaterial";
import { SoftMaterial } from "../scene/soft-material";

/** An expression that makes an equal material, and needs nothing in scope but `SoftMaterial`. */
export function materialAsCode(material: SoftMaterial): string {
  const saved = material.toJSON();
  const defaults = new Map(Object.entries(new SoftMaterial().toJSON()));
  const changed = Object.entries(saved).filter(([name, value]) => literal(value) !== literal(defaults.get(name)));
  // The constructor takes Mooney–Rivlin's share only by way of mu10 and mu01, which would round the other constants.
  const needsParse = Boolean(saved.secondInvariantShare);
  const entries = needsParse ? [["version", saved.version] as const, ...changed] : changed;
  const lines = entries.map(([name, value]) => {
    const remark = name.endsWith("Combine") ? ` // ${PhysicsMaterialCombineMode[value as number]}` : "";
    return `  ${name}: ${literal(value)},${remark}\n`;
  });
  return `${needsParse ? "SoftMaterial.Parse" : "new SoftMaterial"}({\n${lines.join("")}})`;
}

export function materialAsJson(material: SoftMaterial): string {
  return escapeMarkup(JSON.stringify(material, undefined, 2));
}

function literal(value: unknown): string {
  if (typeof value !== "object" || value === null) return escapeMarkup(String(JSON.stringify(value)));
  const fields = Object.entries(value).map(([name, field]) => `${name}: ${literal(field)}`);
  return `{ ${fields.join(", ")} }`;
}

/** A name must not end the script element that the text is pasted into. */
function escapeMarkup(json: string): string {
  return json.replace(/[<\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
