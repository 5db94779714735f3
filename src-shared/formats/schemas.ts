/** Checks for the plain data that is stored or comes from the window. Most are loose: fields that a later release adds are kept. */
import { z } from 'zod';
import { REGISTRATION_MODELS, type RegistrationModel } from '@shared/camera/registration';
import { LENS_MODELS, coefficientNames, type Intrinsics } from '@shared/camera/intrinsics';
import type { PointSet } from '@shared/calibration/points/point-set';
import type { Calibration } from '@shared/calibration/result';
import { withAnswers } from '@shared/diagnosis/older-results';
import { ESTIMATORS, USES, type SolveOptions } from '@shared/calibration/problem';
import { SETUPS } from '@shared/robot/setup';
import type { Pose } from '@shared/geometry/pose';
import { ARM_MODELS, type Arm } from '@shared/robot/arm';
import type { Detection } from '@shared/targets/detection';
import type { Chain } from '@shared/robot/chain';
import { CAMERA_NAME, CAMERA_NAME_RULE } from '@shared/calibration/cameras/result';

const n = z.number();
const vec2 = z.tuple([n, n]);
const vec3 = z.tuple([n, n, n]);
export const vec6Schema = z.tuple([n, n, n, n, n, n]).readonly();
const square = (size: number): z.ZodType<number[][]> => z.array(z.array(n).length(size)).length(size);

export const poseSchema = <To extends string, From extends string>(): z.ZodType<Pose<To, From>> =>
  z.object({ rotation: z.tuple([n, n, n, n, n, n, n, n, n]), translation: vec3 });

/** Against gravity, in the base frame. */
export const upSchema = vec3
  .readonly()
  .refine((up) => Math.abs(Math.hypot(...up) - 1) < 1e-4, 'must be of unit length');

const boxSchema = z
  .object({ min: vec3.readonly(), max: vec3.readonly() })
  .refine(({ min, max }) => min.every((low, axis) => low < max[axis]), 'each minimum must be below its maximum');

export const zoneSchema = boxSchema.safeExtend({
  tool: z.object({ length: n.min(0).max(2), radius: n.min(0).max(1) }),
  up: upSchema.optional(),
  tableHeight: n,
  mountDepth: n.optional(),
  keepOut: z.array(boxSchema).max(50).readonly(),
});

export const intrinsicsSchema: z.ZodType<Intrinsics, Intrinsics> = z
  .looseObject({
    width: z.int().positive(),
    height: z.int().positive(),
    fx: n.positive(),
    fy: n.positive(),
    cx: n,
    cy: n,
    lensModel: z.enum(LENS_MODELS).optional(),
    distortion: z.array(n).readonly(),
    rectified: z.object({ fx: n.positive(), fy: n.positive(), cx: n, cy: n }).optional(),
  })
  .refine(
    (lens) => lens.distortion.length === coefficientNames(lens).length,
    'The distortion needs five coefficients, or eight for a rational lens, or four for a fisheye',
  );

export const registrationSchema = z
  .object({
    model: z.enum(Object.keys(REGISTRATION_MODELS) as RegistrationModel[]),
    coefficients: z.array(z.number()),
    colour: intrinsicsSchema,
  })
  .refine(({ model, coefficients }) => coefficients.length === REGISTRATION_MODELS[model]);

export const armSchema: z.ZodType<Arm> = z.looseObject({
  model: z.enum(ARM_MODELS),
  dh: z.object({ theta: vec6Schema, d: vec6Schema, a: vec6Schema, alpha: vec6Schema }),
  unlisted: z.boolean().optional(),
  up: upSchema.optional(),
});

export const chainSchema: z.ZodType<Chain> = z.looseObject({
  name: z.string(),
  joints: z
    .array(
      z.looseObject({
        name: z.string(),
        type: z.enum(['revolute', 'prismatic']),
        origin: poseSchema(),
        axis: vec3,
        limits: vec2.optional(),
      }),
    )
    .min(1),
  tip: poseSchema(),
  up: vec3,
});

export const detectionSchema = z.looseObject({
  points: z.array(
    z.looseObject({
      id: n,
      u: n,
      v: n,
      covariance: z.tuple([vec2, vec2]),
      depth: z.looseObject({ z: n, variance: n }).optional(),
    }),
  ),
  markers: z.array(z.looseObject({ id: n, corners: z.array(vec2) })),
  warnings: z.array(z.looseObject({ code: z.string(), message: z.string(), remedy: z.string() })),
}) as z.ZodType<Detection>;

const flanges = z.array(poseSchema<'base', 'flange'>());

export const pointSetSchema: z.ZodType<PointSet> = z.union([
  z
    .object({ kind: z.enum(['touched', 'ball']), baseFromFlange: flanges, inCamera: z.array(vec3) })
    .refine(({ baseFromFlange, inCamera }) => baseFromFlange.length === inCamera.length),
  z
    .object({ kind: z.literal('plane'), baseFromFlange: flanges, pixels: z.array(vec2), hasHeight: z.boolean() })
    .refine(({ baseFromFlange, pixels }) => baseFromFlange.length === pixels.length),
  z.object({ kind: z.literal('tip'), baseFromFlange: flanges }),
]);

