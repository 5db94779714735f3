/** A session's result as a file for other software. Nothing here writes to the disk. */
import type { Download } from '@shared/api/contract';
import { namingCamera } from '@shared/calibration/cameras/result';
import type { Use } from '@shared/calibration/problem';
import { InputError } from '@shared/errors';
import { frameContext } from '@shared/formats/frames';
import type { InputFile } from '@shared/formats/input/document';
import { baseName } from '@shared/formats/input/text';
import { reportPage } from '@shared/formats/report/report';
import { exportFormat, stereoFormat, writeAllCameras, writeExport } from '@shared/formats/results/catalogue';
import { chooseAnswer, resultAsChosen } from '@shared/formats/results/choose-answer';
import { exportContent, verdictInWords, type ExportChoice } from '@shared/formats/results/content';
import type { ExportSource } from '@shared/formats/results/format';
import { pairInWords, reversedPair, type StereoFormat, type StereoPair } from '@shared/formats/results/stereo';
import { isWithoutCamera } from '@shared/formats/results/point-words';
import { exportPoints } from '@shared/formats/results/points';
import { patchUrdf, type PatchChoice } from '@shared/formats/results/urdf-patch';
import { cameraNames } from '@shared/formats/session';
import { encodeJpeg } from '@main/platform/image-codec';
import { sessionOfCamera } from './cameras';
import { againstBaseline } from './compare';
import { readViewImage, resultOf, type Session } from './session';

interface Choice extends ExportChoice {
  /** The result's number. The latest if absent. */
  readonly result?: number;
  /** One camera's name, or for a stereo file two with a comma between. If absent: all where the format holds them, or else the first. */
  readonly camera?: string;
}

export interface Exported extends Download {
  /** Null for a binary format. */
  text: string | null;
  /** What to show of a binary format. */
  preview?: string;
  use: Use;
  parent: string;
  child: string;
  /** What the operator should know of it. The file's comments say the same. */
  remarks: string[];
  /** Those of the remarks that must not be missed. */
  warnings: string[];
}

function sourceOf(session: Session, number?: number): ExportSource {
  return {
    manifest: session.manifest,
    result: resultOf(session, number),
    hasDepth: session.views.some(({ detection }) => detection.points.some(({ depth }) => depth)),
    views: session.views.map(({ baseFromFlange, index }) => ({
      baseFromFlange,
      jpeg: () =>
        readViewImage(session, index)
          .then((bytes) => encodeJpeg(bytes))
          .catch(() => undefined),
    })),
  };
}

type Content = ReturnType<typeof exportContent>;

/** A refusal says which camera it is about. */
function contentsOf(
  session: Session,
  names: readonly string[],
  format: Parameters<typeof exportContent>[1],
  choice: Choice,
): Content[] {
  return names.map((name) => {
    try {
      return exportContent(sourceOf(sessionOfCamera(session, name), choice.result), format, choice);
    } catch (error) {
      throw namingCamera(name, error);
    }
  });
}

/** What holds for all cameras is said once, and the rest under each one's name. */
function namedRemarks(contents: readonly Content[], of: (content: Content) => string[]): string[] {
  const common = of(contents[0]).filter((remark) => contents.every((content) => of(content).includes(remark)));
  const own = contents.flatMap((content) =>
    of(content).flatMap((remark) =>
      common.includes(remark) ? [] : `Camera "${content.manifest.cameraName}": ${remark}`,
    ),
  );
  return [...common, ...own];
}

/** For a file of one camera, where nobody said which. */
function onlyFirst({ manifest }: Session, { camera }: Choice): string[] {
  const [first, ...others] = cameraNames(manifest);
  if (camera !== undefined || others.length === 0) return [];
  return [`Warning: this is for the camera "${first}" only. Choose another with --camera: ${others.join(', ')}.`];
}

function exportedWith(file: InputFile & Pick<Exported, 'text' | 'preview'>, contents: readonly Content[]): Exported {
  const [{ parent, child, calibration }] = contents;
  return {
    ...file,
    mediaType: file.text === null ? 'application/zip' : 'text/plain',
    ...{ use: calibration.use, parent, child },
    warnings: namedRemarks(contents, ({ warnings }) => warnings),
    remarks: namedRemarks(contents, (content) => [...content.remarks, verdictInWords(content.calibration)]),
  };
}

