/**
 * What the camera looks at. Lengths are metres. A flat target's frame has x along its columns, y along its rows
 * and z into the paper, so that a camera facing it upright has the same axes.
 */
import type { Vec3 } from '@shared/geometry/vector';

interface Printed {
  /** White on black. */
  negative?: boolean;
}

/** `columns` and `rows` count squares. Corner ids run row by row over the inner corners, as in OpenCV. */
export interface CharucoTarget extends Printed {
  kind: 'charuco';
  columns: number;
  rows: number;
  square: number;
  marker: number;
  dictionary: string;
  /** OpenCV's layout before 4.6. Printing uses it; detection accepts either layout. */
  legacy?: boolean;
  /** Of the first marker, if it is not 0. */
  firstId?: number;
}

/** `columns` and `rows` count inner corners. Ids run row by row. */
export interface ChessboardTarget {
  kind: 'chessboard';
  columns: number;
  rows: number;
  square: number;
}

/** Ids run row by row. `asymmetric` is OpenCV's staggered grid: x = (2 column + row mod 2) spacing. */
export interface CircleTarget extends Printed {
  kind: 'circles';
  columns: number;
  rows: number;
  spacing: number;
  asymmetric?: boolean;
}

/** One marker or many, anywhere unless `grid` lays them out. Point id = 4 · marker id + corner. */
export interface MarkerTarget extends Printed {
  kind: 'aruco' | 'apriltag';
  dictionary: string;
  size: number;
  grid?: {
    columns: number;
    rows: number;
    gap: number;
    firstId: number;
    /** Kalibr's AprilGrid: borders two cells wide, a square at each corner, and ids from the bottom left. */
    kalibr?: boolean;
  };
  /** A surveyed map, in place of a grid: where each marker's four corners are. */
  placed?: { id: number; corners: Vec3[] }[];
}

/** Codes anywhere. Point id = 4 · code id + corner. */
export interface QrTarget {
  kind: 'qr';
  size?: number;
}

export const CHROMA_CELLS = 256 * 256;

/** A 256×256 chroma table as runs: pairs of start (256 U + V) and length. */
export interface ColourClass {
  name: string;
  runs: number[];
  /** True width and height, if known. */
  width?: number;
  height?: number;
  /** Its longer side over its shorter, as seen when it was taught. Stands in for an unknown size. */
  aspect?: number;
}

/** One landmark for each colour. Point id = index of the colour. */
export interface ColourTarget {
  kind: 'colour';
  colours: ColourClass[];
}

export interface NaturalTarget {
  kind: 'natural';
}

export type Target =
  CharucoTarget | ChessboardTarget | CircleTarget | MarkerTarget | QrTarget | ColourTarget | NaturalTarget;

/** What an estimator knows of a target's shape beforehand. */
export type Layout =
  | {
      kind: 'board';
      points: ReadonlyMap<number, Vec3>;
      /** Other numberings a detector cannot tell from the true one: each maps detected ids to true ids. */
      symmetries: readonly ReadonlyMap<number, number>[];
    }
  /** Squares in unknown places. Corners 0 to 3 run clockwise from the top left. */
  | { kind: 'markers'; size?: number }
  | { kind: 'points' };

export const isNegative = (target: Target): boolean => 'negative' in target && !!target.negative;

export const markerOfPoint = (pointId: number): number => Math.floor(pointId / 4);

/** A marker's corners about its centre, in the order of their ids. */
export function markerCorners(size: number): Vec3[] {
  const half = size / 2;
  return [
    [-half, -half, 0],
    [half, -half, 0],
    [half, half, 0],
    [-half, half, 0],
  ];
}

export const DEFAULT_TARGET: CharucoTarget = {
  kind: 'charuco',
  columns: 9,
  rows: 7,
  square: 0.03,
  marker: 0.022,
  dictionary: '5x5_100',
};
