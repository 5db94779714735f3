import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { InputError } from '@shared/errors';
import { readDocument } from '@shared/formats/input/document';
import { numbersFromPose, parsePoseFormat, POSE_FORMATS, type PoseFormat } from '@shared/formats/poses/format';
import { readingsOf } from '@shared/formats/poses/readings';
import { noPoses, preferred, seriesInDocument } from '@shared/formats/poses/series';
import { SPELLINGS } from '@shared/formats/poses/spellings';
import { parsePose } from '@shared/formats/poses/typed';
import { matchImages } from '@shared/formats/poses/match';
import { settleReading } from '@shared/formats/poses/views';
import { pose, rowsFromPose, type Pose } from '@shared/geometry/pose';
import { npy as npyOf } from '@test/support/files';
import { anyRotation, expectSamePose, withinReachOf } from '@test/support/geometry';
import { syntheticProblem } from '@test/support/synthetic';

const { problem } = syntheticProblem({ seed: 3, views: 9 });
const truth: Pose[] = problem.views.map((view) => view.baseFromFlange);
const images = truth.map((_, k) => `${k}.png`);
const evidence = { ...problem, points: problem.views.map((view) => view.points) };

async function read(name: string, content: string | Uint8Array, format?: string, seen = evidence) {
  const document = await readDocument({ name, bytes: typeof content === 'string' ? strToU8(content) : content });
  const series = seriesInDocument(document);
  if (series.length === 0) throw noPoses(document);
  return settleReading(
    readingsOf(
      preferred(series).map((each) => matchImages(each, images, 'images')),
      parsePoseFormat(format),
    ),
    seen,
  );
}

async function expectTruth(...input: Parameters<typeof read>) {
  const { poses, findings } = await read(...input);
  expect(poses).toHaveLength(truth.length);
  poses.forEach((each, k) => expectSamePose(each, truth[k], 1e-6));
  return findings.map(({ code }) => code);
}

const formatOf = (id: string) => ({ length: 'm', angle: 'rad', ...parsePoseFormat(id) }) as PoseFormat;
const rowsAs = (id: string) =>
  truth.map((each) => numbersFromPose(each, formatOf(id)).map((value) => Number(value.toFixed(8))));
const lines = <Row>(rows: Row[], write: (row: Row, k: number) => string) => `${rows.map(write).join('\n')}\n`;
const table = (header: string, id: string, mark = ',') =>
  (header && `${header}\n`) + lines(rowsAs(id), (row) => row.join(mark));
const keyed = (keys: string, row: number[]) => Object.fromEntries(keys.split(' ').map((key, k) => [key, row[k]]));
const matrices = truth.map(rowsFromPose);
const CLEAN = table('x,y,z,qx,qy,qz,qw', 'xyzw');

const npy = (shape: number[], values: number[], fortran = false) => npyOf(shape, Float64Array.from(values), fortran);

