/** TetGen's pair of files. Each has a heading line, and then one record a line, parted by spaces or commas. */
import { SUPPORTED_CELLS, SURFACE_CURE, TETGEN_CELLS } from "./cell-types";
import { LIMITS } from "./limits";
import { NO_GROUPS, RawMesh } from "./raw-mesh";
import type { Scanner } from "./scanner";
import { TextValues } from "./values";

export function readTetGen(nodeFile: Scanner, elementFile: Scanner): RawMesh {
  const mesh = new RawMesh(elementFile);
  nodeFile.takesCommas = elementFile.takesCommas = true;
  readNodes(mesh, nodeFile);
  readElements(mesh, elementFile);
  return mesh;
}

/** Values that must all stand on one line, so that a short record cannot borrow from the next. */
class RecordValues extends TextValues {
  public override read(what: string): number {
    const { scanner } = this;
    if (!scanner.isAtLineEnd()) return super.read(what);
    const lineEnd = scanner.offset;
    if (!scanner.hasMore()) scanner.failTruncated(what);
    return scanner.fail(`the line ends before ${what}. Complete it, or save the file again.`, lineEnd);
  }

  public override begin(): void {
    this.scanner.hasMore();
  }

  public optionalInteger(what: string, fallback: number): number {
    return this.scanner.isAtLineEnd() ? fallback : this.integer(what);
  }

  public forEachRecord(count: number, things: string, readRecord: () => void): void {
    const { scanner } = this;
    for (let record = 0; record < count; record++) {
      scanner.skipLine();
      if (!scanner.hasMore()) scanner.failTruncated(`the last ${count - record} of its ${count} ${things}`);
      const start = scanner.offset;
      readRecord();
      // A decimal comma makes two numbers of one.
      if (!scanner.isAtLineEnd() && scanner.hasCommaSince(start))
        scanner.fail(
          "the line has commas, and more numbers than the first line declares. Write decimals with a point.",
        );
    }
    scanner.skipLine();
    if (scanner.hasMore()) {
      scanner.fail(`there is more than the ${count} ${things} declared. Correct the first line.`, scanner.offset);
    }
  }
}

function readNodes(mesh: RawMesh, scanner: Scanner): void {
  const values = new RecordValues(scanner);
  values.begin();
  const count = values.count("nodes", LIMITS.nodes, 4);
  const dimension = values.optionalInteger("the dimension", 3);
  if (dimension !== 3) scanner.fail(`the nodes have ${dimension} coordinates, not 3. ${SURFACE_CURE}`);
  const attributeCount = values.optionalInteger("the number of attributes", 0);
  const hasMarkers = values.optionalInteger("the marker flag", 0) !== 0;
  values.forEachRecord(count, "nodes", () => {
    const node = mesh.addTag(values.integer("a node's number"), scanner);
    mesh.readPosition(values);
    values.skip(attributeCount, "an attribute");
    const marker = hasMarkers ? values.optionalInteger("a boundary marker", 0) : 0;
    if (marker !== 0) mesh.markers.set(node, marker);
  });
}

function readElements(mesh: RawMesh, scanner: Scanner): void {
  const values = new RecordValues(scanner);
  values.begin();
  const count = values.count("elements", LIMITS.elements, 4);
  const size = values.optionalInteger("the nodes of an element", 4);
  if (size === 3 || size === 6) scanner.fail(`it holds triangles and no volume elements. ${SURFACE_CURE}`);
  const type = TETGEN_CELLS[size] ?? scanner.fail(`elements of ${size} nodes cannot be used. ${SUPPORTED_CELLS}`);
  const attributeCount = values.optionalInteger("the number of attributes", 0);
  values.forEachRecord(count, "elements", () => {
    values.integer("an element's number");
    const offset = scanner.mark;
    const nodes = mesh.readNodes(values, size);
    values.skip(attributeCount - 1, "an attribute");
    const region = attributeCount > 0 ? values.read("a region") : NaN;
    mesh.addCell(type, nodes, Number.isInteger(region) ? mesh.soleGroup(`region ${region}`) : NO_GROUPS, offset);
  });
}
