/** A calibration to sign and file: one HTML page with no scripts and nothing to fetch. */
import { answerFor } from '@shared/diagnosis/answers';
import type { Calibration, Finding } from '@shared/calibration/result';
import type { Comparison } from '@shared/diagnosis/comparison';
import { VERDICT_NAMES } from '@shared/diagnosis/verdict-names';
import { withoutFlags } from '@shared/formats/window-words';
import { errorInWords, faring, otherAnswers, useWords } from '@shared/formats/results/answer-words';
import { equipmentOf, type Manifest, type StoredResult, type StoredView } from '@shared/formats/session';
import { poseFromRows } from '@shared/geometry/pose';
import { rpyFromRotation } from '@shared/geometry/rotation';
import { toDegrees } from '@shared/geometry/units';
import { formatTarget } from '@shared/targets/spec';
import { markup, type Content, type Html } from './html';
import { budgetPlot, coveragePlot, viewPlot } from './plots';
import { STYLE } from './style';
import { coefficientNames, lensOf } from '@shared/camera/intrinsics';
import { pointFacts } from '@shared/formats/results/point-words';

export interface ReportContent {
  readonly name: string;
  readonly manifest: Manifest;
  readonly result: StoredResult;
  readonly views: readonly StoredView[];
  readonly notes: string;
  readonly problems: readonly string[];
  readonly baseline: (Comparison & { name: string }) | null;
}

const SEVERITIES = { ...VERDICT_NAMES, info: 'Note' };

const when = (iso: string): string => `${iso.slice(0, 16).replace('T', ' ')} UTC`;
const amount = (value: number | null | undefined, places: number, unit: string): string | undefined =>
  typeof value === 'number' ? `${value.toFixed(places)}${unit}` : undefined;

const facts = (rows: readonly (readonly [string, Content])[]): Html =>
  markup`<dl>${rows.map(([label, value]) => value && markup`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`;

const section = (title: string, content: Content): Content => content && markup`<h2>${title}</h2>${content}`;

function cellFacts({ name, manifest, result }: ReportContent): Html {
  const equipment = new Map(equipmentOf(manifest));
  const blank = 'not recorded';
  for (const label of ['Robot serial', 'Camera serial']) equipment.set(label, equipment.get(label) ?? blank);
  return facts([
    ['Name', name],
    ['Cell', manifest.cell?.name || blank],
    ['Operator', manifest.operator || blank],
    ['Recorded', when(manifest.created)],
    ['Solved', when(result.created)],
    ['Setup', result.calibration.setup === 'eye-in-hand' ? 'Camera on the wrist' : 'Fixed camera'],
    ['Target', manifest.target ? formatTarget(manifest.target) : manifest.source.replace('-', ' ')],
    ...equipment,
  ]);
}

const matrixTable = (caption: string, matrix: number[][]): Html =>
  markup`<table><caption>${caption}</caption>${matrix.map(
    (row) => markup`<tr class="matrix">${row.map((value) => markup`<td>${value.toFixed(6)}</td>`)}</tr>`,
  )}</table>`;

function transformSection(calibration: Calibration): Content {
  const {
    transform: { matrix, parent, child },
    accuracy,
    mapping,
    tip,
  } = calibration;
  if (mapping || tip)
    return [facts(pointFacts(calibration)), mapping && matrixTable('From pixels to metres', mapping.matrix)];
  if (!matrix) return markup`<p>The views do not determine a transform.</p>`;
  const { translation, rotation } = poseFromRows(matrix);
  const rows = [...'xyz'].map((axis, k) => {
    const [along, about] = [amount(accuracy?.sigmaMm[k], 2, ' mm'), amount(accuracy?.sigmaDeg[k], 3, '°')];
    const position = along ? `${(1000 * translation[k]).toFixed(2)} ± ${along}` : 'undetermined';
    return markup`<tr><th>${axis}</th><td>${position}</td><td>${about ? `± ${about}` : 'undetermined'}</td></tr>`;
  });
  const isTurnKnown = accuracy?.sigmaDeg.every((sigma) => sigma !== null);
  const isKnown = isTurnKnown && accuracy?.sigmaMm.every((sigma) => sigma !== null);
  const angles = rpyFromRotation(rotation).map((angle) => amount(toDegrees(angle), 3, '°'));
  return markup`<p>${child} in ${parent}. ± is one standard deviation.</p>
