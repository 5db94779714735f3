/** Memory holds one grey image, and after it whatever the current call allocates. Nothing is garbage collected. */

/** An address, indexed like an array. */
@unmanaged
export class Span<T> {
  [key: number]: T;

  @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(this.addressOf(index));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(this.addressOf(index), value);
  }

  @inline
  addressOf(index: i32): usize {
    return changetype<usize>(this) + ((index as usize) << alignof<T>());
  }

  @inline
  from(index: i32): Span<T> {
    return changetype<Span<T>>(this.addressOf(index));
  }
}

/** Where a kernel leaves the numbers that it returns. */
export const REPLY = changetype<Span<f64>>(memory.data(64 * sizeof<f64>(), 16));

/** SIMD loops run past the end of a row or a block by less than this. */
const SLACK: usize = 64;
/** Rows that may be read, with no weight, below the image. */
const SLACK_ROWS = 8;

export const image: usize = (__heap_base + SLACK + 15) & ~15;
export let width = 0;
export let height = 0;
let bottom = image;
let top = image;

/** For a list of unknown length, which is written at `allocate(0)` and claimed afterwards. */
export function reserveUpTo(end: u64): void {
  const pages = (((end + SLACK) >> 16) as i32) + 1 - memory.size();
  if (pages > 0 && memory.grow(pages) < 0) unreachable();
}

/** Not cleared. */
export function allocate(bytes: usize): usize {
  const start = top;
  reserveUpTo((start as u64) + bytes + SLACK);
  top = (start + bytes + SLACK) & ~15;
  return start;
}

export function spanOf<T>(length: i32): Span<T> {
  return changetype<Span<T>>(allocate((length as usize) << alignof<T>()));
}

/** Frees a block, and all that were allocated after it. */
export function releaseFrom(block: usize): void {
  top = block;
}

/** Frees all but the image. */
export function release(): void {
  top = bottom;
}

/** Makes room for an image, and says where its pixels go. */
export function holdImage(columns: i32, rows: i32): usize {
  width = columns;
  height = rows;
  top = image;
  allocate(columns * (rows + SLACK_ROWS));
  bottom = top;
  return image;
}
