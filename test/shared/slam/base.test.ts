import { describe, expect, it } from 'vitest';
import { DRIVES } from '@shared/api/survey';
import { surveyFindings, worstDeviation } from '@shared/diagnosis/survey';
import { Odometry } from '@shared/slam/base/odometry';
import { estimateDelay } from '@shared/slam/base/agreement';
import { BaseSurveyor } from '@shared/slam/base/surveyor';
import { anchored, carried, selected } from '@shared/slam/map';
import { mergeMaps } from '@shared/slam/merge';
import { placedLandmarks } from '@shared/slam/run';
import { pose, transformPoint } from '@shared/geometry/pose';
import { Random } from '@shared/geometry/random';
import { rotationZ } from '@shared/geometry/rotation';
import { rms } from '@shared/geometry/statistics';
import { add, distance } from '@shared/geometry/vector';
import { routeOf } from '@main/simulator/drives/routes';
import { alignedMisses, baseLog, errorsOf, surveyLog } from '@test/support/survey';

const log = baseLog('square', 3);
const survey = surveyLog(log);
const codesOf = (result: typeof survey) => surveyFindings(result).map(({ code }) => code);
const during = (since: number, until: number) => {
  const within = ({ time }: { time: number }) => time >= since && time <= until;
  return { odometry: log.odometry.filter(within), sightings: log.sightings.filter(within) };
};
const missOf = (map: typeof survey.map) => rms(alignedMisses(map, (id) => log.room.markers[id]));

it.each(DRIVES)('the %s ends where it should', (drive) => {
  const route = routeOf(drive);
  const [x, y, heading] = route.poseAt(route.end);
  expect(Math.hypot(x - (drive === 'line' ? 2 : 0), y, Math.sin(heading / 2))).toBeLessThan(1e-9);
});

describe('a survey from a base', () => {
  it('maps every marker, and ends far nearer to the truth than its odometry', () => {
    const errors = errorsOf(log.room, survey);
    expect(survey.map.landmarks).toHaveLength(log.room.markers.length);
    expect(errors.direct).toBeLessThan(0.02);
    expect(errors.closing).toBeLessThan(3 * errors.closingDeviation);
    expect(Math.hypot(...survey.reckoned!.at(-1)!)).toBeGreaterThan(10 * errors.closing);
    expect(codesOf(survey)).toEqual([]);
  });

  it("finds how exact a camera's bearings are, and so closes its loop to a few millimetres", () => {
    const { bearing } = survey.measured!.levels;
    // A marker's four corners, each with 0.15 px of noise.
    expect(Math.sqrt(bearing) * log.room.intrinsics.fx).toBeLessThan(0.15);
    expect(errorsOf(log.room, survey).closingDeviation).toBeLessThan(0.003);
  });

  it('measures the noise that it was not told', () => {
    const random = new Random(1);
    const sightings = log.sightings.map((seen) => ({ ...seen, bearing: seen.bearing + random.normal(0.06) }));
    const { bearing, bearingByNearness } = surveyLog({ ...log, sightings }).measured!.levels;
    expect(Math.sqrt(bearing + bearingByNearness / 4) / 0.06).toBeCloseTo(1, 0.5);
  });

  it('is not misled by wrong ids, even at first sight, by wild ranges, or by a phantom', () => {
    const sightings = log.sightings.map((seen, k) => {
      if (k % 12 === 0) return { ...seen, id: (seen.id + 7) % 24 };
      return k === 50 ? { ...seen, id: 99 } : k % 23 === 0 ? { ...seen, range: 2 * seen.range } : seen;
    });
    const result = surveyLog({ ...log, sightings });
    expect(result.leftOut).toEqual([99]);
    expect(missOf(result.map)).toBeLessThan(0.02);
    expect(codesOf(result)).toContain('sightings-refused');
  });

  it('finds itself again after its wheels have spun', () => {
    const odometry = log.odometry.map((each) =>
      Math.abs(each.time - 25.5) < 0.2 ? { ...each, speed: 4, turnRate: 2 } : each,
    );
    const result = surveyLog({ ...log, odometry });
    expect(missOf(result.map)).toBeLessThan(0.03);
    expect(errorsOf(log.room, result).closing).toBeLessThan(0.02);
  });

  it('finds how late the base follows its odometry', () => {
    const early = new Odometry();
    for (const reading of log.odometry) early.add({ ...reading, time: reading.time - 0.3 });
    expect(estimateDelay(early, log.sightings)).toBeCloseTo(0.3, 1);
  });

  it('refuses bearings that are counted to the right, and fails ranges in feet', () => {
    const { odometry, sightings } = during(0, 15);
    const mirrored = sightings.map((seen) => ({ ...seen, bearing: -seen.bearing }));
    expect(() => surveyLog({ odometry, sightings: mirrored })).toThrow('opposite directions');
    const result = surveyLog({
      odometry,
      sightings: sightings.map((seen) => ({ ...seen, range: seen.range / 0.3048 })),
    });
    expect(surveyFindings(result)[0]).toMatchObject({ code: 'odometry-disagrees', severity: 'fail' });
  });

  it('fails odometry that never moves', () => {
    const { odometry, sightings } = during(0, 15);
    const dead = odometry.map((reading) => ({ ...reading, speed: 0, turnRate: 0 }));
    expect(codesOf(surveyLog({ odometry: dead, sightings }))).toContain('odometry-disagrees');
  });

  it('shrinks its ellipses live, and ends with the map of the whole log', () => {
    const surveyor = new BaseSurveyor();
    const deviations = [0, 10, 20].map((since) => {
      const { odometry, sightings } = during(since + (since && 1e-9), since + 10);
      surveyor.add(odometry, sightings);
      return surveyor.look().now!.landmarks.map(({ covariance }) => worstDeviation(covariance));
    });
    deviations[0].forEach((first, k) => expect(deviations[2][k]).toBeLessThan(first));
    expect(surveyor.finish().map).toEqual(survey.map);
  });

  it('finds its place in a saved map from an unknown start, and leaves the map alone', () => {
    const elsewhere = pose(rotationZ(2.5), [7, -3, 0]);
    const saved = carried(survey.map, elsewhere);
    const { map, path } = surveyLog(during(9, 20), saved);
    const [x, y] = log.room.route.poseAt(path.at(-1)!.time);
    expect(map).toBe(saved);
    expect(distance(path.at(-1)!.mapFromVehicle.translation, transformPoint(elsewhere, [x, y, 0]))).toBeLessThan(0.02);
    expect(() =>
      surveyLog(
        during(0, 2),
        selected(saved, ({ id }) => id === 14),
      ),
    ).toThrow('Too few landmarks');
  });
});

