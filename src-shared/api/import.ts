/** Files are copied into a tray, looked at there, and only then made into a session. */
import { z } from 'zod';
import type { ImageSize, Intrinsics } from '@shared/camera/intrinsics';
import { POINT_KINDS, type PointKind } from '@shared/calibration/points/point-set';
import type { Finding } from '@shared/calibration/result';
import type { Failure } from '@shared/errors';
import { SETUPS, type Setup } from '@shared/robot/setup';
import type { ImportedResult } from '@shared/formats/results/format';
import type { ResultCheck } from '@shared/formats/results/check';
import type { Pose } from '@shared/geometry/pose';
import { targetSchema } from '@shared/targets/schema';
import type { Target } from '@shared/targets/target';
import { bytesSchema, command, defineArea, idSchema, query } from './contract';

export interface PosesPreview {
  count: number;
  /** The ways to read them that are still open, in words. `rows` follow the first. */
  readings: string[];
  /** The first few hundred. */
  rows: { label: string; pose: Pose }[];
}

export interface ImportPreview {
  kind: 'recording' | 'pairs' | 'result' | 'session';
  /** Present where the pairs are points. */
  points?: PointKind;
  /** Those that could hold poses or intrinsics. */
  dataFiles: string[];
  /** The names of the series of images that could be the views. */
  imageSeries?: string[];
  /** Why the files cannot be used as they stand. */
  failure?: Failure;
  findings?: Finding[];
  poses?: PosesPreview;
  images?: ImageSize & {
    /** Of their series. */
    name?: string;
    count: number;
    withDepth: number;
    /** Some have an EXIF tag that turns them. */ isTagged: boolean;
  };
  intrinsics?: Intrinsics;
  result?: ImportedResult;
  /** Where the files state them. */
  setup?: Setup;
  target?: Target;
}

export interface ImportState {
  /** How many are in the tray. */
  files: number;
  /** Counts changes to the tray. */
  revision: number;
  progress: { stage: string; done?: number; total?: number } | null;
}

const path = z.string().min(1).max(1000);
const choices = {
  /** Files of the tray. Each is found by its name and content if absent. */
  images: path.optional(),
  poses: path.optional(),
  cameraPoses: path.optional(),
  intrinsics: path.optional(),
  poseFormat: z.string().max(100).optional(),
  setup: z.enum(SETUPS).optional(),
  /** Found from the files' columns if absent. */
  points: z.enum(POINT_KINDS).optional(),
  /** Metres. Found from the data if absent. */
  depthUnit: z.number().positive().optional(),
  ignoreExif: z.boolean().optional(),
};
export type ImportChoices = z.infer<z.ZodObject<typeof choices>>;

const check = { session: idSchema, poseFormat: choices.poseFormat };

export const importApi = defineArea(
  'import',
  {
    /** `path` is relative, with forward slashes. A zip of a folder is unpacked. `left` more files will follow. */
    add: command({ path, bytes: bytesSchema, left: z.int().min(0).optional() }),
    clear: command({}),
    preview: query(choices).returns<ImportPreview>(),
    /** A small JPEG of one image. */
    thumbnail: query({
      index: z.int().min(0),
      images: choices.images,
      ignoreExif: choices.ignoreExif,
    }).returns<Uint8Array>(),
    /** The kind of target in the images. Its size is only a placeholder. */
    recognise: query({ images: choices.images }).returns<Target | null>(),
    /** Makes a session of a recording, pose pairs or a packed session, and empties the tray. Returns its id. */
    finish: command({ ...choices, target: targetSchema.optional() }).returns<string>(),
    check: query(check).returns<ResultCheck>(),
    setBaseline: command(check),
  },
  { files: 0, revision: 0, progress: null } as ImportState,
);
