/** A cell as it is saved: all that its next calibration needs. Metres and radians. */
import { z } from 'zod';
import type { Vec3 } from '@shared/geometry/vector';
import { MOUNTINGS, UP } from '@shared/robot/mounting';
import { SETUPS } from '@shared/robot/setup';
import { MOST_CAMERAS } from '@shared/calibration/cameras/result';
import { USES } from '@shared/calibration/problem';
import { MAKES } from '@shared/formats/robot-programs/makes';
import {
  cameraNameSchema,
  intrinsicsSchema,
  registrationSchema,
  upSchema,
  vec6Schema,
  zoneSchema,
} from '@shared/formats/schemas';
import { targetSchema } from '@shared/targets/schema';
import { idSchema } from './contract';
import { ARM_CONDITIONS } from '@shared/robot/flaws';

const text = z.string().max(200);
const port = z.int().min(1).max(65535);

const robotSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('ur'),
    host: z.string().trim().max(253),
    readOnly: z.boolean().default(false),
    /** How the arm is mounted. It does not move until the operator has said. */
    up: upSchema.optional(),
    ports: z.object({ rtde: port, primary: port, dashboard: port, api: port.optional() }).optional(),
  }),
  /** A robot that Boresight cannot talk to: the operator types or pastes each pose. */
  z.object({ kind: z.literal('typed'), poseFormat: text }),
  /** The robot's own program moves it and sends each pose. `host` is this computer's address, and `peer` the robot's. */
  z.object({
    kind: z.literal('listener'),
    make: z.enum(MAKES),
    poseFormat: text,
    host: text.trim().default('127.0.0.1'),
    port: port.or(z.literal(0)),
    peer: text.trim().optional(),
  }),
  /** Read from tf, through the camera's bridge. Frames that are not named are proposed. */
  z.object({ kind: z.literal('ros'), base: text.optional(), flange: text.optional() }),
]);

const realSenseSchema = z.object({
  kind: z.literal('realsense'),
  serial: text.optional(),
  width: z.int().positive().optional(),
  height: z.int().positive().optional(),
  /** Seconds. Automatic if absent. */
  exposure: z.number().positive().optional(),
  emitter: z.boolean().optional(),
  gyroscope: z.boolean().optional(),
});

/** The camera's own software saves an image there on each trigger. */
const folderSchema = z.object({ kind: z.literal('folder'), path: z.string().max(4096) });

const otherCameraSchema = z.object({
  name: cameraNameSchema,
  setup: z.enum(SETUPS),
  /** A simulated cell has no use for it. */
  device: z.discriminatedUnion('kind', [realSenseSchema, folderSchema]).default({ kind: 'realsense' }),
  /** Used in place of the camera's own. */
  intrinsics: intrinsicsSchema.optional(),
});

const cameraSchema = z.discriminatedUnion('kind', [
  realSenseSchema,
  /** The window opens it and hands each frame to `live.supply`. */
  z.object({ kind: z.literal('uvc'), deviceId: text, label: text }),
  folderSchema,
  /** Through foxglove_bridge. Topics that are not named are proposed. */
  z.object({
    kind: z.literal('ros'),
    url: text,
    image: text.optional(),
    depth: text.optional(),
    info: text.optional(),
  }),
]);

export const devicesSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('simulated'),
    seed: z.int().min(0).default(1),
    fault: text.optional(),
    mounting: z.enum(MOUNTINGS).optional(),
    armErrors: z.enum(ARM_CONDITIONS).default('good'),
    clockSpeed: z.number().min(1).max(50).default(4),
  }),
  z.object({ kind: z.literal('real'), robot: robotSchema, camera: cameraSchema }),
]);

const waypointSchema = z.object({
  id: z.string().max(64),
  joints: vec6Schema,
  /** What the camera last saw from there: how many points, how far away, and in which cells of the coverage grid. */
  sight: z.object({ points: z.int(), distance: z.number().nullable(), cells: z.array(z.int()) }).optional(),
  /** A small JPEG of that. */
  thumbnail: z.base64().max(20_000).optional(),
});

export const MAX_WAYPOINTS = 500;

/** The part of a profile that the operator sets directly. */
export const cellSettingsSchema = z.object({
  name: text.trim().min(1),
  operator: text,
  setup: z.enum(SETUPS),
  devices: devicesSchema,
  /** The error the job can bear. */
  tolerance: z.number().positive().nullable(),
  /** How the cell's software measures. Absent until the operator has said. */
  use: z.enum(USES).optional(),
  target: targetSchema,
  /** The arm does not move until this is set. */
  zone: zoneSchema.nullable(),
  /** Of the leading joint, in rad/s. */
  speed: z.number().min(0.02).max(1),
  /** Used in place of the camera's own. */
  intrinsics: intrinsicsSchema.nullable(),
  /** Lays each depth image on its colour image before it is used. */
  registration: registrationSchema.nullish(),
  /** They take every view together with the first camera, which then needs a name too. */
  otherCameras: z
    .array(otherCameraSchema)
    .max(MOST_CAMERAS - 1)
    .optional(),
  cameraName: cameraNameSchema.optional(),
});

export const cellProfileSchema = cellSettingsSchema.extend({
  id: idSchema,
  waypoints: z.array(waypointSchema).max(MAX_WAYPOINTS),
});

export type Devices = z.infer<typeof devicesSchema>;
export type Waypoint = z.infer<typeof waypointSchema>;
export type CellSettings = z.infer<typeof cellSettingsSchema>;
export type CellProfile = z.infer<typeof cellProfileSchema>;

export type OtherCameraSettings = z.infer<typeof otherCameraSchema>;

/** The first camera's first. Empty for a cell with one camera. */
export const namesOfCameras = ({ cameraName = 'first', otherCameras = [] }: Partial<CellSettings>): string[] =>
  otherCameras.length > 0 ? [cameraName, ...otherCameras.map(({ name }) => name)] : [];

/** Undefined until the operator has confirmed it, and for a robot whose poses are typed. */
export function confirmedUp(devices: Devices): Vec3 | undefined {
  if (devices.kind === 'simulated') return UP[devices.mounting ?? 'floor'];
  return devices.robot.kind === 'ur' ? devices.robot.up : undefined;
}

/** Only a real UR has a mounting to confirm. */
export function withUp(devices: Devices, up: Vec3 | undefined): Devices {
  const real = realUrDevices(devices);
  return real ? { ...real, robot: { ...real.robot, up } } : devices;
}

type RealDevices = Extract<Devices, { kind: 'real' }>;
export type RealUrDevices = RealDevices & { robot: { kind: 'ur' } };

export const realUrDevices = (devices: Devices): RealUrDevices | undefined =>
  devices.kind === 'real' && devices.robot.kind === 'ur' ? { ...devices, robot: devices.robot } : undefined;
