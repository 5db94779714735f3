/** Values under whole-number indices (i, j). A Map would take several times as long to look one up. */
export class IndexGrid<Value> {
  private values: (Value | undefined)[] = [];
  private left = 0;
  private top = 0;
  private side = 0;

  get(i: number, j: number): Value | undefined {
    const column = i - this.left;
    const row = j - this.top;
    const { side } = this;
    return column >= 0 && row >= 0 && column < side && row < side ? this.values[row * side + column] : undefined;
  }

  set(i: number, j: number, value: Value): void {
    if (this.side === 0) [this.left, this.top] = [i | 0, j | 0];
    while (Math.min(i - this.left, j - this.top) < 0 || Math.max(i - this.left, j - this.top) >= this.side)
      this.widen();
    this.values[(j - this.top) * this.side + i - this.left] = value;
  }

  private widen(): void {
    const { values, side } = this;
    const margin = Math.max(4, side >> 1);
    this.side += 2 * margin;
    this.left -= margin;
    this.top -= margin;
    this.values = new Array<Value | undefined>(this.side * this.side).fill(undefined);
    for (let row = 0; row < side; row++) {
      for (let column = 0; column < side; column++) {
        this.values[(row + margin) * this.side + column + margin] = values[row * side + column];
      }
    }
  }
}
