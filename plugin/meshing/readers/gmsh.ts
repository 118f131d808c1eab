/** Gmsh's .msh, versions 2.2 and 4.1, text and binary. */
import { GMSH_CELLS, SUPPORTED_CELLS, type CellType } from "./cell-types";
import { LIMITS } from "./limits";
import { NO_GROUPS, RawMesh } from "./raw-mesh";
import { quote, type Scanner } from "./scanner";
import { BinaryValues, TextValues, type NumberType, type Values } from "./values";

const DIMENSION_NAMES = ["point", "curve", "surface", "volume"];
const VERSION_CURE = "Save it again with gmsh -format msh41 or -format msh22.";
/** The integer 1, read with its bytes in the wrong order. */
const SWAPPED_ONE = 1 << 24;

export function readGmsh(scanner: Scanner): RawMesh {
  return new GmshReader(scanner).read();
}

/** Gmsh numbers entities and physical groups within each dimension. */
function label(dimension: number, tag: number): string {
  return `${DIMENSION_NAMES[dimension]} ${Math.abs(tag)}`;
}

class GmshReader {
  private readonly mesh: RawMesh;
  private readonly text: TextValues;
  private readonly entityGroups = new Map<string, readonly string[]>();
  private values: Values;
  /** What the format calls size_t. */
  private size: NumberType = "int64";
  /** The sections that are read. Until the version is known, all others are skipped. */
  private readonly sections = new Map<string, () => void>([["meshformat", () => this.readFormat()]]);

  public constructor(private readonly scanner: Scanner) {
    this.mesh = new RawMesh(scanner);
    this.values = this.text = new TextValues(scanner);
  }

  public read(): RawMesh {
    const { scanner } = this;
    const seen = new Set<string>();
    while (scanner.hasMore()) {
      const heading = scanner.word("a section");
      const name = heading.slice(1).toLowerCase();
      if (!/^\$(?!end)\w*$/i.test(heading)) {
        scanner.fail(`found ${quote(heading)} where a section such as $Nodes belongs. Save the file again.`);
      }
      if (!seen.has("meshformat") && name.startsWith("nod")) {
        scanner.fail(`nodes come before $MeshFormat, as in Gmsh's version 1. ${VERSION_CURE}`);
      }
      const end = `$End${heading.slice(1)}`;
      const readSection = this.sections.get(name);
      if (readSection) readSection();
      else scanner.skipTo(end);
      scanner.expectWord(end);
      seen.add(name);
    }
    if (!seen.has("elements")) scanner.failTruncated("$Elements");
    return this.mesh;
  }

  private readFormat(): void {
    const { scanner, sections, text } = this;
    const version = text.read("the format's version");
    if (version >= 2 && version <= 2.2) {
      sections.set("nodes", () => this.readNodes2(false));
      sections.set("parametricnodes", () => this.readNodes2(true));
      sections.set("elements", () => this.readElements2());
    } else if (version === 4.1) {
      sections.set("entities", () => this.readEntities(false));
      sections.set("partitionedentities", () => this.readEntities(true));
      sections.set("nodes", () => this.readBlocks("nodes", LIMITS.nodes, 4, () => this.readNodeBlock()));
      sections.set("elements", () => this.readBlocks("cells", LIMITS.cells, 2, () => this.readElementBlock()));
    } else {
      scanner.fail(`Gmsh format ${version} cannot be read, only 2.2 and 4.1. ${VERSION_CURE}`);
    }
    sections.set("physicalnames", () => this.readNames());

    const isBinary = text.integer("the file type") !== 0;
    const dataSize = text.integer("the data size");
    if (!isBinary) return;
    if (dataSize === 4 && version === 4.1) this.size = "int32";
    else if (dataSize !== 8) scanner.fail(`a data size of ${dataSize} bytes cannot be read. ${VERSION_CURE}`);
    const binary = (this.values = new BinaryValues(scanner, true));
    binary.begin();
    const one = binary.integer("the byte-order mark");
    if (one !== 1 && one !== SWAPPED_ONE) scanner.fail(`it says that it is binary, but is not. ${VERSION_CURE}`);
    binary.isLittleEndian = one === 1;
  }

  private readNames(): void {
    for (let left = this.text.count("physical names", LIMITS.cells, 3); left > 0; left--) {
      const group = label(this.readDimension(this.text), this.text.integer("a physical tag"));
      const line = this.scanner.line();
      const name = /^"(.*?)"/.exec(line)?.[1] ?? line;
      if (name) this.mesh.groupNames.set(group, name);
    }
  }

  private readNodes2(isParametric: boolean): void {
    const { mesh, values } = this;
    const count = this.text.count("nodes", LIMITS.nodes, 4);
    values.begin();
    for (let node = 0; node < count; node++) {
      mesh.addTag(values.integer("a node's number"));
      mesh.readPosition(values);
      if (isParametric) {
        const dimension = this.readDimension(values);
        values.integer("an entity's tag");
        values.skip(dimension < 3 ? dimension : 0, "a parametric coordinate", "float64");
      }
    }
  }

