/** Pose pairs as other calibration tools save them. */
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Finding } from '@shared/calibration/result';
import { InputError } from '@shared/errors';
import type { Setup } from '@shared/robot/setup';
import { readText, type Document } from '@shared/formats/input/document';
import { decodeText, withoutExtension } from '@shared/formats/input/text';
import { fewAxesBesideTarget } from '@shared/formats/poses/few-axes';
import { inOpticalAxes } from '@shared/formats/poses/frame-names';
import { pairSeries } from '@shared/formats/poses/pairs';
import type { Series } from '@shared/formats/poses/series';
import { readLaunch } from '@shared/formats/results/launch';
import type { FrameNames, StoredPairs } from '@shared/formats/session';
import { frameNameIn, overruledSetup, statedFrames, statedSetup } from '@shared/formats/stated';
import { invert, renameFrames } from '@shared/geometry/pose';
import { readInput } from '@main/platform/disk';
import { listFolder, readSeries } from './input-files';

export interface ReadPairs {
  readonly pairs: StoredPairs;
  readonly setup: Setup;
  readonly frameNames: FrameNames;
  readonly findings: Finding[];
}

const holds = (series: readonly Series[], ...names: string[]): boolean =>
  names.every((name) => series.some(({ words }) => words.join(' ').startsWith(name)));

/** What a file says of the cell. */
interface Statement {
  readonly file: string;
  readonly setup?: Setup;
  readonly frames: (setup: Setup) => FrameNames;
}

const statementIn = (document: Document): Statement => ({
  file: document.name,
  setup: statedSetup(document),
  frames: () => statedFrames(document),
});

/** Undefined for Boresight's own exports, whose frames were converted from those of the samples. */
async function peerResult(file: string): Promise<Statement | undefined> {
  const text = decodeText(file, await readInput(file));
  if (text.includes('by Boresight')) return undefined;
  if (!file.endsWith('.launch')) return statementIn(readText(file, text));
  if (!text.includes('camera_link_broadcaster')) return undefined;
  const { parent, child } = readLaunch(file, text);
  const camera = frameNameIn(child);
  return { file, frames: (setup) => ({ [setup === 'eye-in-hand' ? 'flange' : 'base']: frameNameIn(parent), camera }) };
}

/** easy_handeye and MoveIt save the setup and the frames with their result, and not with their samples. */
async function resultBeside(path: string, series: readonly Series[]): Promise<Statement | undefined> {
  const [folder, stem] = [dirname(path), withoutExtension(basename(path))];
  const named = [`${stem}.calib`, `../calibrations/${stem}.calib`, `${stem}.launch`].map((name) => join(folder, name));
  const files = named.filter(existsSync);
  if (files.length === 0 && holds(series, 'effector wrt world')) {
    files.push(...(await listFolder(folder)).files.filter((file) => file.endsWith('.launch')));
    if (files.length > 1) return undefined;
  }
  return files[0] ? peerResult(files[0]) : undefined;
}

/** easy_handeye2 stores both setups as one equation, so its samples fit the wrong one just as well. */
function easyHandeyeSetup(path: string, asked: Setup | undefined, stated: Statement | undefined): Setup {
  if (asked && stated && asked !== stated.setup) {
    throw new InputError(
      `${stated.file} says that the samples are ${stated.setup}, not ${asked}. They would fit both, with a wrong result.`,
      `Choose ${stated.setup}, or correct that file.`,
    );
  }
  const setup = asked ?? stated?.setup;
  if (setup) return setup;
  throw new InputError(
    `${path} holds easy_handeye2 samples, which do not say where the camera is.`,
    `State the setup (--setup eye-in-hand or --setup eye-to-hand), or put ${withoutExtension(basename(path))}.calib beside it.`,
  );
}

/** One file or folder with both kinds of pose, or the robot's and then the camera's. */
export async function readPairs(
  paths: readonly string[],
  options: { poseFormat?: string; setup?: Setup } = {},
): Promise<ReadPairs> {
  const inputs = await Promise.all(paths.map(readSeries));
  const [{ document, series }] = inputs;
  const beside = document && (await resultBeside(document.name, series));
  const own = inputs.flatMap((input) => (input.document ? statementIn(input.document) : []));
  const stated = [...own, beside].find((each) => each?.setup);
  const fromEasyHandeye = holds(series, 'samples robot', 'samples tracking');
  const setup = fromEasyHandeye
    ? easyHandeyeSetup(paths[0], options.setup, stated)
    : (options.setup ?? stated?.setup ?? 'eye-in-hand');
  const sideBySide = inputs.length === 1 && document && fewAxesBesideTarget(document);
  const read = pairSeries(sideBySide ? [sideBySide] : inputs.map((input) => input.series), {
    poseFormat: options.poseFormat,
    setup,
  });
  const ownNames: FrameNames = Object.assign({}, ...own.map(({ frames }) => frames(setup)), read.frameNames);
  const names = { ...beside?.frames(setup), ...ownNames };
  const findings = [...read.findings, ...(stated ? overruledSetup(stated.file, stated.setup, setup) : [])];
  if (beside && Object.keys(names).length > Object.keys(ownNames).length) {
    findings.push({
      code: 'frames-file',
      severity: 'info',
      message: `The names of the frames were taken from ${basename(beside.file)}.`,
      remedy: 'If that file belongs to another calibration, move it away and solve again.',
    });
  }
  const { pairs, frameNames } = inOpticalAxes(read.pairs, names);
  if (!fromEasyHandeye || setup === 'eye-in-hand') return { pairs, setup, frameNames, findings };
  const baseFromFlange = pairs.baseFromFlange.map((inverted) => renameFrames<'base', 'flange'>(invert(inverted)));
  return { pairs: { ...pairs, baseFromFlange }, setup, frameNames, findings };
}
