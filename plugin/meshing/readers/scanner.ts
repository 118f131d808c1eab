import { SoftBodyError } from "../../errors";
import { LIMITS } from "./limits";

const [TAB, LINE_FEED, RETURN, SPACE, HASH, SLASH, COMMA] = [..."\t\n\r #/,"].map((character) =>
  character.charCodeAt(0),
);
/** Longer words and lines are cut, since no format needs them and a message could not show them. */
const LONGEST_TEXT = 256;

const utf8 = new TextDecoder();

/** A place in a file that may mix lines of text with binary blocks. Errors name that place. */
export class Scanner {
  public readonly bytes: Uint8Array;
  public offset = 0;
  /** Where the thing read last began. */
  public mark = 0;
  /** Lines mean nothing in a binary file, so its errors give offsets. */
  public isBinary = false;
  /** Whether commas part words, as spaces do. */
  public takesCommas = false;

  public constructor(
    public readonly name: string,
    bytes: Uint8Array,
  ) {
    if (bytes.length > LIMITS.bytes) {
      throw new SoftBodyError(
        `${name} has ${bytes.length} bytes, and the limit is ${LIMITS.bytes}. Save a coarser mesh, without result data.`,
      );
    }
    this.bytes = toPlainUtf8(bytes);
  }

  public get remaining(): number {
    return this.bytes.length - this.offset;
  }

  public fail(message: string, at: number = this.mark): never {
    throw new SoftBodyError(`${this.name}, ${this.isBinary ? `byte ${at}` : `line ${this.lineAt(at)}`}: ${message}`);
  }

  public failTruncated(what: string): never {
    this.fail(`the file ends before ${what}. It was cut short: save or copy it again.`, this.bytes.length);
  }

  /** Steps over white space and comments, and tells whether anything follows. */
  public hasMore(): boolean {
    while (this.isAtLineEnd() && this.remaining > 0) this.skipLine();
    return this.remaining > 0;
  }

  /** Steps over spaces, and tells whether nothing but a comment is left on the line. */
  public isAtLineEnd(): boolean {
    while (this.bytes[this.offset] === SPACE || this.bytes[this.offset] === TAB || this.isAtComma()) this.offset++;
    return this.remaining === 0 || isLineBreak(this.bytes[this.offset]) || this.isAtComment();
  }

  /** The next run of characters, on this line or a later one. */
  public word(what: string): string {
    if (!this.hasMore()) this.failTruncated(what);
    this.mark = this.offset;
    let word = "";
    do {
      if (word.length < LONGEST_TEXT) word += String.fromCharCode(this.bytes[this.offset]);
      this.offset++;
    } while (this.bytes[this.offset] > SPACE && !this.isAtComment() && !this.isAtComma());
    return word;
  }

  public expectWord(expected: string): void {
    const word = this.word(expected);
    if (word.toLowerCase() === expected.toLowerCase()) return;
    if (this.remaining === 0) this.failTruncated(expected);
    this.fail(`found ${quote(word)} where ${expected} belongs. Check the count above it, or save the file again.`);
  }

  /** The rest of this line, trimmed. */
  public line(): string {
    const start = (this.mark = this.offset);
    this.skipLine();
    return utf8.decode(this.bytes.subarray(start, Math.min(this.offset, start + LONGEST_TEXT))).trim();
  }

  public skipLine(): void {
    while (this.remaining > 0 && !isLineBreak(this.bytes[this.offset])) this.offset++;
    if (this.bytes[this.offset] === RETURN && this.bytes[this.offset + 1] === LINE_FEED) this.offset++;
    if (this.remaining > 0) this.offset++;
  }

  /** Skips lines, of text or not, up to one that begins with one of `words`, and stops before that word. */
  public skipTo(...words: string[]): void {
    const wanted = words.map((word) => word.toLowerCase());
    do this.skipLine();
    while (!wanted.includes(this.word(words[0]).toLowerCase()));
    this.offset = this.mark;
  }

  /** Whether there is a comma from `start` up to here. */
  public hasCommaSince(start: number): boolean {
    return this.bytes.subarray(start, this.offset).includes(COMMA);
  }

  private isAtComma(): boolean {
    return this.takesCommas && this.bytes[this.offset] === COMMA;
  }

  private isAtComment(): boolean {
    const byte = this.bytes[this.offset];
    return byte === HASH || (byte === SLASH && this.bytes[this.offset + 1] === SLASH);
  }

  /** The end of a file counts as its last line. */
  private lineAt(offset: number): number {
    let line = 1;
    for (let at = 0; at < Math.min(offset, this.bytes.length - 1); at++) {
      if (isLineBreak(this.bytes[at]) && !(this.bytes[at] === RETURN && this.bytes[at + 1] === LINE_FEED)) line++;
    }
    return line;
  }
}

/** A piece of a file, made fit for a message. */
export function quote(text: string): string {
  return `"${text.slice(0, 40).replace(/[^ -~]/g, "?")}"`;
}

function isLineBreak(byte: number): boolean {
  return byte === LINE_FEED || byte === RETURN;
}

/** Every format begins with ASCII text, so zeros among the first bytes give away UTF-16 that has no mark. */
function toPlainUtf8(bytes: Uint8Array): Uint8Array {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return bytes.subarray(3);
  const isLittleEndian = (a === 0xff && b === 0xfe) || (a !== 0 && b === 0 && d === 0);
  const isBigEndian = (a === 0xfe && b === 0xff) || (a === 0 && b !== 0 && c === 0);
  if (!isLittleEndian && !isBigEndian) return bytes;
  return new TextEncoder().encode(new TextDecoder(isLittleEndian ? "utf-16le" : "utf-16be").decode(bytes));
}
