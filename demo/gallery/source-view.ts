import { textElement } from "./page";

const COMMENT = /\/\/.*|\/\*[^]*?\*\//;
const STRING = /"[^"\n]*"|`[^`]*`/;
const KEYWORD = /\b(?:import|from|export|default|const|let|new|for|of|if|return|await|async|function|type|satisfies)\b/;
const TOKEN = new RegExp(`(${COMMENT.source}|${STRING.source}|${KEYWORD.source})`);

/** Shows TypeScript with its comments, strings and keywords in colour. */
export function showSource(view: HTMLElement, source: string): void {
  // Splitting on a group puts the tokens at the odd places.
  view.replaceChildren(...source.split(TOKEN).map((text, index) => (index % 2 === 1 ? highlight(text) : text)));
}

function highlight(token: string): HTMLElement {
  const span = textElement("span", token);
  span.className = token.startsWith("/") ? "comment" : /^["`]/.test(token) ? "string" : "keyword";
  return span;
}
