/** What a session folder holds, as plain data. docs/sessions.md describes the files. */
import { z } from 'zod';
import type { Calibration, Verdict } from '@shared/calibration/result';
import { SETUPS, type Setup } from '@shared/robot/setup';
import type { Problem, View } from '@shared/calibration/problem';
import { beforeLensChange } from '@shared/camera/lens-change';
import { targetSchema } from '@shared/targets/schema';
import {
  armSchema,
  calibrationSchema,
  cameraNameSchema,
  chainSchema,
  detectionSchema,
  findingSchema,
  intrinsicsSchema,
  pointSetSchema,
  poseSchema,
  solveOptionsSchema,
  vec6Schema,
} from './schemas';
import { modelName } from '@shared/robot/arm';

export const SESSION_FORMAT = 'boresight-session';
export const SESSION_VERSION = 1;

const text = z.string().optional();

/** The frames that the input's poses were given in, as far as its files name them. */
const frameNamesSchema = z.object({
  base: text,
  flange: text,
  camera: text,
  /** The frame that the images were stamped with. */
  optical: text,
  /** The camera's poses had x forward and z up. They are stored in optical axes, about the same origin. */
  wasInBodyAxes: z.boolean().optional(),
});
export type FrameNames = z.infer<typeof frameNamesSchema>;

const cameraFrameSchema = z.object({ name: z.string(), fromCamera: poseSchema<string, 'camera'>() });
export type CameraFrame = z.infer<typeof cameraFrameSchema>;

const deviceSchema = z.object({
  name: z.string(),
  serial: text,
  firmware: text,
  linkFromCamera: poseSchema<'link', 'camera'>().optional(),
  /** Its own lens values at the start, if it changes them with its temperature. */
  thermalLens: intrinsicsSchema.optional(),
  /** The camera's own tree in tf, root first. */
  frames: z.array(cameraFrameSchema).optional(),
});

const otherCameraSchema = z.object({
  name: cameraNameSchema,
  setup: z.enum(SETUPS),
  frameNames: frameNamesSchema.optional(),
  intrinsics: intrinsicsSchema.optional(),
  camera: deviceSchema.optional(),
});
export type OtherCamera = z.infer<typeof otherCameraSchema>;

export const manifestSchema = z.object({
  format: z.literal(SESSION_FORMAT),
  version: z.literal(SESSION_VERSION),
  id: z.string(),
  created: z.iso.datetime(),
  software: z.string(),
  source: z.enum(['simulated', 'live', 'imported', 'pose-pairs', 'points']),
  /** The folder or files it was imported from. */
  origin: text,
  cell: z.object({ id: z.string(), name: z.string() }).optional(),
  operator: text,
  setup: z.enum(SETUPS),
  frameNames: frameNamesSchema.optional(),
  /** Absent for pose pairs. */
  target: targetSchema.optional(),
  /** As given by the camera or a file. Absent if nobody gave any. */
  intrinsics: intrinsicsSchema.optional(),
  /** A UR has its table in `arm`, and any other arm has a `chain`. */
  arm: armSchema.optional(),
  chain: chainSchema.optional(),
  robot: z.object({ serial: text, software: text }).optional(),
  camera: deviceSchema.optional(),
  /** Only in a run of named cameras. The setup, frames, intrinsics and camera above are this first one's. */
  cameraName: cameraNameSchema.optional(),
  otherCameras: z.array(otherCameraSchema).optional(),
  tolerance: z.number().positive().optional(),
  /** The run chose its own views. */
  handsFree: z.boolean().optional(),
  waypoints: z.array(vec6Schema).readonly().optional(),
});
export type Manifest = z.infer<typeof manifestSchema>;
export type SessionDetails = Omit<Manifest, 'format' | 'version' | 'id' | 'created' | 'software'>;

const size = { width: z.int().positive(), height: z.int().positive() };

/** What one camera took of a view. */
const shotSchema = z.object({
  detection: detectionSchema,
  /** The camera's own lens values at the start and at this view, if they differ. */
  lensChange: z.object({ from: intrinsicsSchema, to: intrinsicsSchema }).optional(),
  /**
   * The patterns keep a session from elsewhere from naming a file outside its own folder. There is no file where only
   * other cameras took this view.
   */
  image: z.object({
    file: z.string().regex(/^((cameras\/\d+\/)?images\/\d+\.(png|jpe?g|bmp))?$/),
    ...size,
    original: text,
  }),
  depth: z
    .object({ file: z.string().regex(/^(cameras\/\d+\/)?depth\/\d+\.png$/), metresPerUnit: z.number().positive() })
    .optional(),
});
export type StoredShot = z.infer<typeof shotSchema>;

