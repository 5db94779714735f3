/** Boresight's own YAML and JSON: the transform in every usual spelling, with the intrinsics it goes with. */
import type { Intrinsics } from '@shared/camera/intrinsics';
import { InputError } from '@shared/errors';
import { USES } from '@shared/calibration/problem';
import type { Document } from '@shared/formats/input/document';
import { isBranch } from '@shared/formats/input/markup';
import { readIntrinsics } from '@shared/formats/intrinsics';
import { settingsOf, statedSetup } from '@shared/formats/stated';
import { rowsFromPose, type Pose } from '@shared/geometry/pose';
import { rpyFromRotation } from '@shared/geometry/rotation';
import type { ExportContent, ExportFormat, ImportedResult, ReadBack } from './format';
import { documentOf, nameIn, ofEachCamera, poseFromMatrix, transformOf, yamlText } from './text';

const lens = ({ width, height, fx, fy, cx, cy, lensModel = 'brown', distortion }: Intrinsics): object => ({
  width: BigInt(width),
  height: BigInt(height),
  ...{ fx, fy, cx, cy, lensModel, distortion },
});

function describe(content: ExportContent): object {
  const {
    parent,
    child,
    intrinsics,
    depthCorrection,
    withGivenIntrinsics: given,
    manifest,
    result,
    calibration,
  } = content;
  const { setup, use, verdict, accuracy, targetScale } = calibration;
  const spelled = (source: Pose): object => {
    const [roll, pitch, yaw] = rpyFromRotation(source.rotation);
    return { parent, child, ...transformOf(source), rpy: { roll, pitch, yaw }, matrix: rowsFromPose(source) };
  };
  return {
    format: 'boresight-calibration',
    version: 1n,
    session: manifest.id,
    created: result.created,
    setup,
    use,
    correctedArm: content.isForCorrectedArm || undefined,
    verdict,
    transform: spelled(content.parentFromChild),
    intrinsics: intrinsics && lens(intrinsics),
    depthCorrection,
    withGivenIntrinsics: given
      ? {
          verdict: given.answer.verdict,
          pickError95Mm: given.answer.accuracy?.pickError95Mm,
          error95Mm: given.answer.accuracy?.error95Mm,
          transform: spelled(given.parentFromChild),
          intrinsics: lens(given.answer.intrinsics!),
        }
      : null,
    targetScale,
    accuracy: accuracy && {
      frame: calibration.transform.parent,
      sigmaMm: accuracy.sigmaMm,
      sigmaDeg: accuracy.sigmaDeg,
      pickError95Mm: accuracy.pickError95Mm,
      error95Mm: accuracy.error95Mm,
      workingDistanceMm: accuracy.workingDistanceMm,
      heldOutMm: accuracy.heldOutMm,
    },
  };
}

/** The first camera's, with the list of all and the poses between them. */
function describeAll(cameras: readonly ExportContent[]): object {
  const { cameraPairs = [] } = cameras[0].result.calibration;
  return {
    ...describe(cameras[0]),
    cameras: cameras.map((content) => ({ name: content.manifest.cameraName, ...describe(content) })),
    cameraPairs: cameraPairs.map(({ intrinsics, sharedViews, ...pair }) => ({
      ...pair,
      sharedViews: BigInt(sharedViews),
      intrinsics: intrinsics.map(lens),
    })),
  };
}

/** An export, or what `--json` printed. */
export function readBoresight(document: Document): ImportedResult | undefined {
  const { transform, verdict, version, format, use, withGivenIntrinsics } = settingsOf(document);
  if (!isBranch(transform) || !verdict) return undefined;
  if (format && Number(version) > 1)
    throw new InputError(`${document.name} is from a newer Boresight.`, 'Update Boresight.');
  return {
    kind: 'Boresight calibration',
    use: USES.find((each) => each === use),
    isRefined: Boolean(withGivenIntrinsics),
    setup: statedSetup(document),
    parent: nameIn(transform.parent),
    child: nameIn(transform.child),
    parentFromChild: poseFromMatrix(document.name, transform.matrix),
  };
}

const CONVENTIONS = 'The transform maps child coordinates into the parent frame. Metres and radians; rpy as in URDF.';

function readBack(document: Document): ReadBack {
  const { intrinsics: tree } = settingsOf(document);
  return { ...readBoresight(document), intrinsics: tree ? readIntrinsics({ name: document.name, tree }) : undefined };
}

/** `text` spells a value, with its comments. */
function writers(text: (comments: string[], value: object) => string): Pick<ExportFormat, 'write' | 'several'> {
  return {
    write: (content) => text([...content.provenance, CONVENTIONS], describe(content)),
    several: {
      write: (cameras) => text([...ofEachCamera(cameras), CONVENTIONS], describeAll(cameras)),
      readBack(file) {
        const { cameras } = settingsOf(documentOf(file));
        return Array.isArray(cameras) ? cameras.map((tree) => readBack({ name: file.name, tree })) : [];
      },
    },
  };
}

export const YAML: ExportFormat = {
  id: 'yaml',
  label: 'YAML',
  fileName: 'calibration.yaml',
  attachBy: 'optical',
  carriesIntrinsics: true,
  ...writers(yamlText),
  readBack: (file) => readBack(documentOf(file)),
};

export const JSON_FORMAT: ExportFormat = {
  ...YAML,
  id: 'json',
  label: 'JSON',
  fileName: 'calibration.json',
  ...writers(
    (comments, value) =>
      `${JSON.stringify({ ...value, comments }, (_, each) => (typeof each === 'bigint' ? Number(each) : each), 2)}\n`,
  ),
};
