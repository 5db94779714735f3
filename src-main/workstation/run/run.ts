/** One calibration, from its first view to its result. Whatever interrupts it leaves it paused, with its views kept. */
import { isDeepStrictEqual } from 'node:util';
import { IDLE_RUN, type RunMode, type RunState } from '@shared/api/run';
import { failureOf, InputError, Refusal } from '@shared/errors';
import type { SolveOptions } from '@shared/calibration/problem';
import type { Calibration } from '@shared/calibration/result';
import { parsePose } from '@shared/formats/poses/typed';
import type { Manifest } from '@shared/formats/session';
import { poseFromRows } from '@shared/geometry/pose';
import { checkPath } from '@shared/planning/path-check';
import { FEWEST_VIEWS } from '@shared/planning/variety';
import type { FlangePose, Joints } from '@shared/robot/arm';
import type { RobotRequests } from '@main/devices/listener/pose-listener';
import { newSessionFolder } from '@main/sessions/layout';
import { openSession } from '@main/sessions/session';
import { createSession, resumeSession, type SessionWriter } from '@main/sessions/writer';
import { Stopped } from '@main/workstation/activity';
import { runBlocker } from '@main/workstation/cell/blockers';
import { refusal } from '@main/workstation/cell/cell';
import { findCell } from '@main/workstation/cell/store';
import type { Permit } from '@main/workstation/permit';
import type { Services } from '@main/workstation/services';
import { State } from '@main/workstation/state';
import { continueSession, FEWEST_ADDED } from './continued';
import { followRobot, movesByItself } from './follow';
import { HandsFreePilot, waypointPilot, type Pilot } from './pilot';
import { Recorder, sessionDetailsOf, typedFormat, type StoreView } from './recorder';

export interface RunOptions {
  /** The session folder to write. A new one in the store if absent. */
  folder?: string;
  solve?: SolveOptions;
  /** The session and the number of the result whose views it starts with. */
  continues?: { folder: string; result: number };
}

export class Run {
  readonly state = new State<RunState>(IDLE_RUN);
  /** Of the latest run, finished or not. */
  folder?: string;
  /** Settles when the run has paused or ended, and rejects with what interrupted it. */
  halted: Promise<void> = Promise.resolve();
  private recorder?: Recorder;
  /** Absent when the operator moves the arm. */
  private pilot?: Pilot;
  private givenOptions: SolveOptions = {};
  private pauseAsked = false;
  /** While a robot that moves by itself is followed. */
  private following?: AbortController;
  private result?: Calibration;

  constructor(
    private readonly services: Services<'home' | 'log' | 'vision' | 'solver' | 'activity' | 'cell' | 'sessionsChanged'>,
    private readonly storeView: StoreView,
  ) {}

  /** Resolves once the run is under way. */
  async start(
    mode: RunMode,
    permit: Permit,
    { folder = newSessionFolder(this.services.home), solve = {}, continues }: RunOptions = {},
  ): Promise<void> {
    const { cell, activity } = this.services;
    activity.checkIdle();
    const blocker = runBlocker(cell.state.value, mode, solve.use);
    if (blocker) throw refusal(blocker);
    const waypoints = mode === 'waypoints' ? cell.profile.waypoints.map(({ joints }) => joints) : undefined;
    const handsFree = mode === 'auto' || undefined;
    if (waypoints) this.checkRoute(waypoints);
    await activity.perform('starting a run', async () => {
      await this.close();
      const earlier = continues && (await openSession(continues.folder));
      if (earlier) this.checkSameCell(earlier.manifest);
      const details = { ...sessionDetailsOf(cell), waypoints, handsFree };
      const session = earlier
        ? await continueSession(folder, details, earlier, continues.result)
        : await createSession(folder, details);
      await this.adopt(session, mode, solve, earlier && session.views.length + FEWEST_ADDED);
      await this.recorder?.session.addFindings(cell.connected.rosSystem?.findings ?? []);
    });
    this.resume(permit);
  }

  async reopen(folder: string, solve: SolveOptions = {}): Promise<void> {
    const { cell, activity, home } = this.services;
    await this.leave();
    const { manifest } = await openSession(folder);
    if (!manifest.cell) throw new InputError('This session was not recorded in a cell.', 'Import its files again.');
    if (cell.state.value.profile?.id !== manifest.cell.id) await cell.open(findCell(home, manifest.cell.id));
    if (!cell.rig) await cell.connect();
    this.checkSameCell(manifest);
    await activity.perform('opening a run', async () =>
      this.adopt(
        await resumeSession(folder),
        manifest.handsFree ? 'auto' : manifest.waypoints ? 'waypoints' : 'by-hand',
        solve,
      ),
    );
  }

