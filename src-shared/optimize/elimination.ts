/**
 * Sparse normal equations by the Schur complement. The eliminated variables form a sequence of links, each joined to
 * the shared variables and perhaps to the next link. They go one after another, so the cost is linear in the links.
 * With C the inverse of a link's own block and K = −C H_own,rest, going back gives each step, and each covariance with
 * what follows:
 *   δ = −C g + K δ_rest        Σ_own,rest = K Σ_rest        Σ_own = C + Σ_own,rest Kᵀ
 * Columns are counted within one link: its own variable, the next one, and then the shared ones.
 */
import {
  addMatrices,
  block,
  columnsOf,
  innerProduct,
  inverseRoot,
  mirror,
  multiply,
  multiplyVector,
  propagate,
  scaleMatrix,
  symmetricProduct,
  transpose,
  zeros,
  type Matrix,
} from '@shared/geometry/matrix';
import { addInnerProducts } from '@shared/geometry/matrix-product';
import { addRows, emptyEquations, SingularError, type NormalEquations } from './normal-equations';
import { sizeOf, type Variable } from './variable';

/** Where some variables lie. A fixed variable's columns are −1, and so is the link if all are shared. */
export interface Columns {
  readonly link: number;
  readonly columns: Int32Array;
}

export class Ordering {
  /** The size of one eliminated variable. */
  readonly width: number;
  readonly sharedSize: number;
  private readonly links: ReadonlyMap<Variable, number>;
  private readonly offsets = new Map<Variable, number>();

  constructor(
    readonly eliminated: readonly Variable[],
    readonly shared: readonly Variable[],
  ) {
    this.width = eliminated[0]?.size ?? 0;
    this.links = new Map(eliminated.map((variable, link) => [variable, link]));
    this.sharedSize = shared.reduce(
      (offset, variable) => (this.offsets.set(variable, offset), offset + variable.size),
      0,
    );
  }

  /** Among the shared variables alone. */
  sharedColumns(variables: readonly Variable[]): Int32Array {
    return this.locate(variables).columns.map((column) => (column < 0 ? column : column - 2 * this.width));
  }

  locate(variables: readonly Variable[]): Columns {
    const link = Math.min(...variables.map((variable) => this.links.get(variable) ?? Infinity));
    const columns = new Int32Array(sizeOf(variables)).fill(-1);
    let at = 0;
    for (const variable of variables) {
      const own = this.links.get(variable);
      if (own !== undefined && own > link + 1) throw new RangeError('A factor joins links that are not neighbours.');
      const first =
        own === undefined ? 2 * this.width + (this.offsets.get(variable) ?? NaN) : (own - link) * this.width;
      for (let k = 0; k < variable.size; k++, at++) if (first >= 0) columns[at] = first + k;
    }
    return { link: Number.isFinite(link) ? link : -1, columns };
  }
}

/** A factor that has summed its own part of the equations. */
export interface HessianTerm extends Columns {
  readonly equations: NormalEquations;
}

/** A factor of a few residuals, whose part is summed in place. */
export interface JacobianTerm extends Columns {
  readonly residual: ArrayLike<number>;
  readonly jacobian: Matrix;
  readonly information: Matrix;
}

export type Term = HessianTerm | JacobianTerm;

/** δᵀ H δ of one term, for a change of its own variables. */
export function curvatureAlong(term: Term, change: Float64Array): number {
  const moved = 'equations' in term ? change : multiplyVector(term.jacobian, change);
  return innerProduct(moved, multiplyVector('equations' in term ? term.equations.hessian : term.information, moved));
}

/** One eliminated variable, given all that follows it. */
interface Conditional {
  /** −C g */
  readonly step: Float64Array;
  /** C */
  readonly covariance: Matrix;
  /** K */
  readonly byShared: Matrix;
  readonly byNext: Matrix | undefined;
}

export interface Elimination {
  readonly ordering: Ordering;
  /** In the shared variables alone. */
  readonly reduced: NormalEquations;
  readonly conditionals: readonly Conditional[];
}

/** Column j goes to column `places[j] − first`, and is dropped if that lies outside the width. */
function scattered({ rows, cols, data }: Matrix, places: Int32Array, first: number, width: number): Matrix {
  const result = zeros(rows, width);
  for (let j = 0; j < cols; j++) {
    const to = places[j] - first;
    if (to >= 0 && to < width) for (let i = 0; i < rows; i++) result.data[i * width + to] += data[i * cols + j];
  }
  return result;
}

const sortings = new WeakMap<Int32Array, { places: Int32Array; ranks: Int32Array }>();