function chosenPair(session: Session, { result, camera }: Choice): StereoPair {
  const pairs = resultOf(session, result).calibration.cameraPairs ?? [];
  const names = camera?.split(',') ?? [];
  const fitting = pairs.filter(({ parent, child }) => names.every((name) => name === parent || name === child));
  if (fitting.length === 1)
    return names.length > 1 && names[0] === fitting[0].child ? reversedPair(fitting[0]) : fitting[0];
  if (pairs.length === 0) {
    throw new InputError(
      'This result holds no pose between two cameras.',
      'Calibrate two cameras in one run, both on the wrist or both fixed, and follow their findings.',
    );
  }
  const choices = pairs.map(({ parent, child }) => `${parent},${child}`).join(' or ');
  throw new InputError('A stereo file is for one pair of cameras.', `Name it (--camera): ${choices}.`);
}

function exportStereo(session: Session, format: StereoFormat, choice: Choice): Exported {
  if (choice.use && choice.use !== 'refined') {
    throw new InputError(
      "A stereo file holds Boresight's lens values.",
      'Choose them as the way your software measures.',
    );
  }
  const pair = chosenPair(session, choice);
  const { result, force } = choice;
  const needs = { attachBy: 'optical', carriesIntrinsics: true } as const;
  const contents = contentsOf(session, [pair.parent, pair.child], needs, { result, force, use: 'refined' });
  const remarks = [...namedRemarks(contents, ({ warnings }) => warnings), pairInWords(pair)];
  const file = format.write(pair, [contents[0].provenance[0], ...remarks]);
  const frames = { parent: contents[0].child, child: contents[1].child };
  return { ...exportedWith(file, contents), ...frames, remarks };
}

export async function exportResult(whole: Session, asked: Choice & { format?: string }): Promise<Exported> {
  const { calibration: stored } = resultOf(whole, asked.result);
  if (isWithoutCamera(stored)) {
    const { text, ...file } = exportPoints(stored, whole.manifest.id, asked);
    const { parent, child } = stored.transform;
    const bytes = new TextEncoder().encode(text);
    return { ...file, parent, child, text, bytes, mediaType: 'text/plain', use: stored.use, warnings: [] };
  }
  const choice = { ...asked, format: asked.format ?? 'urdf' };
  const stereo = stereoFormat(choice.format);
  if (stereo) return exportStereo(whole, stereo, choice);
  const format = exportFormat(choice.format);
  const names = choice.camera === undefined ? cameraNames(whole.manifest) : [];
  if (names.length > 1 && format.several && !choice.child) {
    const contents = contentsOf(whole, names, format, choice);
    return exportedWith(writeAllCameras(format, contents), contents);
  }
  const content = exportContent(sourceOf(sessionOfCamera(whole, choice.camera), choice.result), format, choice);
  content.remarks.push(...onlyFirst(whole, choice));
  const { parent, child, calibration, warnings } = content;
  const file = await writeExport(format, content);
  return {
    ...file,
    mediaType: file.text === null ? 'application/octet-stream' : 'text/plain',
    preview: format.preview?.(content),
    ...{ use: calibration.use, parent, child, warnings },
    remarks: [...content.remarks, verdictInWords(calibration)],
  };
}

/** A failed calibration has a report too. */
export function reportOf(whole: Session, choice: Choice = {}): Download & { text: string; remarks: string[] } {
  const session = sessionOfCamera(whole, choice.camera);
  const result = resultAsChosen(resultOf(session, choice.result), choice);
  const text = reportPage({ ...session, result, baseline: againstBaseline(session, result) });
  const name = ['report', session.id, session.manifest.cameraName ?? []].flat().join('-');
  const bytes = new TextEncoder().encode(text);
  return { name: `${name}.html`, mediaType: 'text/html', bytes, text, remarks: onlyFirst(whole, choice) };
}

export function patchDescription(
  whole: Session,
  file: InputFile,
  choice: Choice & PatchChoice,
): Download & { use: Use; diff: string; joint: string; remarks: string[] } {
  const names = cameraNames(whole.manifest);
  if (names.length > 1 && choice.camera === undefined) {
    throw new InputError(
      "A patch changes one camera's joint, and this session has several.",
      `Name one (--camera): ${names.join(', ')}.`,
    );
  }
  const session = sessionOfCamera(whole, choice.camera);
  const { calibration, parentFromCamera, remarks } = chooseAnswer(sourceOf(session, choice.result), false, choice);
  const context = frameContext(session.manifest, calibration, choice);
  const patched = patchUrdf(file, parentFromCamera, context, choice);
  return {
    ...patched,
    name: baseName(file.name),
    mediaType: 'text/plain',
    use: calibration.use,
    remarks: [...remarks, ...patched.remarks, verdictInWords(calibration)],
  };
}