  resume(permit: Permit): void {
    permit.throwIfAborted();
    const { pilot } = this;
    const recorder = this.openRecorder();
    this.checkSameCell(recorder.session.manifest);
    this.pauseAsked = false;
    if (pilot)
      this.proceed('running a calibration', async (signal) => {
        if (await this.drive(pilot, recorder, permit)) await this.solve(recorder, signal);
      });
    else this.state.update({ phase: 'waiting', failure: null, refusal: null });
    if (movesByItself(this.services.cell)) this.follow(permit);
  }

  pause(): void {
    this.pauseAsked = true;
  }

  async capture(typedPose = ''): Promise<void> {
    const format = typedFormat(this.services.cell);
    await this.take(format === undefined ? undefined : parsePose(typedPose, format));
  }

  async correct(index: number, typedPose: string): Promise<void> {
    const format = typedFormat(this.services.cell);
    if (format === undefined) throw new InputError('Only a typed pose can be corrected.', 'Delete the view instead.');
    await this.amend(index, parsePose(typedPose, format));
  }

  async remove(index: number): Promise<void> {
    await this.amend(index);
  }

  finish(): Promise<void> {
    const recorder = this.openRecorder();
    const solved = this.proceed('solving', (signal) => this.solve(recorder, signal));
    this.stopFollowing();
    return solved;
  }

  /** What a robot's program may ask of the open run. */
  readonly requests: RobotRequests = {
    take: (given) => this.take(given),
    undo: () => this.amend(this.state.value.views.length - 1),
    solve: async () => {
      const seen = this.state.value.views.filter(({ points }) => points > 0).length;
      // The run stays open, so that the program can add views.
      if (seen < FEWEST_VIEWS) {
        const message = `Solving takes at least ${FEWEST_VIEWS} views, and there are ${seen}.`;
        this.state.update({ refusal: { kind: 'input', message, remedy: 'Add views, and solve again.' } });
        return { verdict: 'fail' };
      }
      await this.finish();
      const { verdict, transform } = this.result!;
      return { verdict, parentFromCamera: transform.matrix ? poseFromRows(transform.matrix) : undefined };
    },
  };

  /** An unfinished session stays, and can be opened again. */
  async leave(): Promise<void> {
    this.services.activity.checkIdle();
    await this.close();
  }

  /** Resolves to the number of views. */
  private async take(given?: FlangePose): Promise<number> {
    const recorder = this.openRecorder();
    const isWaiting = this.state.value.phase === 'waiting';
    if (!isWaiting) {
      throw new Refusal('not-ready', 'The run is not waiting for a view.', 'Wait for it, or start a run by hand.');
    }
    const outcome = this.services.activity.perform('capturing a view', (signal) => recorder.record(signal, { given }));
    this.state.update({ phase: 'capturing' });
    const failure = await outcome.then(() => null, failureOf);
    // Stop may have paused the run meanwhile.
    const phase = this.state.value.phase === 'paused' ? 'paused' : 'waiting';
    this.state.update({ ...recorder.tally, phase, refusal: this.following ? failure : null });
    await outcome;
    return recorder.session.views.length;
  }

  /** Resolves to the number of views. */
  private async amend(index: number, baseFromFlange?: FlangePose): Promise<number> {
    const recorder = this.openRecorder();
    if (this.pilot)
      throw new InputError('Only a run by hand has views to change.', 'Leave views out on the Result step.');
    await this.services.activity.perform('changing a view', () => recorder.amend(index, baseFromFlange));
    this.state.update({ ...recorder.tally, refusal: null });
    return recorder.session.views.length;
  }

  /** Until Stop or a fault pauses the run. */
  private follow(permit: Permit): void {
    this.stopFollowing();
    const following = (this.following = new AbortController());
    const signal = AbortSignal.any([permit, following.signal]);
    followRobot(this.services.cell, this.requests, signal, (refusal) => this.state.update({ refusal })).catch(
      (error) => {
        if (this.following !== following) return;
        this.stopFollowing();
        this.state.update({
          phase: 'paused',
          failure: error instanceof Stopped ? null : failureOf(error),
          refusal: null,
        });
      },
    );
  }

