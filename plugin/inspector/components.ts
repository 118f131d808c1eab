/**
 * The Inspector's own components. Its declarations take them from @babylonjs/shared-ui-components, which
 * it bundles and does not install, so the parts that we use are typed here.
 */
import * as Inspector from "@babylonjs/inspector";
import type { ComponentType, ReactNode } from "react";

interface Line {
  readonly label: string;
  readonly description?: string;
}

interface InputProps<Value> {
  readonly value: Value;
  readonly onChange: (value: Value) => void;
}

interface NumberInput extends InputProps<number> {
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
}

interface Components {
  readonly ButtonLine: ComponentType<{ label: string; disabled?: boolean; onClick: () => unknown }>;
  readonly LineContainer: ComponentType<{ uniqueId: string; label: string; children: ReactNode }>;
  readonly LinkPropertyLine: ComponentType<Line & { value: string; onLink: () => void }>;
  readonly MessageBar: ComponentType<{ intent: "info" | "warning" | "error"; message: string }>;
  readonly PropertyLine: ComponentType<Line & { children: ReactNode }>;
  readonly Slider: ComponentType<NumberInput>;
  readonly SwitchPropertyLine: ComponentType<Line & InputProps<boolean>>;
  readonly TextInputPropertyLine: ComponentType<Line & InputProps<string>>;
  readonly TextPropertyLine: ComponentType<Line & { value: string }>;
  readonly useToast: () => { showToast(message: string): void };
}

export const {
  ButtonLine,
  LineContainer,
  LinkPropertyLine,
  MessageBar,
  PropertyLine,
  Slider,
  SwitchPropertyLine,
  TextInputPropertyLine,
  TextPropertyLine,
  useToast,
} = Inspector as unknown as Components;