export const findingSchema = z.looseObject({
  code: z.string(),
  severity: z.enum(['info', 'warn', 'fail']),
  message: z.string(),
  remedy: z.string(),
});

export const solveOptionsSchema: z.ZodType<SolveOptions, SolveOptions> = z.looseObject({
  estimator: z.enum(ESTIMATORS).optional(),
  use: z.enum(USES).optional(),
  kinematics: z.boolean().optional(),
  armModel: z.enum(ARM_MODELS).optional(),
  fixedIntrinsics: z.boolean().optional(),
  excludedViews: z.array(z.int().nonnegative()).optional(),
  tolerance: n.positive().optional(),
  axisOffset: n.optional(),
  touch: z
    .object({ position: vec3.readonly(), released: vec3.readonly().optional(), tip: vec3.readonly().optional() })
    .optional(),
  fixes: z.array(z.string().max(200)).max(20).optional(),
});

/** JSON writes a figure that is not finite as null. */
const figure = n.nullable();

const answerShape = {
  verdict: z.enum(['pass', 'warn', 'fail']),
  summary: z.string(),
  covariance: z.array(z.array(figure).length(6)).length(6).nullable(),
  intrinsics: intrinsicsSchema.nullable(),
  findings: z.array(findingSchema),
  accuracy: z
    .looseObject({
      sigmaMm: z.array(figure),
      sigmaDeg: z.array(figure),
      workingDistanceMm: figure,
      error95Mm: figure,
      pickError95Mm: figure.optional(),
      armError95Mm: figure.optional(),
      noise95Mm: figure.optional(),
      region: z.array(z.looseObject({ position: vec3, pickError95Mm: figure })).optional(),
      heldOutMm: figure,
      rmsPx: figure,
      toleranceMm: figure,
    })
    .nullable(),
};

const answerSchema = z.looseObject({
  ...answerShape,
  use: z.enum(USES),
  matrix: square(4).nullable(),
  depthCorrection: z.object({ scale: n, bias: n }).nullish(),
});

const storedCalibration = z.looseObject({
  ...answerShape,
  setup: z.enum(SETUPS),
  estimator: z.string(),
  use: z.enum(USES).optional(),
  answers: z.array(answerSchema).optional(),
  transform: z.looseObject({ parent: z.string(), child: z.string(), matrix: square(4).nullable() }),
  withGivenIntrinsics: z.looseObject({ matrix: square(4), intrinsics: intrinsicsSchema, heldOutMm: figure }).nullable(),
  kinematics: z
    .looseObject({
      controller: chainSchema,
      actual: chainSchema,
      rigid: chainSchema,
      compliance: z.array(n),
      postures: z.array(z.array(n)).min(1),
      joints: z.enum(['recorded', 'recovered']),
      kept: z.boolean(),
      answers: z.array(answerSchema),
    })
    .optional(),
  targetScale: figure,
  views: z.looseObject({ total: n, used: n, rejected: z.array(n) }),
  budget: z
    .looseObject({
      sources: z.array(z.looseObject({ source: z.string(), share: figure, errorMm: figure })),
      advice: z.string(),
    })
    .nullable(),
  residuals: z.array(z.looseObject({ index: n, status: z.string(), rmsPx: figure, heldOutMm: figure })),
  undetermined: z.array(z.looseObject({ kind: z.string(), direction: vec3 })),
  mapping: z
    .looseObject({ matrix: square(3), height: vec3.nullable(), mmPerPixel: n, covered: z.object({ u: vec2, v: vec2 }) })
    .optional(),
  tip: z.looseObject({ position: vec3, covariance: square(3) }).optional(),
  scene: z.looseObject({}).nullable(),
}) as unknown as z.ZodType<Calibration>;

const oneCamera = storedCalibration.transform(withAnswers);

export const cameraNameSchema = z.string().regex(CAMERA_NAME, CAMERA_NAME_RULE);

const severalCameras = z.looseObject({
  cameras: z
    .array(z.looseObject({ name: cameraNameSchema }).refine((camera) => oneCamera.safeParse(camera).success))
    .optional(),
  cameraPairs: z
    .array(
      z.looseObject({
        parent: cameraNameSchema,
        child: cameraNameSchema,
        matrix: square(4),
        covariance: square(6),
        intrinsics: z.tuple([intrinsicsSchema, intrinsicsSchema]),
        error95Mm: n,
        sharedViews: n,
      }),
    )
    .optional(),
});

export const calibrationSchema: z.ZodType<Calibration> = oneCamera.refine(
  (calibration) => severalCameras.safeParse(calibration).success,
);