function workbook(rows: (string | number)[][]) {
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relations = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const cell = (value: string | number, at: string) =>
    typeof value === 'number'
      ? `<c r="${at}"><v>${value}</v></c>`
      : `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const data = rows.map(
    (row, r) => `<row r="${r + 1}">${row.map((value, c) => cell(value, 'ABCDEFGH'[c] + (r + 1))).join('')}</row>`,
  );
  return zipSync({
    'xl/workbook.xml': strToU8(
      `<workbook ${main} xmlns:r="${relations}"><sheets><sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>`,
    ),
    'xl/_rels/workbook.xml.rels': strToU8(
      `<Relationships><Relationship Id="a" Type="${relations}/worksheet" Target="worksheets/a.xml"/></Relationships>`,
    ),
    'xl/worksheets/a.xml': strToU8(`<worksheet ${main}><sheetData>${data.join('')}</sheetData></worksheet>`),
  });
}

describe('the clean file, however it was saved', () => {
  const changes: Record<string, (text: string) => string> = {
    title: (text) => `Cell 3, taught on 2026-01-05\n\n${text}`,
    blankRows: (text) => text.replaceAll('\n', '\n\n'),
    upperCase: (text) => text.toUpperCase(),
    index: (text) =>
      lines(text.trimEnd().split('\n'), (line, k) =>
        /^x/i.test(line) ? `,${line}` : /,.*,/.test(line) ? `${k},${line}` : line,
      ),
    trailingCommas: (text) => text.replaceAll('\n', ',\n'),
    quoted: (text) => text.replace(/[^,\n]+/g, '"$&"'),
  };
  const marks = [
    (text: string) => text,
    (text: string) => text.replaceAll(',', '\t'),
    (text: string) => text.replaceAll(',', ';').replaceAll('.', ','),
  ];
  const encodings = [
    (text: string) => Buffer.from(text),
    (text: string) => Buffer.from(`\uFEFF${text}`),
    (text: string) => Buffer.from(text, 'utf16le'),
    (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  ];

  it('gives the same poses, with nothing to report', async () => {
    const choices = [
      fc.subarray(Object.keys(changes)),
      fc.constantFrom(...marks),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom(...encodings),
    ] as const;
    await fc.assert(
      fc.asyncProperty(...choices, async (names, mark, lineEnd, encode) => {
        const text = mark(names.reduce((changed, name) => changes[name](changed), CLEAN));
        expect(await expectTruth('poses.csv', encode(text.replaceAll('\n', lineEnd)))).toEqual([]);
      }),
    );
  });
});

describe('other spellings', () => {
  it.for<[string, string | Uint8Array]>([
    ['w-first.csv', table('x,y,z,qw,qx,qy,qz', 'wxyz')],
    [
      'ros-topic.csv',
      table(
        'field.pose.position.x,field.pose.position.y,field.pose.position.z,field.pose.orientation.x,field.pose.orientation.y,field.pose.orientation.z,field.pose.orientation.w',
        'xyzw',
      ),
    ],
    ['units.tsv', table('X (mm)\tY (mm)\tZ (mm)\tRoll (°)\tPitch (°)\tYaw (°)', 'rpy:mm:deg', '\t')],
    ['inches.csv', table('x_in,y_in,z_in,rx,ry,rz', 'rotvec:in')],
    ['kuka.csv', table('X;Y;Z;A;B;C', 'kuka', ';')],
    ['fanuc.csv', table('X,Y,Z,W,P,R', 'fanuc')],
    ['yaskawa.csv', table('X,Y,Z,Rx,Ry,Rz', 'yaskawa')],
    ['abb.csv', table('x,y,z,q1,q2,q3,q4', 'abb')],
    ['rtde.csv', table([0, 1, 2, 3, 4, 5].map((k) => `actual_TCP_pose_${k}`).join(' '), 'rotvec', ' ')],
    ['ur.script', lines(rowsAs('rotvec'), (row) => `  movel(p[${row.join(', ')}], a=1.2, v=0.25)`)],
    [
      'kuka.dat',
      lines(
        rowsAs('kuka'),
        ([x, y, z, a, b, c], k) => `DECL E6POS XP${k}={X ${x},Y ${y},Z ${z},A ${a},B ${b},C ${c},S 2,T 35,E1 0.0}`,
      ),
    ],
    [
      'fanuc.ls',
      lines(
        rowsAs('fanuc'),
        ([x, y, z, w, p, r], k) =>
          `P[${k}]{\n GP1:\n UF : 0, UT : 1,\n X = ${x} mm, Y = ${y} mm, Z = ${z} mm,\n W = ${w} deg, P = ${p} deg, R = ${r} deg\n};`,
      ),
    ],
    [
      'abb.mod',
      lines(
        rowsAs('abb'),
        (row, k) =>
          `CONST robtarget p${k}:=[[${row.slice(0, 3)}],[${row.slice(3)}],[0,0,-1,0],[9E+09,9E+09,9E+09,9E+09,9E+09,9E+09]];`,
      ),
    ],
    ['abb-bare.txt', lines(rowsAs('abb'), (row) => `[[${row.slice(0, 3)}],[${row.slice(3)}]]`)],
    ['yaskawa.jbi', `/JOB\n//POS\n///RECTAN\n${lines(rowsAs('yaskawa'), (row, k) => `C0000${k}=${row}`)}`],
    ['q0.csv', table('x,y,z,q0,qx,qy,qz', 'wxyz')],
    ['units-and-totals.csv', `${table('X,Y,Z,A,B,C\nmm,mm,mm,deg,deg,deg', 'kuka')}Total,1,2,3,4,5,6`],
    ['named-rows.txt', lines(rowsAs('rotvec'), (row, k) => `pose_${k}: ${row.join(', ')}`)],
    [
      'two-rows.txt',
      lines(rowsAs('xyzw'), (row) => `position: ${row.slice(0, 3).join(' ')}\norientation: ${row.slice(3).join(' ')}`),
    ],
    [
      'tf-echo.txt',
      lines(
        rowsAs('xyzw'),
        (row) => `At time 1.5\n- Translation: [${row.slice(0, 3)}]\n- Rotation: in Quaternion [${row.slice(3)}]`,
      ),
    ],
    ['stacked.txt', lines(matrices, (rows) => lines(rows, (row) => row.join(' ')))],
    ['three-rows.txt', lines(matrices, (rows) => lines(rows.slice(0, 3), (row) => row.join('\t')))],
    ['flat.csv', lines(matrices, (rows) => rows.slice(0, 3).join())],
    ['printed.txt', lines(matrices, (rows) => `[[${rows.map((row) => row.join('  ')).join(']\n [')}]]`)],
    ['matrices.json', JSON.stringify({ poses: matrices })],
    [
      'records.json',
      JSON.stringify(
        rowsAs('xyzw').map((row) => ({ position: keyed('x y z', row), orientation: keyed('x y z w', row.slice(3)) })),
      ),
    ],
    ['lines.jsonl', lines(rowsAs('rotvec'), (row, k) => JSON.stringify({ frame: k, tcp_pose: row }))],
    [
      'named.yaml',
      stringify(Object.fromEntries(rowsAs('xyzw').map((row, k) => [`pose_${k + 5}`, keyed('x y z qx qy qz qw', row)]))),
    ],
    ['stack.npy', npy([9, 4, 4], matrices.flat(2))],
    [
      'columns.npy',
      npy(
        [9, 7],
        [...Array(7).keys()].flatMap((c) => rowsAs('xyzw').map((row) => row[c])),
        true,
      ),
    ],
    ['archive.npz', zipSync({ 'poses.npy': npy([9, 6], rowsAs('rotvec').flat()) })],
    [
      'sheet.xlsx',
      workbook([['Cell 3'], ['No.', 'X', 'Y', 'Z', 'A', 'B', 'C'], ...rowsAs('kuka').map((row, k) => [k + 1, ...row])]),
    ],
  ])('%s', async ([name, content]) => void (await expectTruth(name, content)));
});

