/** A calibration for a person to read. */
import { overallVerdict } from '@shared/calibration/cameras/result';
import type { Calibration, CameraPair, Finding } from '@shared/calibration/result';
import { viewsInWords } from '@shared/diagnosis/view-findings';
import { errorInWords, faring, otherAnswers, useWords } from '@shared/formats/results/answer-words';
import { isWithoutCamera, pointFacts } from '@shared/formats/results/point-words';
import { poseFromRows } from '@shared/geometry/pose';
import { rpyFromRotation } from '@shared/geometry/rotation';
import { toDegrees } from '@shared/geometry/units';
import type { Outcome } from './command';

const SETUP_NAMES = { 'eye-in-hand': 'camera on the wrist', 'eye-to-hand': 'fixed camera' };

export const row = (label: string, text: string): string => `  ${label.padEnd(20)}${text}`;

export const paragraphs = (all: string[][]): string =>
  all.flatMap((lines) => (lines.length ? lines.join('\n') : [])).join('\n\n');

function transformLines({ transform: { matrix, parent, child }, accuracy, setup, verdict }: Calibration): string[] {
  if (!matrix) return [];
  const { translation, rotation } = poseFromRows(matrix);
  const axes = [...'xyz'].map((axis, index) => {
    const [sigmaMm, sigmaDeg] = [accuracy?.sigmaMm[index] ?? null, accuracy?.sigmaDeg[index] ?? null];
    const along =
      sigmaMm === null ? 'undetermined' : `${(1000 * translation[index]).toFixed(2)} ± ${sigmaMm.toFixed(2)} mm`;
    const about = sigmaDeg === null ? 'undetermined' : `± ${sigmaDeg.toFixed(3)}°`;
    return `  ${axis} ${along.padStart(22)}     turn about ${axis} ${about}`;
  });
  const angles = rpyFromRotation(rotation).map((angle) => `${toDegrees(angle).toFixed(3)}°`);
  const isTurnKnown = accuracy?.sigmaDeg.every((sigma) => sigma !== null);
  return [
    `${verdict === 'fail' ? 'Not to be used: ' : ''}${child} in ${parent} (${SETUP_NAMES[setup]}; ± is one standard deviation)`,
    ...axes,
    ...(isTurnKnown ? [row('Roll, pitch, yaw', angles.join(', '))] : []),
  ];
}

function qualityLines({ accuracy, views, targetScale, budget }: Calibration): string[] {
  const { pickError95Mm, heldOutMm, rmsPx, toleranceMm } = accuracy ?? {};
  const error = errorInWords(accuracy);
  const rejected = views.rejected.length ? `; left out: ${viewsInWords(views.rejected).toLowerCase()}` : '';
  const shares = budget?.sources.filter(({ share }) => share >= 0.05);
  const rows: [string, string | false | null | undefined | 0][] = [
    ['Tool misses by', pickError95Mm && `less than ${pickError95Mm.toFixed(2)} mm, 19 times in 20`],
    ['95% error', error && `${error} from the camera, for a located point`],
    ['Held-out error', heldOutMm && `${heldOutMm.toFixed(2)} mm`],
    ['Tolerance', toleranceMm && `${toleranceMm.toFixed(2)} mm`],
    ['Image residual', rmsPx && `${rmsPx.toFixed(3)} px`],
    ['Print scale', targetScale !== 1 && `${(100 * targetScale).toFixed(2)}% of the stated size`],
    ['Views', `${views.used} of ${views.total} used${rejected}`],
    ['Error comes from', shares?.map(({ source, share }) => `${source} ${(100 * share).toFixed(0)}%`).join(', ')],
    ['What would help', budget?.advice],
  ];
  return rows.flatMap(([label, text]) => (text ? row(label, text) : []));
}

const MOST_LISTED = 30;

function missLines({ pointKind, residuals }: Calibration): string[] {
  if (!pointKind || residuals.length > MOST_LISTED || residuals.every(({ heldOutMm }) => heldOutMm === null)) return [];
  return [
    'How far a calibration made without it misses each:',
    ...residuals.map(({ index, heldOutMm, status }) =>
      row(
        `${pointKind === 'tip' ? 'Pose' : 'Point'} ${index + 1}`,
        [heldOutMm !== null && `${heldOutMm.toFixed(2)} mm`, status !== 'used' && 'left out']
          .filter(Boolean)
          .join(', '),
      ),
    ),
  ];
}

function answerLines(calibration: Calibration): string[] {
  const others = otherAnswers(calibration);
  if (others.length === 0) return [];
  return [
    `This is for software that measures with ${useWords(calibration).phrase} (--use ${calibration.use}). Other uses have their own transforms:`,
    ...others.map((answer) => row(`--use ${answer.use}`, `${useWords(answer).label}: ${faring(answer)}`)),
  ];
}

export function findingLines({ severity, code, message, remedy, fix }: Finding): string[] {
  const offer = fix ? [`  ${fix.label}: add --fix ${fix.id}`] : [];
  return [`${severity.toUpperCase()} ${code}: ${message}`, `  ${remedy}`, ...offer];
}

const resultParagraphs = (calibration: Calibration, heading = ''): string[][] => [
  [`${heading}${calibration.verdict.toUpperCase()}: ${calibration.summary}`],
  transformLines(calibration),
  ...(isWithoutCamera(calibration)
    ? [pointFacts(calibration).map(([label, text]) => row(label, text))]
    : [qualityLines(calibration)]),
  missLines(calibration),
  answerLines(calibration),
  ...calibration.findings.map(findingLines),
];

function pairLines({ parent, child, matrix, covariance, error95Mm, sharedViews }: CameraPair): string[] {
  const { translation, rotation } = poseFromRows(matrix);
  const along = translation.map(
    (value, k) => `${(1000 * value).toFixed(3)} ± ${(1000 * Math.sqrt(covariance[k][k])).toFixed(3)}`,
  );
  const angles = rpyFromRotation(rotation).map((angle) => `${toDegrees(angle).toFixed(3)}°`);
  return [
    `Camera "${child}" in the optical frame of "${parent}", with Boresight's lens values`,
    row('x, y, z', `${along.join(', ')} mm`),
    row('Roll, pitch, yaw', angles.join(', ')),
    row('95% error', `${error95Mm.toFixed(2)} mm at the working distance`),
    row('Shared views', String(sharedViews)),
  ];
}

/** `session` is the folder that holds the result. `more` adds to both forms of the output. */
export function calibrationOutcome(
  calibration: Calibration,
  session: string,
  more: { json?: object; lines?: string[] } = {},
): Outcome {
  const { cameras, cameraPairs = [] } = calibration;
  const text = paragraphs([
    ...(cameras?.flatMap((camera) => resultParagraphs(camera, `Camera "${camera.name}": `)) ??
      resultParagraphs(calibration)),
    ...cameraPairs.map(pairLines),
    [`Session: ${session}`, ...(more.lines ?? [])],
  ]);
  return { json: { ...calibration, session, ...more.json }, text, failed: overallVerdict(calibration) === 'fail' };
}
