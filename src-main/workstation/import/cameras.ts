/** A recording of several cameras: a subfolder for each, and one list of the robot's poses. */
import { stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { checkCameraNames, namingCamera } from '@shared/calibration/cameras/result';
import { InputError } from '@shared/errors';
import { someOf } from '@shared/formats/input/text';
import { posesOf } from '@shared/formats/poses/readings';
import type { NewView, SessionDetails } from '@shared/formats/session';
import { isWithin, type Pose } from '@shared/geometry/pose';
import type { Setup } from '@shared/robot/setup';
import { isInside } from '@main/platform/disk';
import type { PictureFiles } from '@main/platform/picture-files';
import { NOTHING_DETECTED } from '@main/sessions/cameras';
import { scanFolder } from '@main/sessions/folder-scan';
import { readHeaders } from '@main/sessions/image-headers';
import { findPoseFiles, rankByName } from '@main/sessions/pose-sources';
import type { Recording } from '@main/sessions/recording';
import type { CameraFinding } from '@main/sessions/session';
import type { ImageSource, NewShot } from '@main/sessions/writer';
import type { ImageSize } from '@shared/camera/intrinsics';

export interface CameraFolder {
  readonly name: string;
  /** Within the recording's folder. */
  readonly folder: string;
  readonly setup?: Setup;
}

/** What is to go into a new session. */
export interface Import<Source = ImageSource> {
  details: SessionDetails;
  images: readonly Source[];
  views: NewView[];
  /** For each view, what the other cameras took. */
  others?: NewShot[][];
  findings: readonly CameraFinding[];
  /** Of the images, where they are one camera's and were just read. Such views can be solved before they are stored. */
  size?: ImageSize;
}

export type OneCamera = Import<PictureFiles>;

/** Two readings of one line of a file differ by less than this, in metres and radians. */
const SAME = 1e-6;

const isSamePose = (a: Pose, b: Pose): boolean => isWithin(a, b, { metres: SAME, radians: SAME });

/** Keeps the readings that give the poses of another camera. One that sees the board still cannot choose among them. */
export function readAs(recording: Recording, known: readonly Pose[]): Recording {
  const pairings = recording.pairings.map((pairing) => {
    const alike = pairing.readings.filter((reading) =>
      posesOf(reading).some((each) => known.some((other) => isSamePose(each, other))),
    );
    return alike.length > 0 ? { ...pairing, readings: alike } : pairing;
  });
  return { ...recording, pairings };
}

/** The file of poses that lies outside the cameras' folders. Undefined if there is none, and each may hold a copy. */
async function sharedPoses(folder: string, own: readonly string[]): Promise<string | undefined> {
  const scan = await scanFolder(folder);
  const files: string[] = [];
  for (const file of scan.files) {
    if (!(await Promise.all(own.map((each) => isInside(file, each)))).includes(true)) files.push(file);
  }
  const { found } = await findPoseFiles({ ...scan, files }, []);
  const best = Math.min(...found.map(({ name }) => rankByName(name)));
  const likeliest = found.filter(({ name }) => rankByName(name) === best);
  if (likeliest.length <= 1) return likeliest.at(0)?.path;
  throw new InputError(
    `${someOf(likeliest.map(({ name }) => name))} may each hold the robot's poses.`,
    'Name the right one (--poses).',
  );
}

async function foldersOf(folder: string, cameras: readonly CameraFolder[]): Promise<string[]> {
  checkCameraNames(cameras.map(({ name }) => name));
  const folders = cameras.map((camera) => resolve(folder, camera.folder));
  for (const [k, own] of folders.entries()) {
    const { name, folder: given } = cameras[k];
    if (!(await stat(own).catch(() => undefined))?.isDirectory()) {
      const message = `${join(folder, given)}, given for the camera "${name}", is not a folder.`;
      throw new InputError(message, 'Name the subfolder that holds its images.');
    }
    const first = folders.indexOf(own);
    if (first < k) {
      const message = `The cameras "${cameras[first].name}" and "${name}" have the same folder.`;
      throw new InputError(message, 'Give each camera the subfolder with its own images.');
    }
  }
  return folders;
}

export type ReadCamera = (camera: CameraFolder, poses: string | undefined, earlier?: OneCamera) => Promise<OneCamera>;

/** A camera that cannot be read by itself is tried again once another has settled the poses and the target. */
export async function readCameras(
  folder: string,
  cameras: readonly CameraFolder[],
  statedPoses: string | undefined,
  read: ReadCamera,
): Promise<Import> {
  const folders = await foldersOf(folder, cameras);
  const poses = statedPoses ?? (await sharedPoses(folder, folders));
  const found: (OneCamera | InputError)[] = [];
  const lead = (): OneCamera | undefined => found.find((each): each is OneCamera => !(each instanceof InputError));
  const attempt = (k: number): Promise<OneCamera | InputError> =>
    read({ ...cameras[k], folder: folders[k] }, poses, lead()).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      return namingCamera(cameras[k].name, error);
    });
  for (const k of cameras.keys()) found.push(await attempt(k));
  const leading = found.indexOf(lead()!);
  for (let k = 0; k < leading; k++) found[k] = await attempt(k);
  const failure = found.find((each) => each instanceof InputError);
  if (failure) throw failure;
  return mergeCameras(
    cameras.map(({ name }) => name),
    found as OneCamera[],
  );
}