/** The free columns in ascending order, each once, and where each of the given ones stands among them. */
function sorted(columns: Int32Array): { places: Int32Array; ranks: Int32Array } {
  if (!sortings.has(columns)) {
    const places = columns.toSorted().filter((column, i, all) => column >= 0 && column !== all[i - 1]);
    sortings.set(columns, { places, ranks: columns.map((column) => places.indexOf(column)) });
  }
  return sortings.get(columns)!;
}

/** Into the lower triangle. */
function addTerm(work: NormalEquations, term: Term): void {
  const { columns } = term;
  if (!('equations' in term)) {
    const { places, ranks } = sorted(columns);
    const jacobian = scattered(term.jacobian, ranks, 0, places.length);
    return addRows(work, places, jacobian, multiply(term.information, jacobian), term.residual);
  }
  const { cols: size, data } = work.hessian;
  const part = term.equations.hessian.data;
  for (let i = 0; i < columns.length; i++) {
    const row = columns[i];
    if (row < 0) continue;
    work.gradient[row] += term.equations.gradient[i];
    for (let j = 0, from = i * columns.length; j < columns.length; j++) {
      const column = columns[j];
      if (column >= 0 && column <= row) data[row * size + column] += part[from + j];
    }
  }
}

/** Only the rows that the link is joined to take part. With U Uᵀ = C, the rest loses Vᵀ V, where V = Uᵀ H_own,rest. */
function eliminateLink({ hessian, gradient }: NormalEquations, width: number, room: Int32Array): Conditional {
  const { cols: size, data } = hessian;
  const root = inverseRoot(block(hessian, 0, 0, width));
  if (!root) throw new SingularError('An eliminated variable is undetermined.');
  let count = 0;
  for (let i = width; i < size; i++) {
    let k = 0;
    while (k < width && data[i * size + k] === 0) k++;
    if (k < width) room[count++] = i;
  }
  const coupling = zeros(width, count);
  for (let a = 0; a < count; a++)
    for (let k = 0; k < width; k++) coupling.data[k * count + a] = data[room[a] * size + k];
  const whitened = multiply(transpose(root), coupling);
  const negated = scaleMatrix(whitened, -1);
  addInnerProducts(data, size, room, columnsOf(negated), columnsOf(whitened), width, true);
  const covariance = symmetricProduct(root, root);
  const sensitivity = multiply(root, negated);
  for (let a = 0; a < count; a++)
    for (let k = 0; k < width; k++) gradient[room[a]] += sensitivity.data[k * count + a] * gradient[k];
  return {
    step: multiplyVector(scaleMatrix(covariance, -1), gradient),
    covariance,
    byShared: scattered(sensitivity, room, 2 * width, size - 2 * width),
    byNext: count > 0 && room[0] < 2 * width ? scattered(sensitivity, room, width, width) : undefined,
  };
}

/** The next link becomes this one. */
function moveOn({ hessian: { cols: size, data }, gradient }: NormalEquations, width: number): void {
  for (let row = 0; row < size * size; row += size) {
    for (let j = 0; j < width; j++) {
      data[row + j] = data[row + width + j];
      data[row + width + j] = 0;
    }
  }
  data.copyWithin(0, width * size, 2 * width * size).fill(0, width * size, 2 * width * size);
  gradient.copyWithin(0, width, 2 * width).fill(0, width, 2 * width);
}

/** Each eliminated number's diagonal becomes (1 + damping) · itself + floor. */
export function eliminate(ordering: Ordering, terms: readonly Term[], floor: number, damping: number): Elimination {
  const { width, sharedSize, eliminated } = ordering;
  const work = emptyEquations(2 * width + sharedSize);
  const { cols: size, data } = work.hessian;
  const byLink = eliminated.map((): Term[] => []);
  for (const term of terms) {
    if (term.link < 0) addTerm(work, term);
    else byLink[term.link].push(term);
  }
  const room = new Int32Array(size);
  const conditionals = byLink.map((own) => {
    for (const term of own) addTerm(work, term);
    for (let k = 0; k < width; k++) data[k * (size + 1)] = data[k * (size + 1)] * (1 + 1e-11 + damping) + floor;
    const conditional = eliminateLink(work, width, room);
    moveOn(work, width);
    return conditional;
  });
  const reduced = {
    hessian: block(work.hessian, 2 * width, 2 * width, sharedSize),
    gradient: work.gradient.slice(2 * width),
  };
  mirror(reduced.hessian);
  return { ordering, reduced, conditionals };
}

/** A change of every variable. */
export class Step {
  /** The eliminated variables' changes, and then the shared ones'. */
  readonly all: Float64Array;
  private readonly width: number;
  private readonly sharedAt: number;