describe('as controllers and programs write them', () => {
  const rotationFirst = (id: string) => lines(rowsAs(id), (row) => [...row.slice(3), ...row.slice(0, 3)].join());
  const literal = (row: number[]) => `p[${row.join(', ')}]`;
  const travel = (k: number) => 400 * (k % 3);
  const rail = (included: number) =>
    `X,Y,Z,A,B,C,E1\n${lines(rowsAs('kuka'), (row, k) => [...row.with(1, row[1] + included * travel(k)), travel(k)].join())}`;
  it.for<[string, string, string?]>([
    ['angles in radians before the position', rotationFirst('rpy:mm:rad')],
    ['angles in degrees before the position', rotationFirst('ypr:m:deg')],
    ['thousandths of a millimetre and of a degree', table('', 'rpy:um:mdeg')],
    ['a units row of dashes', CLEAN.replace('\n', '\n-,-,-,-,-,-,-\n')],
    ['a rail that carries the base', rail(1), 'external-axis'],
    ['a rail that the poses include', rail(0), 'external-axis'],
    [
      'a URScript with a TCP and a feature',
      `def run():\n  global grip = p[0, 0, 0.2, 0, 0, 0]\n  set_tcp(grip)\n  Plane = p[1, 0, 0, 0, 0, 0]\n${lines(rowsAs('ur'), (row, k) => `  w${k} = ${literal(row)}`)}${lines(truth, (_, k) => `  movej(get_inverse_kin(w${k}), a=1)`)}end`,
    ],
    [
      'a log with times and wrapped arrays',
      lines(
        rowsAs('ur'),
        (row, k) =>
          `2025-03-01 10:00:0${k},120 saved image ${k}\n2025-03-01 10:00:0${k},125 \x1b[32mrobot pose ${k}:\x1b[0m [${row.slice(0, 4).join(' ')}\n ${row.slice(4).join(' ')}]\ncorners found: 1 2 3`,
      ),
    ],
  ])('%s', async ([, text, code]) => {
    const codes = await expectTruth('a.txt', text);
    if (code) expect(codes).toContain(code);
  });

  const halcon = (type: number, [x, y, z, ...turn]: number[], unit: string) =>
    `# Used representation type:\r\nf ${type}\r\n\r\n# Rotation angles [deg] or Rodriguez vector:\r\nr ${turn.join(' ')}\r\n# Translation vector (x y z [${unit}]):\r\nt ${x} ${y} ${z}\r\n`;
  it("HALCON's types, in their stated units", () =>
    fc.assert(
      fc.asyncProperty(
        anyRotation,
        fc.constantFrom([0, 'euler-xyz:m:deg'] as const, [2, 'rpy:mm:deg'] as const),
        async (rotation, [type, id]) => {
          const written = pose(rotation, [0.01, -0.002, 0.004]);
          const text = halcon(type, numbersFromPose(written, formatOf(id)), formatOf(id).length);
          const [reading, other] = readingsOf(
            seriesInDocument(await readDocument({ name: 'a.dat', bytes: strToU8(text) })),
            {},
          );
          expectSamePose(reading.poseAt(0), written, 1e-6);
          expect(other).toBeUndefined();
        },
      ),
      { seed: 1, numRuns: 30 },
    ));

  it('is judged by the few views that have another orientation', async () => {
    const places = [...Array.from({ length: 90 }, () => 0), 1, 2, 3, 4, 5, 6];
    const text = lines(places, (k) => rowsAs('fanuc')[k].join());
    const readings = readingsOf(seriesInDocument(await readDocument({ name: 'a', bytes: strToU8(text) })), {});
    const { poses } = settleReading(readings, { ...evidence, points: places.map((k) => evidence.points[k]) });
    expectSamePose(poses[95], truth[6], 1e-6);
  });

  it.for<[string, string | Uint8Array]>([
    ['limit of 500000 lines', 'not parsed\n'.repeat(500_000) + 'p[1, 2]'],
    ['limit of 500000 poses', npy([500_001, 2], Array(1_000_002).fill(0))],
    ['HALCON pose of type 9', halcon(9, [0, 0, 0, 0, 0, 0], 'm')],
  ])('is refused for the %s', ([words, content]) => expect(read('a.dat', content)).rejects.toThrow(words));
});

