/** WGSL has no namespaces, so a user's code is kept apart from the solver's, and from other users', by renaming. */

/** A comment's mark, a number, a name, or any other character. */
const TOKEN = /\/\/|\/\*|\*\/|\d(?:\.?\w)*|[\p{XID_Start}_]\p{XID_Continue}*|\S/gu;
const DECLARES = /^(alias|const|fn|override|struct|var)$/;

interface Token {
  readonly text: string;
  readonly at: number;
}

/** Puts `prefix` before every name that the code declares outside its functions, wherever that name is used. */
export function prefixNames(wgsl: string, prefix: string): string {
  const tokens = tokensOf(wgsl);
  const declared = new Set<string>();
  const uses: Token[] = [];
  let depth = 0;
  let declaration = "";
  let awaitsName = false;
  tokens.forEach((token, index) => {
    const { text } = token;
    const [before, after] = [tokens[index - 1]?.text, tokens[index + 1]?.text];
    depth += Number(text === "{") - Number(text === "}");
    if (depth === 0 && DECLARES.test(text)) [declaration, awaitsName] = [text, true];
    else if (awaitsName && (before === declaration ? text !== "<" : before === ">")) {
      declared.add(text);
      awaitsName = false;
    }
    const isMember = before === "." || (declaration === "struct" && after === ":");
    if (!isMember && before !== "@") uses.push(token);
  });
  const places = [0, ...uses.filter(({ text }) => declared.has(text)).map(({ at }) => at)];
  return places.map((at, index) => wgsl.slice(at, places[index + 1])).join(prefix);
}

/** Without the comments, whose block form nests. */
function tokensOf(wgsl: string): Token[] {
  const tokens: Token[] = [];
  const pattern = new RegExp(TOKEN);
  let nesting = 0;
  for (let match = pattern.exec(wgsl); match; match = pattern.exec(wgsl)) {
    const [text] = match;
    if (text === "/*") nesting++;
    else if (nesting > 0) nesting -= Number(text === "*/");
    else if (text === "//") pattern.lastIndex = `${wgsl}\n`.indexOf("\n", match.index);
    else tokens.push({ text, at: match.index });
  }
  return tokens;
}
