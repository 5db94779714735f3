/** Finds the target in a recording's images, and lets what is found settle what the files leave open. */
import type { ImageSize, Intrinsics } from '@shared/camera/intrinsics';
import type { Registration } from '@shared/camera/registration';
import type { Finding } from '@shared/calibration/result';
import { guessIntrinsics } from '@shared/calibration/initialise/guess-intrinsics';
import type { Setup } from '@shared/robot/setup';
import { depthUnitInWords } from '@shared/formats/input/depth';
import { chooseDepthUnit, depthAgreement } from '@shared/formats/input/depth-evidence';
import { orientedSize } from '@shared/formats/input/orientation';
import { targetFits, type Evidence } from '@shared/formats/poses/views';
import { indexOfLeast, median } from '@shared/geometry/statistics';
import type { FlangePose } from '@shared/robot/arm';
import type { Detection } from '@shared/targets/detection';
import type { Target } from '@shared/targets/target';
import type { PictureFiles } from '@main/platform/picture-files';
import type { Job } from '@main/platform/progress';
import { depthUnused } from '@main/sessions/depth-files';
import { intrinsicsTurned, type StatedLens } from '@main/sessions/lens-files';
import { recordingPoses, type RecordedPoses, type Recording } from '@main/sessions/recording';
import type { VisionPool } from '@main/workers/vision-pool';
import { checkTargetSeen, findOtherPrint } from '@main/workstation/find-target';
import { chooseSeries } from './choose-series';

export interface MeasureRequest {
  readonly folder: string;
  readonly target: Target;
  readonly setup: Setup;
  readonly registration?: Registration;
  /** Metres, if the operator stated it. */
  readonly depthUnit?: number;
}

/** One way to read the images, with what they then show. */
interface Look extends Evidence {
  readonly images: readonly PictureFiles[];
  readonly detections: readonly Detection[];
}

/** Looks again at the images, each changed so. */
type LookAgain = (last: Look, change: (image: PictureFiles) => Partial<PictureFiles>) => Promise<Look>;

/** The other reading is taken only if it fits this much better. */
const CLEARLY_BETTER = 0.7;
/** Depth that lies on the colour image follows the target's distance to a percent or two. */
const MOST_SCATTER = 0.06;
/** Metres. A target that seems further away is more likely in another unit. */
const FURTHEST_USUAL = 2.5;

const shapeGap = (a: ImageSize, b: ImageSize): number =>
  Math.abs(Math.log((a.width * b.height) / (a.height * b.width)));
const inPixels = ({ width, height }: ImageSize): string => `${width}×${height}`;
const depthsIn = ({ points }: Look): number[] => points.flat().flatMap(({ depth }) => depth?.z ?? []);
const scatterOf = (look: Look): number | undefined => depthAgreement(look)?.scatter;
const withoutDepth = (): Partial<PictureFiles> => ({ depth: undefined });
const ALIGN =
  'Save depth aligned to colour, or measure the registration with the camera check and give it (--registration).';

/** A depth file has no tag. Its shape says whether it lies like the stored image, and else the target does. */
async function orientDepth(
  stored: Look,
  size: ImageSize,
  depth: ImageSize,
  again: LookAgain,
): Promise<[Look, Finding[]]> {
  const tag = stored.images.find(({ orientation = 1 }) => orientation !== 1)?.orientation;
  if (!tag) return [stored, []];
  const lead = shapeGap(depth, size) - shapeGap(orientedSize(depth, tag), size);
  const turned = lead < 0 ? stored : await again(stored, ({ orientation }) => ({ depthOrientation: orientation }));
  const [asStored, asTurned] = [stored, turned].map((look) => scatterOf(look) ?? Infinity);
  const look = lead === 0 && asStored < CLEARLY_BETTER * asTurned ? stored : turned;
  const message = `The depth images ${look === stored ? 'were left as stored, since they already lie that way' : 'were turned with the colour images'}.`;
  return [look, [{ code: 'image-orientation', severity: 'info', message, remedy: 'Nothing needs doing.' }]];
}

async function settleUnit(
  look: Look,
  poses: readonly FlangePose[],
  usual: number,
  again: LookAgain,
): Promise<[Look, Finding[]]> {
  const choice = chooseDepthUnit(look, poses, usual);
  const reading = median(depthsIn(look)) / usual;
  const onTarget = `They read about ${Number(reading.toPrecision(3))} on the target`;
  if (!choice.unit) {
    const why = `${onTarget}, which fits its distance in no usual unit.`;
    const remedy = "Check the target's size, and state the length of one step of depth (--depth-unit).";
    return [await again(look, withoutDepth), [depthUnused(why, remedy)]];
  }
  const { unit, by } = choice;
  if (unit === 0.001 && by !== 'default') return [look, []];
  const why = {
    target: "which fits the target's distance",
    motion: "which fits the robot's motion",
    default: 'as is usual; nothing in the recording could check that',
  }[by];
  const finding: Finding = {
    code: 'depth-units',
    severity: by === 'default' && reading * unit > FURTHEST_USUAL ? 'warn' : 'info',
    message: `The depth images were read in ${depthUnitInWords(unit)}, ${why}. That puts the target ${(1000 * reading * unit).toFixed(0)} mm from the camera.`,
    remedy: 'If that is wrong, state the length of one step of depth (--depth-unit).',
  };
  return [unit === usual ? look : await again(look, () => ({ metresPerUnit: unit })), [finding]];
}

