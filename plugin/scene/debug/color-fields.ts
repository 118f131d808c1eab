import { elasticStress, type Material } from "../../fem/materials/material";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import { formatPercent, formatQuantity } from "./format";

export type Rgb = readonly [red: number, green: number, blue: number];

/** A quantity that a body can be coloured by. */
export interface ColorField {
  readonly title: string;
  /** Whether the scale runs from minus its limit, and not from zero. */
  readonly isSigned: boolean;
  /** An automatic limit goes no lower, so that rounding noise in a body at rest shows no pattern. */
  readonly leastLimit: number;
  /** Evenly spaced, from 0 to 255. */
  readonly ramp: readonly Rgb[];
  valueOf(F: Mat3, material: Material): number;
  format(value: number): string;
}

export const COLOR_FIELDS: Readonly<Record<"von-mises" | "volume-change", ColorField>> = {
  "von-mises": {
    title: "Von Mises stress",
    isSigned: false,
    leastLimit: 10,
    // It brightens steadily, so it reads without colour vision too.
    ramp: [
      [45, 30, 120],
      [40, 100, 175],
      [30, 160, 150],
      [130, 205, 80],
      [255, 235, 60],
    ],
    valueOf: vonMisesStress,
    format: (value) => formatQuantity(value, "Pa"),
  },
  "volume-change": {
    title: "Volume change",
    isSigned: true,
    leastLimit: 1e-3,
    ramp: [
      [30, 80, 190],
      [130, 175, 235],
      [240, 240, 240],
      [240, 150, 115],
      [190, 30, 40],
    ],
    valueOf: (F) => m3.determinant(F) - 1,
    format: formatPercent,
  },
};

/** A round number that covers the values, so that the scale seldom changes while a body moves. */
export function limitFor(field: ColorField, values: readonly number[]): number {
  const most = values.reduce(
    (largest, value) => (Number.isFinite(value) ? Math.max(largest, Math.abs(value)) : largest),
    field.leastLimit,
  );
  const decade = 10 ** Math.floor(Math.log10(most));
  return decade * ([1, 2, 3, 4, 6, 8].find((factor) => factor * decade >= most) ?? 10);
}

function vonMisesStress(F: Mat3, material: Material): number {
  const P = m3.mat3();
  elasticStress(material, F, P);
  const kirchhoff = m3.multiplyTranspose(m3.mat3(), P, F);
  const deviator = m3.addIdentity(kirchhoff, -m3.trace(kirchhoff) / 3);
  return Math.sqrt(1.5 * m3.contract(deviator, deviator)) / Math.abs(m3.determinant(F));
}
