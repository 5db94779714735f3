/** The scored recordings, with the points that OpenCV found in them. */
import { readdirSync, readFileSync } from 'node:fs';
import type { Vec2, Vec3 } from '@shared/geometry/vector';
import { parseTarget } from '@shared/targets/spec';
import { dataPath } from './needs';
import recordings from '../bench/recordings.json';

export const SCORED_RECORDINGS = recordings.flatMap(({ name, outsideMeans }) => (outsideMeans ? [] : name));

export const quietJob = () => ({ signal: new AbortController().signal, report() {} });

export function scoredRecording(name: string) {
  const json = (file: string) => JSON.parse(readFileSync(dataPath(name, file), 'utf8'));
  const images = readdirSync(dataPath(name, 'images')).sort();
  return {
    target: parseTarget(recordings.find((each) => each.name === name)!.target),
    files: images.map((image) => ({ colour: dataPath(name, 'images', image) })),
    /** By the index of the image. */
    opencv: json('reference.json') as Record<number, { points: Vec3[]; pixels: Vec2[] } | undefined>,
  };
}
