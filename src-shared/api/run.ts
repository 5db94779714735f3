import { z } from 'zod';
import type { Failure } from '@shared/errors';
import type { Estimate } from '@shared/calibration/estimate';
import type { Variety } from '@shared/planning/variety';
import type { Move } from '@shared/planning/views/next-view';
import type { Joints } from '@shared/robot/arm';
import { command, defineArea, idSchema } from './contract';

export type RunMode = 'waypoints' | 'by-hand' | 'auto';

export interface RunState {
  /** `waiting` is for the operator's next capture by hand. A `paused` run goes on only when told to. */
  phase: 'idle' | 'planning' | 'moving' | 'capturing' | 'waiting' | 'paused' | 'solving' | 'done';
  mode: RunMode;
  sessionId: string | null;
  /** Each is on disk already. No points means that the target was not found. */
  views: {
    waypoint: number | null;
    points: number;
    /** What each further camera saw. */
    otherPoints?: number[];
    /** As the operator would type it, where poses are typed. */
    pose?: string;
    /** Its pose and its image contradict those of the other views. */
    isDoubted?: boolean;
  }[];
  /** Why the robot's last pose gave no view, until one does. */
  refusal: Failure | null;
  /** How many views are planned, where that is known. */
  total: number | null;
  /** Where the arm goes next. */
  next: Joints | null;
  /** What a hands-free run's next move is for. The move is shown while `planning`, before it runs. */
  stage: Move['stage'] | null;
  /** Why it paused, unless the operator asked. */
  failure: Failure | null;
  /** The filter's, once it has started. */
  estimate: Estimate | null;
  /** The filter's largest standard deviation after each count of views. */
  uncertainty: { views: number; sigmaMm: number; sigmaDeg: number }[];
  variety: Variety | null;
}

export const IDLE_RUN: RunState = {
  phase: 'idle',
  mode: 'waypoints',
  sessionId: null,
  views: [],
  refusal: null,
  total: null,
  next: null,
  stage: null,
  failure: null,
  estimate: null,
  uncertainty: [],
  variety: null,
};

/** Starting and resuming are answered at once: follow the state. At `done`, open its session for the result. */
export const runApi = defineArea(
  'run',
  {
    /**
     * `by-hand` never moves the arm, but follows one that calls in or is on ROS, and `auto` chooses its own views.
     * With `kinematics` the arm is calibrated too, and a hands-free run takes the views for that.
     */
    start: command({
      mode: z.enum(['waypoints', 'by-hand', 'auto']),
      kinematics: z.boolean().optional(),
      /** It starts with the views of this session's numbered result. */
      continues: z.object({ sessionId: idSchema, result: z.int().min(1) }).optional(),
    }),
    /** One view by hand. `pose` is for a robot whose poses are typed. */
    capture: command({ pose: z.string().max(2000).optional() }),
    /** Gives a view of a run by hand another typed pose. */
    correct: command({ index: z.int().min(0), pose: z.string().max(2000) }),
    /** Takes a view out of a run by hand. */
    remove: command({ index: z.int().min(0) }),
    /** After the current view. `app.stop` pauses at once. */
    pause: command({}),
    resume: command({}),
    /** Opens an interrupted session's cell and leaves its run paused. */
    reopen: command({ sessionId: idSchema }),
    /** Solves with the views so far. */
    finish: command({}),
    /** Leaves the run. Its session stays. */
    leave: command({}),
  },
  IDLE_RUN,
);
