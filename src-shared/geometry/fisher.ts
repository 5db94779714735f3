const STEPS = 4000;

/**
 * The quantile of k F(k, ν): what χ² with k degrees becomes when the variance behind it is an estimate with ν degrees.
 * With tan² θ = k F / ν, the density of θ is proportional to sin^(k−1) θ cos^(ν−1) θ.
 */
export function fisherQuantile(probability: number, k: number, degrees: number): number {
  const nu = Math.max(1, degrees);
  const step = Math.PI / 2 / STEPS;
  const masses = Array.from({ length: STEPS }, (_, i) => {
    const angle = (i + 0.5) * step;
    return Math.sin(angle) ** (k - 1) * Math.cos(angle) ** (nu - 1);
  });
  let left = probability * masses.reduce((total, mass) => total + mass);
  let i = 0;
  while (i < STEPS - 1 && left > masses[i]) left -= masses[i++];
  return nu * Math.tan((i + left / masses[i]) * step) ** 2;
}