  /** Each link's best answer to the shared step. With `gradientWeight` 0, only how it follows that step. */
  constructor({ ordering: { width }, conditionals }: Elimination, shared: ArrayLike<number>, gradientWeight = 1) {
    this.width = width;
    this.sharedAt = width * conditionals.length;
    this.all = new Float64Array(this.sharedAt + shared.length);
    this.all.set(shared, this.sharedAt);
    for (let link = conditionals.length - 1; link >= 0; link--) {
      const { step, byShared, byNext } = conditionals[link];
      const ofShared = multiplyVector(byShared, shared);
      const ofNext = byNext && multiplyVector(byNext, this.all.subarray(width * (link + 1)));
      for (let k = 0; k < width; k++)
        this.all[width * link + k] = gradientWeight * step[k] + ofShared[k] + (ofNext?.[k] ?? 0);
    }
  }

  of({ link, columns }: Columns): Float64Array {
    const part = zeros(1, columns.length).data;
    for (let i = 0; i < columns.length; i++) if (columns[i] >= 0) part[i] = this.at(link, columns[i]);
    return part;
  }

  private at(link: number, column: number): number {
    return this.all[column < 2 * this.width ? this.width * link + column : this.sharedAt + column - 2 * this.width];
  }
}

/** The covariance of one link with itself, with the next link and with the shared variables. */
interface LinkCovariance {
  readonly own: Matrix;
  readonly next: Matrix;
  readonly shared: Matrix;
}

/** The covariance among the shared variables, and of each link with them, with itself and with the next. */
export class Marginals {
  /** Filled from the last link backwards, when one is first asked for. */
  private readonly links: LinkCovariance[] = [];
  private readonly width: number;
  private readonly conditionals: readonly Conditional[];

  constructor(
    { ordering, conditionals }: Elimination,
    readonly shared: Matrix,
  ) {
    this.width = ordering.width;
    this.conditionals = conditionals;
  }

  /** At most one of the two may name a link, or both the same one. */
  between(a: Columns, b = a): Matrix {
    const link = Math.max(a.link, b.link);
    if (link >= 0 && this.links.length === 0) this.fillLinks();
    const result = zeros(a.columns.length, b.columns.length);
    const { data, rows, cols } = result;
    for (let i = 0; i < rows; i++) {
      const row = a.columns[i];
      for (let j = 0; j < cols && row >= 0; j++) {
        const column = b.columns[j];
        if (column >= 0) data[i * cols + j] = row < column ? this.at(link, row, column) : this.at(link, column, row);
      }
    }
    return result;
  }

  /** J Cov Jᵀ for a factor. `byOwn` is the same with the shared variables known, for a link that has no neighbour. */
  explained(place: Columns, jacobian: Matrix): { total: Matrix; byOwn?: Matrix } {
    const { link, columns } = place;
    const { width, conditionals, shared } = this;
    if (link >= 0 && (conditionals[link].byNext || conditionals[link - 1]?.byNext || columns.includes(width))) {
      return { total: propagate(jacobian, this.between(place)) };
    }
    const ofShared = scattered(jacobian, columns, 2 * width, shared.cols);
    if (link < 0) return { total: propagate(ofShared, shared) };
    const ofOwn = scattered(jacobian, columns, 0, width);
    const { covariance, byShared } = conditionals[link];
    const byOwn = propagate(ofOwn, covariance);
    return { total: addMatrices(byOwn, propagate(addMatrices(ofShared, multiply(ofOwn, byShared)), shared)), byOwn };
  }

  private fillLinks(): void {
    const none = { own: zeros(this.width), shared: zeros(this.width, this.shared.cols) };
    for (let link = this.conditionals.length - 1; link >= 0; link--) {
      const { covariance, byShared, byNext } = this.conditionals[link];
      const after = this.links[link + 1] ?? none;
      let shared = multiply(byShared, this.shared);
      let next = multiply(byShared, transpose(after.shared));
      let own = covariance;
      if (byNext) {
        shared = addMatrices(shared, multiply(byNext, after.shared));
        next = addMatrices(next, multiply(byNext, after.own));
        // Only the sum of the two products is symmetric, and so the sum of their lower triangles is right.
        own = addMatrices(own, symmetricProduct(next, byNext));
      }
      this.links[link] = { own: addMatrices(own, symmetricProduct(shared, byShared)), next, shared };
    }
  }

  private at(link: number, low: number, high: number): number {
    const { width, shared, links } = this;
    const first = 2 * width;
    if (low >= first) return shared.data[(low - first) * shared.cols + high - first];
    if (low >= width) return this.at(link + 1, low - width, high < first ? high - width : high);
    if (high >= first) return links[link].shared.data[low * shared.cols + high - first];
    return high < width ? links[link].own.data[low * width + high] : links[link].next.data[(low - 1) * width + high];
  }
}