  private stopFollowing(): void {
    this.following?.abort();
    this.following = undefined;
  }

  private async close(): Promise<void> {
    await this.release();
    // Another run may have opened meanwhile.
    if (!this.recorder) this.state.set(IDLE_RUN);
  }

  /** The operator may say how the cell measures while a run is paused. */
  private get options(): SolveOptions {
    return { ...this.givenOptions, use: this.givenOptions.use ?? this.services.cell.profile.use };
  }

  private openRecorder(): Recorder {
    if (!this.recorder) throw new InputError('No run is open.', 'Start one, or resume an interrupted session.');
    return this.recorder;
  }

  /** So that a run does not stop halfway for something that was plain from the start. */
  private checkRoute(waypoints: Joints[]): void {
    const { robot, profile } = this.services.cell;
    for (const [index, joints] of waypoints.entries()) {
      const from = waypoints[index - 1] ?? robot.state.joints;
      const refused = profile.zone && checkPath(robot.info.arm, from, joints, profile.zone);
      if (refused) throw new InputError(`On the way to waypoint ${index + 1}: ${refused.message}`, refused.remedy);
    }
  }

  private checkSameCell(manifest: Manifest): void {
    const identity = ({
      source,
      setup,
      target,
      arm,
      robot,
      camera,
      frameNames,
      ...rest
    }: Partial<Manifest>): unknown => {
      const others = rest.otherCameras?.map((other) => [other.name, other.setup, other.camera?.serial]);
      const devices = [arm?.model, robot?.serial, camera?.serial, rest.cameraName, others];
      return JSON.parse(JSON.stringify([source, setup, target, devices, frameNames]));
    };
    if (isDeepStrictEqual(identity(manifest), identity(sessionDetailsOf(this.services.cell)))) return;
    throw new InputError(
      'The cell has another robot, camera, board or setup than when this session began.',
      'Put it back as it was, solve the session with the views it has, or start a new run.',
    );
  }

  private async adopt(
    session: SessionWriter,
    mode: RunMode,
    options: SolveOptions,
    fewestViews?: number,
  ): Promise<void> {
    this.recorder = await Recorder.open(this.services, session, this.storeView).catch(async (error) => {
      await session.close();
      throw error;
    });
    const handsFree = new HandsFreePilot(this.services, (change) => this.state.update(change), fewestViews);
    this.pilot = { waypoints: waypointPilot, auto: handsFree, 'by-hand': undefined }[mode];
    this.givenOptions = options;
    this.folder = session.folder;
    const total = session.manifest.waypoints?.length ?? null;
    this.state.set({ ...IDLE_RUN, ...this.recorder.tally, phase: 'paused', mode, sessionId: session.id, total });
    this.services.sessionsChanged();
  }

  private async release(): Promise<void> {
    const { recorder } = this;
    this.recorder = undefined;
    this.stopFollowing();
    await recorder?.close();
    if (recorder) this.services.sessionsChanged();
  }

  /** The state changes after the activity has ended, so that whoever sees `paused` or `done` can act at once. */
  private proceed(label: string, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.halted = this.services.activity.perform(label, work).then(
      () => this.state.update({ phase: this.recorder ? 'paused' : 'done', next: null }),
      (error: unknown) => {
        const failure = error instanceof Stopped ? null : failureOf(error);
        this.state.update({ ...this.recorder?.tally, phase: 'paused', next: null, failure });
        throw error;
      },
    );
    this.halted.catch((error) => this.services.log.failure('The run', error));
    return this.halted;
  }

  /** Resolves to whether all views are taken, which they are not after a pause. */
  private async drive(pilot: Pilot, recorder: Recorder, permit: Permit): Promise<boolean> {
    for (;;) {
      const step = await pilot.next(recorder.session, this.options, permit);
      if (!step || this.pauseAsked) return !step;
      this.state.update({ phase: 'moving', next: step.joints, failure: null });
      await this.services.cell.moveTo(step.joints, permit);
      this.state.update({ phase: 'capturing', next: null });
      await recorder.record(permit, { waypoint: step.waypoint });
      this.state.update(recorder.tally);
    }
  }

  private async solve({ session }: Recorder, signal: AbortSignal): Promise<void> {
    this.state.update({ phase: 'solving', failure: null });
    const { options } = this;
    const calibration = await this.services.solver.solve(await openSession(session.folder), options, signal);
    await session.addResult(calibration, options);
    await session.finish();
    this.result = calibration;
    await this.release();
  }
}
