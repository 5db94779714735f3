import { InputError } from '@shared/errors';
import { readText } from '@shared/formats/input/document';
import { tidyText } from '@shared/formats/input/text';
import { renameFrames } from '@shared/geometry/pose';
import { norm, vec3At } from '@shared/geometry/vector';
import type { FlangePose } from '@shared/robot/arm';
import { fewAxesSeries } from './few-axes';
import { LENGTH_NAMES, parsePoseFormat, POSE_FORMATS } from './format';
import { possibleLengths, readingsOf } from './readings';
import { seriesInDocument } from './series';
import { isOfFewAxes } from './spellings';

/** One pose that the operator typed or pasted. `formatId` is one of POSE_FORMATS, or any pose format. */
export function parsePose(text: string, formatId: string): FlangePose {
  const { example } = POSE_FORMATS.find(({ id }) => id === formatId) ?? POSE_FORMATS[0];
  const remedy = `Give a position and a rotation, such as ${example}`;
  const stated = parsePoseFormat(formatId);
  const document = text.trim() ? readText('the pose', tidyText(text)) : undefined;
  const isShort = stated.spelling && isOfFewAxes(stated.spelling);
  const series = document ? (isShort ? fewAxesSeries(document, 1) : seriesInDocument(document)) : [];
  if (series.length !== 1 || series[0].samples.length !== 1) throw new InputError('That is not one pose.', remedy);
  const readings = readingsOf(series, stated);
  const [{ format, poseAt }] = readings;
  if (readings.length > 1)
    throw new InputError('That pose can be read in several ways.', 'Choose a format with units.');
  const reach = norm(vec3At(series[0].samples[0].numbers));
  if (!possibleLengths(reach, format).includes(format.length)) {
    throw new InputError(`That position does not look like ${LENGTH_NAMES[format.length]}.`, remedy);
  }
  return renameFrames(poseAt(0));
}
