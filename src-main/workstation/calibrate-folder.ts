/** Calibrates from what is on the disk: a plain folder of images and poses, or a session. */
import { statSync } from 'node:fs';
import { access, constants, cp, rename, rm, rmdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError } from '@shared/errors';
import type { Setup } from '@shared/robot/setup';
import type { SolveOptions } from '@shared/calibration/problem';
import type { Calibration } from '@shared/calibration/result';
import { intrinsicsFor } from '@shared/formats/intrinsics';
import type { RosChoice } from '@shared/formats/ros/topics';
import { armOf, cameraNames } from '@shared/formats/session';
import type { Pose } from '@shared/geometry/pose';
import { chainOf } from '@shared/robot/ur/chain';
import type { Target } from '@shared/targets/target';
import { draftPath, onDisk } from '@main/platform/disk';
import type { Job } from '@main/platform/progress';
import { isZipName, withStandIn, withUnpacked } from '@main/sessions/archive';
import { readArm, readJointsFile, type StatedArm } from '@main/sessions/arm-files';
import { findBag } from '@main/sessions/bags/find';
import { findingsWithBag, type UnpackedBag } from '@main/sessions/bags/unpacked';
import { sessionOfCamera } from '@main/sessions/cameras';
import { readIntrinsicsFile } from '@main/sessions/input-files';
import { isSession, newSessionFolder } from '@main/sessions/layout';
import { readRecording } from '@main/sessions/recording';
import { imageFilesOf, openSession, type Session } from '@main/sessions/session';
import { findSession } from '@main/sessions/store';
import { addResult, checkNewSessionFolder, importSession, type SessionWriter } from '@main/sessions/writer';
import { loadRegistration } from './camera-check/files';
import { askForTarget, checkTargetSeen } from './find-target';
import { mergeCameras, readAs, readCameras, type CameraFolder, type Import, type OneCamera } from './import/cameras';
import { measureRecording } from './import/measure';
import { checkExcluded, type Solvable, type Solved } from './solver';
import type { Workstation } from './workstation';

/** What the operator says of a recording, over what its files say. */
export interface FolderRequest {
  target?: Target;
  setup?: Setup;
  /** For a recording of several cameras. */
  cameras?: readonly CameraFolder[];
  /** Which series of images, where the folder holds several. */
  images?: string;
  poses?: string;
  poseFormat?: string;
  intrinsics?: string;
  /** For depth images that are not aligned to colour. */
  registration?: string;
  /** Metres. Found from the data if absent. */
  depthUnit?: number;
  ignoreExif?: boolean;
  /** A UR's model, or the path of a URDF. */
  arm?: string;
  /** The file with each view's joint positions. */
  joints?: string;
  /** For a bag. */
  ros?: RosChoice;
  /** The folder holds this bag's views. */
  bag?: UnpackedBag;
  /** The session folder to write. A new one in the store if absent. */
  out?: string;
  solve?: SolveOptions;
}

async function readPlainFolder(
  station: Workstation,
  folder: string,
  request: FolderRequest,
  job: Job,
  arm?: StatedArm,
  knownPoses?: readonly Pose[],
): Promise<OneCamera> {
  station.vision.warmUp();
  if (request.target) station.solver.thread.warmUp();
  const { bag } = request;
  const model = arm && armOf(arm);
  const read = await readRecording(folder, { ...request, chain: model && chainOf(model) });
  const recording = knownPoses ? readAs(read, knownPoses) : read;
  if (!recording.depth && (request.registration || request.depthUnit)) {
    const unused = recording.findings.find(({ code }) => code === 'depth-unused');
    throw new InputError(
      unused?.message ?? `${folder} holds no depth images.`,
      unused?.remedy ?? 'Put them in a folder called depth, or leave out --registration and --depth-unit.',
    );
  }
  const registration = await loadRegistration(request.registration);
  const setup = request.setup ?? recording.setup ?? 'eye-in-hand';
  const stated = request.target ?? recording.target ?? (await askForTarget(station, recording.images, folder));
  const { images, size, detections, target, intrinsics, poses, joints, frameNames, findings } = await measureRecording(
    station.vision,
    recording,
    { folder, target: stated, setup, registration, depthUnit: request.depthUnit ?? bag?.depthUnit },
    job,
  );
  return {
    details: { source: 'imported', setup, target, intrinsics, frameNames, ...bag?.details },
    images,
    size,
    views: detections.map((detection, index) => ({
      baseFromFlange: poses[index],
      joints: (bag?.joints ?? joints)?.[index],
      detection,
    })),
    findings: bag ? findingsWithBag(bag, findings, !!request.intrinsics) : findings,
  };
}

