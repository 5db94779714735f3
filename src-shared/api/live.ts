import { z } from 'zod';
import type { Image } from '@shared/camera/image';
import type { Pose } from '@shared/geometry/pose';
import type { Vec2 } from '@shared/geometry/vector';
import type { FlangePose, Joints } from '@shared/robot/arm';
import type { Detection } from '@shared/targets/detection';
import { bytesSchema, command, defineArea, query } from './contract';

/** What is drawn over an image, in its pixels. */
export interface Overlay extends Detection {
  /** One set for a board, or one for each marker. */
  axes: { origin: Vec2; x: Vec2; y: Vec2; z: Vec2 }[];
  /** Where the current estimate expects each point. */
  predicted: { id: number; u: number; v: number }[];
  /** Metres to the target, where it can be told. */
  distance: number | null;
  /** For a board. */
  cameraFromTarget: Pose<'camera', 'target'> | null;
}

export interface LiveFrame {
  number: number;
  image: Image;
  /** Its points were measured in this very frame. With no points, it may be from an earlier one. */
  overlay: Overlay | null;
}

export interface ArmState {
  /** A UR's. Any other arm has `positions`, if its chain is known. */
  joints?: Joints;
  positions?: readonly number[];
  baseFromFlange: FlangePose;
  /** A UR's active TCP. */
  flangeFromTcp?: Pose<'flange', 'tcp'>;
}

export const liveApi = defineArea(
  'live',
  {
    /** The next frame. Ask again after drawing it: nothing is sent unasked, so stale frames never queue. */
    next: query({ camera: z.string().max(40).optional() }).returns<LiveFrame>(),
    /** One frame of a UVC camera, as red, green, blue, alpha. Send the next when this one is answered. */
    supply: command({ width: z.int().min(1), height: z.int().min(1), rgba: bytesSchema }),
  },
  { arm: null } as { arm: ArmState | null },
);
