import { useMemo, useRef, type CSSProperties, type ReactElement } from "react";
import { PropertyLine } from "./components";

interface ChoiceLineProps {
  readonly label: string;
  readonly description?: string;
  readonly options: readonly { readonly label: string; readonly value: string }[];
  readonly value: string;
  readonly onChange: (value: string) => void;
}

const LIST: CSSProperties = {
  width: 150,
  height: 28,
  padding: "0 4px",
  border: "1px solid var(--colorNeutralStroke1)",
  borderRadius: "var(--borderRadiusMedium)",
  background: "var(--colorNeutralBackground1)",
  color: "var(--colorNeutralForeground1)",
  font: "inherit",
};

/** The browser's own list, in which typing a letter picks. The Inspector's misses the first letter, and later ones. */
export function ChoiceLine({ label, description, options, value, onChange }: ChoiceLineProps): ReactElement {
  const choose = useRef(onChange);
  choose.current = onChange;
  // Drawing an open list again, as each poll would, can move its highlight.
  const list = useMemo(
    () => (
      <select aria-label={label} style={LIST} value={value} onChange={({ target }) => choose.current(target.value)}>
        {options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
    ),
    [label, value, JSON.stringify(options)],
  );
  return (
    <PropertyLine label={label} description={description}>
      {list}
    </PropertyLine>
  );
}