describe('a file with no header', () => {
  const ids = [
    'xyzw',
    'wxyz:mm',
    'rotvec',
    'rotvec:mm',
    'rotvec:in:deg',
    'rpy',
    'rpy:cm:deg',
    'kuka',
    'fanuc',
    'doosan',
    'euler-xyz',
  ];

  it.for(ids)('in %s is settled by the images, and the reading is reported', async (id) => {
    const codes = await expectTruth('poses.txt', table('', id, ' '));
    expect(codes).toEqual(formatOf(id).length === 'm' ? ['pose-format'] : ['pose-units', 'pose-format']);
  });

  it('needs no images when its format is stated', async () => {
    expect(await expectTruth('poses.txt', table('', 'kuka', ' '), 'kuka', { ...evidence, points: [] })).toEqual([]);
  });

  it('is refused with the choices where the images cannot tell', async () => {
    const refusal = {
      message: expect.stringContaining('ambiguous'),
      remedy: expect.stringMatching(/rpy:mm:deg[^]*ypr:mm:deg/),
    };
    await expect(read('poses.txt', table('', 'kuka'), undefined, { ...evidence, points: [] })).rejects.toMatchObject(
      refusal,
    );
  });
});

describe('a damaged file', () => {
  const withLine = (change: (cells: string[]) => string[]) =>
    lines(CLEAN.trim().split('\n'), (line, k) => (k === 4 ? change(line.split(',')).join() : line));

  it.for<[string, (cells: string[]) => string[]]>([
    ['a missing number', (cells) => cells.with(1, '')],
    ['a letter for a digit', (cells) => cells.with(2, '0.4O')],
    ["a spreadsheet's error", (cells) => cells.with(0, '#DIV/0!')],
    ['no values', (cells) => cells.map(() => 'nan')],
    ['a line cut short', (cells) => cells.slice(0, 3)],
    ['a decimal comma', (cells) => cells.with(0, '0,25')],
    ['a quaternion of another length', (cells) => cells.with(6, '7')],
  ])('names the line with %s', ([, change]) =>
    expect(read('poses.csv', withLine(change))).rejects.toThrow('line 5 of poses.csv'),
  );

  it('is read or explained, whatever happened to its bytes', async () => {
    const samples = [CLEAN, JSON.stringify(matrices), stringify(rowsAs('rotvec'))].map((text) => Buffer.from(text));
    const originals = fc.constantFrom(
      ...samples,
      npy([9, 4, 4], matrices.flat(2)),
      Buffer.from(workbook(rowsAs('xyzw'))),
    );
    await fc.assert(
      fc.asyncProperty(
        originals,
        fc.nat(),
        fc.nat(40),
        fc.uint8Array({ maxLength: 6 }),
        async (bytes, place, lost, noise) => {
          const at = place % bytes.length;
          const damaged = Buffer.concat([bytes.subarray(0, at), noise, bytes.subarray(at + lost)]);
          await read('poses', damaged, 'm').catch((error) => expect(error).toBeInstanceOf(InputError));
        },
      ),
      { numRuns: 100 },
    );
  });

  it.for([
    ['deep.json', '['.repeat(100_000), 'nested'],
    ['deep.xml', `${'<a>'.repeat(200)}${'</a>'.repeat(200)}`, 'nested'],
    [
      'aliases.yaml',
      lines([...Array(30).keys()], (k) => `a${k}: &a${k} [${k ? Array(9).fill(`*a${k - 1}`) : 1}]`),
      'not valid YAML',
    ],
    ['no-w.csv', CLEAN.replace(/,[^,\n]+$/gm, ''), 'three of their four'],
    ['long.csv', '\n'.repeat(500_001) + CLEAN, 'limit of 500000 lines'],
    ['twice.yaml', 'x: 1\nx: 2', 'occurs twice'],
    ['empty.csv', '', 'is empty'],
    ['joints.csv', 'j1,j2,j3,j4,j5,j6\n1,2,3,4,5,6\n2,3,4,5,6,1\n', 'joint angles'],
  ])('%s is refused', ([name, text, words]) => expect(read(name, text)).rejects.toThrow(words));
});

describe('a typed pose', () => {
  it.for(POSE_FORMATS)("reads $id's example", ({ id, example }) => {
    const rotation = withinReachOf(formatOf(id).spelling, [0, -1, 0, -1, 0, 0, 0, 0, -1]);
    expectSamePose(parsePose(example, id), pose(rotation, [0.4, -0.1, 0.35]), 0.04);
  });

  it('reads back in every spelling', () => {
    fc.assert(
      fc.property(anyRotation, fc.constantFrom(...Object.keys(SPELLINGS)), (rotation, spelling) => {
        const [id, typed] = [`${spelling}:mm:deg`, pose(withinReachOf(spelling, rotation), [0.4123, -0.1, 0.35])];
        expectSamePose(parsePose(numbersFromPose(typed, formatOf(id)).join(' '), id), typed, 1e-9);
      }),
    );
  });

  it('refuses millimetres given as metres', () => {
    expect(() => parsePose('400 -100 350 2.2 -2.2 0', 'ur:m:rad')).toThrow('does not look like metres');
  });
});
