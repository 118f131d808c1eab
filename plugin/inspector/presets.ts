import { SoftMaterial } from "../scene/soft-material";
import { PRESETS } from "../scene/soft-material-presets";

export type PresetName = keyof typeof PRESETS;

export const PRESET_NAMES = Object.keys(PRESETS) as PresetName[];

/** The preset that has all of a material's constants, whatever its name. */
export function presetOf(material: SoftMaterial): PresetName | undefined {
  const constants = JSON.stringify(material);
  return PRESET_NAMES.find((name) => JSON.stringify(SoftMaterial[name]({ name: material.name })) === constants);
}

/** In place, so that every body that shares the material follows. It keeps a name that the user gave it. */
export function applyPreset(material: SoftMaterial, preset: PresetName): void {
  const isNamedAfterPreset = PRESET_NAMES.some((name) => name === material.name);
  material.copyFrom(SoftMaterial[preset](isNamedAfterPreset ? {} : { name: material.name }));
}