function checkNothingOfOneCamera({ intrinsics, images, registration }: FolderRequest): void {
  if (!intrinsics && !images && !registration) return;
  throw new InputError(
    '--intrinsics, --images and --registration are for one camera, and here are several.',
    "Put each camera's images and intrinsics in its own subfolder, with depth that is aligned to colour.",
  );
}

function readFolder(
  station: Workstation,
  folder: string,
  request: FolderRequest,
  job: Job,
  arm?: StatedArm,
): Promise<Import> {
  if (!request.cameras) return readPlainFolder(station, folder, request, job, arm);
  checkNothingOfOneCamera(request);
  return readCameras(folder, request.cameras, request.poses, (camera, poses, earlier) => {
    const own = { poses, setup: camera.setup ?? request.setup, target: earlier?.details.target ?? request.target };
    const known = earlier?.views.map(({ baseFromFlange }) => baseFromFlange);
    return readPlainFolder(station, camera.folder, { ...request, ...own }, job, arm, known);
  });
}

/** A recording never changes, so another target, setup, arm or intrinsics make a new session of its images. */
async function rereadSession(station: Workstation, folder: string, request: FolderRequest, job: Job): Promise<Import> {
  const session = await openSession(folder);
  const names = cameraNames(session.manifest);
  if (names.length === 0) return rereadCamera(station, session, request, job);
  checkNothingOfOneCamera(request);
  const parts: OneCamera[] = [];
  for (const name of names) {
    const own = sessionOfCamera(session, name);
    parts.push(
      await rereadCamera(station, { ...own, views: own.views.filter(({ image }) => image.file) }, request, job),
    );
  }
  return mergeCameras(names, parts);
}

async function rereadCamera(
  station: Workstation,
  { folder, manifest, views, findings }: Session,
  request: FolderRequest,
  job: Job,
): Promise<OneCamera> {
  const target = request.target ?? manifest.target;
  if (!target || views.length === 0) {
    throw new InputError(`${folder} holds no images.`, 'For pose pairs, use boresight solve on their files.');
  }
  const file = request.intrinsics;
  const intrinsics = file ? intrinsicsFor(views[0].image, await readIntrinsicsFile(file), file) : manifest.intrinsics;
  const images = imageFilesOf({ folder, views });
  const setup = request.setup ?? manifest.setup;
  const found = request.target && (await station.vision.detectSeries(images, target, { intrinsics, setup }, job));
  if (found) checkTargetSeen(found, target, folder);
  return {
    details: { ...manifest, setup, target, intrinsics },
    images,
    views: views.map((view, index) => ({ ...view, detection: found?.[index] ?? view.detection })),
    findings: findings.filter(
      ({ code }) => !(file && code === 'intrinsics-file') && !(request.setup && code === 'stated-setup'),
    ),
  };
}

async function withArm(found: Import, stated: StatedArm | undefined, jointsFile?: string): Promise<Import> {
  const details = { ...found.details, ...stated };
  const joints = jointsFile ? await readJointsFile(jointsFile, details, found.views.length) : [];
  return { ...found, details, views: found.views.map((view, k) => ({ ...view, joints: joints[k] ?? view.joints })) };
}

