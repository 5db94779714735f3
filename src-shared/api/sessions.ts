import { z } from 'zod';
import type { Calibration, Verdict } from '@shared/calibration/result';
import type { Comparison } from '@shared/diagnosis/comparison';
import type { Failure } from '@shared/errors';
import { USES, type Estimator, type SolveOptions, type Use } from '@shared/calibration/problem';
import type { Setup } from '@shared/robot/setup';
import { FRAME_RULES } from '@shared/formats/frames';
import { CAMERA_MODELS } from '@shared/formats/realsense-models';
import { solveOptionsSchema } from '@shared/formats/schemas';
import type { Arm, FlangePose, Joints } from '@shared/robot/arm';
import type { Target } from '@shared/targets/target';
import { bytesSchema, command, defineArea, idSchema, query, type Download } from './contract';
import type { Overlay } from './live';

export interface SessionRow {
  id: string;
  /** An import's folder, or what the operator typed. Empty for a run that nobody has named. */
  name: string;
  /** ISO 8601. */
  created: string;
  cellId: string | null;
  cellName: string;
  operator: string;
  source: string;
  setup: Setup | null;
  views: number;
  /** Only for a run of named cameras. The row's verdict is then the worst of theirs. */
  cameras?: string[];
  /** Null without a result. */
  verdict: Verdict | null;
  pickError95Mm?: number | null;
  error95Mm: number | null;
  /** The use that those two are for, in words. Null without a result. */
  useLabel: string | null;
  notes: string;
  /** A run that ended before its result: `run.reopen` takes it up again. */
  interrupted: boolean;
  /** Present while its cell works with one of its results. */
  service?: Service;
}

/** Which calibration a cell works with, since when and on whose word. */
export interface Service {
  sessionId: string;
  /** The result's number. Solving the session again does not change it. */
  result: number;
  use: Use;
  /** ISO 8601. */
  since: string;
  by: string;
  /** When a check last passed before that. Null if none was made. */
  checked: string | null;
}

export interface SessionDetail extends SessionRow {
  /** Of several, the one whose views and results these are. */
  camera?: string;
  /** Metres. */
  tolerance: number | null;
  target: Target | null;
  arm: Arm | null;
  /** Label and value: serial numbers, software and firmware. */
  equipment: [string, string][];
  poses: { baseFromFlange: FlangePose; joints: Joints | null; points: number; hasImage: boolean }[];
  /** How many views saw the target in each part of the image. Empty for pose pairs. */
  coverage: number[];
  /** Oldest first. */
  results: { number: number; created: string; options: SolveOptions; calibration: Calibration }[];
  /** The newest result against an imported calibration that was made the baseline. */
  baseline: (Comparison & { name: string }) | null;
  /** What is missing or unreadable. */
  damage: string[];
}

export type { Comparison };

/** One calibration of a cell, or one reading of its drift watch, against the one in service, or else the first. */
export interface HistoryPoint {
  sessionId: string | null;
  created: string;
  kind: 'calibration' | 'watch';
  shiftMm: number;
  turnDeg: number;
  error95Mm: number | null;
  verdict: Verdict;
  isInService?: boolean;
}

const id = idSchema;
/** An index into the session's results. The newest if absent. */
const result = z.int().min(0).optional();
const frameName = z.string().max(200).optional();
/** By default, the use that the result was solved for. */
const use = z.enum(USES).optional();
/** One of several. By default the first, or for an export all that the format can hold. A stereo file takes two, with a comma between. */
const camera = z.string().max(100).optional();
const exportChoice = {
  id,
  camera,
  result,
  use,
  parent: frameName,
  child: frameName,
  /** Whether well-known names such as base_link change the numbers. */
  frames: z.enum(FRAME_RULES).optional(),
  /** For a session that does not know its camera. */
  cameraModel: z.enum(CAMERA_MODELS).optional(),
  /** Export even a failed result. */
  force: z.boolean().optional(),
  /** The older way to ask for the use `refined`. */
  refined: z.boolean().optional(),
};

export const sessionsApi = defineArea(
  'sessions',
  {
    /** Newest first. */
    list: query({ inBin: z.boolean().optional() }).returns<SessionRow[]>(),
    open: query({ id, camera }).returns<SessionDetail>(),
    /** A JPEG at most `maxWidth` wide. The overlay is in the pixels of the original, `width` by `height`. */
    view: query({ id, camera, result, index: z.int().min(0), maxWidth: z.int().min(16).optional() }).returns<{
      jpeg: Uint8Array;
      width: number;
      height: number;
      overlay: Overlay;
    }>(),
    /** Adds a result. */
    solve: command({ id, camera, options: solveOptionsSchema }).returns<SessionDetail>(),
    /** Every estimator on one session. Stores nothing. */
    compareEstimators: query({ id, camera, result }).returns<
      { estimator: Estimator; seconds: number; calibration?: Calibration; failure?: Failure }[]
    >(),
    /** Changes what is given. Null clears it. A new tolerance adds a result that is judged by it. */
    edit: command({
      id,
      name: z.string().trim().max(200).optional(),
      cellId: id.nullish(),
      operator: z.string().trim().max(200).optional(),
      tolerance: z.number().positive().nullish(),
    }),
    setNotes: command({ id, notes: z.string().max(20_000) }),
    compare: query({ first: id, second: id }).returns<Comparison>(),
    history: query({ cellId: id }).returns<HistoryPoint[]>(),
    moveToBin: command({ id }),
    restore: command({ id }),
    /** Deletes what is in the bin, for good. */
    emptyBin: command({}),
    /** `cameras` marks those that can hold all of a run's, and those that need a pair. */
    formats: query({}).returns<{ id: string; label: string; cameras?: 'all' | 'pair' }[]>(),
    /** `text` is null for a binary format. `parent` and `child` are the names that were used. `warnings` are among the `remarks`. */
    export: query({ ...exportChoice, format: z.string() }).returns<
      Download & {
        text: string | null;
        preview?: string;
        use: Use;
        parent: string;
        child: string;
        remarks: string[];
        warnings: string[];
      }
    >(),
    /** Changes one joint of the operator's own URDF or xacro. */
    patch: query({ ...exportChoice, name: z.string().max(255), bytes: bytesSchema, joint: frameName }).returns<
      Download & { use: Use; diff: string; joint: string; remarks: string[] }
    >(),
    report: query({ id, camera, result, use }).returns<Download>(),
    pack: query({ id }).returns<Download>(),
  },
  /** Counts changes to the store: list again when it moves. */
  { revision: 0 },
);