  /** Text gives each element its type and its number of tags. Binary gives them once for a run of elements. */
  private readElements2(): void {
    const { scanner, values } = this;
    let left = this.text.count("cells", LIMITS.cells, 2);
    values.begin();
    while (left > 0) {
      if (!scanner.isBinary) values.integer("an element's number");
      const type = this.readCellType();
      const runLength = scanner.isBinary ? values.count("cells in a run", left, 2) : 1;
      const tagCount = values.count("tags", LIMITS.cells, 1);
      for (let element = 0; element < runLength; element++, left--) {
        if (scanner.isBinary) values.integer("an element's number");
        const offset = scanner.mark;
        const physical = tagCount > 0 ? values.integer("a physical tag") : 0;
        values.skip(tagCount - 1, "a tag");
        const groups = physical === 0 ? NO_GROUPS : this.mesh.soleGroup(label(type.dimension, physical));
        this.mesh.addCell(type, this.mesh.readNodes(values, type.nodeCount), groups, offset);
      }
    }
  }

  private readEntities(isPartitioned: boolean): void {
    const { values, size } = this;
    values.begin();
    if (isPartitioned) {
      values.integer("the number of partitions", size);
      values.skip(2 * values.count("ghost entities", LIMITS.cells, 2, size), "a ghost entity");
    }
    const counts = DIMENSION_NAMES.map((name) => values.count(`${name}s`, LIMITS.cells, 5, size));
    counts.forEach((count, dimension) => {
      for (let entity = 0; entity < count; entity++) {
        const tag = values.integer("an entity's tag");
        const parentDimension = isPartitioned ? this.readDimension(values) : dimension;
        if (isPartitioned) {
          values.integer("a parent's tag");
          this.readTags("partitions");
        }
        values.skip(dimension === 0 ? 3 : 6, "an entity's bounds", "float64");
        const groups = this.readTags("physical tags").map((physical) => label(dimension, physical));
        // A cut between partitions carries the tags of what it cuts, which mean other groups in its own dimension.
        if (parentDimension === dimension) this.entityGroups.set(label(dimension, tag), groups);
        if (dimension > 0) this.readTags("bounding entities");
      }
    });
  }

  private readTags(things: string): number[] {
    const length = this.values.count(things, LIMITS.cells, 1, this.size);
    return Array.from({ length }, () => this.values.integer("a tag"));
  }

  private readBlocks(things: string, limit: number, valuesEach: number, readBlock: () => number): void {
    const { values, size, scanner } = this;
    values.begin();
    const blockCount = values.count("blocks", LIMITS.cells, 4, size);
    const declared = values.count(things, limit, valuesEach, size);
    const heading = scanner.mark;
    values.skip(2, "the range of tags", size);
    let found = 0;
    for (let block = 0; block < blockCount; block++) found += readBlock();
    if (found !== declared) {
      scanner.fail(`it declares ${declared} ${things}, but lists ${found}. Save the file again.`, heading);
    }
  }

  private readNodeBlock(): number {
    const { mesh, values, size } = this;
    const dimension = this.readDimension(values);
    values.integer("an entity's tag");
    const isParametric = values.integer("the parametric flag") !== 0;
    const count = values.count("nodes", LIMITS.nodes, 4, size);
    for (let node = 0; node < count; node++) mesh.addTag(values.integer("a node's number", size));
    for (let node = 0; node < count; node++) {
      mesh.readPosition(values);
      if (isParametric) values.skip(dimension, "a parametric coordinate", "float64");
    }
    return count;
  }

  private readElementBlock(): number {
    const { mesh, values, size } = this;
    const entity = label(this.readDimension(values), values.integer("an entity's tag"));
    const groups = this.entityGroups.get(entity) ?? NO_GROUPS;
    const type = this.readCellType();
    const count = values.count("cells", type.volume ? LIMITS.elements : LIMITS.cells, 1 + type.nodeCount, size);
    for (let element = 0; element < count; element++) {
      values.integer("an element's number", size);
      const offset = this.scanner.mark;
      mesh.addCell(type, mesh.readNodes(values, type.nodeCount, size), groups, offset);
    }
    return count;
  }

  private readDimension(values: Values): number {
    const dimension = values.integer("a dimension");
    if (dimension < 0 || dimension > 3) {
      this.scanner.fail(`a dimension is ${dimension}, but it must be from 0 to 3. Save the file again.`);
    }
    return dimension;
  }

  private readCellType(): CellType {
    const code = this.values.integer("an element type");
    return GMSH_CELLS[code] ?? this.scanner.fail(`Gmsh element type ${code} cannot be used. ${SUPPORTED_CELLS}`);
  }
}