<div class="columns"><div><table><tr><th>Axis</th><th>Position</th><th>Turn about it</th></tr>${rows}</table>
${isTurnKnown && markup`<p>Roll, pitch, yaw: ${angles.join(', ')}</p>`}</div>
${isKnown && matrixTable('Matrix, metres', matrix)}</div>`;
}

function accuracySection({ accuracy, views, targetScale, estimator, budget }: Calibration): Content {
  return [
    facts([
      ['The tool misses by, 19 times in 20', amount(accuracy?.pickError95Mm, 2, ' mm')],
      ['95% error', errorInWords(accuracy)],
      ['Tolerance', amount(accuracy?.toleranceMm, 2, ' mm') ?? 'not set'],
      ['Held-out error', amount(accuracy?.heldOutMm, 2, ' mm')],
      ['Image residual', amount(accuracy?.rmsPx, 2, ' px')],
      ['Views used', `${views.used} of ${views.total}`],
      ['Print scale', amount(100 * targetScale, 2, '% of the stated size')],
      ['Estimator', estimator],
    ]),
    budget && markup`<p>${budget.advice}</p>`,
  ];
}

function useSection({ calibration, options }: StoredResult): Content {
  const others = otherAnswers(calibration);
  if (others.length === 0) return undefined;
  return [
    markup`<p>${!options.use && 'No use was stated. '}This report is for software that measures with <b>${useWords(calibration).phrase}</b>. Other uses have their own transforms:</p>`,
    markup`<ul>${others.map((answer) => markup`<li>${useWords(answer).label}: ${faring(answer)}</li>`)}</ul>`,
  ];
}

function lensSection(calibration: Calibration): Content {
  const { intrinsics, use, withGivenIntrinsics: given } = calibration;
  if (!intrinsics) return undefined;
  const depth = answerFor(calibration, use)?.depthCorrection;
  const lenses = [
    ['Of this result', intrinsics] as const,
    ...(given && use === 'refined' ? [["The camera's own", given.intrinsics] as const] : []),
  ];
  const rows = lenses.map(([label, { fx, fy, cx, cy, distortion }]) => {
    const cells = [
      ...[fx, fy, cx, cy].map((value) => value.toFixed(2)),
      ...distortion.map((value) => value.toFixed(4)),
    ];
    return markup`<tr><th>${label}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`;
  });
  const heads = ['fx', 'fy', 'cx', 'cy', ...coefficientNames(intrinsics)].map((name) => markup`<th>${name}</th>`);
  return markup`<table class="lenses"><tr><th>${intrinsics.width}×${intrinsics.height}, ${lensOf(intrinsics).rosName}</th>${heads}</tr>${rows}</table>
${depth && markup`<p>Depth correction: subtract ${amount(1000 * depth.bias, 2, ' mm')} from each reading, and divide by ${amount(1 + depth.scale, 5, '')}.</p>`}`;
}

function plots({ result: { calibration }, views }: ReportContent): Content {
  const drawn = [
    viewPlot('Held-out error of each view, mm', calibration.residuals, 'heldOutMm'),
    viewPlot('Image residual of each view, px', calibration.residuals, 'rmsPx'),
    views[0] &&
      coveragePlot(
        views[0].image,
        views.flatMap(({ detection }) => detection.points),
      ),
    budgetPlot(calibration.budget),
  ];
  return drawn.some(Boolean) && markup`<div class="columns">${drawn}</div>`;
}

const finding = ({ severity, message, remedy }: Finding): Html =>
  markup`<p class="finding ${severity}"><b>${SEVERITIES[severity]}</b><br>${withoutFlags(`${message} ${remedy}`)}</p>`;

export function reportPage(content: ReportContent): string {
  const { manifest, result, notes, problems, baseline } = content;
  const { calibration } = result;
  const { verdict, summary, findings } = calibration;
  const title = `Hand-eye calibration report${manifest.source === 'simulated' ? ' (simulated cell)' : ''}`;
  const fixes = result.options.fixes ?? [];
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}: ${manifest.cell?.name ?? manifest.id}</title><style>${STYLE}</style></head>
<body><main><h1>${title}</h1>
<p class="verdict ${verdict}"><strong>${VERDICT_NAMES[verdict]}${verdict === 'fail' && ': do not use'}</strong>${summary}</p>
${cellFacts(content)}
${section('Use', useSection(result))}
${section('Transform', transformSection(calibration))}
${section('Uncertainty', accuracySection(calibration))}
${section('Findings', findings.length ? findings.map(finding) : markup`<p>None.</p>`)}
${section('Corrections applied', fixes.length > 0 && markup`<p>${fixes.join(', ')}</p>`)}
${section('Against the baseline', baseline && markup`<p>${baseline.name}: ${baseline.summary}</p>`)}
${section('Plots', plots(content))}
${section('Intrinsics', lensSection(calibration))}
${section('Damage to the session', problems.length > 0 && markup`<p>${problems.join(' ')}</p>`)}
${section('Notes', notes && markup`<p class="notes">${notes}</p>`)}
<div class="signatures"><span>Calibrated by</span><span>Date</span><span>Approved by</span><span>Date</span></div>
<small>Session ${manifest.id}, result ${result.number}. Boresight ${result.software}.</small>
</main></body></html>
`.source;
}
