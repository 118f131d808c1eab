/** Union–find over the numbers below a count. */
export class DisjointSets {
  private readonly parents: Uint32Array;

  public constructor(count: number) {
    this.parents = new Uint32Array(count);
    for (let item = 0; item < count; item++) this.parents[item] = item;
  }

  public find(item: number): number {
    const { parents } = this;
    while (parents[item] !== item) item = parents[item] = parents[parents[item]];
    return item;
  }

  /** The joined set is named as `kept`'s was. */
  public join(kept: number, absorbed: number): void {
    this.parents[this.find(absorbed)] = this.find(kept);
  }
}
