/**
 * The inner loop of the dense products. Reading a number costs more here than multiplying it, so nine sums are kept at
 * once: six reads then serve nine products, where a plain loop needs 27.
 */

/** Vectors of one length in a flat array: number k of vector i is at i · stride + k · step. */
export interface Vectors {
  readonly data: Float64Array;
  readonly count: number;
  readonly stride: number;
  readonly step: number;
}

let naturals = new Int32Array(0);

/** 0, 1, 2, …, at least `count` of them. */
export function inOrder(count: number): Int32Array {
  if (naturals.length < count) naturals = new Int32Array(2 * count).map((_, i) => i);
  return naturals;
}

/**
 * target[places[i] · width + places[j]] += leftᵢ · rightⱼ.
 * With `lowerOnly`, `places` must ascend, and what lies above the diagonal is undefined afterwards.
 */
export function addInnerProducts(
  target: Float64Array,
  width: number,
  places: Int32Array,
  { data: left, count: rows, stride: leftStride, step: leftStep }: Vectors,
  { data: right, count: cols, stride: rightStride, step: rightStep }: Vectors,
  length: number,
  lowerOnly: boolean,
): void {
  for (let i = 0; i < rows; i += 3) {
    // At the edge the last vector is read again, and those sums are dropped.
    const a1 = i + 1 < rows ? leftStride : 0;
    const a2 = i + 2 < rows ? 2 * leftStride : 0;
    for (let j = 0, end = lowerOnly ? i + 1 : cols; j < end; j += 3) {
      const b1 = j + 1 < cols ? rightStride : 0;
      const b2 = j + 2 < cols ? 2 * rightStride : 0;
      // prettier-ignore
      let s00 = 0, s01 = 0, s02 = 0, s10 = 0, s11 = 0, s12 = 0, s20 = 0, s21 = 0, s22 = 0;
      for (let k = 0, a = i * leftStride, b = j * rightStride; k < length; k++) {
        const y0 = right[b];
        const y1 = right[(b + b1) | 0];
        const y2 = right[(b + b2) | 0];
        let x = left[a];
        s00 += x * y0;
        s01 += x * y1;
        s02 += x * y2;
        x = left[(a + a1) | 0];
        s10 += x * y0;
        s11 += x * y1;
        s12 += x * y2;
        x = left[(a + a2) | 0];
        s20 += x * y0;
        s21 += x * y1;
        s22 += x * y2;
        a = (a + leftStep) | 0;
        b = (b + rightStep) | 0;
      }
      for (let r = 0; r < 3 && i + r < rows; r++) {
        const row = places[i + r] * width;
        target[row + places[j]] += r === 0 ? s00 : r === 1 ? s10 : s20;
        if (j + 1 < cols) target[row + places[j + 1]] += r === 0 ? s01 : r === 1 ? s11 : s21;
        if (j + 2 < cols) target[row + places[j + 2]] += r === 0 ? s02 : r === 1 ? s12 : s22;
      }
    }
  }
}
