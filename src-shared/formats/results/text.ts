/** Numbers, comments and YAML that every reader takes the same way. */
import { Document, isScalar, visit, type ScalarTag } from 'yaml';
import { InputError } from '@shared/errors';
import { readText, type Document as InputDocument, type InputFile } from '@shared/formats/input/document';
import { isBranch, type Tree } from '@shared/formats/input/markup';
import { numbersIn } from '@shared/formats/input/tree-tables';
import { decodeText } from '@shared/formats/input/text';
import { isRotation } from '@shared/formats/poses/spellings';
import { pose, poseFromRows, type Pose } from '@shared/geometry/pose';
import { nearestRotation, quaternionFromRotation, rotationFromQuaternion } from '@shared/geometry/rotation';

/** Always with a point and never with an exponent: PyYAML reads 1e-7 as text. */
export function decimal(value: number, places = 12): string {
  return value
    .toFixed(places)
    .replace(/(\.\d+?)0+$/, '$1')
    .replace(/^-(?=0\.0$)/, '');
}

export const decimals = (values: readonly number[], separator = ' ', places = 12): string =>
  values.map((value) => decimal(value, places)).join(separator);

/** Leaves out those that do not apply. */
export const sentences = (all: readonly (string | false | undefined)[]): string[] =>
  all.filter((each) => typeof each === 'string');

/** What is said of each camera of a run, under its name. */
export const ofEachCamera = (
  cameras: readonly { manifest: { cameraName?: string }; provenance: readonly string[] }[],
): string[] => cameras.flatMap(({ manifest, provenance }) => [`Camera "${manifest.cameraName}":`, ...provenance]);

function wrapped(sentence: string): string[] {
  const oneLine = sentence.replace(/[\p{C}\p{Z}]+/gu, ' ');
  return (oneLine.match(/\S.{0,104}(?= |$)|\S{1,105}/gu) ?? []).map((line) => line.trimEnd());
}

export const lineComments = (said: readonly string[], mark = '#'): string =>
  said
    .flatMap(wrapped)
    .map((line) => `${mark} ${line}\n`)
    .join('');

/** A comment cannot hold two hyphens together, and xacro can be told to evaluate what follows a dollar sign. */
export function xmlComment(said: readonly string[], verbatim: readonly string[] = []): string {
  const lines = said.flatMap(wrapped).map((line) => line.replace(/-(?=-)/g, '- ').replace(/\$(?=[({])/g, '$ '));
  return `<!--\n${[...lines, ...verbatim].map((line) => `  ${line}\n`).join('')}-->\n`;
}

const FLOAT: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  identify: (value) => typeof value === 'number',
  test: /^-?\d+\.\d+(e-\d+)?$/,
  resolve: Number,
  stringify: ({ value }) => {
    const number = value as number;
    // Variances are too small for a fixed number of decimals.
    return Math.abs(number) < 1e-4 && Math.abs(number) > 1e-15 ? number.toExponential(9) : decimal(number);
  },
};

/** Numbers are written as floats, and bigints as integers. */
export function yamlText(comments: readonly string[], value: unknown): string {
  const yaml = new Document(value, { customTags: (tags) => [FLOAT, ...tags], aliasDuplicateObjects: false });
  visit(yaml, {
    Seq: (_, list) => void (list.flow = list.items.every((item) => isScalar(item) && typeof item.value !== 'string')),
  });
  const style = { defaultStringType: 'QUOTE_DOUBLE', defaultKeyType: 'PLAIN', flowCollectionPadding: false } as const;
  return lineComments(comments) + yaml.toString({ ...style, lineWidth: 0 });
}

export const textOf = ({ name, bytes }: InputFile): string => decodeText(name, bytes);
export const documentOf = (file: InputFile): InputDocument => readText(file.name, textOf(file));

type Named<Key extends string> = Record<Key, number>;

/** As geometry_msgs/Transform. */
export function transformOf(source: Pose): {
  translation: Named<'x' | 'y' | 'z'>;
  rotation: Named<'x' | 'y' | 'z' | 'w'>;
} {
  const [[x, y, z], [qx, qy, qz, w]] = [source.translation, quaternionFromRotation(source.rotation)];
  return { translation: { x, y, z }, rotation: { x: qx, y: qy, z: qz, w } };
}

export function damagedTransform(name: string): InputError {
  return new InputError(`The transform in ${name} is incomplete, or its rotation is not one.`, 'Save it again.');
}

/** NaN for each that is missing. `keys` are separated by spaces. */
export const numbersAt = (tree: Tree | undefined, keys: string): number[] =>
  keys.split(' ').map((key) => (isBranch(tree) ? numbersIn(tree[key])?.[0] : undefined) ?? NaN);

export function poseFromQuaternion(name: string, [x, y, z, qx, qy, qz, qw]: readonly number[]): Pose {
  if (!Number.isFinite(x + y + z) || !isRotation([qx, qy, qz, qw])) throw damagedTransform(name);
  return pose(rotationFromQuaternion([qx, qy, qz, qw]), [x, y, z]);
}

export function poseFromTransform(name: string, tree: Tree | undefined, axes = 'x y z w'): Pose {
  if (!isBranch(tree)) throw damagedTransform(name);
  return poseFromQuaternion(name, [...numbersAt(tree.translation, 'x y z'), ...numbersAt(tree.rotation, axes)]);
}

export function poseFromMatrix(name: string, tree: Tree | undefined, metresPerUnit = 1): Pose {
  const numbers = numbersIn(tree) ?? [];
  const rows = [0, 4, 8].map((at) =>
    numbers.slice(at, at + 4).map((value, k) => (k === 3 ? value * metresPerUnit : value)),
  );
  const { rotation, translation } = poseFromRows(rows);
  if (numbers.length !== 16 || !isRotation(rotation)) throw damagedTransform(name);
  return pose(nearestRotation(rotation), translation);
}

export const nameIn = (tree: Tree | undefined): string | undefined =>
  typeof tree === 'string' && tree ? tree : undefined;