/** Why the depth cannot be used, if it cannot. */
function depthFault(look: Look, size: ImageSize, depthSize: ImageSize, isRegistered: boolean): Finding | undefined {
  if (!isRegistered && shapeGap(depthSize, size) > 0.02) {
    return depthUnused(
      `They are ${inPixels(depthSize)}, so they are not aligned to the ${inPixels(size)} colour images.`,
      ALIGN,
    );
  }
  if (depthsIn(look).length === 0) {
    return depthUnused(
      'They hold no readings on the target.',
      "Keep the target beyond the depth camera's least range.",
    );
  }
  const scatter = scatterOf(look) ?? 0;
  if (scatter <= MOST_SCATTER) return undefined;
  const why = `They miss the target's distance by ${(100 * scatter).toFixed(0)}% from point to point.`;
  return depthUnused(why, `Check that each belongs to its colour image. ${ALIGN}`);
}

async function settleDepth(
  first: Look,
  { size, depth }: Recording,
  poses: readonly FlangePose[],
  { registration, depthUnit }: MeasureRequest,
  again: LookAgain,
): Promise<[Look, Finding[]]> {
  if (!depth) return [first, []];
  const [look, findings] = await orientDepth(first, size, depth.size, again);
  const depthSize = orientedSize(depth.size, look.images[0].depthOrientation ?? 1);
  const fault = depthFault(look, size, depthSize, registration !== undefined);
  if (fault) return [await again(look, withoutDepth), [fault]];
  if (!registration && depthSize.width !== size.width) {
    const message = `The ${inPixels(depthSize)} depth images were taken to show the same view as the ${inPixels(size)} colour images.`;
    findings.push({ code: 'depth-files', severity: 'info', message, remedy: `If they do not: ${ALIGN}` });
  }
  const [settled, ofUnit] = depthUnit ? [look, []] : await settleUnit(look, poses, depth.usualUnit, again);
  return [settled, [...findings, ...ofUnit]];
}

export interface Measured extends Pick<Look, 'images' | 'detections' | 'target'>, Omit<RecordedPoses, 'views'> {
  readonly size: ImageSize;
  readonly intrinsics?: Intrinsics;
}

/** Of the intrinsics that the files offer, those under which the target keeps its shape best. */
function bestLens({ lenses }: Recording, look: Look): StatedLens {
  const missWith = (intrinsics = look.intrinsics): number =>
    median(targetFits({ ...look, intrinsics }).views.map(({ rmsPx }) => rmsPx));
  const lens =
    lenses[lenses.length > 1 ? Math.max(0, indexOfLeast(lenses.map((each) => missWith(each.intrinsics)))) : 0];
  if (!lens.turnedIntrinsics) return lens;
  const isTurned = missWith(lens.turnedIntrinsics) < CLEARLY_BETTER * missWith(lens.intrinsics);
  const intrinsics = isTurned ? lens.turnedIntrinsics : lens.intrinsics;
  return { intrinsics, findings: [...lens.findings, intrinsicsTurned(isTurned)] };
}

export async function measureRecording(
  vision: VisionPool,
  likeliest: Recording,
  request: MeasureRequest,
  job: Job,
): Promise<Measured> {
  const { folder, setup, registration } = request;
  let print: Awaited<ReturnType<typeof findOtherPrint>>;
  const lookAt = async (of: Recording, images: readonly PictureFiles[], stated?: Intrinsics): Promise<Look> => {
    const detect = (): Promise<Detection[]> =>
      vision.detectSeries(images, print?.target ?? request.target, { intrinsics: stated, setup }, job);
    let detections = await detect();
    if (!print && (print = await findOtherPrint(vision, images, request.target, detections, job)))
      detections = await detect();
    const target = print?.target ?? request.target;
    checkTargetSeen(detections, target, folder, of.findings);
    const intrinsics = stated ?? guessIntrinsics(target, of.size, detections);
    return { images, detections, target, setup, intrinsics, points: detections.map(({ points }) => points) };
  };
  const { recording, look: first } = await chooseSeries(likeliest, (each) => {
    const metresPerUnit = request.depthUnit ?? each.depth?.usualUnit;
    return lookAt(
      each,
      each.images.map((image) => ({ ...image, registration, metresPerUnit })),
      each.intrinsics,
    );
  });
  const { intrinsics, findings: ofLens } = bestLens(recording, first);
  const whole = intrinsics === recording.intrinsics ? first : await lookAt(recording, first.images, intrinsics);

  const { views, findings, ...robot } = recordingPoses(recording, whole);
  const kept = <Item>(items: readonly Item[]): Item[] => views.map((view) => items[view]);
  const look = { ...whole, images: kept(whole.images), detections: kept(whole.detections), points: kept(whole.points) };
  const again: LookAgain = (last, change) =>
    lookAt(
      recording,
      last.images.map((image) => ({ ...image, ...change(image) })),
      intrinsics,
    );
  const [{ images, detections }, ofDepth] = await settleDepth(look, recording, robot.poses, request, again);
  return {
    ...robot,
    images,
    detections,
    size: recording.size,
    target: look.target,
    intrinsics,
    findings: [...findings, ...(print ? [print.finding] : []), ...ofLens, ...ofDepth],
  };
}