describe('a map', () => {
  it('has no uncertainty at its anchor, and none across the x axis at the second marker', () => {
    const [origin, , , towards] = placedLandmarks(anchored(survey.map, [0, 3]).map);
    expect(Math.hypot(...origin.position, towards.position[1])).toBeLessThan(1e-9);
    expect(worstDeviation(origin.covariance) + Math.sqrt(Math.abs(towards.covariance[1][1]))).toBeLessThan(1e-5);
    // What is left along the axis is the 1% to which a metre is known.
    expect(Math.sqrt(towards.covariance[0][0]) / towards.position[0]).toBeCloseTo(0.01, 2);
    expect(() => anchored(survey.map, [77])).toThrow('not in the map');
  });

  it('merges with one from another start through their common markers, and names one that moved', () => {
    const [first, second] = [during(0, 14), during(8, 23)].map((part) => surveyLog(part).map);
    const { map, common, moved } = mergeMaps(first, second);
    expect(moved).toEqual([]);
    expect(map.landmarks).toHaveLength(first.landmarks.length + second.landmarks.length - common.length);
    expect(map.landmarks.length).toBeGreaterThan(first.landmarks.length);
    expect(missOf(map)).toBeLessThan(1.2 * (missOf(first) + missOf(second)));
    const deviationIn = (some: typeof map) =>
      worstDeviation(placedLandmarks(some).find(({ id }) => id === common[0])!.covariance);
    expect(deviationIn(map)).toBeLessThan(deviationIn(first));

    const landmarks = second.landmarks.map((each) =>
      each.id === common[1]
        ? { ...each, mapFromLandmark: pose(undefined, add(each.mapFromLandmark.translation, [0.1, 0.1, 0])) }
        : each,
    );
    expect(mergeMaps(first, { ...second, landmarks }).moved).toEqual([common[1]]);
    expect(() =>
      mergeMaps(
        first,
        selected(second, ({ id }) => !common.slice(1).includes(id)),
      ),
    ).toThrow('1 markers in common');
  });
});