/** One pose of the robot, with the place of its image in each camera's own list. */
interface Row {
  readonly view: NewView;
  readonly number: number;
  readonly places: (number | undefined)[];
}

/** The views in the order in which they were taken. Where the poses leave that open, the images' numbers settle it. */
function rowsOf(parts: readonly OneCamera[]): Row[] {
  const rows: Row[] = [];
  parts.forEach(({ views, images }, camera) => {
    let next = 0;
    views.forEach((view, place) => {
      const number = Number(/(\d+)\D*$/.exec(basename(images[place].colour))?.[1] ?? place);
      let at = rows.findIndex((row, k) => k >= next && isSamePose(row.view.baseFromFlange, view.baseFromFlange));
      if (at < 0) {
        const isOwn = (row: Row): boolean =>
          views.some((own) => isSamePose(own.baseFromFlange, row.view.baseFromFlange));
        at = next;
        while (at < rows.length && rows[at].number < number && !isOwn(rows[at])) at++;
        rows.splice(at, 0, { view, number, places: [] });
      }
      rows[at].places[camera] = place;
      next = at + 1;
    });
  });
  return rows;
}

/** Views with the same pose of the robot become one. */
export async function mergeCameras(names: readonly string[], parts: readonly OneCamera[]): Promise<Import> {
  const rows = rowsOf(parts);
  const sizes = await Promise.all(
    parts.map(async ({ details, images }) => details.intrinsics ?? (await readHeaders([images[0].colour])).size),
  );
  const shots = rows.map(({ places }) =>
    parts.map(({ views, images }, k): NewShot => {
      const place = places[k];
      if (place === undefined) return { detection: NOTHING_DETECTED, source: { size: sizes[k] } };
      return { detection: views[place].detection, lensChange: views[place].lensChange, source: images[place] };
    }),
  );
  const otherCameras = parts
    .map(({ details: { setup, intrinsics, frameNames, camera } }, k) => ({
      name: names[k],
      setup,
      intrinsics,
      frameNames,
      camera,
    }))
    .slice(1);
  return {
    details: { ...parts[0].details, cameraName: names[0], otherCameras },
    images: shots.map(([{ source }]) => source),
    views: rows.map(({ view }, k) => ({
      ...view,
      detection: shots[k][0].detection,
      lensChange: shots[k][0].lensChange,
    })),
    others: shots.map((all) => all.slice(1)),
    findings: parts.flatMap(({ findings }, k) => findings.map((finding) => ({ ...finding, camera: names[k] }))),
  };
}
