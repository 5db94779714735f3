import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Refusal } from '@shared/errors';
import {
  LineSplitter,
  lineFormat,
  LONGEST_LINE,
  parseRequest,
  poseWords,
  refusalLine,
  TOO_LONG,
  verdictLine,
} from '@shared/formats/pose-lines';
import { POSE_FORMATS } from '@shared/formats/poses/format';
import { pose, poseGap } from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import { rotationFromVector } from '@shared/geometry/rotation';
import { cutInto } from '@test/support/pose-caller';
import { withinReachOf } from '@test/support/geometry';

const SEEDED = { seed: 17, numRuns: 300 };

test('the lines are the same however the bytes are cut, with either line end, and a long one counts once', () => {
  const anyByte = fc.integer({ min: 0, max: 255 }).filter((byte) => byte !== 10 && byte !== 13);
  const text = fc.oneof(
    fc.array(anyByte, { maxLength: 40 }).map((bytes) => String.fromCharCode(...bytes)),
    fc.integer({ min: LONGEST_LINE - 2, max: LONGEST_LINE + 2 }).map((length) => 'x'.repeat(length)),
    fc.constant('y'.repeat(5 * LONGEST_LINE)),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(text, fc.constantFrom('\n', '\r\n'))), fc.array(fc.nat()), (lines, cuts) => {
      const splitter = new LineSplitter();
      const packets = cutInto(Buffer.from(`${lines.flat().join('')}unfinished`, 'latin1'), cuts);
      expect(packets.flatMap((packet) => [...splitter.push(packet)])).toEqual(
        lines.map(([line]) => (line.length > LONGEST_LINE ? TOO_LONG : line)),
      );
    }),
    SEEDED,
  );
});

test('a pose comes back as it was sent, in every format and with spaces or commas', () => {
  fc.assert(
    fc.property(
      fc.nat(),
      fc.constantFrom(...POSE_FORMATS),
      fc.constantFrom(' ', ',', ', ', '   '),
      (seed, { id }, gap) => {
        const [random, format] = [new Random(seed), lineFormat(id)];
        const sent = pose(withinReachOf(format.spelling, rotationFromVector(random.normal3(1))), [
          0.4 + random.uniform(0, 1),
          random.normal(0.5),
          0.3,
        ]);
        const request = parseRequest(['pose', ...poseWords(sent, format)].join(gap), format);
        expect(
          Math.max(...Object.values(poseGap(sent, request.kind === 'pose' ? request.baseFromFlange : pose()))),
        ).toBeLessThan(1e-5);
        if (format.spelling !== 'matrix') expect(verdictLine('warn', sent, format).length).toBeLessThan(80);
      },
    ),
    SEEDED,
  );
});

test('rubbish is refused in one short line of ASCII, and never gives a pose that is not finite', () => {
  const word = fc.oneof(
    fc.constantFrom('pose', 'undo', 'solve', '0.1', '-.5', '1e-05', '1e999', 'NaN', '0x10', '', '1.2.3', 'p[1]'),
    fc.string({ unit: 'binary', maxLength: 5 }),
  );
  fc.assert(
    fc.property(fc.constantFrom('pose ', ''), fc.array(word, { maxLength: 8 }), (start, words) => {
      try {
        const request = parseRequest(start + words.join(' '), lineFormat());
        expect(JSON.stringify(request)).not.toContain('null');
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        expect(refusalLine(error.code, error.message + words.join().repeat(20))).toMatch(/^no [a-z-]+ [ -~]{1,76}$/);
      }
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});

test.for([
  ['pose 400 -100 350 2.2 -2.2 0', 'ur', 'does not look like metres'],
  ['pose 0.4 -0.1 0.35 180 0 90', 'fanuc', 'does not look like millimetres'],
  ['pose 0.4 -0.1 0.35 180 0 90', 'rpy', 'do not look like radians'],
  ['pose 400 -100 350 180 0 90', 'abb', 'has 7 numbers, and this has 6'],
  ['pose 400 -100 350 180 0 90 1', 'abb', 'not a rotation'],
  ['pose 400,5 -100,5 350,5 180 0 90', 'kuka', 'this has 9'],
  ['pose 1 2 3 4 5 six', 'ur', 'Value 6'],
  ['solve now', 'ur', 'Send pose'],
])('"%s" as %s is refused with its cause', ([line, format, cause]) => {
  expect(() => parseRequest(line, lineFormat(format))).toThrow(cause);
});

test("a KAREL program's padded numbers, capitals and a whole 4×4 matrix are read", () => {
  expect(
    parseRequest('POSE     400.000      -.500     350.000    180.0000       .0000    -90.0000', lineFormat('fanuc')),
  ).toMatchObject({
    baseFromFlange: { translation: [0.4, -0.0005, expect.closeTo(0.35)] },
  });
  expect(parseRequest('pose 1 0 0 0.4 0 1 0 0.1 0 0 1 0.3 0 0 0 1', lineFormat('matrix'))).toMatchObject({
    baseFromFlange: { translation: [0.4, 0.1, 0.3] },
  });
});
