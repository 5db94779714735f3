import { Span } from './memory';

/** Fills `block` with x and y of unit vectors spread evenly over a full turn. */
export function fan(block: usize, rays: i32): Span<f64> {
  const directions = changetype<Span<f64>>(block);
  for (let ray = 0; ray < rays; ray++) {
    directions[2 * ray] = Math.cos((2 * Math.PI * ray) / rays);
    directions[2 * ray + 1] = Math.sin((2 * Math.PI * ray) / rays);
  }
  return directions;
}
