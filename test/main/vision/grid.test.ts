import { expect, test } from 'vitest';
import { Random } from '@shared/geometry/random';
import { Clues } from '@main/vision/grid/clues';
import { IndexGrid } from '@main/vision/grid/index-grid';

test('an index grid holds what a map does, however far it spreads', () => {
  const random = new Random(1);
  const [grid, map] = [new IndexGrid<number>(), new Map<string, number>()];
  for (let k = 0; k < 300; k++) {
    const [i, j] = [Math.round(random.uniform(-k, k) / 8) + 7, Math.round(random.uniform(-k, k) / 20) - 3];
    grid.set(i, j, k);
    map.set(`${i},${j}`, k);
  }
  for (let i = -90; i < 90; i++) {
    const rows = Array.from({ length: 180 }, (_, k) => k - 90);
    expect(rows.map((j) => grid.get(i, j))).toEqual(rows.map((j) => map.get(`${i},${j}`)));
  }
});

test('the clues near a place, and the nearest in a wedge, are those that a look at all of them finds', () => {
  const random = new Random(2);
  const all = Array.from({ length: 300 }, () => ({
    x: random.uniform(0, 100),
    y: random.uniform(0, 100),
    strength: random.uniform(0, 1),
  }));
  const clues = new Clues(all);
  for (const from of all) {
    const strong = all.filter(({ strength }) => strength >= 0.3);
    const near = new Set();
    clues.near(from.x, from.y, 9, 0.3, (clue) => void near.add(clue));
    expect(near).toEqual(
      new Set(strong.filter(({ x, y }) => Math.max(Math.abs(x - from.x), Math.abs(y - from.y)) <= 9)),
    );

    const angle = random.uniform(0, 7);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const ahead = ({ x, y }: typeof from) => (x - from.x) * cos + (y - from.y) * sin;
    const aside = ({ x, y }: typeof from) => Math.abs((x - from.x) * sin - (y - from.y) * cos);
    const accepts = ({ strength }: typeof from) => strength < 0.8;
    const [nearest] = strong
      .filter((clue) => accepts(clue) && ahead(clue) >= 3 && aside(clue) <= 0.35 * ahead(clue))
      .sort((one, other) => ahead(one) - ahead(other));
    expect(clues.ahead(from, [cos, sin], { leastDistance: 3, slope: 0.35, leastStrength: 0.3 }, accepts)).toBe(nearest);
  }
});
