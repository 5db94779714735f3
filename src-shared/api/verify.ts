import { z } from 'zod';
import { USES } from '@shared/calibration/problem';
import { PRIORS } from '@shared/planning/intercept/options';
import type { WorkZone } from '@shared/planning/work-zone';
import type { Joints } from '@shared/robot/arm';
import { command, defineArea, idSchema, query } from './contract';
import type { Service } from './sessions';

const figure = z.number().nullable();
const common = {
  created: z.iso.datetime(),
  /** Whose calibration was checked. */
  sessionId: z.string(),
  /** The number of its result. Absent in older records. */
  result: z.int().optional(),
  /** Whose answer was checked. Absent in older records, which checked `refined`. */
  use: z.enum(USES).optional(),
  verdict: z.enum(['pass', 'fail']),
  summary: z.string(),
  remedy: z.string(),
  toleranceMm: z.number(),
};

/** One check of a calibration, as `--json` prints it and as it is stored. */
export const checkRecordSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('views'),
    ...common,
    missMm: figure,
    uncertaintyMm: figure,
    shiftMm: figure,
    turnDeg: figure,
    views: z.object({ total: z.int(), used: z.int() }),
    /** Where several were checked. The rest of the record is then that of the worst. */
    cameras: z.array(z.object({ name: z.string(), verdict: common.verdict, missMm: figure })).optional(),
  }),
  z.object({
    kind: z.literal('touch'),
    ...common,
    missMm: z.number(),
    point: z.int(),
    standOffMm: z.number(),
    sidewaysMm: z.number(),
    /** From the tip to the board, if the operator measured it. */
    gapMm: figure,
    /** The calibration's own 95% figure for this miss. */
    predictedMm: z.number().optional(),
  }),
  z.object({
    kind: z.literal('intercept'),
    ...common,
    /** The one that was judged, of the camera's and the operator's. */
    missMm: figure,
    cameraMm: figure,
    uncertaintyMm: figure,
    seenMm: figure,
    standOffMm: z.number(),
    track: z.object({
      frames: z.int(),
      range: z.enum(['depth', 'size', 'two-views']),
      speedMmS: z.number(),
      turnDegS: z.number(),
    }),
    move: z.object({
      plans: z.int(),
      prior: z.enum(PRIORS),
      seconds: z.number(),
      bendMm: z.number(),
      expectedMm: z.number(),
      probability: z.number(),
      energyNms: z.number(),
      scatterMm: z.number(),
      peakLoad: z.number(),
    }),
  }),
]);
export type CheckRecord = z.infer<typeof checkRecordSchema>;

export interface TouchState {
  /** `stopped` is anywhere on the way, from where the arm can only go back. */
  phase: 'planned' | 'moving' | 'arrived' | 'recorded' | 'stopped';
  point: number;
  standOffMm: number;
  /** The arm with its tip at the stand-off. */
  goal: Joints;
  /** If set, the path leaves the work zone, and waits for this one to be confirmed with `cell.update`. */
  widerZone: WorkZone | null;
}

export interface VerifyState {
  /** While a quick check runs. */
  progress: { done: number; total: number; next: Joints | null } | null;
  touch: TouchState | null;
  /** Counts the checks that were stored. */
  revision: number;
}

export interface VerifyOverview {
  /** Each with the number of its latest result. */
  calibrations: { sessionId: string; created: string; name: string; result: number }[];
  service: Service | null;
  records: CheckRecord[];
}

export const STAND_OFF = { usual: 0.02, least: 0.005, most: 0.2 };

/** A session stands for its latest result. If absent: the calibration in service, or else the newest usable one. */
const sessionId = idSchema.optional();
const seen = z.number().min(0).max(1);

export const verifyApi = defineArea(
  'verify',
  {
    /** Of the open cell, both newest first. */
    overview: query({}).returns<VerifyOverview>(),
    /** Makes the session's latest result the one that the open cell works with. */
    putIntoService: command({
      sessionId: idSchema,
      by: z.string().trim().min(1, 'Type your name.').max(200),
    }).returns<Service>(),
    /** Moves the arm, and resolves with the verdict. */
    check: command({ sessionId }).returns<CheckRecord>(),
    /** Takes one picture and moves nothing. Without a `point`, it is the one nearest the target's middle. */
    planTouch: command({
      sessionId,
      point: z.int().min(0).optional(),
      standOff: z.number().min(STAND_OFF.least).max(STAND_OFF.most),
    }),
    /** Makes the planned moves, slowly. */
    touch: command({}),
    /** What the operator saw, in metres. */
    recordTouch: command({ sideways: seen, gap: seen.optional() }).returns<CheckRecord>(),
    /** Goes back the way it came. */
    retract: command({}),
    /** Forgets the test and leaves the arm where it is. */
    dropTouch: command({}),
  },
  { progress: null, touch: null, revision: 0 } as VerifyState,
);