const viewSchema = z.object({
  index: z.int().nonnegative(),
  baseFromFlange: poseSchema<'base', 'flange'>(),
  joints: z.array(z.number()).readonly().optional(),
  flangeFromTcp: poseSchema<'flange', 'tcp'>().optional(),
  time: z.number().optional(),
  waypoint: z.int().nonnegative().optional(),
  ...shotSchema.shape,
  /** One for each of the manifest's `otherCameras`. */
  others: z.array(shotSchema).optional(),
});
export type StoredView = z.infer<typeof viewSchema>;
export type NewView = Omit<StoredView, 'index' | 'image' | 'depth' | 'others'>;

/** Pairs by position, or two streams with their own clocks where both have times. */
const pairsSchema = z.object({
  baseFromFlange: z.array(poseSchema<'base', 'flange'>()),
  cameraFromTarget: z.array(poseSchema<'camera', 'target'>()),
  times: z.object({ robot: z.array(z.number()), camera: z.array(z.number()) }).optional(),
});
export type StoredPairs = z.infer<typeof pairsSchema>;

export const journalEntrySchema = z.union([
  z.object({ view: viewSchema }),
  /** The view at that index is taken out, and the later ones move up. */
  z.object({ removed: z.int().nonnegative() }),
  z.object({ pairs: pairsSchema }),
  z.object({ points: pointSetSchema }),
  z.object({ findings: z.array(findingSchema) }),
  z.object({ finished: z.iso.datetime() }),
]);
export type JournalEntry = z.infer<typeof journalEntrySchema>;

export const resultSchema = z.object({
  version: z.literal(SESSION_VERSION),
  created: z.iso.datetime(),
  software: z.string(),
  options: solveOptionsSchema,
  calibration: calibrationSchema,
});
/** Numbered from 1, in the order they were added. */
export type StoredResult = z.infer<typeof resultSchema> & { number: number };

/** A calibration from elsewhere that the session's results are held against. */
export const baselineSchema = z.object({
  version: z.literal(SESSION_VERSION),
  created: z.iso.datetime(),
  /** The file it came from, and the kind of file. */
  name: z.string(),
  kind: z.string(),
  parentFromCamera: poseSchema<string, string>(),
  isRefined: z.boolean().optional(),
});
export type Baseline = z.infer<typeof baselineSchema>;

/** One row of the session list. */
export interface SessionSummary {
  /** The folder's name, by which the store knows it. */
  id: string;
  created: string;
  source: Manifest['source'] | null;
  setup: Setup | null;
  cell: { id: string; name: string } | null;
  operator: string | null;
  target: string | null;
  robotSerial: string | null;
  cameraSerial: string | null;
  views: number;
  /** Only for a run of named cameras. The verdict and the errors are then the worst of theirs. */
  cameras?: string[];
  plannedViews: number | null;
  /** `recording` while a running Boresight adds to it, `interrupted` if that stopped before the end. */
  state: 'complete' | 'recording' | 'interrupted' | 'unreadable';
  /** Of the latest result. */
  verdict: Verdict | null;
  pickError95Mm?: number | null;
  error95Mm: number | null;
  heldOutMm: number | null;
  transform: Calibration['transform'] | null;
  notes: string;
  /** What is missing or damaged. */
  problems: string[];
}

/** Empty for a run of one camera without a name. */
export const cameraNames = ({
  cameraName,
  otherCameras = [],
}: Pick<Manifest, 'cameraName' | 'otherCameras'>): string[] =>
  cameraName === undefined ? [] : [cameraName, ...otherCameras.map(({ name }) => name)];

export const armOf = ({ arm, chain }: Pick<Manifest, 'arm' | 'chain'>): Problem['arm'] => chain ?? arm;

/** The view as the estimators take it. */
export function viewOf({ baseFromFlange, joints, flangeFromTcp, time, detection, lensChange }: NewView): View {
  const points = beforeLensChange(detection.points, lensChange);
  return { baseFromFlange, joints, flangeFromTcp, time, points, warnings: detection.warnings };
}

/** Label and value, for what the session knows of its robot and camera. */
export function equipmentOf({ arm, chain, robot, camera, cameraName, otherCameras }: Manifest): [string, string][] {
  const rows = {
    Robot: arm ? modelName(arm) : chain?.name,
    'Robot serial': robot?.serial,
    'Robot software': robot?.software,
    'Camera name': otherCameras?.length ? undefined : cameraName,
    Camera: camera?.name,
    'Camera serial': camera?.serial,
    'Camera firmware': camera?.firmware,
  };
  return Object.entries(rows).filter((row): row is [string, string] => Boolean(row[1]));
}
