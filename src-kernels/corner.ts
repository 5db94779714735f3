/**
 * A chessboard corner is where the line through two opposite edges crosses the line through the other two. Whatever
 * widens black or white (ink, blur, gamma, overexposure) moves opposite edges opposite ways, and so cancels.
 */
import { Edge, measureEdge } from './corner-edge';
import { REPLY } from './memory';

const MAX_ITERATIONS = 8;
/** The contrast of the weakest edge over that of the strongest. */
const LEAST_BALANCE = 0.3;
const HOPELESS_BALANCE = 0.08;
const LEAST_AXIS_COSINE = Math.cos(0.45);

function replyEdge(index: i32): Edge {
  return changetype<Edge>(REPLY.addressOf(7) + index * offsetof<Edge>());
}

function lengthOf(x: f64, y: f64): f64 {
  return sqrt(x * x + y * y);
}

/**
 * Whether four edges of the right colours meet near (x, y), along about the axes a and b. `sign` is 1 if the square
 * between those is white. REPLY has the corner, its two unit axes, its contrast, and its edges along +a, −a, +b and −b.
 */
export function measureCorner(
  x: f64,
  y: f64,
  startAx: f64,
  startAy: f64,
  startBx: f64,
  startBy: f64,
  sign: f64,
  lengthA: f64,
  halfWidthA: f64,
  lengthB: f64,
  halfWidthB: f64,
  maxScans: f64,
  tolerance: f64,
): bool {
  const right = replyEdge(0);
  const left = replyEdge(1);
  const down = replyEdge(2);
  const up = replyEdge(3);
  const startA = lengthOf(startAx, startAy);
  const startB = lengthOf(startBx, startBy);
  let ax = startAx / startA;
  let ay = startAy / startA;
  let bx = startBx / startB;
  let by = startBy / startB;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const isSeen =
      measureEdge(right, x, y, ax, ay, sign * bx, sign * by, lengthA, halfWidthA, maxScans) &&
      measureEdge(left, x, y, -ax, -ay, -sign * bx, -sign * by, lengthA, halfWidthA, maxScans) &&
      measureEdge(down, x, y, bx, by, sign * ax, sign * ay, lengthB, halfWidthB, maxScans) &&
      measureEdge(up, x, y, -bx, -by, -sign * ax, -sign * ay, lengthB, halfWidthB, maxScans);
    if (!isSeen) return false;
    const contrast = min(min(right.contrast, left.contrast), min(down.contrast, up.contrast));
    const balance = contrast / max(max(right.contrast, left.contrast), max(down.contrast, up.contrast));
    if (balance < HOPELESS_BALANCE) return false;
    const a = lengthOf(right.x - left.x, right.y - left.y);
    const b = lengthOf(down.x - up.x, down.y - up.y);
    ax = (right.x - left.x) / a;
    ay = (right.y - left.y) / a;
    bx = (down.x - up.x) / b;
    by = (down.y - up.y) / b;
    const sine = ax * by - ay * bx;
    const reach = ((up.x - left.x) * by - (up.y - left.y) * bx) / sine;
    const step = lengthOf(left.x + reach * ax - x, left.y + reach * ay - y);
    x = left.x + reach * ax;
    y = left.y + reach * ay;
    const agreement = min((ax * startAx + ay * startAy) / startA, (bx * startBx + by * startBy) / startB);
    if (!(agreement > LEAST_AXIS_COSINE && sine > 0.15)) return false;
    // Arms that move opposite ways hide their errors from the first step.
    if ((iteration > 0 ? step : max(max(right.moved, left.moved), max(down.moved, up.moved))) > tolerance) continue;
    REPLY[0] = x;
    REPLY[1] = y;
    REPLY[2] = ax;
    REPLY[3] = ay;
    REPLY[4] = bx;
    REPLY[5] = by;
    REPLY[6] = contrast;
    return balance >= LEAST_BALANCE;
  }
  return false;
}