async function storeAndSolve(
  { solver }: Workstation,
  { details, images, views, others, findings, size }: Import,
  out: string,
  options: SolveOptions,
  job: Job,
): Promise<Solved> {
  checkExcluded(options, views.length);
  const fill = async (writer: SessionWriter): Promise<void> => {
    await writer.addFindings(findings);
    for (const [index, view] of views.entries()) {
      job.signal.throwIfAborted();
      await writer.addView(view, images[index], others?.[index]);
      job.report({ stage: 'Saving', done: index + 1, total: views.length });
    }
  };
  const ended = new AbortController();
  const solve = (session: Solvable): Promise<Calibration> =>
    solver.solve(session, options, AbortSignal.any([job.signal, ended.signal]));
  const unstored = size && views.map((view, index) => ({ ...view, index, image: { file: '', ...size } }));
  const early = unstored && solve({ manifest: details, views: unstored, findings });
  // Its failure is reported once the views are stored, and not at all if storing them fails.
  early?.catch(() => undefined);
  try {
    return await importSession(out, details, fill, async ({ folder, manifest, views: stored }) => {
      job.report({ stage: 'Solving' });
      return { options, calibration: await (early ?? solve({ folder, manifest, views: stored, findings })) };
    });
  } finally {
    ended.abort();
  }
}

/** The copy appears whole or not at all. */
async function copySession(from: string, to: string): Promise<void> {
  const draft = draftPath(to);
  try {
    await onDisk('write', to, async () => {
      await cp(from, draft, { recursive: true });
      await rmdir(to).catch(() => undefined);
      await rename(draft, to);
    });
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/** The result joins the session, or a copy of it if `out` is given or the session cannot be written to. */
async function solveAgain(
  station: Workstation,
  input: string,
  { out, solve = {} }: FolderRequest,
  job: Job,
): Promise<Solved> {
  job.report({ stage: 'Solving' });
  const calibration = await station.solver.solve(await openSession(input), solve, job.signal);
  checkExcluded(solve, calibration.views.total);
  const inPlace = await access(input, constants.W_OK).then(
    () => input,
    () => newSessionFolder(station.home),
  );
  const folder = resolve(out ?? inPlace);
  if (folder !== resolve(input)) await copySession(input, folder);
  await addResult(folder, calibration, solve);
  return { calibration, folder };
}

/** `origin` is the archive or the bag that the folder was unpacked from. */
export async function calibrateFolder(
  station: Workstation,
  pathOrId: string,
  request: FolderRequest,
  job: Job,
  origin?: string,
): Promise<Solved> {
  const folder = findSession(station.home, pathOrId);
  const out = request.out ?? newSessionFolder(station.home);
  await checkNewSessionFolder(out, folder);
  if (!origin && isZipName(folder) && statSync(folder, { throwIfNoEntry: false })?.isFile()) {
    return withUnpacked(folder, station.home, (unpacked) =>
      calibrateFolder(station, unpacked, { ...request, out }, job, folder),
    );
  }
  const isStored = isSession(folder);
  if (isStored && request.cameras) {
    throw new InputError(`${folder} is a session, which knows its own cameras.`, 'Leave out --camera.');
  }
  const parts = isStored || request.bag || request.cameras ? [] : await findBag(folder);
  if (parts.length > 0) {
    if (request.poses || request.poseFormat) {
      throw new InputError(`${folder} is a bag, which holds its own poses.`, 'Leave out --poses and --pose-format.');
    }
    const { unpackBag } = await import('@main/sessions/bags/unpack');
    return withStandIn(folder, station.home, async (views) => {
      const bag = await unpackBag(parts, views, request.ros ?? {}, job);
      return calibrateFolder(station, views, { ...request, out, bag }, job, origin ?? folder);
    });
  }
  if (
    isStored &&
    (request.poses || request.poseFormat || request.registration || request.depthUnit || request.ignoreExif)
  ) {
    throw new InputError(
      `${folder} is a session, which holds its own poses, images and depths.`,
      'Leave out --poses, --pose-format, --registration, --depth-unit and --ignore-exif, or give the original folder.',
    );
  }
  const arm = request.arm === undefined ? undefined : await readArm(request.arm);
  try {
    if (isStored && !request.target && !request.setup && !request.intrinsics && !arm && !request.joints) {
      return await solveAgain(station, folder, request, job);
    }
    const found = await (isStored ? rereadSession : readFolder)(station, folder, request, job, arm);
    const details = { ...found.details, origin: resolve(origin ?? folder) };
    return await storeAndSolve(
      station,
      await withArm({ ...found, details }, arm, request.joints),
      out,
      request.solve ?? {},
      job,
    );
  } finally {
    station.sessionsChanged();
  }
}
