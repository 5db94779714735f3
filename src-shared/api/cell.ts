import { z } from 'zod';
import type { Intrinsics } from '@shared/camera/intrinsics';
import type { Failure } from '@shared/errors';
import type { RosChoice } from '@shared/formats/ros/topics';
import type { Vec3 } from '@shared/geometry/vector';
import type { Arm } from '@shared/robot/arm';
import type { Chain } from '@shared/robot/chain';
import { cellSettingsSchema, devicesSchema, type CellProfile } from './cell-profile';
import { bytesSchema, command, defineArea, idSchema, query } from './contract';

export interface Advice {
  message: string;
  remedy: string;
}

export interface LinkCheck {
  name: string;
  ok: boolean;
  /** It did not fail, but could not be checked or deserves a look. */
  caution?: boolean;
  message: string;
  remedy?: string;
  /** The device's own replies, as plain data, for whoever has to mend a driver. */
  raw?: Record<string, unknown>;
}

/** What a ROS system offers, and what would be taken of it. */
export interface RosSurvey {
  images: string[];
  depths: string[];
  infos: string[];
  frames: string[];
  proposed: RosChoice;
  problems: Advice[];
}

/** The link to a robot that moves by itself. */
export type RobotLink =
  | {
      kind: 'listener';
      host: string;
      port: number;
      /** The robot's last line, and the answer to it. */
      latest?: { heard: string; answer: string; failure?: Failure };
      /** An address that called, and is not the robot's. */
      stranger?: string;
    }
  | { kind: 'ros'; base: string; flange: string; chain?: Chain; trouble?: Advice };

export interface CameraState {
  name: string;
  serial?: string;
  firmware?: string;
  intrinsics?: Intrinsics;
  connected: boolean;
  warnings: readonly Advice[];
}

export interface CellState {
  cells: CellProfile[];
  /** Cell files that could not be read. They are left as they are. */
  unreadable: Advice[];
  /** The open cell. */
  profile: CellProfile | null;
  connection: 'disconnected' | 'connecting' | 'connected';
  /** Why the last attempt to connect failed. */
  failure: Failure | null;
  link: RobotLink | null;
  /** Null for any robot but a UR. */
  robot: {
    arm: Arm;
    software: string;
    serial?: string;
    readOnly: boolean;
    connected: boolean;
    activity: 'idle' | 'moving' | 'freedrive';
    obstacle?: Advice;
    /** Why moves take longer than planned. */
    slowness?: Advice;
    /** As set on the controller: from 0 to 1, in kg, and against gravity in the base frame. */
    speedSlider?: number;
    payload?: number;
    reportedUp?: Vec3;
  } | null;
  camera: CameraState | null;
  /** Those that are connected, in the order of the profile's. */
  otherCameras?: CameraState[];
  /** Why the operator cannot go on from each step yet. Null means that they can. */
  blockers: Record<'cell' | 'board' | 'teach', Advice | null>;
}

export const cellApi = defineArea(
  'cell',
  {
    /** Saves a new cell and opens it. With no devices given it is the simulated one, which connects at once. */
    create: command(cellSettingsSchema.partial().shape).returns<CellProfile>(),
    /** Opens a saved cell and connects its devices. A failure to connect shows in the state. */
    open: command({ id: idSchema }),
    /** Changes and saves the open cell. New devices or a new setup disconnect a real cell. */
    update: command(cellSettingsSchema.partial().shape),
    close: command({}),
    /** Its sessions stay. */
    remove: command({ id: idSchema }),
    connect: command({}),
    disconnect: command({}),
    /** Checks each link and says how to mend it. Moves nothing. */
    check: command({ devices: devicesSchema }).returns<LinkCheck[]>(),
    listCameras: command({}).returns<{ name: string; serial: string }[]>(),
    /** This computer's addresses, on which a robot can call it. */
    listInterfaces: command({}).returns<{ name: string; host: string }[]>(),
    /** Asks the bridge of the open cell's camera. */
    surveyRos: command({}).returns<RosSurvey>(),
    /** Reads a file of lens values into the open cell, for its first camera or the one that is named. */
    loadIntrinsics: command({ name: z.string().max(255), bytes: bytesSchema, camera: z.string().max(40).optional() }),
    choices: query({}).returns<{ faults: string[]; poseFormats: { id: string; label: string }[] }>(),
  },
  {
    cells: [],
    unreadable: [],
    profile: null,
    connection: 'disconnected',
    failure: null,
    link: null,
    robot: null,
    camera: null,
    blockers: { cell: null, board: null, teach: null },
  } as CellState,
);
